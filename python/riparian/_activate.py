"""Live activation: which sites to run, and at what range, as the targets move."""

from __future__ import annotations

import json
import threading
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any, Unpack

from . import _native
from ._caller import Caller, id_text
from ._commands import check_plane, settle
from ._errors import naming, warn
from ._keywords import ActivateKeywords
from ._options import Input, study, text_of, with_keywords
from ._results import Solution
from ._running import run, search
from ._types import Data, Path

if TYPE_CHECKING:
    from geopandas import GeoDataFrame


class Answer(Solution):
    """The radars to run for one query. Existing radars always run, and are not listed."""

    switch_on: list[Any]
    """The ids of the sites that run now, and did not in the last answer."""
    switch_off: list[Any]
    """The ids of the sites that ran in the last answer, and do not now."""
    left_out: int
    """How many targets `within` has dropped."""

    def __init__(self, answer: dict[str, Any], caller: Caller) -> None:
        super().__init__(answer["document"], caller)
        self.switch_on = caller.ids(["sites"], answer["switch_on"])
        self.switch_off = caller.ids(["sites"], answer["switch_off"])
        self.left_out = answer["left_out"]

    @cached_property
    def uncovered(self) -> GeoDataFrame:
        """The targets that no site can serve, under `allow_uncovered`."""
        return self._caller.targets(self._fields["uncovered"])


class Activator:
    """Holds the sites, and answers one query after another. `activate` makes one."""

    def __init__(self, made: _native.Study, caller: Caller) -> None:
        self._control = _native.Control()
        self._native = run(lambda: made.activator(self._control))
        self._caller = caller
        self._lock = threading.Lock()
        self.warnings = settle(self._native, caller)

    def answer(
        self, targets: Data, *, k: int | None = None, offline: Iterable[object] = ()
    ) -> Answer:
        """Which radars to run for these targets, without the sites whose ids are `offline`.

        No targets switch everything off. A query that raises changes nothing.
        """
        caller = self._caller.copy()
        given = Input.of([] if targets is None else targets).native("targets", caller)
        check_plane(caller)
        is_empty = any(table.length == 0 for table in caller.tables["targets"])
        query = None if is_empty else given
        demand = None if k is None else text_of("k", k)
        ids = [id_text(site) for site in ([offline] if isinstance(offline, str) else offline)]
        with self._lock, naming(caller):
            text = search(lambda: self._native.answer(query, demand, ids), self._control, False)
        answer = Answer(json.loads(text), caller)
        warn(answer.warnings)
        return answer


@with_keywords
def activate(
    *,
    project: Path | None = None,
    save_project: Path | None = None,
    **keywords: Unpack[ActivateKeywords],
) -> Activator:
    """Loads the sites and the model, to answer queries that each bring their own targets.

    The time limit is for each query.

    >>> sites = {"id": ["west", "east"], "x": [0, 10], "y": [0, 0]}
    >>> activator = riparian.activate(sites=sites, planar=True)
    >>> activator.answer([(1, 2)]).switch_on
    ['west']
    >>> answer = activator.answer([(1, 2)], offline=["west"])
    >>> answer.switch_on, answer.switch_off
    (['east'], ['west'])
    """
    return Activator(*study("activate", keywords, project, save_project))
