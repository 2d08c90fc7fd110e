"""The fewest sites within one range of every ship, by the LSCP model of PySAL spopt."""
# mypy: disable-error-code="import-untyped, import-not-found"

import time

import numpy as np
import pulp
import pyproj
from scipy import spatial
from spopt.locate import LSCP

from ..mississippi import Floats


def earth_centred(degrees: Floats) -> Floats:
    transformer = pyproj.Transformer.from_crs("EPSG:4979", "EPSG:4978", always_xy=True)
    longitude, latitude = degrees.T
    return np.column_stack(transformer.transform(longitude, latitude, np.zeros(len(degrees))))


def solve(ships: Floats, sites: Floats, reach: float) -> tuple[int, float]:
    """The number of radars, and the seconds from coordinates to answer."""
    start = time.perf_counter()
    distances = spatial.distance.cdist(earth_centred(ships), earth_centred(sites))
    model = LSCP.from_cost_matrix(distances, reach)
    model.solve(pulp.HiGHS(msg=False, threads=2, gapRel=1e-4), results=False)
    return round(model.problem.objective.value()), time.perf_counter() - start
