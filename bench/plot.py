"""Draws time against size."""
# mypy: disable-error-code="import-untyped, import-not-found"

from pathlib import Path

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from .figure import Point, duration

PEERS = {"HiGHS", "spopt", "literal recurrence"}
OWN_COLOURS = ("#0072b2", "#009e73")
PEER_COLOUR = "#d55e00"


def draw(points: list[Point], path: Path) -> None:
    panels = sorted({point.panel for point in points}, reverse=True)
    rows = (len(panels) + 1) // 2
    figure = Figure(figsize=(9, 3.2 * rows), layout="constrained")
    for place, panel in enumerate(panels, 1):
        axes = figure.add_subplot(rows, 2, place, title=panel, xlabel="targets")
        shown = [point for point in points if point.panel == panel]
        names = sorted({point.series for point in shown}, key=lambda name: (name in PEERS, name))
        for order, name in enumerate(names):
            line = sorted((point.targets, point.seconds) for point in shown if point.series == name)
            peer = name in PEERS
            axes.loglog(
                *zip(*line, strict=True),
                "s--" if peer else "o-",
                color=PEER_COLOUR if peer else OWN_COLOURS[order % 2],
                label=name if peer else f"riparian {name}",
                markersize=4,
            )
        axes.xaxis.set_major_formatter(FuncFormatter(lambda count, _: f"{count:,.0f}"))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda seconds, _: duration(seconds)))
        axes.xaxis.set_minor_formatter(NullFormatter())
        axes.yaxis.set_minor_formatter(NullFormatter())
        times = [point.seconds for point in shown]
        axes.set_ylim(min(times) / 4, max(times) * 4)
        axes.grid(color="#e4e4e4")
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(frameon=False)
    # The same figures should give the same file.
    with matplotlib.rc_context({"svg.hashsalt": "riparian", "svg.fonttype": "none"}):
        figure.savefig(path, metadata={"Date": None})
