//! The linear relaxation over one table, by the primal-dual hybrid gradient method with Halpern's
//! anchor and reflection. A step costs one pass over the runs, in any shape of water, and a solve
//! goes on from the last one whatever columns have come and gone. No bound rests on its accuracy.

use super::{
    table::{RunColumn, Table},
    totals::{COST, Limits, RADARS, Totals, charge},
};
use crate::solve::cover::covering::{Covering, Stoppable};

/// How freely a price moves, beside the weights. More follows a new limit sooner, but slows shares.
const PRICE_FREEDOM: f64 = 0.3;

/// A weight of 0 moves as if it were this share of an even one.
const LEAST_WEIGHT: f64 = 0.5;

/// The range of the ratio between the steps of shares and those of weights.
const BALANCES: [f64; 2] = [0.3, 30.0];

/// A point of the relaxation and of its dual.
#[derive(Clone, Default)]
pub struct Iterate {
    /// By column.
    pub shares: Vec<f64>,
    /// By row.
    pub weights: Vec<f64>,
    /// By site.
    pub excesses: Vec<f64>,
    pub prices: Totals,
}

impl Iterate {
    fn duals(&self) -> impl Iterator<Item = &f64> {
        self.weights.iter().chain(&self.excesses).chain(&self.prices[COST..=RADARS])
    }

    /// Moves to the reflection in `next`, and then the share `pull` of the way to `anchor`.
    fn reflect(&mut self, next: &Self, anchor: &Self, pull: f64) {
        let mix = |own: &mut [f64], next: &[f64], anchor: &[f64]| {
            for ((own, next), anchor) in own.iter_mut().zip(next).zip(anchor) {
                *own = (1.0 - pull) * (2.0 * next - *own) + pull * anchor;
            }
        };
        mix(&mut self.shares, &next.shares, &anchor.shares);
        mix(&mut self.weights, &next.weights, &anchor.weights);
        mix(&mut self.excesses, &next.excesses, &anchor.excesses);
        let mut spent = [self.prices[COST], self.prices[RADARS]];
        mix(&mut spent, &next.prices[COST..], &anchor.prices[COST..]);
        self.prices.clone_from(&next.prices);
        self.prices[COST..=RADARS].copy_from_slice(&spent);
    }
}

pub struct Pdhg<'a> {
    table: &'a Table,
    limits: &'a Limits,
    least_prices: Totals,
    costs: Vec<f64>,
    demands: Vec<f64>,
    /// Each row's weight for each radar that it needs. At its price, this caps the dual weight.
    worths: Vec<f64>,
    /// A share of 0 moves as if it were this.
    least_shares: Vec<f64>,
}

impl<'a> Pdhg<'a> {
    pub fn new(table: &'a Table, limits: &'a Limits, least_prices: Totals) -> Self {
        let demands: Vec<f64> = table.demand.radars.iter().map(|&k| f64::from(k)).collect();
        let crowds = table.by_column(&table.by_row(&vec![1.0; table.columns.len()]));
        let least_share = |(column, crowd): (&RunColumn, f64)| column.len() as f64 / crowd.max(1.0);
        Self {
            least_shares: table.columns.iter().zip(crowds).map(least_share).collect(),
            costs: table.columns.iter().map(|column| column.disk.cost).collect(),
            worths: table.demand.weights.iter().zip(&demands).map(|(w, k)| w / k).collect(),
            demands,
            least_prices,
            table,
            limits,
        }
    }

    fn total(&self, row: usize) -> usize {
        self.table.demand.totals[row] as usize
    }

    /// The weights that spread the charge of the columns evenly over what they hold.
    pub fn even_weights(&self, prices: &[f64], shares: &[f64]) -> Vec<f64> {
        let sizes = self.sizes(shares);
        let caps = Vec::from_iter(
            (0..self.worths.len()).map(|row| prices[self.total(row)] * self.worths[row]),
        );
        let held = self.table.by_column(&caps);
        let rate = |at: usize| {
            if held[at] > 0.0 { sizes[at] * charge(prices, self.costs[at]) / held[at] } else { 0.0 }
        };
        let rates = self.table.by_row(&(0..sizes.len()).map(rate).collect::<Vec<_>>());
        let even = |(row, (rate, size)): (usize, (f64, f64))| {
            let most = if self.limits.most[self.total(row)] == 0.0 { f64::INFINITY } else { 1.0 };
            caps[row] * if size > 1e-9 { (rate / size).clamp(1e-9, most) } else { 1.0 }
        };
        rates.into_iter().zip(self.table.by_row(&sizes)).enumerate().map(even).collect()
    }

    fn sizes(&self, shares: &[f64]) -> Vec<f64> {
        shares.iter().zip(&self.least_shares).map(|(share, least)| share + least).collect()
    }

    /// Step lengths in proportion to each variable's size, and short enough by Schur's test.
    fn step_lengths(&self, at: &Iterate, balance: f64) -> Iterate {
        let (table, sizes) = (self.table, self.sizes(&at.shares));
        let mut weights = self.even_weights(&at.prices, &at.shares);
        weights.iter_mut().zip(&at.weights).for_each(|(size, y)| *size = LEAST_WEIGHT * *size + y);
        let sums = self.usage(&sizes);
        let spent = charge(&at.prices, sums[COST] / sums[RADARS]) * sums[RADARS];
        let (mut price_sizes, mut prices) = ([0.0; 3], vec![0.0; at.prices.len()]);
        for total in self.limits.limited().filter(|&total| sums.get(total) > Some(&0.0)) {
            price_sizes[total] = PRICE_FREEDOM * (at.prices[total] + 0.1 * spent / sums[total]);
            prices[total] = price_sizes[total] / sums[total] / balance;
        }
        let binds = f64::from(table.demand.rules.one_per_site);
        let excess_size = |site: usize| binds * (at.excesses[site] + 0.1 * spent / sums[RADARS]);
        let held = table.by_column(&weights);
        let share_step = |at: usize| {
            let pulls =
                held[at] + charge(&price_sizes, self.costs[at]) + excess_size(table.sites[at]);
            balance * sizes[at] / pulls.max(1e-300)
        };
        let weight_step = |(size, holding): (&f64, f64)| size / holding.max(0.01) / balance;
        let excess_step = |(site, standing): (usize, f64)| excess_size(site) / standing / balance;
        Iterate {
            shares: (0..sizes.len()).map(share_step).collect(),
            weights: weights.iter().zip(table.by_row(&sizes)).map(weight_step).collect(),
            excesses: table.by_site(&sizes).into_iter().enumerate().map(excess_step).collect(),
            prices,
        }
    }

    /// The cost and the number of the radars that these shares stand for.
    fn usage(&self, shares: &[f64]) -> [f64; 3] {
        [0.0, shares.iter().zip(&self.costs).map(|(x, cost)| x * cost).sum(), shares.iter().sum()]
    }

    /// Takes so many steps from `start`, and adapts `balance` to how far each side moved.
    pub fn advance(
        &self,
        start: &Iterate,
        steps: usize,
        balance: &mut f64,
        covering: &Covering,
    ) -> Stoppable<Iterate> {
        let lengths = self.step_lengths(start, *balance);
        let mut at = start.clone();
        for step in 1..steps {
            covering.check()?;
            at.reflect(&self.step(&at, &lengths), start, 1.0 / (step + 1) as f64);
        }
        let end = self.step(&at, &lengths);
        let moved = |((from, to), length): ((&f64, &f64), &f64)| {
            if *length > 0.0 { (to - from) * (to - from) / length } else { 0.0 }
        };
        let primal: f64 =
            start.shares.iter().zip(&end.shares).zip(&lengths.shares).map(moved).sum();
        let dual: f64 = start.duals().zip(end.duals()).zip(lengths.duals()).map(moved).sum();
        if primal > 0.0 && dual > 0.0 {
            *balance = (*balance * (primal / dual).powf(0.125)).clamp(BALANCES[0], BALANCES[1]);
        }
        Ok(end)
    }

    fn step(&self, at: &Iterate, lengths: &Iterate) -> Iterate {
        let table = self.table;
        let mut shares = table.by_column(&at.weights);
        for (column, held) in shares.iter_mut().enumerate() {
            let asked = charge(&at.prices, self.costs[column]) + at.excesses[table.sites[column]];
            *held = (at.shares[column] + lengths.shares[column] * (*held - asked)).max(0.0);
        }
        let ahead: Vec<f64> =
            shares.iter().zip(&at.shares).map(|(new, old)| 2.0 * new - old).collect();

        let mut weights = table.by_row(&ahead);
        let rows = at.weights.iter().zip(&lengths.weights).zip(&self.demands);
        for (seen, ((weight, length), demand)) in weights.iter_mut().zip(rows) {
            *seen = (weight + length * (demand - *seen)).max(0.0);
        }
        let (mut prices, usage) = (at.prices.clone(), self.usage(&ahead));
        for total in self.limits.limited() {
            prices[total] = match total {
                COST | RADARS => {
                    prices[total] + lengths.prices[total] * (usage[total] - self.limits.most[total])
                }
                _ => self.price_of_weight(total, [&weights, &lengths.weights], prices[total]),
            }
            .max(self.least_prices[total]);
        }
        for ((weight, worth), &total) in
            weights.iter_mut().zip(&self.worths).zip(&table.demand.totals)
        {
            *weight = weight.min(prices[total as usize] * worth);
        }
        let mut excesses = at.excesses.clone();
        if table.demand.rules.one_per_site {
            let sites = table.by_site(&ahead).into_iter().zip(&lengths.excesses);
            for (excess, (standing, length)) in excesses.iter_mut().zip(sites) {
                *excess = (*excess + length * (standing - 1.0)).max(0.0);
            }
        }
        Iterate { shares, weights, excesses, prices }
    }

    /// The price at which capping these weights forgoes just the weight that may be missed, by
    /// Newton's method.
    fn price_of_weight(
        &self,
        total: usize,
        [weights, lengths]: [&[f64]; 2],
        mut price: f64,
    ) -> f64 {
        let rows = || {
            let rows = weights.iter().zip(&self.worths).zip(lengths).zip(&self.table.demand.totals);
            rows.filter(|&(_, &own)| own as usize == total)
        };
        if self.limits.most[total] == 0.0 {
            let needed =
                rows().map(|(((y, &worth), _), _)| if worth > 0.0 { y / worth } else { 0.0 });
            return needed.fold(0.0, f64::max);
        }
        for _ in 0..20 {
            let (mut missed, mut slope) = (0.0, 0.0);
            for (((weight, worth), length), _) in rows() {
                let rate =
                    if *weight > price * worth && *length > 0.0 { worth / length } else { 0.0 };
                missed += rate * weight;
                slope += rate * worth;
            }
            let next = if slope > 0.0 {
                ((missed - self.limits.most[total]) / slope).max(0.0)
            } else {
                0.0
            };
            let has_settled = (next - price).abs() <= 1e-7 * price;
            price = next;
            if has_settled {
                break;
            }
        }
        price
    }

    /// About the relaxation's value, from above: that of the shares, with the price of what they
    /// overstep.
    pub fn estimate(&self, at: &Iterate) -> f64 {
        let (seen, usage) = (self.table.by_row(&at.shares), self.usage(&at.shares));
        let forgone = |row: usize| {
            let rate = (2.0 * at.weights[row]).min(at.prices[self.total(row)] * self.worths[row]);
            rate * (self.demands[row] - seen[row]).max(0.0)
        };
        let crowded = self.table.by_site(&at.shares).into_iter().zip(&at.excesses);
        let paid = (0..seen.len()).map(forgone).sum::<f64>()
            + crowded.map(|(standing, excess)| excess * (standing - 1.0).max(0.0)).sum::<f64>()
            + at.prices[COST] * usage[COST]
            + at.prices[RADARS] * usage[RADARS];
        self.limits.bound(&at.prices, paid)
    }
}
