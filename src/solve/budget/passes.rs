//! Closes the gap for one goal, in passes that each try harder than the last.
//!
//! A better plan can use only disks whose reduced cost fits in the gap. Those of the least are
//! listed, and annealing and branch and cut work on them side by side.
//!
//! Where disks are too many to list, the fraction of a radar that the relaxation buys can leave a
//! gap that no listing spans. So the plans are first split by their number of radars.

use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashSet;

use super::{
    annealing::{ANNEALING, Schedule, anneal},
    draft::Draft,
    incumbent::BestPlan,
    limits::{COST, RADARS},
    programme::Choice,
    relaxation::Relaxation,
    supply::{Listing, Supply},
    table::{Column, Table},
};
use crate::solve::{
    exact::{covering::Stoppable, incumbent::COLUMN_GENERATION},
    incumbent::Tolerance,
    instance::Ending,
    mip::{BRANCH_AND_CUT, Tree},
    trace::Part,
};

const COUNT_BRANCHING: Part = Part("branching on the count");

/// The first pass's work, in about nanoseconds. A pass that uses it up doubles it.
const FIRST_WORK: usize = 100_000_000;

/// The rounds of the relaxation in a pass, unless it settles within this share of the gap.
const ROUNDS: usize = 12;
const SETTLED: f64 = 0.1;

/// The first pass lists so many columns, and so many more for each radar.
const FIRST_COLUMNS: [usize; 2] = [300, 6];

/// Branching is given more columns once it gets through so many nodes for each radar.
const DIVES: usize = 8;

/// These keep the table and Clp's copies of it within about half a gigabyte.
const MOST_ENTRIES: usize = 6_000_000;
const MOST_COLUMNS: usize = 500_000;

/// The first temperature, as a share of the gap for each radar, in one pass after another.
const HEATS: [f64; 2] = [0.5, 1.0];

/// The search among all the plans, or among those on one side of a number of radars.
pub struct Passes {
    pub relaxation: Relaxation,
    /// No plan among them is better.
    pub bound: f64,
    /// The passes that used up their work.
    pub spent: u32,
    /// How many columns to list, and how many of them to branch over.
    columns: usize,
    branched: usize,
    /// The reduced cost up to which the last pass listed.
    margin: f64,
}

impl Passes {
    pub fn new(relaxation: Relaxation, best: &BestPlan) -> Self {
        let (columns, bound) =
            (FIRST_COLUMNS[0] + FIRST_COLUMNS[1] * best.plan.len(), best.bound());
        Self { relaxation, bound, spent: 0, columns, branched: FIRST_COLUMNS[0], margin: 0.0 }
    }

    /// The two sides that can take its place, where that is likely to raise the bound.
    pub fn split(&self, supply: &Supply, best: &BestPlan) -> Option<[Self; 2]> {
        let (relaxation, least_cost) = (&self.relaxation, supply.least_cost());
        let charges_each = least_cost * relaxation.certificate.prices[COST] > 0.0;
        let is_settled = relaxation.unsettled < 2.0 * SETTLED * self.gap(best);
        let pays =
            charges_each && is_settled && !supply.is_listed() && supply.demand.rules.is_empty();
        let sides = (pays && supply.covering.control.trace.allows(COUNT_BRANCHING))
            .then(|| relaxation.split())??;
        let mut sides = sides.map(|side| Self::new(side, best));
        let fewest = sides[1].relaxation.side?.radars;
        if !(best.limits.allows(COST, fewest * least_cost) && best.limits.allows(RADARS, fewest)) {
            sides[1].bound = f64::INFINITY;
        }
        Some(sides)
    }

    fn gap(&self, best: &BestPlan) -> f64 {
        best.gap_above(self.relaxation.certified.max(0.0))
    }

    /// Runs rounds of the relaxation until they no longer pay.
    pub fn relax(&mut self, supply: &mut Supply, best: &mut BestPlan) -> Stoppable<()> {
        supply.prepare()?;
        for round in 0.. {
            let is_certified = self.relaxation.certified.is_finite();
            let is_settled = self.relaxation.unsettled < SETTLED * self.gap(best);
            if best.is_proven_by(self.bound) || is_certified && (is_settled || round >= ROUNDS) {
                break;
            }
            supply.covering.check()?;
            let trace = supply.covering.control.trace;
            trace.timed(COLUMN_GENERATION, || self.relaxation.round(supply, best))?;
            self.bound = self.bound.max(self.relaxation.certified);
            if self.relaxation.side.is_none() {
                best.raise_bound(COLUMN_GENERATION, self.bound);
            }
        }
        Ok(())
    }

    pub fn pass(&mut self, supply: &mut Supply, best: &mut BestPlan) -> Stoppable<()> {
        let (tolerance, value, certified) =
            (best.tolerance_now(), best.value, self.relaxation.certified);
        let room = Tolerance { gap: 0.0, ..tolerance }.enough(value) - certified;
        let room = room.max(0.0) + 10.0 * tolerance.blur(value);
        let (table, listing, is_capped) = self.table(supply, best, room)?;
        let unbranched = listing.columns.len().saturating_sub(self.branched);
        let work = FIRST_WORK << self.spent.min(20);
        let heat =
            HEATS[self.spent as usize % HEATS.len()] * best.gap_above(self.bound) / best.radars();
        let schedule = Schedule { heat, work, seed: self.spent.into() };
        let (covering, prices) = (&supply.covering, &self.relaxation.certificate.prices);
        let (limits, is_finished) = (&best.limits, AtomicBool::new(false));
        let branch = || {
            let choice =
                Choice::new(covering, (&table, table.columns.len() - unbranched), limits, prices)?;
            let programme = choice.programme(covering, self.relaxation.side);
            let mut tree = Tree::new(programme, value, tolerance, covering.control);
            // However it ends, what it has found holds.
            let _ = tree.run(&choice, value, 0.0, work);
            is_finished.store(tree.is_finished(), Ordering::Relaxed);
            Stoppable::Ok((
                tree.found.as_ref().map(|found| choice.disks(found)),
                tree.bound(),
                tree.nodes,
            ))
        };
        let must_stop = || is_finished.load(Ordering::Relaxed) || covering.check().is_err();
        let anneal = || {
            let start = Draft::of(&table, 0..best.plan.len());
            anneal(must_stop, covering.control.trace, start, (limits, prices), schedule)
        };
        let (branched, annealed) = rayon::join(branch, anneal);
        // How far an annealing got before it was called off depends on the threads.
        let is_finished = is_finished.into_inner();
        if !is_finished {
            best.offer(ANNEALING, supply, &table.disks(&annealed));
        }
        let (found, bound, nodes) = branched?;
        found.iter().for_each(|disks| best.offer(BRANCH_AND_CUT, supply, disks));
        let margin = listing.margin_after(self.branched);
        self.bound = self.bound.max(bound.min(certified + margin));
        supply.covering.check()?;

        // Where the disks left out hold the bound down, more work would not raise it.
        let can_grow = unbranched > 0 || !is_capped && self.columns < MOST_COLUMNS;
        let needs_columns = is_finished || can_grow && bound > certified + margin;
        self.spent += u32::from(!needs_columns);
        if needs_columns {
            self.branched = 3 * self.branched.min(self.columns);
        } else if nodes > DIVES * best.plan.len() {
            self.branched = 3 * self.branched.min(self.columns) / 2;
        }
        if !is_capped {
            self.columns = self.branched.max(self.columns + self.columns / 3).min(MOST_COLUMNS);
        }
        let is_whole = !can_grow || margin >= room - tolerance.blur(value);
        let is_stuck = is_finished && is_whole && best.value == value;
        if is_stuck && !best.is_proven_by(self.bound) { Err(Ending::Exhausted) } else { Ok(()) }
    }

    /// The incumbent's columns, then those of the relaxation's solution and those listed. Also
    /// gives the listing, and whether a longer one would be too large.
    fn table(
        &mut self,
        supply: &mut Supply,
        best: &BestPlan,
        room: f64,
    ) -> Stoppable<(Table, Listing, bool)> {
        let relaxation = &self.relaxation;
        let shares = relaxation.pool.iter().zip(&relaxation.shares);
        let used: Vec<&Column> =
            shares.filter(|&(_, &share)| share > 0.02).map(|(at, _)| at).collect();
        let mut is_capped = false;
        loop {
            let guess = if self.margin > 0.0 {
                1.5 * self.margin
            } else {
                best.gap_above(relaxation.certified).max(0.0) / best.radars()
            };
            let mut listing = supply.list(&relaxation.certificate, [guess, room], self.columns)?;
            self.margin = listing.margin;
            let mut columns = best.plan.clone();
            let mut known: FxHashSet<_> = columns.iter().map(|column| column.disk.key()).collect();
            columns.extend(
                used.iter().copied().filter(|column| known.insert(column.disk.key())).cloned(),
            );
            listing.columns.retain(|(_, column)| known.insert(column.disk.key()));
            columns.extend(listing.columns.iter().map(|(_, column)| column.clone()));
            let table = Table::new(&supply.demand, &columns, supply.site_rule).0;
            if table.entries() <= MOST_ENTRIES {
                return Ok((table, listing, is_capped));
            } else if self.columns == 0 {
                return Err(Ending::Exhausted);
            }
            (self.columns, is_capped) = (self.columns / 2, true);
        }
    }
}
