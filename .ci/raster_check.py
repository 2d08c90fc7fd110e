#!/usr/bin/env python3
"""Checks the heights that riparian reads against GDAL's: raster_check.py PATH/TO/riparian

GDAL writes each encoding and reads it back. A plan puts a radar on each of some points, and the
ground under each must be the bilinear height that GDAL's posts give. Needs rasterio.
"""
# mypy: disable-error-code="import-untyped, import-not-found"

import gzip
import json
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import rasterio.shutil
import rasterio.warp
from rasterio.transform import Affine
from rasterio.windows import Window

Check = tuple[bool, str]

ROWS, COLUMNS = 300, 280
# No data lies in these rows and columns, which fill whole tiles of 16 and strips of 1.
HOLE = np.s_[32:64, :]
IN_HOLE = (100.5, 48.5)
UTM = Affine(20, 0, 405_000, 0, -20, 5_560_000)
TILED = {"tiled": True, "blockxsize": 32, "blockysize": 16}
FOOT = 0.3048
# In metres. Datum shifts differ by a few metres, and the ground climbs up to a tenth of that.
TOLERANCE, DATUM_TOLERANCE = 0.02, 0.5


@dataclass(frozen=True)
class Raster:
    """A way to save the same ground."""

    dtype: str = "float32"
    options: dict[str, Any] = field(default_factory=dict)
    crs: str = "EPSG:32632"
    transform: Any = UTM
    scale: float = 1
    offset: float = 0
    unit: str = ""
    metres_per_unit: float = 1
    hole: str = "nodata"
    tolerance: float = TOLERANCE


def ground(rows: int = ROWS, columns: int = COLUMNS) -> Any:
    """From 20 to 120 m, and different in every direction."""
    y, x = np.mgrid[:rows, :columns]
    return 70 + 30 * np.sin(x / 23) + 19 * np.cos(y / 17 + x / 60) + (x * y % 3) / 2


def write(path: Path, raster: Raster) -> Path:
    stored = (ground() / raster.metres_per_unit - raster.offset) / raster.scale
    no_data = {"nodata": 1, "nan": np.nan}.get(raster.hole)
    stored[HOLE] = 0 if no_data is None else no_data
    has_alpha = raster.hole == "alpha"
    profile = {"driver": "GTiff", "width": COLUMNS, "height": ROWS, "count": 1 + has_alpha}
    profile |= {"dtype": raster.dtype, "crs": raster.crs, "transform": raster.transform}
    profile |= {"nodata": no_data} | raster.options
    mask = np.full((ROWS, COLUMNS), 255, "uint8")
    mask[HOLE] = 0
    with (
        rasterio.Env(GDAL_TIFF_INTERNAL_MASK=raster.hole == "mask"),
        rasterio.open(path, "w", **profile) as file,
    ):
        for band in file.indexes:
            file.write(
                (mask if has_alpha and band == 2 else stored / band).astype(raster.dtype), band
            )
        if raster.hole in ("mask", "mask file"):
            file.write_mask(mask)
        if raster.unit:
            file.units = [raster.unit] * file.count
        if (raster.scale, raster.offset) != (1, 0):
            file.scales, file.offsets = [raster.scale], [raster.offset]
    return path


def encodings() -> Iterator[tuple[str, Raster]]:
    kinds = [("int16", 1), ("int16", 2), ("float32", 2), ("float32", 3), ("float64", 3)]
    for (dtype, predictor), method in product(kinds, ["lzw", "deflate", "zstd"]):
        for order, layout in [("little", {}), ("big", TILED)]:
            options = {"compress": method, "predictor": predictor, "endianness": order} | layout
            yield f"{dtype} {method} predictor {predictor} {order}", Raster(dtype, options)
    for dtype in ["uint8", "int8", "uint16", "int32", "uint32", "int64", "float64"]:
        yield f"{dtype} big", Raster(dtype, {"endianness": "big", "blockysize": 100}, unit="m")
    for method, dtype in product(["lerc", "lerc_deflate", "lerc_zstd"], ["int16", "float32"]):
        yield f"{dtype} {method}", Raster(dtype, {"compress": method})
    yield "lossy lerc", Raster(options={"compress": "lerc", "max_z_error": 0.3} | TILED, hole="nan")
    yield "bigtiff packbits", Raster("int16", {"bigtiff": "yes", "compress": "packbits"} | TILED)
    yield "one strip", Raster(options={"blockysize": ROWS})
    yield "12 bits", Raster("uint16", {"nbits": 12})
    for interleave in ["band", "pixel"]:
        yield f"three bands by {interleave}", Raster(options={"count": 3, "interleave": interleave})
    yield "sparse tiles", Raster(options={"sparse_ok": True} | TILED, hole="zeros")
    yield "sparse strips", Raster(options={"sparse_ok": True, "blockysize": 1}, hole="zeros")
    yield "mask", Raster(hole="mask")
    yield "mask file", Raster(hole="mask file")
    yield "alpha", Raster("uint16", {"alpha": "yes"}, hole="alpha")
    yield "scale and offset", Raster("uint16", scale=0.01, offset=-50)
    yield "scale on a vertical datum", Raster("int16", crs="EPSG:25832+7837", scale=0.1, offset=9)
    yield "feet", Raster(unit="ft", metres_per_unit=FOOT)
    yield "facts beside it", Raster("int16", {"profile": "baseline"}, scale=0.1, offset=9)
    yield "turned", Raster(transform=UTM * Affine.rotation(25))
    yield "south up", Raster(transform=UTM * Affine.scale(1, -1))


def systems() -> Iterator[tuple[str, Raster]]:
    def at(crs: str, longitude: float, latitude: float, cell: float = 20) -> Raster:
        [x], [y] = rasterio.warp.transform("EPSG:4326", crs, [longitude], [latitude])
        return Raster(crs=crs, transform=Affine(cell, 0, x, 0, -cell, y), unit="m")

    yield "degrees", at("EPSG:4326", -71.2, -33.1, 0.0003)
    yield "web mercator", at("EPSG:3857", 7.7, 50.1)
    for code, place in {27700: (-0.1, 51.5), 28992: (5.1, 52.0), 2056: (8.2, 47.5)}.items():
        yield f"EPSG {code}", replace(at(f"EPSG:{code}", *place), tolerance=DATUM_TOLERANCE)
    oregon = replace(at("EPSG:2269+8228", -122.7, 45.5, 60), unit="", metres_per_unit=FOOT)
    yield "feet on a vertical datum", replace(oregon, tolerance=DATUM_TOLERANCE)
    origin, cone = "+lat_0=49 +lon_0=7", "+lat_1=47 +lat_2=52"
    plain = ["laea", "aeqd", "cass", "poly", "tmerc +k=0.9993", "sterea +k=0.9993", "stere +k=0.99"]
    conic = [f"lcc {cone}", f"aea {cone}", f"eqdc {cone}", "lcc +lat_1=49 +k_0=0.9993"]
    shapes = [f"{shape} {origin}" for shape in [*plain, *conic, "somerc", "tmerc +units=us-ft"]]
    shapes += ["merc +lat_ts=50", "sinu +lon_0=7", "cea +lat_ts=30", "stere +lat_0=90 +lat_ts=71"]
    shapes += [f"omerc +lat_0=49 +lonc=7 +alpha=40 +gamma=35 {end}" for end in ["", "+no_uoff"]]
    for shape in shapes:
        yield shape, at(f"+proj={shape} +x_0=1200 +y_0=3400 +datum=WGS84", 7.7, 50.1)
    shifted = "+proj=utm +zone=32 +ellps=intl +towgs84=-87,-98,-121"
    yield "own datum", at(shifted, 7.7, 50.1)
    esri = {"geotiff_keys_flavor": "ESRI_PE"}
    yield "Esri keys", replace(at(f"+proj=laea {origin} +datum=WGS84", 7.7, 50.1), options=esri)


class Judge:
    def __init__(self, binary: Path, folder: Path) -> None:
        self.binary, self.folder = binary, folder

    def plan(self, terrain: Path, reference: Path, posts: Any) -> subprocess.CompletedProcess[str]:
        """Each post is a site, and a target that only that site reaches."""
        with rasterio.open(reference) as file:
            xs, ys = file.transform * (posts[:, 0] + 0.5, posts[:, 1] + 0.5)
            positions = zip(*rasterio.warp.transform(file.crs, "EPSG:4326", xs, ys), strict=True)
        points = self.folder / "points.csv"
        rows = [f"{number},{x},{y}\n" for number, (x, y) in enumerate(positions)]
        points.write_text("id,lon,lat\n" + "".join(rows))
        options: list[str | Path] = ["--sites", points, "--targets", points, "--terrain", terrain]
        command = [self.binary, "plan", *options, "--radar", "near:1m:1", "--json"]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    def compare(self, name: str, terrain: Path, reference: Path, raster: Raster) -> Check:
        with rasterio.open(reference) as file:
            posts = (file.read(1) * file.scales[0] + file.offsets[0]) * raster.metres_per_unit
        rows, columns = posts.shape
        # The last lie between the blocks of 256 in which riparian reads, and between the tiles.
        places = np.random.default_rng(1).uniform([1, 70], [columns - 2, rows - 2], (12, 2))
        places = np.vstack([places, [[255.5, 255.5], [139.5, 149.5], [columns - 1.5, 1.5]]])
        (column, row), (across, down) = places.T.astype(int), places.T % 1
        upper, lower = (
            posts[line, column] * (1 - across) + posts[line, column + 1] * across
            for line in (row, row + 1)
        )
        run = self.plan(terrain, reference, places)
        if run.returncode != 0:
            return False, f"{name}: {run.stderr.strip()}"
        radars = [radar["properties"] for radar in json.loads(run.stdout)["features"]]
        found = {int(radar["site"]): radar["ground_height"] for radar in radars}
        heights = np.array([found.get(number, np.inf) for number in range(len(places))])
        error = np.abs(heights - (upper * (1 - down) + lower * down)).max()
        over_hole = self.plan(terrain, reference, np.array([IN_HOLE, [100.5, 100.5]]))
        if over_hole.returncode != 3 or "no terrain" not in over_hole.stderr:
            return False, f"{name}: the hole was not reported: {over_hole.stderr.strip()}"
        return error <= raster.tolerance, f"{name}: within {error:.3f} m of GDAL"


def containers(folder: Path) -> Iterator[tuple[str, Path, Path]]:
    """Each with the raster that GDAL reads for it."""
    plain = write(folder / "plain.tif", Raster())
    for name, driver in {"cog.tif": "COG", "grid.asc": "AAIGrid"}.items():
        rasterio.shutil.copy(plain, folder / name, driver=driver)
        yield driver, folder / name, folder / name
    (folder / "grid.asc.aux.xml").unlink(missing_ok=True)
    with zipfile.ZipFile(folder / "grid.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name in ["grid.asc", "grid.prj"]:
            archive.write(folder / name, f"heights/{name}")
    yield "zipped grid", folder / "grid.zip", plain

    points = write(folder / "points.tif", Raster())
    with rasterio.open(points, "r+") as file:
        file.update_tags(AREA_OR_POINT="Point")
    yield "cells as points", points, points

    (folder / "tiles").mkdir()
    with rasterio.open(plain) as file:
        for left, top in product([0, COLUMNS // 2], [0, ROWS // 2]):
            window = Window(left, top, COLUMNS // 2, ROWS // 2)
            place = {"width": window.width, "height": window.height}
            profile = file.profile | place | {"transform": file.window_transform(window)}
            with rasterio.open(folder / "tiles" / f"{left}-{top}.tif", "w", **profile) as tile:
                tile.write(file.read(window=window))
    yield "folder of tiles", folder / "tiles", plain

    srtm = ground(1201, 1201).astype(">i2")
    srtm[HOLE] = -32768
    (folder / "S34W072.hgt").write_bytes(srtm.tobytes())
    (folder / "S34W072.hgt.gz").write_bytes(gzip.compress(srtm.tobytes(), 1))
    for name in ["S34W072.hgt", "S34W072.hgt.gz"]:
        yield name, folder / name, folder / "S34W072.hgt"


def checks(binary: Path, folder: Path) -> Iterator[Check]:
    judge = Judge(binary, folder)
    for number, (name, raster) in enumerate([*encodings(), *systems()]):
        path = write(folder / f"{number}.tif", raster)
        yield judge.compare(name, path, path, raster)
    for name, terrain, reference in containers(folder):
        yield judge.compare(name, terrain, reference, Raster())


def main() -> int:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    failures = 0
    with tempfile.TemporaryDirectory() as name:
        for passed, text in checks(Path(sys.argv[1]).resolve(), Path(name)):
            print("ok    " if passed else "FAILED", text)
            failures += not passed
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
