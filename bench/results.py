"""The latest result of each row, kept in a JSON file."""

import json
import os
import platform
import re
from dataclasses import asdict, dataclass
from pathlib import Path

from .figure import Figure, Point


@dataclass(frozen=True)
class Result:
    hardware: str
    figures: list[Figure]
    points: list[Point]


def hardware() -> str:
    models = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    processor = " ".join(models[0].split()) if models else platform.machine()
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    cores = len(os.sched_getaffinity(0))
    return f"{cores} cores of {processor}, {memory:.0f} GiB, {platform.system()}"


def load(path: Path) -> dict[str, Result]:
    rows = json.loads(path.read_text()) if path.exists() else {}
    return {
        name: Result(
            row["hardware"],
            [Figure(**figure) for figure in row["figures"]],
            [Point(**point) for point in row["points"]],
        )
        for name, row in rows.items()
    }


def save(path: Path, results: dict[str, Result]) -> None:
    rows = {name: asdict(results[name]) for name in sorted(results)}
    path.write_text(json.dumps(rows, indent=1, ensure_ascii=False) + "\n")
