"""Keywords are the project file's keys."""

import doctest
import inspect
import re
import runpy
import subprocess
import sys
from datetime import timedelta
from pathlib import Path

import numpy as np
import pytest
import riparian
from conftest import ROOT
from riparian import InputError

STRIP = {"strip": 500, "targets": [(100, 150), (500, 150)]}


def test_the_typed_keywords_and_the_plugin_follow_the_declaration():
    for path, text in runpy.run_path(ROOT / "tools/keywords.py")["files"]().items():
        assert path.read_text("utf-8") == text, "run tools/keywords.py"


def test_every_version_is_the_crates():
    metadata = (ROOT / "qgis/riparian_qgis/metadata.txt").read_text("utf-8")
    assert f"\nversion={riparian.__version__}\n" in metadata


@pytest.mark.parametrize("name", ["plan", "verify", "sweep", "explain", "activate"])
def test_each_option_of_a_command_has_its_keyword(name):
    run = [sys.executable, "-m", "riparian", name, "--help"]
    text = subprocess.run(run, capture_output=True, check=True, encoding="utf-8").stdout
    flags = {
        it.replace("-", "_") for it in re.findall(r"^ +(?:-\w, )?--([a-z-]+)", text, re.MULTILINE)
    }
    keywords = {*inspect.signature(getattr(riparian, name)).parameters}
    reading = riparian._keywords.ReadingKeywords.__annotations__.keys()
    by_methods = {"output", "report", "json", "all", "strict", "coverage_table", "save_uncovered"}
    by_methods.add("save_gaps")
    of_streams = {"nmea", "interval", "vessel_timeout", "trace"}
    assert flags - keywords - reading - by_methods - of_streams == {"help", "version"}
    assert "max_range: The longest range allowed" in getattr(riparian, name).__doc__


@pytest.mark.parametrize(
    "radar",
    [
        ["short:200:1", "long:0.3km:1.5"],
        [("short", 200, 1), ("long", "0.3km", np.float32(1.5))],
        {"short": (200, 1), "long": "300:1.5"},
    ],
)
def test_a_value_may_come_in_parts(radar):
    plan = riparian.plan(**STRIP, radar=radar, k=1.0, time_limit=timedelta(minutes=1), bank=None)
    assert (plan.cost, plan.radars["type"].tolist()) == (1.5, ["long"])


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"sitecost": 1}, "nearest known keyword is `site_cost`"),
        ({"site_cost": -1}, "`site_cost` is -1"),
        ({"site_cost": [1, 2]}, "`site_cost` takes a number or text"),
        ({"max_range": "3 furlongs"}, "expected a length"),
        ({"one_per_site": "yes"}, "true or false"),
        ({"radar": []}, "empty list"),
        ({"site_costs": [1]}, "plan has no use for `site_costs`, which is for sweep"),
        ({"layer": "a"}, "`layer` is for one input"),
        ({"river": "example/river.geojson"}, "`strip` cannot go with `river`"),
    ],
)
def test_a_bad_keyword_is_refused_with_its_reason(keywords, words):
    with pytest.raises(InputError, match=words):
        riparian.plan(**STRIP, **keywords)


def test_keywords_override_a_project_and_are_saved_as_one():
    Path("example/own.toml").write_text('strip = 500\ntargets = "few.csv"\nreference_range = "1km"')
    Path("example/few.csv").write_text("x,y\n0,100")
    plan = riparian.plan(project="example/own.toml", site_cost=9, gap=0.5, save_project="a.toml")
    assert (plan.model["site_cost"], plan.model["reference_range"]) == (9, 1000)
    assert riparian.plan(project="a.toml").cost == plan.cost
    with pytest.warns(riparian.RiparianWarning, match="no use for the project's gap"):
        assert riparian.verify(plan, project="a.toml").passed
    with pytest.raises(riparian.OutputError, match="cannot hold the targets in memory"):
        riparian.plan(**STRIP, save_project="b.toml")


@pytest.mark.parametrize("name", ["", *sorted(set(riparian.__all__) - {"__version__"})])
def test_the_examples_run(name):
    item = getattr(riparian, name, riparian)
    runner = doctest.DocTestRunner()
    finder = doctest.DocTestFinder(recurse=bool(name))
    for test in finder.find(item, name, False, {"riparian": riparian}):
        runner.run(test)
    assert runner.failures == 0
    assert runner.tries or name not in ("", "plan", "verify", "sweep", "activate", "Plan")


@pytest.mark.filterwarnings("ignore::riparian.RiparianWarning")
@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manual_runs(page):
    Path("example").rename("demo")
    blocks = re.findall(
        r"^```python\n(.*?)^```", (ROOT / page).read_text("utf-8"), re.MULTILINE | re.DOTALL
    )
    assert blocks
    exec("\n".join(blocks), {})  # noqa: S102
