"""The comparisons for bans, explanations, alternatives, stages and a limit on loss."""
# mypy: disable-error-code="import-untyped"

import json
import subprocess
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from ..mississippi import Floats
from ..peers import highs
from .audit import TOLERANCE, Audited, Trial, audit, require
from .case import Case, Flags, Random, Stand
from .columns import at_stands
from .least_cost import SLACK, Outcome

NO_PLAN = 3

# A row over the columns, and the least that it may sum to.
Limit = tuple[Floats, float]


class Programme:
    """Every radar that a site might hold, the one that reaches nothing included."""

    def __init__(self, case: Case, trial: Trial) -> None:
        self.case, self.seconds = case, trial.seconds
        found = [(site, *it) for site, *rest in at_stands(case) for it in zip(*rest, strict=True)]
        for stand in (stand for stand in case.stands if stand.max_range >= 0):
            idle = stand.cost + case.price(np.zeros(1), stand.max_range)[0]
            found += [(stand.site, idle, np.zeros(len(case.targets), bool))] * int(idle < np.inf)
        self.sites = np.array([site for site, _, _ in found])
        self.costs = np.array([cost for _, cost, _ in found])
        self.holds = np.array([held for _, _, held in found], float).T
        self.needs = case.needs().astype(float)

    def on(self, sites: Collection[str | None]) -> Floats:
        return np.array([site in sites for site in self.sites], dtype=float)

    def servable(self, without: Collection[str | None] = ()) -> Flags:
        sites = set(self.sites) - set(without)
        serving = np.sum([self.holds @ self.on([site]) > 0 for site in sites], axis=0)
        needed = self.needs if self.case.one_per_site else np.minimum(self.needs, 1)
        return np.asarray(serving >= needed)

    def rules(self, rows: Flags) -> list[Limit]:
        single = set(self.sites) if self.case.one_per_site else set()
        watched = [(self.holds[at], self.needs[at]) for at in np.flatnonzero(rows)]
        return watched + [(-self.on([site]), -1.0) for site in sorted(single)]

    def solve(self, rows: Flags, limits: Sequence[Limit]) -> highs.Answer:
        matrix, least = zip(*self.rules(rows), *limits, (0 * self.costs, 0.0), strict=True)
        most = np.full(len(self.costs), max(self.needs.max(), 1.0))
        held = sparse.csr_array(np.array(matrix))
        return highs.minimise(self.costs, most, held, np.array(least), self.seconds)


def _is_impossible(peer: highs.Answer, trial: Trial) -> bool:
    return not np.isfinite(peer.cost) and peer.seconds < trial.seconds


def _agree(what: str, low: float, high: float | None, peer: highs.Answer, trial: Trial) -> bool:
    """Faults bounds that exclude those of HiGHS. Returns whether its own are tight."""
    slack = SLACK * max(abs(low), abs(high or 0), 1e-3)
    require(low <= peer.cost + slack, f"{what} is at least {low}, but HiGHS has {peer.cost}")
    if high is not None:
        require(not _is_impossible(peer, trial), f"{what} is {high}, but HiGHS finds no plan")
        require(high >= peer.bound - slack, f"{what} is {high}, but HiGHS proves {peer.bound}")
    return peer.proven or _is_impossible(peer, trial)


def _command(case: Case, trial: Trial, *words: object) -> subprocess.CompletedProcess[str]:
    limits = [] if words[0] == "verify" else ["--time-limit", trial.seconds]
    given = (trial.program, *words, *case.options, "--allow-uncovered", *limits, "--json")
    command = [str(word) for word in given]
    (case.folder / "command.txt").write_text(" ".join(command) + "\n")
    return subprocess.run(command, capture_output=True, text=True, check=False)


def _json(case: Case, trial: Trial, *words: object) -> Any:
    done = _command(case, trial, *words)
    said = done.stderr[:300] or done.stdout[:600]
    require(done.returncode == 0, f"{words[0]} exits with {done.returncode}: {said}")
    return json.loads(done.stdout)


def _plan(case: Case, trial: Trial, *options: str) -> tuple[Audited, list[Any]]:
    """A plan that passes `verify`, and the properties of its radars."""
    path = case.folder / "plan.geojson"
    run = audit(case, trial, "--allow-uncovered", *options, "-o", str(path))
    _json(case, trial, "verify", path)
    return run, [radar["properties"] for radar in json.loads(path.read_text())["features"]]


def _settle(run: Audited, rows: Flags, needs: Floats, peer: highs.Answer, trial: Trial) -> Outcome:
    cost, bound = run.plan["cost"], run.plan["bound"]
    require((run.seen >= needs)[rows].all(), "misses a target that can be served")
    is_wide = cost - bound > (highs.GAP + SLACK) * cost
    require(not (is_wide and run.plan["status"] == "optimal"), "optimal, with a wide gap")
    summary = f"{cost:.6g} >= {bound:.6g}; HiGHS {peer.cost:.6g} >= {peer.bound:.6g}"
    return Outcome(summary, _agree("the cost", bound, cost, peer, trial))


def _no_plan(case: Case, trial: Trial, options: Sequence[str]) -> Outcome:
    status = _command(case, trial, "plan", *options).returncode
    require(status != 0, "has a plan, though HiGHS proves that none exists")
    return Outcome(f"no plan (exit status {status}), as HiGHS confirms", sharp=status == NO_PLAN)


def _sees(case: Case, radars: Sequence[tuple[Stand, float]]) -> Flags:
    """A row for each radar."""
    rows = [case.sees(stand, reach) for stand, reach in radars]
    return np.array(rows, bool).reshape(len(radars), len(case.targets))


def bans(case: Case, trial: Trial, random: Random) -> Outcome:
    model, used = Programme(case, trial), [it.site for it, _ in _plan(case, trial)[0].radars]
    forbidden = {site for site in used if random.random() < 0.4}
    free = sorted(set(model.sites) - forbidden)
    required = set(random.choice(free, min(len(free), 3), replace=False))
    options = [f"--forbid={site}" for site in forbidden] + [f"--require={it}" for it in required]
    limits = [(-model.on(forbidden), 0.0), *((model.on([site]), 1.0) for site in required)]
    peer = model.solve(rows := model.servable(forbidden), limits)
    if _is_impossible(peer, trial):
        return _no_plan(case, trial, options)
    run, _ = _plan(case, trial, *options)
    sites = {stand.site for stand, _ in run.radars}
    require(
        required <= sites and not sites & forbidden, f"breaks a ban with {sorted(map(str, sites))}"
    )
    return _settle(run, rows, model.needs, peer, trial)


def _near(case: Case, sites: Collection[str | None], apart: float) -> set[str | None]:
    places = np.array([stand.position for stand in case.stands if stand.site in sites])
    return {it.site for it in case.stands if np.hypot(*(places - it.position).T).min() <= apart}


def _bounds(what: str, figure: Any, base: float, peer: highs.Answer, trial: Trial) -> bool:
    if figure["status"] == "impossible":
        require(not np.isfinite(peer.cost), f"{what} has no plan, but HiGHS has {peer.cost}")
        return _is_impossible(peer, trial)
    low, high = figure["at_least"] + base, figure["at_most"]
    high = None if high is None else high + base
    is_wide = high is None or high - low > (highs.GAP + SLACK) * high
    require(not (is_wide and figure["status"] == "optimal"), f"{what} is optimal, with a wide gap")
    return _agree(what, low, high, peer, trial)


def _share(model: Programme, share: float) -> highs.Answer:
    """The variables are the radars of each column, and then whether each target is watched."""
    targets, columns = model.holds.shape
    wanted = share * model.servable().sum() * (1 - 1e-9)
    single, least = zip(*model.rules(np.zeros(targets, bool)), (0 * model.costs, 0.0), strict=True)
    blocks = [
        [sparse.csr_array(model.holds), -sparse.diags_array(model.needs)],
        [sparse.csr_array(np.array(single)), None],
        [None, sparse.csr_array(np.ones((1, targets)))],
    ]
    return highs.minimise(
        np.concatenate([model.costs, np.zeros(targets)]),
        np.repeat([max(model.needs.max(), 1.0), 1.0], [columns, targets]),
        sparse.block_array(blocks),
        np.concatenate([np.zeros(targets), least, [wanted]]),
        model.seconds,
    )


def explain(case: Case, trial: Trial, random: Random) -> Outcome:
    model, (run, _), apart = Programme(case, trial), _plan(case, trial), random.uniform(0, 0.8)
    found = _json(case, trial, "explain", case.folder / "plan.geojson", "--apart", apart)
    entries, used = found["sites"], {stand.site for stand, _ in run.radars}
    require({entry["site"] for entry in entries} == used, "explains other sites than it uses")
    for entry in entries:
        own = _sees(case, [it for it in run.radars if it[0].site == entry["site"]]).sum(axis=0)
        lost = ((run.seen >= model.needs) & (run.seen - own < model.needs)).sum()
        require(entry["sole_weight"] == lost, f"{entry['site']} alone watches {lost}")
    rows, sharp = model.servable(), []
    for entry in (entries[at] for at in random.permutation(len(entries))[:3]):
        site = entry["site"]
        gone = [(-model.on((_near(case, [site], apart) - used) | {site}), 0.0)]
        kept = [(model.on([other]), 1.0) for other in used - {site}]
        for name, limits in ("replacement", gone), ("swap", gone + kept):
            peer, figure = model.solve(rows, limits), entry[name]
            sharp.append(_bounds(f"the {name} of {site}", figure, run.plan["cost"], peer, trial))
            is_answer = figure["status"] in ("optimal", "impossible")
            stated = entry.get(f"{name}_cost", "none")
            require(
                stated == (figure["at_most"] if is_answer else "none"), f"{name}_cost is {stated}"
            )
    price = found["shares"][0]
    sharp.append(_bounds("the cost of a share", price, 0.0, _share(model, price["share"]), trial))
    return Outcome(f"{len(entries)} sites explained, {sum(sharp)} figures confirmed", all(sharp))


def alternatives(case: Case, trial: Trial, random: Random) -> Outcome:
    model, differ, apart = Programme(case, trial), random.uniform(0.1, 0.7), random.uniform(0, 0.5)
    asked = ("--alternatives", 2, "--differ", differ, "--apart", apart)
    found = _json(case, trial, "sweep", *asked)
    limits: list[Limit] = []
    quotas: list[tuple[set[str | None], int]] = []
    rows, sharp = model.servable(), []
    for step in found["frontier"]:
        radars = [radar["properties"] for radar in step["plan"]["features"]]
        sites = [radar["site"] for radar in radars if not radar["existing"]]
        for near, most in quotas:
            require(sum(site in near for site in sites) <= most, "is too like an earlier plan")
        peer = model.solve(rows, limits)
        sharp.append(_agree("an alternative", step["bound"], step["cost"], peer, trial))
        if not sites:
            return Outcome("needs no radar", sharp=False)
        quotas.append((_near(case, sites, apart), int((1 - differ) * len(sites))))
        limits.append((-model.on(quotas[-1][0]), -float(quotas[-1][1])))
    if found["ended"] == "impossible":
        peer = model.solve(rows, limits)
        require(not np.isfinite(peer.cost), f"denies an alternative that costs {peer.cost}")
    else:
        require(found["ended"] or len(found["frontier"]) == 3, "lacks an alternative, unsaid")
    return Outcome(", ".join(f"{step['cost']:.6g}" for step in found["frontier"]), all(sharp))


def stages(case: Case, trial: Trial, random: Random) -> Outcome:
    full, by_cost = _plan(case, trial)[0], random.random() < 0.5
    parts = random.uniform(0.1, 0.4, random.integers(1, 4))
    counts = np.ceil(parts * max(len(full.radars), 1)).astype(int)
    steps = parts * full.plan["cost"] if by_cost else counts
    option = "--stage-budgets" if by_cost else "--stages"
    run, radars = _plan(case, trial, option, ",".join(map(str, steps)))
    radars = [radar for radar in radars if not radar["existing"]]
    sizes = np.array([radar["cost"] if by_cost else 1.0 for radar in radars])
    limits = [limit for limit in np.cumsum(steps) if limit < sizes.sum()]
    sees, needs = _sees(case, run.radars).astype(float), case.needs().astype(float)
    require(len(run.plan["stages"]) == len(limits) + 1, "has the wrong number of stages")
    for number, (stage, limit) in enumerate(
        zip(run.plan["stages"], [*limits, np.inf], strict=True)
    ):
        built = np.array([radar["stage"] <= number + 1 for radar in radars], bool)
        require(sizes[built].sum() <= limit * (1 + TOLERANCE), f"overfills stage {number + 1}")
        weight = (built @ sees >= needs).sum()
        require(stage["weight"] == weight, f"stage {number + 1} watches {weight}")
    if not limits:
        return Outcome("one stage", sharp=False)
    # The variables are whether each radar stands after each stage, and each target is watched.
    count, each = len(limits), sparse.eye_array(len(limits))
    later = sparse.csr_array(sparse.eye_array(count, k=1) - each)[: count - 1]
    blocks = [
        [sparse.kron(each, sees.T), -sparse.kron(each, sparse.diags_array(needs))],
        [-sparse.kron(each, sizes[None]), None],
        [sparse.kron(later, sparse.eye_array(len(sizes))), None],
    ]
    gains = np.repeat([0.0, -1.0], [count * len(sizes), count * len(needs)])
    least = [np.zeros(count * len(needs)), -np.array(limits), np.zeros((count - 1) * len(sizes))]
    matrix = sparse.block_array(blocks)
    peer = highs.minimise(gains, np.ones(len(gains)), matrix, np.concatenate(least), trial.seconds)
    weights, order = [stage["weight"] for stage in run.plan["stages"]], run.plan["stage_order"]
    is_wide = order["bound"] - sum(weights) > (highs.GAP + SLACK) * order["bound"]
    require(not (is_wide and order["status"] == "optimal"), "an optimal order, with a wide gap")
    sharp = _agree("the order", weights[-1] - order["bound"], -sum(weights[:-1]), peer, trial)
    return Outcome(f"{weights}, {order['status']}; HiGHS {weights[-1] - peer.cost:g}", sharp)


def max_loss(case: Case, trial: Trial, random: Random) -> Outcome:
    model, (full, _) = Programme(case, trial), _plan(case, trial)

    def losses(run: Audited) -> Floats:
        sees = _sees(case, run.radars + case.existing)
        return np.asarray(sees @ (sees.sum(axis=0) == case.demands).astype(float))

    most = np.floor(losses(full).max(initial=0) * random.uniform(0.3, 1.0)) + 0.5
    rows, (targets, columns) = model.servable(), model.holds.shape
    existing = _sees(case, case.existing).astype(float)
    # The variables are the radars of each column, whether it has any, and whether each target
    # would be lost with one of its radars.
    plain, least = zip(*model.rules(rows), (0 * model.costs, 0.0), strict=True)
    copies, each = model.needs.max() + 1, sparse.eye_array(columns)
    sizes, held = model.holds[rows].sum(axis=0), sparse.csr_array(model.holds * rows[:, None])
    blocks = [
        [sparse.csr_array(np.array(plain)), None, None],
        [held, None, sparse.eye_array(targets)],
        [-each, copies * each, None],
        [None, -sparse.diags_array(sizes), -held.T],
        [None, None, -sparse.csr_array(existing)],
    ]
    spared = (case.demands - existing.sum(axis=0) + 1) * rows
    peer = highs.minimise(
        np.concatenate([model.costs, np.zeros(columns + targets)]),
        np.repeat([copies, 1.0], [columns, columns + targets]),
        sparse.block_array(blocks),
        np.concatenate([least, spared, np.zeros(columns), -sizes - most, [-most] * len(existing)]),
        trial.seconds,
    )
    options = ["--max-loss", str(most / targets)] if most < targets else []
    if _is_impossible(peer, trial):
        return _no_plan(case, trial, options)
    if not np.isfinite(peer.cost):
        return Outcome("HiGHS finds no plan in time", sharp=False)
    run, radars = _plan(case, trial, *options)
    require(losses(run).max(initial=0) <= most, f"loses {losses(run).max(initial=0)}, not {most}")
    stated = [radar.get("sole_weight") for radar in radars]
    require(not options or stated == losses(run).tolist(), f"misstates its losses as {stated}")
    return _settle(run, rows, model.needs, peer, trial)


QUESTIONS = [bans, explain, alternatives, stages, max_loss]
