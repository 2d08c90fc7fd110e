#!/usr/bin/env python3
"""Writes src/read/crs/epsg.tsv.gz from the EPSG dataset and Esri's codes, as pyproj ships them.

Each line is a datum or a CRS, with tabs between its fields:

    D  datum  semi-major axis  inverse flattening  prime meridian  names  shifts
    C  code   name  datum  area  PROJ string  other names

Names are parted by `|`, and shifts by `;`. An area is west, south, east and north in degrees. A
shift is an area, an accuracy in metres (-1 if unknown) and the numbers of `+towgs84`.
"""
# mypy: disable-error-code="import-untyped, import-not-found"

import gzip
import math
import sqlite3
import warnings
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pyproj
from pyproj.transformer import TransformerGroup

TABLE = Path(__file__).parent.parent / "src/read/crs/epsg.tsv.gz"
WGS84 = pyproj.CRS("EPSG:4326")
WORLD = (-180.0, -90.0, 180.0, 90.0)
# The datum supplies these.
DROPPED = {"+datum", "+ellps", "+a", "+b", "+rf", "+f", "+R", "+pm", "+towgs84", "+nadgrids"}
DROPPED |= {"+no_defs", "+type", "+wktext", "+vunits", "+geoidgrids", "+geoid_crs"}
ARC_SECOND = math.radians(1 / 3600)


def numbers(values: Iterable[float]) -> str:
    return " ".join(f"{value + 0:.12g}" for value in values)


def meridian(crs: Any) -> float:
    prime = crs.prime_meridian
    return math.degrees(prime.longitude * prime.unit_conversion_factor)


def degrees_per_unit(crs: Any) -> float:
    return round(math.degrees(crs.axis_info[0].unit_conversion_factor), 12)


def geocentric(crs: Any, lon: Any, lat: Any) -> Any:
    a, b = crs.ellipsoid.semi_major_metre, crs.ellipsoid.semi_minor_metre
    normal = a * a / np.hypot(a * np.cos(lat), b * np.sin(lat))
    around = normal * np.cos(lat)
    up = normal * (b / a) ** 2 * np.sin(lat)
    return np.stack([around * np.cos(lon), around * np.sin(lon), up], axis=1)


def shift(crs: Any, operation: Any) -> str:
    """Any chain of steps as the one translation and rotation that best fits it on the ground."""
    area = operation.area_of_use.bounds if operation.area_of_use else WORLD
    west, south, east, north = area
    east += 360 * (east < west)
    grid: Any = np.meshgrid(np.linspace(west, east, 9)[1:-1], np.linspace(south, north, 9)[1:-1])
    lon, lat, unit = grid[0].ravel(), grid[1].ravel(), degrees_per_unit(crs)
    moved = operation.transform(((lon - meridian(crs) + 180) % 360 - 180) / unit, lat / unit)
    start = geocentric(crs, np.radians(lon), np.radians(lat))
    lon, lat = np.radians(moved)
    step = geocentric(WGS84, lon, lat) - start
    eastward = np.stack([-np.sin(lon), np.cos(lon), 0 * lon], axis=1)
    northward = np.stack([-np.sin(lat) * np.cos(lon), -np.sin(lat) * np.sin(lon), np.cos(lat)], 1)
    ways = np.vstack([eastward, northward])
    terms = np.hstack([ways, np.cross(np.vstack([start, start]), ways) * ARC_SECOND])
    wanted = (np.vstack([step, step]) * ways).sum(axis=1)
    # A translation alone is the usual case, and is recovered exactly.
    for columns in (3, 6):
        fit = np.linalg.lstsq(terms[:, :columns], wanted, rcond=1e-6)[0]
        misfit = float(abs(terms[:, :columns] @ fit - wanted).max())
        if misfit < 0.05:
            break
    accuracy = operation.accuracy if operation.accuracy < 0 else max(operation.accuracy, misfit)
    return numbers([*area, round(accuracy, 2), *fit[:3].round(2), *fit[3:].round(4)])


def shifts(crs: Any) -> str:
    try:
        group = TransformerGroup(crs, WGS84, always_xy=True, allow_ballpark=False)
        operations = group.transformers
    except IndexError:  # pyproj raises this where the best shift is a method that PROJ lacks.
        operations = []
    # PROJ goes through a third datum only once it has set aside the shifts that need a grid.
    usual = pyproj.Transformer.from_crs(crs, WGS84, always_xy=True)
    west, south, east, north = crs.area_of_use.bounds if crs.area_of_use else WORLD
    unit = degrees_per_unit(crs)
    known = {operation.description for operation in operations}
    for lon in np.linspace(west, east + 360 * (east < west), 7)[1:-1]:
        for lat in np.linspace(south, north, 7)[1:-1]:
            usual.transform(((lon - meridian(crs) + 180) % 360 - 180) / unit, lat / unit)
            try:
                used = usual.get_last_used_operation()
            except pyproj.exceptions.ProjError:
                used = usual
            is_shift = used.area_of_use and "allpark" not in used.description
            if is_shift and used.description not in known:
                known.add(used.description)
                operations.append(used)
    return ";".join(dict.fromkeys(shift(crs, operation) for operation in operations))


def projection(crs: Any) -> str:
    if crs.is_geographic:
        return f"+proj=longlat +to_degree={numbers([degrees_per_unit(crs)])}"
    words = crs.to_proj4().split()
    own = dict(word.partition("=")[::2] for word in words)
    sphere = own.get("+R") or (own.get("+a") if own.get("+a") == own.get("+b") else None)
    kept = [word for word in words if word.partition("=")[0] not in DROPPED]
    return " ".join(kept + ([f"+R={sphere}"] if sphere else []))


def main() -> None:
    warnings.simplefilter("ignore")
    database = sqlite3.connect(Path(pyproj.datadir.get_data_dir()) / "proj.db")
    aliases = defaultdict(list)
    query = "SELECT table_name, code, alt_name FROM alias_name WHERE auth_name IN ('EPSG', 'ESRI')"
    for table, code, name in database.execute(query):
        aliases[table == "geodetic_datum", str(code)].append(name)
    query = "SELECT code, datum_code FROM geodetic_crs WHERE auth_name IN ('EPSG', 'ESRI')"
    datum_of = {str(code): str(datum) for code, datum in database.execute(query) if datum}
    query = """SELECT auth_name, code FROM crs_view WHERE auth_name IN ('EPSG', 'ESRI')
        AND type IN ('geographic 2D', 'geographic 3D', 'projected', 'compound')
        ORDER BY auth_name, deprecated, type != 'geographic 2D', CAST(code AS INTEGER)"""
    datums: dict[str, str] = {}
    systems = []
    for authority, code in database.execute(query).fetchall():
        whole = pyproj.CRS.from_authority(authority, code)
        crs = (whole.sub_crs_list or [whole])[0]
        base: Any = crs.geodetic_crs
        if not str(code).isdigit() or abs(base.ellipsoid.semi_major_metre - 6.37e6) > 2e4:
            continue
        try:
            definition = projection(crs)
        except pyproj.exceptions.CRSError:
            continue
        datum = datum_of.get(str(base.to_json_dict().get("id", {}).get("code")), base.datum.name)
        if datum not in datums:
            shape = [base.ellipsoid.semi_major_metre, base.ellipsoid.inverse_flattening]
            names = dict.fromkeys([base.datum.name, *aliases[True, datum]])
            fields = [*numbers([*shape, meridian(base)]).split(), "|".join(names)]
            # PROJ applies a withdrawn datum's shifts to only some of its systems, so it gets none.
            listed = "" if base.is_deprecated else shifts(base.to_2d())
            datums[datum] = "\t".join(["D", datum, *fields, listed])
        area = numbers(whole.area_of_use.bounds if whole.area_of_use else WORLD)
        others = "|".join(aliases[False, str(code)])
        systems.append("\t".join(["C", str(code), whole.name, datum, area, definition, others]))
    version = pyproj.database.get_database_metadata("EPSG.VERSION")
    credit = f"# Derived from the EPSG dataset {version}, owned by IOGP, and from Esri's codes."
    text = "\n".join([credit, *datums.values(), *systems]) + "\n"
    TABLE.write_bytes(gzip.compress(text.encode(), mtime=0))
    print(f"{len(datums)} datums and {len(systems)} systems")


if __name__ == "__main__":
    main()
