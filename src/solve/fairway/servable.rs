//! Parts what some plan can watch from what none can.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    duty::{Corner, Duty, Watcher},
    power::Circle,
    region::Region,
    supply::Supply,
    task::Unserved,
};
use crate::{
    geometry::Point,
    scene::fairway::cells::{Ball, Cell, Grid, Patch},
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

/// The patches that can be served, and the stretches that cannot, worst first.
pub(super) fn divide(grid: &Grid, supply: &Supply) -> (Vec<Patch>, Vec<Unserved>) {
    let judge = Judge { grid, supply };
    let side = if supply.has_terrain() { grid.finest } else { grid.coarse() };
    let sorted: Vec<_> =
        grid.cells(side).into_par_iter().flat_map_iter(|cell| judge.sort(cell)).collect();
    let (mut patches, mut lost) = (Vec::new(), Vec::new());
    for outcome in sorted {
        match outcome {
            Ok(patch) => patches.push(patch),
            Err(cell) => lost.push(cell),
        }
    }
    (patches, stretches(grid, supply, &lost))
}

struct Judge<'a> {
    grid: &'a Grid<'a>,
    supply: &'a Supply<'a>,
}

impl Judge<'_> {
    fn sort(&self, cell: Cell) -> Vec<Result<Patch, Lost>> {
        let patch = self.grid.patch(cell);
        let fault = if patch.cell.side > self.grid.finest {
            if !self.doubts(&patch).is_empty() {
                return self.grid.quarters(&patch.cell).flat_map(|cell| self.sort(cell)).collect();
            }
            None
        } else {
            let probe = self.grid.probe(&patch.cell);
            if self.supply.can_serve(Corner::at(probe)) {
                self.fault(&patch, HALVINGS)
            } else {
                Some((probe, true))
            }
        };
        vec![match fault {
            None => Ok(patch),
            Some((worst, is_certain)) => Err(Lost { cell: patch.cell, worst, is_certain }),
        }]
    }

    /// A point of the patch that cannot be served, and whether that is certain.
    fn fault(&self, patch: &Patch, halvings: u32) -> Option<(Point, bool)> {
        let doubts = self.doubts(patch);
        let &first = doubts.first()?;
        match doubts.into_iter().find(|&point| !self.supply.can_serve(Corner::at(point))) {
            Some(point) => Some((point, true)),
            None if halvings == 0 => Some((first, false)),
            None => {
                let mut quarters = self.grid.quarters(&patch.cell);
                quarters.find_map(|cell| self.fault(&self.grid.patch(cell), halvings - 1))
            }
        }
    }

    /// The worst points that radars near the patch miss at full range. With sites that settles
    /// it. With banks another place might do, but none are missed once the patch is small enough.
    /// Over terrain this heeds range alone, and the probe answers for sight.
    fn doubts(&self, patch: &Patch) -> Vec<Point> {
        let (supply, Ball { centre, radius }) = (self.supply, patch.ball);
        let (k, copies) = (supply.task.k as usize, supply.radars_per_place());
        let sight = supply.task.sight.filter(|_| !supply.has_terrain());
        let enough = |radar: &Placement| radar.position.distance(centre) + radius;
        let (mut watchers, mut sites) = (supply.watchers(&[]), FxHashSet::default());
        let mut enlist = |watchers: &mut Vec<_>, radar: Placement| {
            let circle = Circle {
                centre: radar.position,
                range: supply.longest_range(&radar).min(enough(&radar)),
            };
            let is_new = sites.insert(supply.site(&radar));
            watchers.extend(vec![
                Watcher { circle, eye: supply.eye(&radar) };
                if is_new { copies } else { 0 }
            ]);
            is_new
        };
        let mut holding_all = 0;
        let tried = if sight.is_some() { FIRST_SITES * k } else { usize::MAX };
        for radar in supply.offers(patch.ball).take(tried) {
            if enlist(&mut watchers, radar) && supply.longest_range(&radar) >= enough(&radar) {
                holding_all += if sight.is_none() || radar.stand.is_none() { copies } else { 0 };
            }
            if holding_all >= k {
                return Vec::new();
            }
        }
        let point = |duty: &Duty| self.grid.frame.onto_surface(duty.corner.inside);
        loop {
            let mut misses =
                Region { grid: self.grid, patches: &[patch], k, sight }.duties(&watchers).concat();
            misses.retain(|duty| !duty.is_met(&watchers));
            // Farther sites may see what the nearest do not.
            let enlisted = watchers.len();
            for duty in misses.iter().filter(|_| sight.is_some()) {
                if watchers.iter().filter(|watcher| watcher.watches(duty.corner)).count() < k {
                    let Some(radars) = supply.service(duty.corner) else { break };
                    radars.into_iter().for_each(|radar| _ = enlist(&mut watchers, radar));
                }
            }
            if watchers.len() == enlisted {
                return misses.iter().map(point).collect();
            }
        }
    }
}

/// Gathers touching cells round the worst of them.
fn stretches(grid: &Grid, supply: &Supply, lost: &[Lost]) -> Vec<Unserved> {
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
        stretches.extend(radius.map(|radius| Unserved { worst, radius }));
    }
    stretches
}
