"""Hills, masts of several heights, the Earth's curve and a limit on looking down."""

from dataclasses import replace

import numpy as np

from ...mississippi import Floats
from ..case import Case, Flags, Random, Stand

CELL = 0.4
TARGET_HEIGHT = 0.06
# Existing radars stand on the lowest mast, unless they have a height of their own.
MASTS = (0.08, 0.2, 0.5)


def bilinear(posts: Floats, at: Floats) -> Floats:
    column, row = np.moveaxis(np.floor(at).astype(int), -1, 0)
    x, y = at[..., 0] - column, at[..., 1] - row
    near = posts[row, column] * (1 - x) + posts[row, column + 1] * x
    far = posts[row + 1, column] * (1 - x) + posts[row + 1, column + 1] * x
    return np.asarray(near * (1 - y) + far * y)


def _least_room(
    posts: Floats, start: Floats, ends: Floats, mast: float, target: float, radius: float
) -> Floats:
    """How far each line stays above the ground. Positions are columns and rows."""
    steps = ends - start
    reach = np.arange(-np.ceil(np.abs(steps).max(initial=0)), np.abs(steps).max(initial=0) + 2)
    cuts = (np.floor(start) + reach[:, None] - start) / steps[:, None]
    cuts = np.sort(np.clip(cuts.reshape(len(ends), 2 * len(reach)), 0, 1))
    cuts = np.pad(cuts, ((0, 0), (1, 1)), constant_values=(0, 1))
    antenna, tops = bilinear(posts, start) + mast, bilinear(posts, ends)[:, None] + target
    drop = (steps**2).sum(axis=1, keepdims=True) * CELL**2 / (2 * radius)

    def room(shares: Floats) -> Floats:
        ground = bilinear(posts, start + shares[..., None] * steps[:, None])
        return np.asarray(antenna + (tops - antenna - drop * (1 - shares)) * shares - ground)

    # Between two cuts the room is a parabola, whose vertex three values give.
    middles, halves = (cuts[:, 1:] + cuts[:, :-1]) / 2, np.diff(cuts) / 2
    at_cuts = room(cuts)
    slope, bend = np.diff(at_cuts) / 2, (at_cuts[:, 1:] + at_cuts[:, :-1]) / 2 - room(middles)
    vertex = np.clip(-slope / np.maximum(2 * bend, 1e-12), -1, 1)
    return np.asarray(np.minimum(at_cuts.min(axis=1), room(middles + vertex * halves).min(axis=1)))


def hills(case: Case, random: Random) -> tuple[Floats, Floats]:
    """Gives the case a terrain, and returns its posts and the place of the first."""
    corner, far = np.reshape(case.water.bounds, (2, 2)) + np.array([[-2], [2]])
    columns, rows = np.ceil((far - corner) / CELL).astype(int)
    # Sixty-fourths, which a raster holds exactly.
    posts = np.floor(random.random((rows, columns)) ** 3 * 14) / 64
    header = f"ncols {columns}\nnrows {rows}\nxllcenter {corner[0]}\nyllcenter {corner[1]}"
    path = case.folder / "hills.asc"
    np.savetxt(path, posts[::-1], "%g", header=f"{header}\ncellsize {CELL}", comments="")
    case.give(None, "--terrain", path)
    return posts, corner


def heights(case: Case, random: Random) -> None:
    if not case.stands or random.random() > 0.4:
        return
    posts, corner = hills(case, random)
    radius = random.uniform(15, 100)
    case.ground = lambda point: float(bilinear(posts, (point - corner) / CELL))
    case.earth_radius = radius
    case.give("hills", "--water-level", "terrain")
    case.give(None, "--target-height", TARGET_HEIGHT, "--refraction", f"{radius / 6.371e6:.15f}")

    masts = dict(zip(MASTS, np.sort(random.uniform(0, 1.5, 3)).round(1), strict=True))
    masts = dict(list(masts.items())[: random.integers(1, 4)])
    for height, cost in masts.items():
        case.give(None, "--mast", f"{height}:{cost}")
    case.give(f"{len(masts)} masts")
    steepest = random.uniform(15, 40) if random.random() < 0.4 else 90
    if steepest < 90:
        case.give("look-down", "--look-down", steepest)

    def offers(stand: Stand) -> list[Stand]:
        if random.random() < 0.15:
            own = {**stand.columns, "mast_height": random.uniform(0.05, 0.5)}
            return [replace(stand, columns=own)]
        return [
            replace(stand, cost=stand.cost + cost, properties={"mast_height": height})
            for height, cost in masts.items()
        ]

    def hides(stand: Stand, points: Floats, target: float = TARGET_HEIGHT) -> Flags:
        mast = {**stand.columns, **stand.properties}.get("mast_height", MASTS[0])
        start, ends = (stand.position - corner) / CELL, (points - corner) / CELL
        distances = np.hypot(*(points - stand.position).T)
        fall = bilinear(posts, start) + mast - bilinear(posts, ends) - target
        angles = np.degrees(np.arctan2(fall + distances**2 / (2 * radius), distances))
        buried = _least_room(posts, start, ends, mast, target, radius) < -1e-6
        return np.asarray(buried | (angles > steepest))

    case.stands = [offer for stand in case.stands for offer in offers(stand)]
    case.blockers.append(hides)
    case.over_heights = hides
