"""An open rasterio dataset, as the terrain readers take it."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._crs import definition
from ._errors import InputError
from ._running import on_helper_thread

# A band of up to so many cells is copied, so that its plan outlives the dataset.
MOST_CELLS_COPIED = 25_000_000

# GDAL's drivers for the formats that riparian reads itself.
OWN_FORMATS = ("GTiff", "SRTMHGT", "AAIGrid")


def file_of(dataset: Any) -> str | None:
    """The file to read in the dataset's place, if it is large and shows that file as it is."""
    is_plain = type(dataset).__name__ == "DatasetReader" and not dataset.options
    if not is_plain or dataset.closed or dataset.width * dataset.height <= MOST_CELLS_COPIED:
        return None
    is_own = dataset.driver in OWN_FORMATS and os.path.isfile(dataset.name)
    return str(dataset.name) if is_own else None


class Band:
    """Lent to the extension in place of a file."""

    def __init__(self, dataset: Any, name: str, reading: Mapping[str, Any]) -> None:
        if not all(hasattr(dataset, part) for part in ("read", "transform", "nodatavals")):
            raise InputError(
                f"{name}: terrain is a path or an open rasterio dataset, and this is a "
                f"{type(dataset).__name__}"
            )
        if dataset.closed:
            raise InputError(f"{name}: the dataset is closed")
        layer = str(reading.get("layer", 1))
        if layer not in map(str, dataset.indexes):
            raise InputError(f'{name}: `layer` "{layer}" is none of its {dataset.count} bands')
        self._band = band = int(layer)
        if dataset.colorinterp[band - 1].name in ("red", "green", "blue", "palette"):
            raise InputError(f"{name}: it is a colour picture, not heights")
        self.size = (dataset.width, dataset.height)
        self.bands = dataset.count
        self.has_eight_bits = dataset.dtypes[band - 1] in ("uint8", "int8")
        self.transform = None if dataset.transform.is_identity else tuple(dataset.transform)[:6]
        self.crs = definition(dataset.crs) if dataset.crs else None
        self.scale, self.offset = dataset.scales[band - 1], dataset.offsets[band - 1]
        tags = {key.lower(): text for key, text in dataset.tags(band).items()}
        self.unit = dataset.units[band - 1] or tags.get("units") or tags.get("unit") or None
        self._dataset = dataset
        self._copy = None
        if dataset.width * dataset.height <= MOST_CELLS_COPIED:
            self._copy, self._dataset = self._window(None), None

    @on_helper_thread
    def read(self, left: int, top: int, across: int, down: int) -> bytes:
        """Row by row, with NaN where there is no data."""
        if self._copy is not None:
            cells = self._copy[top : top + down, left : left + across]
        else:
            cells = self._window(((top, top + down), (left, left + across)))
        return np.ma.filled(cells.astype(np.float64), np.nan).tobytes()

    def _window(self, window: object) -> Any:
        if self._dataset.closed:
            raise InputError("the dataset is closed; keep so large a one open while it is in use")
        return self._dataset.read(self._band, window=window, masked=True)
