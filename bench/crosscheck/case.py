"""One problem, held both as options of the command and as plain data for the model."""
# mypy: disable-error-code="import-untyped"

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from ..mississippi import Floats

Flags = NDArray[np.bool_]
Random = np.random.Generator
# A target may lie this share beyond a range, as `verify` allows. Near twins lie little farther.
RIM = 1e-9


@dataclass(frozen=True)
class Stand:
    """One way to put a radar somewhere."""

    position: Floats
    cost: float = 0.0
    max_range: float = np.inf
    site: str | None = None
    # Its cells in a table of sites. A radar stands here if it repeats none with another value.
    columns: Mapping[str, float] = field(default_factory=dict)
    # What tells it from the other stands of its site, and is in no table.
    properties: Mapping[str, Any] = field(default_factory=dict)


@dataclass
class Case:
    """Lengths are in river widths. Features fill it in, one after another."""

    folder: Path
    water: Any
    targets: Floats
    demands: NDArray[np.int64]
    # Where radars may stand if there are no stands.
    banks: Any
    stands: list[Stand] = field(default_factory=list)
    site_cost: float = 0.0
    one_per_site: bool = False
    max_range: float = np.inf
    # The least cost of reaching each distance within a limit; infinite where nothing does.
    price: Callable[[Floats, float], Floats] = lambda distances, limit: distances**2
    existing: list[tuple[Stand, float]] = field(default_factory=list)
    # Each says which of some points it hides from a stand.
    blockers: list[Callable[[Stand, Floats], Flags]] = field(default_factory=list)
    # The one of them that heights make, which also takes the height of the `target`.
    over_heights: Callable[..., Flags] | None = None
    # The height of the surface at a point, and the Earth's effective radius.
    ground: Callable[[Floats], float] = lambda point: 0.0
    earth_radius: float = 4 / 3 * 6.371e6
    target_columns: dict[str, Sequence[Any]] = field(default_factory=dict)
    # Takes the place of `least_cost.compare`, for a feature that changes what is asked.
    compare: Callable[..., Any] | None = None
    options: list[str] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)

    def give(self, label: str | None, *words: object) -> None:
        """Adds options, and names the feature for the log."""
        self.labels += [label] if label else []
        self.options += map(str, words)

    def table(self, name: str, points: Floats, columns: Mapping[str, Sequence[Any]]) -> Path:
        rows = [("x", "y", *columns), *zip(*points.T, *columns.values(), strict=True)]
        path = self.folder / f"{name}.csv"
        path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
        return path

    def stand_table(self, name: str, stands: Sequence[Stand]) -> Path:
        names = dict.fromkeys(column for stand in stands for column in stand.columns)
        cells: dict[str, list[Any]] = {"id": [stand.site for stand in stands]}
        cells |= {name: [stand.columns.get(name, "") for stand in stands] for name in names}
        return self.table(name, np.array([stand.position for stand in stands]), cells)

    def shapes(self, name: str, shapes: Sequence[Any]) -> Path:
        features = [
            {"type": "Feature", "properties": {}, "geometry": json.loads(shapely.to_geojson(shape))}
            for shape in shapes
        ]
        path = self.folder / f"{name}.geojson"
        path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
        return path

    def near_banks(self, random: Random, count: int, scatter: float) -> Floats:
        """Points spread evenly along the shores, each moved by up to `scatter` on both axes."""
        shares = (np.arange(count) + random.random(count)) / count
        on = shapely.line_interpolate_point(self.water.boundary, shares, normalized=True)
        return np.asarray(shapely.get_coordinates(on) + random.uniform(-1, 1, (count, 2)) * scatter)

    def distances(self, stand: Stand, reach: float) -> Floats:
        """To each target, or infinite if it is hidden or beyond `reach`."""
        distances: Floats = np.hypot(*(self.targets - stand.position).T)
        distances[distances > reach] = np.inf
        for hides in self.blockers:
            seen = np.flatnonzero(np.isfinite(distances))
            distances[seen[hides(stand, self.targets[seen])]] = np.inf
        return distances

    def sees(self, stand: Stand, reach: float) -> Flags:
        """The targets of a planned radar."""
        return np.isfinite(self.distances(stand, reach * (1 + RIM)))

    def needs(self) -> NDArray[np.int64]:
        """How many new radars each target needs."""
        served = sum(np.isfinite(self.distances(*radar)) for radar in self.existing)
        return np.asarray(np.maximum(self.demands - served, 0))
