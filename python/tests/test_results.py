"""Plans, verdicts, sweeps and answers."""

import html
import pickle
from pathlib import Path

import geopandas
import pandas as pd
import pytest
import riparian
from conftest import COSTS, UTM, command
from matplotlib import pyplot

STRIP = {"strip": 500, "targets": [(100, 150), (500, 150)], "reference_range": 100}


def test_a_saved_plan_satisfies_the_command(water, ships, sites):
    for name, frame in {"water": water, "ships": ships, "sites": sites}.items():
        frame.to_file(f"{name}.gpkg")
    given = {"river": water, "targets": ships, "sites": sites}
    plan = riparian.plan(**given, **COSTS, prove=True, save_model="plan.mps")
    for name in "plan.geojson", "plan.gpkg", Path("plan.html"):
        plan.save(name)
    plan.save_coverage_table("seen.csv")
    arguments = "plan.geojson --river water.gpkg --targets ships.gpkg --sites sites.gpkg"
    assert command("verify", *arguments.split())["passed"]
    assert riparian.verify("plan.geojson", **given).cost == pytest.approx(plan.cost)
    assert geopandas.read_file("plan.gpkg", layer="radars")["range"].equals(plan.radars["range"])
    assert pd.read_csv("seen.csv")["id"].tolist() == ships["id"].tolist()
    assert "ENDATA" in Path("plan.mps").read_text()
    assert html.escape(Path("plan.html").read_text("utf-8")) in plan._repr_html_()
    assert "optimal" in repr(plan) and "EPSG:32626" in str(plan)
    with pytest.raises(riparian.OutputError, match="extension"):
        plan.save("plan.docx")


def test_a_verdict_fails_for_other_targets(water, ships):
    plan = riparian.plan(river=water, targets=ships[:3], **COSTS)
    with pytest.warns(riparian.RiparianWarning, match="override"):
        verdict = riparian.verify(plan, river=water, targets=ships, site_cost=2)
    assert not verdict and {"coverage", "cost"} <= {fault["check"] for fault in verdict.faults}
    assert set(ships["id"][10:]) <= set(verdict.missed["id"]) and verdict.missed.crs == UTM
    assert "Unseen" in [text.get_text() for text in verdict.plot().get_legend().get_texts()]


def test_a_budget_weighs_the_targets():
    ships = {"id": [1, 2], "x": [0, 900], "y": [100, 100], "tons": [3, 5.5]}
    plan = riparian.plan(**STRIP | {"targets": ships}, weight_column="tons", budget=1.5)
    assert (plan.watched["weight"], plan.watched["total"]) == (5.5, 8.5)
    assert plan.uncovered["id"].tolist() == [1] and plan.verify().passed


def test_a_plan_with_no_radars_has_empty_frames(water, ships):
    plan = riparian.plan(river=water, targets=ships, budget=0, **COSTS)
    assert plan.radars.empty and plan.coverage.empty and plan.radars.crs == UTM
    assert len(plan.uncovered) == len(ships) and plan.plot().has_data()


def test_no_plan_lists_what_cannot_be_served(water, ships):
    with pytest.raises(riparian.NoPlanError, match="`max_range`") as caught:
        riparian.plan(river=water, targets=ships, max_range=20)
    error = caught.value
    assert error.uncovered.crs == UTM and set(error.uncovered["id"]) <= set(ships["id"])
    assert pickle.loads(pickle.dumps(error)).range_needed == error.range_needed > 20


def test_warnings_point_at_the_caller():
    with pytest.warns(riparian.RiparianWarning, match="on land") as caught:
        plan = riparian.plan(strip=500, targets=[(0, 600)])
    assert [str(it.message) for it in caught] == plan.warnings
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("varied", "column", "radars"),
    [
        ({"site_costs": [4, 0]}, "site_cost", [2, 1]),
        ({"budgets": "3,5"}, "budget", [1, 2]),
        ({"radar_counts": range(3)}, "max_radars", [0, 1, 2]),
    ],
)
def test_each_plan_of_a_sweep_is_checked_by_its_own_model(varied, column, radars):
    sweep = riparian.sweep(**STRIP, **varied)
    assert sweep.frontier["radars"].tolist() == radars == [len(plan.radars) for plan in sweep]
    assert sweep.frontier[column].tolist() == [plan.model[column] for plan in sweep]
    assert all(plan.verify().passed for plan in sweep)
    sweep.save("sweep.json")
    assert Path("sweep.json").read_text().strip() == sweep.to_json() and "<html" in sweep.to_html()


def test_a_plot_lies_over_the_callers_own_layers(water, ships):
    ax = water.plot()
    assert riparian.plan(river=water, targets=ships, **COSTS).plot(ax, legend=False) is ax
    assert ax.dataLim.width < 2 * (water.total_bounds[2] - water.total_bounds[0])
    assert len(ax.collections) == 6
    pyplot.close("all")


def test_activation_speaks_in_the_callers_ids(ships, sites):
    sites["id"] = range(100, 100 + len(sites))
    activator = riparian.activate(sites=sites, **COSTS)
    first = activator.answer(ships)
    assert first.cost == pytest.approx(
        riparian.plan(sites=sites, targets=ships, **COSTS).cost, 1e-3
    )
    assert first.switch_on == first.radars["site"].tolist() and first.radars.crs == UTM
    with pytest.raises(riparian.InputError, match='no site has the id "7"'):
        activator.answer(ships, offline=[7])
    second = activator.answer(ships, offline=first.switch_on[:1], k=2)
    assert first.switch_on[0] in second.switch_off and second.cost > first.cost
    assert activator.answer(ships[:0]).switch_off == sorted(set(second.radars["site"]))


def test_a_second_layout_is_compared() -> None:
    ships = {"x": [0, 10, 20, 30], "y": [1, 1, 1, 1]}
    first, second = ({"x": [x], "y": [0], "range": [reach]} for x, reach in ((0, 2), (20, 11)))
    verdict = riparian.verify(first, compare=second, targets=ships, planar=True)
    assert verdict.comparison is not None
    (change,) = verdict.comparison["changes"]
    assert (change["first"], change["second"], change["gained"], change["lost"]) == (1, 3, 3, 1)
    assert "gains 75% and loses 25% of the targets" in str(verdict)
    assert verdict.comparison["headline"] in verdict.to_html()
    assert riparian.verify(first, targets=ships, planar=True).comparison is None
