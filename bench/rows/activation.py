"""`riparian activate` under a stream of queries."""

import itertools
import json
import re
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from .. import sites, traffic
from ..figure import Figure, Results, Scale, size, within
from ..mississippi import in_degrees
from ..process import Failed, command
from .rivers import COSTS

# A minute's travel at 3 to 10 knots, as a share of the channel.
STEPS = (90 / 820_000, 300 / 820_000)


def queries(ships: int) -> Iterator[str]:
    """Ships that keep to their lanes, and turn round at the ends of the river."""
    random = np.random.default_rng(ships)
    start, across = random.random(ships), traffic.lane_offsets(random, ships)
    step = random.uniform(*STEPS, ships) * np.sign(across)
    for minute in itertools.count():
        along = np.abs((start + step * minute + 1) % 2 - 1)
        targets = in_degrees(traffic.on_channel(along, across)).round(6).tolist()
        yield json.dumps({"id": str(minute), "targets": targets}) + "\n"


def answers(ships: int, count: int) -> Iterator[tuple[float, bool, int]]:
    """For each query: the seconds until its answer, whether it is proven, and the process id."""
    activate = command("activate", "--sites", sites.along_the_banks(2_000), *COSTS, "--threads", 2)
    with subprocess.Popen(
        activate, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as run:
        assert run.stdin and run.stdout
        for query in itertools.islice(queries(ships), count):
            start = time.perf_counter()
            run.stdin.write(query)
            run.stdin.flush()
            line = run.stdout.readline()
            seconds = time.perf_counter() - start
            if not line or "error" in (answer := json.loads(line)):
                raise Failed(f"activate answered {line[:300]!r}")
            yield seconds, answer["status"] == "optimal", run.pid


def latency(scale: Scale) -> Results:
    """2,000 sites along the Mississippi, with `--site-cost 4 --reference-range 1km`, and 1,000
    queries a minute apart for 500 moving ships. Each is timed until its answer is read."""
    seconds, proven, _ = zip(*answers(500, scale.count(1_000)), strict=True)
    yield within("median", float(np.median(seconds)), 0.02)
    yield within("99th percentile", float(np.percentile(seconds, 99)), 0.2)
    yield Figure(
        "answers proven optimal", f"{sum(proven):,} of {len(proven):,}", "all", all(proven)
    )


def memory(scale: Scale) -> Results:
    """Resident memory with the same sites, over a long stream of queries for 10 moving ships."""
    count = scale.count(100_000)
    resident: dict[int, int] = {}
    for done, (_, _, process) in enumerate(answers(10, count), 1):
        if done % (count // 20) == 0:
            status = Path(f"/proc/{process}/status").read_text()
            resident[done] = int(re.findall(r"VmRSS:\s+(\d+)", status)[0]) * 1024
    first, last = min(resident), max(resident)
    measured = ", ".join(f"{size(resident[done])} after {done:,}" for done in (first, last))
    met = resident[last] <= 1.1 * resident[first]
    yield Figure(f"{count:,} queries", measured, "flat, within 10%", met)
