#!/usr/bin/env python3
"""Prints where PROJ puts positions in every EPSG system: crs_cases.py [EVERY] > FILE

The test `every_system_agrees_with_proj` reads the file. A line holds, with tabs between them, the
code, the form of its definition, whether it is current, x, y, longitude, latitude and the
definition. A system that PROJ cannot use has no line. EVERY takes only one code in so many.
"""
# mypy: disable-error-code="import-untyped, import-not-found"

import random
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyproj
from pyproj.enums import PJType

KINDS = [PJType.PROJECTED_CRS, PJType.GEOGRAPHIC_2D_CRS, PJType.GEOGRAPHIC_3D_CRS]
DIALECTS = ["WKT1_GDAL", "WKT1_ESRI", "WKT2_2019"]
POSITIONS = 3


def positions(crs: Any) -> Iterator[tuple[float, float, float, float]]:
    """Seeded places in the system's area, as x, y, longitude and latitude."""
    transformer = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    west, south, east, north = crs.area_of_use.bounds
    seeded = random.Random(crs.name)
    for _ in range(POSITIONS):
        lon = west + seeded.uniform(0.1, 0.9) * (east - west + 360 * (east < west))
        lat = south + seeded.uniform(0.1, 0.9) * (north - south)
        x, y = transformer.transform((lon + 180) % 360 - 180, lat, direction="INVERSE")
        position = (x, y, *transformer.transform(x, y))
        if np.isfinite(position).all():
            yield position


def definitions(code: str, crs: Any) -> Iterator[tuple[str, str]]:
    yield "code", f"EPSG:{code}"
    # The WKT of a withdrawn system often reads as that of its successor.
    for dialect in [] if crs.is_deprecated else DIALECTS:
        try:
            yield dialect, crs.to_wkt(dialect)
        except pyproj.exceptions.CRSError:
            continue


def main() -> None:
    every = int(sys.argv[1]) if len(sys.argv) > 1 else 1
    for info in pyproj.database.query_crs_info("EPSG", KINDS, allow_deprecated=True)[::every]:
        crs = pyproj.CRS.from_epsg(info.code)
        try:
            places = list(positions(crs))
        except pyproj.exceptions.ProjError:
            continue
        for form, definition in definitions(info.code, crs):
            for place in places if form == "code" else places[:1]:
                print(info.code, form, int(not info.deprecated), *place, definition, sep="\t")


if __name__ == "__main__":
    main()
