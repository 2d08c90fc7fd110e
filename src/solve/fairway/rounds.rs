//! Solves for a sample of the fairways, adds the worst points that the answer misses, and repeats.

use std::{
    ops::ControlFlow::{self, Break, Continue},
    sync::OnceLock,
    time::{Duration, Instant},
};

use super::{
    best::Best, completion::Completion, neighbourhoods::Neighbourhoods, region::Region,
    sample::Sample, straight, supply::Supply, tally::Tally,
};
use crate::solve::{
    cover::{self, Start, covering::Covering, crossover::CROSSOVER, views::Views},
    goal::Goal,
    instance::{Control, Ending, Instance, NoPlan, Placement, Solution, Standing},
    optimise::optimise,
    trace::{Gain, Part},
};

const ROW_GENERATION: Part = Part("row generation");
const COMPLETION: Part = Part("greedy completion");
const NEIGHBOURHOODS: Part = Part("neighbourhoods");
const CLOSED_FORM: Part = Part("closed form");

/// The points spread evenly at first, and at most. Shadows are better found than guessed at.
const SPREADS: [usize; 2] = [250, 128_000];
const SPREADS_UNDER_SIGHT: [usize; 2] = [1_000, 4_000];
/// A fairway that shows far fewer holes than another gets this many times fewer points.
const SPARSER: usize = 8;
/// Under sight, a spread of fewer points than the first for each radar grows to the second, and up to
/// the third in all. Its cover would take longer to complete than a finer sample takes to solve.
const TO_A_RADAR: [usize; 3] = [8, 50, 32_000];
/// The search ends when the sample reaches this size.
const MOST_POINTS: usize = 500_000;
/// There is no table beside more point targets than this.
const MOST_TABLED: usize = 20_000;
/// The neighbourhoods are searched again if that last gained this many times the gap asked for.
const WORTH_A_PASS: f64 = 2.0;
/// Label setting alone is the quicker way to a cover of up to so many radars of a few types, if it
/// gets there in so many rounds.
const LABELS_ALONE: [usize; 2] = [36, 10];
/// Once label setting gives the bounds, the relaxation is solved again only for a sample this many
/// times as large.
const OUTGROWN: f64 = 1.5;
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
/// Though the time is up, the last cover is completed if that takes no longer than the first of these,
/// and rounds go on for the second while there is no plan at all.
const GRACE: [Duration; 2] = [Duration::from_millis(300), Duration::from_secs(2)];

struct Rounds<'a, 's> {
    regions: &'a [Region<'a>],
    supply: &'a Supply<'a>,
    goal: &'a Goal<'a>,
    control: Control<'a>,
    sample: &'a mut Sample<'s>,
    views: Option<&'a Views>,
    neighbourhoods: Option<Neighbourhoods<'a>>,
    /// The points that are spread evenly, the most that may be, and each fairway's holes of late.
    spread: usize,
    widest: usize,
    holes: Vec<usize>,
    /// The gap for the next solve, and the last one's result.
    gap: f64,
    last: Solution,
    /// The cheapest plan, the highest bound and the best certificate may come from different rounds.
    best: Best<'a>,
    bound: f64,
    certified: Solution,
    completions: usize,
    /// Whether the neighbourhoods of the best plan have been searched.
    is_searched: bool,
    /// The size of the sample whose relaxation was last solved.
    relaxed: usize,
    /// When the time was first found to be up.
    late: &'a OnceLock<Instant>,
}

pub(super) fn run(
    regions: &[Region],
    sample: &mut Sample,
    goal: &Goal,
    start: Start,
    control: Control,
) -> Result<Solution, NoPlan> {
    let Instance { sight, stands, targets, .. } = sample.task.instance;
    let has_sight = regions.iter().any(|region| region.waters.sight.is_some());
    let [first, widest] = if has_sight { SPREADS_UNDER_SIGHT } else { SPREADS };
    // The caller's views would mistake these spots for those of another solve.
    let views = sight.and_then(|_| Views::lasting(stands, targets.len() + MOST_POINTS / 4));
    // Of the rows that may be left out or lost, the neighbourhoods know nothing.
    let is_plain =
        goal.shares.is_empty() && goal.max_loss.is_none() && targets.len() <= MOST_TABLED;
    let searched =
        sight.filter(|_| is_plain && views.is_some() && control.trace.allows(NEIGHBOURHOODS));
    let mut rounds = Rounds {
        supply: regions[0].supply,
        views: views.as_ref(),
        neighbourhoods: searched
            .map(|sight| Neighbourhoods::new(regions, sight, &goal.required, control)),
        // Beside many point targets, more points cost little.
        spread: (targets.len() / 4).clamp(first, widest),
        holes: (0..regions.len()).map(|at| usize::from(at == regions[0].fairway)).collect(),
        gap: FIRST_GAP.max(control.gap / 2.0),
        last: Solution::default(),
        best: Best::new(regions, goal),
        certified: Solution::default(),
        bound: start.bound,
        completions: 0,
        is_searched: false,
        relaxed: 0,
        late: &OnceLock::new(),
        regions,
        goal,
        control,
        sample,
        widest,
    };
    rounds.spread(f64::INFINITY);
    rounds.try_closed_form();
    let mut start = Some(start);
    let ending = loop {
        if let Break(ending) = rounds.round(start.take()) {
            break ending;
        }
    };
    let Rounds { best: Best { radars, cost, missed, .. }, last, certified, bound, .. } = rounds;
    let Solution { weights, site_weights, prices, .. } = certified;
    let (bound, none) = (Some(bound), NoPlan { ending, bound });
    let solution =
        Solution { radars, missed, bound, weights, site_weights, prices, ending, ..last };
    cost.is_finite().then_some(solution).ok_or(none)
}

impl<'a> Rounds<'a, '_> {
    fn try_closed_form(&mut self) {
        for &region in self.regions.iter().filter(|_| self.control.trace.allows(CLOSED_FORM)) {
            let Some((radars, bound)) = straight::even_cover(region) else { continue };
            self.raise_bound(CLOSED_FORM, bound);
            self.offer_completed(CLOSED_FORM, &radars, self.control);
        }
    }

    /// Offers some radars once they are completed, unless they miss a point target or a required site.
    fn offer_completed(&mut self, part: Part, radars: &[Placement], control: Control) {
        let gives_up = |_: &[_]| self.best.exists() && control.check().is_err();
        let Completion { radars, is_full, .. } = Completion::of(self.regions, radars, &gives_up);
        let is_used = |&site: &usize| radars.iter().any(|it| self.supply.site(it) == Some(site));
        if is_full && self.goal.required.iter().all(is_used) {
            let tally = Tally::new(self.supply, self.sample.task.instance, radars);
            if tally.spare.iter().all(|&spare| spare >= 0) {
                self.best.offer(part, self.sample, tally.radars, control);
            }
        }
    }

    /// Tells why the work must end, once that has been so for longer than the grace.
    fn overdue(&self) -> impl Fn() -> Option<Ending> + Sync + use<'a> {
        let (must_stop, late) = (self.control.must_stop, self.late);
        let grace = GRACE[usize::from(!self.best.exists())];
        move || must_stop().filter(|_| late.get_or_init(Instant::now).elapsed() > grace)
    }

    fn is_proven(&self) -> bool {
        self.best.exists() && self.bound >= (1.0 - self.control.gap.max(ROUNDING)) * self.best.cost
    }

    fn round(&mut self, start: Option<Start>) -> ControlFlow<Ending> {
        let (supply, known, overdue) = (self.supply, self.sample.spots.len(), self.overdue());
        self.solve_sample(start)?;
        if self.is_proven() {
            return Break(Ending::Proven);
        } else if self.refines() {
            return Continue(());
        }
        // The first cover is worth its time however late it is.
        let is_first = self.completions == 0 && !self.best.exists();
        let gives_up = |_: &[_]| !is_first && overdue().is_some();
        let complete = || Completion::of(self.regions, &self.last.radars, &gives_up);
        let Completion { radars, holes, is_full } = self.control.trace.timed(COMPLETION, complete);
        self.completions += 1;
        self.holes.fill(0);
        holes.iter().for_each(|hole| self.holes[hole.fairway] += 1);
        self.sample.add(holes);
        // The range of the radar that an average unit of cost is spent on.
        let mut cost = supply.total_cost(&radars);
        let range =
            radars.iter().map(|it| supply.cost(it) * supply.circle(it).range).sum::<f64>() / cost;
        if is_full {
            let control = Control { must_stop: &overdue, ..self.control };
            cost = self.improve(radars, range, control);
        }
        let mut stop = overdue();
        if self.best.exists() {
            self.control.report(self.best.cost, self.bound);
            stop = self.is_proven().then_some(Ending::Proven).or_else(self.control.must_stop);
        }
        stop.map_or_else(|| self.prepare_next((cost, range), known), Break)
    }

    /// Spreads more points if the first cover shows that the fairway is too long for them.
    fn refines(&mut self) -> bool {
        let ([fewest, wanted, most], radars) =
            (TO_A_RADAR, self.last.radars.len() / self.regions[0].k());
        let is_first = self.completions == 0 && self.views.is_some();
        let is_coarse = is_first && self.spread < (fewest * radars).min(most);
        if is_coarse {
            self.spread = (wanted * radars).min(most);
            self.widest = self.widest.max(self.spread);
            self.spread(f64::INFINITY);
        }
        is_coarse
    }

    fn spread(&mut self, range: f64) {
        let most = self.holes.iter().copied().max().unwrap_or(0);
        for &region in self.regions {
            let is_hard = SPARSER * self.holes[region.fairway] >= most;
            self.sample.spread(region, self.spread / if is_hard { 1 } else { SPARSER }, range);
        }
    }

    fn solve_sample(&mut self, start: Option<Start>) -> ControlFlow<Ending> {
        self.best.revise(self.sample);
        let Self { control, best: Best { cost, .. }, bound, views, .. } = *self;
        let overdue = self.overdue();
        let instance = self.sample.instance();
        let demands = instance.demands;
        let start = start.unwrap_or((&self.last).into());
        let radars = if cost.is_finite() { &self.best.radars } else { start.radars };
        // A bound that has no weights yet would end the solve before it found any.
        let known = if self.certified.weights.is_empty() { 0.0 } else { bound };
        let is_relaxed = !self.last.label_hints.rows.is_empty()
            && (demands.len() as f64) < OUTGROWN * self.relaxed as f64;
        self.relaxed = if is_relaxed { self.relaxed } else { demands.len() };
        let weights = if is_relaxed { &self.certified.weights } else { start.weights };
        let start = Start { radars, bound: known, views, is_relaxed, weights, ..start };
        // A cover of the sample is no cover of the fairway, but its bound holds for both.
        let progress = |standing: Standing| {
            if cost.is_finite() {
                control.report(cost, standing.bound.max(bound));
            }
        };
        let solve = |gap, must_stop: &(dyn Fn() -> Option<Ending> + Sync)| {
            let control = Control { gap, must_stop, progress: &progress, ..control };
            optimise(instance, self.goal, start, control)
        };
        let solved = solve(self.gap, control.must_stop).or_else(|none| {
            let may_go_on = cost.is_infinite() && control.check().is_err();
            if may_go_on { solve(1.0, &overdue) } else { Err(none) }
        });
        match solved {
            Ok(solution) => self.last = solution,
            Err(none) => return Break(none.ending),
        }
        let found = self.last.bound.unwrap_or(0.0);
        if found > bound && !is_relaxed || self.certified.weights.is_empty() {
            self.certified = self.last.clone();
        }
        self.raise_bound(ROW_GENERATION, found);
        Continue(())
    }

    fn raise_bound(&mut self, part: Part, bound: f64) {
        if bound > self.bound {
            self.control.trace.gained(part, Gain::Bound, [self.bound, bound]);
            self.bound = bound;
        }
    }

    /// Offers a full cover and, under sight, makes it cheaper and crosses it with the best plan.
    /// Gives the cost reached.
    fn improve(&mut self, mut radars: Vec<Placement>, range: f64, overdue: Control) -> f64 {
        let (control, earlier) = (self.control, self.best.radars.clone());
        let mut cost = self.best.offer(COMPLETION, self.sample, radars.clone(), overdue);
        let goes_on = |this: &Self| !this.is_proven() && control.check().is_ok();
        let (mut before, is_searched) = (f64::INFINITY, self.needs_neighbourhoods());
        if is_searched && self.spread < self.widest && goes_on(self) {
            self.spread = self.widest;
            self.spread(range);
        }
        let settled = if self.is_searched { &earlier[..] } else { &[] };
        self.is_searched = is_searched;
        while cost < before * (1.0 - WORTH_A_PASS * control.gap)
            && goes_on(self)
            && let Some(search) = self.neighbourhoods.as_mut().filter(|_| is_searched)
        {
            let pass = || search.pass(self.sample, radars, settled);
            (radars, before) = (control.trace.timed(NEIGHBOURHOODS, pass), cost);
            cost = self.best.offer(NEIGHBOURHOODS, self.sample, radars.clone(), overdue);
        }
        if self.views.is_some() && !earlier.is_empty() && goes_on(self) {
            let covering = Covering::with_views(self.sample.instance(), control, self.views);
            let crossed = cover::crossed(&covering, [&earlier, &radars]);
            if self.supply.total_cost(&crossed) < self.best.cost {
                self.offer_completed(CROSSOVER, &crossed, overdue);
            }
        }
        if self.views.is_some() { cost.min(self.best.cost) } else { cost }
    }

    fn needs_neighbourhoods(&self) -> bool {
        let [radars, rounds] = LABELS_ALONE;
        let is_simple = self.regions[0].k() == 1 && self.supply.law.levels().is_some();
        self.neighbourhoods.is_some()
            && (!is_simple || self.last.radars.len() > radars || self.completions > rounds)
    }

    /// Sets the sample and the gap for the next round, after one that began with `known` spots and
    /// gave a cover of this cost and typical range.
    fn prepare_next(&mut self, (cost, range): (f64, f64), known: usize) -> ControlFlow<Ending> {
        // A third of the gap aimed at may go on the holes between the points.
        let (gap, sample_cost) = (self.gap, self.supply.total_cost(&self.last.radars));
        let (hole_loss, search_loss) =
            ((cost - sample_cost) / cost, (sample_cost - self.bound) / cost);
        let aim = ((1.0 - self.bound / self.best.cost) * AIM).max(self.control.gap);
        if hole_loss > aim / 3.0 && self.spread < self.widest {
            let factor = (3.0 * hole_loss / aim).clamp(1.5, 4.0);
            self.spread = self.widest.min((self.spread as f64 * factor) as usize);
            self.spread(range);
        }
        let has_news = self.sample.spots.len() > known;
        let is_stalled = self.last.ending == Ending::Exhausted && search_loss >= hole_loss;
        if is_stalled && self.best.exists()
            || !has_news && (search_loss <= ROUNDING || gap < ROUNDING)
            || self.sample.spots.len() > MOST_POINTS
        {
            return Break(Ending::Exhausted);
        }
        let most = if has_news { FIRST_GAP.max(gap) } else { CLOSER * gap };
        self.gap = (aim - hole_loss.clamp(0.0, aim / 3.0)).min(most);
        // A better bound is dear under sight, and is better sought once the sample has its hard places.
        if self.views.is_some()
            && has_news
            && self.best.cost - sample_cost > HOLES_FIRST * search_loss * cost
        {
            self.gap = self.gap.max(search_loss * cost / sample_cost / CLOSER);
        }
        Continue(())
    }
}
