//! The exact method: a first cover, then the linear relaxation, then a search that closes the gap.
//!
//! `docs/method.md` gives the mathematics.

pub(super) mod certificate;
mod closing;
mod core;
pub(super) mod covering;
pub(super) mod crossover;
pub(super) mod disk;
mod incumbent;
pub(super) mod integer;
pub(super) mod lp;
pub(super) mod mending;
pub(super) mod order;
pub(super) mod pricing;
pub(super) mod recentre;
mod refit;
mod relaxation;
pub(super) mod repair;
mod rims;
mod rounding;
pub(super) mod rows;
#[cfg(test)]
mod samples;
mod selection;
pub(super) mod separation;
pub(super) mod space;
pub(super) mod views;
mod working_set;

use rustc_hash::{FxHashMap, FxHashSet};

use self::{
    certificate::Relaxed,
    closing::Closing,
    covering::{Covering, Stoppable},
    disk::Disk,
    incumbent::Incumbent,
    views::Views,
};
use crate::solve::{
    instance::{Control, Ending, Instance, Placement, Prices, Solution},
    strip,
};

/// The least work of the strip's programme for each target. The search here has as much first.
const STRIP_WORK: usize = 30_000;

/// What an earlier solve found, of an instance with the same stands and the same first targets.
#[derive(Clone, Copy, Default)]
pub(crate) struct Start<'a> {
    /// Its plan, and other radars that are likely to be useful.
    pub radars: &'a [Placement],
    pub columns: &'a [Placement],
    /// Its duals.
    pub weights: &'a [(usize, f64)],
    pub prices: Option<Prices>,
    /// A bound on cost that is known to hold here too, so that it need not be proven again.
    pub bound: f64,
    /// The sight lines that it traced.
    pub views: Option<&'a Views>,
}

impl<'a> From<&'a Solution> for Start<'a> {
    fn from(Solution { radars, columns, weights, prices, .. }: &'a Solution) -> Self {
        Self { radars, columns, weights, prices: *prices, ..Self::default() }
    }
}

/// Finds the cheapest cover, of which no radar can be removed. None if it finds no first one.
pub(crate) fn solve(instance: Instance, start: Start, control: Control) -> Option<Solution> {
    let covering = Covering::with_views(instance, control, start.views);
    // Demands in proportion have the same best weights, and copies of a cover are easier to find
    // than one that interlaces. Only the last search needs the true demands.
    let copies = covering.common_demand();
    let covering = covering.with_demands(|demand| demand / copies);
    let hinted = hinted_disks(&covering, start.radars);
    let cover = repair::first_cover(&covering, &hinted)?;
    let mut incumbent = Incumbent::new(&covering, cover, copies);
    incumbent.raise_bound(start.bound / f64::from(copies));
    let relaxed = relax(&covering, &mut incumbent, hinted_rows(&covering, start.weights), hinted);
    let covering = covering.with_demands(|demand| demand * copies);
    let mut incumbent = incumbent.for_all_copies();
    let searched = relaxed.and_then(|relaxed| match relaxed {
        Some(relaxed) => close(instance, &covering, &mut incumbent, relaxed.for_copies(copies)),
        None => Ok(None),
    });
    Some(match searched {
        Ok(Some(solution)) => solution,
        Err(ending) if !incumbent.is_proven() => solution(&covering, &incumbent, ending),
        _ => solution(&covering, &incumbent, Ending::Proven),
    })
}

/// Proves the incumbent, unless the strip's own programme takes over and gives a solution.
fn close<'a>(
    instance: Instance,
    covering: &Covering<'a>,
    incumbent: &mut Incumbent<'a>,
    relaxed: Relaxed,
) -> Stoppable<Option<Solution>> {
    let mut closing = Closing::new(covering, incumbent, relaxed);
    closing.run(covering, incumbent, STRIP_WORK * covering.targets.len())?;
    if !incumbent.is_proven() {
        let known = solution(covering, incumbent, Ending::Heuristic);
        let closed = strip::close(instance, &known, covering.control);
        if let Some(closed) = closed.filter(|closed| closed.ending != Ending::Exhausted) {
            return Ok(Some(closed));
        }
    }
    closing.run(covering, incumbent, usize::MAX).map(|()| None)
}

fn solution(covering: &Covering, incumbent: &Incumbent, ending: Ending) -> Solution {
    let placement = |disk: &Disk| Placement {
        position: disk.centre,
        reach: disk.radius,
        stand: covering.piece(disk.piece).stand.map(|stand| stand as usize),
    };
    let by_origin =
        |&(target, weight): &(usize, f64)| (covering.targets.origin[target] as usize, weight);
    Solution {
        radars: incumbent.cover.iter().map(placement).collect(),
        bound: Some(incumbent.bound()),
        weights: incumbent.certificate.iter().map(by_origin).collect(),
        ending,
        ..Solution::default()
    }
}

/// None if the first cover needs no proof.
fn relax(
    covering: &Covering,
    incumbent: &mut Incumbent,
    rows: Vec<usize>,
    disks: Vec<Disk>,
) -> Stoppable<Option<Relaxed>> {
    if incumbent.is_proven() {
        return Ok(None);
    }
    covering.check()?;
    relaxation::solve(covering, incumbent, rows, disks).map(Some)
}

fn hinted_rows(covering: &Covering, hinted: &[(usize, f64)]) -> Vec<usize> {
    let hinted: FxHashSet<usize> = hinted.iter().map(|&(target, _)| target).collect();
    let origins = covering.targets.origin.iter().enumerate();
    origins
        .filter(|&(_, &origin)| hinted.contains(&(origin as usize)))
        .map(|(target, _)| target)
        .collect()
}

pub(super) fn hinted_disks(covering: &Covering, radars: &[Placement]) -> Vec<Disk> {
    let pieces = covering.stands.pieces().iter().zip(0..);
    let by_stand: FxHashMap<usize, u32> =
        pieces.filter_map(|(piece, index)| Some((piece.stand? as usize, index))).collect();
    let disk = |radar: &Placement| {
        let nearest = || covering.stands.nearest(radar.position);
        let piece = radar.stand.map_or_else(nearest, |stand| by_stand.get(&stand).copied())?;
        let foot = covering.foot(covering.piece(piece), radar.position);
        // A move within rounding would only drop targets from the rim.
        let is_there = foot.distance(radar.position) <= 4.0 * covering.blur;
        let centre = if is_there { radar.position } else { foot };
        covering
            .tight_disk(piece, centre, radar.reach * radar.reach)
            .map(|disk| covering.widened(disk))
    };
    radars.iter().filter_map(disk).collect()
}
