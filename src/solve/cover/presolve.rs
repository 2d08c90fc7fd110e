//! Shrinks a covering problem by dominance.

use crate::solve::cover::{
    covering::{Covering, Stoppable},
    dominance::{RowDominance, dominators},
    rows::{Column, Rows, reordered},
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
}

impl Matrix {
    /// With no cover known.
    pub fn new(rows: &Rows, columns: Vec<Column>) -> Self {
        Self {
            origins: (0..rows.len() as u32).collect(),
            demands: rows.demands.clone(),
            copies: vec![0; columns.len()],
            columns,
        }
    }

    pub fn entries(&self) -> usize {
        self.columns.iter().map(|column| column.rows.len()).sum()
    }

    pub fn cost_of(&self, copies: &[u32]) -> f64 {
        self.columns.iter().zip(copies).map(|(at, &copies)| at.disk.cost * f64::from(copies)).sum()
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
        self.keep_columns(|column, _| dominators[column].is_none());
        Ok(self)
    }

    /// A row is implied by a harder one that needs as many radars.
    fn without_implied_rows(mut self, covering: &Covering) -> Stoppable<Self> {
        let (dominance, demands) =
            (RowDominance::new(self.demands.len(), &self.columns), &self.demands);
        let mut is_kept = vec![true; demands.len()];
        for (turn, hard) in dominance.hardest_first(demands).into_iter().enumerate() {
            covering.check_now_and_then(turn)?;
            if is_kept[hard] {
                let easier =
                    dominance.easier(hard, |easy| is_kept[easy] && demands[easy] <= demands[hard]);
                easier.into_iter().for_each(|easy| is_kept[easy] = false);
            }
        }
        let kept = Vec::from_iter((0..is_kept.len() as u32).filter(|&row| is_kept[row as usize]));
        let mut numbers = vec![None; is_kept.len()];
        (0..).zip(&kept).for_each(|(number, &row)| numbers[row as usize] = Some(number));
        for column in &mut self.columns {
            column.rows.retain_mut(|row| numbers[*row as usize].map(|new| *row = new).is_some());
        }
        (self.origins, self.demands) =
            (reordered(&self.origins, &kept), reordered(&self.demands, &kept));
        self.keep_columns(|_, column| !column.rows.is_empty());
        Ok(self)
    }

    fn keep_columns(&mut self, is_kept: impl Fn(usize, &Column) -> bool) {
        let all = self.columns.drain(..).zip(self.copies.drain(..)).enumerate();
        (self.columns, self.copies) =
            all.filter(|(at, it)| is_kept(*at, &it.0)).map(|it| it.1).unzip();
    }
}
