//! Solves for a sample of the fairways, adds the worst points that the answer misses, and repeats.

use std::{
    ops::ControlFlow::{self, Break, Continue},
    sync::OnceLock,
    time::{Duration, Instant},
};

use fastrand::Rng;

use super::{
    completion::{Completion, with_bulge},
    duty::Corner,
    neighbourhoods::Neighbourhoods,
    region::Region,
    sample::Sample,
    straight,
    supply::Supply,
    table::Table,
    tally::Tally,
};
use crate::solve::{
    exact::{Start, crossover, disk::Disk, views::Views},
    goal::Goal,
    instance::{Control, Ending, Instance, NoPlan, Placement, Solution, Standing},
    optimise::optimise,
    trace::{Gain, Part},
};

const ROW_GENERATION: Part = Part("row generation");
const COMPLETION: Part = Part("greedy completion");
const NEIGHBOURHOODS: Part = Part("neighbourhoods");
const REDUNDANCY: Part = Part("redundant radars");
const CLOSED_FORM: Part = Part("closed form");

/// The points spread evenly at first, and at most. Shadows are better found than guessed at.
const SPREADS: [usize; 2] = [250, 128_000];
const SPREADS_UNDER_SIGHT: [usize; 2] = [1_000, 4_000];
/// A fairway that shows far fewer holes than another gets this many times fewer points.
const SPARSER: usize = 8;
/// Under sight, a spread of fewer points than the first for each radar grows to the second, and up to
/// the third in all. Its cover would take longer to complete than a finer sample takes to solve.
const TO_A_RADAR: [usize; 3] = [8, 50, 16_000];
/// The search ends when the sample reaches this size.
const MOST_POINTS: usize = 500_000;
/// There is no table beside more point targets than this.
const MOST_TABLED: usize = 20_000;
/// The table leaves out radars that cost this many times the dearest of the first cover.
const DEAREST: f64 = 1.5;
/// The share of the gap asked for that the table may lose by dropping points.
const SLACK: f64 = 0.5;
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
    /// The cheapest plan and the highest bound, which may come from different rounds.
    best: Solution,
    cost: f64,
    bound: f64,
    completions: usize,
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
    let (radars, columns, weights) =
        (start.radars.into(), start.columns.into(), start.weights.into());
    let mut rounds = Rounds {
        supply: regions[0].supply,
        views: views.as_ref(),
        neighbourhoods: None,
        // Beside many point targets, more points cost little.
        spread: (targets.len() / 4).clamp(first, widest),
        holes: (0..regions.len()).map(|at| usize::from(at == regions[0].fairway)).collect(),
        gap: FIRST_GAP.max(control.gap / 2.0),
        last: Solution { radars, columns, weights, prices: start.prices, ..Solution::default() },
        best: Solution::default(),
        cost: f64::INFINITY,
        bound: start.bound,
        completions: 0,
        late: &OnceLock::new(),
        regions,
        goal,
        control,
        sample,
        widest,
    };
    rounds.spread(f64::INFINITY);
    rounds.try_closed_form();
    let ending = loop {
        if let Break(ending) = rounds.round() {
            break ending;
        }
    };
    let Rounds { best, last, cost, bound, .. } = rounds;
    let solution = Solution { ending, bound: Some(bound), columns: last.columns, ..best };
    if cost.is_finite() { Ok(solution) } else { Err(NoPlan { ending, bound }) }
}

impl<'a> Rounds<'a, '_> {
    fn try_closed_form(&mut self) {
        for &region in self.regions.iter().filter(|_| self.control.trace.allows(CLOSED_FORM)) {
            let Some((radars, bound)) = straight::even_cover(region) else { continue };
            self.raise_bound(CLOSED_FORM, bound);
            let completion = Completion::of(self.regions, &radars, &|_| false);
            // It heeds no point targets.
            if completion.is_full
                && self.tally(radars).spare[..self.sample.first_spot()].iter().all(|&it| it >= 0)
            {
                self.offer(CLOSED_FORM, completion.radars);
            }
        }
    }

    /// Tells why the work must end, once that has been so for longer than the grace.
    fn overdue(&self) -> impl Fn() -> Option<Ending> + Sync + use<'a> {
        let (Self { control, late, .. }, grace) =
            (self, GRACE[usize::from(self.cost.is_infinite())]);
        let (must_stop, late) = (control.must_stop, *late);
        move || must_stop().filter(|_| late.get_or_init(Instant::now).elapsed() > grace)
    }

    fn is_proven(&self) -> bool {
        self.cost.is_finite()
            && self.cost - self.bound <= self.control.gap.max(ROUNDING) * self.cost
    }

    fn round(&mut self) -> ControlFlow<Ending> {
        let (control, known) = (self.control, self.sample.spots.len());
        self.solve_sample()?;
        if self.is_proven() {
            return Break(Ending::Proven);
        } else if self.refines() {
            return Continue(());
        }
        // The first cover is worth its time however late it is.
        let (is_first, overdue) =
            (self.completions == 0 && self.cost.is_infinite(), self.overdue());
        let gives_up = |_: &[_]| !is_first && overdue().is_some();
        let complete = || Completion::of(self.regions, &self.last.radars, &gives_up);
        let Completion { radars, holes, is_full } = control.trace.timed(COMPLETION, complete);
        self.completions += 1;
        self.holes.fill(0);
        holes.iter().for_each(|hole| self.holes[hole.fairway] += 1);
        self.sample.add(holes);
        let supply = self.supply;
        // The range of the radar that an average unit of cost is spent on.
        let mut cost = supply.total_cost(&radars);
        let range =
            radars.iter().map(|it| supply.cost(it) * supply.circle(it).range).sum::<f64>() / cost;
        if is_full {
            cost = self.offer(COMPLETION, radars);
            cost = self.search_neighbourhoods(range).unwrap_or(cost);
        }
        let stop = if self.cost.is_finite() { (control.must_stop)() } else { overdue() };
        match self.is_proven().then_some(Ending::Proven).or(stop) {
            Some(ending) => Break(ending),
            None => self.prepare_next((cost, range), known),
        }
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

    fn solve_sample(&mut self) -> ControlFlow<Ending> {
        let Self { control, cost, bound, views, .. } = *self;
        let overdue = self.overdue();
        let demands = &self.sample.open_demands();
        let instance = Instance { demands, ..self.sample.instance() };
        let radars = if cost.is_finite() { &self.best.radars } else { &self.last.radars };
        // A bound that has no weights yet would end the solve before it found any.
        let known = if self.best.weights.is_empty() { 0.0 } else { bound };
        let start = Start { radars, bound: known, views, ..(&self.last).into() };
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
        if found > bound || self.best.weights.is_empty() {
            let Solution { radars, missed, .. } = std::mem::take(&mut self.best);
            self.best = Solution { radars, missed, ..self.last.clone() };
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

    fn tally(&self, radars: Vec<Placement>) -> Tally {
        Tally::new(self.supply, self.sample.instance(), radars)
    }

    /// Over terrain a new spot may be hidden from a cover that had passed the test. None if no
    /// radar can be found for one.
    fn serving_the_sample(&self, radars: Vec<Placement>) -> Option<Tally> {
        let tally = self.tally(radars);
        let spots = self.sample.spots.iter().zip(&tally.spare[self.sample.first_spot()..]);
        let missed = Vec::from_iter(spots.filter_map(|(spot, &spare)| (spare < 0).then_some(spot)));
        if missed.is_empty() {
            return Some(tally);
        }
        let mut completion = Completion { radars: tally.radars, holes: Vec::new(), is_full: false };
        let mut over_terrain = self.regions.iter().filter(|region| region.waters.has_terrain());
        let is_served = over_terrain.all(|&region| {
            let own = missed.iter().filter(|spot| spot.fairway == region.fairway);
            completion.fill(
                region,
                &Vec::from_iter(own.map(|it| Corner::at(it.position))),
                0.0,
                &|_| false,
            )
        });
        is_served.then(|| self.tally(completion.radars))
    }

    /// Keeps the parts of a full cover that are cheaper than the best so far, and gives its cost.
    fn offer(&mut self, part: Part, radars: Vec<Placement>) -> f64 {
        let Self { regions, supply, goal, control, cost: before, .. } = *self;
        let overdue = self.overdue();
        let pruned = |radars| {
            let mut tally = self.serving_the_sample(radars)?;
            if control.trace.allows(REDUNDANCY) {
                let stop = || before.is_finite() && overdue().is_some();
                control.trace.timed(REDUNDANCY, || tally.drop_redundant(regions, goal, &stop));
            }
            Some(self.tally(tally.radars))
        };
        let cost = supply.total_cost(&radars);
        let new = pruned(with_bulge(regions, radars));
        let cost = new.as_ref().map_or(cost, |new| supply.total_cost(&new.radars));
        let old =
            before.is_finite().then(|| self.serving_the_sample(self.best.radars.clone())).flatten();
        let crossed = old.as_ref().zip(new.as_ref()).filter(|_| self.is_cover());
        let crossed =
            crossed.map(|(old, new)| self.tally(crossed_over(supply, &old.radars, &new.radars)));
        let plans = [old, new, crossed].into_iter().flatten().filter(|it| it.keeps(goal, supply));
        let cheapest =
            plans.map(|it| (supply.total_cost(&it.radars), it)).min_by(|a, b| a.0.total_cmp(&b.0));
        self.cost = cheapest.as_ref().map_or(f64::INFINITY, |it| it.0);
        if let Some((_, tally)) = cheapest {
            (self.best.missed, self.best.radars) = (tally.missed_weight(goal), tally.radars);
        }
        if self.cost < before {
            control.trace.gained(part, Gain::Plan, [before, self.cost]);
            control.report(self.cost, self.bound);
        }
        cost
    }

    /// Whether the goal asks no more of the rows than that each is served.
    fn is_cover(&self) -> bool {
        self.goal.shares.is_empty() && self.goal.max_loss.is_none()
    }

    /// Works on the best plan if there is sight, and gives its cost then.
    fn search_neighbourhoods(&mut self, range: f64) -> Option<f64> {
        let Self { regions, supply, goal, control, .. } = *self;
        let sight = self.sample.task.instance.sight.filter(|_| self.views.is_some())?;
        let suits = self.is_cover() && self.sample.first_spot() <= MOST_TABLED;
        let is_due = self.cost.is_finite() && !self.is_proven() && control.check().is_ok();
        (suits && is_due && control.trace.allows(NEIGHBOURHOODS)).then_some(())?;
        if self.spread < self.widest {
            self.spread = self.widest;
            self.spread(range);
        }
        let (sample, radars) = (&mut *self.sample, self.best.radars.clone());
        let search = self.neighbourhoods.get_or_insert_with(|| {
            let dearest = DEAREST * radars.iter().map(|it| supply.cost(it)).fold(0.0, f64::max);
            let (viewers, slack) = (Vec::new(), SLACK * control.gap);
            let table = Table { supply, sight, viewers, dearest, slack };
            Neighbourhoods {
                regions,
                required: &goal.required,
                control,
                table,
                random: Rng::with_seed(0),
            }
        });
        let radars = control.trace.timed(NEIGHBOURHOODS, || {
            let first = search.table.viewers.len();
            search.table.extend(sample, control).then_some(())?;
            search.table.drop_dominated(sample, first, true);
            Some(search.pass(sample, radars))
        })?;
        Some(self.offer(NEIGHBOURHOODS, radars))
    }

    /// Sets the sample and the gap for the next round, after one that began with `known` spots and
    /// gave a cover of this cost and typical range.
    fn prepare_next(&mut self, (cost, range): (f64, f64), known: usize) -> ControlFlow<Ending> {
        // A third of the gap aimed at may go on the holes between the points.
        let (gap, sample_cost) = (self.gap, self.supply.total_cost(&self.last.radars));
        let (hole_loss, search_loss) =
            ((cost - sample_cost) / cost, (sample_cost - self.bound) / cost);
        let aim = ((1.0 - self.bound / self.cost) * AIM).max(self.control.gap);
        if hole_loss > aim / 3.0 && self.spread < self.widest {
            let factor = (3.0 * hole_loss / aim).clamp(1.5, 4.0);
            self.spread = self.widest.min((self.spread as f64 * factor) as usize);
            self.spread(range);
        }
        let has_news = self.sample.spots.len() > known;
        let is_stalled = self.last.ending == Ending::Exhausted && search_loss >= hole_loss;
        if is_stalled && self.cost.is_finite()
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
            && self.cost - sample_cost > HOLES_FIRST * search_loss * cost
        {
            self.gap = self.gap.max(search_loss * cost / sample_cost / CLOSER);
        }
        Continue(())
    }
}

/// A cover that is, wherever two differ, as the cheaper one is there.
fn crossed_over(supply: &Supply, one: &[Placement], other: &[Placement]) -> Vec<Placement> {
    let disk = |radar: &Placement| {
        let (piece, cost) =
            (radar.stand.map_or(u32::MAX, |stand| stand as u32), supply.cost(radar));
        Disk {
            centre: radar.position,
            radius: supply.circle(radar).range,
            cost,
            piece,
            site: piece,
        }
    };
    let [one, other] = [one, other].map(|cover| Vec::from_iter(cover.iter().map(disk)));
    let radar = |Disk { centre, radius, piece, .. }| Placement {
        position: centre,
        reach: radius,
        stand: (piece < u32::MAX).then_some(piece as usize),
    };
    crossover::best_of(&one, &other).into_iter().map(radar).collect()
}
