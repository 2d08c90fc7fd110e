"""Budgets, counts and shares."""

import json

import numpy as np

from .. import sites, traffic
from ..figure import Figure, Results, Scale, duration, number, percent, solved
from ..places import SHARED
from ..process import Word, plan, riparian
from .rivers import COSTS, SHIPS

# Each published instance, with its range and its number of sites.
PUBLISHED = [("sjc324", 800, 3), ("sjc818", 800, 7), ("sjc708", 150, 60)]
BEST_FOR_MANHATTAN = 1_154_520


def _blocks(name: str, reach: int, count: int) -> tuple[Word, ...]:
    path = SHARED / "benchmarks" / f"{name}.csv"
    inputs: tuple[Word, ...] = ("--sites", path, "--targets", path, "--weight-column", "people")
    return (*inputs, "--radar", f"a:{reach}:1", "--max-radars", count)


def mclp(scale: Scale) -> Results:
    """The city blocks of São José dos Campos, from Lorena and Pereira, beside the MCLP model of
    PySAL spopt with HiGHS. riparian is timed as a whole process, and spopt from coordinates to
    answer."""
    # Importing spopt takes seconds, which the other rows should not pay.
    from ..peers.mclp import solve

    for name, reach, count in PUBLISHED[: 1 if scale.smoke else None]:
        path = SHARED / "benchmarks" / f"{name}.csv"
        rows = np.loadtxt(path, delimiter=",", skiprows=1, usecols=(1, 2, 3))
        best, seconds = solve(rows[:, :2], rows[:, 2], reach, count)
        run = plan("--planar", *_blocks(name, reach, count))
        weight, gain = run.plan["watched"]["weight"], seconds / run.seconds
        yield Figure(
            f"{name}, {count} sites of {reach} m",
            f"{duration(run.seconds)} beside {duration(seconds)}: {number(gain)} times sooner, "
            f"{weight:,.0f} people beside {best:,}",
            "20 times, as many people",
            gain >= 20 and run.proven and weight == best,
        )


def manhattan(scale: Scale) -> Results:
    """50 radars of 400 m on the 2,713 blocks of Manhattan, to `--gap 0.002`, beside the best plan
    of Máximo, Cordeau and Nascimento."""
    run = plan(*_blocks("manhattan", 400, 50), "--gap", 0.002, "--time-limit", scale.limit(59))
    weight = run.plan["watched"]["weight"]
    yield Figure(
        "people watched",
        f"{weight:,.0f} in {duration(run.seconds)}, {percent(run.gap)} gap",
        f"{BEST_FOR_MANHATTAN:,} in 60 s",
        weight >= BEST_FOR_MANHATTAN and run.seconds <= 60,
    )


def budgets(scale: Scale) -> Results:
    """The Mississippi's 7,425 ships on free banks, with `--site-cost 4 --reference-range 1km
    --gap 0.001`. The curve is `sweep --budgets 30..600:20`, beside `--budget 300`."""
    options = (*SHIPS, *COSTS, "--gap", 0.001, "--time-limit", scale.limit(20))
    yield solved("`--share 0.95`", plan(*options, "--share", 0.95), 0.001, 10)
    one = plan(*options, "--budget", 300)
    yield solved("`--budget 300`", one, 0.001, 10)
    curve = riparian("sweep", *options, "--budgets", "30..600:20", "--threads", 2, "--json")
    proven = all(step["status"] == "optimal" for step in json.loads(curve.output)["frontier"])
    times = curve.seconds / one.seconds
    measured = f"{duration(curve.seconds)}: {number(times)} times one solve"
    yield Figure("a curve of 20 budgets", measured, "5 times", proven and times <= 5)


def budget_million(scale: Scale) -> Results:
    """A million seeded positions on the Mississippi and 5,000 sites, with `--site-cost 4 --radar
    short:2km:2 --radar long:5km:9 --gap 0.005`, and half the cost of the full cover."""
    types: tuple[Word, ...] = ("--radar", "short:2km:2", "--radar", "long:5km:9")
    model = ("--sites", sites.along_the_banks(5_000), "--site-cost", 4, *types, "--gap", 0.005)
    for pattern in traffic.PATTERNS:
        ships = traffic.ships(pattern, scale.count(1_000_000))
        options = (*model, "--targets", ships, "--time-limit", scale.limit(60))
        half = plan(*options, "--allow-uncovered").cost / 2
        yield solved(
            f"{pattern}, a budget of {half:g}", plan(*options, "--budget", half), 0.005, 60, 1e9
        )
