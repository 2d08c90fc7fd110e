"""Limits on slope and freeboard, and a cost of climbing, on hills too low to hide anything."""

from dataclasses import replace

import numpy as np

from ..case import Case, Random, Stand
from .heights import CELL, bilinear, hills

# Masts and targets stand this high, above every hill and the risen water.
HEIGHT = 0.6
LEVEL = 0.03125


def ground(case: Case, random: Random) -> None:
    if not case.stands or "--terrain" in case.options or random.random() > 0.3:
        return
    posts, corner = hills(case, random)
    rise, freeboard = random.uniform(-0.02, 0.01), random.uniform(0, 0.02)
    steepest, climb_cost = random.uniform(6, 12), random.uniform(0, 20)
    case.give("ground", "--mast", HEIGHT, "--target-height", HEIGHT, "--water-level", LEVEL)
    case.give(None, "--water-rise", rise, "--freeboard", freeboard, "--max-slope", steepest)
    case.give(None, "--climb-cost", climb_cost)

    def judged(stand: Stand) -> Stand:
        post = (stand.position - corner) / CELL
        rises = bilinear(posts, post + np.eye(2)) - bilinear(posts, post - np.eye(2))
        slope = np.degrees(np.arctan(np.hypot(*rises) / (2 * CELL)))
        # Every site is so near the shore that it stands on the bank, and not below the water.
        climb = max(float(bilinear(posts, post)) - LEVEL, 0)
        is_fit = slope <= steepest and climb >= rise + freeboard
        cost = stand.cost + climb_cost * climb
        return replace(stand, cost=cost, max_range=stand.max_range if is_fit else -1.0)

    case.stands = [judged(stand) for stand in case.stands]
