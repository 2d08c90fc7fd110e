//! The relaxation in Clp, whose weights are exact.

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
    /// The first rows are the targets', and the rest the sites'.
    targets: usize,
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
            covering,
            unit,
            costs,
        }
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
}
