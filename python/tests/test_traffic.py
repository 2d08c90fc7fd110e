"""Tracks from a frame."""
# mypy: disable-error-code="import-untyped"

from datetime import timedelta

import pandas as pd
import riparian


def test_a_frame_with_times_is_followed_and_its_gaps_are_a_frame() -> None:
    times = pd.date_range("2020-06-30 12:00", periods=11, freq="min", tz="Europe/Amsterdam")
    ais = pd.DataFrame({"mmsi": 7, "time": times, "x": range(0, 3001, 300), "y": 500})
    sites = [(150 * step, 490) for step in range(20)]
    limit = timedelta(minutes=2)
    plan = riparian.plan(planar=True, tracks=ais, sites=sites, radar="a:20:1", max_unseen=limit)
    assert plan.tracks is not None
    assert (plan.cost, plan.tracks["seconds"], plan.tracks["longest_unseen"]) == (4, 600, 120)
    assert plan.gaps["seconds"].sum() == 480
    # Some of the best plans watch the first step.
    assert plan.gaps["start"].min() in ("2020-06-30T10:00:00Z", "2020-06-30T10:00:30Z")
