//! Runs the recurrence on more and more of the targets, until its plan covers them all.
//!
//! The cheapest cover of some targets is a bound for all of them, and once it covers the rest it is
//! the cheapest cover of all. Most targets of a dense strip never have to enter the table.

use super::{
    candidates,
    ceilings::Ceilings,
    completion,
    halt::{Halt, MEMORY_LIMIT},
    model::{BankDisk, Centre, Strip, StripSpot, total_cost},
    one_line,
    two_banks::{self, Cutoff},
};
use crate::solve::instance::Control;

/// The first round takes about so many targets.
const FIRST_ROWS: usize = 8;

/// Leaving targets out of a pass of so few steps would gain nothing.
const QUICK_PASS: f64 = 1e7;

/// Where near ties abound the rounds go on and on. So one pass over all the targets ends them, once
/// it would take at most this many times their steps so far.
const IMPATIENCE: f64 = 2.0;

/// Checking and completing a round's cover takes about this many steps for each target.
const STEPS_TO_A_SPOT: f64 = 10.0;

/// Between two banks, a disk that may open at a target takes about so many steps and bytes.
const STEPS_TO_AN_OPENING: f64 = 30.0;
const BYTES_TO_AN_OPENING: f64 = 20.0;

/// A pass is crowded above this many openings for each of its targets.
const CROWDED_ROW: f64 = 180.0;
/// A crowded pass is slow above this many openings.
const SLOW_OPENINGS: f64 = 3e5;
/// Rough work stops at a crowded pass with this many.
const ROUGH_OPENINGS: f64 = 2e4;

/// Crowded passes over some of the targets seldom come nearer than this to the optimum for all.
const FINE_GAP: f64 = 0.01;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Thoroughness {
    Full,
    /// Settles for the best cover so far where the targets are dense.
    Rough,
}

/// A cover of every spot.
pub(super) struct Outcome {
    pub disks: Vec<BankDisk>,
    pub bound: f64,
    /// None once the bound is within the gap.
    pub halt: Option<Halt>,
}

/// None if some spot is out of every reach.
pub(super) fn solve(
    strip: &Strip,
    spots: &[StripSpot],
    effort: Thoroughness,
    control: Control,
) -> Option<Outcome> {
    let disks = completion::completed(strip, spots, &[])?;
    let mut best = Outcome { disks, bound: 0.0, halt: None };
    let mut rows: Vec<usize> = (0..spots.len()).step_by(spots.len() / FIRST_ROWS + 1).collect();
    let (mut disks, mut steps_taken) = (Vec::new(), 0.0);
    while !rows.is_empty() {
        let chosen: Vec<StripSpot> = rows.iter().map(|&row| spots[row]).collect();
        let known = completion::completed(strip, &chosen, &disks)?;
        let known = if total_cost(&known) < total_cost(&best.disks) { &known } else { &best.disks };
        let ceilings = Ceilings::new(strip, &chosen, known);
        let whole = |best: &Outcome| Ceilings::new(strip, spots, &best.disks);
        let (cheapest, is_crowded) = match sites_on_one_line(strip) {
            Some(posts) => (one_line::solve(strip, posts, &chosen, &ceilings, control), false),
            None => {
                let openings = candidates::openings(strip, &chosen, &ceilings);
                let least =
                    if effort == Thoroughness::Rough { ROUGH_OPENINGS } else { SLOW_OPENINGS };
                let is_crowded = openings > least.max(CROWDED_ROW * rows.len() as f64);
                // Once a pass is crowded, leaving targets out no longer helps.
                let needed = if is_crowded {
                    candidates::openings(strip, spots, &whole(&best))
                } else {
                    openings
                };
                let bytes = needed * BYTES_TO_AN_OPENING;
                if bytes > MEMORY_LIMIT || is_crowded && effort == Thoroughness::Rough {
                    return Some(Outcome { halt: Some(Halt::Memory(bytes)), ..best });
                }
                (between_banks(strip, &chosen, &ceilings, control), is_crowded)
            }
        };
        match cheapest {
            Ok(cheapest) => disks = cheapest,
            Err(halt) => return Some(Outcome { halt: Some(halt), ..best }),
        }
        completion::sort(&mut disks);
        best.bound = best.bound.max(total_cost(&disks));
        let missed = completion::missed(spots, &disks);
        let cover = completion::completed(strip, spots, &disks)?;
        if missed.is_empty() || total_cost(&cover) < total_cost(&best.disks) {
            best.disks = cover;
        }
        let cost = total_cost(&best.disks);
        control.report(cost, best.bound.min(cost));
        if missed.is_empty() || cost - best.bound <= control.gap * cost {
            break;
        }
        let count = rows.len();
        steps_taken += steps(strip, &chosen, &ceilings) + STEPS_TO_A_SPOT * spots.len() as f64;
        let patience = QUICK_PASS.max(IMPATIENCE * steps_taken);
        if is_crowded && control.gap < FINE_GAP
            || effort == Thoroughness::Full && steps(strip, spots, &whole(&best)) <= patience
        {
            rows = (0..spots.len()).collect();
        } else {
            rows.extend(worst_missed(spots, &chosen, &disks, &missed));
            rows.sort_unstable();
            rows.dedup();
        }
        if rows.len() == count {
            return Some(Outcome { halt: Some(Halt::Rounding), ..best });
        }
    }
    Some(best)
}

fn sites_on_one_line<'a>(strip: &'a Strip) -> Option<&'a [Centre]> {
    match &strip.banks[..] {
        [bank] if bank.spans.is_empty() => Some(&bank.posts),
        _ => None,
    }
}

fn between_banks(
    strip: &Strip,
    spots: &[StripSpot],
    ceilings: &Ceilings,
    control: Control,
) -> Result<Vec<BankDisk>, Halt> {
    let candidates = candidates::list(strip, spots, ceilings, |_| true, control)?;
    two_banks::solve(&candidates, spots, ceilings, Cutoff::NONE, control)?
        .disks
        .ok_or(Halt::Rounding)
}

/// About how long a pass takes, in visits to a spot.
fn steps(strip: &Strip, spots: &[StripSpot], ceilings: &Ceilings) -> f64 {
    match sites_on_one_line(strip) {
        Some(posts) => one_line::steps(posts, ceilings) as f64,
        None => candidates::openings(strip, spots, ceilings) * STEPS_TO_AN_OPENING,
    }
}

/// Between each two chosen spots, and for each bank, the missed spot that is farthest from a disk.
fn worst_missed(
    spots: &[StripSpot],
    chosen: &[StripSpot],
    disks: &[BankDisk],
    missed: &[usize],
) -> Vec<usize> {
    let mut worst = vec![[None::<(f64, usize)>; 2]; chosen.len() + 1];
    let mut between = 0;
    for &index in missed {
        let spot = &spots[index];
        between += chosen[between..].iter().take_while(|other| other.along < spot.along).count();
        let near = disks[completion::neighbours(disks, spot.along)].iter();
        let excess = near.map(|disk| disk.centre.distance(spot) - disk.radius);
        let excess = excess.fold(f64::INFINITY, f64::min);
        let worst = &mut worst[between][spot.nearer_bank()];
        if worst.is_none_or(|(most, _)| excess > most) {
            *worst = Some((excess, index));
        }
    }
    worst.into_iter().flatten().flatten().map(|(_, index)| index).collect()
}
