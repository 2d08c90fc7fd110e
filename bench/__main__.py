"""Runs rows of the benchmark, and rewrites its pages from all the results so far."""

import argparse
import os
import subprocess
import sys

from . import page, plot, results
from .figure import Figure, Point, Row, Scale
from .places import CACHE, ROOT, SHARED
from .process import Failed
from .rows import GROUPS, name

PAGE = ROOT / "docs" / "performance.md"


def selections() -> dict[str, list[Row]]:
    every = [row for rows in GROUPS.values() for row in rows]
    own = [row for row in every if row not in GROUPS["peers"]]
    return {"all": every, "own": own, "page": [], **GROUPS, **{name(row): [row] for row in every}}


def arguments() -> tuple[list[Row], Scale]:
    listing = [f"  {group}: {' '.join(map(name, rows))}" for group, rows in GROUPS.items()]
    listing += ["  own: all but the peers", "  page: measure nothing, and only rewrite the pages"]
    parser = argparse.ArgumentParser(
        "bench/run",
        description=__doc__,
        epilog="\n".join(["groups and their rows:", *listing]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("names", nargs="*", default=["all"], help="groups or rows (default: all)")
    parser.add_argument(
        "--smoke", action="store_true", help="small inputs; writes only to the cache"
    )
    given, known = parser.parse_args(), selections()
    if unknown := [word for word in given.names if word not in known]:
        parser.error(f"no such group or row: {', '.join(unknown)}")
    rows = list(dict.fromkeys(row for word in given.names for row in known[word]))
    if rows and not (SHARED / "rivers").is_dir():
        parser.error(f"{SHARED} has no rivers/; set RIPARIAN_SHARED to the folder of test data")
    return rows, Scale(given.smoke)


def measure(row: Row, scale: Scale) -> results.Result:
    result = results.Result(results.hardware(), [], [])
    for item in row(scale):
        if isinstance(item, Point):
            result.points.append(item)
        else:
            result.figures.append(item)
            show(row, item)
    return result


def show(row: Row, figure: Figure) -> None:
    goal = f"  [{page.verdict(figure)}: {figure.goal}]" if figure.goal else ""
    print(f"{name(row):16}{figure.name}: {figure.measured}{goal}", flush=True)


def main() -> int:
    rows, scale = arguments()
    CACHE.mkdir(parents=True, exist_ok=True)
    if rows and "RIPARIAN_BINARY" not in os.environ:
        subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])

    store = CACHE / "smoke.json" if scale.smoke else ROOT / "bench" / "results.json"
    latest, failures = results.load(store), 0
    for row in rows:
        try:
            latest[name(row)] = measure(row, scale)
        except (Failed, BrokenPipeError) as failure:
            # An older figure must not stand in for a run that now fails.
            latest.pop(name(row), None)
            failures += 1
            print(f"{name(row):16}FAILED: {failure}", flush=True)
        results.save(store, latest)

    folder = CACHE if scale.smoke else PAGE.parent
    (folder / PAGE.name).write_text(page.page(PAGE.read_text(), latest))
    ((CACHE if scale.smoke else store.parent) / "RESULTS.md").write_text(page.tables(latest))
    if points := [point for result in latest.values() for point in result.points]:
        plot.draw(points, folder / page.PLOT)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
