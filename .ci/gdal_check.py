#!/usr/bin/env python3
"""Checks riparian's files against GDAL and PROJ: gdal_check.py PATH/TO/riparian

Needs pyogrio, pyproj and shapely.
"""
# mypy: disable-error-code="import-untyped, import-not-found"

import json
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio
import pyproj
import shapely

WGS84 = pyproj.CRS("EPSG:4326")
GROUND = pyproj.Geod(ellps="WGS84")
GRID_TOLERANCE = 3.0
OUTPUT_TOLERANCE = 0.01
# Eastings and northings from end to end of each country.
GRIDS = {
    "EPSG:28992": [(176_500, 317_500), (92_500, 436_500), (233_500, 582_000), (30_500, 385_000)],
    "EPSG:27700": [(532_800, 180_400), (333_500, 390_000), (258_500, 664_800), (182_000, 33_000)],
}
CSV_COLUMNS = {"X_POSSIBLE_NAMES": "longitude", "Y_POSSIBLE_NAMES": "latitude"}

Check = tuple[bool, str]


def plan(binary: Path, *options: str | Path) -> list[Any]:
    command = [binary, "plan", *options, "--json"]
    radars: list[Any] = json.loads(subprocess.check_output(command))["features"]
    return radars


def table(path: Path, header: str, points: Sequence[tuple[float, float]]) -> Path:
    rows = [f"p{number},{x},{y}" for number, (x, y) in enumerate(points)]
    path.write_text("\n".join([f"id,{header}", *rows]) + "\n")
    return path


def farthest_apart(found: Any, expected: Any) -> float:
    """In metres, between longitudes and latitudes taken in pairs."""
    found, expected = np.array(found), np.array(expected)
    if found.shape != expected.shape:
        return float("inf")
    return float(GROUND.inv(found[:, 0], found[:, 1], expected[:, 0], expected[:, 1])[2].max())


def is_wgs84(crs: str | None) -> bool:
    return crs is not None and pyproj.CRS(crs).to_2d().equals(WGS84, ignore_axis_order=True)


def radar_layer(path: Path, radars: list[Any]) -> Iterator[Check]:
    layer = "radars" if path.suffix in (".kml", ".gpkg") else None
    options = CSV_COLUMNS if path.suffix == ".csv" else {}
    info, _, shapes, _ = pyogrio.raw.read(path, layer=layer, **options)
    # A CSV file cannot state a CRS, so its column names have to do.
    stated = is_wgs84(info["crs"]) or (path.suffix == ".csv" and info["crs"] is None)
    yield stated, f"{path.name}: the CRS is {info['crs']}"
    expected = [radar["geometry"]["coordinates"] for radar in radars]
    error = farthest_apart(shapely.get_coordinates(shapely.from_wkb(shapes)), expected)
    yield error <= OUTPUT_TOLERANCE, f"{path.name}: the radars are within {error:.2g} m"


def coverage_layer(path: Path, radars: list[Any]) -> Iterator[Check]:
    info, _, shapes, _ = pyogrio.raw.read(path, layer="coverage")
    yield is_wgs84(info["crs"]), f"{path.name}: the CRS of the coverage is {info['crs']}"
    shares = []
    for circle, radar in zip(shapely.from_wkb(shapes), radars, strict=True):
        area = abs(GROUND.geometry_area_perimeter(circle)[0])
        shares.append(area / (np.pi * radar["properties"]["range"] ** 2))
    error = max(abs(share - 1) for share in shares)
    yield error <= 0.01, f"{path.name}: the circles' areas are within {error:.2%}"


def outputs(binary: Path, folder: Path) -> Iterator[Check]:
    sites = [(-90.06 + step / 50, 29.95) for step in range(3)]
    targets = [(x, y + 0.002) for x, y in sites]
    inputs: list[str | Path] = ["--sites", table(folder / "sites.csv", "lon,lat", sites)]
    inputs += ["--targets", table(folder / "targets.csv", "lon,lat", targets)]
    for extension in ("geojson", "csv", "kml", "gpkg"):
        path = folder / f"plan.{extension}"
        radars = plan(binary, *inputs, "-o", path)
        yield from radar_layer(path, radars)
        if extension in ("kml", "gpkg"):
            yield from coverage_layer(path, radars)


def grid(binary: Path, folder: Path, crs: str) -> Iterator[Check]:
    """Each point is a site and a target, so the plan has a radar on each."""
    points = GRIDS[crs]
    transformer = pyproj.Transformer.from_crs(crs, WGS84, always_xy=True)
    expected = [transformer.transform(x, y) for x, y in points]
    name = crs.replace(":", "-")
    files: dict[Path, list[str]] = {table(folder / f"{name}.csv", "x,y", points): ["--crs", crs]}
    ids = np.array([f"p{number}" for number in range(len(points))], dtype=object)
    for extension in ("shp", "gpkg"):
        path = folder / f"{name}.{extension}"
        shapes = shapely.to_wkb(shapely.points(points))
        pyogrio.raw.write(path, shapes, [ids], ["id"], geometry_type="Point", crs=crs)
        files[path] = []
    for path, options in files.items():
        radars = plan(binary, "--sites", path, "--targets", path, *options)
        radars.sort(key=lambda radar: radar["properties"]["site"])
        error = farthest_apart([radar["geometry"]["coordinates"] for radar in radars], expected)
        yield error <= GRID_TOLERANCE, f"{path.name}: within {error:.2f} m of pyproj"


def main() -> int:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    binary = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        checks = [*outputs(binary, folder)]
        checks += [check for crs in GRIDS for check in grid(binary, folder, crs)]
    for passed, text in checks:
        print("ok    " if passed else "FAILED", text)
    return 0 if all(passed for passed, _ in checks) else 1


if __name__ == "__main__":
    sys.exit(main())
