//! Lists the disks of least reduced cost, as many as a search can take.

use super::{
    certificate::Certificate,
    covering::{Covering, Stoppable},
    disk::Disk,
    pricing,
    rows::Rows,
};
use crate::solve::{instance::Ending, trace::Part};

const LISTING: Part = Part("listing");

/// A margin is halved at most so many times. From the first of these on, ties fill the list and no
/// margin would be small enough, so the list may grow too, by the factor.
const HALVINGS: [usize; 2] = [6, 24];
const GROWTH: usize = 3;

#[derive(Clone, Copy)]
pub struct Wanted {
    /// The margin to try first, and the widest that is of use.
    pub margins: [f64; 2],
    /// A margin that lists too many falls to half of this at once.
    pub typical_cost: f64,
    /// About how many disks to list, and the most if they tie.
    pub counts: [usize; 2],
}

/// Candidates that stand for every disk whose reduced cost is within a margin.
#[derive(Default)]
pub struct Listing {
    pub disks: Vec<Disk>,
    pub margin: f64,
}

/// The disks within about the widest margin that keeps their number down.
pub fn list(
    covering: &Covering,
    rows: &Rows,
    certificate: &Certificate,
    wanted: Wanted,
) -> Stoppable<Listing> {
    let Wanted { margins: [mut margin, widest], counts: [mut most, ceiling], .. } = wanted;
    let (mut narrower, mut halvings) = (None, 0);
    while halvings < HALVINGS[1] {
        let list = || pricing::cheap_disks(covering, rows, certificate, margin, most);
        let listing =
            covering.control.trace.timed(LISTING, list)?.map(|disks| Listing { disks, margin });
        match (listing, narrower.take()) {
            (Some(short), _)
                if halvings == 0
                    && 0.0 < margin
                    && margin < widest
                    && GROWTH * short.disks.len() <= most =>
            {
                (narrower, margin) = (Some(short), (2.0 * margin).min(widest));
            }
            (Some(listing), _) | (None, Some(listing)) => return Ok(listing),
            (None, None) => {
                margin = margin.min(wanted.typical_cost) / 2.0;
                most = if halvings < HALVINGS[0] { most } else { (GROWTH * most).min(ceiling) };
                halvings += 1;
            }
        }
    }
    Err(Ending::Exhausted)
}
