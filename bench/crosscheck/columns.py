"""Every radar that an optimal plan might need, as the columns of an integer programme."""
# mypy: disable-error-code="import-untyped"

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from scipy import sparse, spatial

from ..mississippi import Floats
from ..peers.highs import smallest_disks
from .case import Case, Flags

# Rounding may put a target this share outside a disk that passes through it.
ROUNDING = 1e-11


@dataclass(frozen=True)
class Columns:
    costs: Floats
    # Which targets (rows) each column holds.
    holds: sparse.csr_array
    # A row for each site that takes one radar at most.
    sites: sparse.csr_array

    def servable(self, needs: Floats) -> Flags:
        """Whether some plan gives each target what it needs."""
        if self.sites.shape[0]:
            return np.asarray(((self.holds @ self.sites.T) > 0).sum(axis=1) >= needs)
        return np.asarray((self.holds.sum(axis=1) > 0) | (needs == 0))


Batch = tuple[str | None, Floats, Flags]


def at_stands(case: Case) -> Iterator[Batch]:
    for stand in case.stands:
        distances = case.distances(stand, stand.max_range)
        radii = np.unique(distances[np.isfinite(distances)])
        costs = stand.cost + case.price(radii, stand.max_range)
        # Of equal costs the longest radius serves best.
        best = costs < np.append(costs[1:], np.inf)
        yield stand.site, costs[best], distances <= radii[best, None]


def _on_banks(case: Case) -> Iterator[Batch]:
    """The smallest disk on a segment that holds a set is on an end, or through one or two of it."""
    for line in shapely.get_parts(case.banks):
        vertices = shapely.get_coordinates(line)
        for start, end in pairwise(vertices):
            segment, length = shapely.LineString([start, end]), np.hypot(*(end - start))
            near = shapely.dwithin(segment, shapely.points(case.targets), min(case.max_range, 1e9))
            points, along = case.targets[near], (end - start) / length
            local = (points - start) @ np.array([along, [-along[1], along[0]]]).T
            x, radii = smallest_disks(local, 0.0)[:, ::2].T
            inner = (x > 0) & (x < length)
            x = np.concatenate([x[inner], np.repeat([0, length], len(points))])
            radii = np.concatenate([radii[inner], *spatial.distance.cdist([start, end], points)])
            x, radii = x[radii <= case.max_range], radii[radii <= case.max_range]
            holds = np.zeros((len(x), len(near)), bool)
            distances = np.hypot(local[:, 0] - x[:, None], local[:, 1])
            holds[:, near] = distances <= radii[:, None] * (1 + ROUNDING)
            yield None, case.site_cost + case.price(radii, case.max_range), holds


def columns(case: Case) -> Columns:
    cheapest: dict[tuple[str | None, bytes], float] = {}
    for site, costs, holds in at_stands(case) if case.stands else _on_banks(case):
        for cost, bits in zip(costs, np.packbits(holds, axis=1), strict=True):
            key = (site if case.one_per_site else None, bits.tobytes())
            if cost < cheapest.get(key, np.inf):
                cheapest[key] = cost

    count = len(case.targets)
    packed = np.frombuffer(b"".join(bits for _, bits in cheapest), np.uint8)
    held = np.unpackbits(packed.reshape(-1, (count + 7) // 8), axis=1, count=count)
    names, site_of = np.unique([str(site) for site, _ in cheapest], return_inverse=True)
    sites = sparse.csr_array((np.ones(len(held)), (site_of, np.arange(len(held)))))
    return Columns(
        np.array(list(cheapest.values())),
        sparse.csr_array(sparse.csr_array(held).T, dtype=float),
        sites[: len(names) if case.one_per_site else 0],
    )
