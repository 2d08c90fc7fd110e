"""The comparison for a plan under a budget, a count of radars or a share."""
# mypy: disable-error-code="import-untyped"

import json
import subprocess

import numpy as np
from scipy import sparse

from ..mississippi import Floats
from ..peers import highs
from .audit import Trial, audit, require
from .case import Case
from .columns import columns
from .least_cost import SLACK, Outcome, is_outrun


def _solve(case: Case, weights: Floats, limits: dict[str, float], seconds: float) -> highs.Answer:
    """The least cost of watching a weight, if that is a limit, or else the least negated weight."""
    model, needs = columns(case), case.needs().astype(float)
    # The variables are the radars of each column, and then whether each target is watched.
    sizes = len(model.costs), len(needs)
    cost = np.concatenate([model.costs, np.zeros(sizes[1])])
    weight = np.concatenate([np.zeros(sizes[0]), weights])
    sums = {"budget": -cost, "max-radars": -np.repeat([1.0, 0.0], sizes), "weight": weight}
    blocks = [[model.holds, -sparse.diags_array(needs)], [-model.sites, None]]
    matrix = sparse.vstack([sparse.block_array(blocks), np.array([sums[at] for at in limits])])
    least = [limit if name == "weight" else -limit for name, limit in limits.items()]
    return highs.minimise(
        cost if "weight" in limits else -weight,
        np.repeat([needs.max(), 1.0], sizes),
        matrix,
        np.concatenate([np.zeros(sizes[1]), np.full(model.sites.shape[0], -1.0), least]),
        seconds,
    )


def compare(case: Case, trial: Trial, weights: Floats, parts: dict[str, float]) -> Outcome:
    """`parts` gives each limit as a share of what a plan that watches everything takes."""
    path, needs, total = case.folder / "plan.geojson", case.needs(), weights.sum()
    full = audit(case, trial, "--allow-uncovered", "--gap", "0.2", "-o", str(path))
    built = [not at["properties"]["existing"] for at in json.loads(path.read_text())["features"]]
    whole = {"budget": full.plan["cost"], "max-radars": sum(built)}
    whole["share"] = weights[full.seen >= needs].sum() / total
    limits = {name: part * whole[name] for name, part in parts.items()}
    limits |= {name: round(limit) for name, limit in limits.items() if name == "max-radars"}
    options = [word for name, limit in limits.items() for word in (f"--{name}", str(limit))]
    run = audit(case, trial, "--weight-column", "worth", *options, "-o", str(path))

    plan, weight = run.plan, weights[run.seen >= needs].sum()
    cost, stated, optimal = plan["cost"], plan["watched"], plan["status"] == "optimal"
    require(np.allclose([stated["weight"], stated["total"]], [weight, total]), f"watches {weight}")
    require(cost <= limits.get("budget", np.inf) * (1 + 1e-9), f"costs {cost}")
    verify = [str(trial.program), "verify", str(path), *case.options, "--weight-column", "worth"]
    verdict = subprocess.run(verify, capture_output=True, text=True, check=False)
    require(verdict.returncode == 0, f"fails its check: {verdict.stdout[-600:]}{verdict.stderr}")

    if trial.race and optimal:
        return Outcome(f"{weight:.6g} for {cost:.6g} in {run.seconds:.2f} s", sharp=False)
    if plan["bound"] is None:
        value, bound, peer = -weight, -stated["bound"], _solve(case, weights, limits, trial.seconds)
    else:
        wanted = limits.pop("share") * total if "share" in limits else weight
        require(weight >= wanted * (1 - 1e-9), f"watches {weight}, not {wanted}")
        limits["weight"] = wanted * (1 - 1e-9)
        value, bound, peer = cost, plan["bound"], _solve(case, weights, limits, trial.seconds)
    scale = max(abs(value), abs(bound))
    require(not optimal or value - bound <= (highs.GAP + SLACK) * scale, "optimal, with a wide gap")
    require(bound <= peer.cost + SLACK * scale, f"bound {bound}, but HiGHS has {peer.cost}")
    require(value >= peer.bound - SLACK * scale, f"value {value}, but HiGHS proves {peer.bound}")
    summary = f"{value:.6g} >= {bound:.6g} in {run.seconds:.2f} s"
    summary += f"; HiGHS {peer.cost:.6g} >= {peer.bound:.6g} in {peer.seconds:.2f} s"
    return Outcome(summary, peer.proven, trial.race and is_outrun(value, bound, peer))
