"""The rows of the benchmark, by group. A row's docstring is its text in RESULTS.md."""

from ..figure import Row
from . import (
    activation,
    archives,
    budget,
    decisions,
    detection,
    fairways,
    frames,
    methods,
    peers,
    planner,
    proofs,
    requirements,
    rivers,
    scale,
    search,
    stalls,
    terrain,
    tracks,
)

GROUPS: dict[str, list[Row]] = {
    "rivers": [rivers.mississippi, rivers.hard, rivers.pittsburgh, rivers.unlimited_range],
    "scale": [
        scale.million,
        scale.no_site_cost,
        scale.ten_million,
        scale.tenfold,
        scale.threads,
        scale.load,
        archives.parquet,
        frames.frames,
        scale.first_cover,
        scale.stopping,
        scale.verifying,
        scale.kernels,
    ],
    "terrain": [
        terrain.gorge,
        terrain.town,
        terrain.viewsheds,
        terrain.long_river,
        terrain.fine_raster,
    ],
    "detection": [detection.gorge_in_rain],
    "stalls": [stalls.stalls, stalls.meander],
    "search": [search.switch_off, search.release],
    "methods": [
        methods.strip_dp,
        methods.dense_strip,
        methods.literal,
        methods.approx,
        methods.piecewise,
    ],
    "fairways": [fairways.whole_water, fairways.long_water, fairways.unseen],
    "budget": [budget.mclp, budget.manhattan, budget.budgets, budget.budget_million],
    "decisions": [decisions.decisions],
    "requirements": [requirements.implied, requirements.studies],
    "traffic": [tracks.ships_hide, tracks.longer_traffic],
    "proofs": [proofs.proving],
    "activate": [activation.latency, activation.memory],
    "planner": [planner.forbidding],
    "peers": [peers.highs, peers.spopt],
}


def name(row: Row) -> str:
    return row.__name__.replace("_", "-")
