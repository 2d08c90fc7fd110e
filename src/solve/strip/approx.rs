//! `approx`: the paper's 2√2-approximation for the sum of ranges on a strip.
//!
//! A target's own disk, on its nearer bank, spans a stretch of that bank. Any disk of radius r that
//! holds the target has that stretch within √2 r of its centre. So on each bank the union of the
//! stretches, which the merged disks span, is at most 2√2 times as long as the least sum of ranges.

use std::f64::consts::SQRT_2;

use super::{
    model::{Centre, Strip, StripSpot},
    parallels::Parallels,
    scope::Method,
    trim,
};
use crate::{
    error::Result,
    scene::cost::CostLaw,
    settings::{METHOD, STRIP},
    solve::instance::{Control, Instance, Solution},
};

const APPROX: Method = Method("approx");

const GUARANTEE: f64 = 2.0 * SQRT_2;

/// A single cover of a strip within 2√2 of the least sum of ranges. `width` is that of the strip, if one was given.
///
/// Its one pass is the quickest way to a full cover, so it has nothing to stop early.
pub(crate) fn approx(instance: Instance, width: Option<f64>, control: Control) -> Result<Solution> {
    let targets = APPROX.single_cover(instance)?;
    APPROX.check_inside(&targets, width)?;
    let not_a_strip =
        || APPROX.refusal(format!("needs the whole banks of a {STRIP}, and no sites"), "exact");
    let parallels = Parallels::find(instance.stands).ok_or_else(not_a_strip)?;
    let spots = parallels.spots(&targets);
    let strip = parallels.strip(instance, &spots);
    if strip.banks.iter().any(|bank| !bank.posts.is_empty()) {
        return Err(not_a_strip());
    }
    let mut radars = Vec::new();
    for bank in 0..strip.banks.len() {
        for diameter in diameters(&spots, bank) {
            let (centre, radius) = diameter.smallest(&strip, &spots, bank);
            let disk = strip.disk(centre, radius).ok_or_else(|| {
                let reason = format!("merges disks into a range of {radius}, which is not allowed");
                APPROX.refusal(reason, &format!("strip-dp or {METHOD} exact"))
            })?;
            radars.push(parallels.place(instance.stands, &disk));
        }
    }
    let radars = trim::trimmed(instance, targets, radars);
    let cost = instance.cost(&radars);
    if !cost.is_finite() {
        return Err(APPROX.undecided());
    }
    let sum_of_ranges = matches!(instance.law, CostLaw::Power { alpha: 1.0, .. });
    let bound = (sum_of_ranges && strip.best_terms.site_cost == 0.0).then_some(cost / GUARANTEE);
    control.report(cost, bound.unwrap_or(0.0));
    Ok(Solution { radars, bound, ..Solution::default() })
}

/// The part of a bank that a disk spans.
#[derive(Clone, Copy)]
struct Diameter {
    start: f64,
    end: f64,
    /// The indices of the first and the last spot that the disk serves.
    first: usize,
    last: usize,
}

impl Diameter {
    fn holds(&self, spot: &StripSpot, bank: usize) -> bool {
        spot.off[bank].powi(2) <= (spot.along - self.start) * (self.end - spot.along)
    }

    /// The centre of the disk, and the distance to the farthest spot that it serves.
    fn smallest(&self, strip: &Strip, spots: &[StripSpot], bank: usize) -> (Centre, f64) {
        let spots = &spots[self.first..=self.last];
        // Only rounding can put the middle beyond the spots, and so perhaps off the bank.
        let anchor =
            self.start.midpoint(self.end).clamp(spots[0].along, spots[spots.len() - 1].along);
        let centre = Centre { bank, anchor, shift: 0.0, terms: strip.best_terms, stand: None };
        let served = spots.iter().filter(|spot| spot.nearer_bank() == bank);
        (centre, served.map(|spot| centre.distance(spot)).fold(0.0, f64::max))
    }
}

/// Disjoint disks that hold the spots nearer to this bank.
fn diameters(spots: &[StripSpot], bank: usize) -> Vec<Diameter> {
    let mut diameters: Vec<Diameter> = Vec::new();
    for (index, spot) in spots.iter().enumerate().filter(|(_, spot)| spot.nearer_bank() == bank) {
        if let Some(previous) = diameters.last_mut().filter(|previous| previous.holds(spot, bank)) {
            previous.last = index;
            continue;
        }
        let (start, end) = (spot.along - spot.off[bank], spot.along + spot.off[bank]);
        let mut new = Diameter { start, end, first: index, last: index };
        // The paper merges once, but the merged disk may meet the one before that.
        while let Some(previous) = diameters.pop_if(|previous| previous.end >= new.start) {
            new.start = new.start.min(previous.start);
            new.end = new.end.max(previous.end);
            new.first = previous.first;
        }
        diameters.push(new);
    }
    diameters
}
