//! The normal equations of a cover, stored from each row's first non-zero to the diagonal.
//!
//! With rows in order along the river the matrix is a narrow band, so building and factoring it
//! take time in proportion to the river's length.

use std::ops::Range;

use multiversion::multiversion;
use rayon::prelude::*;

use crate::exact::{
    rows::Column,
    scene::{Scene, Stoppable},
    space::kernels::{add_scaled, dot},
};

/// Rows are built in blocks of this many, each by one thread.
const BLOCK: usize = 256;

pub struct Skyline {
    /// Each row's first column.
    firsts: Vec<usize>,
    /// Where each row starts in `values`.
    starts: Vec<usize>,
    values: Vec<f64>,
    /// For each block, the columns that hold a row of it.
    touching: Vec<Vec<u32>>,
}

impl Skyline {
    pub fn new(rows: usize, columns: &[Column]) -> Self {
        let mut firsts: Vec<usize> = (0..rows).collect();
        let mut touching = vec![Vec::new(); rows.div_ceil(BLOCK)];
        for (number, column) in (0..).zip(columns) {
            for &row in &column.rows {
                firsts[row as usize] = firsts[row as usize].min(column.rows[0] as usize);
                let block = &mut touching[row as usize / BLOCK];
                if block.last() != Some(&number) {
                    block.push(number);
                }
            }
        }
        let mut starts = vec![0];
        for (row, first) in firsts.iter().enumerate() {
            starts.push(starts[row] + row + 1 - first);
        }
        crate::exact::trace(format_args!("    skyline rows {rows} band {}", starts[rows] / rows));
        Self { values: vec![0.0; starts[rows]], firsts, starts, touching }
    }

    /// Sets the matrix to A·scales·Aᵀ + diagonal, and replaces it by its Cholesky factor.
    pub fn factor(
        &mut self,
        scene: &Scene,
        columns: &[Column],
        scales: &[f64],
        diagonal: &[f64],
    ) -> Stoppable<()> {
        let Self { firsts, starts, values, touching } = self;
        let rows_of = |block: usize| block * BLOCK..((block + 1) * BLOCK).min(firsts.len());
        let mut rest = &mut values[..];
        let blocks: Vec<&mut [f64]> = (0..touching.len())
            .map(rows_of)
            .filter_map(|rows| rest.split_off_mut(..starts[rows.end] - starts[rows.start]))
            .collect();
        let shape = Shape { firsts, starts };
        blocks.into_par_iter().enumerate().try_for_each(|(block, values)| {
            let terms = touching[block]
                .iter()
                .map(|&at| (&columns[at as usize].rows[..], scales[at as usize]));
            build(shape, rows_of(block), terms, diagonal, values);
            scene.check()
        })?;
        (0..touching.len()).try_for_each(|block| {
            eliminate(shape, rows_of(block), values);
            scene.check()
        })
    }

    /// Replaces `vector` by the solution of the factored system.
    pub fn solve(&self, vector: &mut [f64]) {
        substitute(Shape { firsts: &self.firsts, starts: &self.starts }, &self.values, vector);
    }
}

#[derive(Clone, Copy)]
struct Shape<'a> {
    firsts: &'a [usize],
    starts: &'a [usize],
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn build<'a, Terms: Iterator<Item = (&'a [u32], f64)>>(
    shape: Shape,
    block: Range<usize>,
    terms: Terms,
    diagonal: &[f64],
    values: &mut [f64],
) {
    let Shape { firsts, starts } = shape;
    let place =
        |row: usize, column: usize| starts[row] - starts[block.start] + column - firsts[row];
    values.fill(0.0);
    let mut mask = Vec::new();
    for (rows, scale) in terms {
        let (first, last) = (rows[0] as usize, rows[rows.len() - 1] as usize);
        let mine = rows.partition_point(|&row| (row as usize) < block.start)
            ..rows.partition_point(|&row| (row as usize) < block.end);
        if last - first > 6 * rows.len() {
            for index in mine {
                for &other in &rows[..=index] {
                    values[place(rows[index] as usize, other as usize)] += scale;
                }
            }
            continue;
        }
        mask.clear();
        mask.resize(last - first + 1, 0.0);
        rows.iter().for_each(|&row| mask[row as usize - first] = 1.0);
        for &row in &rows[mine] {
            let row = row as usize;
            add_scaled(&mut values[place(row, first)..=place(row, row)], scale, &mask);
        }
    }
    for row in block.clone() {
        values[place(row, row)] += diagonal[row];
    }
}

/// Leaves the reciprocal of each pivot on the diagonal.
#[multiversion(targets("x86_64+avx+avx2"))]
fn eliminate(shape: Shape, rows: Range<usize>, values: &mut [f64]) {
    let Shape { firsts, starts } = shape;
    for row in rows {
        let (done, rest) = values.split_at_mut(starts[row]);
        let first = firsts[row];
        for column in first..row {
            let from = first.max(firsts[column]);
            let other = &done[starts[column] + from - firsts[column]..starts[column + 1]];
            let shared = column - from;
            let sum = dot(&rest[from - first..column - first], &other[..shared]);
            rest[column - first] = (rest[column - first] - sum) * other[shared];
        }
        let (factors, entry) = (&rest[..row - first], rest[row - first]);
        let pivot = entry - dot(factors, factors);
        // A pivot lost to rounding marks a row that depends on earlier ones; it takes no step.
        rest[row - first] = if pivot > 1e-14 * entry { pivot.sqrt().recip() } else { 0.0 };
    }
}

#[multiversion(targets("x86_64+avx+avx2"))]
fn substitute(shape: Shape, values: &[f64], vector: &mut [f64]) {
    let Shape { firsts, starts } = shape;
    let row_of =
        |row: usize| (&values[starts[row]..starts[row + 1] - 1], values[starts[row + 1] - 1]);
    for row in 0..vector.len() {
        let (factors, reciprocal) = row_of(row);
        vector[row] = (vector[row] - dot(factors, &vector[firsts[row]..row])) * reciprocal;
    }
    for row in (0..vector.len()).rev() {
        let (factors, reciprocal) = row_of(row);
        vector[row] *= reciprocal;
        let value = vector[row];
        add_scaled(&mut vector[firsts[row]..row], -value, factors);
    }
}
