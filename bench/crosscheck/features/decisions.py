"""A question that a client asks of a plan on sites."""

from functools import partial

import numpy as np

from .. import decisions
from ..case import Case, Random

# Each question takes HiGHS several solves, so only so many targets are kept, from one end.
MOST_TARGETS = 70


def question(case: Case, random: Random) -> None:
    if not case.stands or case.compare is not None or random.random() > 0.5:
        return
    kept = np.sort(np.argsort(case.targets[:, 0])[:MOST_TARGETS])
    case.targets, case.demands = case.targets[kept], case.demands[kept]
    case.target_columns = {
        name: [cells[at] for at in kept] for name, cells in case.target_columns.items()
    }
    ask = decisions.QUESTIONS[random.integers(len(decisions.QUESTIONS))]
    case.give(f"decisions: {ask.__name__.replace('_', ' ')}")
    case.compare = partial(ask, random=random)
