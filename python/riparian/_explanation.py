"""Why a plan uses each of its sites."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from . import _native
from ._caller import Caller, extra
from ._results import Fields, Plan, Saved

if TYPE_CHECKING:
    from pandas import DataFrame


class Explanation(Fields, Saved[_native.Explanation]):
    """What each site is worth to a plan. `print` gives the tables, and a notebook the map.

    Every field of the command's JSON is an attribute, though its lists are frames. A figure whose
    search was cut short is missing from its column, and has its bounds in the columns beside it.
    """

    plan: Plan
    """The plan that is explained."""
    notes: list[str]

    def __init__(
        self, found: _native.Explanation, problem: _native.Problem, caller: Caller
    ) -> None:
        self._native = found
        self._fields = self.to_dict()
        self.plan = Plan(found.plan(), problem, caller)

    @cached_property
    def sites(self) -> DataFrame:
        """A row for each site that holds a new radar."""
        return self._frame("sites")

    @cached_property
    def existing(self) -> DataFrame:
        """A row for each radar that already stands."""
        return self._frame("existing")

    @cached_property
    def shares(self) -> DataFrame:
        """The least cost of 95, 99, 99.5 and 99.9% of the weight."""
        return self._frame("shares")

    def _frame(self, name: str) -> DataFrame:
        frame: DataFrame = extra("pandas", "geo").json_normalize(self._fields[name], sep="_")
        return frame

    def __repr__(self) -> str:
        return f"<riparian.Explanation: {len(self._fields['sites'])} sites>"
