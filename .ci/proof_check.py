"""Proves the reference cases, and has HiGHS confirm the saved programmes of those with sites.

Usage: proof_check.py PATH/TO/riparian GROUP_OR_CASE...
"""
# mypy: disable-error-code="import-untyped, import-not-found, no-untyped-call"

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import highspy

CASES = Path(__file__).absolute().parents[2] / "shared" / "cases"
SEARCH_OPTIONS = {"--gap", "--time-limit"}
# Some of its targets lie off its raster, so it has no plan.
LEFT_OUT = {"gorge-rim-utm"}
# HiGHS is not given a programme with more entries, nor longer for one.
MOST_ENTRIES = 100_000
MOST_SECONDS = 5.0
# HiGHS's own tolerances move its figures by up to this share.
SLACK = 1e-6


class Fault(Exception):
    """A case does not hold."""


def run(program: Path, *words: str | Path) -> Any:
    done = subprocess.run(
        [program, *words, "--json"], cwd=CASES, capture_output=True, text=True, check=False
    )
    if done.returncode != 0:
        raise Fault(
            f"{words[0]} ended with {done.returncode}: {(done.stderr or done.stdout)[:400]}"
        )
    return json.loads(done.stdout)


def optimum(path: Path) -> float | None:
    """What HiGHS makes of a programme, unless that takes too long to wait for."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", SLACK)
    highs.setOptionValue("time_limit", MOST_SECONDS)
    if highs.readModel(str(path)) != highspy.HighsStatus.kOk:
        raise Fault("HiGHS cannot read the programme")
    if highs.getNumNz() > MOST_ENTRIES:
        return None
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kTimeLimit:
        return None
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise Fault(f"HiGHS ends with {highs.getModelStatus()}")
    return float(highs.getObjectiveValue())


def check(program: Path, options: list[str], folder: Path) -> bool:
    """Whether HiGHS confirmed the case as well."""
    saved, model = folder / "plan.geojson", folder / "model.mps"
    saving: list[str | Path] = ["--save-model", model] if "--sites" in options else []
    plan = run(program, "plan", *options, "--prove", "-o", saved, *saving)["plan"]
    if plan["status"] != "optimal":
        raise Fault(f"the plan is only {plan['status']}: {plan['stopped']}")
    pairs = zip(["", *options], options, strict=False)
    problem = [word for before, word in pairs if not {before, word} & SEARCH_OPTIONS]
    run(program, "verify", saved, *problem, "--strict")

    best = optimum(model) if saving else None
    if best is None:
        return False
    low, high = plan["bound"], plan["cost"]
    if {"--budget", "--max-radars"} & set(options):
        low, high = plan["watched"]["weight"], plan["watched"]["bound"]
    if not low * (1 - 2 * SLACK) <= best <= high * (1 + 2 * SLACK):
        raise Fault(f"HiGHS finds {best}, which is not between {low} and {high}")
    return True


def main(program: Path, wanted: set[str]) -> int:
    confirmed, faults = 0, 0
    for case in json.loads((CASES / "cases.json").read_text()):
        if not {case["group"], case["name"]} & wanted or "--targets" not in case["args"]:
            continue
        if case["name"] in LEFT_OUT:
            continue
        start = time.monotonic()
        with tempfile.TemporaryDirectory() as folder:
            try:
                by_highs = check(program, case["args"], Path(folder))
                confirmed += by_highs
                outcome = "proven" + ", and confirmed by HiGHS" * by_highs
            except Fault as fault:
                faults += 1
                outcome = f"FAILED: {fault}"
        print(f"{case['name']:26}{time.monotonic() - start:6.1f} s  {outcome}", flush=True)
    print(f"{faults} failed; HiGHS confirmed {confirmed}")
    return 0 if confirmed and not faults else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), set(sys.argv[2:])))
