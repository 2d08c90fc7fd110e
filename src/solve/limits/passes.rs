//! Closes the gap for one goal, in passes that each try harder than the last.
//!
//! A better plan can use only disks whose reduced cost fits in the gap. Those of the least are
//! listed, and annealing and branch and cut work on them side by side.

use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashSet;

use super::{
    annealing::{ANNEALING, Schedule, anneal},
    draft::Draft,
    incumbent::BestPlan,
    programme::Restricted,
    relaxation::Relaxation,
    supply::{DiskSupply, Ranking},
    table::{RunColumn, Table},
};
use crate::solve::{
    cover::{covering::Stoppable, incumbent::COLUMN_GENERATION},
    incumbent::Tolerance,
    instance::Ending,
    mip::{BRANCH_AND_CUT, Tree},
};

/// The first pass's work, in about nanoseconds. A pass that uses it up doubles it, up to so many times.
const FIRST_WORK: usize = 100_000_000;
const MOST_DOUBLINGS: u32 = 7;

/// The rounds of the relaxation in a pass, unless it settles within this share of the gap.
const ROUNDS: usize = 12;
const SETTLED: f64 = 0.1;

/// The first pass lists so many columns, and so many more for each radar.
const FIRST_COLUMNS: [usize; 2] = [300, 6];

/// The tree takes all the columns that can be of use, if they are at most so many times what it asks.
const ALL_AT_ONCE: usize = 5;

/// Each pass in which annealing finds nothing halves its work, at most so many times.
const MOST_HALVINGS: u32 = 3;

/// These keep the table and Clp's copies of it within about half a gigabyte.
const MOST_ENTRIES: usize = 6_000_000;
const MOST_COLUMNS: usize = 500_000;

/// The first temperature, as a share of the gap for each radar, in one pass after another.
const HEATS: [f64; 2] = [0.5, 1.0];

pub struct Passes<'a, 'r> {
    relaxation: &'r mut Relaxation,
    /// The passes that used up their work.
    pub spent: u32,
    /// How many columns to list, and how many of them to branch over.
    columns: usize,
    branched: usize,
    /// The reduced cost up to which the last pass listed.
    margin: f64,
    /// It lasts from pass to pass, until it needs more columns.
    core: Option<CoreTree<'a>>,
    /// Passes since annealing last found a plan.
    idle: u32,
}

/// The tree over the columns of least reduced cost.
struct CoreTree<'a> {
    choice: Restricted,
    tree: Tree<'a>,
    /// A plan with any other column is no better than this.
    ceiling: f64,
    /// Whether no plan that is better has another column, or no more could be listed.
    is_whole: bool,
}

impl<'a, 'r> Passes<'a, 'r> {
    pub fn new(relaxation: &'r mut Relaxation, best: &BestPlan) -> Self {
        let (columns, branched) =
            (FIRST_COLUMNS[0] + FIRST_COLUMNS[1] * best.plan.len(), FIRST_COLUMNS[0]);
        Self { relaxation, spent: 0, columns, branched, margin: 0.0, core: None, idle: 0 }
    }

    /// Runs rounds of the relaxation until they no longer pay.
    pub fn relax(&mut self, supply: &mut DiskSupply, best: &mut BestPlan) -> Stoppable<()> {
        supply.prepare()?;
        for round in 0.. {
            let Relaxation { certified, unsettled, .. } = *self.relaxation;
            let is_settled = unsettled < SETTLED * best.gap_above(certified.max(0.0));
            if best.is_proven() || certified.is_finite() && (is_settled || round >= ROUNDS) {
                break;
            }
            supply.covering.check()?;
            let trace = supply.covering.control.trace;
            trace.timed(COLUMN_GENERATION, || self.relaxation.round(supply, best))?;
            best.raise_bound(COLUMN_GENERATION, self.relaxation.certified);
        }
        Ok(())
    }

    pub fn pass(&mut self, supply: &mut DiskSupply<'a>, best: &mut BestPlan) -> Stoppable<()> {
        let (tolerance, value, certified) =
            (best.tolerance_now(), best.value, self.relaxation.certified);
        let room = Tolerance { gap: 0.0, ..tolerance }.enough(value) - certified;
        let room = room.max(0.0) + 10.0 * tolerance.blur(value);
        let (table, listing, is_capped) = self.table(supply, best, room)?;
        let work = FIRST_WORK << self.spent.min(MOST_DOUBLINGS);
        let heat =
            HEATS[self.spent as usize % HEATS.len()] * best.gap_above(best.bound()) / best.radars();
        let schedule =
            Schedule { heat, work: work >> self.idle.min(MOST_HALVINGS), seed: self.spent.into() };
        let (covering, prices) = (&supply.covering, &self.relaxation.certificate.prices);
        let (limits, is_finished, kept) = (&best.limits, AtomicBool::new(false), self.core.take());
        let new_core = || {
            let (count, has_room) =
                (listing.columns.len(), |margin| margin >= room - tolerance.blur(value));
            let takes_all = has_room(listing.margin) && count <= ALL_AT_ONCE * self.branched;
            let taken = if takes_all { count } else { count.min(self.branched) };
            let choice = Restricted::new(
                covering,
                (&table, table.columns.len() - count + taken),
                limits,
                prices,
            )?;
            let programme = choice.programme(covering, value)?;
            let can_grow = taken < count || !is_capped && self.columns < MOST_COLUMNS;
            let (tree, margin) = (
                Tree::new(programme, value, tolerance, covering.control),
                listing.margin_after(taken),
            );
            Ok(CoreTree {
                choice,
                tree,
                ceiling: certified + margin,
                is_whole: !can_grow || has_room(margin),
            })
        };
        let branch = || {
            let mut core = kept.map_or_else(new_core, Ok)?;
            // However it ends, what it has found holds.
            let _ = core.tree.run(&core.choice, value, 0.0, work);
            is_finished.store(core.tree.is_finished(), Ordering::Relaxed);
            Stoppable::Ok(core)
        };
        let must_stop = || is_finished.load(Ordering::Relaxed) || covering.check().is_err();
        let anneal = || {
            let start = Draft::of(&table, 0..best.plan.len());
            anneal(must_stop, covering.control.trace, start, (limits, prices), schedule)
        };
        let (core, annealed) = rayon::join(branch, anneal);
        // How far an annealing got before it was called off depends on the threads.
        if !is_finished.into_inner() {
            best.offer(ANNEALING, supply, &table.disks(&annealed));
            self.idle = if best.value < value { 0 } else { self.idle + 1 };
        }
        let mut core = core?;
        if let Some(found) = core.tree.found.take() {
            best.offer(BRANCH_AND_CUT, supply, &core.choice.disks(&found));
        }
        best.raise_bound(BRANCH_AND_CUT, core.tree.bound().min(core.ceiling));
        supply.covering.check()?;

        // Where the disks left out hold the bound down, more work would not raise it.
        let is_spent = core.tree.is_spent();
        if !core.is_whole && (is_spent || core.tree.bound() > core.ceiling) {
            self.branched = 3 * self.branched.min(self.columns);
        } else if !is_spent {
            (self.spent, self.core) = (self.spent + 1, Some(core));
        } else if best.value == value && !best.is_proven() {
            return Err(Ending::Exhausted);
        }
        if !is_capped {
            self.columns = self.branched.max(self.columns + self.columns / 3).min(MOST_COLUMNS);
        }
        Ok(())
    }

    /// The incumbent's columns, then those of the relaxation's solution and those listed. Also
    /// gives the listing, and whether a longer one would be too large.
    fn table(
        &mut self,
        supply: &mut DiskSupply,
        best: &BestPlan,
        room: f64,
    ) -> Stoppable<(Table, Ranking, bool)> {
        let relaxation = &self.relaxation;
        let shares = relaxation.pool.iter().zip(&relaxation.shares);
        let used: Vec<&RunColumn> =
            shares.filter(|&(_, &share)| share > 0.02).map(|(at, _)| at).collect();
        let mut is_capped = false;
        loop {
            let guess = if self.margin > 0.0 {
                1.5 * self.margin
            } else {
                best.gap_above(relaxation.certified).max(0.0) / best.radars()
            };
            let mut listing = supply.list(
                &relaxation.certificate,
                [guess, room],
                self.columns,
                ALL_AT_ONCE * self.branched * usize::from(!is_capped),
            )?;
            self.margin = listing.margin;
            let mut columns = best.plan.clone();
            let mut known: FxHashSet<_> = columns.iter().map(|column| column.disk.key()).collect();
            columns.extend(
                used.iter().copied().filter(|column| known.insert(column.disk.key())).cloned(),
            );
            listing.columns.retain(|(_, column)| known.insert(column.disk.key()));
            columns.extend(listing.columns.iter().map(|(_, column)| column.clone()));
            let table = Table::new(&supply.demand, &columns).0;
            if table.entries() <= MOST_ENTRIES {
                return Ok((table, listing, is_capped));
            } else if self.columns == 0 {
                return Err(Ending::Exhausted);
            }
            (self.columns, is_capped) = (self.columns / 2, true);
        }
    }
}
