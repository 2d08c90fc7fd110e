//! Simulated annealing over the columns of a table. A heuristic.
//!
//! A step lifts one radar, and draws its new place, or none, from Boltzmann's distribution. The
//! limits may be overstepped at a price that rises as it cools, so radars can move between reaches.

use super::{
    draft::Draft,
    goal::{COST, Goal, MISSED, RADARS, Totals, charge},
};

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

#[derive(Clone, Copy)]
pub struct Schedule {
    /// The first temperature, in the units of the goal's value.
    pub heat: f64,
    /// In entries of the matrix visited.
    pub work: usize,
    pub seed: u64,
}

/// The price of each total below and above its limit.
struct Energy {
    limits: Totals,
    below: Totals,
    above: Totals,
}

impl Energy {
    /// `usual` is what each total would be priced at if it alone bound the plan.
    fn new(goal: Goal, prices: &Totals, usual: &Totals, strictness: f64) -> Self {
        let mut energy = Self { limits: [0.0; 3], below: *prices, above: *prices };
        for total in goal.limited() {
            energy.limits[total] = goal.limits[total];
            energy.below[total] *= 1.0 - strictness;
            energy.above[total] += strictness * prices[total].max(usual[total]);
        }
        energy
    }

    #[inline]
    fn of(&self, totals: Totals) -> f64 {
        let part = |total: usize| {
            let over = totals[total] - self.limits[total];
            over * if over > 0.0 { self.above[total] } else { self.below[total] }
        };
        part(MISSED) + part(COST) + part(RADARS)
    }
}

/// The best plan met on the way from `draft`. It may be beyond the limits.
pub fn anneal(
    must_stop: impl Fn() -> bool,
    mut draft: Draft,
    (goal, prices): (Goal, &Totals),
    schedule: Schedule,
) -> Vec<usize> {
    let (table, holders) = (draft.table, draft.table.holders());
    let costs: Vec<f64> = table.columns.iter().map(|column| column.disk.cost).collect();
    let mut gains =
        table.by_column(&(0..holders.len()).map(|row| draft.credit(row)).collect::<Vec<_>>());
    let mean_cost = costs.iter().sum::<f64>() / costs.len() as f64;
    let usual = [0.0, charge(prices, mean_cost) / mean_cost.max(1e-300), charge(prices, mean_cost)];
    let everywhere: Vec<u32> = (0..costs.len() as u32).collect();
    let mut random = fastrand::Rng::with_seed(schedule.seed);
    let mut best = (goal.value(&draft.totals), draft.plan.clone());
    let (mut work, mut step) = (0, 0_usize);
    let (mut energy, mut heat) = (Energy::new(goal, prices, &usual, 0.0), 0.0);
    while work < schedule.work {
        if step.is_multiple_of(32) {
            if must_stop() {
                break;
            }
            let progress = work as f64 / schedule.work as f64;
            let strictness = STRICTNESS[0] * (STRICTNESS[1] / STRICTNESS[0]).powf(progress);
            energy = Energy::new(goal, prices, &usual, strictness);
            heat = schedule.heat * COOLING.powf(progress);
        }
        step += 1;
        let mut choices: [&[u32]; SAMPLED_ROWS] = [&[]; SAMPLED_ROWS];
        let mut choice = (energy.of(draft.totals), None);
        if draft.plan.is_empty() || step.is_multiple_of(ADDING_PERIOD) {
            choices[0] = &everywhere;
        } else {
            let place = random.usize(..draft.plan.len());
            let runs = &table.columns[draft.plan[place]].runs;
            for choices in &mut choices {
                let [start, end] = runs[random.usize(..runs.len())];
                *choices = &holders[random.u32(start..end) as usize];
            }
            draft.remove(place, spread(&holders, &mut gains, &mut work));
            choice.0 = energy.of(draft.totals);
        }
        // The least of the energies, each less a Gumbel variate, is a draw from the distribution.
        let mut noise = || heat * (-random.f64().ln()).ln();
        choice.0 += noise();
        let [missed, cost, radars] = draft.totals;
        for &column in choices.into_iter().flatten() {
            let column = column as usize;
            let level = energy.of([missed - gains[column], cost + costs[column], radars + 1.0]);
            if level < choice.0 + HOPELESS * heat && gains[column] > 0.0 && draft.can_add(column) {
                let level = level + noise();
                if level < choice.0 {
                    choice = (level, Some(column));
                }
            }
        }
        work += 50 + 4 * choices.iter().map(|columns| columns.len()).sum::<usize>();
        if let Some(column) = choice.1 {
            draft.add(column, spread(&holders, &mut gains, &mut work));
        }
        if goal.value(&draft.totals) < best.0 {
            best = (goal.value(&draft.totals), draft.plan.clone());
        }
    }
    let last = draft.completed(goal, prices);
    if goal.value(&table.totals(&last)) <= best.0 { last } else { best.1 }
}

/// Passes a change in a row's credit on to the gains of the columns that hold it.
fn spread(holders: &[Vec<u32>], gains: &mut [f64], work: &mut usize) -> impl FnMut(usize, f64) {
    move |row, change| {
        *work += 10 + holders[row].len();
        holders[row].iter().for_each(|&column| gains[column as usize] += change);
    }
}
