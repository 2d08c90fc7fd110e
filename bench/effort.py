"""Runs `plan` on one thread for so much processor time, which other work hardly changes."""

import json
import os
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import strips, traffic
from .crosscheck.features import draw
from .figure import Scale
from .places import BINARY, CACHE, MISSISSIPPI, SHARED
from .process import Failed

# Runs this short are mostly the start of the process, so both sides of a ratio get this much more.
SHIFT = 0.02
MOST_SECONDS = 20.0


@dataclass(frozen=True)
class Problem:
    name: str
    words: Sequence[str]
    folder: Path


@dataclass(frozen=True)
class Effort:
    seconds: float
    proven: bool
    gap: float
    # The parts that ran and that can be switched off.
    switches: list[str]

    def over(self, other: "Effort") -> float:
        return (self.seconds + SHIFT) / (other.seconds + SHIFT)


def reference_problems(scale: Scale) -> Iterator[Problem]:
    """The reference cases and the stalls, but for those of the paper's own methods."""
    for folder in (SHARED / "cases", SHARED / "stalls"):
        for case in json.loads((folder / "cases.json").read_text())[:: 10 if scale.smoke else 1]:
            gap = (
                ["--gap", str(case["gap"])] if "gap" in case and "--gap" not in case["args"] else []
            )
            if "--method" not in case["args"]:
                yield Problem(case["name"], [*case["args"], *gap], folder)


def seeded_problems(scale: Scale) -> Iterator[Problem]:
    """Mixtures of every feature, limits on free banks, and dense traffic."""
    for seed in range(2 if scale.smoke else 30):
        folder = CACHE / f"seed-{seed}"
        folder.mkdir(parents=True, exist_ok=True)
        yield Problem(f"seed {seed}", draw(seed, (100, 1000), folder).options, folder)
    for limit in ("--budget 50", "--share 0.5", "--share 0.9", "--max-radars 9"):
        strip = ["--strip", "1", "--targets", str(strips.uniform(800, 60)), "--site-cost", "4"]
        yield Problem(f"strip {limit}", [*strip, *limit.split()], CACHE)
    for pattern in traffic.PATTERNS:
        ships = traffic.ships(pattern, scale.count(100_000), True)
        files = ["--river", str(traffic.tenth_of_river()), "--targets", str(ships)]
        costs = ["--site-cost", "4", "--reference-range", "1km", "--gap", "0.001"]
        yield Problem(f"dense {pattern}", [*files, *costs], MISSISSIPPI.parent)


def _processor_seconds(process: int) -> float:
    fields = Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def spend(
    problem: Problem, seconds: float, *, program: Path = BINARY, without: str | None = None
) -> Effort:
    """Interrupts the search after `seconds`. It is traced if `without` is given, even empty."""
    words = list(problem.words)
    if "--time-limit" in words:
        place = words.index("--time-limit")
        del words[place : place + 2]
    words += [
        "--threads",
        "1",
        "--time-limit",
        "3600",
        "--json",
        *["--trace"] * (without is not None),
    ]
    environment = {**os.environ, "RIPARIAN_WITHOUT": without or ""}
    with tempfile.TemporaryFile("w+") as plan, tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen(
            [program, "plan", *words], cwd=problem.folder, env=environment, stdout=plan, stderr=log
        )
        is_stopped = False
        while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
            if not is_stopped and _processor_seconds(process.pid) > seconds:
                os.kill(process.pid, signal.SIGINT)
                is_stopped = True
            time.sleep(0.02)
        process.returncode = os.waitstatus_to_exitcode(ended[1])
        plan.seek(0)
        log.seek(0)
        text, lines = plan.read(), log.read().splitlines()
    if not text and not is_stopped:
        raise Failed(f"{problem.name} ended with {process.returncode}: {lines[-1:]}")
    found: Any = json.loads(text)["plan"] if text else {"status": "", "gap": None}
    switches = [
        line.removeprefix("trace: ").split("  ")[0] for line in lines if line.endswith("  on")
    ]
    gap = 1.0 if found["gap"] is None else found["gap"]
    return Effort(
        ended[2].ru_utime + ended[2].ru_stime, found["status"] == "optimal", gap, switches
    )
