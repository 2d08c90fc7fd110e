"""Seeded targets on a straight river of width 1, and tables of points."""

from pathlib import Path

import numpy as np

from .mississippi import Floats
from .places import cached


def table(name: str, points: Floats, header: str = "x,y") -> Path:
    return cached(
        name, lambda path: np.savetxt(path, points, "%.6f", ",", header=header, comments="")
    )


def points(path: Path) -> Floats:
    return np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2)


def uniform(count: int, length: float, width: float = 1.0) -> Path:
    """Points spread evenly over a rectangle whose corner is the origin."""
    places = np.random.default_rng(count).random((count, 2)) * [length, width]
    return table(f"strip-{count}-{length:g}-{width:g}.csv", places)
