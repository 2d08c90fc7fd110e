"""riparian beside other tools."""

import numpy as np

from .. import sites, strips
from ..figure import Figure, Point, Results, Scale, duration, number
from ..peers import highs as mip
from ..places import MISSISSIPPI_SHIPS
from ..process import Word, plan

PANEL = "Strip, 20 widths long"
PLAIN = mip.Model()
FIXED_RANGE = 2_500


def highs(scale: Scale) -> Results:
    """HiGHS on the plain integer programme over all candidate disks, with the same gap of 1e-4 and
    two threads. Targets are seeded on `--strip 1`, with alpha 2, and `--max-range 3` keeps the
    programme small. riparian is timed as a whole process, and HiGHS from coordinates to answer,
    without the start of Python. The optima must agree within the gap."""
    cases = [(count, 20, PLAIN) for count in (5, 10, 25, 50, 100, 200, 400)]
    cases += [(400, 100, PLAIN), (100, 20, mip.Model(k=2)), (100, 20, mip.Model(site_cost=2))]
    for count, length, model in cases:
        if scale.smoke and count > 100:
            continue
        targets = strips.uniform(count, length)
        peer = mip.solve(strips.points(targets), model, time_limit=150)
        options: tuple[Word, ...] = ("-k", model.k, "--site-cost", model.site_cost)
        run = plan("--strip", 1, "--targets", targets, "--max-range", model.max_range, *options)

        agree = run.proven and peer.bound * (1 - 1e-7) <= run.cost <= peer.cost / (1 - mip.GAP)
        verdict = "equal optima" if peer.proven else "HiGHS stopped at its time limit"
        gain = peer.seconds / run.seconds
        goal = 1_000 if (count, length) == (400, 20) else 1
        name = f"{count} targets over {length} widths, {peer.columns:,} candidates"
        name += "" if model == PLAIN else f", k = {model.k}, site cost {model.site_cost:g}"
        yield Figure(
            name,
            f"{duration(run.seconds)} beside {duration(peer.seconds)}: {number(gain)} times sooner"
            + (f", {verdict}" if agree else f", but cost {run.cost} beside {peer.cost}"),
            f"{goal:,} times" if goal > 1 else "no slower",
            agree and gain >= goal,
        )
        if (length, model) == (20, PLAIN):
            yield Point(PANEL, "exact", count, run.seconds)
            if peer.proven:
                yield Point(PANEL, "HiGHS", count, peer.seconds)


def spopt(scale: Scale) -> Results:
    """The LSCP model of PySAL spopt, solved through PuLP by HiGHS: the fewest of 2,000 sites along
    the Mississippi that see its real ship positions with `--radar fixed:2500:1`. riparian is timed
    as a whole process, and spopt from coordinates to answer."""
    # Importing spopt takes seconds, which the other rows should not pay.
    from ..peers import lscp

    all_ships = np.loadtxt(MISSISSIPPI_SHIPS, delimiter=",", skiprows=1, usecols=(2, 3))
    stands = sites.along_the_banks(2_000)
    for step in (300, 100) if scale.smoke else (100, 10, 1):
        count = len(all_ships[::step])
        ships = strips.table(f"ships-{count}.csv", all_ships[::step], "lon,lat")
        radars, seconds = lscp.solve(strips.points(ships), strips.points(stands), FIXED_RANGE)
        run = plan("--sites", stands, "--targets", ships, "--radar", f"fixed:{FIXED_RANGE}:1")
        gain = seconds / run.seconds
        yield Figure(
            f"{count:,} ship positions",
            f"{duration(run.seconds)} beside {duration(seconds)}: {number(gain)} times sooner, "
            f"{len(run.radars)} radars beside {radars}",
            "20 times, as many radars",
            gain >= 20 and len(run.radars) == radars,
        )
        yield Point("Mississippi, 2,000 sites", "exact", count, run.seconds)
        yield Point("Mississippi, 2,000 sites", "spopt", count, seconds)
