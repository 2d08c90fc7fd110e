"""What radars cost."""

import numpy as np

from ...mississippi import Floats
from ..case import Case, Random

# With more targets than this and no limit on range, the model is too large for HiGHS.
MOST_WITHOUT_LIMIT = 160


def site_cost(case: Case, random: Random) -> None:
    case.site_cost = float(random.choice([0, 0.2, 1, 4]))
    case.give(f"site cost {case.site_cost:g}", "--site-cost", case.site_cost)


def law(case: Case, random: Random) -> None:
    (_power, _power, _types, _curve)[random.integers(4)](case, random)


def _power(case: Case, random: Random) -> None:
    alpha, reference = float(random.choice([0, 1, 1.5, 2, 2, 2, 3, 4])), random.uniform(0.6, 1.5)
    case.give(f"alpha {alpha:g}", "--alpha", alpha, "--reference-range", reference)
    if len(case.targets) > MOST_WITHOUT_LIMIT or alpha < 2 or random.random() < 0.5:
        case.max_range = random.uniform(1, 2.5)
        case.give(None, "--max-range", case.max_range)
    case.price = lambda distances, limit: np.where(
        distances <= limit, (distances / reference) ** alpha, np.inf
    )


def _types(case: Case, random: Random) -> None:
    ranges = np.sort(random.uniform(0.6, 3, random.integers(1, 4)))
    costs = np.round(ranges ** random.uniform(0.5, 2), 1)
    for number, (reach, cost) in enumerate(zip(ranges, costs, strict=True)):
        case.give(None, "--radar", f"t{number}:{reach}:{cost}")
    case.give(f"{len(ranges)} types")
    case.max_range = ranges[-1]

    def price(distances: Floats, limit: float) -> Floats:
        fits = (distances[:, None] <= ranges) & (ranges <= limit)
        return np.asarray(np.where(fits, costs, np.inf).min(axis=1))

    case.price = price


def _curve(case: Case, random: Random) -> None:
    ranges, costs = np.cumsum(random.uniform(0.2, 0.8, 4)), np.cumsum(random.uniform(0.02, 1, 4))
    path = case.folder / "curve.csv"
    np.savetxt(path, np.column_stack([ranges, costs]), "%.17g", ",", "\n", "range,cost", "", "")
    case.give("curve", "--cost-curve", path)
    case.max_range = ranges[-1]
    case.price = lambda distances, limit: np.where(
        distances <= limit, np.interp(distances, ranges, costs), np.inf
    )
