"""The radar equation, beside ranges that are typed in."""

import json

from ..figure import Figure, Results, Scale, duration, number, percent
from ..places import ROOT
from ..process import Run, Word, plan, riparian
from .terrain import RHINE

CATALOGUE = ROOT / "example" / "catalogue.csv"
MASTS: tuple[Word, ...] = ("--mast", "10:0", "--mast", "20:25", "--mast", "40:70")
BOATS: tuple[Word, ...] = ("--rcs", 1, "--rain", 10)


def gorge_in_rain(scale: Scale) -> Results:
    """All the gorge's water to a gap of 1%, from sites every 100 m with three masts, for boats of
    1 m² and 1 m in 10 mm/h of rain. The sample's three types come first from its catalogue, and
    then as `--radar`, with the ranges that `riparian catalogue` gives for the middle mast."""
    study: tuple[Word, ...] = (
        *("--river", RHINE / "rhine_gorge_derived.geojson", "--terrain", RHINE / "N50E007.hgt"),
        *("--cover-water", "--allow-uncovered", "--site-spacing", 100, "--site-cost", 60, *MASTS),
        *("--target-height", 1, "--gap", 0.01, "--time-limit", scale.limit(120)),
    )
    listed = riparian("catalogue", CATALOGUE, *BOATS, "--mast", 20, "--target-height", 1, "--json")
    types = json.loads(listed.output)["requirements"][0]["types"]
    typed = plan(*study, *(f"--radar={it['type']}:{it['to']:.0f}:{it['cost']}" for it in types))
    real = plan(*study, "--catalogue", CATALOGUE, *BOATS)

    def words(run: Run) -> str:
        return f"{number(run.cost)} with a gap of {percent(run.gap)} in {duration(run.seconds)}"

    yield Figure("with typed ranges", words(typed))
    yield Figure("with the radar equation", words(real))
    ratio = real.seconds / typed.seconds
    yield Figure("the ratio of the times", number(ratio), "2", real.proven and ratio <= 2)
