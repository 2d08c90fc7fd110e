"""A catalogue, with separation and, over level ground, a margin.

Lengths are river widths, so the radars are toys. Their lines clear the ground by many Fresnel
radii, and no rain falls: the library's own tests hold those losses against the checker's.
"""
# mypy: disable-error-code="import-untyped"

from dataclasses import replace

import numpy as np
from scipy import optimize, special

from ...mississippi import Floats
from ..case import Case, Flags, Random, Stand

Sheet = dict[str, float]

COSTS_OF_RANGE = {"--alpha", "--reference-range", "--max-range", "--radar", "--cost-curve"}
SHARED: Sheet = {"frequency": 94, "power": 1e-4, "pulse": 1e-3, "noise_figure": 5, "loss": 5}
MASTS = {0.3: 0.0, 0.7: 0.4}
TARGET_HEIGHT = 0.3


def _needed(pulses: int) -> float:
    """The ratio that each pulse needs for a Pd of 0.8 and a Pfa of 1e-6, by Swerling's formula."""
    threshold, rest = special.gammainccinv(pulses, 1e-6), pulses - 1

    def excess(ratio: float) -> float:
        rise = 1 + 1 / (pulses * ratio)
        echo = rise**rest * special.gammainc(rest, threshold / rise)
        noise = special.gammaincc(rest, threshold)
        return float(noise + echo * np.exp(-threshold / (1 + pulses * ratio)) - 0.8)

    return float(optimize.brentq(excess, 0.1, 1e3, xtol=1e-14))


def _least_rcs(sheet: Sheet, mast: float, distances: Floats) -> Floats:
    distances, wavelength = np.maximum(distances, 1), 0.299792458 / sheet["frequency"]
    pulses = int(sheet["beam_width"] * sheet["prf"] / (6 * sheet["rpm"]))
    below = np.degrees(np.arctan2(mast - TARGET_HEIGHT, distances)) - sheet["tilt"]
    beam = np.minimum(24.08 * (below / sheet["vertical_beam_width"]) ** 2, 50)
    losses = 10 ** ((beam + sheet["noise_figure"] + sheet["loss"] - 2 * sheet["gain"]) / 10)
    noise = (4 * np.pi) ** 3 * distances**4 * 1.380649e-23 * 290 * losses
    energy = sheet["power"] * sheet["pulse"] * 1e-6
    return np.asarray(_needed(pulses) * noise / (energy * wavelength**2))


def _sheet(random: Random, may_be_blind: bool) -> Sheet:
    reach = random.uniform(1.2, 3.5)
    return SHARED | {
        "range": reach,
        "cost": round(reach ** random.uniform(0.5, 1.5), 1),
        "blind_range": random.uniform(0, 0.3) * (may_be_blind and random.random() < 0.4),
        "range_cell": random.uniform(0.01, 0.055),
        "beam_width": random.uniform(1, 3),
        "vertical_beam_width": random.uniform(15, 50),
        "tilt": random.uniform(0, 20),
        "gain": random.uniform(10, 15),
        "prf": random.uniform(500, 2000),
        "rpm": 24,
    }


def catalogue(case: Case, random: Random) -> None:
    if not case.stands or random.random() > 0.25:
        return
    for at in reversed([at for at, word in enumerate(case.options) if word in COSTS_OF_RANGE]):
        del case.options[at : at + 2]
    may_be_blind = not any("blind_range" in stand.columns for stand in case.stands)
    sheets = [_sheet(random, may_be_blind) for _ in range(random.integers(2, 5))]
    sheets[0]["range_cell"] = 0.01
    rows: list[list[object]] = [["name", *sheets[0]]]
    rows += [[at, *sheet.values()] for at, sheet in enumerate(sheets)]
    path = case.folder / "catalogue.csv"
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    case.give(f"in its place a catalogue of {len(sheets)}", "--catalogue", path)
    case.max_range = max(sheet["range"] for sheet in sheets)
    case.price = lambda distances, limit: np.where(distances <= limit, 0.0, np.inf)

    rcs = random.uniform(20, 200) if "--mast" not in case.options and random.random() < 0.7 else 0
    separation = random.uniform(0.04, 0.08) if not rcs or random.random() < 0.5 else np.inf
    if separation < np.inf:
        case.give("separation", "--separation", separation)
    if rcs:
        case.give("margin", "--rcs", rcs, "--target-height", TARGET_HEIGHT)
        case.give(None, *(f"--mast={height}:{cost}" for height, cost in MASTS.items()))
        case.stands = [
            replace(stand, cost=stand.cost + cost, properties={"mast_height": height})
            for stand in case.stands
            for height, cost in MASTS.items()
        ]

    def equipped(stand: Stand, at: int) -> Stand:
        sheet = sheets[at]
        fits = stand.max_range >= 0 and sheet["range"] <= stand.columns.get("max_range", np.inf)
        return replace(
            stand,
            cost=stand.cost + sheet["cost"],
            max_range=sheet["range"] if fits else -1.0,
            properties={**stand.properties, "type": str(at)},
        )

    def misses(stand: Stand, points: Floats) -> Flags:
        known = {**stand.columns, **stand.properties}
        sheet, distances = sheets[int(known["type"])], np.hypot(*(points - stand.position).T)
        cells = np.maximum(sheet["range_cell"], distances * np.radians(sheet["beam_width"]))
        missed = (distances < sheet["blind_range"]) | (cells > separation)
        if rcs:
            missed |= (
                _least_rcs(sheet, float(known.get("mast_height", min(MASTS))), distances) > rcs
            )
        return np.asarray(missed)

    case.stands = [equipped(stand, at) for stand in case.stands for at in range(len(sheets))]
    for index, (stand, reach) in enumerate(case.existing):
        at = int(random.integers(len(sheets)))
        typed = replace(stand, columns={**stand.columns, "type": at})
        case.existing[index] = typed, min(reach, sheets[at]["range"])
    case.blockers.append(misses)
