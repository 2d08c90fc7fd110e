"""`plan`, `verify`, `sweep` and `explain`."""

import json
from contextlib import ExitStack
from typing import Unpack

from . import _native
from ._caller import Caller
from ._errors import InputError, naming, warn
from ._explanation import Explanation
from ._keywords import ExplainKeywords, PlanKeywords, SweepKeywords, VerifyKeywords
from ._options import Input, study, with_keywords
from ._results import Plan, Sweep, Verdict, scratch_file
from ._running import Watcher, run, search
from ._types import Data, Path


@with_keywords
def plan(
    *,
    project: Path | None = None,
    save_project: Path | None = None,
    save_model: Path | None = None,
    progress: Watcher = None,
    **keywords: Unpack[PlanKeywords],
) -> Plan:
    """Finds the cheapest radars that watch every target, or the best within a limit.

    Keywords are the keys of a project file, and override those of `project`. `progress` is a
    function that takes a `Progress`, or whether to show a line of it: by default only at a
    terminal or in a notebook. Ctrl-C gives the best plan so far.

    Raises `InputError` for a bad input or keyword, and `NoPlanError` if something cannot be served.

    >>> import geopandas
    >>> water = geopandas.read_file("example/river.geojson").to_crs("EPSG:32626")
    >>> plan = riparian.plan(
    ...     river=water, targets="example/ships.csv", site_cost=1, reference_range="1km"
    ... )
    >>> plan.status, plan.radars.crs == water.crs
    ('optimal', True)
    """
    made, caller = study("plan", keywords, project, save_project)
    problem, control = run(made.build), _native.Control()
    told = settle(problem, caller)
    with naming(caller):
        if save_model is not None:
            run(lambda: problem.save_model(save_model))
        found = Plan(search(lambda: problem.solve(control), control, progress), problem, caller)
    warn(text for text in found.warnings if text not in told)
    return found


@with_keywords
def verify(
    plan: Plan | Data = None,
    *,
    compare: Plan | Data = None,
    project: Path | None = None,
    save_project: Path | None = None,
    **keywords: Unpack[VerifyKeywords],
) -> Verdict:
    """Checks a plan, a plan file or anyone's layout against these inputs.

    A plan brings its own model. A layout is points with a `range`. With neither, the `existing`
    radars are judged alone. A fault is no error: see `Verdict.passed`.

    `compare` is a second plan or layout, or a project file with a second scene. What it gains and
    loses is in `Verdict.comparison`.

    >>> layout = {"x": [0], "y": [0], "range": [300]}
    >>> ships = {"id": [7, 8], "x": [100, 900], "y": [150, 150]}
    >>> verdict = riparian.verify(layout, targets=ships, planar=True)
    >>> verdict.passed, verdict.missed["id"].tolist()
    (False, [8])
    """
    made, caller = study("verify", keywords, project, save_project)
    problem, found = with_plan(made, plan, caller, compare)
    settle(problem, caller)
    return Verdict(run(found.verify) if compare is None else found, problem, caller)


@with_keywords
def sweep(
    *,
    project: Path | None = None,
    save_project: Path | None = None,
    progress: Watcher = None,
    **keywords: Unpack[SweepKeywords],
) -> Sweep:
    """Plans at several site costs, budgets or numbers of radars. Otherwise as `plan`.

    `budgets="auto"` and `radar_counts="auto"` span from nothing to the full cover. The time limit
    is for each plan, and Ctrl-C gives the plans so far. `alternatives=3` gives instead the best
    plan and three that differ from it.

    >>> ships = [(100, 150), (500, 150)]
    >>> sweep = riparian.sweep(strip=500, targets=ships, reference_range=100, site_costs=[0, 4])
    >>> sweep.frontier["radars"].tolist(), round(sweep[1].cost, 6)
    ([2, 1], 10.25)
    """
    made, caller = study("sweep", keywords, project, save_project)
    problem, control = run(made.build), _native.Control()
    told = settle(problem, caller)
    with naming(caller):
        swept = Sweep(search(lambda: problem.sweep(control), control, progress), problem, caller)
    warn(dict.fromkeys(text for one in swept for text in one.warnings if text not in told))
    return swept


@with_keywords
def explain(
    plan: Plan | Data = None,
    *,
    project: Path | None = None,
    save_project: Path | None = None,
    progress: Watcher = None,
    **keywords: Unpack[ExplainKeywords],
) -> Explanation:
    """Tells what each site of a plan is worth, and what the last of its coverage costs.

    It takes a plan as `verify` does, or else explains the best one. The time limit is for each
    figure, and Ctrl-C leaves the rest of them unknown.

    >>> sites = {"id": ["quay", "tower"], "x": [0, 90], "y": [0, 0], "cost": [2, 5]}
    >>> why = riparian.explain(sites=sites, targets=[(50, 20)], radar="r:100:1", planar=True)
    >>> why.sites[["site", "replacement_cost"]].values.tolist()
    [['quay', 3.0]]
    """
    made, caller = study("explain", keywords, project, save_project)
    problem, given = (run(made.build), None) if plan is None else with_plan(made, plan, caller)
    control = _native.Control()
    settle(problem, caller)
    with naming(caller):
        found = search(lambda: problem.explain(given, control), control, progress)
    explanation = Explanation(found, problem, caller)
    warn(explanation.notes)
    return explanation


def with_plan(
    made: _native.Study, plan: Plan | Data, caller: Caller, other: Plan | Data = None
) -> tuple[_native.Problem, _native.Found]:
    """With an `other`, what is found is the verdict, with the comparison."""
    with ExitStack() as scratch:

        def network(given: Plan | Data, name: str, key: str) -> "_native._Input":
            if not isinstance(given, Plan):
                return Input.of(given).native(key, caller)
            path = scratch.enter_context(scratch_file(f"{name}.geojson"))
            path.write_text(given.to_json(), encoding="utf-8")
            return str(path), None, []

        first = None if plan is None else network(plan, "plan", "layout")
        if other is None:
            return run(lambda: made.build_with_plan(first))
        second = network(other, "other", "other layout")
        return run(lambda: made.compare(first, second))


def settle(problem: _native.Problem | _native.Activator, caller: Caller) -> list[str]:
    """Follows the reading of the inputs. Returns the warnings that it has given."""
    caller.model = json.loads(problem.model())
    check_plane(caller)
    for table in caller.each_table():
        table.release()
    warn(told := problem.warnings())
    return told


def check_plane(caller: Caller) -> None:
    placed = [table for table in caller.each_table() if table.crs and caller.model["planar"]]
    for table in placed[1:]:
        if table.crs != placed[0].crs:
            raise InputError(
                f"{table.name}: its CRS is {table.crs.name}, and that of {placed[0].name} is "
                f"{placed[0].crs.name}; `planar` uses coordinates as they are, so they must agree"
            )
