"""Several requirements at once, each with its own targets, k, weights, share and sight."""
# mypy: disable-error-code="import-untyped"

import subprocess
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import shapely
from scipy import sparse

from ...mississippi import Floats
from ...peers import highs
from ..audit import Fault, Trial, audit, require
from ..case import Case, Random, Stand
from ..columns import Columns, columns
from ..least_cost import SLACK, Outcome, is_outrun
from .sight import behind


@dataclass(frozen=True)
class Requirement:
    case: Case
    weights: Floats
    share: float | None
    words: list[str]


@dataclass
class Study(Case):
    """Its targets are those of all its parts, one after another."""

    parts: list[Case] = field(default_factory=list)

    def distances(self, stand: Stand, reach: float) -> Floats:
        return np.concatenate([part.distances(stand, reach) for part in self.parts])


def requirements(case: Case, random: Random) -> None:
    if random.random() > 0.3 or case.compare is not None:
        return
    drawn = [_draw(case, random, f"r{number}") for number in range(random.integers(2, 5))]
    limit = [None, None, "budget", "max-radars"][random.integers(4)]
    shares = sum(bool(it.share) for it in drawn)
    case.give(f"{len(drawn)} requirements, {shares} shares" + f", by {limit}" * bool(limit))
    case.compare = partial(_compare, drawn=drawn, limit=limit, part=random.uniform(0.4, 1.05))


def _draw(case: Case, random: Random, name: str) -> Requirement:
    # They overlap, so that some rows imply others.
    chosen = random.random(len(case.targets)) < random.uniform(0.2, 0.7)
    count, k = int(chosen.sum()), random.choice([1, 1, 2])
    kinds = [np.ones(count), random.integers(1, 30, count), random.lognormal(0, 1, count)]
    weights = np.asarray(kinds[random.integers(3)], float)
    table = case.table(name, case.targets[chosen], {"worth": weights.tolist()})
    words: list[object] = ["--requirement", name, "--targets", table, "--weight-column", "worth"]
    words += ["-k", k]
    blockers = [*case.blockers]
    if case.over_heights and random.random() < 0.6:
        height = random.choice([0.02, 0.1, 0.2])
        blockers[blockers.index(case.over_heights)] = partial(case.over_heights, target=height)
        words += ["--target-height", height]
    if case.stands and random.random() < 0.4:
        starts = case.near_banks(random, round(case.water.length / 6), 0.5)
        ends = starts + random.normal(0, 0.4, starts.shape)
        walls = shapely.linestrings(np.stack([starts, ends], axis=1))
        blockers.append(behind(shapely.union_all(walls)))
        words += ["--obstacles", case.shapes(f"{name}-walls", walls)]
    share = [None, None, 0.0, random.uniform(0.2, 1), random.uniform(0.2, 1)][random.integers(5)]
    # The first always asks something.
    share = share or None if name == "r0" else share
    words += [] if share is None else ["--share", share]
    own = replace(case, targets=case.targets[chosen], demands=np.full(count, k), blockers=blockers)
    return Requirement(own, weights, share, [str(word) for word in words])


def _solve(
    model: Columns,
    needs: Floats,
    objective: Floats,
    rows: list[tuple[Floats, float]],
    seconds: float,
) -> highs.Answer:
    """The variables are the radars of each column, and then whether each target is watched."""
    blocks = [[model.holds, -sparse.diags_array(needs)], [-model.sites, None]]
    sums = sparse.csr_array(np.array([row for row, _ in rows]))
    least = [
        np.zeros(len(needs)),
        np.full(model.sites.shape[0], -1.0),
        np.array([it for _, it in rows]),
    ]
    most = np.repeat([needs.max(), 1.0], [len(model.costs), len(needs)])
    matrix = sparse.vstack([sparse.block_array(blocks), sums])
    return highs.minimise(objective, most, matrix, np.concatenate(least), seconds)


def _compare(
    case: Case, trial: Trial, drawn: list[Requirement], limit: str | None, part: float
) -> Outcome:
    parts = [it.case for it in drawn]
    study = Study(**vars(case), parts=parts)
    study.targets = np.vstack([it.targets for it in parts])
    study.demands = np.concatenate([it.demands for it in parts])
    model, needs = columns(study), study.needs().astype(float)
    weights, servable = np.concatenate([it.weights for it in drawn]), model.servable(needs)
    owners = np.repeat(np.arange(len(drawn)), [len(it.weights) for it in drawn])
    asked = np.array([it.share != 0 for it in drawn])[owners]

    def of_targets(values: Any) -> Floats:
        return np.concatenate([np.zeros(len(model.costs)), values])

    cost = np.concatenate([model.costs, np.zeros(len(needs))])
    radars = np.concatenate([np.ones(len(model.costs)), np.zeros(len(needs))])
    shares = []
    for number, it in enumerate(drawn):
        own = weights * (owners == number) * servable
        if it.share is not None:
            shares.append((own, min(it.share * it.weights.sum(), own.sum()) * (1 - 1e-9)))
        elif limit is None:
            shares.append((1.0 * (own > 0), float((own > 0).sum())))
    rows = [(of_targets(own), least) for own, least in shares]
    options, saved = ["--allow-uncovered"], case.folder / "plan.geojson"
    if limit:
        whole = audit(case, trial, *options, "--gap", "0.2")
        most = part * whole.plan["cost"] if limit == "budget" else round(part * len(whole.radars))
        options += [f"--{limit}", str(most)]
        rows.append((-cost if limit == "budget" else -radars, -most))
    options += [word for it in drawn for word in it.words]
    objective = -of_targets(weights * asked) if limit else cost
    peer = _solve(model, needs, objective, rows, trial.seconds)
    try:
        run = audit(study, trial, *options, "-o", str(saved))
    except Fault as fault:
        if "no plan exists" in str(fault) and not np.isfinite(peer.cost):
            return Outcome("no plan, and HiGHS has none", peer.seconds < trial.seconds)
        if "though one may exist" in str(fault) and not np.isfinite(peer.cost):
            return Outcome("no plan was found, by HiGHS either", False)
        raise

    plan, watched = run.plan, run.seen >= needs
    require(all(own @ watched >= least for own, least in shares), "falls short of a requirement")
    for number, stated in enumerate(plan["requirements"]):
        found = [weights[(owners == number) & watched].sum(), drawn[number].weights.sum()]
        require(np.allclose([stated["weight"], stated["total"]], found), f"{stated}, not {found}")
    command = [str(trial.program), "verify", str(saved), *case.options, *options]
    verdict = subprocess.run(command, capture_output=True, text=True, check=False)
    require(verdict.returncode == 0, f"fails its check: {verdict.stdout[-600:]}{verdict.stderr}")

    value, bound = plan["cost"], plan["bound"]
    if limit:
        spent = plan["cost"] if limit == "budget" else len(run.radars)
        require(spent <= most * (1 + 1e-9), f"takes {spent}, above {most}")
        value, bound = -weights[asked & watched].sum(), -plan["watched"]["bound"]
    scale, optimal = max(abs(value), abs(bound)), plan["status"] == "optimal"
    require(not optimal or value - bound <= (highs.GAP + SLACK) * scale, "optimal, with a wide gap")
    require(bound <= peer.cost + SLACK * scale, f"bound {bound}, but HiGHS has {peer.cost}")
    require(value >= peer.bound - SLACK * scale, f"value {value}, but HiGHS proves {peer.bound}")
    summary = f"{value:.6g} >= {bound:.6g} in {run.seconds:.2f} s"
    summary += f"; HiGHS {peer.cost:.6g} >= {peer.bound:.6g} in {peer.seconds:.2f} s"
    return Outcome(summary, peer.proven, trial.race and is_outrun(value, bound, peer))
