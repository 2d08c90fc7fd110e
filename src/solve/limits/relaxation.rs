//! Solves the linear relaxation over all disks, by generating columns.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    draft::Draft,
    incumbent::BestPlan,
    pdhg::{Iterate, Pdhg},
    supply::{DiskSupply, Duals},
    table::{Demand, RunColumn, Table},
    totals::{COST, Limits, MISSED, RADARS, Totals, charge},
};
use crate::solve::cover::{covering::Stoppable, rounding::ROUNDING};

/// Between two pricings the method restarts so often, after so many steps.
const RESTARTS: usize = 3;
const STEPS: [usize; 2] = [30, 200];

/// For so many rounds, pricing sees about so many rows. Each later round sees twice as many.
const SAMPLED_ROUNDS: usize = 4;
const SAMPLED_ROWS: usize = 12_000;

/// The last goal's prices are kept unless one is so many times what a sample plan pays.
const FARTHEST_PRICE: f64 = 1000.0;

/// A column with no share stays while its reduced cost is within this share of its charge.
const KEPT_MARGIN: f64 = 0.01;

/// What earlier rounds have left, for this goal or the last.
#[derive(Default)]
pub struct Relaxation {
    pub pool: Vec<RunColumn>,
    pub shares: Vec<f64>,
    /// By the supply's rows. Empty before the first round.
    weights: Vec<f64>,
    excesses: FxHashMap<u32, f64>,
    prices: Totals,
    balance: f64,
    rounds: usize,
    /// How far the last certificate may be from the best one.
    pub unsettled: f64,
    /// The best for this goal, and the bound that it proves.
    pub certificate: Duals,
    pub certified: f64,
}

impl Relaxation {
    /// Takes in those columns that are new.
    pub fn extend(&mut self, columns: impl IntoIterator<Item = RunColumn>) {
        let mut known: FxHashSet<_> = self.pool.iter().map(|column| column.disk.key()).collect();
        self.pool.extend(columns.into_iter().filter(|column| known.insert(column.disk.key())));
        self.shares.resize(self.pool.len(), 0.0);
    }

    /// Goes on from these prices and weights.
    pub fn resume(&mut self, certificate: &Duals) {
        (self.prices, self.weights) = (certificate.prices.clone(), certificate.weights.clone());
        self.excesses.clear();
    }

    /// Turns to a goal. Without prices to go on from, takes them from the rates of a `sample` plan.
    pub fn aim(&mut self, limits: &Limits, demand: &Demand, sample: &[f64]) {
        (self.rounds, self.balance, self.unsettled) = (0, 1.0, f64::INFINITY);
        (self.certificate, self.certified) = (Duals::default(), f64::NEG_INFINITY);
        // What the sample watches of each share, and what it spends.
        let mut amounts = demand.totals([].iter());
        amounts.iter_mut().zip(sample).for_each(|(all, amount)| *all = (*all - amount).abs());
        amounts.iter_mut().filter(|amount| **amount <= 0.0).for_each(|amount| *amount = 1.0);
        let value: f64 = amounts.iter().zip(&limits.objective).map(|(sum, part)| sum * part).sum();
        let unit = self
            .prices
            .get(if limits.is_about_cost() { COST } else { MISSED })
            .map_or(0.0, |&it| it);
        let suits = |(total, &price): (usize, &f64)| match limits.counts(total) {
            true => {
                price * amounts[total] <= FARTHEST_PRICE * unit * value
                    && (price > 0.0 || matches!(total, COST | RADARS))
            }
            false => price == 0.0,
        };
        if unit > 0.0
            && self.prices.iter().enumerate().all(suits)
            && charge(&self.prices, 1.0) > 0.0
        {
            let duals = self.weights.iter_mut().chain(self.excesses.values_mut());
            duals.chain(&mut self.prices).for_each(|dual| *dual /= unit);
            for (total, (price, part)) in self.prices.iter_mut().zip(&limits.objective).enumerate()
            {
                *price = if limits.most[total].is_finite() { price.max(*part) } else { *part };
            }
            return;
        }
        self.prices = limits.objective.clone();
        for total in limits.limited() {
            // The last radar watches less for its cost than the average one.
            let margin = match total {
                COST | RADARS if limits.is_about_cost() => 0.0,
                COST | RADARS => 0.5 / limits.limited().count() as f64,
                _ => 2.0,
            };
            self.prices[total] = self.prices[total].max(margin * value / amounts[total]);
        }
        self.weights.clear();
        self.excesses.clear();
    }

    /// Improves the weights, and prices them.
    pub fn round(&mut self, supply: &mut DiskSupply, incumbent: &mut BestPlan) -> Stoppable<()> {
        let estimate = self.improve(supply, incumbent)?;
        self.rounds += 1;
        let trial = self.trial();
        let looseness = (self.unsettled / self.spent()).min(1.0);
        self.prune(&trial, looseness);
        let tolerance = (0.02 * looseness).max(0.05 * incumbent.tolerance.gap).max(1e-7);
        let stride = self.stride(supply);
        let (found, certificate) = supply.price(trial, tolerance, stride)?;
        let bound = incumbent.limits.bound(&certificate.prices, certificate.held(&supply.demand));
        if stride == 1 && bound > self.certified {
            (self.certificate, self.certified) = (certificate, bound);
        }
        self.unsettled = (estimate - bound).abs();
        self.extend(found);
        Ok(())
    }

    /// Pricing is slowest while the weights are far out, and a sample then finds as good disks.
    fn stride(&self, supply: &DiskSupply) -> usize {
        let halvings = self.rounds.saturating_sub(SAMPLED_ROUNDS).min(30);
        let stride = (supply.demand.len() / SAMPLED_ROWS) >> halvings;
        if stride < 3 || supply.is_listed() { 1 } else { stride }
    }

    fn trial(&self) -> Duals {
        Duals { prices: self.prices.clone(), weights: self.weights.clone(), ..Default::default() }
    }

    /// Solves over the pool, and offers a rounding of the shares. Gives about the value.
    fn improve(&mut self, supply: &DiskSupply, incumbent: &mut BestPlan) -> Stoppable<f64> {
        let limits = &incumbent.limits.clone();
        self.extend(incumbent.plan.iter().cloned());
        let (table, merged) = Table::new(&supply.demand, &self.pool);

        let programme = Pdhg::new(&table, limits, least_prices(limits, &supply.demand, incumbent));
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

        let rounded = Draft::rounded(&table, limits, &self.prices, &self.shares);
        if table.value(limits, &rounded) < incumbent.value {
            incumbent.offer(ROUNDING, supply, &table.disks(&rounded));
        }
        Ok(estimate)
    }

    /// What the shares are charged in all.
    fn spent(&self) -> f64 {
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
        Iterate { shares: self.shares.clone(), weights, excesses, prices: self.prices.clone() }
    }

    /// Shares each merged row's weight out. Its members keep their differences, which columns
    /// that have since left the pool may have called for.
    fn keep(&mut self, at: Iterate, table: &Table, merged: &[u32], demand: &Demand) {
        let cap = |demand: &Demand, row: usize| {
            demand.penalty(&at.prices, row) / f64::from(demand.radars[row])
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

    fn prune(&mut self, trial: &Duals, looseness: f64) {
        let (reduced, margin) = (trial.reduced_costs(), KEPT_MARGIN + 2.0 * looseness);
        let is_kept = |(column, share): &(RunColumn, f64)| {
            let excess = self.excesses.get(&column.disk.site).unwrap_or(&0.0);
            *share > 0.0
                || reduced(column) + excess <= margin * charge(&trial.prices, column.disk.cost)
        };
        let pool = std::mem::take(&mut self.pool).into_iter().zip(std::mem::take(&mut self.shares));
        (self.pool, self.shares) = pool.filter(is_kept).unzip();
    }
}

/// Where limits leave room to watch everything, their true prices are 0 and would rank no disk
/// above another. These cost the bound a hundredth of the lightest target, or a trace of money.
fn least_prices(limits: &Limits, demand: &Demand, best: &BestPlan) -> Totals {
    let (lightest, weights) = (demand.lightest(), demand.totals([].iter()));
    let least = |total: usize| match total {
        COST | RADARS if limits.is_about_cost() => 0.0,
        COST | RADARS => {
            0.01 * lightest / if limits.most[total] > 0.0 { limits.most[total] } else { 1.0 }
        }
        _ => {
            1e-7 * best.tolerance.weight.unwrap_or(best.totals[COST]) / weights[total].max(lightest)
        }
    };
    (0..weights.len()).map(|total| least(total).max(limits.objective[total])).collect()
}
