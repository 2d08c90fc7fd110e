"""All the water. No finite model holds it, so random points of it stand in."""
# mypy: disable-error-code="import-untyped"

import subprocess
from dataclasses import replace
from functools import partial

import numpy as np
import shapely

from .. import rivers
from ..audit import Trial, audit, require
from ..case import Case, Random
from ..least_cost import Outcome

POINTS = 20_000


def whole_water(case: Case, random: Random) -> None:
    if random.random() < 0.1 and case.compare is None and "--terrain" not in case.options:
        case.compare = partial(_compare, random=random)
        case.give("whole water", "--cover-water")


def _compare(case: Case, trial: Trial, random: Random) -> Outcome:
    """Faults a plan that misses a random point, or that the checker does not pass."""
    saved = case.folder / "plan.geojson"
    run = audit(case, trial, "--allow-uncovered", "--gap", "0.05", "-o", str(saved))
    shore = case.near_banks(random, POINTS, 0.01)
    shore = shore[shapely.contains_xy(case.water, *shore.T)]
    points = np.vstack([rivers.traffic(random, case.water, POINTS), shore])
    points = points[shapely.contains_xy(case.water, *points.T)]
    k = int(case.options[case.options.index("-k") + 1]) if "-k" in case.options else 1
    water = replace(case, targets=points, demands=np.full(len(points), k))
    short = water.needs()
    for stand, reach in run.radars:
        short -= water.sees(stand, reach)
    missed = points[short > 0]
    for left_out in run.plan.get("stretches") or []:
        missed = missed[np.hypot(*(missed - left_out["position"]).T) > left_out["radius"]]
    require(not missed.size, f"misses {len(missed)} points of the water, such as {missed[:1]}")

    command = [str(trial.program), "verify", str(saved), *case.options]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    require(done.returncode == 0, f"verify fails: {done.stdout[-400:]}{done.stderr[:300]}")
    bound = run.plan["bound"] or 0
    return Outcome(f"{run.plan['cost']:.6g} >= {bound:.6g} in {run.seconds:.2f} s", False)
