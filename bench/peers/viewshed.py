"""GDAL's viewshed, from each of many masts in the Rhine gorge."""
# mypy: disable-error-code="import-untyped, import-not-found"

import ctypes
import os
import shutil
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from ctypes import c_char_p, c_double, c_int, c_void_p
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyproj
import rasterio
import shapely

from ..mississippi import Floats
from ..places import SHARED
from ..strips import table

RHINE = SHARED / "terrain" / "rhine"
RASTER = RHINE / "rhine_utm32_30m_cog.tif"
MAST, TARGET, RANGE, REFRACTION = 20.0, 2.0, 4000.0, 4 / 3
# GDAL's GVM_Edge, GVOT_NORMAL and GDT_Byte.
EDGE, VISIBILITY, BYTE = 2, 1, 1


@dataclass(frozen=True)
class Task:
    sites: Floats
    # The centres of the cells on the water.
    targets: Floats


def task(count: int) -> Task:
    """Also names its files in the environment, for the measurement in the Rust tests."""
    outline = shapely.from_geojson((RHINE / "rhine_gorge_derived.geojson").read_text())
    to_utm = pyproj.Transformer.from_crs(4326, 32632, always_xy=True)
    water = shapely.union_all(shapely.transform(outline, to_utm.transform, interleaved=False))
    with rasterio.open(RASTER) as file:
        rows, columns = np.indices(file.shape).reshape(2, -1)
        centres = np.column_stack(file.transform * (columns + 0.5, rows + 0.5))
        water = water.intersection(shapely.box(*file.bounds).buffer(-100))
    shore = shapely.line_interpolate_point(
        water.boundary, np.arange(count) / count, normalized=True
    )
    # GDAL stands a mast in the middle of its cell.
    sites = centres[0] + np.round((shapely.get_coordinates(shore) - centres[0]) / 30) * 30
    targets = centres[shapely.contains_xy(water, *centres.T)]
    os.environ["RIPARIAN_TERRAIN"] = str(RASTER)
    os.environ["RIPARIAN_SITES"] = str(table(f"gorge-{count}.csv", sites, "x,y"))
    os.environ["RIPARIAN_TARGETS"] = str(table("gorge-water.csv", targets, "x,y"))
    return Task(sites, targets)


def command(task: Task) -> float | None:
    """The seconds that `gdal_viewshed` takes, two masts at a time, if it is installed."""
    program = shutil.which("gdal_viewshed")
    if program is None:
        return None
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(2) as pool:

        def view(index: int) -> None:
            x, y = task.sites[index]
            options = ["-ox", x, "-oy", y, "-oz", MAST, "-tz", TARGET, "-md", RANGE]
            words = [*options, "-cc", 1 / REFRACTION, RASTER, f"{folder}/{index}.tif"]
            subprocess.run([program, *map(str, words)], check=True, capture_output=True)

        start = time.perf_counter()
        list(pool.map(view, range(len(task.sites))))
        return time.perf_counter() - start


def gdal(task: Task) -> tuple[float, int]:
    """The seconds that the viewsheds take, and how many targets they see between them."""
    os.environ["GDAL_NUM_THREADS"] = "1"
    bundled = Path(rasterio.__file__).parent.with_name("rasterio.libs")
    library = ctypes.CDLL(str(next(bundled.glob("libgdal*"))))

    def call(name: str, *arguments: object) -> c_void_p:
        function = getattr(library, name)
        function.restype = c_void_p
        return c_void_p(function(*arguments))

    call("GDALAllRegister")
    file, memory = call("GDALOpen", bytes(RASTER), 0), call("GDALGetDriverByName", b"MEM")
    band = call("GDALGetRasterBand", call("GDALCreateCopy", memory, b"", file, 0, *[None] * 3), 1)
    seconds, seen = 0.0, 0
    for site in task.sites:
        numbers = map(c_double, (*site, MAST, TARGET, 1, 0, 0, -1, 1 / REFRACTION))
        rest = (c_int(EDGE), c_double(RANGE), None, None, c_int(VISIBILITY), None)
        start = time.process_time()
        view = call("GDALViewshedGenerate", band, c_char_p(b"MEM"), b"", None, *numbers, *rest)
        seconds += time.process_time() - start

        size, grid = (
            (library.GDALGetRasterXSize(view), library.GDALGetRasterYSize(view)),
            np.zeros(6),
        )
        cells = np.zeros(size[::-1], np.uint8)
        call("GDALGetGeoTransform", view, grid.ctypes)
        result = call("GDALGetRasterBand", view, 1)
        call("GDALRasterIO", result, 0, 0, 0, *size, cells.ctypes, *size, BYTE, 0, 0)
        call("GDALClose", view)
        near = task.targets[np.hypot(*(task.targets - site).T) <= RANGE]
        columns, rows = ((near - grid[[0, 3]]) / grid[[1, 5]]).astype(int).T
        seen += int(cells[rows, columns].sum())
    return seconds, seen
