//! The relaxation in Clp, where rows can be added and each solve starts from the last basis.

use rustc_hash::FxHashMap;

use super::{
    clp::{Clp, Outcome},
    fractional::{Fractional, cost_unit},
};
use crate::solve::exact::{
    covering::{Covering, Stoppable},
    rows::Column,
};

/// Pivots between two looks at the clock.
const PIVOTS_AT_A_TIME: i32 = 500;

pub struct Simplex<'a> {
    covering: &'a Covering<'a>,
    model: Clp,
    unit: f64,
    costs: Vec<f64>,
    entries: Vec<Vec<u32>>,
    /// The targets' rows, then the sites', then those pushed.
    limits: Vec<[f64; 2]>,
    targets: usize,
    pushed: Vec<Vec<u32>>,
    /// No column's share needs to be larger.
    largest_share: f64,
}

impl<'a> Simplex<'a> {
    pub fn new(covering: &'a Covering<'a>, demands: &[u32], columns: &[Column]) -> Self {
        let unit = cost_unit(columns);
        let costs: Vec<f64> = columns.iter().map(|column| column.disk.cost / unit).collect();
        let mut limits: Vec<_> = demands.iter().map(|&k| [f64::from(k), f64::MAX]).collect();
        let mut entries: Vec<Vec<u32>> = columns.iter().map(|column| column.rows.clone()).collect();
        if covering.sites_bind() {
            let mut site_rows = FxHashMap::default();
            for (rows, column) in entries.iter_mut().zip(columns) {
                rows.push(*site_rows.entry(column.disk.site).or_insert_with(|| {
                    limits.push([f64::MIN, 1.0]);
                    limits.len() as u32 - 1
                }));
            }
        }
        Self {
            model: Clp::new(&costs, &entries, &limits),
            targets: demands.len(),
            pushed: Vec::new(),
            largest_share: f64::from(covering.max_demand),
            covering,
            unit,
            costs,
            entries,
            limits,
        }
    }

    /// Limits the sum of these columns' shares.
    pub fn push(&mut self, columns: &[u32], limits: [f64; 2]) {
        self.model.push_row(columns, limits);
        self.limits.push(limits);
        self.pushed.push(columns.to_vec());
    }

    pub fn pop(&mut self) {
        self.model.pop_row();
        self.limits.pop();
        self.pushed.pop();
    }

    /// False if there is no solution.
    pub fn solve(&mut self) -> Stoppable<bool> {
        loop {
            self.covering.check()?;
            match self.model.pivot(PIVOTS_AT_A_TIME) {
                Outcome::OutOfIterations => {}
                outcome => return Ok(outcome != Outcome::Infeasible),
            }
        }
    }

    pub fn solution(&self) -> Fractional {
        let shares = self.model.values().to_vec();
        let prices = self.model.prices().iter().take(self.targets);
        Fractional {
            value: shares.iter().zip(&self.costs).map(|(x, cost)| x * cost).sum::<f64>()
                * self.unit,
            weights: prices.map(|price| price.max(0.0) * self.unit).collect(),
            shares,
        }
    }

    /// A lower bound worked out from the prices, which holds however inexact they are.
    pub fn bound(&self) -> f64 {
        let mut bound = 0.0;
        let mut prices = vec![0.0; self.limits.len()];
        for ((usable, &price), [lower, upper]) in
            prices.iter_mut().zip(self.model.prices()).zip(&self.limits)
        {
            let limit = if price > 0.0 { lower } else { upper };
            if limit.abs() < f64::MAX {
                *usable = price;
                bound += price * limit;
            }
        }
        let paid = |rows: &Vec<u32>| rows.iter().map(|&row| prices[row as usize]).sum::<f64>();
        let mut reduced: Vec<f64> =
            self.costs.iter().zip(&self.entries).map(|(cost, rows)| cost - paid(rows)).collect();
        for (columns, price) in self.pushed.iter().rev().zip(prices.iter().rev()) {
            columns.iter().for_each(|&column| reduced[column as usize] -= price);
        }
        let owed: f64 = reduced.iter().map(|cost| cost.min(0.0)).sum();
        (bound + owed * self.largest_share) * self.unit
    }
}
