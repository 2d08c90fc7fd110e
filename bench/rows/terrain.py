"""Sight over heights."""

import json

from .. import buildings, hills, traffic
from ..figure import Figure, Results, Scale, duration, number, size, solved
from ..peers import viewshed
from ..places import MISSISSIPPI, SHARED, cached
from ..process import Word, ignored_test, plan, riparian
from .rivers import CASES

RHINE = SHARED / "terrain" / "rhine"
OFFER: tuple[Word, ...] = (
    *("--mast", "10:0", "--mast", "20:0.6", "--mast", "40:2", "--site-cost", 4),
    *("--radar", "short:1500:1", "--radar", "long:4000:2.2"),
)
GORGE_WATER: tuple[Word, ...] = (
    *("--river", RHINE / "rhine_gorge_derived.geojson", "--terrain", RHINE / "N50E007.hgt"),
    *("--cover-water", "--site-spacing", 100, *OFFER),
)


def gorge_case() -> list[Word]:
    cases = json.loads((CASES / "cases.json").read_text())
    words = next(case["args"] for case in cases if case["name"] == "gorge")
    return [CASES / word if "/" in word else word for word in words]


def gorge(scale: Scale) -> Results:
    """The Rhine gorge over SRTM, with masts of 10, 20 and 40 m and radars of 1.5 and 4 km, as in
    the other rows of this group: the reference case of 600 sites and 3,000 targets, and all the
    water from sites every 100 m."""
    yield solved("the reference case", plan(*gorge_case()), 1e-4, 1)
    run = plan(*GORGE_WATER, "--gap", 0.01, "--time-limit", scale.limit(40))
    yield solved("all the water", run, 0.01, 20, 500e6)


def town(scale: Scale) -> Results:
    """The first cover of all the gorge's water among made-up buildings within 600 m of it, beside
    the time to read the same files and check one radar on one target."""
    count, outline = scale.count(100_000), RHINE / "rhine_gorge_derived.geojson"
    files: tuple[Word, ...] = (
        *("--river", outline, "--terrain", RHINE / "N50E007.hgt"),
        *("--obstacles", buildings.beside(outline, count)),
    )
    one = cached("loreley.csv", lambda path: path.write_text("lon,lat,range\n7.72,50.14,9\n"))
    reading = riparian("verify", *files, "--existing", one, "--targets", one).seconds
    run = plan(*files, "--cover-water", *OFFER, "--site-spacing", 100, "--time-limit", "1ms")
    measured = f"{duration(run.seconds)}, of which reading takes {duration(reading)}"
    is_met = run.seconds <= 2 * reading + 2
    yield Figure(f"{count:,} buildings", measured, "twice the reading, plus 2 s", is_met)


def viewsheds(scale: Scale) -> Results:
    """What 1,000 masts of 20 m see of the gorge's water within 4 km, at each cell of a 30 m raster.
    riparian's time includes reading. GDAL runs as its command, two at a time, and then as a library
    on one thread, with the raster already in memory."""
    task = viewshed.task(scale.count(1000))
    ours = {name: float(value) for name, value, _ in ignored_test(["--lib"], "viewsheds", "sight")}

    def beside(name: str, seconds: float, goal: float | None) -> Figure:
        ratio = seconds / ours["seconds"]
        measured = f"{duration(ours['seconds'])} against {duration(seconds)}: {number(ratio)} times"
        if goal is None:
            return Figure(name, measured)
        return Figure(name, measured, f"{goal} times", ratio >= goal)

    if commands := viewshed.command(task):
        yield beside("beside `gdal_viewshed`", commands, 10)
    seconds, seen = viewshed.gdal(task)
    yield beside("beside GDAL's library", seconds, None)
    yield Figure(
        "lines found clear", f"{ours['seen']:,.0f} against {seen:,} of {ours['lines']:,.0f}"
    )


def long_river(scale: Scale) -> Results:
    """Seeded traffic in lanes on the Mississippi, with a site every 200 m of bank, among made-up
    hills in SRTM tiles of 30 m cells."""
    count = scale.count(1_000_000)
    river = ("--river", MISSISSIPPI, "--terrain", hills.round_the_mississippi())
    search = ("--site-spacing", 200, "--gap", 0.005, "--time-limit", scale.limit(120))
    run = plan(*river, "--targets", traffic.ships("lanes", count), *OFFER, *search)
    yield solved(f"{count:,} targets", run, 0.005, 60, 2e9)


def fine_raster(scale: Scale) -> Results:
    """All the water of a 10 km reach, over a made-up GeoTIFF of 1 m cells, to `--gap 0.01`."""
    raster = hills.lidar(2048 if scale.smoke else 32_768)
    river = ("--planar", "--river", hills.reach(), "--terrain", raster, "--cover-water")
    run = plan(*river, *OFFER, "--gap", 0.01, "--time-limit", scale.limit(60))
    measured = f"{size(run.peak_bytes)}, {duration(run.seconds)}"
    name = f"a raster of {size(raster.stat().st_size)}"
    yield Figure(name, measured, "1 GB", run.proven and run.peak_bytes < 1e9)
