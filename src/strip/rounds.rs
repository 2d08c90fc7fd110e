//! Runs the recurrence on more and more of the targets, until its plan covers them all.
//!
//! The cheapest cover of some targets is a bound for all of them, and once it covers the rest it is
//! the cheapest cover of all. Most targets of a dense strip never have to enter the table.

use super::{
    budget::Budget,
    model::{Centre, Disk, Spot, Strip, total_cost},
    one_line, repair, two_banks,
};
use crate::instance::{Control, Ending};

const FIRST_ROWS: usize = 8;

/// The steps for which one pass over all targets on a line is quicker than more rounds.
const QUICK_PASS: usize = 20_000_000;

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
pub(super) fn solve(strip: &Strip, spots: &[Spot], control: Control) -> Option<Outcome> {
    let disks = repair::completed(strip, spots, &[])?;
    let mut best = Outcome { disks, bound: 0.0, halt: None };
    let mut rows: Vec<usize> = (0..spots.len()).step_by(spots.len() / FIRST_ROWS + 1).collect();
    let mut disks = Vec::new();
    while !rows.is_empty() {
        let chosen: Vec<Spot> = rows.iter().map(|&row| spots[row]).collect();
        let known = repair::completed(strip, &chosen, &disks)?;
        let known = if total_cost(&known) < total_cost(&best.disks) { &known } else { &best.disks };
        match recur(strip, &chosen, known, control) {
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
        rows = next_rows(strip, spots, rows, &worst_missed(spots, &chosen, &disks, &missed), &best);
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

fn recur(
    strip: &Strip,
    spots: &[Spot],
    known: &[Disk],
    control: Control,
) -> Result<Vec<Disk>, Halt> {
    let budget = Budget::new(strip, spots, known);
    match sites_on_one_line(strip) {
        Some(posts) => one_line::solve(strip, posts, spots, &budget, control),
        None => two_banks::solve(strip, spots, &budget, control),
    }
}

fn next_rows(
    strip: &Strip,
    spots: &[Spot],
    mut rows: Vec<usize>,
    added: &[usize],
    best: &Outcome,
) -> Vec<usize> {
    let quick =
        |posts| one_line::work(posts, &Budget::new(strip, spots, &best.disks)) <= QUICK_PASS;
    if sites_on_one_line(strip).is_some_and(quick) {
        return (0..spots.len()).collect();
    }
    rows.extend(added);
    rows.sort_unstable();
    rows.dedup();
    rows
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
