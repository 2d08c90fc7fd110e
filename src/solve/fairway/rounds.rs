//! Solves for a sample of the fairway, adds the worst points that the answer misses, and repeats.

use super::{
    mend::{Mended, mend, serve, with_bulge},
    polish::Polisher,
    prune::{prune, unserved},
    region::Region,
    sample::Sample,
    straight,
    supply::Supply,
    table::Table,
};
use crate::{
    geometry::Point,
    solve::{
        exact::{self, Hints},
        instance::{Control, Ending, Instance, Placement, Solution},
    },
};

/// The points spread evenly at first, and at most. Shadows are better found than guessed at.
const SPREADS: [usize; 2] = [250, 128_000];
const SPREADS_UNDER_SIGHT: [usize; 2] = [1_000, 4_000];
/// The search ends when the sample reaches this size.
const MOST_POINTS: usize = 500_000;
/// With sight, covers are polished unless the table of so many points would be too large.
const MOST_POLISHED: usize = 20_000;
/// The first sample is too coarse to be worth solving more closely.
const FIRST_GAP: f64 = 0.15;
/// Each round aims at this share of the gap. A smaller one takes fewer rounds, but solves samples
/// closely that may be too coarse to deserve it.
const AIM: f64 = 0.4;
/// Under sight, the holes come first while they cost this share of what the search leaves open.
const HOLES_FIRST: f64 = 0.3;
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
    if let Some((radars, bound)) = straight::even_cover(supply)
        && let Some(Mended { radars, .. }) = mend(region, supply, &radars, &|| false)?
    {
        best.offer_bound(&Solution { bound: Some(bound), ..last.clone() });
        // It heeds no point targets.
        if unserved(supply, sample.instance(), &with_bulge(region, supply, &radars)).is_empty() {
            best.offer_cover(supply, finished(region, supply, &sample, &radars));
        }
    }
    let is_polished = supply.task.instance.sight.is_some() && sample.len() <= MOST_POLISHED;
    let (mut gap, mut polisher) = (FIRST_GAP.max(control.gap / 2.0), None::<Polisher>);
    let mut trusts_table = true;
    let ending = loop {
        let (table, known) =
            (polisher.as_ref().filter(|_| trusts_table).map(|it| &it.table), sample.len());
        last = solve_sample(&sample, table, &last, &best, Control { gap, ..control });
        best.offer_bound(&last);
        if best.is_within(control.gap) {
            break Ending::Proven;
        }
        // Mending can take seconds, which only the first cover is worth once the time is up.
        let gives_up = || best.cost.is_finite() && (control.must_stop)().is_some();
        let mended = match mend(region, supply, &last.radars, &gives_up) {
            Ok(Some(mended)) => mended,
            Ok(None) => break (control.must_stop)().unwrap_or(Ending::Interrupted),
            // The sites that see a point may all hold other masts, which the search can change.
            Err(point) if supply.has_terrain() && sample.add(vec![point]) > 0 => continue,
            Err(point) => return Err(point),
        };
        let had_holes = !(mended.unreached.is_empty() && mended.unseen.is_empty());
        sample.add(mended.unreached);
        sample.add_hardest(region, &mended.unseen);
        let mut radars = mended.radars;
        if is_polished && (control.must_stop)().is_none() {
            let polisher = polisher.get_or_insert_with(|| {
                spread = widest;
                sample.spread(region, spread);
                Polisher::new(region, supply, control, &radars)
            });
            radars = polisher.pass(&mut sample, radars);
        }
        // Over terrain a new point may be hidden from a cover that had passed the test.
        if supply.has_terrain() {
            best.revise(supply, |earlier| serving(region, supply, &sample, earlier));
            radars = serving(region, supply, &sample, radars);
        }
        let radars = finished(region, supply, &sample, &radars);
        let cost = supply.total_cost(&radars);
        best.offer_cover(supply, radars);
        (control.progress)(best.cost, best.bound());
        if best.is_within(control.gap) {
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
        if mending_loss > aim / 3.0 && spread < widest {
            let factor = (3.0 * mending_loss / aim).clamp(1.5, 4.0);
            spread = widest.min((spread as f64 * factor) as usize);
            sample.spread(region, spread);
        }
        let mut has_news = sample.len() > known;
        // Holes that the table cannot tell from the points it has show that it is too coarse.
        if let Some(polisher) = polisher.as_ref().filter(|_| trusts_table && had_holes) {
            trusts_table = polisher.table.rows().any(|(row, _)| row >= known);
            has_news = true;
        }

        let is_stalled = last.ending != Ending::Proven && search_loss >= mending_loss;
        if is_stalled
            || !has_news && (search_loss <= ROUNDING || gap < ROUNDING)
            || sample.fairway_points().len() > MOST_POINTS
        {
            break Ending::Exhausted;
        }
        let most = if has_news { FIRST_GAP.max(gap) } else { CLOSER * gap };
        gap = (aim - mending_loss.clamp(0.0, aim / 3.0)).min(most);
        // A better bound is dear under sight, and is better sought once the sample has its hard places.
        if is_polished && has_news && best.cost - sample_cost > HOLES_FIRST * search_loss * cost {
            gap = gap.max(search_loss * cost / sample_cost / CLOSER);
        }
    };
    Ok((
        Solution { ending, bound: Some(best.bound()), ..best.solution },
        sample.fairway_points().to_vec(),
    ))
}

/// The radars, with more if they miss points of the sample and that can be mended.
fn serving(
    region: Region,
    supply: &Supply,
    sample: &Sample,
    radars: Vec<Placement>,
) -> Vec<Placement> {
    let instance = sample.instance();
    let missed = unserved(supply, instance, &radars).into_iter().map(|at| instance.targets[at]);
    serve(region, supply, &radars, &missed.collect::<Vec<_>>()).unwrap_or(radars)
}

fn finished(
    region: Region,
    supply: &Supply,
    sample: &Sample,
    radars: &[Placement],
) -> Vec<Placement> {
    prune(region, supply, sample.instance(), &with_bulge(region, supply, radars))
}

fn solve_sample(
    sample: &Sample,
    table: Option<&Table>,
    last: &Solution,
    best: &Best,
    control: Control,
) -> Solution {
    let targets: Vec<usize> = last.weights.iter().map(|&(target, _)| target).collect();
    let demands = table.map(|table| table.demands(sample));
    let whole = sample.instance();
    let instance = Instance { demands: demands.as_deref().unwrap_or(whole.demands), ..whole };
    // A bound that has no weights yet would end the solve before it found any.
    let bound = if best.solution.weights.is_empty() { 0.0 } else { best.bound() };
    let hints = Hints { targets: &targets, radars: &best.solution.radars, bound };
    // A cover of the sample is no cover of the fairway, but its bound holds for both.
    let progress = |_, bound: f64| {
        if best.cost.is_finite() {
            (control.progress)(best.cost, bound.max(best.bound()).min(best.cost));
        }
    };
    exact::solve(instance, hints, Control { progress: &progress, ..control })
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
        self.solution.bound.unwrap_or(0.0).min(self.cost)
    }

    fn is_within(&self, gap: f64) -> bool {
        self.cost.is_finite() && self.cost - self.bound() <= gap.max(ROUNDING) * self.cost
    }

    fn offer_cover(&mut self, supply: &Supply, radars: Vec<Placement>) {
        let cost = supply.total_cost(&radars);
        if cost < self.cost {
            (self.solution.radars, self.cost) = (radars, cost);
        }
    }

    fn revise(&mut self, supply: &Supply, change: impl FnOnce(Vec<Placement>) -> Vec<Placement>) {
        if self.cost.is_finite() {
            self.solution.radars = change(std::mem::take(&mut self.solution.radars));
            self.cost = supply.total_cost(&self.solution.radars);
        }
    }

    fn offer_bound(&mut self, found: &Solution) {
        if found.bound > self.solution.bound || self.solution.weights.is_empty() {
            self.solution.weights.clone_from(&found.weights);
        }
        if found.bound > self.solution.bound {
            self.solution.bound = found.bound;
        }
    }
}
