"""What a proof of the whole bound costs."""

import json

from ..figure import Figure, Results, Scale, duration, number, size
from ..places import MISSISSIPPI, MISSISSIPPI_SHIPS
from ..process import plan, verify
from .rivers import mississippi_cases


def proving(scale: Scale) -> Results:
    """The three reference cases on the Mississippi with `--prove`, and `verify` on each plan."""
    for name, options in mississippi_cases().items():
        limit = ("--time-limit", scale.limit(60))
        plain, run = plan(*options, *limit), plan(*options, "--prove", *limit)
        checked = verify(run, "--river", MISSISSIPPI, "--targets", MISSISSIPPI_SHIPS, "--json")
        proven = run.proven and json.loads(checked.output)["proven"]
        measured = (
            f"{'proven' if proven else 'not proven'} in {duration(run.seconds)}, "
            f"{number(run.seconds / plain.seconds)} times the plain run; "
            f"{size(len(run.output))}, checked in {duration(checked.seconds)}"
        )
        met = proven and max(run.seconds, checked.seconds) <= 10 and len(run.output) < 10e6
        yield Figure(name, measured, "10 s each, under 10 MB", met)
