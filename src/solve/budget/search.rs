//! Closes the gap for one goal, in passes that each try harder than the last.
//!
//! A better plan can use only disks whose reduced cost fits in the gap. Those of the least are
//! listed, and annealing and branch and bound work on them side by side.

use rustc_hash::FxHashSet;

use super::{
    annealing::{Schedule, anneal},
    branch::Search,
    draft::Draft,
    goal::{RADARS, Standard},
    incumbent::Incumbent,
    relaxation::Relaxation,
    supply::{Listing, Supply},
    table::{Column, Table},
};
use crate::solve::{exact::covering::Stoppable, instance::Ending};

/// The first pass's work, in about nanoseconds, and how each pass multiplies it.
const FIRST_WORK: usize = 30_000_000;
const WORK_GROWTH: usize = 2;

/// The rounds of the relaxation in a pass, unless it settles within this share of the gap.
const ROUNDS: usize = 12;
const SETTLED: f64 = 0.1;

/// The first pass lists so many columns, and so many more for each radar.
const FIRST_COLUMNS: [usize; 2] = [300, 6];

/// Branching is given more columns once it gets through so many nodes for each radar.
const DIVES: usize = 4;

/// Keeps the table and Clp's copies of it within about half a gigabyte.
const MOST_ENTRIES: usize = 6_000_000;

/// The first temperature, as a share of the gap for each radar, in one pass after another.
const HEATS: [f64; 2] = [0.5, 1.0];

pub struct Passes {
    done: u32,
    /// How many columns to list, and how many of them to branch over.
    columns: usize,
    branched: usize,
    /// The reduced cost up to which the last pass listed.
    margin: f64,
}

impl Passes {
    pub fn new(incumbent: &Incumbent) -> Self {
        let columns = FIRST_COLUMNS[0] + FIRST_COLUMNS[1] * incumbent.plan.len();
        Self { done: 0, columns, branched: FIRST_COLUMNS[0], margin: 0.0 }
    }

    pub fn done(&self) -> u32 {
        self.done
    }

    /// Runs rounds of the relaxation until they no longer pay.
    pub fn relax(
        &self,
        supply: &mut Supply,
        relaxation: &mut Relaxation,
        incumbent: &mut Incumbent,
    ) -> Stoppable<()> {
        supply.prepare()?;
        for _ in 0..ROUNDS {
            let gap = incumbent.value() - incumbent.certified.max(0.0);
            if incumbent.is_proven() || relaxation.unsettled < SETTLED * gap && self.done > 0 {
                break;
            }
            relaxation.round(supply, incumbent)?;
            incumbent.report(supply);
            if relaxation.unsettled < 0.1 * SETTLED * gap {
                break;
            }
        }
        Ok(())
    }

    pub fn search(
        &mut self,
        supply: &mut Supply,
        relaxation: &mut Relaxation,
        incumbent: &mut Incumbent,
    ) -> Stoppable<()> {
        let (standard, value, prices) =
            (incumbent.standard, incumbent.value(), incumbent.certificate.prices);
        let room = Standard { gap: 0.0, ..standard }.enough(value) - incumbent.certified;
        let (table, listing, is_capped) = self.table(supply, relaxation, incumbent, room)?;
        let (unbranched, margin) = (
            listing.columns.len().saturating_sub(self.branched),
            listing.margin_after(self.branched),
        );
        let core: Vec<usize> = (0..table.columns.len() - unbranched).collect();
        let work = FIRST_WORK.saturating_mul(WORK_GROWTH.saturating_pow(self.done));
        let per_radar = (value - incumbent.bound()) / incumbent.totals[RADARS].max(1.0);
        let heat = HEATS[self.done as usize % HEATS.len()] * per_radar;
        let schedule = Schedule { heat, work, seed: self.done.into() };
        let (covering, start) = (&supply.covering, Draft::of(&table, 0..incumbent.plan.len()));
        let (branched, annealed) = rayon::join(
            || Search::new(covering, standard, prices, value, work).run(table.part(&core)),
            || anneal(covering, start, (standard.goal, &prices), schedule),
        );
        for disks in [branched.disks, Some(table.disks(&annealed))].into_iter().flatten() {
            incumbent.offer(supply, &disks);
        }
        incumbent.raise_bound(branched.bound.min(incumbent.certified + margin));
        incumbent.report(supply);
        supply.covering.check()?;

        self.done += 1;
        if branched.is_finished {
            self.branched = 3 * self.branched.min(self.columns);
        } else if branched.nodes > DIVES * incumbent.plan.len() {
            self.branched = 3 * self.branched.min(self.columns) / 2;
        }
        if !is_capped {
            self.columns = self.branched.max(self.columns + self.columns / 3);
        }
        let is_stuck = branched.is_finished && (is_capped && unbranched == 0 || margin >= room);
        if is_stuck && incumbent.value() == value { Err(Ending::Exhausted) } else { Ok(()) }
    }

    /// The incumbent's columns, then those of the relaxation's solution and those listed. Also
    /// gives the listing, and whether a longer one would be too large.
    fn table(
        &mut self,
        supply: &mut Supply,
        relaxation: &Relaxation,
        incumbent: &Incumbent,
        room: f64,
    ) -> Stoppable<(Table, Listing, bool)> {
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
            let mut listing = supply.list(&incumbent.certificate, [guess, room], self.columns)?;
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
