"""Made-up buildings on the banks of a river."""

import json
from pathlib import Path

import numpy as np
import shapely

from .places import cached

# In metres: how far inland they stand, half of a side, and how high they are.
INLAND, HALF_SIDES, HEIGHTS = (15.0, 600.0), (4.0, 10.0), (5.0, 15.0)
METRES_IN_DEGREE = 111_200.0


def beside(river: Path, count: int) -> Path:
    """Seeded boxes at any angle, each with a `height`."""

    def write(path: Path) -> None:
        water = shapely.from_geojson(river.read_text())
        scale = METRES_IN_DEGREE * np.array([np.cos(np.radians(water.centroid.y)), 1.0])
        water = shapely.transform(water, lambda positions: positions * scale)
        land = water.buffer(INLAND[1]).difference(water.buffer(INLAND[0]))
        shapely.prepare(land)
        random, (low, high) = np.random.default_rng(count), np.reshape(land.bounds, (2, 2))
        middles = np.empty((0, 2))
        while len(middles) < count:
            drawn = random.uniform(low, high, (count, 2))
            middles = np.concatenate([middles, drawn[shapely.contains_xy(land, *drawn.T)]])
        across, along = random.uniform(*HALF_SIDES, (2, count, 1))
        corners = across * [-1, 1, 1, -1, -1] + 1j * along * [-1, -1, 1, 1, -1]
        corners *= np.exp(1j * random.uniform(0, np.pi, (count, 1)))
        rings = (middles[:count, None] + np.stack([corners.real, corners.imag], axis=2)) / scale
        features = [
            {
                "type": "Feature",
                "properties": {"height": height},
                "geometry": {"type": "Polygon", "coordinates": [ring]},
            }
            for ring, height in zip(
                rings.round(7).tolist(), random.uniform(*HEIGHTS, count).round(1), strict=True
            )
        ]
        path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))

    return cached(f"buildings-{river.stem}-{count}.geojson", write)
