"""The paper's methods."""

from .. import strips
from ..figure import (
    Figure,
    Point,
    Results,
    Scale,
    duration,
    growth,
    number,
    percent,
    solved,
    within,
)
from ..places import RIVERS
from ..process import Failed, Run, Word, ignored_test, plan, reading
from .rivers import CASES, KILOMETRE

PANEL = "Strip, 10 targets to 3 widths"
STRIP_DP: tuple[Word, ...] = ("--method", "strip-dp", "--gap", 0)
MODELS: tuple[tuple[float, float], ...] = ((2, 0), (1, 0), (2, 4))


def _proven_in_a_second(name: str, run: Run) -> Figure:
    measured = duration(run.seconds) + (
        "" if run.proven else f", with a {percent(run.gap)} gap left"
    )
    return Figure(name, measured, "1 s", run.proven and run.seconds <= 1)


def strip_dp(scale: Scale) -> Results:
    """`--method strip-dp --gap 0` on seeded targets. The line is 1,000 long, with the sites at
    random and the targets on it, or up to 1 beside it."""
    count = scale.count(100_000)
    sites: tuple[Word, ...] = ("--planar", "--sites", strips.uniform(scale.count(2_000), 1_000, 0))
    rivers: dict[str, tuple[Word, ...]] = {
        "200 targets over 60 widths": ("--strip", 1, "--targets", strips.uniform(200, 60)),
        f"{count:,} targets on a line of sites": (
            *sites,
            "--targets",
            strips.uniform(count, 1_000, 0),
        ),
        f"{count:,} targets beside it": (*sites, "--targets", strips.uniform(count, 1_000)),
    }
    for name, river in rivers.items():
        for alpha, site_cost in MODELS:
            model: tuple[Word, ...] = ("--alpha", alpha, "--site-cost", site_cost)
            run = plan(*river, *model, *STRIP_DP, "--time-limit", scale.limit(10))
            yield _proven_in_a_second(f"{name}, alpha {alpha}, site cost {site_cost}", run)


def dense_strip(scale: Scale) -> Results:
    """The paper's own problem in dense traffic: seeded targets on a strip 10 by 1, with alpha 2 and
    no site cost. Both methods must prove the same optimum."""
    count = scale.count(1_000)
    problem: tuple[Word, ...] = ("--strip", 1, "--targets", strips.uniform(count, 10))
    runs = {name: plan(*problem, "--method", name) for name in ("strip-dp", "exact")}
    if runs["strip-dp"].proven and runs["exact"].plan["bound"] > runs["strip-dp"].cost * (1 + 1e-9):
        raise Failed("the bound of exact is above the optimum of strip-dp")
    for name, run in runs.items():
        yield solved(f"{count:,} targets, {name}", run, 1e-4, 20)


def literal(scale: Scale) -> Results:
    """`strip-dp` beside the paper's two-bank recurrence as printed, both in Rust and with equal
    optima, on strips with 10 targets to 3 widths and alpha 2. The small sizes are timed within one
    process, and the large ones as whole commands."""
    lines = ignored_test(["--test", "paper"], "literal_growth", "growth")
    counts = [int(line[0]) for line in lines]
    slow, fast = ([float(line[column]) for line in lines] for column in (1, 2))
    measured = f"{duration(fast[-1])} beside {duration(slow[-1])}"
    yield Figure(f"{counts[-1]} targets", f"{measured}: {number(slow[-1] / fast[-1])} times sooner")
    yield Figure("growth of the literal recurrence", growth(counts, slow))
    yield Figure("growth of strip-dp, on the same strips", growth(counts, fast))
    yield from (
        Point(PANEL, "literal recurrence", *point) for point in zip(counts, slow, strict=True)
    )
    yield from (Point(PANEL, "strip-dp", *point) for point in zip(counts, fast, strict=True))

    counts = [100, 300] if scale.smoke else [300, 1_000, 3_000, 10_000, 30_000]
    files = [strips.uniform(count, 0.3 * count) for count in counts]
    runs = [plan("--strip", 1, "--targets", file, *STRIP_DP) for file in files]
    counts = [count for count, run in zip(counts, runs, strict=True) if run.proven]
    times = [run.seconds for run in runs if run.proven]
    yield Figure("growth of strip-dp, on longer strips", growth(counts, times))
    yield from (Point(PANEL, "strip-dp", *point) for point in zip(counts, times, strict=True))


def approx(scale: Scale) -> Results:
    """`--method approx --alpha 1`. The time is that of the whole command, less that of reading."""
    options: tuple[Word, ...] = ("--strip", 1, "--alpha", 1, "--targets")
    count = scale.count(1_000_000)
    for length in (count // 1_000, count // 10):
        targets = strips.uniform(count, length)
        run = plan(*options, targets, "--method", "approx")
        seconds = max(0.0, run.seconds - reading(targets, planar=True).seconds)
        yield within(f"{count:,} targets over {length:,} widths", seconds, 1)
    for length in (60, 400):
        targets = strips.uniform(200, length)
        least = plan(*options, targets, *STRIP_DP).cost
        ratio = plan(*options, targets, "--method", "approx").cost / least
        name = f"cost, 200 targets over {length} widths"
        yield Figure(name, f"{ratio:.3f} times the least", "2.828 times", ratio <= 8**0.5)


def piecewise(scale: Scale) -> Results:
    """`--method piecewise` beside `exact` on the meanders of the Mamoré (351 km, about 360 m wide),
    with the targets of its reference case, alpha 2 and `--reference-range 1km`."""
    banks = [RIVERS / "mamore" / f"{side}_2018.shp" for side in ("lb", "rb")]
    river: tuple[Word, ...] = ("--river", banks[0], "--river", banks[1], *KILOMETRE)
    options = (*river, "--targets", CASES / "files" / "mamore.csv", "--time-limit", scale.limit(20))
    for site_cost in (0, 0.1, 1, 4):
        exact = plan(*options, "--site-cost", site_cost)
        pieces = plan(*options, "--site-cost", site_cost, "--method", "piecewise")
        costs = [f"{run.cost:.2f} in {duration(run.seconds)}" for run in (pieces, exact)]
        excess = f"{(pieces.cost / exact.cost - 1) * 100:.1f}% dearer"
        yield Figure(f"site cost {site_cost}", f"{costs[0]} beside {costs[1]}: {excess}")
