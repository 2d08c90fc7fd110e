"""How many radars the targets need."""

import numpy as np

from ..case import Case, Random, Stand


def k(case: Case, random: Random) -> None:
    if random.random() < 0.4:
        case.demands[:] = random.choice([2, 2, 3, 4])
        case.give(f"k {case.demands[0]}", "-k", case.demands[0])
    if random.random() < 0.25:
        own = random.random(len(case.targets)) < 0.3
        case.demands[own] = random.integers(1, 4, own.sum())
        case.target_columns["k"] = np.where(own, case.demands.astype(str), "").tolist()
        case.give("own k")


def existing(case: Case, random: Random) -> None:
    if random.random() < 0.3:
        count = round(case.water.length / 25) + 1
        for number, position in enumerate(case.near_banks(random, count, 0.05)):
            reach = random.uniform(0.5, 2)
            case.existing.append(
                (Stand(position, site=f"e{number}", columns={"range": reach}), reach)
            )
        case.give("existing")
