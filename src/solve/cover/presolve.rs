//! Shrinks a covering problem by dominance, and splits it into independent parts.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::solve::{
    bits::Bits,
    cover::{
        covering::{Covering, Stoppable},
        dominance::dominators,
        order::{leader, transposed},
        rows::{Column, Rows},
    },
};

/// Reductions go on while a round removes at least this share of the matrix.
const WORTH_A_ROUND: f64 = 0.03;

/// Rows to be covered by listed columns, and the best way known.
#[derive(Clone, Default)]
pub struct Matrix {
    /// For each row, its number before any were dropped.
    pub origins: Vec<u32>,
    pub demands: Vec<u32>,
    pub columns: Vec<Column>,
    /// For each column, its copies in the best cover.
    pub copies: Vec<u32>,
    /// For each column, a guess at what using it wastes.
    pub reduced_costs: Vec<f64>,
}

impl Matrix {
    /// With no cover known.
    pub fn new(rows: &Rows, columns: Vec<Column>) -> Self {
        Self {
            origins: (0..rows.len() as u32).collect(),
            demands: rows.demands.clone(),
            copies: vec![0; columns.len()],
            reduced_costs: vec![0.0; columns.len()],
            columns,
        }
    }

    pub fn entries(&self) -> usize {
        self.columns.iter().map(|column| column.rows.len()).sum()
    }

    pub fn cost_of(&self, copies: &[u32]) -> f64 {
        self.columns.iter().zip(copies).map(|(at, &copies)| at.disk.cost * f64::from(copies)).sum()
    }

    /// For each row, the columns that hold it, rising.
    fn holders(&self) -> Vec<Vec<u32>> {
        let (starts, lists) =
            transposed(self.demands.len(), self.columns.iter().map(|at| &at.rows[..]));
        starts.windows(2).map(|run| lists[run[0]..run[1]].to_vec()).collect()
    }

    /// A smaller matrix with the same least cost, whose covers are covers of this one.
    pub fn reduced(mut self, covering: &Covering, sites_differ: bool) -> Stoppable<Self> {
        loop {
            let before = self.entries();
            self = self
                .without_dominated_columns(covering, sites_differ)?
                .without_implied_rows(covering)?;
            if self.entries() as f64 >= (1.0 - WORTH_A_ROUND) * before as f64 {
                return Ok(self);
            }
        }
    }

    fn without_dominated_columns(
        mut self,
        covering: &Covering,
        sites_differ: bool,
    ) -> Stoppable<Self> {
        let dominators = dominators(covering, &self.columns, sites_differ)?;
        for (column, &dominator) in dominators.iter().enumerate() {
            dominator.inspect(|&rival| self.copies[rival] += self.copies[column]);
        }
        let columns = Vec::from_iter(dominators.iter().map(|rival| rival.is_none().then_some(0)));
        let rows = vec![Some(0); self.demands.len()];
        Ok(self.shared_out(&rows, &columns, 1).remove(0))
    }

    /// A row is implied by one that needs as many radars, and has no holder that it lacks.
    fn without_implied_rows(self, covering: &Covering) -> Stoppable<Self> {
        let holders = self.holders();
        let bits: Vec<Bits> = holders.iter().map(|holders| Bits::of(holders)).collect();
        let mut order: Vec<usize> = (0..holders.len()).collect();
        order.sort_by_key(|&row| (holders[row].len(), Reverse(self.demands[row])));
        let mut parts = vec![Some(0); holders.len()];
        for (count, row) in order.into_iter().enumerate() {
            covering.check_now_and_then(count)?;
            if parts[row].is_none() {
                continue;
            }
            let held = holders[row].iter().map(|&column| &self.columns[column as usize].rows);
            for other in held.min_by_key(|rows| rows.len()).into_iter().flatten() {
                let other = *other as usize;
                if other != row
                    && parts[other].is_some()
                    && self.demands[other] <= self.demands[row]
                    && bits[row].is_within(&bits[other])
                {
                    parts[other] = None;
                }
            }
        }
        let columns = vec![Some(0); self.columns.len()];
        Ok(self.shared_out(&parts, &columns, 1).remove(0))
    }

    /// The connected components.
    pub fn split(self, covering: &Covering) -> Vec<Self> {
        let mut leaders: Vec<u32> = (0..self.demands.len() as u32).collect();
        let mut of_site = FxHashMap::default();
        for Column { disk, rows } in &self.columns {
            let tied = if covering.sites_bind() {
                *of_site.entry(disk.site).or_insert(rows[0])
            } else {
                rows[0]
            };
            let root = leader(&mut leaders, tied);
            for &row in rows {
                let joined = leader(&mut leaders, row);
                leaders[joined as usize] = root;
            }
        }
        let mut numbers = FxHashMap::default();
        let part_of = |row: u32| {
            let next = numbers.len();
            Some(*numbers.entry(leader(&mut leaders, row)).or_insert(next))
        };
        let rows: Vec<_> = (0..self.demands.len() as u32).map(part_of).collect();
        let columns: Vec<_> = self.columns.iter().map(|at| rows[at.rows[0] as usize]).collect();
        self.shared_out(&rows, &columns, numbers.len())
    }

    /// Gives each row and column to one of `count` parts, or to none. Empty columns go too.
    fn shared_out(
        self,
        rows: &[Option<usize>],
        columns: &[Option<usize>],
        count: usize,
    ) -> Vec<Self> {
        let mut parts = vec![Self::default(); count];
        let renumber = |(row, part): (usize, &Option<usize>)| {
            let Self { origins, demands, .. } = &mut parts[(*part)?];
            origins.push(self.origins[row]);
            demands.push(self.demands[row]);
            Some(demands.len() as u32 - 1)
        };
        let numbers: Vec<_> = rows.iter().enumerate().map(renumber).collect();
        for (index, mut column) in self.columns.into_iter().enumerate() {
            column.rows.retain_mut(|row| numbers[*row as usize].map(|new| *row = new).is_some());
            if let Some(part) = columns[index].filter(|_| !column.rows.is_empty()) {
                parts[part].columns.push(column);
                parts[part].copies.push(self.copies[index]);
                parts[part].reduced_costs.push(self.reduced_costs[index]);
            }
        }
        parts
    }
}
