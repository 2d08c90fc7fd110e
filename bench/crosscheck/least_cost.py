"""The comparison for a plan that must watch every target that can be served."""
# mypy: disable-error-code="import-untyped"

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..peers import highs
from .audit import Trial, audit, require
from .case import Case
from .columns import columns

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


def compare(case: Case, trial: Trial) -> Outcome:
    """Raises `Fault` where riparian's plan or claims contradict the model."""
    run = audit(case, trial, "--allow-uncovered")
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
    rows, sites = np.flatnonzero(servable & (needs > 0)), model.sites.shape[0]
    if seconds <= 0 or not rows.size:
        require(rows.size or cost == 0, "pays for radars that nothing needs")
        return Outcome(summary, sharp=False)
    peer = highs.minimise(
        model.costs,
        np.full(len(model.costs), float(needs.max())),
        sparse.vstack([model.holds[rows], -model.sites]),
        np.concatenate([needs[rows], np.full(sites, -1.0)]),
        seconds,
    )
    require(bound <= peer.cost * (1 + SLACK), f"bound {bound}, but HiGHS has a plan of {peer.cost}")
    require(cost >= peer.bound * (1 - SLACK), f"cost {cost}, but HiGHS proves {peer.bound}")
    better_gap = np.isfinite(peer.cost) and peer.bound * cost > bound * peer.cost * (1 + SLACK)
    outrun = trial.race and not optimal and (peer.cost < cost * (1 - highs.GAP) or better_gap)
    summary += f"; HiGHS {peer.cost:.6g} >= {peer.bound:.6g} in {peer.seconds:.2f} s"
    return Outcome(summary, peer.proven, bool(outrun))
