"""Several requirements at once."""

import json

from ..figure import Figure, Results, Scale, duration, number, size
from ..peers import highs
from ..places import CACHE, SHARED
from ..process import Word, plan
from .terrain import OFFER, RHINE

STUDIES = SHARED / "studies"
CONDITIONS: dict[str, tuple[Word, ...]] = {
    "ships": ("--target-height", 5),
    "ships in a flood": ("--target-height", 5, "--water-rise", 4.6),
    "small craft": ("--target-height", 1),
}


def implied(scale: Scale) -> Results:
    """All the water of the Rhine gorge from sites every 100 m: for ships 5 m high, for the same in
    a flood of 4.6 m and for small craft 1 m high, each alone and all three together. The hardest
    is the one whose plan costs most."""
    river = ("--river", RHINE / "rhine_gorge_derived.geojson", "--terrain", RHINE / "N50E007.hgt")
    study = (*river, "--cover-water", *OFFER, "--site-spacing", 100)
    study += ("--time-limit", scale.limit(120))
    alone = {name: plan(*study, *words) for name, words in CONDITIONS.items()}
    each = [("--requirement", name, *words) for name, words in CONDITIONS.items()]
    run = plan(*study, *(word for words in each for word in words))
    name, hardest = max(alone.items(), key=lambda it: it[1].cost)
    ratio = run.seconds / hardest.seconds
    yield Figure(
        f"all three, beside {name} alone",
        f"{duration(run.seconds)} beside {duration(hardest.seconds)}: {number(ratio)} times, "
        f"{size(run.peak_bytes)}",
        "2 times, 1 GB",
        run.proven and ratio <= 2 and run.peak_bytes < 1e9,
    )


def studies(scale: Scale) -> Results:
    """The studies of requirements, beside HiGHS on the programme that `--save-model` writes, with
    the same gap and two threads. riparian is timed as a whole process, sight lines included, and
    HiGHS from the programme in memory."""
    cases = json.loads((STUDIES / "cases.json").read_text())
    names = [case["name"] for case in cases if case["group"] == "requirements"]
    for name in names[:1] if scale.smoke else names:
        project, saved = ("--project", STUDIES / f"{name}.toml"), CACHE / f"{name}.mps"
        CACHE.mkdir(parents=True, exist_ok=True)
        plan(*project, "--save-model", saved, "--gap", 1)
        run, peer = plan(*project), highs.solve_saved(saved, scale.limit(120))
        value = run.plan["watched"]["weight"] if "watched" in run.plan else run.cost
        low, high = sorted([peer.cost, peer.bound])
        agree = run.proven and low * (1 - 2 * highs.GAP) <= value <= high * (1 + 2 * highs.GAP)
        gain = peer.seconds / run.seconds
        verdict = "equal optima" if peer.proven else "HiGHS stopped at its time limit"
        yield Figure(
            name,
            f"{duration(run.seconds)} beside {duration(peer.seconds)}: "
            f"{number(gain)} times sooner, "
            + (verdict if agree else f"but {value} beside {peer.cost}"),
            "10 times",
            agree and gain >= 10,
        )
