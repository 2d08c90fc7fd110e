"""A national AIS archive, of which one river needs little."""
# mypy: disable-error-code="import-untyped, import-not-found"

import json
from pathlib import Path

import numpy as np
import pyarrow
import pyarrow.parquet

from .. import traffic
from ..figure import Figure, Results, Scale, duration, size
from ..mississippi import in_degrees
from ..places import MISSISSIPPI, cached
from ..process import Failed, riparian

GROUPS = 100
# West and south, and east and north, of where the other ships are.
SEAS = ([-125.0, 18.0], [-65.0, 28.0])


def archive(rows: int, by_place: bool) -> Path:
    """One row in a hundred is on the river: in every row group, or all in the first."""
    random, count = np.random.default_rng(rows), rows // GROUPS
    schema = pyarrow.schema([("MMSI", "int64"), ("LAT", "float64"), ("LON", "float64")])

    def write(path: Path) -> None:
        with pyarrow.parquet.ParquetWriter(path, schema, compression="zstd") as writer:
            for group in range(GROUPS):
                near = count * (group == 0) if by_place else count // 100
                places = random.uniform(*SEAS, (count, 2))
                lanes = traffic.on_channel(random.random(near), traffic.lane_offsets(random, near))
                places[random.choice(count, near, replace=False)] = in_degrees(lanes)
                lon, lat = places.round(5).T
                ships = random.integers(366_000_000, 366_020_000, count)
                writer.write_table(pyarrow.table([ships, lat, lon], schema=schema), count)

    return cached(f"archive-{traffic.label(rows)}-{'place' if by_place else 'time'}.parquet", write)


def parquet(scale: Scale) -> Results:
    """100 million rows of zstd-compressed Parquet in 100 row groups, 1% of them on the Mississippi,
    loaded with `--within 1km` and checked against one radar."""
    rows = scale.count(100_000_000)
    layout = cached(
        "one-radar-lon.csv", lambda path: path.write_text("lon,lat,range\n-91,31,1e6\n")
    )
    for by_place, name in ((False, "rows in no order"), (True, "row groups by place")):
        inputs = ("--river", MISSISSIPPI, "--targets", archive(rows, by_place), "--within", "1km")
        run = riparian("verify", "--existing", layout, *inputs, "--json")
        if (kept := json.loads(run.output)["targets"]) != rows // 100:
            raise Failed(f"{kept} targets were kept, not {rows // 100}")
        measured = f"{duration(run.seconds)}, {size(run.peak_bytes)}"
        yield Figure(name, measured, "30 s, 1 GB", run.seconds <= 30 and run.peak_bytes <= 1e9)
