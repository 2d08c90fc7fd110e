"""Seeded rivers of width 1, and traffic on them."""
# mypy: disable-error-code="import-untyped"

from collections.abc import Callable
from typing import Any

import numpy as np
import shapely

from ..mississippi import Floats
from .case import Random


def _course(random: Random, length: float, heading: float = 0.0, swing: float = 1.0) -> Floats:
    """The middle of a channel that winds away from the origin."""
    along = np.arange(0, length, 1.5)
    phase = along * random.uniform(0.25, 0.6) + random.uniform(0, 6)
    angle = heading + swing * random.uniform(0.3, 1) * np.sin(phase)
    return np.vstack([[0, 0], np.cumsum(1.5 * np.column_stack([np.cos(angle), np.sin(angle)]), 0)])


def _water(*courses: Floats, width: float = 1.0) -> Any:
    lines = [shapely.LineString(course) for course in courses]
    return shapely.union_all(shapely.buffer(lines, width / 2, quad_segs=1))


def strip(random: Random, length: float) -> Any:
    return shapely.box(0, 0, length, 1)


def meander(random: Random, length: float) -> Any:
    return _water(_course(random, length, swing=1.7))


def fork(random: Random, length: float) -> Any:
    return _water(*(_course(random, length / 3, heading, 0.6) for heading in (0, 2.2, 4.1)))


def islands(random: Random, length: float) -> Any:
    course = _course(random, length / 2)
    land = shapely.buffer(shapely.points(course[1:-1:2]), random.uniform(0.3, 0.7), quad_segs=2)
    return _water(course, width=2.4).difference(shapely.union_all(land))


def loop(random: Random, length: float) -> Any:
    angle = np.linspace(0, 2 * np.pi, max(int(length / 1.5), 8), endpoint=False)
    radius = length / (2 * np.pi) + 0.6 * np.sin(random.integers(2, 6) * angle)
    ring = radius[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])
    return _water(np.vstack([ring, ring[:1]]))


def grid(random: Random, length: float) -> Any:
    block = random.uniform(2.5, 4)
    marks = block * np.arange(max(round(np.sqrt(length / block / 2)), 1) + 1)
    canals = [np.array([[mark, 0], [mark, marks[-1]]]) for mark in marks]
    return _water(*canals, *(canal[:, ::-1] for canal in canals))


SHAPES: list[Callable[[Random, float], Any]] = [strip, meander, fork, islands, loop, grid]


def traffic(random: Random, water: Any, count: int) -> Floats:
    """Points spread evenly over the water. At times a third of them are moored beside others."""
    corners = np.reshape(water.bounds, (2, 2))
    points = np.empty((0, 2))
    while len(points) < count:
        tries = random.uniform(corners[0], corners[1], (20 * count, 2))
        points = np.vstack([points, tries[shapely.contains_xy(water, *tries.T)]])
    if random.random() < 0.25:
        moored, drift = count // 3, random.choice([0, 1e-5, 0.05])
        points[:moored] = points[moored + random.integers(0, 12, moored)]
        points[:moored] += drift * random.normal(size=(moored, 2))
    return points[:count]
