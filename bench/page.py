"""Writes the tables of the performance page."""

import textwrap
from collections import Counter
from collections.abc import Iterator

from .figure import Figure
from .results import Result
from .rows import GROUPS, name

MARK = "<!-- bench/run writes everything above this line. -->"
PLOT = "performance.svg"

# What a newcomer should see first: a row, the place of a figure in it, and what that is.
HEADLINES = [
    ("mississippi", 1, "the lower Mississippi with 7,425 real ship positions, on free banks"),
    ("million", 0, "a million positions on the same river"),
    ("gorge", 0, "the Rhine gorge over terrain: 600 sites, three masts, two types, 3,000 targets"),
    ("gorge", 1, "every point of the gorge's water, over the same terrain"),
    ("budgets", 1, "the most that a budget can watch of the Mississippi's ships"),
]


def verdict(figure: Figure) -> str:
    return {None: "", True: "met", False: "short"}[figure.met]


def page(old: str, results: dict[str, Result]) -> str:
    """The figures, and then the page's own account of how to measure them."""
    return "\n\n".join(["# Performance", *_blocks(results), MARK + old.partition(MARK)[2]])


def _blocks(results: dict[str, Result]) -> Iterator[str]:
    if not results:
        return
    usual = Counter(result.hardware for result in results.values()).most_common(1)[0][0]
    yield f"Whole runs on {usual}. Each table names [the command](#measuring) that measured it."
    headlines = [
        f"| {work} | {figure.measured} |"
        for row, place, work in HEADLINES
        for figure in (results[row].figures[place : place + 1] if row in results else [])
    ]
    yield "\n".join(["| work | measured |", "| --- | --- |", *headlines])
    if any(result.points for result in results.values()):
        yield f"![Time against the number of targets, beside the peers]({PLOT})"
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
