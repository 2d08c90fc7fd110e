"""What can go wrong, and what deserves a warning."""

from __future__ import annotations

import json
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from types import FrameType
from typing import TYPE_CHECKING

from ._caller import Caller

if TYPE_CHECKING:
    from geopandas import GeoDataFrame


class Error(Exception):
    """The base of riparian's errors. Raised itself only for a fault in riparian."""


class InputError(Error, ValueError):
    """An input or a keyword cannot be used. The message names it, the place and the cause."""


class OutputError(Error, OSError):
    """A file cannot be written."""


class NoPlanError(Error):
    """Something that must be watched cannot be served.

    >>> try:
    ...     riparian.plan(strip=500, targets=[(0, 200)], max_range=150)
    ... except riparian.NoPlanError as error:
    ...     round(error.range_needed), error.uncovered.cause.tolist()
    (200, ['out_of_range'])
    """

    range_needed: float | None
    """The least `max_range` under which a plan exists, if range alone is at fault."""

    def __init__(self, message: str, range_needed: float | None = None, listed: str = "[]") -> None:
        super().__init__(message)
        self.range_needed = range_needed
        self._listed = listed
        self._caller = Caller()

    @cached_property
    def uncovered(self) -> GeoDataFrame:
        """All that cannot be served, the worst first, each with its reason."""
        return self._caller.targets(json.loads(self._listed))

    def __reduce__(self) -> tuple[type[NoPlanError], tuple[str, float | None, str]]:
        """A worker process sends it back without the caller's frames."""
        return type(self), (str(self), self.range_needed, self._listed)


@contextmanager
def naming(caller: Caller) -> Iterator[None]:
    """Lets a `NoPlanError` list what cannot be served in the caller's terms."""
    try:
        yield
    except NoPlanError as error:
        error._caller = caller
        raise


class RiparianWarning(UserWarning):
    """Something that was assumed, left out or in doubt."""


def warn(texts: Iterable[str]) -> None:
    """Warns at the line that called riparian."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for text in texts:
        warnings.warn(text, RiparianWarning, stacklevel=level)
