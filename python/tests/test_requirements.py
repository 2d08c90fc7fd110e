"""Requirements, as keywords."""

from pathlib import Path
from typing import Any

import pytest
import riparian

SITES = {"id": ["a", "b", "c"], "x": [0, 10, 20], "y": [0, 0, 0], "cost": [1, 2, 4]}
STUDY: dict[str, Any] = {"planar": True, "sites": SITES, "radar": "r:2:0", "targets": [(0, 1)]}


def test_each_has_its_own_targets_in_memory() -> None:
    own = {"bend": {"targets": [(10, 1)], "k": 2}, "later": {"targets": [(20, 1)], "share": 0}}
    with pytest.warns(riparian.RiparianWarning, match="share 1 position"):
        plan = riparian.plan(**STUDY, requirement={"ships": {}, **own})
    assert plan.cost == 5
    watched = [(it["name"], it["weight"]) for it in plan.requirements]
    assert watched == [("ships", 1), ("bend", 1), ("later", 0)]
    assert plan.verify().requirements == plan.requirements
    assert plan.uncovered["requirement"].tolist() == ["later"]


def test_tables_with_names_are_saved_as_a_project(tmp_path: Path) -> None:
    (tmp_path / "ships.csv").write_text("x,y\n0,1\n")
    saved, listed = tmp_path / "study.toml", [{"name": "once"}, {"name": "twice", "k": 2}]
    study: dict[str, Any] = {"strip": 4, "targets": tmp_path / "ships.csv", "requirement": listed}
    with pytest.warns(riparian.RiparianWarning, match="share 1 position"):
        riparian.plan(**study, save_project=saved)
    with pytest.warns(riparian.RiparianWarning, match="share 1 position"):
        assert riparian.plan(project=saved).cost == pytest.approx(2)


@pytest.mark.parametrize(
    ("requirement", "words"),
    [
        ({"a": {"site_cost": 1}}, "cannot differ"),
        ({"a": {"water_rize": 1}}, "`water_rise`"),
        ([{"name": "a"}, {"name": "a"}], "two requirements"),
        (["flood"], "takes keywords by name"),
    ],
)
def test_a_bad_one_is_refused(requirement: Any, words: str) -> None:
    with pytest.raises(riparian.InputError, match=words):
        riparian.plan(**STUDY, requirement=requirement)
