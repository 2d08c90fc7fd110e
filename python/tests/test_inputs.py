"""Data in memory gives the plan that the same data in a file does."""

import uuid
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
import riparian
import shapely
from conftest import COSTS, UTM, command
from riparian import Input, InputError, RiparianWarning

# In the plane: one radar midway, of range 250, costs 4 + 2.5 ** 2.
BANKS = [[(0, 0), (900, 0)], [(0, 500), (900, 500)]]
SHIPS = [(100.0, 150.0), (500.0, 150.0)]
PLANE = {"planar": True, "site_cost": 4, "reference_range": 100}


@pytest.mark.parametrize("crs", [UTM, "EPSG:4326", "EPSG:3857", "+proj=eqearth +units=us-ft"])
def test_frames_in_any_crs_agree_with_the_command(water, ships, crs):
    ships.to_file("ships.gpkg")
    arguments = "--river example/river.geojson --targets ships.gpkg --site-cost 1"
    expected = command("plan", *arguments.split(), "--reference-range", "1km")
    plan = riparian.plan(targets=ships, river=water.to_crs(crs), **COSTS)
    assert plan.cost == pytest.approx(expected["plan"]["cost"], rel=1e-4)
    assert plan.radars.crs == plan.coverage.crs == crs
    assert plan.radars.to_crs(UTM).distance(water.union_all().boundary).max() < 0.1
    assert plan.coverage.to_crs(UTM).union_all().buffer(0.1).contains(ships.union_all())


@pytest.mark.parametrize(
    "targets",
    [
        SHIPS,
        np.array(SHIPS, np.float32),
        np.asfortranarray(SHIPS),
        np.array(SHIPS, [("x", ">f8"), ("y", "u2")]),
        [np.array(ship) for ship in SHIPS],
        [[ship] for ship in SHIPS],
        shapely.MultiPoint(SHIPS),
        [shapely.Point(*ship, 9) for ship in SHIPS],
        geopandas.GeoSeries(shapely.points(SHIPS)),
        pd.DataFrame(SHIPS, columns=["Easting", "Northing"]),
        pd.DataFrame({"x": ["100", "500"], "y": pd.array([150, 150], "Int32")}),
        pd.DataFrame({"geometry": shapely.points(SHIPS)}),
        Input(pd.DataFrame(SHIPS, columns=["a", "b"]), columns=("a", "b")),
        {"path": pd.DataFrame(SHIPS), "columns": "0,1"},
    ],
)
def test_every_kind_of_points(targets):
    assert riparian.plan(river=BANKS, targets=targets, **PLANE).cost == pytest.approx(10.25)


@pytest.mark.parametrize(
    "river",
    [
        np.array(BANKS[0]),
        shapely.MultiLineString(BANKS),
        [shapely.LineString(bank) for bank in BANKS],
        pd.DataFrame([(side, *at) for side in (0, 1) for at in BANKS[side]], None, ["bank", *"xy"]),
    ],
)
def test_every_kind_of_lines(river):
    assert riparian.plan(river=river, targets=SHIPS, **PLANE).cost == pytest.approx(10.25)


def test_columns_obey_the_rules_of_a_file():
    sites = pd.DataFrame({"x": [100, 300, 500], "y": 0, "price": [1, None, 2], "open": [1, 1, 0]})
    sites["Max range (km)"] = [0.2, np.nan, 1]
    with pytest.warns(RiparianWarning, match='ignored "price", which may be meant as cost'):
        riparian.plan(sites=sites, targets=SHIPS, **PLANE)
    read = Input(sites, column={"cost": "price"})
    assert riparian.plan(sites=read, targets=SHIPS, **PLANE).cost == pytest.approx(3 + 2 * 1.5**2)
    read = Input(sites, column={"cost": "price"}, where={"open": 1})
    assert riparian.plan(sites=read, targets=SHIPS, **PLANE).radars["site"].tolist() == [1]


@pytest.mark.parametrize(
    "ids",
    [
        [2**60 + 1, 7],
        np.array([3, 4], np.uint64),
        [1.5, 2.0],
        ["007", " Köln"],
        [uuid.UUID(int=1), uuid.UUID(int=2)],
        pd.Categorical(["a", "b"]),
        pd.to_datetime(["2020-01-01", "2021-01-01"]),
    ],
)
@pytest.mark.parametrize("place", ["column", "index", "named index"])
@pytest.mark.filterwarnings("ignore:the plan leaves out")
def test_ids_and_their_types_survive(ids, place):
    def frame(points):
        table = geopandas.GeoDataFrame({"mast": ids}, geometry=shapely.points(points))
        if place == "column":
            return table.rename(columns={"mast": "id"})
        return table.set_index("mast").rename_axis(None if place == "index" else "mast")

    given = pd.Series(ids).tolist()
    sites, targets = frame([(0, 0), (100, 0)]), frame([(100, 10), (900, 10)])
    plan = riparian.plan(sites=sites, targets=targets, max_range=50, allow_uncovered=True, **PLANE)
    for column in plan.radars["site"], plan.coverage["site"], plan.uncovered["id"]:
        assert [(it, type(it)) for it in column.tolist()] == [(given[1], type(given[1]))]


def test_a_plan_is_extended_and_judged_from_its_own_frame(water, ships, sites):
    sites["id"] = range(100, 100 + len(sites))
    given = {"river": water, "sites": sites, **COSTS}
    first = riparian.plan(targets=ships[:10], **given)
    verdict = riparian.verify(first.radars, targets=ships[:10], **given | {"k": 1})
    assert verdict.radars["site"].tolist() == first.radars["site"].tolist()
    assert verdict.cost == pytest.approx(first.cost)
    old = first.radars[["range", "geometry"]].assign(id=range(len(first.radars)))
    old["range"] += 0.01
    radars = riparian.plan(targets=ships, existing=old, **given).radars
    assert radars["id"][radars["existing"]].tolist() == old["id"].tolist()
    assert radars["site"].dtype == "Int64" and radars["id"][0] == "R1"


@pytest.mark.filterwarnings("ignore::riparian.RiparianWarning")
@pytest.mark.parametrize("crs", ["EPSG:27700", "EPSG:4230", "+proj=robin", "+proj=wintri"])
def test_radars_come_back_exactly_whatever_the_datum(crs):
    places = geopandas.GeoSeries.from_xy([0.01, 0.02, 0.03], [51.5, 51.51, 51.5], crs=4326)
    sites, ships = places.to_crs(crs)[:1], places.to_crs(crs)[1:]
    radars = riparian.plan(sites=sites, targets=ships).radars
    assert radars.geometry.geom_equals_exact(sites, 1e-11 if crs == "EPSG:4230" else 1e-6).all()
    assert riparian.verify(radars, targets=ships).passed


def test_positions_with_no_crs_take_the_one_given(ships):
    bare = shapely.get_coordinates(ships.geometry)
    river = Path("example/river.geojson")
    with pytest.raises(InputError, match="the targets in memory.*cannot be degrees.*`crs`"):
        riparian.plan(river=river, targets=bare)
    plan = riparian.plan(river=river, targets=bare, crs=32626, **COSTS)
    assert plan.radars.crs == UTM
    assert plan.cost == pytest.approx(riparian.plan(river=river, targets=ships, **COSTS).cost, 1e-4)


def test_a_row_with_no_position_is_refused_or_counted(water, ships):
    ships = ships.copy()
    ships.iloc[[2, 4], ships.columns.get_loc("geometry")] = [None, shapely.Point()]
    with pytest.raises(InputError, match="the targets in memory, row 3: .*`skip_invalid`"):
        riparian.plan(river=water, targets=ships)
    with pytest.warns(RiparianWarning, match="skipped 2 rows"):
        riparian.plan(river=water, targets=ships, skip_invalid=True, **COSTS)


@pytest.mark.parametrize(
    "curve", [[(0, 1), (500, 6)], pd.DataFrame({"cost": [1, 6], "range_km": [0, 0.5]})]
)
def test_a_cost_curve(curve):
    plan = riparian.plan(river=BANKS, targets=SHIPS, cost_curve=curve, planar=True)
    assert plan.cost == pytest.approx(3.5)


@pytest.mark.parametrize(
    ("targets", "words"),
    [
        (object(), "this object is no path"),
        (np.zeros((4, 3)), r"shape \(4, 3\)"),
        ([], "holds no positions"),
        (pd.DataFrame({"x": [], "y": []}), "holds no positions"),
        ([SHIPS, [(1, np.nan)]], r"targets\[1\] in memory, row 1: .*NaN"),
        (shapely.LineString(SHIPS), "targets must be points"),
        (pd.DataFrame({"a": [1], "b": [2]}), "no columns are named for a position"),
        ({"x": [1], "y": [2, 3]}, "columns of one length"),
        ({"x": [1, 1], "y": [2, 2], "k": [1, 0.5]}, "row 2: k .* not a whole number"),
        (Input(SHIPS, layer="ships"), "`layer` applies only to a file"),
        (Input(SHIPS, id_column="mmsi"), 'no attribute "mmsi"'),
        ("nowhere.csv", "nowhere.csv: there is no such file"),
    ],
)
def test_bad_input_is_named(targets, words):
    with pytest.raises(InputError, match=words):
        riparian.plan(river=BANKS, targets=targets, **PLANE)


def test_a_plane_has_one_crs(water, ships):
    assert riparian.plan(river=water, targets=ships, planar=True, **COSTS).radars.crs == UTM
    with pytest.raises(InputError, match="Pseudo-Mercator.*must agree|is .* from"):
        riparian.plan(river=water, targets=ships.set_crs(3857, allow_override=True), planar=True)
