import json
import shutil
import subprocess
import sys
from pathlib import Path

import geopandas
import matplotlib
import pandas
import pytest

ROOT = Path(__file__).resolve().parents[2]
UTM = "EPSG:32626"
COSTS = {"site_cost": 1, "reference_range": "1km"}

matplotlib.use("Agg")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test runs in an empty folder, outside the checkout, that holds the sample river."""
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "example", "example")
    return tmp_path


def points(name):
    table = pandas.read_csv(ROOT / "example" / name)
    places = geopandas.points_from_xy(table.pop("longitude"), table.pop("latitude"))
    return geopandas.GeoDataFrame(table, geometry=places, crs=4326).to_crs(UTM)


@pytest.fixture
def water():
    return geopandas.read_file(ROOT / "example/river.geojson").to_crs(UTM)


@pytest.fixture
def ships():
    return points("ships.csv").iloc[::10]


@pytest.fixture
def sites():
    return points("sites.csv")


def command(*arguments):
    """What the package's own command prints as JSON."""
    run = [sys.executable, "-m", "riparian", *arguments, "--json"]
    return json.loads(subprocess.run(run, capture_output=True, check=True).stdout)
