//! The turns of label setting, which needs no help from the relaxation. That suits sites with
//! sight, whose relaxation is loose, but where few partial covers are better than all the cheaper ones.

mod dominance;
mod programme;
mod search;

use rayon::prelude::*;

use self::{
    programme::Programme,
    search::{Effort, Overflow},
};
use super::turn::{self, GROWTH, LISTING_WORK, MOST_ENTRIES};
use crate::solve::exact::{
    certificate::Relaxed,
    covering::{Covering, Stoppable},
    disk::{Disk, typical_cost},
    incumbent::Incumbent,
    order, pricing,
    rows::{Column, reordered},
};

/// The first turn's work for each row, and the most of any turn, which limits the labels kept.
const FIRST_WORK: usize = 200_000;
const MOST_WORK: usize = 30_000_000_000;

/// No more disks than this are listed.
const MOST_DISKS: usize = 2_000_000;

/// Rounding costs down may lose this share of the gap that is open, or the second of the one asked for.
const LOSS: [f64; 2] = [0.25, 0.5];

/// The unit of cost is above this share of a typical radar's.
const FINEST_UNIT: f64 = 0.01;

/// Labels multiply with the costs that a radar may have. Where any range may be chosen, the costs
/// of the best cover must lie within so many times the loss that each is allowed.
const MOST_COSTS: f64 = 6.0;

/// Dividing a cost by the unit errs by less than this share.
const DIVISION: f64 = 1e-12;

pub struct Labelling {
    /// The next search's, for each row.
    pub(super) work: usize,
    /// The next turn's rounding loses less than this.
    loss: f64,
    /// A guess at the next turn's work. None if there is no more effort to make.
    pub next: Option<usize>,
}

fn units(cost: f64, unit: f64) -> usize {
    (cost / unit * (1.0 + DIVISION)) as usize
}

/// The programme over rows in the order of a forest, and the size of the subtree at each.
fn programme(relaxed: &Relaxed, columns: &[Column], unit: f64) -> (Programme, Vec<u32>) {
    let Relaxed { rows, certificate, .. } = relaxed;
    let (order, sizes) =
        order::inwards(&rows.points, columns.iter().map(|column| &column.rows[..]));
    let places = order::places(&order);
    let in_order = columns.par_iter().map(|column| {
        let mut held = reordered(&places, &column.rows);
        held.sort_unstable();
        held
    });
    let (demands, weights) =
        (reordered(&rows.demands, &order), reordered(&certificate.weights, &order));
    let costs = columns.iter().map(|column| units(column.disk.cost, unit)).collect();
    (Programme::new(&demands, &weights, &in_order.collect::<Vec<_>>(), costs), sizes)
}

impl Labelling {
    pub fn new(covering: &Covering) -> Self {
        let next = covering.has_sight().then_some(0);
        Self { work: FIRST_WORK, loss: f64::INFINITY, next }
    }

    /// One search, and its work.
    pub fn turn(
        &mut self,
        covering: &Covering,
        incumbent: &mut Incumbent,
        relaxed: &mut Relaxed,
    ) -> Stoppable<usize> {
        self.next = None;
        let open = incumbent.cost - incumbent.bound();
        self.loss = self.loss.min((LOSS[0] * open).max(LOSS[1] * incumbent.gap() * incumbent.cost));
        let least = incumbent.cover.iter().map(|disk| disk.cost).fold(f64::INFINITY, f64::min);
        let spread = incumbent.cost - least * incumbent.cover.len() as f64;
        if covering.fixed_ranges().is_none() && 2.0 * spread > MOST_COSTS * self.loss {
            return Ok(1);
        }
        let (room, Relaxed { rows, certificate, .. }) = (turn::room(incumbent, relaxed), &*relaxed);
        let Some(mut disks) = pricing::cheap_disks(covering, rows, certificate, room, MOST_DISKS)?
        else {
            return Ok(LISTING_WORK * MOST_DISKS);
        };
        disks.extend(incumbent.cover.iter().map(|&disk| covering.widened(disk)));
        disks.sort_by(|a, b| a.piece.cmp(&b.piece).then(b.radius.total_cmp(&a.radius)));
        let typical = typical_cost(incumbent.cover.iter());
        let (unit, loss) = self.unit(incumbent, &disks, typical);
        // The largest disk of a stand does for all that round to its cost.
        disks.dedup_by_key(|disk| (disk.piece, units(disk.cost, unit)));
        let mut work = LISTING_WORK * (disks.len() + rows.len());
        if disks.len() > turn::columns_in(MOST_ENTRIES, incumbent, relaxed) {
            return Ok(work);
        }

        let columns = rows.columns(covering, &disks)?;
        let (programme, sizes) = programme(relaxed, &columns, unit);
        let stride = units(typical, unit);
        let search = |work: usize, overflow| {
            let effort = Effort { work: work * rows.len(), stride, overflow };
            search::cheapest(covering, &programme, &sizes, effort)
        };
        let Some(mut path) = search(self.work, Overflow::Merged)? else {
            return Ok(work);
        };
        let bound = path.cost as f64 * unit * (1.0 - 2.0 * DIVISION);
        incumbent.raise_bound(bound.min(incumbent.cost));
        let is_crowded = path.is_merged;
        if is_crowded
            && !incumbent.is_proven()
            && let Some(real) = search(self.work / GROWTH, Overflow::Dropped)?
        {
            work += std::mem::replace(&mut path, real).work;
        }
        work += path.work;
        let cover = Vec::from_iter(path.columns.iter().map(|&at| columns[at as usize].disk));
        let known = rows.len();
        *relaxed = relaxed.with_rows(covering, turn::offer(covering, incumbent, &cover)?);

        if relaxed.rows.len() > known {
            self.next = Some(work);
        } else if is_crowded {
            self.work *= GROWTH;
            self.next = (self.work * known <= MOST_WORK).then_some(GROWTH * work);
        } else {
            let can_refine = loss > 0.0 && loss <= self.loss;
            self.loss = loss / 2.0;
            self.next = can_refine.then_some(GROWTH * work);
        }
        Ok(work)
    }

    /// The coarsest unit of cost that loses little by rounding down, and a guess at that loss.
    /// `disks` are by stand, the largest first.
    fn unit(&self, incumbent: &Incumbent, disks: &[Disk], typical: f64) -> (f64, f64) {
        let costs = || incumbent.cover.iter().map(|disk| disk.cost);
        let least = disks.iter().map(|disk| disk.cost).fold(typical, f64::min);
        let wholes = [least, costs().fold(typical, f64::max)];
        let parts = |whole: f64| (1..).map(move |parts| whole / f64::from(parts));
        let mut candidates = Vec::from_iter(
            wholes
                .into_iter()
                .flat_map(|whole| parts(whole).take_while(|&unit| unit > FINEST_UNIT * typical)),
        );
        candidates.sort_by(|a, b| b.total_cmp(a));
        // The search favours whichever disks are rounded down most.
        let loss_on = |own: &Disk, unit: f64| {
            let count = units(own.cost, unit);
            let dearest = disks.partition_point(|other| {
                other.piece < own.piece
                    || other.piece == own.piece && units(other.cost, unit) > count
            });
            disks[dearest].cost * (1.0 - 2.0 * DIVISION) - count as f64 * unit
        };
        let mut best = (typical, f64::INFINITY);
        for unit in candidates {
            let worst = incumbent.cover.iter().map(|own| loss_on(own, unit)).fold(0.0, f64::max);
            let loss = worst * incumbent.cover.len() as f64;
            best = if loss < best.1 { (unit, loss) } else { best };
            if loss <= self.loss {
                break;
            }
        }
        best
    }
}
