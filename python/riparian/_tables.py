"""Frames, arrays and geometries, as the readers take them.

The readers decide which columns mean what, as they do for a file, and ask for those alone.
"""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from . import _native
from ._caller import id_text
from ._crs import Positions, by_pyproj, definition
from ._errors import InputError
from ._running import on_helper_thread
from ._types import WGS_84

Column = tuple[str, bytes | list[str]]
# Its kind, its data, the CRS that this is in, and whether pyproj has put it there.
Geometry = tuple[str, bytes | list[bytes | None], str | None, bool]

POINT = 0


class Table:
    """Lent to the extension in place of a file."""

    def __init__(self, data: Any, name: str, may_number: bool, given_crs: object) -> None:
        """`may_number` lets a frame's unnamed index give the ids, if no column does."""
        self.name = name
        self.given_crs = given_crs
        self.crs: Any = None
        self._columns: list[Any] = []
        self.names: list[str] = []
        self._index: Any = None
        self._shapes: Any = None
        self._positions: Positions | None = None
        self._ids: Any = []
        if hasattr(data, "to_pandas"):
            data = data.to_pandas()
        if hasattr(data, "iloc"):
            self._take_frame(data, may_number)
        elif isinstance(data, Mapping):
            self._take_columns(data)
        elif getattr(getattr(data, "dtype", None), "names", None):
            self._take_columns({name: data[name] for name in data.dtype.names})
        else:
            self._take_array(data)

    @property
    def has_index(self) -> bool:
        """Whether the column after the last holds the ids, for want of any other."""
        return self._index is not None

    def _take_frame(self, frame: Any, may_number: bool) -> None:
        if frame.ndim == 1:
            frame = frame.to_frame()
        columns = [frame.iloc[:, number] for number in range(frame.shape[1])]
        shaped = [column for column in columns if column.dtype.name == "geometry"]
        active = getattr(frame, "active_geometry_name", None)
        geometry = next((it for it in shaped if it.name == active), shaped[0] if shaped else None)
        if geometry is not None:
            self._shapes, self.crs = np.asarray(geometry.array), geometry.array.crs
        index = frame.index
        levels = [index.get_level_values(number) for number in range(index.nlevels)]
        named = [it for it in levels if it.name is not None and it.name not in frame.columns]
        self._columns = [it for it in columns if it.dtype.name != "geometry"] + named
        self.names = [str(column.name) for column in self._columns]
        self.length = len(frame)
        if (may_number or named) and index.is_unique:
            self._index = index.to_flat_index()

    def _take_columns(self, columns: Mapping[Any, Any]) -> None:
        self._columns = [np.atleast_1d(column) for column in columns.values()]
        self.names = [str(name) for name in columns]
        shapes = {column.shape for column in self._columns}
        if len(shapes) != 1 or len(shapes.pop()) != 1:
            raise InputError(f"{self.name}: a dict needs a `path`, or columns of one length")
        self.length = len(self._columns[0])

    def _take_array(self, data: Any) -> None:
        try:
            array = np.atleast_1d(data)
            if array.dtype == object and any(hasattr(it, "geom_type") for it in array.flat):
                self._shapes, self.crs = array.ravel(), getattr(data, "crs", None)
                self.length = array.size
                return
            array = np.atleast_2d(array.astype(np.float64, copy=False))
        except (TypeError, ValueError):
            raise InputError(
                f"{self.name}: this {type(data).__name__} is no path, frame or shapely geometry, "
                "nor an array with a row of x and y for each position"
            ) from None
        if array.size and array.shape[1:] != (2,):
            raise InputError(
                f"{self.name}: an array needs a row of x and y for each position, and this has the "
                f"shape {array.shape}; a frame or a dict of columns can hold attributes too"
            )
        self._positions = array.reshape(-1, 2)
        self.length = len(self._positions)

    @on_helper_thread
    def column(self, number: int, is_id: bool, rows: int) -> Column:
        column = self._columns[number] if number < len(self._columns) else self._index
        column = getattr(column, "iloc", column)[:rows]
        if is_id:
            self._ids = column.copy()
        kind = column.dtype.kind if isinstance(column.dtype, np.dtype) else "O"
        if kind == "i":
            return "integers", np.asarray(column, np.int64).tobytes()
        if kind == "f" and not is_id:
            return "numbers", np.asarray(column, np.float64).tobytes()
        if hasattr(column, "isna") and column.isna().any():
            column = column.astype(object).where(column.notna(), None)
        return "texts", [cell if type(cell) is str else id_text(cell) for cell in column.tolist()]

    @cached_property
    def ids(self) -> dict[str, object]:
        """Each id as it was given, by its text."""
        return {id_text(cell): cell for cell in (self._ids.tolist() if len(self._ids) else [])}

    @on_helper_thread
    def geometry(self, planar: bool) -> Geometry | None:
        """None if the columns hold the positions."""
        if self._positions is not None:
            return "vertices", self._positions.tobytes(), None, False
        return None if self._shapes is None else self._converted(planar)

    def release(self) -> None:
        """Keeps only what names the results, so that a plan does not hold on to its frames."""
        self._columns = []
        self._index = self._shapes = self._positions = None

    def _converted(self, planar: bool) -> Geometry:
        import shapely

        stated = None if planar or self.crs is None else definition(self.crs)
        is_foreign = stated is not None and _native.to_wgs_84(stated, b"") is None

        def place(positions: Positions) -> Positions:
            return self._in_wgs_84(positions) if is_foreign else positions

        stated = WGS_84 if is_foreign else stated
        if (shapely.get_type_id(self._shapes) == POINT).all():
            positions = shapely.get_coordinates(self._shapes)
            if len(positions) == self.length:
                return "points", place(positions).tobytes(), stated, is_foreign
        shapes = shapely.to_wkb(shapely.transform(self._shapes, place), output_dimension=2)
        return "shapes", shapes.tolist(), stated, is_foreign

    def _in_wgs_84(self, positions: Positions) -> Positions:
        from pyproj.exceptions import ProjError

        try:
            converted = by_pyproj(self.crs, positions)
        except ProjError:
            raise InputError(
                f"its CRS, {self.crs.name}, is not tied to the Earth; `planar` uses its "
                "coordinates as they are"
            ) from None
        if len(converted) and np.isinf(converted).any(axis=1).all():
            raise InputError(f"its positions lie outside {self.crs.name}; is that the right CRS?")
        return converted
