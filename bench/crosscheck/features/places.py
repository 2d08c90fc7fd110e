"""Where radars may stand."""
# mypy: disable-error-code="import-untyped"

import shapely

from ..case import Case, Random, Stand

# How far a site may lie from the shore, along each axis.
SETBACK = 0.05


def sites(case: Case, random: Random) -> None:
    if random.random() < 0.35:
        return
    count = round(case.water.length / random.uniform(0.3, 1.2))
    varied = random.random() < 0.4
    for number, position in enumerate(case.near_banks(random, count, SETBACK)):
        own = {"cost": random.uniform(0, 3), "max_range": random.uniform(0.7, 2.5)}
        own = {name: value for name, value in own.items() if varied and random.random() < 0.4}
        limit = min(own.get("max_range", case.max_range), case.max_range)
        case.stands.append(
            Stand(position, own.get("cost", case.site_cost), limit, f"s{number}", own)
        )
    case.give(f"{count} sites" + " of their own cost and range" * varied)
    if random.random() < 0.45:
        case.one_per_site = True
        case.give("one per site", "--one-per-site")


def exclusions(case: Case, random: Random) -> None:
    if random.random() < 0.3:
        centres = shapely.points(case.near_banks(random, round(case.water.length / 12) + 1, 0.3))
        plots = shapely.buffer(centres, random.uniform(0.4, 1.2, len(centres)), quad_segs=1)
        closed = shapely.union_all(plots)
        case.banks = case.banks.difference(closed)
        # A barred site reaches nothing, but stays in the table for riparian to remove.
        case.stands = [
            Stand(stand.position, stand.cost, -1.0, stand.site, stand.columns)
            if shapely.contains_xy(closed, *stand.position)
            else stand
            for stand in case.stands
        ]
        case.give("exclusions", "--exclude", case.shapes("exclude", plots))
