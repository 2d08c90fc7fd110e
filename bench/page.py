"""Writes the tables of the performance page."""

import textwrap
from collections import Counter
from collections.abc import Iterator

from .figure import Figure
from .results import Result
from .rows import GROUPS, name

MARK = "<!-- bench/run writes everything below this line. -->"
PLOT = "performance.svg"


def verdict(figure: Figure) -> str:
    return {None: "", True: "met", False: "short"}[figure.met]


def page(old: str, results: dict[str, Result]) -> str:
    """The page's own introduction, and then the figures."""
    return "\n\n".join([old.partition(MARK)[0] + MARK, *_blocks(results)]) + "\n"


def _blocks(results: dict[str, Result]) -> Iterator[str]:
    if not results:
        return
    usual = Counter(result.hardware for result in results.values()).most_common(1)[0][0]
    yield f"Measured on {usual}."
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
