"""Between the caller's CRS and WGS 84.

riparian converts what it can itself, so that a frame and its file give the very same plan. pyproj
converts the rest, and brings results back.
"""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._types import WGS_84

Positions = NDArray[np.float64]


@lru_cache(maxsize=8)
def definition(crs: Any) -> str:
    """For a CRS of pyproj or of rasterio."""
    code = crs.to_epsg(100)
    return f"EPSG:{code}" if code else str(crs.to_wkt())


@lru_cache(maxsize=8)
def _transformer(crs: Any) -> Any:
    from pyproj import Transformer

    return Transformer.from_crs(crs, WGS_84, always_xy=True)


def by_pyproj(crs: Any, positions: Positions, direction: str = "forward") -> Positions:
    return np.column_stack(_transformer(crs).transform(*positions.T, direction=direction))


def from_wgs_84(crs: Any, degrees: Positions) -> Positions:
    """The positions that, given as an input, lead back to these. Datum shifts differ, and do not
    quite undo themselves, while a range has nothing to spare."""
    stated = definition(crs)
    positions = aim = by_pyproj(crs, degrees, "inverse")
    for _ in range(2):
        own = _native.to_wgs_84(stated, positions.tobytes())
        there = by_pyproj(crs, positions) if own is None else np.frombuffer(own).reshape(-1, 2)
        step = aim - by_pyproj(crs, there, "inverse")
        positions = positions + np.where(np.isfinite(step), step, 0)
    return positions
