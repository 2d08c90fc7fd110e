"""The questions that follow a plan."""

import json

from ..figure import Figure, Results, Scale, duration, number
from ..process import Run, plan, riparian
from .terrain import gorge_case


def decisions(scale: Scale) -> Results:
    """The reference case of the Rhine gorge, with 600 sites and 3,000 targets, beside one `plan`.
    `explain` finds the plan, two figures for each of its sites, and the price of four shares."""
    options = [*gorge_case(), "--time-limit", scale.limit(60)]
    one = plan(*options)

    def beside(name: str, run: Run, goal: int, statuses: list[str]) -> Figure:
        times, proven = run.seconds / one.seconds, set(statuses) <= {"optimal", "impossible"}
        measured = f"{duration(run.seconds)}: {number(times)} times one plan"
        measured += "" if proven else ", not all proven"
        return Figure(name, measured, f"{goal} times", proven and times <= goal)

    run = riparian("explain", *options, "--apart", 300, "--threads", 2, "--json")
    found = json.loads(run.output)
    figures = [site[kind] for site in found["sites"] for kind in ("replacement", "swap")]
    statuses = [figure["status"] for figure in figures + found["shares"]]
    yield beside(f"explaining {len(found['sites'])} sites, `--apart 300`", run, 8, statuses)

    run = riparian("sweep", *options, "--alternatives", 3, "--threads", 2, "--json")
    statuses = [step["status"] for step in json.loads(run.output)["frontier"]]
    yield beside("three alternatives", run, 6, statuses + ["missing"] * (4 - len(statuses)))
