//! Solves the linear relaxation over all disks, by generating columns.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    draft::Draft,
    goal::{COST, Goal, MISSED, RADARS, Totals, charge},
    incumbent::Incumbent,
    pdhg::{Iterate, Programme},
    supply::{Certificate, Supply},
    table::{Column, Demand, Table},
};
use crate::solve::exact::covering::Stoppable;

/// Between two pricings the method restarts so often, after so many steps.
const RESTARTS: usize = 3;
const STEPS: [usize; 2] = [30, 200];

/// A column with no share stays while its reduced cost is within this share of its charge.
const KEPT_MARGIN: f64 = 0.01;

/// What earlier rounds have left, for this goal or the last.
#[derive(Default)]
pub struct Relaxation {
    pub pool: Vec<Column>,
    pub shares: Vec<f64>,
    /// By the supply's rows. Empty before the first round.
    weights: Vec<f64>,
    excesses: FxHashMap<u32, f64>,
    pub prices: Totals,
    balance: f64,
    rounds: usize,
    /// How far the last certificate may be from the best one.
    pub unsettled: f64,
}

impl Relaxation {
    /// Takes in those columns that are new.
    pub fn extend(&mut self, columns: impl IntoIterator<Item = Column>) {
        let mut known: FxHashSet<_> = self.pool.iter().map(|column| column.disk.key()).collect();
        self.pool.extend(columns.into_iter().filter(|column| known.insert(column.disk.key())));
        self.shares.resize(self.pool.len(), 0.0);
    }

    /// Turns to a goal. Without prices to go on from, takes them from the rates of a `sample` plan.
    pub fn aim(&mut self, goal: Goal, demand: &Demand, sample: &Totals) {
        (self.rounds, self.balance, self.unsettled) = (0, 1.0, f64::INFINITY);
        let unit = self.prices[goal.least];
        let is_priced = |total: usize| total == goal.least || goal.limits[total].is_finite();
        if unit > 0.0 && (0..3).all(|total| is_priced(total) || self.prices[total] == 0.0) {
            let duals = self.weights.iter_mut().chain(self.excesses.values_mut());
            duals.chain(&mut self.prices).for_each(|dual| *dual /= unit);
            return;
        }
        let watched = demand.weights.iter().sum::<f64>() - sample[MISSED];
        let amounts =
            [watched, sample[COST], sample[RADARS]].map(|sum| if sum > 0.0 { sum } else { 1.0 });
        self.prices = [0.0; 3];
        for total in goal.limited().filter(|&total| goal.least == MISSED || total == MISSED) {
            // The last radar watches less for its cost than the average one.
            let margin = if total == MISSED { 2.0 } else { 0.5 / goal.limited().count() as f64 };
            self.prices[total] = margin * amounts[goal.least] / amounts[total];
        }
        self.prices[goal.least] = 1.0;
        self.weights.clear();
        self.excesses.clear();
    }

    /// Improves the weights, prices them, and offers the certificate and a rounding of the shares.
    pub fn round(&mut self, supply: &mut Supply, incumbent: &mut Incumbent) -> Stoppable<()> {
        let goal = incumbent.standard.goal;
        self.extend(incumbent.plan.iter().cloned());
        let (table, merged) = Table::new(&supply.demand, &self.pool, supply.site_rule);
        let programme = Programme::new(&table, goal, least_prices(goal, &supply.demand));
        let mut at = self.iterate(&table, &merged);
        if self.weights.is_empty() {
            at.weights = programme.even_weights(&at.prices, &at.shares);
        }
        let steps = (STEPS[0] + 5 * self.rounds).min(STEPS[1]);
        for _ in 0..RESTARTS {
            at = programme.advance(&at, steps, &mut self.balance, &supply.covering)?;
        }
        let estimate = programme.estimate(&at);
        self.keep(at, &table, &merged, &supply.demand);
        self.rounds += 1;

        let rounded = Draft::rounded(&table, goal, &self.prices, &self.shares);
        if goal.value(&table.totals(&rounded)) < incumbent.value() {
            incumbent.offer(supply, &table.disks(&rounded));
        }
        let trial = Certificate {
            prices: self.prices,
            weights: self.weights.clone(),
            ..Default::default()
        };
        let looseness = (self.unsettled / self.spent()).min(1.0);
        self.prune(&trial, looseness);
        let (found, certificate) = supply.price(trial, &self.pool, (0.02 * looseness).max(1e-7))?;
        let bound = incumbent.offer_certificate(supply, certificate);
        self.unsettled = (estimate - bound).abs();
        self.extend(found);
        Ok(())
    }

    /// What the shares are charged in all.
    pub fn spent(&self) -> f64 {
        let charges = self.pool.iter().map(|column| charge(&self.prices, column.disk.cost));
        charges.zip(&self.shares).map(|(charge, share)| charge * share).sum()
    }

    fn iterate(&self, table: &Table, merged: &[u32]) -> Iterate {
        let mut weights = vec![0.0; table.demand.len()];
        merged.iter().zip(&self.weights).for_each(|(&row, y)| weights[row as usize] += y);
        let mut excesses = vec![0.0; table.site_count];
        for (column, &site) in table.columns.iter().zip(&table.sites) {
            excesses[site] = self.excesses.get(&column.disk.site).copied().unwrap_or(0.0);
        }
        Iterate { shares: self.shares.clone(), weights, excesses, prices: self.prices }
    }

    /// Shares each merged row's weight out. Its members keep their differences, which columns
    /// that have since left the pool may have called for.
    fn keep(&mut self, at: Iterate, table: &Table, merged: &[u32], demand: &Demand) {
        let cap = |demand: &Demand, row: usize| {
            at.prices[MISSED] * demand.weights[row] / f64::from(demand.radars[row])
        };
        self.weights.resize(demand.len(), 0.0);
        let mut before = vec![0.0; table.demand.len()];
        for (row, weight) in self.weights.iter_mut().enumerate() {
            *weight = weight.min(cap(demand, row));
            before[merged[row] as usize] += *weight;
        }
        for (row, weight) in self.weights.iter_mut().enumerate() {
            let whole = merged[row] as usize;
            let (before, after) = (before[whole], at.weights[whole]);
            if after < before {
                *weight *= after / before;
            } else if after > before {
                let filled =
                    ((after - before) / (cap(&table.demand, whole) - before)).clamp(0.0, 1.0);
                *weight += filled * (cap(demand, row) - *weight);
            }
        }
        let sites = table.columns.iter().zip(&table.sites);
        let excesses = sites.map(|(column, &site)| (column.disk.site, at.excesses[site]));
        self.excesses = excesses.filter(|&(_, excess)| excess > 0.0).collect();
        (self.shares, self.prices) = (at.shares, at.prices);
    }

    fn prune(&mut self, trial: &Certificate, looseness: f64) {
        let (reduced, margin) = (trial.reduced_costs(), KEPT_MARGIN + 2.0 * looseness);
        let is_kept = |(column, share): &(Column, f64)| {
            let excess = self.excesses.get(&column.disk.site).unwrap_or(&0.0);
            *share > 0.0
                || reduced(column) + excess <= margin * charge(&trial.prices, column.disk.cost)
        };
        let pool = std::mem::take(&mut self.pool).into_iter().zip(std::mem::take(&mut self.shares));
        (self.pool, self.shares) = pool.filter(is_kept).unzip();
    }
}

/// Where limits leave room to watch everything, their true prices are 0 and would rank no disk
/// above another. These cost the bound a hundredth of the lightest target.
fn least_prices(goal: Goal, demand: &Demand) -> Totals {
    let lightest = demand.weights.iter().copied().fold(f64::INFINITY, f64::min);
    match goal.least {
        MISSED => goal.limits.map(|limit| 0.01 * lightest / if limit > 0.0 { limit } else { 1.0 }),
        _ => [f64::MIN_POSITIVE.sqrt(), 0.0, 0.0],
    }
}
