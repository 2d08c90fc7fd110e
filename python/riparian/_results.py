"""Plans, verdicts and sweeps. Their fields and columns are those of the files that they save."""

from __future__ import annotations

import html
import json
import pathlib
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar, overload

from . import _native
from ._caller import Caller, extra
from ._running import run
from ._types import Path

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from matplotlib.axes import Axes
    from pandas import DataFrame

Native = TypeVar("Native", _native.Found, _native.Sweep, _native.Explanation)


@contextmanager
def scratch_file(name: str) -> Iterator[pathlib.Path]:
    with tempfile.TemporaryDirectory(prefix="riparian-") as folder:
        yield pathlib.Path(folder, name)


class Fields:
    """Each field of the JSON is an attribute."""

    _fields: dict[str, Any]

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name in self.__dict__.get("_fields", ()):
                return self._fields[name]
            # Raises the usual error, or again that of a property which failed.
            return object.__getattribute__(self, name)

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._fields})


class Solution(Fields):
    """What a plan and the answer to a query have in common."""

    status: Literal["optimal", "feasible"]
    """Whether it is proven to be within the gap asked for."""
    stopped: str | None
    """Why the search stopped short of a proof."""
    cost: float
    bound: float | None
    """Nothing costs less. None if the method proves no bound."""
    gap: float | None
    warnings: list[str]

    def __init__(self, document: dict[str, Any], caller: Caller) -> None:
        self._fields = {"watched": None, "stages": [], "requirements": [], **document["plan"]}
        self._features = document["features"]
        self._caller = caller

    @cached_property
    def radars(self) -> GeoDataFrame:
        """A point for each radar, in the caller's CRS."""
        return self._caller.radars(self._features)

    def __repr__(self) -> str:
        count = sum(not it["properties"]["existing"] for it in self._features)
        radars = f"{count} radar{'' if count == 1 else 's'}"
        return f"<riparian.{type(self).__name__}: {radars}, cost {self.cost:.6g}, {self.status}>"


class Saved(Generic[Native]):
    """What has a summary, a file and a map."""

    _native: Native

    def __str__(self) -> str:
        return self._native.summary()

    def to_json(self) -> str:
        """The JSON that the command prints."""
        return self._native.to_json()

    def to_dict(self) -> dict[str, Any]:
        """The same, parsed."""
        parsed: dict[str, Any] = json.loads(self.to_json())
        return parsed

    def to_html(self) -> str:
        """The map, as a page that needs nothing else."""
        with scratch_file("map.html") as path:
            self.save(path)
            return path.read_text(encoding="utf-8")

    def save(self, path: Path) -> None:
        """Saves as the command's `-o` does or, for `.html`, the map. Raises `OutputError`."""
        is_map = pathlib.Path(path).suffix.lower() in (".html", ".htm")
        self._save("map" if is_map else "plan", path)

    def _save(self, kind: str, path: Path) -> None:
        run(lambda: self._native.save(kind, path))

    def _repr_html_(self) -> str:
        return (
            f'<iframe title="Map of the radars" srcdoc="{html.escape(self.to_html())}" '
            'allow="fullscreen" style="width: 100%; height: 720px; border: 0"></iframe>'
        )


class Network(Saved[_native.Found]):
    """Radars on the ground of one problem."""

    _problem: _native.Problem
    _caller: Caller
    tracks: dict[str, Any] | None
    """With tracks: the `seconds` under way, the `seen_seconds`, and the `longest_unseen`."""

    @cached_property
    def gaps(self) -> GeoDataFrame:
        """Each spell for which a vessel of the tracks is lost, as a point where it starts."""
        geopandas = extra("geopandas", "geo")
        with scratch_file("gaps.gpkg") as path:
            self.save_gaps(path)
            frame = geopandas.read_file(path)
        return self._caller.placed(frame)

    @cached_property
    def coverage(self) -> GeoDataFrame:
        """What each radar sees, as polygons with the radars' columns, in the caller's CRS."""
        geopandas = extra("geopandas", "geo")
        with scratch_file("plan.gpkg") as path:
            self.save(path)
            frame = geopandas.read_file(path, layer="coverage")
        return self._caller.named(self._caller.placed(frame))

    @cached_property
    def _unseen(self) -> GeoDataFrame:
        return self._caller.targets(json.loads(run(self._native.unseen)))

    def save_coverage_table(self, path: Path) -> None:
        """Saves which radars see each target, as `.csv`."""
        self._save("coverage", path)

    def save_uncovered(self, path: Path) -> None:
        """Saves what is left unseen, and why."""
        self._save("uncovered", path)

    def save_gaps(self, path: Path) -> None:
        """Saves the gaps in tracking."""
        self._save("gaps", path)

    def _plot(self, radars: GeoDataFrame, ax: Axes | None, legend: bool) -> Axes:
        extra("matplotlib", "plot")
        from ._plot import draw

        backdrop = json.loads(self._problem.backdrop())
        return draw(ax, backdrop, self._caller, radars, self.coverage, self._unseen, legend)


class Plan(Solution, Network):
    """Radars, their cost and a proof. `print` gives the summary, and a notebook shows the map.

    Every field of the plan file is an attribute.

    >>> ships = [(100, 150), (500, 150)]
    >>> plan = riparian.plan(strip=500, targets=ships, max_radars=1, max_range=200)
    >>> plan.watched["weight"], plan.watched["total"], len(plan.uncovered)
    (1.0, 2.0, 1)
    """

    mast_cost: float
    """The part of the cost that is paid for sites."""
    watched: dict[str, float] | None
    """Under a budget, a count or a share: the `weight` watched, the `total` and a `bound`."""
    stages: list[dict[str, float]]
    """If it is built in stages: the `radars`, `cost` and `weight` that stand after each."""
    requirements: list[dict[str, Any]]
    """For each, its `name`, the `weight` watched, its `total` and the share `asked`."""
    model: dict[str, Any]
    """The settings that it was made with."""
    inputs: list[dict[str, Any]]
    """What was read from each input."""

    def __init__(self, found: _native.Found, problem: _native.Problem, caller: Caller) -> None:
        super().__init__(json.loads(found.to_json()), caller)
        self._native, self._problem = found, problem
        self._fields.setdefault("tracks", None)

    @property
    def uncovered(self) -> GeoDataFrame:
        """What nothing can serve, and what a limit passes over, each with its reason."""
        return self._unseen

    def verify(self) -> Verdict:
        """Has the checker judge the plan, and its proof, against the inputs it was made for."""
        return Verdict(run(self._native.verify), self._problem, self._caller)

    def plot(self, ax: Axes | None = None, *, legend: bool = True) -> Axes:
        """Draws the river, the targets, the radars and their coverage, in the caller's CRS.

        >>> files = {"river": "example/river.geojson", "targets": "example/ships.csv"}
        >>> ax = riparian.plan(**files, site_cost=1, reference_range="1km").plot()
        >>> [text.get_text() for text in ax.get_legend().get_texts()]
        ['Water', 'Coverage', 'Targets', 'Radars']
        """
        return self._plot(self.radars, ax, legend)


class Verdict(Fields, Network):
    """What the checker found. It is true if it has passed, and `print` gives the summary.

    Every field of the command's JSON is an attribute, though `radars` and `missed` are frames.
    """

    passed: bool
    proven: bool
    """Whether the checker has itself confirmed all that the plan claims."""
    faults: list[dict[str, str]]
    """Each has the `check` that failed, and a `message`."""
    cost: float
    """What the radars cost under the model, whatever the plan says."""
    certified_bound: float | None
    model: dict[str, Any]
    """The settings that it judged by."""
    inherited: list[str]
    """Those of them that came from the plan, and are not the defaults."""
    fairway: dict[str, Any] | None
    """The shares of the fairway that are `seen` and `left_out`."""
    requirements: list[dict[str, Any]]
    """As a plan has them, and whether each is `met`."""
    link_budgets: list[dict[str, Any]]
    """With `link_budget`, each radar's `levels` and `margin` on that target, in decibels."""
    notes: list[str]
    comparison: dict[str, Any] | None
    """With `compare`: its `headline`, the `changes`, and the other's `verdict`."""

    def __init__(self, found: _native.Found, problem: _native.Problem, caller: Caller) -> None:
        self._fields = {"comparison": None, **json.loads(found.to_json())}
        self._native, self._problem, self._caller = found, problem, caller

    @cached_property
    def radars(self) -> GeoDataFrame:
        """The radars that were counted, with their true costs."""
        return self._caller.radars(json.loads(self._native.plan_json())["features"])

    @property
    def missed(self) -> GeoDataFrame:
        """The targets, and places on the fairway, that too few radars see."""
        return self._unseen

    def plot(self, ax: Axes | None = None, *, legend: bool = True) -> Axes:
        """Draws as `Plan.plot` does, with what is missed."""
        return self._plot(self.radars, ax, legend)

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        faults = "; ".join(fault["message"] for fault in self.faults)
        return f"<riparian.Verdict: {'passed' if self.passed else f'failed: {faults}'}>"


class Sweep(Saved[_native.Sweep], Sequence[Plan]):
    """The plans of a sweep, in rising order. `print` gives a table, and a notebook the map."""

    def __init__(self, swept: _native.Sweep, problem: _native.Problem, caller: Caller) -> None:
        self._native = swept
        self._plans = [Plan(found, problem, caller) for found in swept.plans()]

    @cached_property
    def frontier(self) -> DataFrame:
        """A row for each plan: what was varied, and what that buys."""
        steps = self.to_dict()["frontier"]
        rows = [{name: step[name] for name in step if name != "plan"} for step in steps]
        frame: DataFrame = extra("pandas", "geo").json_normalize(rows, sep="_")
        return frame

    @overload
    def __getitem__(self, index: int) -> Plan: ...
    @overload
    def __getitem__(self, index: slice) -> list[Plan]: ...
    def __getitem__(self, index: int | slice) -> Plan | list[Plan]:
        return self._plans[index]

    def __len__(self) -> int:
        return len(self._plans)

    def __repr__(self) -> str:
        return f"<riparian.Sweep: {len(self)} plans>"
