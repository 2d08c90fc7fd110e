"""Results in the caller's own terms: their CRS, and their ids as they gave them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from importlib import import_module
from typing import TYPE_CHECKING, Any, Protocol

from ._types import WGS_84

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

# Results take the CRS of the first of these inputs that has one, or else of any other.
LEADING = ("river", "sites", "layout", "existing", "targets")


def extra(package: str, name: str) -> Any:
    """Imports a package that is optional."""
    try:
        return import_module(package)
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            f"this needs {error.name}, which riparian's extra [{name}] brings: "
            f"pip install {error.name}",
            name=error.name,
        ) from None


def id_text(value: object) -> str:
    """How the plan file spells an id."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value).strip()


class Table(Protocol):
    """What is remembered of an input that was lent."""

    name: str
    length: int

    def release(self) -> None: ...
    @property
    def crs(self) -> Any: ...
    @property
    def given_crs(self) -> Any: ...
    @property
    def ids(self) -> Mapping[str, Any]: ...


class Caller:
    def __init__(self) -> None:
        self.tables: dict[str, list[Table]] = {key: [] for key in LEADING}
        self.model: Mapping[str, Any] = {}

    def add(self, key: str, table: Table) -> None:
        self.tables.setdefault(key, []).append(table)

    def each_table(self) -> list[Table]:
        return [table for tables in self.tables.values() for table in tables]

    def copy(self) -> Caller:
        other = Caller()
        other.tables = {key: [*tables] for key, tables in self.tables.items()}
        other.model = self.model
        return other

    @cached_property
    def crs(self) -> Any:
        from pyproj import CRS
        from pyproj.exceptions import CRSError

        stated = [table.crs or table.given_crs for table in self.each_table()]
        for crs in filter(None, [*stated, self.model.get("crs")]):
            try:
                return CRS(crs)
            except CRSError:
                # Such as the path of a .prj file, which only riparian reads.
                continue
        return None if self.model.get("planar") else WGS_84

    def ids(self, keys: Sequence[str], texts: Iterable[Any]) -> list[Any]:
        """Ids from these inputs, as they were given."""
        tables = [table for key in keys for table in self.tables[key]]
        return [next((it.ids[text] for it in tables if text in it.ids), text) for text in texts]

    def placed(self, frame: GeoDataFrame) -> GeoDataFrame:
        """From the plan file's coordinates."""
        import shapely

        from ._crs import from_wgs_84

        frame = frame.set_crs(self.crs, allow_override=True)
        if self.model.get("planar") or self.crs == WGS_84 or frame.empty:
            return frame
        shapes = shapely.transform(frame.geometry.to_numpy(), lambda it: from_wgs_84(self.crs, it))
        return frame.set_geometry(shapes, crs=self.crs)

    def radars(self, features: Sequence[Mapping[str, Any]]) -> GeoDataFrame:
        rows = [{**it["properties"], "position": it["geometry"]["coordinates"]} for it in features]
        return self.named(self._points(rows, ["id", "range", "cost", "site", "type", "existing"]))

    def named(self, radars: GeoDataFrame) -> GeoDataFrame:
        pairs = zip(radars["id"], radars["existing"], strict=True)
        ids = [
            self.ids(["layout", "existing"] if stands else ["layout"], [text])[0]
            for text, stands in pairs
        ]
        radars["id"] = _column(ids)
        radars["site"] = _column(self.ids(["sites"], radars["site"]))
        return radars

    def targets(self, rows: Sequence[Mapping[str, Any]]) -> GeoDataFrame:
        frame = self._points(rows, ["id", "reason", "cause"])
        frame["id"] = _column(self.ids(["targets"], frame["id"]))
        return frame

    def _points(self, rows: Sequence[Mapping[str, Any]], if_none: list[str]) -> GeoDataFrame:
        geopandas = extra("geopandas", "geo")
        frame = geopandas.GeoDataFrame(rows) if rows else geopandas.GeoDataFrame(columns=if_none)
        x, y = ([row["position"][axis] for row in rows] for axis in (0, 1))
        frame = frame.drop(columns="position", errors="ignore")
        return self.placed(frame.set_geometry(geopandas.points_from_xy(x, y)))


def _column(values: list[Any]) -> Any:
    """A gap does not turn whole numbers into floats."""
    import pandas

    column = pandas.Series(values, dtype=object)
    return column.convert_dtypes() if column.isna().any() else column.infer_objects()
