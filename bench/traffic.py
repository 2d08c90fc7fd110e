"""Seeded ship positions on the Mississippi, in lanes or spread over all the water."""
# mypy: disable-error-code="import-untyped, import-not-found"

from functools import cache
from pathlib import Path
from typing import Any, Literal

import numpy as np
import shapely

from .mississippi import Floats, channel, in_degrees, water
from .places import cached

Pattern = Literal["lanes", "spread"]
PATTERNS: tuple[Pattern, ...] = ("lanes", "spread")

BATCH = 1_000_000
# Shares of the distance from mid-channel to the nearest bank.
LANE_OFFSET = 0.35
LANE_SPREAD = 0.12
# The stretch that stands for a river a tenth as long, in shares of the channel.
TENTH = (0.45, 0.55)


def label(count: int) -> str:
    for size, suffix in ((1_000_000, "m"), (1_000, "k")):
        if count % size == 0:
            return f"{count // size}{suffix}"
    return str(count)


def on_channel(along: Floats, across: Floats) -> Floats:
    """Places `along` shares up the channel, and `across` shares of the way to the left bank."""
    rows = channel()
    station = along * (len(rows) - 1)
    index = np.minimum(station.astype(np.int64), len(rows) - 2)
    step = rows[index + 1] - rows[index]
    at = rows[index] + step * (station - index)[:, None]
    left = np.column_stack([-step[:, 1], step[:, 0]]) / np.hypot(step[:, :1], step[:, 1:2])
    places: Floats = at[:, :2] + left * (across * at[:, 2])[:, None]
    return places


def lane_offsets(random: np.random.Generator, count: int) -> Floats:
    sides = random.choice([-LANE_OFFSET, LANE_OFFSET], count)
    return np.clip(random.normal(sides, LANE_SPREAD), -0.9, 0.9)


def _in_lanes(random: np.random.Generator, count: int, tenth: bool) -> Floats:
    start, end = TENTH if tenth else (0.0, 1.0)
    return on_channel(random.uniform(start, end, count), lane_offsets(random, count))


def _spread(random: np.random.Generator, count: int, tenth: bool) -> Floats:
    corners, areas = _triangles(tenth)
    chosen = corners[random.choice(len(areas), count, p=areas / areas.sum())]
    shares = random.random((count, 2))
    shares = np.where(shares.sum(axis=1, keepdims=True) > 1.0, 1.0 - shares, shares)
    sides = chosen[:, 1:] - chosen[:, :1]
    places: Floats = chosen[:, 0] + (sides * shares[:, :, None]).sum(axis=1)
    return places


@cache
def _triangles(tenth: bool) -> tuple[Floats, Floats]:
    region = _tenth_of_water() if tenth else water()
    # Joining all the islands to one outer ring is slow, so each band is cut up on its own.
    west, south, east, north = region.bounds
    edges = np.linspace(south, north, 100)
    bands = shapely.intersection(region, shapely.box(west, edges[:-1], east, edges[1:]))
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(bands))
    return shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3], shapely.area(triangles)


def _tenth_of_water() -> Any:
    start, end = (round(share * len(channel())) for share in TENTH)
    corridor = shapely.buffer(shapely.linestrings(channel()[start:end:10, :2]), 4_000.0)
    return shapely.intersection(water(), corridor)


def tenth_of_river() -> Path:
    """The water round a tenth of the channel, as GeoJSON."""
    return cached(
        "tenth.geojson",
        lambda path: path.write_text(
            shapely.to_geojson(shapely.transform(_tenth_of_water(), in_degrees))
        ),
    )


def ships(pattern: Pattern, count: int, tenth: bool = False) -> Path:
    """A CSV file of `count` positions in no order, on all the river or on a tenth of it."""

    def write(path: Path) -> None:
        random = np.random.default_rng(count)
        sample = _in_lanes if pattern == "lanes" else _spread
        with path.open("wb") as file:
            file.write(b"lon,lat\n")
            for done in range(0, count, BATCH):
                file.write(_rows(in_degrees(sample(random, min(BATCH, count - done), tenth))))

    return cached(f"{pattern}-{label(count)}{'-tenth' if tenth else ''}.csv", write)


def _rows(degrees: Floats) -> bytes:
    """Fills in digits by the column, since every position here has the same shape."""
    template = b"-00.000000,00.000000\n"
    text = np.tile(np.frombuffer(template, np.uint8), (len(degrees), 1))
    millionths = np.rint(np.abs(degrees) * 1e6).astype(np.int32)
    digits = [column for column, letter in enumerate(template) if letter == ord("0")]
    for order, column in enumerate(digits):
        text[:, column] += (millionths[:, order // 8] // 10 ** (7 - order % 8) % 10).astype(
            np.uint8
        )
    return text.tobytes()
