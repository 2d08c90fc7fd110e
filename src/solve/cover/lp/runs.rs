//! The matrix of a cover, stored as the rows at which each column's runs of ones start and end.
//!
//! With rows in order along the river a column is a few long runs, so products with the matrix
//! cost far less than its count of ones.

use std::ops::Range;

use crate::solve::cover::rows::Column;

pub struct Runs {
    pub rows: usize,
    /// Where each column's `edges` start.
    starts: Vec<usize>,
    /// The first row of a run, then the row after its last, and so on.
    edges: Vec<u32>,
}

impl Runs {
    pub fn new(rows: usize, columns: &[&Column]) -> Self {
        let (mut starts, mut edges) = (vec![0], Vec::new());
        for column in columns {
            let runs = column.rows.chunk_by(|a, b| a + 1 == *b);
            edges.extend(runs.flat_map(|run| [run[0], run[run.len() - 1] + 1]));
            starts.push(edges.len());
        }
        Self { rows, starts, edges }
    }

    pub fn columns(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn edges(&self, column: usize) -> &[u32] {
        &self.edges[self.starts[column]..self.starts[column + 1]]
    }

    /// The rows at which the sum of some columns, times their `factors`, changes, and by how much.
    pub fn steps(&self, columns: Range<usize>, factors: &[f64], steps: &mut Vec<(u32, f64)>) {
        steps.clear();
        for column in columns {
            for &[start, end] in self.edges(column).as_chunks().0 {
                steps.extend([(start, factors[column]), (end, -factors[column])]);
            }
        }
        steps.sort_unstable_by_key(|&(row, _)| row);
        steps.dedup_by(|later, earlier| {
            let is_same_row = later.0 == earlier.0;
            earlier.1 += if is_same_row { later.1 } else { 0.0 };
            is_same_row
        });
    }

    /// For each row, the sum of the values of the columns that hold it.
    pub fn by_row(&self, values: &[f64]) -> Vec<f64> {
        // Each change carries what rounding took from it, or the error of one huge value would
        // spoil every later row.
        let mut changes = vec![[0.0; 2]; self.rows + 1];
        for (column, &value) in values.iter().enumerate() {
            for &[start, end] in self.edges(column).as_chunks().0 {
                add_exactly(&mut changes[start as usize], value);
                add_exactly(&mut changes[end as usize], -value);
            }
        }
        let mut running = [0.0; 2];
        let sum = |&[change, error]: &[f64; 2]| {
            add_exactly(&mut running, change);
            running[1] += error;
            running[0] + running[1]
        };
        changes[..self.rows].iter().map(sum).collect()
    }

    /// For each column, the sum of the values of its rows.
    pub fn by_column(&self, values: &[f64]) -> Vec<f64> {
        let mut before = vec![0.0; self.rows + 1];
        for (row, value) in values.iter().enumerate() {
            before[row + 1] = before[row] + value;
        }
        let run_sum = |&[start, end]: &[u32; 2]| before[end as usize] - before[start as usize];
        (0..self.columns())
            .map(|column| self.edges(column).as_chunks().0.iter().map(run_sum).sum())
            .collect()
    }
}

/// Adds to a sum that is kept beside its rounding error.
#[inline]
fn add_exactly([sum, error]: &mut [f64; 2], value: f64) {
    let rounded = *sum + value;
    let taken = rounded - *sum;
    *error += (*sum - (rounded - taken)) + (value - taken);
    *sum = rounded;
}
