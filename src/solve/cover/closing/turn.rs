//! What the beam search and the core have in common: each turn lists disks, and offers a cover and a bound.

use crate::solve::{
    cover::{
        certificate::Relaxed,
        completion::{self, Completed},
        covering::{Covering, Stoppable},
        disk::{Disk, ROUNDING, typical_cost},
        incumbent::BestCover,
        listing::{self, Listing, Wanted},
    },
    trace::Part,
};

/// This keeps a listing within about a gigabyte.
pub const MOST_ENTRIES: usize = 80_000_000;

/// About the nanoseconds that it takes to list a disk.
pub const LISTING_WORK: usize = 5000;

/// A column takes as much room as this many entries, beside its own.
const COLUMN_ENTRIES: usize = 40;

/// The share of the gap asked for that thinning a long list of disks may use up.
const THINNING: f64 = 0.25;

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
    let can_thin = incumbent.tolerance.unit.0.is_none() && covering.has_sites();
    let wanted = Wanted {
        margins: [margin; 2],
        typical_cost: typical_cost(incumbent.plan.iter()),
        counts: [most, columns_in(MOST_ENTRIES, incumbent, relaxed)],
        markup: if can_thin { THINNING * incumbent.tolerance.gap() } else { 0.0 },
    };
    listing::list(covering, &relaxed.rows, &relaxed.certificate, wanted)
}

/// Offers disks that cover the rows, and gives the targets that they miss most.
pub fn offer(
    part: Part,
    covering: &Covering,
    incumbent: &mut BestCover,
    disks: &[Disk],
) -> Stoppable<Vec<usize>> {
    let Completed { cover, missed } = completion::completed(covering, disks)?;
    incumbent.offer_cover(part, covering, &cover)?;
    Ok(missed)
}
