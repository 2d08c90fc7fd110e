"""Problems that are hard for a search, each in its own way."""

import json
from pathlib import Path

import numpy as np

from ..figure import Results, Scale, solved
from ..mississippi import Floats
from ..places import SHARED, cached
from ..process import Failed, Word, plan
from ..strips import table

STALLS = SHARED / "stalls"

# A sine-generated meander, in metres and radians.
LENGTH, WIDTH, WAVELENGTH, DEFLECTION, STEP = 1e6, 400.0, 20_000.0, 0.9, 50.0


def stalls(scale: Scale) -> Results:
    """The cases of `stalls/check`: moored ships, rings, canal grids, high demands with one radar
    per site, dense traffic, and whole fairways with sight."""
    cases = json.loads((STALLS / "cases.json").read_text())
    for case in cases[:2] if scale.smoke else cases:
        words: list[Word] = [
            STALLS / word if (STALLS / word).is_file() else word for word in case["args"]
        ]
        run = plan(*words, "--gap", case["gap"], "--time-limit", scale.limit(case["seconds"]))
        if run.plan["bound"] > case.get("at_most", run.cost) * (1 + 1e-4):
            raise Failed(f"{case['name']}: the bound is above the cost of a known plan")
        yield solved(case["name"], run, case["gap"], case["seconds"])


def _on_meander(along: Floats, across: Floats) -> Floats:
    stations = np.arange(0.0, LENGTH + STEP, STEP)
    heading = np.exp(1j * DEFLECTION * np.sin(2 * np.pi * stations / WAVELENGTH))
    middle = np.cumsum(heading) * STEP
    at = np.interp(along, stations, middle) + 1j * across * np.interp(along, stations, heading)
    return np.column_stack([at.real, at.imag])


def meander(scale: Scale) -> Results:
    """Seeded targets spread over a meander 400 m wide and 1,000 km long, with `--site-cost 3
    --reference-range 1000 --gap 0.001`."""
    count = scale.count(1_000_000)
    stations = np.arange(0.0, LENGTH + STEP, STEP)

    def write(path: Path) -> None:
        sides = [np.full_like(stations, side * WIDTH / 2) for side in (-1, 1)]
        banks = [_on_meander(stations, side).tolist() for side in sides]
        path.write_text(json.dumps({"type": "MultiLineString", "coordinates": banks}))

    along, across = np.random.default_rng(count).random((2, count))
    targets = table(f"meander-{count}.csv", _on_meander(along * LENGTH, (across - 0.5) * WIDTH))
    files: tuple[Word, ...] = ("--river", cached("meander.geojson", write), "--targets", targets)
    costs: tuple[Word, ...] = ("--planar", "--site-cost", 3, "--reference-range", 1000)
    run = plan(*files, *costs, "--gap", 0.001, "--time-limit", scale.limit(30))
    yield solved(f"{count:,} targets", run, 0.001, 30)
