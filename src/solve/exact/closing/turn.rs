//! What the sweep and the core have in common: each turn lists disks, and offers a cover and a bound.

use crate::solve::exact::{
    certificate::Relaxed,
    covering::{Covering, Stoppable},
    disk::{Disk, ROUNDING, typical_cost},
    incumbent::Incumbent,
    mending::{self, Mended},
    pricing,
};
use crate::solve::instance::Ending;

/// This keeps a listing within about a gigabyte.
pub const MOST_ENTRIES: usize = 80_000_000;

/// About the nanoseconds that it takes to list a disk.
pub const LISTING_WORK: usize = 5000;

/// A column takes as much room as this many entries, beside its own.
const COLUMN_ENTRIES: usize = 40;

/// The share of the gap asked for that thinning a long list of disks may use up.
const THINNING: f64 = 0.25;

/// A margin is halved at most so many times. From the first of these on, ties fill the list and no
/// margin would be small enough, so the list may grow too.
const HALVINGS: [usize; 2] = [6, 24];

/// How many times harder a search tries after a turn that left a gap.
pub const GROWTH: usize = 3;

/// Candidates that stand for every disk whose reduced cost is within a margin.
pub struct Listing {
    pub disks: Vec<Disk>,
    pub margin: f64,
    /// Each such disk has a listed one that holds its rows, and costs at most this share more.
    pub markup: f64,
}

/// A cheaper cover than the incumbent wastes no more than this.
pub fn room(incumbent: &Incumbent, relaxed: &Relaxed) -> f64 {
    let cheaper = incumbent.cost - incumbent.cost_step.unwrap_or(0.0);
    (cheaper - relaxed.certificate.bound).max(0.0) + 3.0 * ROUNDING * incumbent.cost
}

/// How many columns make up about so many matrix entries.
pub fn columns_in(entries: usize, incumbent: &Incumbent, relaxed: &Relaxed) -> usize {
    entries / (2 * relaxed.rows.len() / incumbent.cover.len().max(1) + COLUMN_ENTRIES)
}

/// The disks within a margin, which shrinks until about `most` are left.
pub fn list(
    covering: &Covering,
    incumbent: &Incumbent,
    relaxed: &Relaxed,
    mut margin: f64,
    mut most: usize,
) -> Stoppable<Listing> {
    let Relaxed { rows, certificate, .. } = relaxed;
    let can_thin = incumbent.cost_step.is_none() && covering.has_sites();
    let markup = if can_thin { THINNING * incumbent.gap() } else { 0.0 };
    for attempt in 0..HALVINGS[1] {
        let list = |markup: f64, most: usize| {
            let disks =
                pricing::thinned_disks(covering, rows, certificate, (margin, markup), most)?;
            Ok(disks.map(|disks| Listing { disks, margin, markup }))
        };
        if attempt == 0
            && can_thin
            && let Some(listing) = list(0.0, most)?
        {
            return Ok(listing);
        }
        if let Some(listing) = list(markup, most)? {
            // Thinning costs bound, so it must at least halve the list.
            let whole = if can_thin { list(0.0, 2 * listing.disks.len())? } else { None };
            return Ok(whole.unwrap_or(listing));
        }
        margin = margin.min(typical_cost(incumbent.cover.iter())) / 2.0;
        if attempt >= HALVINGS[0] {
            most = (GROWTH * most).min(columns_in(MOST_ENTRIES, incumbent, relaxed));
        }
    }
    Err(Ending::Exhausted)
}

/// Offers disks that cover the rows, and gives the targets that they miss most.
pub fn offer(
    covering: &Covering,
    incumbent: &mut Incumbent,
    disks: &[Disk],
) -> Stoppable<Vec<usize>> {
    let Mended { cover, missed } = mending::mended(covering, disks)?;
    incumbent.offer_cover(covering, &cover)?;
    Ok(missed)
}
