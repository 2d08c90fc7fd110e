//! Parts what some plan can watch from what none can.

use rayon::{iter::Either, prelude::*};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    duty::{Corner, Duty},
    region::{Region, Test},
    task::Unserved,
};
use crate::{
    geometry::Point,
    scene::fairway::cells::{Ball, Cell, Patch},
    solve::instance::Placement,
};

/// Under flat sight a patch is first tried on so many of the nearest sites for each radar needed.
const FIRST_SITES: usize = 4;
/// A finest cell that is still in doubt is halved so many times more before it is given up.
const HALVINGS: u32 = 10;
/// A stretch reaches at most so many finest cells from its worst point.
const STRETCH_CELLS: f64 = 16.0;

/// A finest cell that cannot be served throughout.
struct Lost {
    cell: Cell,
    worst: Point,
    /// False if `worst` lies so near the limit of range that no finite plan was found for it.
    is_certain: bool,
}

/// The patches of a whole fairway that can be served, and the stretches that cannot, worst first.
pub(super) fn divide(region: Region) -> (Vec<Patch>, Vec<Unserved>) {
    let grid = region.grid;
    let cells = grid.cells(if region.waters.has_terrain() { grid.finest } else { grid.coarse() });
    let sorted = cells.into_par_iter().flat_map_iter(|cell| sort(region, cell));
    let (patches, lost): (_, Vec<_>) = sorted.partition_map(|outcome| outcome);
    (patches, stretches(region, &lost))
}

fn sort(region: Region, cell: Cell) -> Vec<Either<Patch, Lost>> {
    let (grid, patch) = (region.grid, region.grid.patch(cell));
    let fault = if patch.cell.side > grid.finest {
        if !doubts(region, &patch).is_empty() {
            return grid.quarters(&patch.cell).flat_map(|cell| sort(region, cell)).collect();
        }
        None
    } else {
        let probe = grid.probe(&patch.cell);
        let is_served = region.can_serve(Corner::at(probe));
        if is_served { fault(region, &patch, HALVINGS) } else { Some((probe, true)) }
    };
    vec![match fault {
        None => Either::Left(patch),
        Some((worst, is_certain)) => Either::Right(Lost { cell: patch.cell, worst, is_certain }),
    }]
}

/// A point of the patch that cannot be served, and whether that is certain.
fn fault(region: Region, patch: &Patch, halvings: u32) -> Option<(Point, bool)> {
    let doubts = doubts(region, patch);
    let &first = doubts.first()?;
    match doubts.into_iter().find(|&point| !region.can_serve(Corner::at(point))) {
        Some(point) => Some((point, true)),
        None if halvings == 0 => Some((first, false)),
        None => (region.grid.quarters(&patch.cell))
            .find_map(|cell| fault(region, &region.grid.patch(cell), halvings - 1)),
    }
}

/// The worst points that radars near the patch miss at full range. With sites that settles it.
/// With banks another place might do, but none are missed once the patch is small enough. Over
/// terrain this heeds range alone, and the probe answers for sight.
fn doubts(region: Region, patch: &Patch) -> Vec<Point> {
    let test = if region.waters.has_terrain() { Test::Range } else { Test::Sight };
    let region = Region { test, ..region };
    let (supply, Ball { centre, radius }) = (region.supply, patch.ball);
    let (k, copies, has_sight) = (region.k(), region.radars_per_place(), region.sight().is_some());
    let enough = |radar: &Placement| radar.position.distance(centre) + radius;
    let (mut watchers, mut sites) = (region.watchers(&[]), FxHashSet::default());
    let mut enlist = |watchers: &mut Vec<_>, radar: Placement| {
        let reach = supply.longest_range(&radar).min(enough(&radar));
        let is_new = sites.insert(supply.site(&radar));
        let watcher = region.watcher(&Placement { reach, ..radar });
        watchers.extend(std::iter::repeat_n(watcher, if is_new { copies } else { 0 }));
        is_new && watcher.circle.range >= enough(&radar)
    };
    let mut holding_all = 0;
    let tried = if has_sight { FIRST_SITES * k } else { usize::MAX };
    for radar in supply.offers(patch.ball).take(tried) {
        if enlist(&mut watchers, radar) && (!has_sight || radar.stand.is_none()) {
            holding_all += copies;
        }
        if holding_all >= k {
            return Vec::new();
        }
    }
    let point = |duty: &Duty| region.grid.frame.onto_surface(duty.corner.inside);
    loop {
        let misses = Region { patches: &[patch], ..region }.misses(&watchers).concat();
        // Farther sites may see what the nearest do not.
        let enlisted = watchers.len();
        for duty in misses.iter().filter(|_| has_sight) {
            if watchers.iter().filter(|watcher| watcher.watches(duty.corner)).count() < k {
                let Some(radars) = region.service(duty.corner) else { break };
                radars.into_iter().for_each(|radar| _ = enlist(&mut watchers, radar));
            }
        }
        if watchers.len() == enlisted {
            return misses.iter().map(point).collect();
        }
    }
}

/// Gathers touching cells round the worst of them.
fn stretches(Region { grid, supply, fairway, .. }: Region, lost: &[Lost]) -> Vec<Unserved> {
    let remoteness =
        |lost: &Lost| supply.nearest(lost.worst).next().map_or(0.0, |radar| radar.reach);
    let mut order: Vec<_> = lost.par_iter().map(|lost| (remoteness(lost), lost)).collect();
    order.sort_by(|a, b| b.1.is_certain.cmp(&a.1.is_certain).then(b.0.total_cmp(&a.0)));
    let place = |cell: &Cell| {
        let steps = (cell.centre - lost[0].cell.centre) * grid.finest.recip();
        [steps.x.round() as i64, steps.y.round() as i64]
    };
    let mut unclaimed: FxHashMap<_, _> =
        lost.iter().map(|lost| (place(&lost.cell), &lost.cell)).collect();

    let mut stretches = Vec::new();
    for (_, &Lost { ref cell, worst, .. }) in order {
        let (mut open, mut radius) = (vec![place(cell)], None::<f64>);
        while let Some([x, y]) = open.pop() {
            let Some(next) = unclaimed.remove(&[x, y]) else { continue };
            let corners = next.corners().map(|corner| grid.raise(corner).distance(worst));
            radius = corners.into_iter().chain(radius).reduce(f64::max);
            if next.centre.distance(cell.centre) < STRETCH_CELLS * grid.finest {
                open.extend((0..9).map(|way| [x + way % 3 - 1, y + way / 3 - 1]));
            }
        }
        stretches.extend(radius.map(|radius| Unserved { worst, radius, fairway }));
    }
    stretches
}
