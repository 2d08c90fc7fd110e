"""Runs the extension on another thread, so that this one can report progress and take Ctrl-C."""

import os
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import cache, wraps
from typing import Generic, ParamSpec, TypeAlias, TypeVar

from ._errors import warn
from ._native import Control

T = TypeVar("T")
P = ParamSpec("P")

# In seconds: how late Ctrl-C may be heeded, and how often progress is reported.
POLL = 0.1
# A search shorter than this shows no progress line.
QUIET_START = 0.5


@dataclass(frozen=True)
class Progress:
    """How far a search has come. `str` gives a line for people."""

    cost: float
    """The cost of the best plan so far."""
    weight: float | None
    """The weight that it watches, while the search is for the most weight."""
    bound: float
    """No plan costs less or, if there is a `weight`, watches more."""
    elapsed: float
    """The seconds since the search began."""
    _line: str = field(repr=False)

    @property
    def gap(self) -> float:
        value = self.cost if self.weight is None else self.weight
        return abs(value - self.bound) / (max(value, self.bound) or 1)

    def __str__(self) -> str:
        return self._line


Watcher: TypeAlias = Callable[[Progress], object] | bool | None


class _Job(Generic[T]):
    def __init__(self, work: Callable[[], T]) -> None:
        self.done = threading.Event()
        self._error: BaseException | None = None
        threading.Thread(target=self._run, args=[work], name="riparian", daemon=True).start()

    def _run(self, work: Callable[[], T]) -> None:
        try:
            self._value = work()
        except BaseException as error:  # noqa: BLE001 (`result` raises it)
            self._error = error
        self.done.set()

    def result(self) -> T:
        # On Windows only a wait that ends can be interrupted.
        while not self.done.wait(POLL):
            pass
        if self._error:
            raise self._error
        return self._value


class _Line:
    """Progress as one line of standard error, which is cleared at the end."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._text = ""

    def __call__(self, progress: Progress) -> None:
        seconds = time.monotonic() - self._start
        if seconds >= QUIET_START:
            self.draw(f"{seconds:4.0f} s  {progress}  (an interrupt keeps this plan)")

    def draw(self, text: str) -> None:
        if text != self._text:
            print(f"\r{text:{len(self._text)}}", end="\r", file=sys.stderr, flush=True)
            self._text = text


@cache
def _helper(process: int) -> ThreadPoolExecutor:
    """One for each process, since a thread does not survive a fork."""
    return ThreadPoolExecutor(1, "riparian-helper")


def on_helper_thread(method: Callable[P, T]) -> Callable[P, T]:
    """For what the extension's threads call. pyproj crashes on a thread that Python did not
    start, and a rasterio dataset serves one thread at a time."""

    @wraps(method)
    def handed_over(*arguments: P.args, **keywords: P.kwargs) -> T:
        return _helper(os.getpid()).submit(method, *arguments, **keywords).result()

    return handed_over


def run(work: Callable[[], T]) -> T:
    """For work that cannot stop early. Ctrl-C leaves it to end unseen."""
    return _Job(work).result()


def search(work: Callable[[], T], control: Control, watcher: Watcher) -> T:
    """Ctrl-C asks for the best result so far, and a second one gives up."""
    if watcher is None:
        watcher = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
    line = _Line()
    report = line if watcher is True else watcher
    control.set_stopped(False)
    job = _Job(work)
    try:
        try:
            is_done = False
            while not is_done:
                is_done = job.done.wait(POLL)
                if report and (progress := control.take_progress()):
                    report(Progress(*progress))
        finally:
            control.set_stopped(True)
            line.draw("")
    except KeyboardInterrupt:
        result = job.result()
        warn(["the search was interrupted, so this is the best that it had found"])
        return result
    return job.result()
