"""Vessels under way in place of loose targets, their hulls, and a limit on gaps in tracking."""
# mypy: disable-error-code="import-untyped"

import subprocess
from dataclasses import dataclass
from functools import partial
from itertools import groupby, pairwise

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy import sparse

from ...mississippi import Floats
from ...peers import highs
from .. import rivers
from ..audit import Trial, audit, require
from ..case import Case, Flags, Random, Stand
from ..columns import columns
from ..least_cost import SLACK, Outcome
from .heights import MASTS, TARGET_HEIGHT

STEP = 30
# In river widths a second, which riparian takes for metres.
SLOWEST = 0.002


@dataclass(frozen=True)
class Placed:
    vessel: int
    moment: int
    position: Floats
    ahead: Floats
    # Length, width and height.
    size: Floats
    is_under_way: bool


def _sail(case: Case, random: Random) -> tuple[list[Placed], list[list[float]]]:
    """Each vessel at each moment, and its reports. Some stop, and some fall silent."""
    places = rivers.traffic(random, case.water, 2000)
    placed, reports = list[Placed](), list[list[float]]()
    for vessel in range(1, len(case.targets) // 20 + 3):
        size = random.uniform([0.1, 0.03, 0.02], [0.7, 0.15, 0.3])
        time, at = random.uniform(0, 300), places[random.integers(len(places))]
        voyage = []
        for _ in range(8):
            voyage.append((time, at, random.uniform(0, 360)))
            near = places[np.hypot(*(places - at).T) < 1.2]
            at = at if random.random() < 0.15 else near[random.integers(len(near))]
            time += 700 if random.random() < 0.05 else random.uniform(20, 170)
        reports += [[vessel, time, *at, heading, *size] for time, at, heading in voyage]
        for (start, source, heading), (end, goal, _) in pairwise(voyage):
            length, angle = np.hypot(*(goal - source)), np.radians(heading)
            moves = bool(length / (end - start) >= SLOWEST)
            ahead = (goal - source) / length if moves else np.array([np.sin(angle), np.cos(angle)])
            moments = range(int(np.ceil(start / STEP)), int(np.ceil(end / STEP)))
            for moment in moments if end - start <= 600 else []:
                at = source + (goal - source) * (moment * STEP - start) / (end - start)
                placed.append(Placed(vessel, moment, at, ahead, size, moves))
    return placed, reports


def _hides(case: Case, placed: list[Placed], stand: Stand, points: Floats) -> Flags:
    """Shapely cuts each line by each box, and a hundred points of the cut are held against it."""
    mast = {**stand.columns, **stand.properties}.get("mast_height", MASTS[0])
    antenna, hidden = case.ground(stand.position) + mast, np.zeros(len(points), bool)
    moments = {ship.position.tobytes(): ship.moment for ship in placed if ship.is_under_way}
    for index, point in enumerate(points):
        line = shapely.LineString([stand.position, point])
        for ship in (it for it in placed if it.moment == moments[point.tobytes()]):
            if line.distance(shapely.Point(ship.position)) > ship.size[0] + ship.size[1]:
                continue
            long, wide = ship.ahead * ship.size[0], ship.ahead[::-1] * [1, -1] * ship.size[1]
            corners = np.array([long + wide, long - wide, -long - wide, wide - long]) / 2
            box = shapely.Polygon(ship.position + corners)
            cut = shapely.get_coordinates(line.intersection(box))
            if len(cut) == 2 and not box.covers(shapely.Point(point)):
                near, far = np.hypot(*(cut - stand.position).T)
                shares = np.linspace(near, far, 100) / line.length
                climb = case.ground(point) + TARGET_HEIGHT - antenna
                sag = line.length**2 / (2 * case.earth_radius) * (1 - shares)
                lowest = (antenna + (climb - sag) * shares).min()
                hidden[index] |= lowest < case.ground(ship.position) + ship.size[2] - 1e-6
    return hidden


def tracks(case: Case, random: Random) -> None:
    if not case.stands or case.compare or random.random() > 0.4:
        return
    placed, reports = _sail(case, random)
    moving = [ship for ship in placed if ship.is_under_way]
    k = int(case.options[case.options.index("-k") + 1]) if "-k" in case.options else 1
    case.targets = np.array([ship.position for ship in moving])
    case.demands = np.full(len(moving), k)
    rows = random.permutation(np.array(reports + reports[::7]))
    names = ("mmsi", "time", "x", "y", "heading", "length", "width", "height")
    cells = {name: rows[:, at].tolist() for at, name in enumerate(names) if name not in "xy"}
    case.give("tracks", "--tracks", case.table("tracks", rows[:, 2:4], cells))
    case.give(None, "--min-speed", f"{SLOWEST}m/s")
    # The model here leaves out that hulls diffract, and the surface of the feature `ground`.
    if random.random() < 0.6 and not {"--rcs", "--freeboard"} & set(case.options):
        if "--mast" not in case.options:
            case.give(None, "--mast", MASTS[0], "--target-height", TARGET_HEIGHT)
        case.blockers.append(partial(_hides, case, placed))
        case.give("hulls", "--ships-hide")
    most = int(random.integers(0, 6)) if random.random() < 0.7 else None
    part = random.uniform(0.3, 1) if most is None or random.random() < 0.3 else 0.0
    case.give(" and ".join(["max-unseen"] * (most is not None) + ["share"] * (part > 0)))
    # Within a passage, a vessel's moment less its index stays the same.
    keys = [(ship.vessel, ship.moment - index) for index, ship in enumerate(moving)]
    passages = [np.array(list(it)) for _, it in groupby(range(len(keys)), keys.__getitem__)]
    case.compare = partial(_compare, passages=passages, most=most, part=part)


def _compare(
    case: Case, trial: Trial, passages: list[NDArray[np.int64]], most: int | None, part: float
) -> Outcome:
    """`most` steps on end may be unwatched, and `part` of what can be served must be watched."""
    model, needs = columns(case), case.needs().astype(float)
    servable = model.servable(needs)
    wanted, saved = np.floor(part * servable.sum()), case.folder / "plan.geojson"
    asked = ["--allow-uncovered", "-o", str(saved)]
    asked += ["--share", str(wanted / len(needs))] if part else []
    asked += ["--max-unseen", str(STEP * most + 7)] if most is not None else []
    run = audit(case, trial, *asked)

    watched = run.seen >= needs
    spells = [list(it) for steps in passages for seen, it in groupby(watched[steps]) if not seen]
    found = [len(needs), watched.sum(), max(map(len, spells), default=0)]
    stated = [run.plan["tracks"][key] for key in ("seconds", "seen_seconds", "longest_unseen")]
    require(stated == [STEP * steps for steps in found], f"states {stated} for {found} steps")
    width = len(needs) + 1 if most is None else most + 1
    runs = [steps[at : at + width] for steps in passages for at in range(len(steps) - width + 1)]
    runs = [steps for steps in runs if servable[steps].any()]
    require(all(watched[steps].any() for steps in runs), "loses a vessel for too long")
    require(watched.sum() >= wanted, f"watches {watched.sum()} steps, not {wanted}")
    command = [str(trial.program), "verify", str(saved), *case.options]
    verdict = subprocess.run(command, capture_output=True, text=True, check=False)
    require(verdict.returncode == 0, f"fails its check: {verdict.stdout[:600]}{verdict.stderr}")

    # The variables are the radars of each column, and then whether each step is watched.
    steps = np.arange(len(needs))
    sums = np.array([*(np.isin(steps, list(run)) for run in runs), steps >= 0])
    blocks = [[model.holds, -sparse.diags_array(needs)], [-model.sites, None]]
    peer = highs.minimise(
        np.concatenate([model.costs, np.zeros(len(needs))]),
        np.repeat([needs.max(), 1.0], [len(model.costs), len(needs)]),
        sparse.block_array([*blocks, [None, sparse.csr_array(sums)]]),
        np.repeat([0, -1, 1, wanted], [len(needs), model.sites.shape[0], len(runs), 1]),
        trial.seconds,
    )
    cost, bound, optimal = run.plan["cost"], run.plan["bound"], run.plan["status"] == "optimal"
    require(not optimal or cost - bound <= (highs.GAP + SLACK) * cost, "optimal, with a wide gap")
    require(bound <= peer.cost * (1 + SLACK), f"bound {bound}, but HiGHS has a plan of {peer.cost}")
    require(cost >= peer.bound * (1 - SLACK), f"cost {cost}, but HiGHS proves {peer.bound}")
    summary = f"{cost:.6g} >= {bound:.6g} in {run.seconds:.2f} s"
    summary += f"; HiGHS {peer.cost:.6g} >= {peer.bound:.6g} in {peer.seconds:.2f} s"
    return Outcome(summary, peer.proven)
