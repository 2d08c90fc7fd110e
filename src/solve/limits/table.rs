//! Which rows each column holds. Rows lie in the order of a k-d tree, so a column is a few runs
//! of them, and a product with the matrix costs far less than its count of ones.

use std::{ops::Range, sync::Arc};

use rustc_hash::FxHashMap;

use super::{
    rules::Rules,
    totals::{COST, Limits, RADARS, Totals},
};
use crate::solve::{cover::disk::Disk, instance::Prices};

/// The first row of a run, and the row after its last.
pub type Run = [u32; 2];

/// Appends a run, joined to the last one if they touch.
pub fn push_run(runs: &mut Vec<Run>, [start, end]: Run) {
    match runs.last_mut() {
        _ if start == end => {}
        Some(last) if last[1] == start => last[1] = end,
        _ => runs.push([start, end]),
    }
}

#[inline]
pub fn span(&[start, end]: &Run) -> Range<usize> {
    start as usize..end as usize
}

/// A disk, with the rows that it holds.
#[derive(Clone)]
pub struct RunColumn {
    pub disk: Disk,
    pub runs: Arc<[Run]>,
}

impl RunColumn {
    pub fn rows(&self) -> impl Iterator<Item = usize> {
        self.runs.iter().flat_map(span)
    }

    pub fn len(&self) -> usize {
        self.runs.iter().map(|run| span(run).len()).sum()
    }

    /// The sum over its rows, given the [`running_sums`] of their values.
    #[inline]
    pub fn sum(&self, running: &[f64]) -> f64 {
        self.runs.iter().map(|&[start, end]| running[end as usize] - running[start as usize]).sum()
    }
}

/// The sum of the values before each place, and of them all.
pub fn running_sums(values: &[f64]) -> Vec<f64> {
    let (mut sums, mut sum) = (vec![0.0; values.len() + 1], 0.0);
    for (after, value) in sums[1..].iter_mut().zip(values) {
        sum += value;
        *after = sum;
    }
    sums
}

/// Rows, each with a weight, the number of radars that must see it, and the total in which it counts
/// if it is missed.
#[derive(Default)]
pub struct Demand {
    pub weights: Vec<f64>,
    pub radars: Vec<u32>,
    pub totals: Vec<u32>,
    pub total_count: usize,
    pub rules: Rules,
}

impl Demand {
    pub fn len(&self) -> usize {
        self.weights.len()
    }

    pub fn lightest(&self) -> f64 {
        self.weights.iter().copied().filter(|&weight| weight > 0.0).fold(f64::MAX, f64::min)
    }

    /// The `given` prices, and for each share the least at which none of these weights is forgone.
    pub fn prices(&self, weights: &[f64], given: Prices) -> Totals {
        let mut prices = given.to_vec();
        prices.resize(self.total_count, 0.0);
        for row in (0..self.len()).filter(|&row| self.weights[row] > 0.0) {
            let price = &mut prices[self.totals[row] as usize];
            *price = price.max(weights[row] * f64::from(self.radars[row]) / self.weights[row]);
        }
        prices
    }

    /// What the prices ask for missing a row.
    #[inline]
    pub fn penalty(&self, prices: &[f64], row: usize) -> f64 {
        prices[self.totals[row] as usize] * self.weights[row]
    }

    /// For each row, the sum of the amounts of the columns that hold it.
    pub fn spread<'a>(&self, amounts: impl IntoIterator<Item = (&'a RunColumn, f64)>) -> Vec<f64> {
        let mut sums = vec![0.0; self.len() + 1];
        for (column, amount) in amounts.into_iter().filter(|&(_, amount)| amount != 0.0) {
            for &[start, end] in column.runs.iter() {
                sums[start as usize] += amount;
                sums[end as usize] -= amount;
            }
        }
        sums.pop();
        let mut sum = 0.0;
        for change in &mut sums {
            sum += *change;
            *change = sum;
        }
        sums
    }

    pub fn totals<'a>(&self, plan: impl Iterator<Item = &'a RunColumn> + Clone) -> Totals {
        let seen = self.spread(plan.clone().map(|column| (column, 1.0)));
        let mut totals = vec![0.0; self.total_count];
        for row in (0..self.len()).filter(|&row| seen[row] < f64::from(self.radars[row])) {
            totals[self.totals[row] as usize] += self.weights[row];
        }
        totals[COST] = plan.clone().fold(0.0, |sum, column| sum + column.disk.cost);
        totals[RADARS] = plan.count() as f64;
        totals
    }

    pub fn keeps_rules<'a>(&self, plan: impl Iterator<Item = &'a RunColumn> + Clone) -> bool {
        let wants_nothing = || {
            let seen = self.spread(plan.clone().map(|column| (column, 1.0)));
            let seen = Vec::from_iter(seen.into_iter().map(|count| count as u32));
            self.rules
                .wants(plan.clone().map(RunColumn::rows), [&seen, &self.radars])
                .next()
                .is_none()
        };
        self.rules.keep_quotas(plan.clone().map(|column| column.disk.site))
            && (!self.rules.need_spare_radars() || wants_nothing())
    }
}

/// Some columns, over rows that stand for all those that the same columns hold.
pub struct Table {
    pub demand: Demand,
    pub columns: Vec<RunColumn>,
    /// Each column's site, numbered from 0.
    pub sites: Vec<usize>,
    pub site_count: usize,
}

impl Table {
    /// Also gives the new row of each old one.
    pub fn new(demand: &Demand, columns: &[RunColumn]) -> (Self, Vec<u32>) {
        // Two sets of columns differ in their fingerprint with a chance of 1 - 2⁻¹²⁸.
        let mut random = fastrand::Rng::with_seed(0);
        let mut changes = vec![0_u128; demand.len() + 1];
        for column in columns {
            let key = random.u128(..);
            column.runs.as_flattened().iter().for_each(|&edge| changes[edge as usize] ^= key);
        }
        for rows in demand.rules.loss.iter().flat_map(|loss| &loss.existing) {
            let key = random.u128(..);
            rows.iter()
                .for_each(|&row| changes[row as usize..][..2].iter_mut().for_each(|at| *at ^= key));
        }
        let mut merged = Demand { total_count: demand.total_count, ..Demand::default() };
        let mut numbers = FxHashMap::default();
        let (mut fingerprint, mut new_rows, mut rows_before) = (0, Vec::new(), vec![0]);
        for (row, (&weight, &radars)) in demand.weights.iter().zip(&demand.radars).enumerate() {
            fingerprint ^= changes[row];
            let total = demand.totals[row];
            let number = *numbers
                .entry(fingerprint ^ u128::from(radars) ^ u128::from(total) << 32)
                .or_insert_with(|| {
                    merged.weights.push(0.0);
                    merged.radars.push(radars);
                    merged.totals.push(total);
                    merged.len() as u32 - 1
                });
            merged.weights[number as usize] += weight;
            new_rows.push(number);
            rows_before.push(merged.len() as u32);
        }
        merged.rules = demand.rules.merged(&new_rows, merged.len());
        let renumbered = |column: &RunColumn| {
            let mut runs = Vec::new();
            for run in column.runs.iter() {
                push_run(&mut runs, run.map(|edge| rows_before[edge as usize]));
            }
            RunColumn { disk: column.disk, runs: runs.into() }
        };
        let mut site_numbers = FxHashMap::default();
        let number_site = |column: &RunColumn| {
            let next = site_numbers.len();
            *site_numbers.entry(column.disk.site).or_insert(next)
        };
        let sites = columns.iter().map(number_site).collect();
        let columns = columns.iter().map(renumbered).collect();
        (Self { demand: merged, columns, sites, site_count: site_numbers.len() }, new_rows)
    }

    /// The table of these columns alone.
    pub fn part(&self, columns: impl Iterator<Item = usize>) -> Self {
        let columns: Vec<RunColumn> = columns.map(|at| self.columns[at].clone()).collect();
        Self::new(&self.demand, &columns).0
    }

    /// The count of ones in the matrix.
    pub fn entries(&self) -> usize {
        self.columns.iter().map(RunColumn::len).sum()
    }

    /// For each row, the sum of the values of the columns that hold it.
    pub fn by_row(&self, values: &[f64]) -> Vec<f64> {
        self.demand.spread(self.columns.iter().zip(values.iter().copied()))
    }

    /// For each column, the sum of the values of its rows.
    pub fn by_column(&self, values: &[f64]) -> Vec<f64> {
        let running = running_sums(values);
        self.columns.iter().map(|column| column.sum(&running)).collect()
    }

    /// For each site, the sum of the values of its columns.
    pub fn by_site(&self, values: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.site_count];
        self.sites.iter().zip(values).for_each(|(&site, value)| sums[site] += value);
        sums
    }

    /// For each row, the columns that hold it.
    pub fn holders(&self) -> Vec<Vec<u32>> {
        let counts = self.by_row(&vec![1.0; self.columns.len()]);
        let mut holders: Vec<Vec<u32>> =
            counts.iter().map(|&count| Vec::with_capacity(count as usize)).collect();
        for (number, column) in (0..).zip(&self.columns) {
            column.rows().for_each(|row| holders[row].push(number));
        }
        holders
    }

    /// Infinite unless the plan keeps the limits and the rules.
    pub fn value(&self, limits: &Limits, plan: &[usize]) -> f64 {
        let plan = plan.iter().map(|&column| &self.columns[column]);
        let value = limits.value(&self.demand.totals(plan.clone()));
        if value.is_finite() && self.demand.keeps_rules(plan) { value } else { f64::INFINITY }
    }

    pub fn disks(&self, plan: &[usize]) -> Vec<Disk> {
        plan.iter().map(|&column| self.columns[column].disk).collect()
    }
}
