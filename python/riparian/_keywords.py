"""The keywords, for type checkers. tools/keywords.py writes this file from src/settings."""

from typing import Literal, TypedDict

from ._types import Data, Many, Number, Parts, Requirements, Time


class ReadingKeywords(TypedDict, total=False):
    layer: str | int | None
    """Its layer, sheet or object."""
    columns: Parts | None
    """Its x and y columns, by name or by number from 1."""
    id_column: str | int | None
    """The column that holds its ids."""
    weight_column: str | int | None
    """The column that holds the weights of its targets, lines or polygons."""
    column: Many | None
    """The column that holds an attribute such as cost; with no NAME, that none does."""
    where: Many | None
    """Only its features with this value, or another given for it; or with !=, <, <=, > or >=."""
    encoding: str | int | None
    """Its text encoding, such as windows-1251, if it states none."""
    input_crs: object
    """Its CRS, if it states none, in place of the one for every input."""
    height_unit: str | int | None
    """The unit of a raster's heights, such as ft or cm, in place of any that it states."""
    no_data: Number | None
    """A value that stands for no data in a raster, or none if it has no such fill."""


class CommonKeywords(TypedDict, total=False):
    river: Data
    """Anywhere on these lines, or on the shores of these polygons."""
    sites: Data
    """Only at these points, which may have id, cost, max_range, mast_height and status."""
    exclude: Data
    """Not inside these polygons."""
    existing: Data
    """Radars that already stand, each with a range or a type: free, and counted in coverage."""
    strip: Number | None
    """A straight river between y = 0 and y = WIDTH, in a planar problem."""
    bank: Literal["upper", "lower"] | None
    """Only one bank of the strip."""
    site_spacing: Number | None
    """Only at sites spaced this far apart along the banks."""
    setback: Many | None
    """Spaced sites stand this far inland as well."""
    inland: Number | None
    """Spaced sites also fill the land up to this far from the water."""
    max_slope: Number | None
    """Not on ground that is steeper than this, in degrees."""
    freeboard: Number | None
    """Only on ground at least this far above the highest water."""
    forbid: Many | None
    """The plan builds no radar on this site."""
    one_per_site: bool | None
    """At most one radar on each site."""
    keep_cuts: bool | None
    """Also on the edges where a polygon was cut across the water."""
    k: Number | None
    """Radars needed by each target that has no k of its own (default 1)."""
    within: Number | None
    """Only the targets in the water or this near to it; without a river, to a site."""
    allow_uncovered: bool | None
    """Plan for what can be served, and list the rest."""
    budget: Number | None
    """Watch the most weight for at most this cost."""
    max_radars: Number | None
    """Watch the most weight with at most so many new radars."""
    share: Number | None
    """Watch at least this share of the weight, such as 0.95 or 95%, at the least cost."""
    cost_curve: Data
    """A table of range and cost in place of the power law: linear between rows, and its last range
    is the longest allowed."""
    catalogue: Data
    """Only the radar types of this table: each with a name, a cost, a range and any figures of its
    data sheet."""
    site_cost: Number | None
    """Paid for each radar, unless its site has a cost of its own (default 0)."""
    climb_cost: Number | None
    """Paid for each metre by which a radar's ground lies above the water."""
    alpha: Number | None
    """A range costs (range / reference range) ^ ALPHA (default 2)."""
    reference_range: Number | None
    """The range whose power costs 1 (default 1)."""
    max_range: Number | None
    """The longest range allowed."""
    radar: Many | None
    """Only these types of fixed range, in place of the power law."""
    terrain: Data
    """Not through this ground: a GeoTIFF, an SRTM .hgt, an Esri ASCII grid or a folder of them. The
    first that has data at a place counts."""
    obstacles: Data
    """Not through these lines or polygons, which may have height and clearance."""
    mast: Many | None
    """An antenna height on offer, and what it adds to the site cost. By default, over terrain or
    land of some height, 20:0."""
    target_height: Number | None
    """How far above the water or the ground a target must be seen (default 2)."""
    refraction: Number | None
    """The effective radius of the Earth, as a multiple of 6,371 km (default 4/3)."""
    water_level: Number | None
    """The surface of the river: auto, a smooth one estimated from the terrain; the terrain as it
    is; or one height. By default auto, where the water is known."""
    water_rise: Number | None
    """Lift the water, and the targets on it, this far above its level; below 0 lowers them."""
    land_height: Number | None
    """Trees and buildings of this height stand on all land."""
    look_down: Number | None
    """The steepest that a radar sees below the horizontal, in degrees."""
    banks_block_sight: bool | None
    """Not across land; needs sites."""
    sight_allowance: Number | None
    """The land that a sight line may cross at each end. By default 75 m or, in a planar problem, a
    third of the river's width if that is less."""
    separation: Number | None
    """Tell apart targets that lie this far from each other, in range and in bearing."""
    rcs: Number | None
    """Detect targets of this radar cross-section, in square metres. Turns heights on."""
    margin: Number | None
    """With so many decibels to spare (default 0)."""
    rain: Number | None
    """In rain of so many millimetres an hour (default 0)."""
    pd: Number | None
    """The chance of detection on one scan (default 0.8)."""
    pfa: Number | None
    """The chance of a false alarm in one cell (default 1e-6)."""
    planar: bool | None
    """Use coordinates as they are, with no CRS."""
    crs: object
    """The CRS of the inputs that state none, such as EPSG:28992."""
    skip_invalid: bool | None
    """Drop and count the rows that have no valid position."""
    threads: Number | None
    """How many threads to use [default: one for each core]."""


class ActivateKeywords(CommonKeywords, total=False):
    method: Literal["exact", "strip-dp", "piecewise", "approx"] | None
    """How to solve; piecewise and approx are heuristics (default exact)."""
    gap: Number | None
    """Stop once the plan is within this share of its bound; 0 means about 1e-9. Whole fairways
    default to 1% (default 1e-4)."""
    time_limit: Time | None
    """Return the best plan so far after solving for this long. Whole fairways default to 25s
    (default 60s)."""


class VerifyKeywords(CommonKeywords, total=False):
    require: Many | None
    """The plan builds, and pays for, a radar of its choice on this site."""
    targets: Data
    """These points, which may have id and k (- for standard input)."""
    cover: Data
    """Every point of these lines or polygons, which may have k."""
    cover_water: bool | None
    """Every point of the river's water."""
    max_loss: Number | None
    """The failure of any one radar loses at most this share of the weight, such as 5%."""
    tracks: Data
    """The vessels under way in these AIS reports, which have a vessel and a time."""
    track_step: Time | None
    """Each vessel under way is a target at each multiple of this time (default 30s)."""
    min_speed: Number | None
    """A slower vessel is not under way; in knots, or with km/h or m/s (default 1kn)."""
    track_weight: Literal["time", "distance"] | None
    """What a step weighs: its seconds, or the metres sailed in it (default time)."""
    max_unseen: Time | None
    """In place of watching every step, lose no vessel for longer than this."""
    ships_hide: bool | None
    """Each vessel's hull hides the vessels behind it."""
    ship_height: Number | None
    """The height of a hull that has none of its own. By default a fifth of its length, and at most
    35 m."""
    stages: Many | None
    """Build so many radars at a time, such as 3,3, and then the rest, in the order that watches
    most."""
    stage_budgets: Many | None
    """Build within these budgets in turn, such as 500,800, and then the rest."""
    requirement: Requirements | None
    """One of several that the network must all meet, with its own targets, demands and
    conditions."""
    no_inherit: bool | None
    """Take no setting from the plan file: judge it by the project and the options alone."""
    link_budget: Number | None
    """Show each radar's gains and losses in decibels, on the target of this id or at LON,LAT."""
    title: Number | None
    """The name of the study, for the summary and the report."""
    currency: Number | None
    """What costs are in, such as EUR or k€."""
    date: Number | None
    """The date that the report bears [default: the day on which it is saved]."""
    grid: object
    """A projected CRS in which the report also gives positions [default: that of the inputs]."""
    weight_column: str | int | None
    """The column that holds the weights of its targets, lines or polygons."""


class PlanKeywords(ActivateKeywords, total=False):
    require: Many | None
    """The plan builds, and pays for, a radar of its choice on this site."""
    targets: Data
    """These points, which may have id and k (- for standard input)."""
    cover: Data
    """Every point of these lines or polygons, which may have k."""
    cover_water: bool | None
    """Every point of the river's water."""
    max_loss: Number | None
    """The failure of any one radar loses at most this share of the weight, such as 5%."""
    tracks: Data
    """The vessels under way in these AIS reports, which have a vessel and a time."""
    track_step: Time | None
    """Each vessel under way is a target at each multiple of this time (default 30s)."""
    min_speed: Number | None
    """A slower vessel is not under way; in knots, or with km/h or m/s (default 1kn)."""
    track_weight: Literal["time", "distance"] | None
    """What a step weighs: its seconds, or the metres sailed in it (default time)."""
    max_unseen: Time | None
    """In place of watching every step, lose no vessel for longer than this."""
    ships_hide: bool | None
    """Each vessel's hull hides the vessels behind it."""
    ship_height: Number | None
    """The height of a hull that has none of its own. By default a fifth of its length, and at most
    35 m."""
    stages: Many | None
    """Build so many radars at a time, such as 3,3, and then the rest, in the order that watches
    most."""
    stage_budgets: Many | None
    """Build within these budgets in turn, such as 500,800, and then the rest."""
    requirement: Requirements | None
    """One of several that the network must all meet, with its own targets, demands and
    conditions."""
    prove: bool | None
    """Put a proof of the whole bound in the plan, so that it needs no trust in the solver."""
    title: Number | None
    """The name of the study, for the summary and the report."""
    currency: Number | None
    """What costs are in, such as EUR or k€."""
    date: Number | None
    """The date that the report bears [default: the day on which it is saved]."""
    grid: object
    """A projected CRS in which the report also gives positions [default: that of the inputs]."""
    weight_column: str | int | None
    """The column that holds the weights of its targets, lines or polygons."""


class ExplainKeywords(PlanKeywords, total=False):
    apart: Number | None
    """A site this near to one in use is no substitute for it [default: 0 to explain a plan; for
    alternatives, a fifth of the plan's median range]."""


class SweepKeywords(ExplainKeywords, total=False):
    site_costs: Many | None
    """A list such as 0,1,4, a range LOW..HIGH, or LOW..HIGH:STEPS [default: chosen to suit]."""
    budgets: Many | None
    """The most that each budget can watch: a list or a range [alone: up to the full cover]."""
    radar_counts: Many | None
    """The same for each number of radars."""
    alternatives: Number | None
    """The best plan and so many more, each the cheapest that differs from all before it."""
    differ: Number | None
    """The share of an earlier plan's radars that an alternative must move [default: 50%]."""
