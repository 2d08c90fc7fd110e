"""Compares riparian with HiGHS on seeded mixtures of every feature and shape of river.

Fails on a bound above a plan of HiGHS, a false "optimal", a missed target, a broken rule, or when
nothing was compared. The files of a case that fails are kept.
"""

import argparse
import shutil
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from . import least_cost
from .audit import Fault, Trial
from .features import draw


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m bench.crosscheck", description=__doc__)
    add = parser.add_argument
    add("program", type=Path, help="the riparian to try")
    add("--seeds", type=int, default=500, help="how many cases (default: 500)")
    add("--first", type=int, default=0, help="the first seed (default: 0)")
    add("--targets", type=int, nargs=2, default=(100, 400), metavar=("FEWEST", "MOST"))
    add("--only", default="", metavar="TEXT", help="only the cases whose line holds this text")
    add("--time-limit", type=float, default=3, help="seconds for each solver (default: 3)")
    add("--stop-after", type=float, default=float("inf"), help="start no case after these seconds")
    add(
        "--race",
        action="store_true",
        help="where riparian leaves a gap, give HiGHS as much time, not counting the building of "
        "its model, and fail if it reaches a better plan or gap",
    )
    return parser.parse_args()


def main() -> int:
    given, start = arguments(), time.monotonic()
    trial = Trial(given.program.resolve(), given.time_limit, given.race)
    tally: Counter[str] = Counter()
    for seed in range(given.first, given.first + given.seeds):
        if time.monotonic() - start > given.stop_after:
            break
        folder = Path(tempfile.mkdtemp(prefix=f"riparian-seed-{seed}-"))
        case = draw(seed, given.targets, folder)
        name, failed = ", ".join(case.labels), False
        if given.only in name:
            try:
                outcome = (case.compare or least_cost.compare)(case, trial)
                verdict, failed = "OUTRUN " * outcome.outrun + outcome.summary, outcome.outrun
                tally.update(sharp=int(outcome.sharp), outrun=int(outcome.outrun))
            except Fault as fault:
                verdict, failed = f"WRONG: {fault}", True
                tally.update(wrong=1)
            tally.update(cases=1)
            print(f"{seed:4} {name}: {verdict}" + f" (see {folder})" * failed, flush=True)
        if not failed:
            shutil.rmtree(folder)

    print(
        f"{tally['cases']} cases, {tally['sharp']} with an optimum from HiGHS: "
        f"{tally['wrong']} wrong, {tally['outrun']} outrun"
    )
    compared = tally["cases" if given.race else "sharp"]
    return 0 if compared and not tally["wrong"] and not tally["outrun"] else 1


if __name__ == "__main__":
    sys.exit(main())
