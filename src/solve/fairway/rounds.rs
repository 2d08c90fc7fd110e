//! Solves for a sample of the fairway, adds the worst points that the answer misses, and repeats.

use super::{
    mend::mend,
    prune::{prune, serves},
    region::Region,
    sample::Sample,
    straight,
    supply::Supply,
};
use crate::{
    geometry::Point,
    solve::{
        exact::{self, Hints},
        instance::{Control, Ending, Solution},
    },
};

/// The points spread evenly at first, and at most. Shadows are better found than guessed at.
const SPREADS: [usize; 2] = [250, 128_000];
const SPREADS_UNDER_SIGHT: [usize; 2] = [1_000, 4_000];
/// The search ends when the sample reaches this size.
const MOST_POINTS: usize = 500_000;
/// The first sample is too coarse to be worth solving more closely.
const FIRST_GAP: f64 = 0.15;
/// Each round aims at this share of the gap. A smaller one takes fewer rounds, but solves samples
/// closely that may be too coarse to deserve it.
const AIM: f64 = 0.4;
/// With no new points, the gap for the sample shrinks at least by this factor.
const CLOSER: f64 = 0.9;
/// The gap that rounding alone may leave.
const ROUNDING: f64 = 1e-9;

/// The best cover, and the points of the fairway that its weights may refer to.
pub(super) fn run(
    region: Region,
    supply: &Supply,
    control: Control,
) -> Result<(Solution, Vec<Point>), Point> {
    let mut sample = Sample::new(supply);
    let [first, widest] = if region.sight.is_some() { SPREADS_UNDER_SIGHT } else { SPREADS };
    // Beside many point targets, more points cost little.
    let mut spread = (supply.task.instance.targets.len() / 4).clamp(first, widest);
    sample.spread(region, spread);

    let mut best = Best::new();
    let mut last = best.solution.clone();
    if let Some((radars, bound)) = straight::even_cover(supply) {
        let radars =
            prune(region, supply, sample.instance(), &mend(region, supply, &radars)?.radars);
        // It heeds no point targets.
        let cost = if serves(supply, sample.instance(), &radars) {
            supply.total_cost(&radars)
        } else {
            f64::INFINITY
        };
        best.offer(Solution { radars, bound: Some(bound), ..last.clone() }, cost);
    }
    let mut gap = FIRST_GAP.max(control.gap / 2.0);
    let ending = loop {
        last = solve_sample(&sample, &last, &best, Control { gap, ..control });
        // Over terrain a new point may be hidden from an earlier cover, which the bound then does
        // not concern.
        if supply.has_terrain()
            && best.cost.is_finite()
            && !serves(supply, sample.instance(), &best.solution.radars)
        {
            if let Some(ending) = (control.must_stop)() {
                break ending;
            }
            best.cost = f64::INFINITY;
        }
        let mended = match mend(region, supply, &last.radars) {
            Ok(mended) => mended,
            // The sites that see a point may all hold other masts, which the search can change.
            Err(point) if supply.has_terrain() && sample.add(vec![point]) > 0 => continue,
            Err(point) => return Err(point),
        };
        let radars = prune(region, supply, sample.instance(), &mended.radars);
        let cost = supply.total_cost(&radars);
        best.offer(Solution { radars, ..last.clone() }, cost);
        (control.progress)(best.cost, best.bound());
        if best.cost - best.bound() <= control.gap.max(ROUNDING) * best.cost {
            break Ending::Proven;
        }
        if let Some(ending) = (control.must_stop)() {
            break ending;
        }

        // A third of the gap aimed at may go on the holes between the points.
        let sample_cost = supply.total_cost(&last.radars);
        let mending_loss = (cost - sample_cost) / cost;
        let search_loss = (sample_cost - best.bound()) / cost;
        let aim = ((best.cost - best.bound()) / best.cost * AIM).max(control.gap);
        let mut added = sample.add(mended.unreached) + sample.add_hardest(region, &mended.unseen);
        if mending_loss > aim / 3.0 && spread < widest {
            let factor = (3.0 * mending_loss / aim).clamp(1.5, 4.0);
            spread = widest.min((spread as f64 * factor) as usize);
            added += sample.spread(region, spread);
        }

        let is_stalled = last.ending != Ending::Proven && search_loss >= mending_loss;
        if is_stalled
            || added == 0 && (search_loss <= ROUNDING || gap < ROUNDING)
            || sample.fairway_points().len() > MOST_POINTS
        {
            break Ending::Exhausted;
        }
        let most = if added == 0 { CLOSER * gap } else { FIRST_GAP.max(gap) };
        gap = (aim - mending_loss.clamp(0.0, aim / 3.0)).min(most);
    };
    Ok((Solution { ending, ..best.solution }, sample.fairway_points().to_vec()))
}

fn solve_sample(sample: &Sample, last: &Solution, best: &Best, control: Control) -> Solution {
    let targets: Vec<usize> = last.weights.iter().map(|&(target, _)| target).collect();
    let hints = Hints { targets: &targets, radars: &best.solution.radars };
    // A cover of the sample is no cover of the fairway, but its bound holds for both.
    let progress = |_, bound: f64| {
        if best.cost.is_finite() {
            (control.progress)(best.cost, bound.max(best.bound()).min(best.cost));
        }
    };
    exact::solve(sample.instance(), hints, Control { progress: &progress, ..control })
}

/// The cheapest cover and the highest bound, which may come from different rounds.
struct Best {
    solution: Solution,
    cost: f64,
}

impl Best {
    fn new() -> Self {
        let (radars, weights) = (Vec::new(), Vec::new());
        let solution = Solution { radars, bound: Some(0.0), weights, ending: Ending::Heuristic };
        Self { solution, cost: f64::INFINITY }
    }

    fn bound(&self) -> f64 {
        self.solution.bound.unwrap_or(0.0)
    }

    fn offer(&mut self, found: Solution, cost: f64) {
        if cost < self.cost {
            (self.solution.radars, self.cost) = (found.radars, cost);
        }
        if found.bound >= self.solution.bound || self.solution.weights.is_empty() {
            self.solution.weights = found.weights;
            self.solution.bound = Some(self.bound().max(found.bound.unwrap_or(0.0)));
        }
        self.solution.bound = Some(self.bound().min(self.cost));
    }
}
