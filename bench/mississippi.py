"""The Mississippi polygon on a flat map, and its main channel."""
# mypy: disable-error-code="import-untyped, import-not-found"

import json
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy import ndimage, sparse, spatial

from .places import MISSISSIPPI, cached

Floats = NDArray[np.float64]

METRES_PER_DEGREE = 111_195.0
CENTRAL_MERIDIAN = -91.0
CHANNEL_STEP = 50.0


def flatten(degrees: Floats) -> Floats:
    """The sinusoidal projection, which keeps areas."""
    east = (degrees[:, 0] - CENTRAL_MERIDIAN) * np.cos(np.radians(degrees[:, 1]))
    return np.column_stack([east, degrees[:, 1]]) * METRES_PER_DEGREE


def in_degrees(flat: Floats) -> Floats:
    east, latitude = (flat / METRES_PER_DEGREE).T
    return np.column_stack([CENTRAL_MERIDIAN + east / np.cos(np.radians(latitude)), latitude])


@cache
def water() -> Any:
    """The river as one polygon on the flat map."""
    geometry = json.loads(MISSISSIPPI.read_text())["features"][0]["geometry"]
    parts = shapely.transform(shapely.geometry.shape(geometry), flatten)
    # The upper and the lower river only touch, so they are grown together.
    joined = shapely.buffer(parts, 1.0, join_style="mitre")
    return max(shapely.get_parts(joined), key=lambda part: part.area)


@cache
def channel() -> Floats:
    """Rows of x, y and distance to the nearest bank, evenly spaced from the sea upstream."""
    rows: Floats = np.load(cached("channel.npy", _trace_channel))
    return rows


def _trace_channel(path: Path) -> None:
    shore = shapely.get_coordinates(shapely.segmentize(shapely.simplify(water(), 3.0), 60.0))
    nearest_bank = spatial.KDTree(shore)
    diagram = spatial.Voronoi(np.unique(shore, axis=0))
    nodes = diagram.vertices
    clearance = nearest_bank.query(nodes)[0]
    wet = shapely.contains_xy(water(), nodes[:, 0], nodes[:, 1])
    links = np.array(diagram.ridge_vertices)
    start, end = links[(links >= 0).all(axis=1) & wet[links].all(axis=1)].T
    # Ships prefer the wide arm round an island.
    effort = (np.hypot(*(nodes[start] - nodes[end]).T) + 1e-6) / clearance[start] ** 2
    graph = sparse.coo_array((effort, (start, end)), shape=(len(nodes), len(nodes))).tocsr()
    wide = np.flatnonzero(wet & (clearance > 200.0))
    sea, source = wide[nodes[wide, 1].argmin()], wide[nodes[wide, 1].argmax()]
    towards_source = sparse.csgraph.dijkstra(graph, False, source, return_predecessors=True)[1]
    route = [sea]
    while route[-1] != source:
        route.append(towards_source[route[-1]])
        if route[-1] < 0:
            raise ValueError(f"no channel joins the two ends of {MISSISSIPPI}")
    line = _evenly_spaced(ndimage.gaussian_filter1d(_evenly_spaced(nodes[route]), 3.0, axis=0))
    np.save(path, np.column_stack([line, nearest_bank.query(line)[0]]))


def _evenly_spaced(line: Floats) -> Floats:
    along = np.concatenate([[0.0], np.hypot(*np.diff(line, axis=0).T).cumsum()])
    stations = np.arange(0.0, along[-1], CHANNEL_STEP)
    return np.column_stack([np.interp(stations, along, column) for column in line.T])
