"""The algorithms from the command line. qgis/tests/run prepares the profile and the folder."""

import json
import os
import subprocess
import unittest
from pathlib import Path

from osgeo import ogr

PROGRAM = "qgis_process"


def qgis_process(*arguments):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    run = [PROGRAM, *arguments]
    return subprocess.run(run, capture_output=True, text=True, env=environment, check=False)


def count(path):
    file = ogr.Open(path)
    return file.GetLayer().GetFeatureCount()


class QgisProcess(unittest.TestCase):
    def setUp(self):
        # Debian 12's launcher passes it an option that only the desktop program knows.
        if "--noversioncheck not known" in qgis_process("--version").stderr:
            self.skipTest(f"{PROGRAM} does not start: it refuses QGIS_OPTS in /etc/default/qgis")

    def test_a_plan_and_then_its_check(self):
        qgis_process("plugins", "enable", "riparian_qgis")
        options = ["--river=demo/river.geojson", "--targets=demo/ships.csv", "--site-cost=1"]
        options += ["--reference-range=1km", "--json"]
        expected = json.loads(subprocess.check_output(["riparian", "plan", *options]))
        ships = "demo/ships.csv -oo X_POSSIBLE_NAMES=longitude -oo Y_POSSIBLE_NAMES=latitude"
        convert = ["ogr2ogr", "-a_srs", "EPSG:4326", "ships.shp", *ships.split()]
        subprocess.run(convert, check=True)
        inputs = ["RIVER=demo/river.geojson", "TARGETS=ships.shp"]

        costs = ["SITE_COST=1", "REFERENCE_RANGE=1000"]
        outputs = ["RADARS=radars.gpkg", "COVERAGE=coverage.shp", "REPORT=map.html"]
        run = qgis_process("run", "riparian:plan", "--json", "--", *inputs, *costs, *outputs)
        self.assertEqual(run.returncode, 0, run.stderr)
        results = json.loads(run.stdout)["results"]
        self.assertEqual(results["STATUS"], "optimal")
        self.assertAlmostEqual(results["COST"], expected["plan"]["cost"], 6)
        self.assertEqual(count("radars.gpkg"), len(expected["features"]))
        self.assertEqual(count("coverage.shp"), len(expected["features"]))
        self.assertIn("<html", Path("map.html").read_text())

        given = ["EXISTING=radars.gpkg", "K=2", "UNCOVERED=missed.gpkg"]
        run = qgis_process("run", "riparian:verify", "--json", "--", *inputs, *given)
        self.assertIs(json.loads(run.stdout)["results"]["PASSED"], False, run.stderr)
        self.assertGreater(count("missed.gpkg"), 100)
