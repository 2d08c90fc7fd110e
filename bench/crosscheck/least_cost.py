"""The comparison for a plan that must watch every target that can be served."""
# mypy: disable-error-code="import-untyped"

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..peers import highs
from .audit import Trial, audit, require
from .case import Case
from .columns import Columns, columns

# HiGHS's own tolerances move its figures by up to this share.
SLACK = 1e-6
# Seconds that a process needs to start and to read its files, and that a race forgives.
START_UP = 0.05


@dataclass(frozen=True)
class Outcome:
    summary: str
    # Whether HiGHS proved its optimum, which makes the comparison sharp.
    sharp: bool
    # Whether HiGHS reached a better plan or gap in riparian's time.
    outrun: bool = False


def is_outrun(value: float, bound: float, peer: highs.Answer) -> bool:
    """Whether HiGHS has a lesser value or a narrower gap, by more than the gap asked for."""

    def gap(value: float, bound: float) -> float:
        return (value - bound) / max(abs(value), abs(bound), SLACK)

    if not np.isfinite(peer.cost):
        return False
    is_narrower = gap(peer.cost, peer.bound) < gap(value, bound) - highs.GAP
    return bool(peer.cost < value - highs.GAP * abs(value) or is_narrower)


def _solve(model: Columns, needs: NDArray[np.int64], seconds: float) -> highs.Answer:
    rows = np.flatnonzero(model.servable(needs.astype(float)) & (needs > 0))
    return highs.minimise(
        model.costs,
        np.full(len(model.costs), float(needs.max())),
        sparse.vstack([model.holds[rows], -model.sites]),
        np.concatenate([needs[rows], np.full(model.sites.shape[0], -1.0)]),
        seconds,
    )


def _has_no_cover(case: Case, trial: Trial) -> bool:
    """Whether HiGHS shows that the targets which can be served one by one cannot all be."""
    peer = _solve(columns(case), case.needs(), trial.seconds)
    return not np.isfinite(peer.cost) and peer.seconds < trial.seconds


def compare(case: Case, trial: Trial) -> Outcome:
    """Raises `Fault` where riparian's plan or claims contradict the model."""
    run = audit(case, trial, "--allow-uncovered")
    if run.plan["bound"] is None:
        require(_has_no_cover(case, trial), "says that masts clash, but HiGHS has a cover")
        return Outcome("masts clash, as HiGHS confirms", sharp=True)
    cost, bound, optimal = run.plan["cost"], run.plan["bound"], run.plan["status"] == "optimal"
    model, needs = columns(case), case.needs()
    servable = model.servable(needs.astype(float))
    left_out = {int(target["id"]) for target in run.plan["uncovered"]}
    wrong = left_out ^ set(np.flatnonzero(~servable).tolist())
    require(not wrong, f"wrong about whether targets {sorted(wrong)} can be served")
    missed = np.flatnonzero(servable & (run.seen < needs))
    require(not missed.size, f"misses targets {missed}")
    require(not optimal or cost - bound <= (highs.GAP + SLACK) * cost, "optimal, with a wide gap")

    summary = f"{cost:.6g} >= {bound:.6g} in {run.seconds:.2f} s"
    seconds = run.seconds - START_UP if trial.race else trial.seconds
    is_needed = bool((servable & (needs > 0)).any())
    if seconds <= 0 or not is_needed or (trial.race and optimal):
        require(is_needed or cost == 0, "pays for radars that nothing needs")
        return Outcome(summary, sharp=False)
    peer = _solve(model, needs, seconds)
    require(bound <= peer.cost * (1 + SLACK), f"bound {bound}, but HiGHS has a plan of {peer.cost}")
    require(cost >= peer.bound * (1 - SLACK), f"cost {cost}, but HiGHS proves {peer.bound}")
    summary += f"; HiGHS {peer.cost:.6g} >= {peer.bound:.6g} in {peer.seconds:.2f} s"
    return Outcome(summary, peer.proven, trial.race and is_outrun(cost, bound, peer))
