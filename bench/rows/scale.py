"""Millions of seeded targets on the Mississippi."""

import json
import signal
import subprocess
import time

from .. import traffic
from ..figure import Figure, Point, Results, Scale, duration, number, percent, size, solved, within
from ..places import MISSISSIPPI
from ..process import Failed, Run, Word, command, fresh_plan, ignored_test, plan, reading, verify
from ..traffic import PATTERNS, Pattern
from .rivers import COSTS, KILOMETRE, SHIPS, mississippi_cases

PANEL = "Mississippi, 0.1% gap"
MILLION = 1_000_000


def inputs(pattern: Pattern, count: int, tenth: bool = False) -> tuple[Word, ...]:
    river = traffic.tenth_of_river() if tenth else MISSISSIPPI
    return ("--river", river, "--targets", traffic.ships(pattern, count, tenth))


def gap_options(scale: Scale, limit: float) -> tuple[Word, ...]:
    return (*COSTS, "--gap", 0.001, "--time-limit", scale.limit(limit))


def to_the_gap(scale: Scale, files: tuple[Word, ...], *more: Word, limit: float = 90) -> Run:
    return plan(*files, *gap_options(scale, limit), *more)


def plotted(pattern: Pattern, count: int, run: Run) -> Results:
    if run.proven:
        yield Point(PANEL, f"exact, {pattern}", count, run.seconds)


def million(scale: Scale) -> Results:
    """Seeded traffic on the Mississippi polygon, with `--site-cost 4 --reference-range 1km
    --gap 0.001` and no range limit. `lanes` keeps to two lanes along the 820 km main channel, and
    `spread` covers all the water evenly. The other rows of this group use the same options."""
    count = scale.count(MILLION)
    for pattern in PATTERNS:
        once = to_the_gap(scale, inputs(pattern, count))
        yield solved(f"{count:,} targets, {pattern}, k = 1", once, 0.001, 30, 1e9)
        twice = to_the_gap(scale, inputs(pattern, count), "-k", 2)
        yield solved(f"{count:,} targets, {pattern}, k = 2", twice, 0.001, 30, 1e9)
        yield from plotted(pattern, count, once)


def no_site_cost(scale: Scale) -> Results:
    """The same traffic with no site cost, so that the plan has many small radars."""
    count = scale.count(MILLION)
    for pattern in PATTERNS:
        search: tuple[Word, ...] = ("--gap", 0.02, "--time-limit", scale.limit(60))
        run = plan(*inputs(pattern, count), *KILOMETRE, *search)
        yield solved(f"{count:,} targets, {pattern}, k = 1", run, 0.02, 60)


def ten_million(scale: Scale) -> Results:
    """Ten times the traffic."""
    count = scale.count(10 * MILLION)
    for pattern in PATTERNS:
        run = to_the_gap(scale, inputs(pattern, count), limit=120)
        yield solved(f"{count:,} targets, {pattern}", run, 0.001, 120, 3e9)
        yield from plotted(pattern, count, run)


def tenfold(scale: Scale) -> Results:
    """A million targets on the whole river, beside a tenth as many on the whole river and on the
    middle tenth of its channel."""
    count = scale.count(MILLION)
    for pattern in PATTERNS:
        whole = to_the_gap(scale, inputs(pattern, count))
        for name, tenth in (("targets", False), ("length", True)):
            part = to_the_gap(scale, inputs(pattern, count // 10, tenth))
            times, bytes_ = whole.seconds / part.seconds, whole.peak_bytes / part.peak_bytes
            measured = f"{number(times)} times the time, {number(bytes_)} times the memory"
            proven = whole.proven and part.proven
            measured += "" if proven else ", but cut short by the time limit"
            met = proven and max(times, bytes_) <= 12
            yield Figure(f"ten times the {name}, {pattern}", measured, "12 times", met)
        for fewer in (count // 100, count // 10):
            yield from plotted(pattern, fewer, to_the_gap(scale, inputs(pattern, fewer)))


def threads(scale: Scale) -> Results:
    """The million with `--threads 2` beside `--threads 1`: the median of three pairs of runs."""
    for pattern in PATTERNS:
        words = (*inputs(pattern, scale.count(MILLION)), *gap_options(scale, 150))
        # The machine's speed drifts, so the two runs of a pair follow each other.
        pairs = [(fresh_plan(*words, threads=1), fresh_plan(*words, threads=2)) for _ in range(3)]
        one, two = sorted(pairs, key=lambda pair: pair[0].seconds / pair[1].seconds)[1]
        gain, same = one.seconds / two.seconds, one.radars == two.radars
        proven = one.proven and two.proven
        measured = f"{number(gain)} times sooner, {'the same' if same else 'another'} plan"
        measured += "" if proven else ", but cut short by the time limit"
        yield Figure(pattern, measured, "1.7 times, the same plan", gain >= 1.7 and same and proven)


def load(scale: Scale) -> Results:
    """A CSV file of longitudes and latitudes, read by `riparian verify` for a single radar that
    sees them all. The other rows take the time of reading from this command too."""
    count = scale.count(10 * MILLION)
    run = reading(traffic.ships("lanes", count))
    measured = f"{duration(run.seconds)}, {size(run.peak_bytes)}"
    yield Figure(
        f"{count:,} rows", measured, "5 s, 1 GB", run.seconds <= 5 and run.peak_bytes <= 1e9
    )


def first_cover(scale: Scale) -> Results:
    """A full cover with `--time-limit 0`. The goal is twice the time of reading, plus 2 s."""
    for count in map(scale.count, (MILLION // 10, MILLION, 10 * MILLION)):
        for pattern in PATTERNS:
            goal = 2 * reading(traffic.ships(pattern, count)).seconds + 2
            run = to_the_gap(scale, inputs(pattern, count), limit=0)
            yield within(f"{count:,} targets, {pattern}", run.seconds, goal)


def stopping(scale: Scale) -> Results:
    """The longest wait for a plan after the time limit, and after Ctrl-C, on the million spread
    over the water with no site cost and `--gap 0`. Reading does not count towards the limit."""
    files = inputs("spread", scale.count(MILLION))
    endless: tuple[Word, ...] = (*files, *KILOMETRE, "--gap", 0)
    read = reading(traffic.ships("spread", scale.count(MILLION))).seconds
    read += plan(*inputs("spread", 1), "--time-limit", 0).seconds
    moments = [scale.limit(moment) for moment in (1.0, 2.5, 6.0)]
    late = [plan(*endless, "--time-limit", moment).seconds - read - moment for moment in moments]
    yield within("after the time limit", max(0.0, *late), 1)
    # Before the first cover there is no plan to return.
    covered = plan(*endless, "--time-limit", 0).seconds
    waits = [_wait_after_interrupt(endless, covered + moment) for moment in moments]
    yield within("after Ctrl-C", max(waits), 1)


def _wait_after_interrupt(options: tuple[Word, ...], seconds: float) -> float:
    with subprocess.Popen(command("plan", *options, "--json"), stdout=subprocess.PIPE) as process:
        try:
            process.communicate(timeout=seconds)
        except subprocess.TimeoutExpired:
            start = time.perf_counter()
            process.send_signal(signal.SIGINT)
            output = process.communicate()[0]
            if process.returncode == 0 and json.loads(output)["features"]:
                return time.perf_counter() - start
            raise Failed(f"Ctrl-C after {duration(seconds)} gave no plan") from None
    raise Failed(f"the run ended within {duration(seconds)}, before it could be interrupted")


def verifying(scale: Scale) -> Results:
    """`riparian verify`, certificate included. The goal is the time that `plan` took."""
    for name, options in mississippi_cases().items():
        run = plan(*options, "--gap", 1e-4, "--time-limit", scale.limit(20))
        yield within(name, verify(run, *SHIPS).seconds, run.seconds)
    count = scale.count(MILLION)
    for pattern in PATTERNS:
        run = to_the_gap(scale, inputs(pattern, count))
        name = f"{count:,} targets, {pattern}, {percent(run.gap)} gap"
        yield within(name, verify(run, *inputs(pattern, count)).seconds, run.seconds)


def kernels(_scale: Scale) -> Results:
    """The innermost loops with the vector instructions chosen at run time, beside their scalar
    forms: `cargo test --release --lib -- --ignored --nocapture kernel_speed`."""
    for name, scalar, vector in ignored_test(["--lib"], "kernel_speed", "kernel"):
        slow, fast = float(scalar), float(vector)
        yield Figure(
            name, f"{number(fast)} ns beside {number(slow)} ns: {number(slow / fast)} times sooner"
        )
