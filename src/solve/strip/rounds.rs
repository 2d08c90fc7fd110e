//! Runs the recurrence on more and more of the targets, until its plan covers them all.
//!
//! The cheapest cover of some targets is a bound for all of them, and once it covers the rest it is
//! the cheapest cover of all. Most targets of a dense strip never have to enter the table.

use super::{
    budget::Budget,
    level,
    model::{Centre, Disk, Spot, Strip, total_cost},
    one_line, repair,
    two_banks::{self, estimate},
};
use crate::solve::instance::{Control, Ending};

const FIRST_ROWS: usize = 8;

/// On one line, leaving targets out of a pass of so few steps would gain nothing.
const QUICK_PASS: usize = 10_000_000;

/// Where near ties abound the rounds go on and on. So one pass over all the targets ends them, once
/// it would take at most this many times their steps so far.
const IMPATIENCE: usize = 2;

/// Checking and mending a round's cover takes about this many steps for each target.
const STEPS_TO_A_SPOT: usize = 10;

/// A table is crowded above this many bytes for each target in it, and a pass is then slow above
/// the first size. Rough work stops at the second.
const CROWDED_ROW_BYTES: f64 = 3e4;
const SLOW_BYTES: f64 = 5e7;
const ROUGH_BYTES: f64 = 3e6;

#[derive(Clone, Copy)]
pub(super) enum Effort {
    Full,
    /// Settles for the best cover so far where the targets are dense.
    Rough,
}

/// Why the recurrence gave no answer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Halt {
    Stopped(Ending),
    /// The table would take this many bytes.
    Memory(f64),
    /// A target is so nearly out of range that rounding decides.
    Rounding,
}

impl Halt {
    pub fn check(control: Control) -> Result<(), Self> {
        (control.must_stop)().map_or(Ok(()), |ending| Err(Self::Stopped(ending)))
    }
}

/// A cover of every spot.
pub(super) struct Outcome {
    pub disks: Vec<Disk>,
    pub bound: f64,
    /// None once the bound is within the gap.
    pub halt: Option<Halt>,
}

/// None if some spot is out of every reach.
pub(super) fn solve(
    strip: &Strip,
    spots: &[Spot],
    effort: Effort,
    control: Control,
) -> Option<Outcome> {
    let disks = repair::completed(strip, spots, &[])?;
    if let Some(posts) = sites_on_one_line(strip).filter(|_| level::applies(spots)) {
        return Some(match level::solve(strip, posts, spots, control) {
            Ok(disks) => Outcome { bound: total_cost(&disks), disks, halt: None },
            Err((halt, bound)) => Outcome { disks, bound, halt: Some(halt) },
        });
    }
    let mut best = Outcome { disks, bound: 0.0, halt: None };
    let mut rows: Vec<usize> = (0..spots.len()).step_by(spots.len() / FIRST_ROWS + 1).collect();
    let (mut disks, mut steps_taken) = (Vec::new(), 0);
    while !rows.is_empty() {
        let chosen: Vec<Spot> = rows.iter().map(|&row| spots[row]).collect();
        let known = repair::completed(strip, &chosen, &disks)?;
        let known = if total_cost(&known) < total_cost(&best.disks) { &known } else { &best.disks };
        let budget = Budget::new(strip, &chosen, known);
        let cheapest = match sites_on_one_line(strip) {
            Some(posts) => one_line::solve(strip, posts, &chosen, &budget, control),
            None => {
                let whole = || estimate(strip, spots, &Budget::new(strip, spots, &best.disks));
                check_memory(estimate(strip, &chosen, &budget), rows.len(), effort, whole)
                    .and_then(|()| two_banks::solve(strip, &chosen, &budget, control))
            }
        };
        match cheapest {
            Ok(cheapest) => disks = cheapest,
            Err(halt) => return Some(Outcome { halt: Some(halt), ..best }),
        }
        repair::sort(&mut disks);
        best.bound = best.bound.max(total_cost(&disks));
        let missed = repair::missed(spots, &disks);
        let cover = repair::completed(strip, spots, &disks)?;
        if missed.is_empty() || total_cost(&cover) < total_cost(&best.disks) {
            best.disks = cover;
        }
        let cost = total_cost(&best.disks);
        (control.progress)(cost, best.bound.min(cost));
        if missed.is_empty() || cost - best.bound <= control.gap * cost {
            break;
        }
        let count = rows.len();
        let takes_all = sites_on_one_line(strip).is_some_and(|posts| {
            steps_taken += one_line::steps(posts, &budget) + STEPS_TO_A_SPOT * spots.len();
            let whole = one_line::steps(posts, &Budget::new(strip, spots, &best.disks));
            whole <= QUICK_PASS.max(IMPATIENCE * steps_taken)
        });
        if takes_all {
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

/// Halts before a pass whose table would not fit. Once the table is crowded, leaving targets out
/// no longer helps, so the table for all of them is what counts.
fn check_memory(
    pass: f64,
    rows: usize,
    effort: Effort,
    whole: impl FnOnce() -> f64,
) -> Result<(), Halt> {
    let crowded = |bytes: f64| pass > bytes.max(CROWDED_ROW_BYTES * rows as f64);
    let needed = match effort {
        Effort::Rough if crowded(ROUGH_BYTES) => return Err(Halt::Memory(pass)),
        Effort::Full if crowded(SLOW_BYTES) => whole().max(pass),
        _ => pass,
    };
    if needed > two_banks::MEMORY_LIMIT { Err(Halt::Memory(needed)) } else { Ok(()) }
}

/// Between each two chosen spots, and for each bank, the missed spot that is farthest from a disk.
fn worst_missed(spots: &[Spot], chosen: &[Spot], disks: &[Disk], missed: &[usize]) -> Vec<usize> {
    let mut worst = vec![[None::<(f64, usize)>; 2]; chosen.len() + 1];
    let mut between = 0;
    for &index in missed {
        let spot = &spots[index];
        between += chosen[between..].iter().take_while(|other| other.along < spot.along).count();
        let near = disks[repair::neighbours(disks, spot.along)].iter();
        let excess = near.map(|disk| disk.centre.distance(spot) - disk.radius);
        let excess = excess.fold(f64::INFINITY, f64::min);
        let worst = &mut worst[between][spot.nearer_bank()];
        if worst.is_none_or(|(most, _)| excess > most) {
            *worst = Some((excess, index));
        }
    }
    worst.into_iter().flatten().flatten().map(|(_, index)| index).collect()
}
