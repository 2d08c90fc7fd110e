"""Real rivers with real ships."""

import json
import subprocess
import sys

from ..figure import Figure, Results, Scale, duration, number, percent, solved
from ..places import BINARY, MISSISSIPPI, MISSISSIPPI_SHIPS, RIVERS, SHARED
from ..process import Failed, Word, plan

CASES = SHARED / "cases"
KILOMETRE: tuple[Word, ...] = ("--reference-range", "1km")
COSTS: tuple[Word, ...] = ("--site-cost", 4, *KILOMETRE)
SHIPS: tuple[Word, ...] = ("--river", MISSISSIPPI, "--targets", MISSISSIPPI_SHIPS)


def mississippi_cases() -> dict[str, list[Word]]:
    """The options of each reference case on the Mississippi."""
    return {
        case["name"]: [CASES / word if word.startswith("../") else word for word in case["args"]]
        for case in json.loads((CASES / "cases.json").read_text())
        if case["group"] == "core" and case["name"].startswith("mississippi")
    }


def mississippi(scale: Scale) -> Results:
    """The lower Mississippi (60,453 bank vertices) and its 7,425 ship positions, with the options
    of the three reference cases, to `--gap 0.005` and to `--gap 1e-4`."""
    for name, options in mississippi_cases().items():
        for gap, seconds, peak in ((0.005, 5, 300e6), (1e-4, 2, None)):
            run = plan(*options, "--gap", gap, "--time-limit", scale.limit(20))
            yield solved(f"{name}, to {percent(gap)}", run, gap, seconds, peak)


def hard(scale: Scale) -> Results:
    """The reference cases of `cases/check riparian hard`. The time includes the checker's own."""
    limit = f"{scale.limit(40):.0f}"
    check = [sys.executable, str(CASES / "check"), str(BINARY), "hard", "--seconds", limit]
    done = subprocess.run(check, capture_output=True, text=True, check=False)
    cases = [line.split(maxsplit=4) for line in done.stdout.splitlines() if line.startswith("hard")]
    if not cases:
        raise Failed(f"the checker ran no case: {done.stderr[-300:]}")
    for _, name, seconds, _, verdict in cases:
        measured = f"{'passes' if verdict == 'ok' else verdict}, {seconds} s"
        yield Figure(name, measured, "passes in 20 s", verdict == "ok" and float(seconds) <= 20)


def pittsburgh(scale: Scale) -> Results:
    """Three rivers, 157 km, with `--site-cost 4 --reference-range 1km`: all the water
    (`--cover-water --gap 0.01`), and the 1,594 ship positions from sites every 100 m that see only
    over water (`--site-spacing 100 --banks-block-sight`)."""
    folder = RIVERS / "pittsburgh"
    river: tuple[Word, ...] = ("--river", folder / "Allegheny_County_Major_Rivers.shp", *COSTS)
    run = plan(*river, "--cover-water", "--gap", 0.01, "--time-limit", scale.limit(40))
    yield solved("all the water", run, 0.01, 30)
    sight: tuple[Word, ...] = ("--site-spacing", 100, "--banks-block-sight")
    ships = folder / "ais_2020_06_30.csv"
    run = plan(*river, *sight, "--targets", ships, "--time-limit", scale.limit(20))
    yield solved("ships, with banks blocking sight", run, 1e-4, 10)


def unlimited_range(scale: Scale) -> Results:
    """The Mississippi ships with `--site-cost 4 --reference-range 1km --gap 0.001`, without a range
    limit and with `--max-range 5km`."""
    for alpha in (2, 1, 0.5):
        options = (
            *SHIPS,
            *COSTS,
            "--alpha",
            alpha,
            "--gap",
            0.001,
            "--time-limit",
            scale.limit(10),
        )
        free, limited = plan(*options), plan(*options, "--max-range", "5km")
        times = [f"{percent(run.gap)} gap in {duration(run.seconds)}" for run in (free, limited)]
        ratio = number(free.seconds / limited.seconds)
        yield Figure(f"alpha {alpha}", f"{times[0]}; with the limit {times[1]}: {ratio} times")
