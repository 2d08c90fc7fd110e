"""Draws on matplotlib axes, in the colours of the map."""

import math
from typing import Any

import geopandas
import shapely
from geopandas import GeoDataFrame
from matplotlib import pyplot
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ._caller import Caller

# The room left round the radars' coverage and the targets, as a share of their extent.
MARGIN = 0.05


def draw(
    ax: Axes | None,
    backdrop: dict[str, Any],
    caller: Caller,
    radars: GeoDataFrame,
    coverage: GeoDataFrame,
    unseen: GeoDataFrame,
    legend: bool,
) -> Axes:
    def placed(shapes: Any) -> GeoDataFrame:
        return caller.placed(GeoDataFrame(geometry=shapes))

    axes = pyplot.subplots()[1] if ax is None else ax
    is_blank = not axes.has_data()
    keys: list[Artist] = []

    def layer(frame: GeoDataFrame, label: str | None, **style: Any) -> None:
        if frame.empty:
            return
        frame.plot(ax=axes, aspect=None, **style)
        if label and "marker" in style:
            keys.append(
                Line2D([], [], ls="", marker=style["marker"], c=style["color"], label=label)
            )
        elif label:
            keys.append(Patch(label=label, **style))

    water = placed([shapely.Polygon(rings[0], rings[1:]) for rings in backdrop["water"]])
    banks = placed([shapely.LineString(line) for line in backdrop["banks"]])
    targets = placed(geopandas.points_from_xy(*backdrop["targets"]))
    stands = radars["existing"].astype(bool)
    layer(water, "Water", facecolor="#c9e1ee")
    layer(banks, None, color="#7ba6bf", linewidth=0.8)
    layer(coverage, "Coverage", facecolor="#554ab022", edgecolor="#7a71c4", linewidth=0.8)
    layer(targets, "Targets", marker=".", color="#16466b", markersize=8)
    layer(unseen, "Unseen", marker="x", color="#d03010", markersize=16, zorder=3)
    layer(radars.loc[stands], "Existing radars", marker="s", color="#0b7a5c", zorder=4)
    layer(radars.loc[~stands], "Radars", marker="^", color="#3a2d96", zorder=4)
    extents = [it.total_bounds for it in (coverage, targets, unseen, radars) if not it.empty]
    if extents and is_blank:
        corners = [shapely.box(*extent) for extent in extents]
        west, south, east, north = shapely.total_bounds(corners)
        if margin := MARGIN * max(east - west, north - south):
            axes.set(xlim=(west - margin, east + margin), ylim=(south - margin, north + margin))
    in_degrees = radars.crs is not None and radars.crs.is_geographic and not caller.model["planar"]
    axes.set_aspect(1 / math.cos(math.radians(sum(axes.get_ylim()) / 2)) if in_degrees else 1)
    if legend:
        axes.legend(handles=keys, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return axes
