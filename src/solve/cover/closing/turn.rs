//! What the searches that close a gap have in common: each turn lists the disks that could be of use.

use crate::solve::cover::{
    certificate::Relaxed,
    covering::{Covering, Stoppable},
    disk::{ROUNDING, typical_cost},
    incumbent::BestCover,
    listing::{self, Listing, Wanted},
};

/// This keeps a listing within about a gigabyte.
pub const MOST_ENTRIES: usize = 80_000_000;

/// About the nanoseconds that it takes to list a disk.
pub const LISTING_WORK: usize = 5000;

/// A column takes as much room as this many entries, beside its own.
const COLUMN_ENTRIES: usize = 40;

/// How many times harder a search tries after a turn that left a gap.
pub const GROWTH: usize = 3;

/// A cheaper cover than the incumbent wastes no more than this.
pub fn room(incumbent: &BestCover, relaxed: &Relaxed) -> f64 {
    let cheaper = incumbent.value - incumbent.tolerance.unit.0.unwrap_or(0.0);
    (cheaper - relaxed.certificate.bound).max(0.0) + 3.0 * ROUNDING * incumbent.value
}

/// How many columns make up about so many matrix entries.
pub fn columns_in(entries: usize, incumbent: &BestCover, relaxed: &Relaxed) -> usize {
    entries / (2 * relaxed.rows.len() / incumbent.plan.len().max(1) + COLUMN_ENTRIES)
}

/// The disks within a margin, which shrinks until about `most` are left.
pub fn list(
    covering: &Covering,
    incumbent: &BestCover,
    relaxed: &Relaxed,
    margin: f64,
    most: usize,
) -> Stoppable<Listing> {
    let wanted = Wanted {
        margins: [margin; 2],
        typical_cost: typical_cost(incumbent.plan.iter()),
        counts: [most, columns_in(MOST_ENTRIES, incumbent, relaxed)],
    };
    listing::list(covering, &relaxed.rows, &relaxed.certificate, wanted)
}
