//! Simulated annealing over the columns of a table. A heuristic.
//!
//! A step lifts one radar, and draws its new place, or none, from Boltzmann's distribution. The
//! limits may be overstepped at a price that rises as it cools, so radars can move between reaches.
//! Where rules call for spare radars, a step lifts a few and completes the rest: ruin and recreate.

use fastrand::Rng;

use super::{
    draft::Draft,
    totals::{COST, Limits, RADARS, charge},
};
use crate::solve::trace::{Part, Trace};

pub const ANNEALING: Part = Part("annealing");

/// The last temperature, as a share of the first.
const COOLING: f64 = 0.05;

/// What straying from a limit costs beyond its price, as a share of that: at first and at last.
const STRICTNESS: [f64; 2] = [0.03, 1.0];

/// One step in so many lifts no radar, and may add one anywhere.
const ADDING_PERIOD: usize = 16;

/// A lifted radar may move to any column that holds one of so many of its rows.
const SAMPLED_ROWS: usize = 2;

/// A choice that is worse than the best by so many temperatures is not drawn.
const HOPELESS: f64 = 7.0;

/// A ruin lifts up to so many radars, and is accepted at this share of the temperature.
const MOST_LIFTED: usize = 3;
const RUIN_HEAT: f64 = 0.3;

#[derive(Clone, Copy)]
pub struct Schedule {
    /// The first temperature, in the units of a plan's value.
    pub heat: f64,
    /// In entries of the matrix visited.
    pub work: usize,
    pub seed: u64,
}

/// What one total adds to the energy: its limit, and its price below and above that.
#[derive(Clone, Copy)]
struct Slopes([f64; 3]);

impl Slopes {
    #[inline]
    fn at(&self, amount: f64) -> f64 {
        let Self([limit, below, above]) = *self;
        (amount - limit) * if amount > limit { above } else { below }
    }
}

/// The best plan met on the way from `draft`. It may be beyond the limits.
pub fn anneal(
    must_stop: impl Fn() -> bool,
    trace: &Trace,
    draft: Draft,
    priced: (&Limits, &[f64]),
    schedule: Schedule,
) -> Vec<usize> {
    let search =
        if draft.table.demand.rules.need_spare_radars() { ruin_and_recreate } else { heat_bath };
    match trace.allows(ANNEALING) && !draft.table.columns.is_empty() {
        true => trace.timed(ANNEALING, || search(&must_stop, draft, priced, schedule)),
        false => draft.plan,
    }
}

fn heat_bath(
    must_stop: &dyn Fn() -> bool,
    mut draft: Draft,
    (limits, prices): (&Limits, &[f64]),
    schedule: Schedule,
) -> Vec<usize> {
    let (table, holders) = (draft.table, draft.table.holders());
    let costs: Vec<f64> = table.columns.iter().map(|column| column.disk.cost).collect();
    // For each total that is a weight, what each column would gain.
    let mut gains = vec![Vec::new(); prices.len()];
    for share in limits.shares() {
        let credit =
            |row: usize| draft.credit(row) * f64::from(table.demand.totals[row] as usize == share);
        gains[share] = table.by_column(&Vec::from_iter((0..holders.len()).map(credit)));
    }
    let shares = Vec::from_iter(limits.shares().filter(|&share| limits.counts(share)));
    // What each total would be priced at if it alone bound the plan.
    let mean_cost = costs.iter().sum::<f64>() / costs.len() as f64;
    let mut usual = table.demand.totals([].iter());
    usual.iter_mut().for_each(|weight| *weight /= draft.totals[RADARS].max(1.0));
    (usual[COST], usual[RADARS]) = (mean_cost, 1.0);
    usual.iter_mut().for_each(|amount| {
        *amount = if *amount > 0.0 { charge(prices, mean_cost) / *amount } else { 0.0 }
    });
    let slopes = |total: usize, strictness: f64| {
        let (price, limit) = (prices[total], limits.most[total]);
        let paid = price - limits.objective[total];
        let bent = [limit, price - strictness * paid, price + strictness * paid.max(usual[total])];
        Slopes(if limit.is_finite() { bent } else { [0.0, price, price] })
    };
    let everywhere: Vec<u32> = (0..costs.len() as u32).collect();
    let mut random = Rng::with_seed(schedule.seed);
    let mut best = (limits.value(&draft.totals), draft.plan.clone());
    let (mut work, mut step, mut energy, mut heat) = (0, 0_usize, Vec::new(), 0.0);
    while work < schedule.work {
        if step.is_multiple_of(32) {
            if must_stop() {
                break;
            }
            let progress = work as f64 / schedule.work as f64;
            let strictness = STRICTNESS[0] * (STRICTNESS[1] / STRICTNESS[0]).powf(progress);
            energy = (0..prices.len()).map(|total| slopes(total, strictness)).collect();
            heat = schedule.heat * COOLING.powf(progress);
        }
        step += 1;
        let mut choices: [&[u32]; SAMPLED_ROWS] = [&[]; SAMPLED_ROWS];
        if draft.plan.is_empty() || step.is_multiple_of(ADDING_PERIOD) {
            choices[0] = &everywhere;
        } else {
            let place = random.usize(..draft.plan.len());
            let runs = &table.columns[draft.plan[place]].runs;
            for choices in choices.iter_mut().filter(|_| !runs.is_empty()) {
                let [start, end] = runs[random.usize(..runs.len())];
                *choices = &holders[random.u32(start..end) as usize];
            }
            draft.remove(place, spread(&holders, &table.demand.totals, &mut gains, &mut work));
        }
        // The least of the energies, each less a Gumbel variate, is a draw from the distribution.
        let mut noise = || heat * (-random.f64().ln()).ln();
        let totals = &draft.totals;
        let as_it_is: f64 =
            energy.iter().zip(totals).map(|(slopes, &amount)| slopes.at(amount)).sum();
        let (mut choice, counted) =
            ((as_it_is + noise(), None), energy[RADARS].at(totals[RADARS] + 1.0));
        for &column in choices.into_iter().flatten() {
            let (column, mut gain) = (column as usize, 0.0);
            let mut level = counted + energy[COST].at(totals[COST] + costs[column]);
            for &share in &shares {
                level += energy[share].at(totals[share] - gains[share][column]);
                gain += gains[share][column];
            }
            if level < choice.0 + HOPELESS * heat && gain > 0.0 && draft.can_add(column) {
                let level = level + noise();
                if level < choice.0 {
                    choice = (level, Some(column));
                }
            }
        }
        work += 50 + 4 * choices.iter().map(|columns| columns.len()).sum::<usize>();
        if let Some(column) = choice.1 {
            draft.add(column, spread(&holders, &table.demand.totals, &mut gains, &mut work));
        }
        if limits.value(&draft.totals) < best.0 {
            best = (limits.value(&draft.totals), draft.plan.clone());
        }
    }
    let last = draft.completed(limits, prices);
    if table.value(limits, &last) <= best.0 { last } else { best.1 }
}

/// Passes a change in a row's credit on to the gains of the columns that hold it.
fn spread(
    holders: &[Vec<u32>],
    totals: &[u32],
    gains: &mut [Vec<f64>],
    work: &mut usize,
) -> impl FnMut(usize, f64) {
    move |row, change| {
        *work += 10 + holders[row].len();
        let gains = &mut gains[totals[row] as usize];
        holders[row].iter().for_each(|&column| gains[column as usize] += change);
    }
}

fn ruin_and_recreate(
    must_stop: &dyn Fn() -> bool,
    draft: Draft,
    (limits, prices): (&Limits, &[f64]),
    schedule: Schedule,
) -> Vec<usize> {
    let (table, mut random) = (draft.table, Rng::with_seed(schedule.seed));
    let runs: usize = table.columns.iter().map(|column| column.runs.len()).sum();
    let steps = schedule.work / (10 * runs + 100 * table.demand.len()) + 1;
    let mut best = (table.value(limits, &draft.plan), draft.plan);
    let mut current = best.clone();
    for step in (0..steps).take_while(|_| !must_stop()) {
        let mut draft = Draft::of(table, current.1.iter().copied());
        let centre =
            random.choice(&current.1).map(|&at| table.columns[at].disk.centre).unwrap_or_default();
        for _ in 0..random.usize(1..=MOST_LIFTED).min(draft.plan.len()) {
            let distances =
                draft.plan.iter().map(|&at| table.columns[at].disk.centre.distance(centre));
            let place = distances.map(f64::to_bits).zip(0..).min().map_or(0, |nearest| nearest.1);
            draft.barred.extend(random.bool().then_some(draft.plan[place]));
            draft.remove(place, |_, _| {});
        }
        let plan = draft.completed(limits, prices);
        let value = table.value(limits, &plan);
        let heat = RUIN_HEAT * schedule.heat * COOLING.powf(step as f64 / steps as f64);
        if value <= current.0 - heat * random.f64().ln() {
            current = (value, plan);
        }
        if current.0 < best.0 {
            best = current.clone();
        }
    }
    best.1
}
