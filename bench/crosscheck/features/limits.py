"""A budget, a count of radars or a share, in place of watching everything."""

from functools import partial

import numpy as np

from .. import most_weight
from ..case import Case, Random


def limits(case: Case, random: Random) -> None:
    if random.random() < 0.7:
        return
    count = len(case.targets)
    kinds = [np.ones(count), random.integers(0, 30, count), random.lognormal(0, 1.5, count)]
    weights = np.asarray(kinds[random.integers(3)], float)
    case.target_columns["worth"] = weights.tolist()
    names = [["budget"], ["max-radars"], ["budget", "max-radars"], ["share"]][random.integers(4)]
    case.give("limited by " + " and ".join(names))
    parts = {name: random.uniform(0.1, 1.0 if name == "share" else 1.1) for name in names}
    case.compare = partial(most_weight.compare, weights=weights, parts=parts)
