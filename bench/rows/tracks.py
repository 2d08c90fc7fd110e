"""Vessels that sail the Mississippi and hide each other."""
# mypy: disable-error-code="import-untyped, import-not-found"

from pathlib import Path

import numpy as np
import pyarrow
import pyarrow.csv

from .. import sites, traffic
from ..figure import Figure, Results, Scale, duration, number, percent, size, solved
from ..mississippi import CHANNEL_STEP, channel, in_degrees
from ..places import cached
from ..process import Run, Word, plan

VESSELS = 250
# Seconds between a vessel's reports, and the time of the first.
INTERVAL = 60
START = 1_593_475_200


def reports(count: int) -> Path:
    """Each vessel sails up and down the channel in the lane to its right, at 4 to 12 knots."""
    random, minutes = np.random.default_rng(VESSELS), max(count // VESSELS, 2)
    river = len(channel()) * CHANNEL_STEP

    def vessel(mmsi: int) -> pyarrow.Table:
        times = INTERVAL * np.arange(minutes) + random.integers(INTERVAL)
        sailed = (random.uniform(0, 2) + random.uniform(2, 6) * times / river) % 2
        lane = np.clip(random.normal(traffic.LANE_OFFSET, traffic.LANE_SPREAD), 0, 0.9)
        places = traffic.on_channel(1 - abs(sailed - 1), np.where(sailed < 1, -lane, lane))
        lon, lat = in_degrees(places).round(6).T
        length = random.choice([25, 60, 180, 300], p=[0.4, 0.3, 0.2, 0.1])
        fixed = {"mmsi": mmsi, "length": length, "width": 6 + length // 8}
        columns = {name: np.full(minutes, value) for name, value in fixed.items()}
        return pyarrow.table({**columns, "time": START + times, "lon": lon, "lat": lat})

    def write(path: Path) -> None:
        fleet = [vessel(366_000_000 + index) for index in range(VESSELS)]
        pyarrow.csv.write_csv(pyarrow.concat_tables(fleet), path)

    return cached(f"tracks-{traffic.label(count)}.csv", write)


def study(count: int) -> tuple[Word, ...]:
    inputs = ("--tracks", reports(count), "--sites", sites.along_the_banks(2_000), "--ships-hide")
    masts = ("--mast", "15:0", "--mast", "40:3", "--site-cost", 4)
    types = ("--radar", "short:2km:2", "--radar", "long:5km:9")
    return (*inputs, *masts, *types, "--allow-uncovered", "--gap", 0.01)


def planned(scale: Scale, count: int, *asked: Word, limit: float = 60) -> Run:
    return plan(*study(count), *asked, "--time-limit", scale.limit(limit))


def ships_hide(scale: Scale) -> Results:
    """250 seeded vessels that report once a minute, so that each report makes two targets, and
    2,000 sites, with `--ships-hide --site-cost 4 --mast 15:0 --mast 40:3 --radar short:2km:2
    --radar long:5km:9 --allow-uncovered --gap 0.01`."""
    count = scale.count(1_000_000)
    asked: dict[str, tuple[Word, ...]] = {
        "every step": (),
        "99% of the time": ("--share", "99%"),
        "no gap over 2 min": ("--max-unseen", "2min"),
    }
    for name, options in asked.items():
        yield solved(f"{count:,} reports, {name}", planned(scale, count, *options), 0.01, 60, 2e9)


def longer_traffic(scale: Scale) -> Results:
    """Every step of the same vessels, for ten times as long."""
    count = scale.count(1_000_000)
    short, long = planned(scale, count), planned(scale, 10 * count, limit=720)
    ratio = long.seconds / short.seconds
    measured = f"{number(ratio)} times as long: {duration(long.seconds)}, {size(long.peak_bytes)}"
    measured += "" if long.proven else f", with a gap of {percent(long.gap)}"
    is_met = short.proven and long.proven and ratio <= 12
    yield Figure(f"{10 * count:,} reports", measured, "12 times", is_met)
