//! Solves for a sample of the fairway, adds the worst points that the answer misses, and repeats.

use std::{
    ops::ControlFlow,
    sync::OnceLock,
    time::{Duration, Instant},
};

use super::{
    best::{Best, ROUNDING},
    mend::{Mended, mend, serve, with_bulge},
    polish::Polisher,
    prune::{prune, unserved},
    region::Region,
    sample::Sample,
    straight,
    supply::Supply,
};
use crate::{
    geometry::Point,
    solve::{
        exact::{self, Start, views::Views},
        instance::{Control, Ending, Instance, Placement, Solution, Standing},
    },
};

/// The points spread evenly at first, and at most. Shadows are better found than guessed at.
const SPREADS: [usize; 2] = [250, 128_000];
const SPREADS_UNDER_SIGHT: [usize; 2] = [1_000, 4_000];
/// Under sight, a spread of fewer points than the first for each radar grows to the second, and up to
/// the third in all. Its cover would take longer to mend than a finer sample takes to solve.
const TO_A_RADAR: [usize; 3] = [8, 50, 16_000];
/// With more radars than the first, so many covers go unpolished: rounds find their many holes sooner.
const UNPOLISHED: [usize; 2] = [300, 2];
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
/// The last cover is mended if that takes no longer than this, though the time is up.
const GRACE: Duration = Duration::from_millis(300);

struct Rounds<'a> {
    region: Region<'a>,
    supply: &'a Supply<'a>,
    control: Control<'a>,
    /// Set if covers are polished.
    views: Option<&'a Views>,
    polisher: Option<Polisher<'a>>,
    /// Whether the points that the polisher's table drops are left out of a solve.
    trusts_table: bool,
    sample: Sample<'a>,
    /// The points that are spread evenly, and the most that may be.
    spread: usize,
    widest: usize,
    /// The gap for the next solve, and the last one's result.
    gap: f64,
    last: Solution,
    best: Best,
    /// How many have been mended.
    covers: usize,
}

/// A cover of the fairway, made from one of the sample.
struct Completed {
    radars: Vec<Placement>,
    had_holes: bool,
}

/// The best cover, and the points of the fairway that its weights may refer to.
pub(super) fn run(
    region: Region,
    supply: &Supply,
    control: Control,
) -> Result<(Solution, Vec<Point>), Point> {
    let Instance { sight, stands, targets, .. } = supply.task.instance;
    let [first, widest] = if region.sight.is_some() { SPREADS_UNDER_SIGHT } else { SPREADS };
    // Beside many point targets, more points cost little.
    let (mut sample, spread) = (Sample::new(supply), (targets.len() / 4).clamp(first, widest));
    sample.spread(region, spread, f64::INFINITY);
    let views = (sight.filter(|_| sample.len() <= MOST_POLISHED))
        .and_then(|_| Views::lasting(stands, 2 * MOST_POLISHED));
    let mut rounds = Rounds {
        views: views.as_ref(),
        polisher: None,
        trusts_table: true,
        gap: FIRST_GAP.max(control.gap / 2.0),
        last: Best::new().solution,
        best: Best::new(),
        covers: 0,
        region,
        supply,
        control,
        sample,
        spread,
        widest,
    };
    rounds.try_even_cover()?;
    loop {
        if let ControlFlow::Break(ending) = rounds.round()? {
            let bound = Some(rounds.best.bound());
            let points = rounds.sample.fairway_points().to_vec();
            return Ok((Solution { ending, bound, ..rounds.best.solution }, points));
        }
    }
}

impl Rounds<'_> {
    fn try_even_cover(&mut self) -> Result<(), Point> {
        let Self { region, supply, .. } = *self;
        if let Some((radars, bound)) = straight::even_cover(supply)
            && let Some(Mended { radars, .. }) = mend(region, supply, &radars, &|| false)?
        {
            self.best.offer_bound(&Solution { bound: Some(bound), ..self.last.clone() });
            let (sample, radars) = (self.sample.instance(), with_bulge(region, supply, &radars));
            // It heeds no point targets.
            if unserved(supply, sample, &radars).is_empty()
                && let Some(radars) = prune(region, supply, sample, &radars, &|| false)
            {
                self.best.offer_cover(supply, radars);
            }
        }
        Ok(())
    }

    fn round(&mut self) -> Result<ControlFlow<Ending>, Point> {
        let (supply, control, known) = (self.supply, self.control, self.sample.len());
        self.last = self.solve_sample();
        self.best.offer_bound(&self.last);
        if self.best.is_within(control.gap) {
            return Ok(ControlFlow::Break(Ending::Proven));
        }
        if self.refines() {
            return Ok(ControlFlow::Continue(()));
        }
        let Completed { radars, had_holes } = match self.completed() {
            Ok(Some(completed)) => completed,
            Ok(None) => {
                return Ok(ControlFlow::Break(
                    (control.must_stop)().unwrap_or(Ending::Interrupted),
                ));
            }
            // The sites that see a point may all hold other masts, which the search can change.
            Err(point) if supply.has_terrain() && self.sample.add(vec![point]) > 0 => {
                return Ok(ControlFlow::Continue(()));
            }
            Err(point) => return Err(point),
        };
        let (cost, range) = (supply.total_cost(&radars), supply.typical_range(&radars));
        self.best.offer_cover(supply, radars);
        control.report(self.best.cost, self.best.bound());
        let proven = self.best.is_within(control.gap).then_some(Ending::Proven);
        Ok(match proven.or_else(control.must_stop) {
            Some(ending) => ControlFlow::Break(ending),
            None => self.prepare_next((cost, range), known, had_holes),
        })
    }

    /// Spreads more points if the first cover shows that the fairway is too long for them.
    fn refines(&mut self) -> bool {
        let ([fewest, wanted, most], radars) = (TO_A_RADAR, self.last.radars.len() / self.region.k);
        let is_first = self.covers == 0 && self.region.sight.is_some();
        let is_coarse = is_first && self.spread < (fewest * radars).min(most);
        if is_coarse {
            self.spread = (wanted * radars).min(most);
            self.widest = self.widest.max(self.spread);
            self.sample.spread(self.region, self.spread, f64::INFINITY);
        }
        is_coarse
    }

    fn solve_sample(&self) -> Solution {
        let Self { sample, last, best, control, .. } = self;
        let polisher = self.polisher.as_ref().filter(|_| self.trusts_table);
        let demands = polisher.map(|polisher| polisher.table.demands(sample));
        let whole = sample.instance();
        let instance = Instance { demands: demands.as_deref().unwrap_or(whole.demands), ..whole };
        // A bound that has no weights yet would end the solve before it found any.
        let bound = if best.solution.weights.is_empty() { 0.0 } else { best.bound() };
        let start =
            Start { radars: &best.solution.radars, bound, views: self.views, ..last.into() };
        // A cover of the sample is no cover of the fairway, but its bound holds for both.
        let progress = |Standing { bound, .. }| {
            if best.cost.is_finite() {
                control.report(best.cost, bound.max(best.bound()).min(best.cost));
            }
        };
        exact::solve(instance, start, Control { gap: self.gap, progress: &progress, ..*control })
            .unwrap_or(Solution { ending: Ending::Exhausted, ..Solution::default() })
    }

    /// Mends, polishes and prunes the last cover. Its holes join the sample. None if it gives up.
    fn completed(&mut self) -> Result<Option<Completed>, Point> {
        let Self { region, supply, control, .. } = *self;
        // This can take seconds, which only the first cover is worth once the time is up.
        let (is_first, late_from) = (self.best.cost.is_infinite(), OnceLock::new());
        let gives_up = || {
            !is_first
                && (control.must_stop)().is_some()
                && late_from.get_or_init(Instant::now).elapsed() > GRACE
        };
        let Some(Mended { mut radars, unreached, unseen }) =
            mend(region, supply, &self.last.radars, &gives_up)?
        else {
            return Ok(None);
        };
        let (had_holes, sample) = (!(unreached.is_empty() && unseen.is_empty()), &mut self.sample);
        sample.add(unreached);
        sample.add_hardest(region, &unseen);
        self.covers += 1;
        let is_rough = radars.len() > UNPOLISHED[0] && self.covers <= UNPOLISHED[1];
        if let Some(views) = self.views.filter(|_| !is_rough && (control.must_stop)().is_none()) {
            let polisher = self.polisher.get_or_insert_with(|| {
                self.spread = self.widest;
                sample.spread(region, self.spread, supply.typical_range(&radars));
                Polisher::new(region, supply, views, control, &radars)
            });
            radars = polisher.pass(sample, radars);
        }
        // Over terrain a new point may be hidden from a cover that had passed the test.
        if supply.has_terrain() {
            self.best.revise(supply, |earlier| serving(region, supply, sample, earlier));
            radars = serving(region, supply, sample, radars);
        }
        let radars = prune(
            region,
            supply,
            sample.instance(),
            &with_bulge(region, supply, &radars),
            &gives_up,
        );
        Ok(radars.map(|radars| Completed { radars, had_holes }))
    }

    /// Sets the sample and the gap for the next round, after one that began with `known` points and
    /// gave a cover of this cost and typical range.
    fn prepare_next(
        &mut self,
        (cost, range): (f64, f64),
        known: usize,
        had_holes: bool,
    ) -> ControlFlow<Ending> {
        let (best, gap) = (&self.best, self.gap);
        // A third of the gap aimed at may go on the holes between the points.
        let sample_cost = self.supply.total_cost(&self.last.radars);
        let mending_loss = (cost - sample_cost) / cost;
        let search_loss = (sample_cost - best.bound()) / cost;
        let aim = ((best.cost - best.bound()) / best.cost * AIM).max(self.control.gap);
        if mending_loss > aim / 3.0 && self.spread < self.widest {
            let factor = (3.0 * mending_loss / aim).clamp(1.5, 4.0);
            self.spread = self.widest.min((self.spread as f64 * factor) as usize);
            self.sample.spread(self.region, self.spread, range);
        }
        let mut has_news = self.sample.len() > known;
        // Holes that the table cannot tell from the points it has show that it is too coarse.
        if let Some(polisher) = self.polisher.as_ref().filter(|_| self.trusts_table && had_holes) {
            self.trusts_table = polisher.table.rows().any(|(row, _)| row >= known);
            has_news = true;
        }

        let is_stalled = self.last.ending != Ending::Proven && search_loss >= mending_loss;
        if is_stalled
            || !has_news && (search_loss <= ROUNDING || gap < ROUNDING)
            || self.sample.fairway_points().len() > MOST_POINTS
        {
            return ControlFlow::Break(Ending::Exhausted);
        }
        let most = if has_news { FIRST_GAP.max(gap) } else { CLOSER * gap };
        self.gap = (aim - mending_loss.clamp(0.0, aim / 3.0)).min(most);
        // A better bound is dear under sight, and is better sought once the sample has its hard places.
        if self.views.is_some()
            && has_news
            && best.cost - sample_cost > HOLES_FIRST * search_loss * cost
        {
            self.gap = self.gap.max(search_loss * cost / sample_cost / CLOSER);
        }
        ControlFlow::Continue(())
    }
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
