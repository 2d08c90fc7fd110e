//! The turns of label setting, which needs no help from the relaxation. That suits sites with
//! sight, whose relaxation is loose, but where few partial covers are better than all the cheaper ones.

mod dominance;
mod few_rows;
mod programme;
mod search;

use self::{
    programme::LabelSpace,
    search::{LabelLimits, Overflow},
};
use super::turn::{self, GROWTH, LISTING_WORK, MOST_ENTRIES};
use crate::solve::{
    cover::{
        certificate::Relaxed,
        covering::{Covering, Stoppable},
        crossover,
        disk::{Disk, total_cost, typical_cost},
        incumbent::BestCover,
        presolve::Matrix,
        pricing,
    },
    trace::Part,
};

pub const LABEL_SETTING: Part = Part("label setting");

/// The labels of a bucket that go on as they are, at first.
const FIRST_WIDTH: usize = 32;

/// That doubles once merging loses this many times what the missing rows do.
const MERGING_FIRST: f64 = 1.2;

/// On a grid even merged labels multiply, so a search is given up at this much work for each row and
/// each unit of width. None is tried that might take more than the second.
const MOST_WORK: [usize; 2] = [100_000, 200_000_000_000];

/// No more disks than this are listed.
const MOST_DISKS: usize = 2_000_000;

/// Rounding costs down may lose this share of the gap asked for, and makes more labels tie.
const ROUNDED_AWAY: f64 = 0.25;

/// Dividing a cost by the unit errs by less than this share.
const DIVISION: f64 = 1e-12;

pub struct Labelling {
    pub(super) least_width: usize,
    /// A guess at the next turn's work. None if there is no more effort to make.
    pub next: Option<usize>,
    /// None until the first turn.
    few: Option<Relaxed>,
    /// Whether the last bound rested on merged labels.
    is_crowded: bool,
}

/// The step of all costs or, failing that, a coarse unit that divides the least of them.
fn cost_unit(incumbent: &BestCover, disks: &[Disk]) -> f64 {
    let loss = ROUNDED_AWAY * incumbent.tolerance.gap() * incumbent.value;
    let coarsest = loss / incumbent.plan.len() as f64;
    let least = disks.iter().map(|disk| disk.cost).fold(incumbent.value, f64::min).max(coarsest);
    incumbent.tolerance.unit.0.unwrap_or(least / (least / coarsest).ceil())
}

impl Labelling {
    pub fn new(covering: &Covering) -> Self {
        let suits = covering.has_sight() && covering.control.trace.allows(LABEL_SETTING);
        Self { least_width: FIRST_WIDTH, next: suits.then_some(0), few: None, is_crowded: false }
    }

    /// One search, and its work.
    pub fn turn(
        &mut self,
        covering: &Covering,
        incumbent: &mut BestCover,
        all: &Relaxed,
    ) -> Stoppable<usize> {
        let first = || few_rows::first(covering, all, &incumbent.label_hints.rows, &incumbent.plan);
        let mut few = self.few.take().unwrap_or_else(first);
        let taken = self.search(covering, incumbent, &mut few);
        incumbent.label_hints.rows.clone_from(&few.rows.targets);
        self.few = Some(few);
        taken
    }

    fn search(
        &mut self,
        covering: &Covering,
        incumbent: &mut BestCover,
        relaxed: &mut Relaxed,
    ) -> Stoppable<usize> {
        self.next = None;
        let (room, Relaxed { rows, certificate, .. }) = (turn::room(incumbent, relaxed), &*relaxed);
        let Some(mut listed) = pricing::cheap_disks(covering, rows, certificate, room, MOST_DISKS)?
        else {
            return Ok(LISTING_WORK * MOST_DISKS);
        };
        let unit = cost_unit(incumbent, &listed);
        let units = |cost: f64| (cost / unit * (1.0 + DIVISION)).floor();
        // The largest disk of a stand does for all that round to its cost.
        listed.sort_by(|a, b| a.piece.cmp(&b.piece).then(b.radius.total_cmp(&a.radius)));
        listed.dedup_by_key(|disk| (disk.piece, units(disk.cost)));
        // Of disks that tie the first is kept, and the incumbent's are known to miss nothing.
        let disks = incumbent.plan.iter().map(|&disk| covering.widened(disk)).chain(listed);
        let disks = Vec::from_iter(disks.map(|disk| Disk { cost: units(disk.cost), ..disk }));
        let mut work = LISTING_WORK * (disks.len() + rows.len());
        if disks.len() > turn::columns_in(MOST_ENTRIES, incumbent, relaxed) {
            return Ok(work);
        }
        let matrix = Matrix::new(rows, rows.columns(covering, &disks)?).reduced(covering, false)?;
        let programme = LabelSpace::new(&rows.points, &matrix, incumbent.value / unit);

        let width = incumbent.label_hints.width.max(self.least_width);
        let limit = MOST_WORK[0] * width.max(FIRST_WIDTH) * rows.len();
        let typical = units(typical_cost(incumbent.plan.iter())) as u64;
        let search = |width, overflow| {
            search::cheapest(covering, &programme, LabelLimits { width, limit, typical, overflow })
        };
        let for_a_cover = || search(width.div_ceil(2), Overflow::Dropped);
        let (for_a_bound, early) =
            rayon::join(|| search(width, Overflow::Merged), || self.is_crowded.then(for_a_cover));
        let may_widen = 2 * limit <= MOST_WORK[1];
        let Some(mut path) = for_a_bound? else {
            incumbent.label_hints.width = if may_widen { 2 * width } else { 0 };
            self.next = may_widen.then_some(GROWTH * limit);
            return Ok(work + limit);
        };
        let bound = path.cost as f64 * unit * (1.0 - 2.0 * DIVISION);
        incumbent.bound_better_plans(LABEL_SETTING, bound);
        self.is_crowded = path.is_merged;
        if self.is_crowded
            && !incumbent.is_proven()
            && let Some(real) = early.unwrap_or_else(for_a_cover)?
        {
            work += std::mem::replace(&mut path, real).work;
        }
        work += path.work;
        let cover =
            path.columns.iter().map(|&at| covering.priced(matrix.columns[at as usize].disk));
        let cover = Vec::from_iter(cover);
        // What merging has lost, beside what more rows could win.
        let (merged, open) =
            (path.cost as f64 * unit - bound, incumbent.value - total_cost(&cover));
        // Only where the cover is the cheaper does it matter what it misses.
        let (cover, known) = (crossover::best_of(covering, &incumbent.plan, &cover), rows.len());
        let missed = incumbent.offer_cover(LABEL_SETTING, covering, &cover)?;
        *relaxed = relaxed.with_rows(covering, few_rows::apart(covering, missed, &cover));

        let has_news = relaxed.rows.len() > known;
        if self.is_crowded && may_widen && (!has_news || merged > MERGING_FIRST * open) {
            (incumbent.label_hints.width, self.next) = (2 * width, Some(GROWTH * work));
        } else if has_news {
            self.next = Some(work);
        }
        Ok(work)
    }
}
