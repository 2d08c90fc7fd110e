"""What a case may hold. A feature draws its own luck, and adds itself to the case or not."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from .. import rivers
from ..case import Case, Random
from . import (
    costs,
    decisions,
    demand,
    detection,
    fairway,
    ground,
    heights,
    limits,
    places,
    requirements,
    sight,
    traffic,
)

# In order: a feature sees what those before it did.
FEATURES: list[Callable[[Case, Random], None]] = [
    costs.site_cost,
    costs.law,
    places.sites,
    places.exclusions,
    sight.blind_spots,
    sight.obstacles,
    sight.banks,
    heights.heights,
    ground.ground,
    demand.k,
    demand.existing,
    detection.catalogue,
    limits.limits,
    fairway.whole_water,
    requirements.requirements,
    traffic.tracks,
    decisions.question,
]


def draw(seed: int, sizes: tuple[int, int], folder: Path) -> Case:
    """Each feature has a stream of its own, so a new one leaves the others' draws as they were."""
    random = np.random.default_rng(seed)
    count = round(np.exp(random.uniform(*np.log(sizes))))
    shape = rivers.SHAPES[seed % len(rivers.SHAPES)]
    water = shape(random, count / random.uniform(3, 9))
    targets = rivers.traffic(random, water, count)
    case = Case(folder, water, targets, np.ones(count, np.int64), water.boundary)
    river = case.shapes("river", [water])
    case.give(f"{count} on {shape.__name__}", "--planar", "--river", river, "--keep-cuts")
    for feature in FEATURES:
        feature(case, np.random.default_rng([seed, *feature.__name__.encode()]))

    if case.stands:
        sites = {stand.site: stand for stand in case.stands}
        case.give(None, "--sites", case.stand_table("sites", list(sites.values())))
    if case.existing:
        case.give(None, "--existing", case.stand_table("existing", [s for s, _ in case.existing]))
    if "--tracks" not in case.options:
        columns = {"id": range(len(case.targets)), **case.target_columns}
        case.give(None, "--targets", case.table("targets", case.targets, columns))
    return case
