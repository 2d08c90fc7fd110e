"""`riparian serve`, asked as its page asks."""

import http.client
import json
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from ..figure import Figure, Results, Scale, duration, number, within
from ..process import Failed, Word, command, fresh_plan
from .terrain import GORGE_WATER, gorge_case


class Page:
    def __init__(self, address: str) -> None:
        parts = urlsplit(address)
        self.home, self.connection = parts.path, http.client.HTTPConnection(parts.netloc)

    def fetch(self, path: str, action: object = None) -> bytes:
        method, body = ("POST", json.dumps(action)) if action else ("GET", None)
        self.connection.request(method, self.home + path, body)
        response = self.connection.getresponse()
        answer = response.read()
        if response.status != 200:
            raise Failed(f"serve answered {answer[:300]!r}")
        return answer

    def until(self, is_wanted: Callable[[Any], bool], action: object = None) -> Any:
        """The outcome, once it has a plan that is wanted."""
        state = json.loads(self.fetch("do" if action else "state/0", action))
        while True:
            outcome = state["outcome"]
            if outcome["isCurrent"] and outcome["figures"] and is_wanted(outcome["figures"]):
                return outcome
            if not outcome["doing"]:
                raise Failed(f"serve ended with {outcome['trouble'] or outcome['figures']}")
            state = json.loads(self.fetch(f"state/{state['version']}"))


@contextmanager
def served(*words: Word) -> Iterator[tuple[Page, float]]:
    """A planner of this study, and when it was started."""
    with tempfile.TemporaryDirectory() as folder:
        project = Path(folder) / "study.toml"
        # It saves the project, and then has no plan to check.
        saving = command("verify", *words, "--threads", 2, "--save-project", project)
        subprocess.run(saving, capture_output=True, check=False)
        start = time.perf_counter()
        serve = command("serve", "--project", project, "--no-open")
        with subprocess.Popen(
            serve, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
        ) as run:
            assert run.stdout
            try:
                yield Page(run.stdout.readline().strip()), start
            finally:
                run.kill()


def is_proven(figures: Any) -> bool:
    return bool(figures["isProven"])


def forbidding(scale: Scale) -> Results:
    """The gorge's reference case in the planner. Each site of its best plan in turn is forbidden,
    and timed until the proven plan is told, and until its map has arrived. A fresh `plan --forbid`
    must find the same cost. Then all the gorge's water, from the start of the command."""
    told, drawn, ratios = [], [], []
    with served(*gorge_case()) as (page, _):
        sites = page.until(is_proven)["figures"]["sites"]
        ground = json.loads(page.fetch("map/null"))["ground"]
        for site in sites[: 2 if scale.smoke else None]:
            start = time.perf_counter()
            outcome = page.until(is_proven, {"do": "change", "changes": {"forbid": [site]}})
            told.append(time.perf_counter() - start)
            page.fetch(f"map/{ground}")
            drawn.append(time.perf_counter() - start)
            fresh = fresh_plan(*gorge_case(), "--forbid", site, threads=2)
            if abs(outcome["figures"]["cost"] / fresh.cost - 1) > 2e-4:
                raise Failed(f"without {site}, {outcome['figures']['cost']} is not {fresh.cost}")
            ratios.append(told[-1] / fresh.seconds)
            page.until(is_proven, {"do": "undo"})
    yield within("the new optimum, median", statistics.median(told), 0.5)
    yield within("with its map", statistics.median(drawn), 0.5)
    yield Figure(f"the slowest of {len(drawn)}, with its map", duration(max(drawn)))
    ratio = statistics.median(ratios)
    yield Figure("beside a fresh `plan`", f"{number(ratio)} of its time", "0.5", ratio <= 0.5)
    with served(*GORGE_WATER) as (page, start):
        page.until(lambda _: True)
        yield within("a first plan for all the water", time.perf_counter() - start, 1)
