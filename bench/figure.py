"""What a row of the benchmark reports, and how numbers are worded."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from .process import Run


@dataclass(frozen=True)
class Figure:
    name: str
    measured: str
    goal: str = ""
    met: bool | None = None


@dataclass(frozen=True)
class Point:
    """A point of the plot of time against size."""

    panel: str
    series: str
    targets: int
    seconds: float


@dataclass(frozen=True)
class Scale:
    """A smoke test runs every row on much smaller inputs."""

    smoke: bool

    def count(self, full: int) -> int:
        return max(full // 1000, min(full, 20)) if self.smoke else full

    def limit(self, full: float) -> float:
        return min(full, 2.0) if self.smoke else full


Results = Iterator[Figure | Point]
Row = Callable[[Scale], Results]


def number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def duration(seconds: float) -> str:
    return f"{number(seconds * 1000)} ms" if abs(seconds) < 1 else f"{number(seconds)} s"


def size(count: float) -> str:
    return f"{number(count / 1e9)} GB" if count >= 1e9 else f"{number(count / 1e6)} MB"


def percent(share: float) -> str:
    return f"{max(share, 0.0) * 100:.4f}".rstrip("0").rstrip(".") + "%"


def within(name: str, seconds: float, goal: float) -> Figure:
    return Figure(name, duration(seconds), duration(goal), seconds <= goal)


def solved(name: str, run: Run, gap: float, seconds: float, peak: float | None = None) -> Figure:
    """A run that had to reach a gap within a time, and perhaps within some memory."""
    measured = f"{percent(run.gap)} gap in {duration(run.seconds)}, {size(run.peak_bytes)}"
    goal = f"{percent(gap)} in {duration(seconds)}" + (f", {size(peak)}" if peak else "")
    fits = peak is None or run.peak_bytes <= peak
    return Figure(name, measured, goal, run.proven and run.seconds <= seconds and fits)


def growth(counts: Sequence[int], seconds: Sequence[float]) -> str:
    """The power of the size that fits the times best."""
    power = np.polyfit(np.log(counts), np.log(seconds), 1)[0]
    return f"n^{power:.1f} from {counts[0]:,} to {counts[-1]:,} targets"
