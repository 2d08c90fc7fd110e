//! Solves the linear relaxation over all disks, by generating columns.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    annealing::{Schedule, anneal},
    draft::Draft,
    incumbent::BestPlan,
    pdhg::{Iterate, Programme},
    supply::{Certificate, Supply},
    table::{Column, Demand, Table},
    totals::{COST, Limits, MISSED, RADARS, Totals, charge},
};
use crate::solve::{
    cover::{covering::Stoppable, rounding::ROUNDING},
    trace::Part,
};

const COLUMN_POOL: Part = Part("column pool");

/// Between two pricings the method restarts so often, after so many steps.
const RESTARTS: usize = 3;
const STEPS: [usize; 2] = [30, 200];

/// So many times in a round, the pool takes back columns that it once had.
const RECALLS: usize = 3;

/// A rounding is annealed for so much work for each entry of the table, unless that is too much.
const ANNEALED: usize = 20;
const MOST_ANNEALED: usize = 10_000_000;

/// For so many rounds, pricing sees about so many rows. Each later round sees twice as many.
const SAMPLED_ROUNDS: usize = 4;
const SAMPLED_ROWS: usize = 12_000;

/// The last goal's prices are kept unless one is so many times what a sample plan pays.
const FARTHEST_PRICE: f64 = 1000.0;

/// A column with no share stays while its reduced cost is within this share of its charge.
const KEPT_MARGIN: f64 = 0.01;

/// Of what every radar costs, this share is taken as the price of a radar. The rest keeps every
/// charge above 0.
const REBATE: f64 = 0.999;

/// The plans with at most so many radars, or with at least so many.
#[derive(Clone, Copy)]
pub struct Side {
    pub radars: f64,
    pub is_floor: bool,
}

/// What earlier rounds have left, for this goal or the last.
#[derive(Clone, Default)]
pub struct Relaxation {
    pub pool: Vec<Column>,
    pub shares: Vec<f64>,
    /// By the supply's rows. Empty before the first round.
    weights: Vec<f64>,
    excesses: FxHashMap<u32, f64>,
    prices: Totals,
    balance: f64,
    rounds: usize,
    /// How far the last certificate may be from the best one.
    pub unsettled: f64,
    /// The plans that it is about, unless all. Under a floor, a radar has a negative price.
    pub side: Option<Side>,
    /// The best for this goal and side, and the bound that it proves.
    pub certificate: Certificate,
    pub certified: f64,
}

impl Relaxation {
    /// Takes in those columns that are new.
    pub fn extend(&mut self, columns: impl IntoIterator<Item = Column>) {
        let mut known: FxHashSet<_> = self.pool.iter().map(|column| column.disk.key()).collect();
        self.pool.extend(columns.into_iter().filter(|column| known.insert(column.disk.key())));
        self.shares.resize(self.pool.len(), 0.0);
    }

    fn restart(&mut self) {
        (self.rounds, self.balance, self.unsettled) = (0, 1.0, f64::INFINITY);
        (self.certificate, self.certified) = (Certificate::default(), f64::NEG_INFINITY);
    }

    /// A copy for each side of the number of radars, if that is far from whole.
    pub fn split(&self) -> Option<[Self; 2]> {
        let count: f64 = self.shares.iter().sum();
        let side = |(radars, is_floor)| {
            let mut part = Self { side: Some(Side { radars, is_floor }), ..self.clone() };
            part.restart();
            part
        };
        let is_open = self.side.is_none() && (0.02..0.98).contains(&count.fract());
        is_open.then(|| [(count.floor(), false), (count.ceil(), true)].map(side))
    }

    /// Goes on from these prices and weights.
    pub fn resume(&mut self, certificate: &Certificate) {
        (self.prices, self.weights) = (certificate.prices.clone(), certificate.weights.clone());
        self.excesses.clear();
    }

    /// Turns to a goal. Without prices to go on from, takes them from the rates of a `sample` plan.
    pub fn aim(&mut self, limits: &Limits, demand: &Demand, sample: &[f64]) {
        self.restart();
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
    pub fn round(&mut self, supply: &mut Supply, incumbent: &mut BestPlan) -> Stoppable<()> {
        let mut bounded = incumbent.limits.clone();
        bounded.most[RADARS] = self.side.map_or(bounded.most[RADARS], |side| side.radars);
        let mut estimate = self.improve(supply, incumbent, &bounded)?;
        // Columns from earlier rounds and goals are much cheaper to try than all the disks.
        for _ in (0..RECALLS).filter(|_| supply.covering.control.trace.allows(COLUMN_POOL)) {
            let known = self.pool.len();
            self.extend(
                supply.recall(&Certificate { excesses: self.excesses.clone(), ..self.trial() }),
            );
            if self.pool.len() == known {
                break;
            }
            estimate = self.improve(supply, incumbent, &bounded)?;
        }
        self.rounds += 1;
        let trial = self.trial();
        let looseness = (self.unsettled / self.spent()).min(1.0);
        self.prune(&trial, looseness);
        let tolerance = (0.02 * looseness).max(0.05 * incumbent.tolerance.gap).max(1e-7);
        let stride = self.stride(supply);
        let (found, certificate) = supply.price(trial, &self.pool, (tolerance, stride))?;
        let bound = bounded.bound(&certificate.prices, certificate.held(&supply.demand));
        if stride == 1 && bound > self.certified {
            (self.certificate, self.certified) = (certificate, bound);
        }
        self.unsettled = (estimate - bound).abs();
        self.extend(found);
        Ok(())
    }

    /// Pricing is slowest while the weights are far out, and a sample then finds as good disks.
    fn stride(&self, supply: &Supply) -> usize {
        let halvings = self.rounds.saturating_sub(SAMPLED_ROUNDS).min(30);
        let stride = (supply.demand.len() / SAMPLED_ROWS) >> halvings;
        if stride < 3 || supply.is_listed() { 1 } else { stride }
    }

    fn trial(&self) -> Certificate {
        Certificate {
            prices: self.prices.clone(),
            weights: self.weights.clone(),
            ..Default::default()
        }
    }

    /// Solves over the pool, and offers a rounding of the shares. Gives about the value.
    fn improve(
        &mut self,
        supply: &Supply,
        incumbent: &mut BestPlan,
        bounded: &Limits,
    ) -> Stoppable<f64> {
        let (limits, trace) = (&incumbent.limits.clone(), supply.covering.control.trace);
        self.extend(incumbent.plan.iter().cloned());
        let (table, merged) = Table::new(&supply.demand, &self.pool, supply.site_rule);

        // On a side the number of radars is as good as fixed, so what each costs at least can be
        // counted with the radars and not with the money. No price is then negative.
        let rebate = self.side.map_or(0.0, |_| REBATE * supply.least_cost());
        let programme = Programme::new(
            &table,
            bounded,
            least_prices(bounded, &supply.demand, incumbent),
            rebate,
        );
        let mut at = self.iterate(&table, &merged);
        at.prices[RADARS] += rebate * at.prices[COST];
        if self.weights.is_empty() {
            at.weights = programme.even_weights(&at.prices, &at.shares);
        }
        let steps = (STEPS[0] + 5 * self.rounds).min(STEPS[1]);
        for _ in 0..RESTARTS {
            at = programme.advance(&at, steps, &mut self.balance, &supply.covering)?;
        }
        let (estimate, price) =
            (programme.estimate(&at), at.prices[RADARS] - rebate * at.prices[COST]);
        let is_floor = self.side.is_some_and(|side| side.is_floor);
        at.prices[RADARS] = if is_floor { price.min(0.0) } else { price.max(0.0) };
        self.keep(at, &table, &merged, &supply.demand);

        let mut rounded = Draft::rounded(&table, limits, &self.prices, &self.shares);
        // Rounding cannot grow or shrink a radar to fit the limit, and pricing may take long.
        let work = ANNEALED * table.entries();
        if !supply.is_listed() && work < MOST_ANNEALED && !rounded.is_empty() {
            let heat = 0.3 * incumbent.gap_above(estimate).abs() / rounded.len() as f64;
            let schedule = Schedule { heat, work, seed: self.rounds as u64 };
            let must_stop = || supply.covering.check().is_err();
            rounded = anneal(
                must_stop,
                trace,
                Draft::of(&table, rounded),
                (limits, &self.prices),
                schedule,
            );
        }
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
