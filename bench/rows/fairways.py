"""Whole fairways."""
# mypy: disable-error-code="import-untyped"

import json
import subprocess

import numpy as np
import pyogrio
import shapely
from pyproj import Transformer

from .. import strips
from ..figure import Figure, Results, Scale, duration, solved
from ..places import CACHE, MISSISSIPPI, RIVERS, SHARED
from ..process import Failed, Word, command, plan, verify
from .rivers import COSTS

RHINE = SHARED / "terrain" / "rhine"
WATERS = {
    "Rhine gorge": RHINE / "rhine_gorge_derived.geojson",
    "Pittsburgh": RIVERS / "pittsburgh" / "Allegheny_County_Major_Rivers.shp",
    "Thames": RIVERS / "thames" / "river_thames.shp",
}
SIGHT: tuple[Word, ...] = ("--site-spacing", 100, "--banks-block-sight")
TYPES: tuple[Word, ...] = ("--site-cost", 4, "--radar", "s:1500:1", "--radar", "l:4000:2.2")


def whole_water(scale: Scale) -> Results:
    """All the water of three rivers at the default gap and time limit: from free banks with site
    cost 4 and with none, and from sites every 100 m with the banks blocking sight, at site cost 4
    with two types and with a power law."""
    models = {
        "site cost 4": COSTS,
        "no site cost": (),
        "sight and types": (*SIGHT, *TYPES),
        "sight and a power law": (*SIGHT, *COSTS),
    }
    limit: tuple[Word, ...] = ("--time-limit", 2) if scale.smoke else ()
    for river, path in WATERS.items():
        for name, model in models.items():
            run = plan("--river", path, "--cover-water", *model, *limit)
            yield solved(f"{river}, {name}", run, run.plan["gap_allowed"], 30)


def long_water(scale: Scale) -> Results:
    """All that can be served of the lower Mississippi at the default gap and time limit, from sites
    every 300 m with `--site-cost 4` and the banks blocking sight."""
    inputs: tuple[Word, ...] = ("--river", MISSISSIPPI, "--cover-water", "--allow-uncovered")
    sites: tuple[Word, ...] = ("--site-spacing", 300, "--banks-block-sight", "--site-cost", 4)
    laws: dict[str, tuple[Word, ...]] = {
        "one type of 3 km": ("--radar", "a:3km:1"),
        "types of 2 and 5 km": ("--radar", "a:2km:2", "--radar", "b:5km:9"),
        "a power law": ("--reference-range", "1km"),
    }
    for name, law in laws.items():
        run = plan(*inputs, *sites, *law, *(("--time-limit", 2) if scale.smoke else ()))
        yield solved(name, run, run.plan["gap_allowed"], 30)


def unseen(scale: Scale) -> Results:
    """Seeded points of the water as point targets of `verify`, which tests them one by one, under a
    whole-water plan with the banks blocking sight."""
    for river in ("Thames", "Pittsburgh"):
        path, count = WATERS[river], scale.count(1_000_000)
        inputs: tuple[Word, ...] = ("--river", path, *SIGHT)
        run = plan(*inputs, "--cover-water", *TYPES, "--time-limit", scale.limit(30))
        check = verify(run, "--river", path)
        yield Figure(f"{river}, the check of every point", duration(check.seconds))

        meta, _, shapes, _ = pyogrio.raw.read(path)
        water = shapely.union_all(shapely.make_valid(shapely.from_wkb(shapes)))
        triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(water))
        areas, random = shapely.area(triangles), np.random.default_rng(count)
        corners = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3]
        corners = corners[random.choice(len(areas), count, p=areas / areas.sum())]
        points = (corners * random.dirichlet([1, 1, 1], count)[:, :, None]).sum(axis=1)
        degrees = Transformer.from_crs(meta["crs"], 4326, always_xy=True).transform(*points.T)
        table = strips.table(f"{river}-{count}.csv", np.column_stack(degrees), "lon,lat")
        radars = [[*at["geometry"]["coordinates"], at["properties"]["range"]] for at in run.radars]
        layout = CACHE / f"{river}-radars.csv"
        np.savetxt(layout, radars, "%.17g", ",", header="lon,lat,range", comments="")
        words: tuple[Word, ...] = ("--river", path, "--banks-block-sight", "--targets", table)
        missed = len(json.loads(_verdict(layout, *words))["missed"])
        yield Figure(f"{river}, {count:,} points", f"{missed} unseen", "none", missed == 0)


def _verdict(*words: Word) -> str:
    """The JSON of `verify`, whether or not the layout passes."""
    done = subprocess.run(
        command("verify", *words, "--json"), capture_output=True, text=True, check=False
    )
    if done.returncode > 1:
        raise Failed(f"riparian verify ended with {done.returncode}: {done.stderr[:300]}")
    return done.stdout
