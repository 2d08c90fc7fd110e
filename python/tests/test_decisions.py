"""Settled sites, explanations, alternatives and stages."""

from pathlib import Path

import riparian

SITES = {"id": [1, 2, 3, 4], "x": [0, 2, 20, 22], "y": [3] * 4, "cost": [1, 4, 1, 2]}
STUDY = {"sites": SITES, "targets": [(0, 0), (20, 0), (20, 1)], "radar": "r:6:1", "planar": True}


def test_sites_are_settled_by_the_callers_ids_and_built_in_stages() -> None:
    plan = riparian.plan(**STUDY, require=2, forbid=[3], stages=[1])
    assert (plan.radars["site"].tolist(), plan.radars["stage"].tolist()) == ([2, 4], [2, 1])
    assert [stage["weight"] for stage in plan.stages] == [2, 3] and plan.verify().passed


def test_a_plan_is_explained() -> None:
    why = riparian.explain(riparian.plan(**STUDY), **STUDY)
    assert why.sites["replacement_cost"].tolist() == [3, 1] and why.plan.cost == 4
    assert why.shares["cost"].tolist() == [4] * 4
    why.save("why.csv")
    assert Path("why.csv").read_text().startswith("site,x,y,") and "<html" in why.to_html()


def test_alternatives_are_a_sweep() -> None:
    sweep = riparian.sweep(**STUDY, alternatives=2, apart=0)
    assert sweep.frontier["cost"].tolist() == [4, 5, 7]
    assert all(plan.verify().passed for plan in sweep)
