"""Writes the tables of the results, and the headlines of the performance page."""

import textwrap
from collections import Counter
from collections.abc import Iterator

from .figure import Figure
from .results import Result
from .rows import GROUPS, name

MARK = "<!-- bench/run writes everything above this line. -->"
PLOT = "performance.svg"

# What a newcomer should see first: a row, the start of a figure's name, and what that is.
HEADLINES = [
    (
        "mississippi",
        "mississippi-power, to 0.01%",
        "the lower Mississippi with 7,425 real ship positions, on free banks",
    ),
    ("million", "1,000,000 targets, lanes, k = 1", "a million positions on the same river"),
    (
        "gorge",
        "the reference case",
        "the Rhine gorge over terrain: 600 sites, three masts, two types, 3,000 targets",
    ),
    ("gorge", "all the water", "every point of the gorge's water, over the same terrain"),
    ("budgets", "`--budget 300`", "the most that a budget can watch of the Mississippi's ships"),
    (
        "ships-hide",
        "1,000,000 reports, every step",
        "every step of a million AIS reports, with ships that hide ships and 2,000 sites",
    ),
]
PEERS = [
    ("highs", "200 targets over 20", "HiGHS, on every candidate disk for 200 targets on a strip"),
    ("spopt", "743", "PySAL spopt, for the fewest of 2,000 sites that see 743 ships"),
    ("mclp", "sjc818", "PySAL spopt, for the most people that 7 of 818 sites can reach"),
]


def verdict(figure: Figure) -> str:
    return {None: "", True: "met", False: "short"}[figure.met]


def page(old: str, results: dict[str, Result]) -> str:
    """The headlines, and then the rest of the page as it is."""

    def table(titles: str, lines: list[tuple[str, str, str]]) -> str:
        cells = [
            f"| {work} | {figure.measured} | `{row}` |"
            for row, start, work in lines
            for figure in (results[row].figures if row in results else [])
            if figure.name.startswith(start)
        ]
        return "\n".join([f"| {titles} | row |", "| --- | --- | --- |", *cells])

    machines = {results[row].hardware for row, _, _ in HEADLINES + PEERS if row in results}
    blocks = [
        "# Performance",
        f"Whole runs, reading included, on {' or '.join(sorted(machines))}.",
        table("work | measured", HEADLINES),
        table("beside | measured", PEERS),
        f"![Time against the number of targets, beside the peers]({PLOT})",
    ]
    return "\n\n".join([*blocks, MARK + old.partition(MARK)[2]])


def tables(results: dict[str, Result]) -> str:
    """Every figure, with its goal."""
    return "\n\n".join(["# Results of the benchmark", *_blocks(results)]) + "\n"


def _blocks(results: dict[str, Result]) -> Iterator[str]:
    if not results:
        return
    usual = Counter(result.hardware for result in results.values()).most_common(1)[0][0]
    yield f"Whole runs on {usual}. `bench/run` writes this page: see [Measuring](README.md)."
    for group, rows in GROUPS.items():
        measured = [(row, results[name(row)]) for row in rows if name(row) in results]
        if measured:
            yield f"## {group.capitalize()}"
        for row, result in measured:
            yield f"### `bench/run {name(row)}`"
            text = " ".join((row.__doc__ or "").split())
            text += "" if result.hardware == usual else f" Measured on {result.hardware}."
            yield textwrap.fill(text, 110, break_on_hyphens=False)
            yield _table(result.figures)


def _table(figures: list[Figure]) -> str:
    columns = 4 if any(figure.met is not None for figure in figures) else 2
    lines = [["figure", "measured", "goal", "result"], ["---"] * 4]
    lines += [[figure.name, figure.measured, figure.goal, verdict(figure)] for figure in figures]
    return "\n".join(f"| {' | '.join(line[:columns])} |" for line in lines)
