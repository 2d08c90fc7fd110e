"""Made-up terrain, larger than any in the test data."""
# mypy: disable-error-code="import-untyped, import-not-found"

from pathlib import Path

import numpy as np
import rasterio
import rasterio.features
import rasterio.windows
import shapely

from .mississippi import Floats, in_degrees, water
from .places import cached

SRTM_POSTS = 3601
TILE = 512


def _rolling(x: Floats, y: Floats) -> Floats:
    """Hills of 0 to 60 m, from a few hundred metres to a few kilometres across."""
    broad = np.sin(x / 830 + 1) * np.sin(y / 1170)
    fine = np.sin(x / 140 + 2) * np.sin(y / 190)
    return np.asarray(30 + 22 * broad + 8 * fine)


def round_the_mississippi() -> Path:
    """A folder of SRTM tiles with 30 m cells. The water rises upstream, and is noisy."""

    def write(folder: Path) -> None:
        folder.mkdir(exist_ok=True)
        river, random = shapely.transform(water(), in_degrees), np.random.default_rng(0)
        west, south, east, north = np.floor(river.bounds).astype(int)
        step = 1 / (SRTM_POSTS - 1)
        along = np.arange(SRTM_POSTS) * step
        for lon in range(west - 1, east + 2):
            for lat in range(south - 1, north + 2):
                if river.distance(shapely.box(lon, lat, lon + 1, lat + 1)) > 0.1:
                    continue
                grid = rasterio.Affine(step, 0, lon - step / 2, 0, -step, lat + 1 + step / 2)
                wet = rasterio.features.rasterize([river], (SRTM_POSTS,) * 2, transform=grid)
                lons, lats = (lon + along)[None], (lat + 1 - along)[:, None]
                land = 2 + _rolling(lons * 95_000, lats * 111_000)
                above = np.where(wet, random.integers(0, 3, wet.shape, np.int8), land)
                (above + 6 * (lats - 29)).astype(">i2").tofile(folder / f"N{lat}W{-lon:03}.hgt")

    return cached("mississippi-hills", write)


def _course(x: Floats) -> Floats:
    return np.asarray(16_000 + 700 * np.sin(x / 900))


def reach() -> Path:
    """A planar river 10 km long and about 200 m wide."""
    x = np.arange(12_000.0, 20_800, 20)
    river = shapely.buffer(shapely.linestrings(x, _course(x)), 100, cap_style="flat")
    return cached("reach.geojson", lambda path: path.write_text(shapely.to_geojson(river)))


def lidar(side: int) -> Path:
    """A GeoTIFF of `side` by `side` cells that covers 32.768 km each way, round `reach`."""

    def write(path: Path) -> None:
        cell = 32_768 / side
        grid = rasterio.Affine(cell, 0, 0, 0, -cell, 32_768)
        layout = {"tiled": True, "blockxsize": TILE, "blockysize": TILE, "bigtiff": "yes"}
        x = (np.arange(side)[None] + 0.5) * cell
        with rasterio.open(
            path, "w", "GTiff", side, side, 1, None, grid, "float32", **layout
        ) as file:
            for row in range(0, side, TILE):
                y = 32_768 - (row + np.arange(TILE)[:, None] + 0.5) * cell
                bank = np.clip((np.abs(y - _course(x)) - 130) / 300, 0, 1)
                window = rasterio.windows.Window(0, row, side, TILE)
                file.write((bank * _rolling(x, y)).astype(np.float32), 1, window=window)

    return cached(f"lidar-{side}.tif", write)
