"""Times whole runs of riparian."""

import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from .places import BINARY, CACHE, ROOT, cached

Word = str | float | Path

# A short run is repeated, up to this many times or seconds, and the median is taken.
REPEATS = 5
REPEAT_SECONDS = 2.0


class Failed(Exception):
    """A run gave no figure."""


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_bytes: int
    output: str

    @property
    def plan(self) -> Any:
        return json.loads(self.output)["plan"]

    @property
    def radars(self) -> Any:
        return json.loads(self.output)["features"]

    @property
    def cost(self) -> float:
        return float(self.plan["cost"])

    @property
    def gap(self) -> float:
        return 1.0 if self.plan["gap"] is None else float(self.plan["gap"])

    @property
    def proven(self) -> bool:
        return bool(self.plan["status"] == "optimal")


def command(*words: Word) -> list[str]:
    return [str(word) for word in (BINARY, *words)]


def _once(words: tuple[Word, ...]) -> Run:
    with tempfile.NamedTemporaryFile("r") as report:
        stopwatch = [sys.executable, "-I", "-S", str(ROOT / "bench" / "stopwatch.py"), report.name]
        done = subprocess.run(
            stopwatch + command(*words), capture_output=True, text=True, check=True
        )
        seconds, peak_bytes, status = report.read().split()
    if status != "0":
        raise Failed(
            f"riparian {words[0]} ended with {status}: {(done.stderr or done.stdout)[:300]}"
        )
    return Run(float(seconds), int(peak_bytes), done.stdout)


@cache
def riparian(*words: Word) -> Run:
    """Rows that ask for the same run share it."""
    runs = [_once(words)]
    while len(runs) < REPEATS and sum(run.seconds for run in runs) < REPEAT_SECONDS:
        runs.append(_once(words))
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def _planning(words: tuple[Word, ...], threads: int) -> tuple[Word, ...]:
    return ("plan", *words, "--threads", threads, "--json")


def plan(*words: Word) -> Run:
    return riparian(*_planning(words, threads=2))


def fresh_plan(*words: Word, threads: int) -> Run:
    """One run, made now and shared with no other row."""
    return _once(_planning(words, threads))


def verify(run: Run, *inputs: Word) -> Run:
    with tempfile.NamedTemporaryFile("w", suffix=".geojson", dir=CACHE) as file:
        file.write(run.output)
        file.flush()
        return riparian("verify", file.name, *inputs)


def reading(targets: Path, planar: bool = False) -> Run:
    """The least that the command can do with a file: check that one huge radar sees all of it."""
    name, text = ("x", "x,y,range\n0,0,1e9\n") if planar else ("lon", "lon,lat,range\n-91,31,1e6\n")
    layout = cached(f"one-radar-{name}.csv", lambda path: path.write_text(text))
    return riparian("verify", layout, "--targets", targets, *(["--planar"] if planar else []))


def ignored_test(target: list[str], name: str, prefix: str) -> list[list[str]]:
    """The words after `prefix` on the lines that a measurement in the Rust tests prints."""
    cargo = [
        "cargo",
        "test",
        "--release",
        "--locked",
        *target,
        "--",
        "--ignored",
        "--nocapture",
        name,
    ]
    done = subprocess.run(cargo, cwd=ROOT, capture_output=True, text=True, check=False)
    lines = (done.stdout + done.stderr).splitlines()
    found = [
        line.rpartition(f"{prefix} ")[2].split() for line in lines if f" {prefix} " in f" {line}"
    ]
    found = [words for words in found if len(words) == 3]
    if done.returncode != 0 or not found:
        raise Failed(f"`{' '.join(cargo)}` printed no measurements: {done.stderr[-300:]}")
    return found
