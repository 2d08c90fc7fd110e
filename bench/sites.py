"""Sites along the banks of the Mississippi."""
# mypy: disable-error-code="import-untyped, import-not-found"

from pathlib import Path

import numpy as np
import shapely

from .mississippi import in_degrees, water
from .strips import table


def along_the_banks(count: int) -> Path:
    """Evenly spaced round the outer shore."""
    shares = np.arange(count) / count
    places = shapely.line_interpolate_point(water().exterior, shares, normalized=True)
    return table(f"sites-{count}.csv", in_degrees(shapely.get_coordinates(places)), "lon,lat")
