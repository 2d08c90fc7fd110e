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
    annealing::{Schedule, anneal},
    branch::Search,
    draft::Draft,
    goal::{COST, RADARS, Standard},
    incumbent::Incumbent,
    relaxation::Relaxation,
    supply::{Listing, Supply},
    table::{Column, Table},
};
use crate::solve::{exact::covering::Stoppable, instance::Ending};

/// The first pass's work, in about nanoseconds. A pass that uses it up doubles it.
const FIRST_WORK: usize = 100_000_000;

/// The rounds of the relaxation in a pass, unless it settles within this share of the gap.
const ROUNDS: usize = 12;
const SETTLED: f64 = 0.1;

/// The first pass lists so many columns, and so many more for each radar.
const FIRST_COLUMNS: [usize; 2] = [300, 6];

/// Branching is given more columns once it gets through so many nodes for each radar.
const DIVES: usize = 4;

/// These keep the table and Clp's copies of it within about half a gigabyte.
const MOST_ENTRIES: usize = 6_000_000;
const MOST_COLUMNS: usize = 500_000;

/// The first temperature, as a share of the gap for each radar, in one pass after another.
const HEATS: [f64; 2] = [0.5, 1.0];

/// The search among all the plans, or among those on one side of a number of radars.
pub struct Part {
    pub relaxation: Relaxation,
    /// No plan of the part is better.
    pub bound: f64,
    /// The passes that used up their work.
    pub spent_passes: u32,
    /// How many columns to list, and how many of them to branch over.
    columns: usize,
    branched: usize,
    /// The reduced cost up to which the last pass listed.
    margin: f64,
}

impl Part {
    pub fn new(relaxation: Relaxation, incumbent: &Incumbent) -> Self {
        let (columns, bound) =
            (FIRST_COLUMNS[0] + FIRST_COLUMNS[1] * incumbent.plan.len(), incumbent.bound());
        Self {
            relaxation,
            bound,
            spent_passes: 0,
            columns,
            branched: FIRST_COLUMNS[0],
            margin: 0.0,
        }
    }

    /// The two parts that can take its place, where that is likely to raise the bound.
    pub fn split(&self, supply: &Supply, incumbent: &Incumbent) -> Option<[Self; 2]> {
        let (relaxation, least_cost) = (&self.relaxation, supply.least_cost());
        let charges_each = least_cost * relaxation.certificate.prices[COST] > 0.0;
        let is_settled = relaxation.unsettled < 2.0 * SETTLED * self.gap(incumbent);
        let sides =
            (charges_each && is_settled && !supply.is_listed()).then(|| relaxation.split())??;
        let mut parts = sides.map(|side| Self::new(side, incumbent));
        let fewest = parts[1].relaxation.side?.radars;
        if !incumbent.standard.goal.admits(&[0.0, fewest * least_cost, fewest]) {
            parts[1].bound = f64::INFINITY;
        }
        Some(parts)
    }

    fn gap(&self, incumbent: &Incumbent) -> f64 {
        incumbent.value() - self.relaxation.certified.max(0.0)
    }

    /// Runs rounds of the relaxation until they no longer pay.
    pub fn relax(&mut self, supply: &mut Supply, incumbent: &mut Incumbent) -> Stoppable<()> {
        supply.prepare()?;
        for round in 0.. {
            let is_certified = self.relaxation.certified.is_finite();
            let is_settled = self.relaxation.unsettled < SETTLED * self.gap(incumbent);
            if incumbent.is_proven_by(self.bound) || is_certified && (is_settled || round >= ROUNDS)
            {
                break;
            }
            supply.covering.check()?;
            self.relaxation.round(supply, incumbent)?;
            self.bound = self.bound.max(self.relaxation.certified);
            if self.relaxation.side.is_none() {
                incumbent.raise_bound(self.bound);
            }
            incumbent.report(supply);
        }
        Ok(())
    }

    /// One pass.
    pub fn search(&mut self, supply: &mut Supply, incumbent: &mut Incumbent) -> Stoppable<()> {
        let (standard, value, certified) =
            (incumbent.standard, incumbent.value(), self.relaxation.certified);
        let room = Standard { gap: 0.0, ..standard }.enough(value) - certified;
        let room = room.max(0.0) + 10.0 * standard.blur(value);
        let (table, listing, is_capped) = self.table(supply, incumbent, room)?;
        let unbranched = listing.columns.len().saturating_sub(self.branched);
        let core: Vec<usize> = (0..table.columns.len() - unbranched).collect();
        let work = FIRST_WORK << self.spent_passes.min(20);
        let per_radar = (value - self.bound) / incumbent.totals[RADARS].max(1.0);
        let heat = HEATS[self.spent_passes as usize % HEATS.len()] * per_radar;
        let schedule = Schedule { heat, work, seed: self.spent_passes.into() };
        let (covering, relaxation, is_finished) =
            (&supply.covering, &self.relaxation, AtomicBool::new(false));
        let branch = || {
            let branched =
                Search::new(covering, relaxation, standard, value, work).run(table.part(&core));
            is_finished.store(branched.is_finished, Ordering::Relaxed);
            branched
        };
        let must_stop = || is_finished.load(Ordering::Relaxed) || covering.check().is_err();
        let anneal = || {
            let start = Draft::of(&table, 0..incumbent.plan.len());
            anneal(must_stop, start, (standard.goal, &relaxation.certificate.prices), schedule)
        };
        let (branched, annealed) = rayon::join(branch, anneal);
        // How far an annealing got before it was called off depends on the threads.
        let annealed = (!branched.is_finished).then(|| table.disks(&annealed));
        for disks in [branched.disks, annealed].into_iter().flatten() {
            incumbent.offer(supply, &disks);
        }
        let margin = listing.margin_after(self.branched);
        self.bound = self.bound.max(branched.bound.min(certified + margin));
        supply.covering.check()?;

        // Where the disks left out hold the bound down, more work would not raise it.
        let can_grow = unbranched > 0 || !is_capped && self.columns < MOST_COLUMNS;
        let needs_columns = branched.is_finished || can_grow && branched.bound > certified + margin;
        self.spent_passes += u32::from(!needs_columns);
        if needs_columns {
            self.branched = 3 * self.branched.min(self.columns);
        } else if branched.nodes > DIVES * incumbent.plan.len() {
            self.branched = 3 * self.branched.min(self.columns) / 2;
        }
        if !is_capped {
            self.columns = self.branched.max(self.columns + self.columns / 3).min(MOST_COLUMNS);
        }
        let is_whole = !can_grow || margin >= room - standard.blur(value);
        let is_stuck = branched.is_finished && is_whole && incumbent.value() == value;
        if is_stuck && !incumbent.is_proven_by(self.bound) {
            Err(Ending::Exhausted)
        } else {
            Ok(())
        }
    }

    /// The incumbent's columns, then those of the relaxation's solution and those listed. Also
    /// gives the listing, and whether a longer one would be too large.
    fn table(
        &mut self,
        supply: &mut Supply,
        incumbent: &Incumbent,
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
                room / incumbent.totals[RADARS].max(1.0)
            };
            let mut listing = supply.list(&relaxation.certificate, [guess, room], self.columns)?;
            self.margin = listing.margin;
            let mut columns = incumbent.plan.clone();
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
