"""The Python package."""

import subprocess
import sys
import time

import numpy as np
import pandas as pd

from .. import traffic
from ..figure import Results, Scale, within
from ..places import ROOT
from .scale import MILLION

RUNS = 5


def frames(scale: Scale) -> Results:
    """Ship positions with ids, read from Python by `riparian.verify` for a single radar that sees
    them all. The time includes that check."""
    subprocess.run([sys.executable, "-m", "pip", "install", "--quiet", ROOT], check=True)
    import geopandas
    import riparian

    table = pd.read_csv(traffic.ships("lanes", scale.count(MILLION)))
    points = geopandas.GeoSeries.from_xy(table.iloc[:, 0], table.iloc[:, 1], crs=4326)
    numbers = np.arange(len(table)) + 366_000_000
    kinds = {
        "a DataFrame": table.assign(mmsi=numbers),
        "a GeoDataFrame in degrees": geopandas.GeoDataFrame({"mmsi": numbers}, geometry=points),
        "a GeoDataFrame in UTM, with ids as text": geopandas.GeoDataFrame(
            {"id": numbers.astype(str)}, geometry=points.to_crs(32615)
        ),
    }
    radar = {"lon": [-91], "lat": [31], "range": [1e6]}
    for kind, frame in kinds.items():
        seconds = []
        for _ in range(RUNS):
            start = time.perf_counter()
            assert riparian.verify(radar, targets=frame).passed
            seconds.append(time.perf_counter() - start)
        yield within(f"{len(frame):,} points in {kind}", float(np.median(seconds)), 1)
