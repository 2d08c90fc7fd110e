//! The exact method: a first cover, then the linear relaxation, then a search that closes the gap.
//!
//! `docs/method.md` gives the mathematics. Where all demands share a factor and radars may share a
//! place, the relaxation runs with that factor divided out, so a plan may stand its radars in pairs.

pub(crate) mod certificate;
mod closing;
pub(crate) mod completion;
mod core;
pub(crate) mod covering;
pub(crate) mod crossover;
pub(crate) mod disk;
pub(crate) mod dominance;
pub(crate) mod incumbent;
pub(crate) mod listing;
mod lp;
mod neighbourhood;
pub(crate) mod one_centre;
pub(crate) mod order;
pub(crate) mod pricing;
pub(crate) mod programme;
mod relaxation;
pub(crate) mod repair;
mod rims;
pub(crate) mod rounding;
pub(crate) mod rows;
#[cfg(test)]
mod samples;
mod selection;
pub(crate) mod separation;
pub(crate) mod space;
pub(crate) mod views;
mod working_set;

use rustc_hash::{FxHashMap, FxHashSet};

use self::{
    certificate::Relaxed,
    closing::Closing,
    covering::{Covering, Stoppable},
    disk::Disk,
    incumbent::{BestCover, COLUMN_GENERATION},
    views::Views,
};
use crate::solve::{
    instance::{Control, Ending, Instance, Placement, Prices, Solution},
    strip,
    trace::Part,
};

/// What came with the [`Start`].
pub(crate) const WARM_START: Part = Part("warm start");
const STRIP: Part = Part("strip programme");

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
    pub hard_rows: &'a [usize],
    /// A bound on cost that is known to hold here too, so that it need not be proven again.
    pub bound: f64,
    /// The sight lines that it traced.
    pub views: Option<&'a Views>,
}

impl<'a> From<&'a Solution> for Start<'a> {
    fn from(Solution { radars, columns, weights, prices, hard_rows, .. }: &'a Solution) -> Self {
        Self { radars, columns, weights, prices: *prices, hard_rows, ..Self::default() }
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
    let cover = control.trace.timed(repair::GREEDY, || repair::first_cover(&covering, &hinted))?;
    let mut incumbent = BestCover::new(&covering, cover, copies);
    incumbent.raise_bound(WARM_START, start.bound / f64::from(copies));
    incumbent.hard_rows = hinted_rows(&covering, start.hard_rows.iter().copied());
    let weighted = hinted_rows(&covering, start.weights.iter().map(|&(target, _)| target));
    let relaxed = relax(&covering, &mut incumbent, weighted, hinted);
    let covering = covering.with_demands(|demand| demand * copies);
    let mut incumbent = incumbent.for_all_copies();
    let searched = relaxed.and_then(|relaxed| {
        relaxed
            .map_or(Ok(()), |relaxed| close(&covering, &mut incumbent, relaxed.for_copies(copies)))
    });
    let ending = searched.err().filter(|_| !incumbent.is_proven());
    Some(solution(&covering, &incumbent, ending.unwrap_or(Ending::Proven)))
}

/// Proves the incumbent. On a straight strip the paper's programme takes over if that is slow.
fn close<'a>(
    covering: &Covering<'a>,
    incumbent: &mut BestCover<'a>,
    relaxed: Relaxed,
) -> Stoppable<()> {
    let (mut closing, control) = (Closing::new(covering, incumbent, relaxed), covering.control);
    closing.run(covering, incumbent, STRIP_WORK * covering.targets.len())?;
    if !incumbent.is_proven() && control.trace.allows(STRIP) {
        let (known, gap) =
            (solution(covering, incumbent, Ending::Heuristic), 0.999 * incumbent.tolerance.gap());
        if let Some(closed) = control
            .trace
            .timed(STRIP, || strip::close(covering.instance, &known, Control { gap, ..control }))
        {
            let cover = repair::first_cover(covering, &hinted_disks(covering, &closed.radars));
            cover.into_iter().for_each(|cover| {
                let cost = disk::total_cost(&cover);
                incumbent.offer(STRIP, cover, [cost; 2]);
            });
            incumbent.raise_bound(STRIP, closed.bound.unwrap_or(0.0));
        }
    }
    closing.run(covering, incumbent, usize::MAX)
}

fn solution(covering: &Covering, incumbent: &BestCover, ending: Ending) -> Solution {
    let origin = |target: usize| covering.targets.origin[target] as usize;
    Solution {
        radars: incumbent.plan.iter().map(|disk| covering.placement(disk)).collect(),
        bound: Some(incumbent.bound()),
        weights: incumbent.certificate.iter().map(|&(at, weight)| (origin(at), weight)).collect(),
        hard_rows: incumbent.hard_rows.iter().map(|&at| origin(at)).collect(),
        ending,
        ..Solution::default()
    }
}

/// None if the first cover needs no proof.
fn relax(
    covering: &Covering,
    incumbent: &mut BestCover,
    rows: Vec<usize>,
    disks: Vec<Disk>,
) -> Stoppable<Option<Relaxed>> {
    if incumbent.is_proven() {
        return Ok(None);
    }
    covering.check()?;
    let solve = || relaxation::solve(covering, incumbent, rows, disks).map(Some);
    covering.control.trace.timed(COLUMN_GENERATION, solve)
}

fn hinted_rows(covering: &Covering, hinted: impl Iterator<Item = usize>) -> Vec<usize> {
    let hinted: FxHashSet<usize> = hinted.collect();
    let origins = covering.targets.origin.iter().enumerate();
    origins
        .filter(|&(_, &origin)| hinted.contains(&(origin as usize)))
        .map(|(target, _)| target)
        .collect()
}

pub(crate) fn hinted_disks(covering: &Covering, radars: &[Placement]) -> Vec<Disk> {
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
