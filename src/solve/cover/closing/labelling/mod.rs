//! The turns of label setting, which needs no help from the relaxation. That suits sites with
//! sight, whose relaxation is loose, but where few partial covers are better than all the cheaper ones.

mod dominance;
mod few_rows;
mod programme;
mod search;

use rayon::prelude::*;

use self::{
    programme::Programme,
    search::{Effort, Overflow},
};
use super::turn::{self, GROWTH, LISTING_WORK, MOST_ENTRIES};
use crate::solve::{
    cover::{
        certificate::Relaxed,
        covering::{Covering, Stoppable},
        disk::{Disk, total_cost, typical_cost},
        incumbent::BestCover,
        order, pricing,
        rows::{Column, reordered},
    },
    trace::Part,
};

pub const LABEL_SETTING: Part = Part("label setting");

/// The first turn's work for each row, and the most of any turn, which limits the labels kept.
const FIRST_WORK: usize = 400_000;
const MOST_WORK: usize = 30_000_000_000;

/// On a grid even merged labels multiply, so a search is given up at this many times its work.
const OVERRUN: usize = 3;

/// The work grows once merging loses this share of what the missing rows do.
const MERGING_FIRST: f64 = 0.5;

/// No more disks than this are listed.
const MOST_DISKS: usize = 2_000_000;

/// Rounding costs down may lose this share of the gap that is open, or the second of the one asked for.
const LOSS: [f64; 2] = [0.25, 0.5];

/// The unit of cost is above this share of a typical radar's.
const FINEST_UNIT: f64 = 0.01;

/// Labels multiply with the costs that a radar may have. Where any range may be chosen, a turn
/// takes about this much more work for each row and each unit that those costs span.
const WORK_TO_A_COST: usize = 60_000;

/// Dividing a cost by the unit errs by less than this share.
const DIVISION: f64 = 1e-12;

pub struct Labelling {
    /// The next search's, for each row.
    pub(super) work: usize,
    /// The next turn's rounding loses less than this.
    loss: f64,
    /// A guess at the next turn's work. None if there is no more effort to make.
    pub next: Option<usize>,
    /// None until the first turn.
    few: Option<Relaxed>,
}

fn allowed_loss(incumbent: &BestCover) -> f64 {
    let open = incumbent.value - incumbent.bound();
    (LOSS[0] * open).max(LOSS[1] * incumbent.tolerance.gap() * incumbent.value)
}

/// A guess at the work that a choice of any range adds, if rounding may lose so much.
fn work_of_costs(covering: &Covering, incumbent: &BestCover, rows: usize, loss: f64) -> usize {
    let least = incumbent.plan.iter().map(|disk| disk.cost).fold(f64::INFINITY, f64::min);
    let spread = incumbent.value - least * incumbent.plan.len() as f64;
    let costs = covering.fixed_ranges().map_or(spread / loss, |_| 0.0);
    (costs * (WORK_TO_A_COST * rows) as f64).min(MOST_WORK as f64) as usize
}

fn units(cost: f64, unit: f64) -> usize {
    (cost / unit * (1.0 + DIVISION)) as usize
}

/// Of some units, falling and each with its loss, the coarsest that loses no more than is `allowed`,
/// or else least. A slightly finer one is taken if it loses far less, as when it divides every cost.
fn best_unit(graded: &[(f64, f64)], allowed: f64) -> Option<(f64, f64)> {
    let enough = graded.iter().map(|it| it.1).fold(f64::INFINITY, f64::min).max(allowed);
    let mut fit = graded.iter().copied().filter(|it| it.1 <= enough).peekable();
    let finest = fit.peek()?.0 / 2.0;
    let drawback = |&(unit, loss): &(f64, f64)| loss / (unit * unit);
    fit.take_while(|it| it.0 >= finest).min_by(|a, b| drawback(a).total_cmp(&drawback(b)))
}

/// The programme over rows in the order of a forest, and the size of the subtree at each.
fn programme(
    covering: &Covering,
    relaxed: &Relaxed,
    columns: &[Column],
    unit: f64,
) -> Stoppable<(Programme, Vec<u32>)> {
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
    let in_order: Vec<_> = in_order.collect();
    Ok((Programme::new(covering, (&demands, &weights), &in_order, costs)?, sizes))
}

impl Labelling {
    pub fn new(covering: &Covering, incumbent: &BestCover, rows: usize) -> Self {
        let next = work_of_costs(covering, incumbent, rows, allowed_loss(incumbent));
        let suits = covering.has_sight() && covering.control.trace.allows(LABEL_SETTING);
        Self { work: FIRST_WORK, loss: f64::INFINITY, next: suits.then_some(next), few: None }
    }

    /// One search, and its work.
    pub fn turn(
        &mut self,
        covering: &Covering,
        incumbent: &mut BestCover,
        all: &Relaxed,
    ) -> Stoppable<usize> {
        let first = || few_rows::first(covering, all, &incumbent.hard_rows, &incumbent.plan);
        let mut few = self.few.take().unwrap_or_else(first);
        let taken = self.search(covering, incumbent, &mut few);
        incumbent.hard_rows.clone_from(&few.rows.targets);
        self.few = Some(few);
        taken
    }

    fn search(
        &mut self,
        covering: &Covering,
        incumbent: &mut BestCover,
        relaxed: &mut Relaxed,
    ) -> Stoppable<usize> {
        let guess = self.next.take().unwrap_or(0);
        self.loss = self.loss.min(allowed_loss(incumbent));
        let added = work_of_costs(covering, incumbent, relaxed.rows.len(), self.loss);
        // The gap has shrunk since the guess, and calls for a finer unit.
        if added > GROWTH * guess {
            self.next = Some(added);
            return Ok(1);
        }
        let (room, Relaxed { rows, certificate, .. }) = (turn::room(incumbent, relaxed), &*relaxed);
        let Some(mut disks) = pricing::cheap_disks(covering, rows, certificate, room, MOST_DISKS)?
        else {
            return Ok(LISTING_WORK * MOST_DISKS);
        };
        disks.extend(incumbent.plan.iter().map(|&disk| covering.widened(disk)));
        disks.sort_by(|a, b| a.piece.cmp(&b.piece).then(b.radius.total_cmp(&a.radius)));
        let typical = typical_cost(incumbent.plan.iter());
        let step = incumbent.tolerance.unit.0;
        let (unit, loss) = match step.filter(|_| self.loss == 0.0) {
            Some(step) => (step, 0.0),
            None => self.unit(incumbent, &disks, typical),
        };
        // The largest disk of a stand does for all that round to its cost.
        disks.dedup_by_key(|disk| (disk.piece, units(disk.cost, unit)));
        let mut work = LISTING_WORK * (disks.len() + rows.len());
        if disks.len() > turn::columns_in(MOST_ENTRIES, incumbent, relaxed) {
            return Ok(work);
        }

        let columns = rows.columns(covering, &disks)?;
        let (programme, sizes) = programme(covering, relaxed, &columns, unit)?;
        let stride = units(typical, unit);
        let limit = OVERRUN * (self.work.max(FIRST_WORK) * rows.len() + added);
        let search = |work: usize, overflow| {
            let effort = Effort { work: work * rows.len(), limit, stride, overflow };
            search::cheapest(covering, &programme, &sizes, effort)
        };
        let Some(mut path) = search(self.work, Overflow::Merged)? else {
            self.work *= GROWTH;
            self.next = (limit <= MOST_WORK).then_some(GROWTH * limit);
            return Ok(work + limit);
        };
        let bound = path.cost as f64 * unit * (1.0 - 2.0 * DIVISION);
        incumbent.bound_better_plans(LABEL_SETTING, bound);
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
        let missed = turn::offer(LABEL_SETTING, covering, incumbent, &cover)?;
        *relaxed = relaxed.with_rows(covering, few_rows::hardest(covering, missed, &cover));

        let has_news = relaxed.rows.len() > known;
        // What merging has lost, beside what more rows could win.
        let (merged, open) =
            (path.cost as f64 * unit - bound, incumbent.value - total_cost(&cover));
        if is_crowded && (!has_news || merged > MERGING_FIRST * open) {
            self.work *= GROWTH;
            self.next = (self.work * known <= MOST_WORK).then_some(GROWTH * work);
        } else if has_news {
            self.next = Some(work);
        } else {
            let can_refine = loss > 0.0 && loss <= self.loss;
            // The loss is only a guess, so a last turn counts in the step of all costs.
            let is_left = can_refine || step.is_some() && self.loss > 0.0;
            self.loss = if can_refine { loss / 2.0 } else { 0.0 };
            self.next = is_left.then_some(GROWTH * work);
        }
        Ok(work)
    }

    /// A coarse unit of cost that loses little by rounding down, and a guess at that loss.
    /// `disks` are by stand, the largest first.
    fn unit(&self, incumbent: &BestCover, disks: &[Disk], typical: f64) -> (f64, f64) {
        let costs = || incumbent.plan.iter().map(|disk| disk.cost);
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
        let graded = Vec::from_iter(candidates.into_iter().map(|unit| {
            let worst = incumbent.plan.iter().map(|own| loss_on(own, unit)).fold(0.0, f64::max);
            (unit, worst * incumbent.plan.len() as f64)
        }));
        best_unit(&graded, self.loss).unwrap_or((typical, f64::INFINITY))
    }
}

#[cfg(test)]
mod tests {
    use super::best_unit;

    #[test]
    fn a_finer_unit_is_taken_only_for_a_far_smaller_loss() {
        let of_types = [(6.0, 9.0), (1.5, 3.0), (1.2, 2.8), (1.0, 0.0), (0.5, 0.0)];
        assert_eq!(best_unit(&of_types, 4.0), Some((1.0, 0.0)));
        assert_eq!(best_unit(&of_types, 9.0), Some((6.0, 9.0)));
        let of_any_range = [(4.0, 40.0), (3.0, 30.0), (2.0, 20.0), (1.5, 15.0)];
        assert_eq!(best_unit(&of_any_range, 35.0), Some((3.0, 30.0)));
        assert_eq!(best_unit(&of_any_range, 1.0), Some((1.5, 15.0)));
    }
}
