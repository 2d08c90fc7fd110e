"""The most weight within one range of so many sites, by the MCLP model of PySAL spopt."""
# mypy: disable-error-code="import-untyped, import-not-found"

import time

import pulp
from scipy import spatial
from spopt.locate import MCLP

from ..mississippi import Floats


def solve(places: Floats, weights: Floats, reach: float, count: int) -> tuple[int, float]:
    """The weight watched, and the seconds from coordinates to answer. Each place is a site."""
    start = time.perf_counter()
    model = MCLP.from_cost_matrix(spatial.distance.cdist(places, places), weights, reach, count)
    model.solve(pulp.HiGHS(msg=False, threads=2, gapRel=1e-4), results=False)
    return round(model.problem.objective.value()), time.perf_counter() - start
