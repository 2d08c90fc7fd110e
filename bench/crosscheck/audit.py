"""Runs the command on a case, and holds its radars against the case's own data."""
# mypy: disable-error-code="import-untyped"

import json
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from .case import Case, Stand

# Distances and costs that differ by this share count as equal.
TOLERANCE = 1e-8


class Fault(Exception):
    """riparian said something false, or gave no plan."""


def require(truth: object, fault: str) -> None:
    if not truth:
        raise Fault(fault)


@dataclass(frozen=True)
class Trial:
    program: Path
    seconds: float
    race: bool


@dataclass(frozen=True)
class Audited:
    # The member `plan` of the plan file.
    plan: Any
    seconds: float
    # How many new radars see each target.
    seen: NDArray[np.int64]
    # The new radars, each with its range.
    radars: list[tuple[Stand, float]]


def _stand(case: Case, radar: Any) -> Stand:
    position, said = np.array(radar["geometry"]["coordinates"]), radar["properties"]
    if not case.stands:
        off = case.banks.distance(shapely.Point(position))
        require(off <= TOLERANCE * case.water.length, f"{said['id']} is {off} off the banks")
        return Stand(position, case.site_cost, case.max_range)
    for stand in case.stands:
        known = {**stand.columns, **stand.properties}
        alike = all(said.get(name, v) == v for name, v in known.items() if name != "cost")
        if stand.site == said["site"] and alike and np.allclose(stand.position, position, 0, 1e-9):
            return stand
    raise Fault(f"{said['id']} is on no stand")


def audit(case: Case, trial: Trial, *options: str) -> Audited:
    """Faults a plan that breaks a rule of the case or misstates its cost."""
    limits = ["--time-limit", str(trial.seconds), "--threads", "2", "--json"]
    start = time.perf_counter()
    command = [str(trial.program), "plan", *case.options, *options, *limits]
    (case.folder / "command.txt").write_text(" ".join(command) + "\n")
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - start
    require(done.returncode == 0, f"exit status {done.returncode}: {done.stderr[:300]}")

    file = json.loads(done.stdout)
    seen, cost, radars = np.zeros(len(case.targets), np.int64), 0.0, []
    for radar in file["features"]:
        if not radar["properties"]["existing"]:
            stand, reach = _stand(case, radar), radar["properties"]["range"]
            seen += case.sees(stand, reach)
            cost += stand.cost + case.price(np.array([reach * (1 - 1e-12)]), stand.max_range)[0]
            radars.append((stand, reach))
    plan, sites = file["plan"], [stand.site for stand, _ in radars]
    require(not case.one_per_site or len(set(sites)) == len(sites), "two radars share a site")
    require(np.isclose(cost, plan["cost"], TOLERANCE, 0), f"costs {cost}, not {plan['cost']}")
    return Audited(plan, seconds, seen, radars)
