"""What flat sight hides. Positions are random, so no sight line merely touches an edge."""
# mypy: disable-error-code="import-untyped"

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from ...mississippi import Floats
from ..case import Case, Flags, Random, Stand


def _lines(stand: Stand, points: Floats, trim: float = 0.0) -> Any:
    """The sight lines, less `trim` at each end."""
    offsets = points - stand.position
    step = offsets * trim / np.hypot(*offsets.T)[:, None]
    return shapely.linestrings(np.stack([stand.position + step, points - step], axis=1))


def behind(edges: Any) -> Callable[[Stand, Floats], Flags]:
    shapely.prepare(edges)
    return lambda stand, points: shapely.intersects(edges, _lines(stand, points))


def blind_spots(case: Case, random: Random) -> None:
    if not case.stands or random.random() > 0.3:
        return
    for index, stand in enumerate(case.stands):
        blind = {"blind_range": random.uniform(0, 0.4)} if random.random() < 0.5 else {}
        if random.random() < 0.5:
            start = random.uniform(0, 360)
            blind |= {"blank_from": start, "blank_to": (start + random.uniform(10, 150)) % 360}
        case.stands[index] = replace(stand, columns={**stand.columns, **blind})

    def hides(stand: Stand, points: Floats) -> Flags:
        east, north = (points - stand.position).T
        start, end = stand.columns.get("blank_from", 0), stand.columns.get("blank_to", 0)
        blanked = (np.degrees(np.arctan2(east, north)) - start) % 360 < (end - start) % 360
        return np.asarray(blanked | (np.hypot(east, north) < stand.columns.get("blind_range", 0)))

    case.blockers.append(hides)
    case.give("blind spots")


def obstacles(case: Case, random: Random) -> None:
    if not case.stands or random.random() > 0.35:
        return
    starts = case.near_banks(random, round(case.water.length / 4), 0.5)
    ends = starts + random.normal(0, 0.4, starts.shape)
    walls = shapely.linestrings(np.stack([starts, ends], axis=1))
    houses = shapely.buffer(walls[::2], 0.08, cap_style="flat")
    edges = shapely.union_all([*walls[1::2], *shapely.boundary(houses)])
    case.blockers.append(behind(edges))
    case.give("obstacles", "--obstacles", case.shapes("obstacles", [*walls[1::2], *houses]))


def banks(case: Case, random: Random) -> None:
    if not case.stands or random.random() > 0.4:
        return
    allowance = random.uniform(0.08, 0.25)
    shapely.prepare(case.water)

    def hides(stand: Stand, points: Floats) -> Flags:
        far = np.hypot(*(points - stand.position).T) > 2 * allowance
        return np.asarray(far & ~shapely.covers(case.water, _lines(stand, points, allowance)))

    case.blockers.append(hides)
    case.give("banks block sight", "--banks-block-sight", "--sight-allowance", allowance)
