//! The search for a full cover: a first one, then the linear relaxation, then a search that closes the gap.
//!
//! `docs/method.md` gives the mathematics. Where all demands share a factor and radars may share a
//! place, the relaxation runs with that factor divided out, so a plan may stand its radars in pairs.

pub(crate) mod certificate;
mod closing;
mod core;
pub(crate) mod covering;
pub(crate) mod crossover;
pub(crate) mod disk;
pub(crate) mod dominance;
mod implied;
pub(crate) mod incumbent;
pub(crate) mod listing;
mod lp;
pub(crate) mod one_centre;
pub(crate) mod order;
mod presolve;
pub(crate) mod pricing;
pub(crate) mod programme;
mod relaxation;
pub(crate) mod repair;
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
    instance::{Control, Ending, Instance, LabelHints, Placement, Prices, Solution},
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
    /// Whether better ones would gain too little to be sought.
    pub is_relaxed: bool,
    pub label_hints: Option<&'a LabelHints>,
    /// A bound on cost that is known to hold here too, so that it need not be proven again.
    pub bound: f64,
    /// The sight lines that it traced.
    pub views: Option<&'a Views>,
}

impl<'a> From<&'a Solution> for Start<'a> {
    fn from(Solution { radars, columns, weights, prices, label_hints, .. }: &'a Solution) -> Self {
        Self {
            radars,
            columns,
            weights,
            prices: *prices,
            label_hints: Some(label_hints),
            ..Self::default()
        }
    }
}

/// Finds the cheapest cover, of which no radar can be removed. None if it finds no first one.
pub(crate) fn solve(instance: Instance, start: Start, control: Control) -> Option<Solution> {
    let covering = Covering::with_views(instance, control, start.views);
    let Some(demands) = implied::lesser_demands(&covering) else { return search(covering, start) };
    let lesser = Instance { demands: &demands, ..instance };
    let solution = search(Covering::with_views(lesser, control, start.views), start)?;
    // With all the range that they pay for, its radars hold the implied targets too.
    let disks = hinted_disks(&covering, &solution.radars);
    Some(Solution {
        radars: disks.iter().map(|disk| covering.placement(disk)).collect(),
        ..solution
    })
}

fn search(covering: Covering, start: Start) -> Option<Solution> {
    let control = covering.control;
    // Demands in proportion have the same best weights, and copies of a cover are easier to find
    // than one that interlaces. Only the last search needs the true demands.
    let copies = covering.common_demand();
    let covering = covering.with_demands(|demand| demand / copies);
    let hinted = hinted_disks(&covering, start.radars);
    let cover = control.trace.timed(repair::GREEDY, || repair::first_cover(&covering, &hinted))?;
    let mut incumbent = BestCover::new(&covering, cover, copies);
    incumbent.raise_bound(WARM_START, start.bound / f64::from(copies));
    if let Some(LabelHints { rows, width }) = start.label_hints {
        let rows = hinted_rows(&covering, rows.iter().copied());
        incumbent.label_hints = LabelHints { rows, width: *width };
    }
    let relaxed = relax(&covering, &mut incumbent, start, hinted);
    let covering = covering.with_demands(|demand| demand * copies);
    let mut incumbent = incumbent.for_all_copies();
    let searched = relaxed.and_then(|relaxed| {
        relaxed
            .map_or(Ok(()), |relaxed| close(&covering, &mut incumbent, relaxed.for_copies(copies)))
    });
    let ending = searched.err().filter(|_| !incumbent.is_proven());
    Some(solution(&covering, &incumbent, ending.unwrap_or(Ending::Proven)))
}

/// Radars that take from two covers whichever is the cheaper in each stretch.
pub(crate) fn crossed(covering: &Covering, covers: [&[Placement]; 2]) -> Vec<Placement> {
    let [one, other] = covers.map(|radars| hinted_disks(covering, radars));
    crossover::best_of(covering, &one, &other).iter().map(|it| covering.placement(it)).collect()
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
    let LabelHints { rows, width } = &incumbent.label_hints;
    Solution {
        radars: incumbent.plan.iter().map(|disk| covering.placement(disk)).collect(),
        bound: Some(incumbent.bound()),
        weights: incumbent.certificate.iter().map(|&(at, weight)| (origin(at), weight)).collect(),
        label_hints: LabelHints {
            rows: rows.iter().map(|&at| origin(at)).collect(),
            width: *width,
        },
        ending,
        ..Solution::default()
    }
}

/// None if the first cover needs no proof.
fn relax(
    covering: &Covering,
    incumbent: &mut BestCover,
    start: Start,
    disks: Vec<Disk>,
) -> Stoppable<Option<Relaxed>> {
    if incumbent.is_proven() {
        return Ok(None);
    }
    covering.check()?;
    let weights = FxHashMap::from_iter(start.weights.iter().copied());
    let rows = hinted_rows(covering, weights.keys().copied());
    let control = covering.control;
    let solve = || {
        if !start.is_relaxed || rows.is_empty() {
            return relaxation::solve(covering, incumbent, rows, disks);
        }
        let rows = rows::Rows::new(covering, rows);
        let weight = |&target: &usize| weights[&(covering.targets.origin[target] as usize)];
        let weights = Vec::from_iter(rows.targets.iter().map(weight));
        let certificate = pricing::price(covering, &rows, &weights, control.gap / 10.0)?.1;
        incumbent.offer_certificate(&rows, &certificate);
        Ok(Relaxed { rows, certificate, is_ordered: false })
    };
    control.trace.timed(COLUMN_GENERATION, solve).map(Some)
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
