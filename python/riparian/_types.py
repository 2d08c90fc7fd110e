"""The kinds of value that keywords take."""

from collections.abc import Iterable, Mapping
from datetime import timedelta
from os import PathLike
from typing import Any, TypeAlias

Path: TypeAlias = str | PathLike[str]

Data: TypeAlias = Any
"""A path, frame, series, geometry, array or raster; an `Input` that holds one; or a list of them.

Their packages are optional, so no closer type can name them all.
"""

Number: TypeAlias = float | str
"""A number, or text that may carry a unit, such as "2.5km" or "95%"."""

Time: TypeAlias = Number | timedelta

Parts: TypeAlias = Number | Iterable[Number]
"""Text as a project file has it, or its parts: "short:1km:2" or ("short", "1km", 2)."""

Many: TypeAlias = Number | Iterable[Parts] | Mapping[Any, Parts]
"""One value, a list of them, or a mapping from the first part of each to the rest."""

Requirements: TypeAlias = Mapping[str, Any] | Iterable[Mapping[str, Any]]
"""The keywords of each requirement by its name, or a list of them that each hold a `name`."""

WGS_84 = "EPSG:4326"
