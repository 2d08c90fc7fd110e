//! Parts what some plan can watch from what none can.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Stretch,
    cells::{Ball, Cell, Grid, Patch},
    power::{Disk, Region},
    supply::Supply,
};
use crate::geometry::Point;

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
pub(super) fn divide(grid: &Grid, supply: &Supply) -> (Vec<Patch>, Vec<Stretch>) {
    let judge = Judge { grid, supply };
    let side = if supply.task.instance.sight.is_some() { grid.finest } else { grid.coarse() };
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
            if self.doubts(&patch).next().is_some() {
                return self.grid.quarters(&patch.cell).flat_map(|cell| self.sort(cell)).collect();
            }
            None
        } else {
            let probe = self.grid.probe(&patch.cell);
            if self.supply.can_serve(probe) {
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

    /// A point of the patch that is out of range, and whether that is certain.
    fn fault(&self, patch: &Patch, halvings: u32) -> Option<(Point, bool)> {
        let doubts: Vec<Point> = self.doubts(patch).collect();
        let &first = doubts.first()?;
        match doubts.into_iter().find(|&point| !self.supply.can_serve(point)) {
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
    fn doubts(&self, patch: &Patch) -> impl Iterator<Item = Point> {
        let (supply, Ball { centre, radius }) = (self.supply, patch.ball);
        let k = supply.task.k as usize;
        let mut disks = supply.disks(&[]);
        let mut holding_all = 0;
        let mut sites = FxHashSet::default();
        for radar in supply.offers(patch.ball).filter(|radar| sites.insert(supply.site(radar))) {
            let enough = radar.position.distance(centre) + radius;
            let range = supply.longest_range(&radar).min(enough);
            disks.extend(vec![Disk { centre: radar.position, range }; supply.radars_per_place()]);
            holding_all += if range >= enough { supply.radars_per_place() } else { 0 };
            if holding_all >= k {
                break;
            }
        }
        let patches = if holding_all >= k { &[] } else { std::slice::from_ref(patch) };
        let duties = Region { grid: self.grid, patches, k }.duties(&disks);
        let missed = duties.into_iter().filter(move |duty| !duty.is_met(&disks));
        missed.map(|duty| self.grid.frame.onto_surface(duty.point))
    }
}

/// Gathers touching cells round the worst of them.
fn stretches(grid: &Grid, supply: &Supply, lost: &[Lost]) -> Vec<Stretch> {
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
        stretches.extend(radius.map(|radius| Stretch { worst, radius }));
    }
    stretches
}
