"""What each part of the search is worth, and the search beside that of an earlier release."""

import os
from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean

from ..effort import MOST_SECONDS, Effort, Problem, reference_problems, seeded_problems, spend
from ..figure import Figure, Results, Scale, number
from ..places import CACHE
from ..process import Failed
from . import tracks
from .terrain import gorge_case

# A run with a part switched off is given so many times as long, and a second more.
PATIENCE = 3

Pairs = dict[str, tuple[Effort, Effort]]


def _summary(pairs: Pairs) -> tuple[float, list[str], str]:
    """The mean of the second efforts over the first, the proofs lost, and both in words."""
    ratios = {name: after.over(before) for name, (before, after) in pairs.items()}
    lost = [name for name, (before, after) in pairs.items() if before.proven and not after.proven]
    won = [name for name, (before, after) in pairs.items() if after.proven and not before.proven]
    mean, worst = geometric_mean(ratios.values()), max(ratios, key=ratios.__getitem__)
    words = f"{mean:.2f} times on {len(pairs)} problems, at worst {number(ratios[worst])} ({worst})"
    for what, names in (("no longer proven", lost), ("now proven", won)):
        words += f"; {what}: {', '.join(names)}" * bool(names)
    return mean, lost, words


def _under_sight(scale: Scale) -> list[Problem]:
    studies = {f"gorge, {it}": [*gorge_case(), "--share", it] for it in ("95%", "99%", "99.5%")}
    studies["tracks"] = list(tracks.study(scale.count(100_000)))
    return [Problem(name, list(map(str, words)), CACHE) for name, words in studies.items()]


def switch_off(scale: Scale) -> Results:
    """Each part of the search is switched off in turn, on those of the reference cases, the stalls
    and seeded problems that use it and are proven in 20 s. The figure is the geometric mean of the
    processor time on one thread, over that with every part. A run is stopped at three times that
    and a second. A part earns its place if it saves 5%, or a proof. What a heuristic gives on
    problems that are not proven in that time does not show here."""
    wanted = os.environ.get("RIPARIAN_PARTS", "")
    by_part: dict[str, Pairs] = defaultdict(dict)
    for problem in [*reference_problems(scale), *seeded_problems(scale), *_under_sight(scale)]:
        try:
            whole = spend(problem, scale.limit(MOST_SECONDS), without="")
        except Failed:
            # Some seeded problems have no plan.
            continue
        for part in whole.switches if whole.proven else []:
            if not wanted or part in wanted.split(","):
                lesser = spend(problem, PATIENCE * whole.seconds + 1, without=part)
                by_part[part][problem.name] = (whole, lesser)
    for part, pairs in sorted(by_part.items()):
        mean, lost, words = _summary(pairs)
        yield Figure(f"without {part}", words, "1.05 times, or a proof", mean >= 1.05 or bool(lost))


def release(scale: Scale) -> Results:
    """The reference cases and the stalls, beside the program that `RIPARIAN_EARLIER` names. The
    figure is the geometric mean of the processor time on one thread over that program's, with 20 s
    at most for each."""
    if "RIPARIAN_EARLIER" not in os.environ:
        raise Failed("set RIPARIAN_EARLIER to the riparian of an earlier release")
    earlier, seconds = Path(os.environ["RIPARIAN_EARLIER"]).resolve(), scale.limit(MOST_SECONDS)
    pairs = {
        it.name: (spend(it, seconds, program=earlier), spend(it, seconds))
        for it in reference_problems(scale)
    }
    mean, lost, words = _summary(pairs)
    yield Figure(
        "this build over the earlier one",
        words,
        "1.1 times, and no proof lost",
        mean <= 1.1 and not lost,
    )
