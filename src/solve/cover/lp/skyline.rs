//! The normal equations of a cover, stored from each row's first non-zero to the diagonal.
//!
//! With rows in order along the river the matrix is a narrow band, so building and factoring it
//! take time in proportion to the river's length. Rows are stored eight abreast, in panels, so
//! that the arithmetic runs across vector lanes.

use std::ops::Range;

use multiversion::multiversion;

use super::runs::Runs;
use crate::solve::{
    cover::covering::{Covering, Stoppable},
    instance::Ending,
};

pub const LANES: usize = 8;

/// A larger matrix would take minutes to factor, each time.
const MOST_BYTES: usize = 1 << 30;

/// One matrix column of a panel.
type Lanes = [f64; LANES];

pub struct Skyline {
    /// Each panel's first matrix column, a multiple of `LANES`.
    firsts: Vec<usize>,
    /// Where each panel starts in `values`.
    starts: Vec<usize>,
    values: Vec<Lanes>,
}

impl Skyline {
    /// `sites` are the columns of each site that takes one radar, which ties all their rows together.
    pub fn new(runs: &Runs, sites: &[Range<usize>]) -> Self {
        let mut tops: Vec<u32> = (0..runs.columns()).map(|column| runs.edges(column)[0]).collect();
        for site in sites {
            let top = tops[site.clone()].iter().copied().fold(u32::MAX, u32::min);
            tops[site.clone()].fill(top);
        }
        let panels = runs.rows / LANES + 1;
        let mut firsts: Vec<usize> = (0..panels).map(|panel| panel * LANES).collect();
        for (column, &top) in tops.iter().enumerate() {
            for &[start, end] in runs.edges(column).as_chunks().0 {
                for first in &mut firsts[start as usize / LANES..=end as usize / LANES] {
                    *first = (top as usize / LANES * LANES).min(*first);
                }
            }
        }
        let mut starts = vec![0];
        for (panel, first) in firsts.iter().enumerate() {
            starts.push(starts[panel] + (panel + 1) * LANES - first);
        }
        Self { values: Vec::new(), firsts, starts }
    }

    /// Sets the matrix to A·scales·Aᵀ + diagonal, less v·vᵀ/total for each site's columns and total,
    /// where v is the sum of those columns times their scales. Replaces it by its Cholesky factor.
    pub fn factor(
        &mut self,
        covering: &Covering,
        runs: &Runs,
        scales: &[f64],
        sites: &[(Range<usize>, f64)],
        diagonal: &[f64],
    ) -> Stoppable<()> {
        let size = self.starts[self.firsts.len()];
        if size * size_of::<Lanes>() > MOST_BYTES {
            return Err(Ending::Exhausted);
        }
        self.values.clear();
        self.values.resize(size, [0.0; LANES]);
        self.set_differences(runs, scales);
        let (mut own, mut steps) = (runs.by_row(scales), Vec::new());
        for (columns, total) in sites {
            runs.steps(columns.clone(), scales, &mut steps);
            self.subtract_square(&steps, *total, &mut own);
        }
        let mut above = vec![0.0; self.firsts.len() * LANES];
        let mut work = 0;
        for (panel, &first) in self.firsts.iter().enumerate() {
            let (done, rest) = self.values.split_at_mut(self.starts[panel]);
            let entries = &mut rest[..(panel + 1) * LANES - first];
            let of_panel = |values: &[f64], padding: f64| {
                std::array::from_fn(|lane| {
                    values.get(panel * LANES + lane).copied().unwrap_or(padding)
                })
            };
            // Left of the last panel's first column its rows are 0, whatever `above` still holds.
            let known_from = panel.checked_sub(1).map_or(0, |before| self.firsts[before]);
            above[first.min(known_from)..known_from].fill(0.0);
            integrate(entries, &mut above[first..], of_panel(&own, 0.0), of_panel(diagonal, 1.0));
            eliminate(entries, done, (&self.firsts, &self.starts), panel);
            work += entries.len() * entries.len();
            if work > 1 << 20 {
                work = 0;
                covering.check()?;
            }
        }
        Ok(())
    }

    /// Writes, below the diagonal, the second differences of A·scales·Aᵀ, which are non-zero only
    /// where two edges of a column meet.
    fn set_differences(&mut self, runs: &Runs, scales: &[f64]) {
        for (column, &scale) in scales.iter().enumerate() {
            let edges = runs.edges(column);
            let mut signed = scale;
            for (index, &row) in edges.iter().enumerate() {
                let (panel, lane) = (row as usize / LANES, row as usize % LANES);
                let origin = self.starts[panel].wrapping_sub(self.firsts[panel]);
                let (pairs, rest) = edges[..index].as_chunks();
                for &[start, end] in pairs {
                    self.values[origin.wrapping_add(start as usize)][lane] += signed;
                    self.values[origin.wrapping_add(end as usize)][lane] -= signed;
                }
                if let [start] = *rest {
                    self.values[origin.wrapping_add(start as usize)][lane] += signed;
                }
                signed = -signed;
            }
        }
    }

    /// Takes v·vᵀ/total from the differences and from the diagonal `own`, given the steps of v.
    fn subtract_square(&mut self, steps: &[(u32, f64)], total: f64, own: &mut [f64]) {
        let mut level = 0.0;
        for (index, &(row, step)) in steps.iter().enumerate() {
            let (panel, lane) = (row as usize / LANES, row as usize % LANES);
            let entries = &mut self.values[self.starts[panel]..];
            for &(earlier, other) in &steps[..index] {
                entries[earlier as usize - self.firsts[panel]][lane] -= step / total * other;
            }
            level += step;
            let next = steps.get(index + 1).map_or(row, |&(next, _)| next);
            own[row as usize..next as usize]
                .iter_mut()
                .for_each(|own| *own -= level / total * level);
        }
    }

    /// The solution of the factored system for this right-hand side.
    pub fn solve(&self, mut vector: Vec<f64>) -> Vec<f64> {
        let rows = vector.len();
        vector.resize(self.firsts.len() * LANES, 0.0);
        substitute_forward(self, &mut vector);
        substitute_backward(self, &mut vector);
        vector.truncate(rows);
        vector
    }

    /// A panel's factors left of its triangle, and the triangle.
    fn parts(&self, panel: usize) -> (&[Lanes], &[Lanes]) {
        let entries = &self.values[self.starts[panel]..self.starts[panel + 1]];
        entries.split_at(entries.len() - LANES)
    }
}

/// Sums a panel's second differences along its rows and then down from the row `above`, which
/// becomes the panel's last row. The diagonal is `own`, to which `extra` is added.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx+avx2"))]
fn integrate(entries: &mut [Lanes], above: &mut [f64], own: Lanes, extra: Lanes) {
    let corner = entries.len() - LANES;
    let mut along = [0.0; LANES];
    for (entry, above) in entries[..corner].iter_mut().zip(above.iter_mut()) {
        along = std::array::from_fn(|lane| along[lane] + entry[lane]);
        for lane in 0..LANES {
            *above += along[lane];
            entry[lane] = *above;
        }
    }
    for (step, entry) in entries[corner..].iter_mut().enumerate() {
        along = std::array::from_fn(|lane| along[lane] + entry[lane]);
        let mut down = own[step];
        *entry = [0.0; LANES];
        entry[step] = down + extra[step];
        for lane in step + 1..LANES {
            down += along[lane];
            entry[lane] = down;
        }
        above[corner + step] = down;
    }
}

/// Takes from four matrix columns of a panel the products of `left` with lanes of `other`.
#[inline(always)]
fn subtract_products<const FIRST: usize>(into: &mut [Lanes], left: &[Lanes], other: &[Lanes]) {
    let mut sums = [into[FIRST], into[FIRST + 1], into[FIRST + 2], into[FIRST + 3]];
    for (left, other) in left.iter().zip(other) {
        for column in 0..4 {
            for lane in 0..LANES {
                sums[column][lane] -= left[lane] * other[FIRST + column];
            }
        }
    }
    into[FIRST..FIRST + 4].copy_from_slice(&sums);
}

/// Factors one panel, given the panels `done`. Leaves the reciprocal of each pivot on the diagonal.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx+avx2"))]
fn eliminate(entries: &mut [Lanes], done: &[Lanes], shape: (&[usize], &[usize]), panel: usize) {
    let (firsts, starts) = shape;
    let first = firsts[panel];
    for other in first / LANES..panel {
        let from = first.max(firsts[other]);
        let theirs = &done[starts[other] + from - firsts[other]..starts[other + 1]];
        let (left, tile) =
            entries[from - first..(other + 1) * LANES - first].split_at_mut(theirs.len() - LANES);
        subtract_products::<0>(tile, left, theirs);
        subtract_products::<4>(tile, left, theirs);
        if let (Some(tile), Some(triangle)) =
            (tile.first_chunk_mut::<LANES>(), theirs.last_chunk::<LANES>())
        {
            for column in 0..LANES {
                let mut solved = tile[column];
                for earlier in 0..column {
                    solved = std::array::from_fn(|lane| {
                        solved[lane] - tile[earlier][lane] * triangle[earlier][column]
                    });
                }
                tile[column] = solved.map(|entry| entry * triangle[column][column]);
            }
        }
    }
    let (left, tile) = entries.split_at_mut(panel * LANES - first);
    let before: Lanes = std::array::from_fn(|lane| tile[lane][lane]);
    subtract_products::<0>(tile, left, left);
    subtract_products::<4>(tile, left, left);
    for column in 0..LANES {
        let pivot = tile[column][column];
        // A pivot lost to rounding marks a row that depends on earlier ones; it takes no step.
        let reciprocal =
            if pivot > 1e-14 * before[column].abs() { pivot.sqrt().recip() } else { 0.0 };
        let solved: Lanes =
            std::array::from_fn(
                |lane| if lane > column { tile[column][lane] * reciprocal } else { 0.0 },
            );
        tile[column] = solved;
        tile[column][column] = reciprocal;
        for later in column + 1..LANES {
            tile[later] =
                std::array::from_fn(|lane| tile[later][lane] - solved[lane] * solved[later]);
        }
    }
}

#[multiversion(targets("x86_64+avx512f", "x86_64+avx+avx2"))]
fn substitute_forward(matrix: &Skyline, vector: &mut [f64]) {
    for (panel, &first) in matrix.firsts.iter().enumerate() {
        let (left, triangle) = matrix.parts(panel);
        let (known, own) = vector[first..].split_at_mut(panel * LANES - first);
        let mut sums: Lanes = std::array::from_fn(|lane| own[lane]);
        for (entry, value) in left.iter().zip(known) {
            sums = std::array::from_fn(|lane| sums[lane] - entry[lane] * *value);
        }
        own[..LANES].copy_from_slice(&sums);
        for (column, entry) in triangle.iter().enumerate() {
            own[column] = sums[column] * entry[column];
            sums = std::array::from_fn(|lane| sums[lane] - entry[lane] * own[column]);
        }
    }
}

/// Its sums run across the lanes, which wider vectors only slow down.
#[multiversion(targets("x86_64+avx+avx2"))]
fn substitute_backward(matrix: &Skyline, vector: &mut [f64]) {
    for (panel, &first) in matrix.firsts.iter().enumerate().rev() {
        let (left, triangle) = matrix.parts(panel);
        let (earlier, own) = vector[first..].split_at_mut(panel * LANES - first);
        let mut solved: Lanes = [0.0; LANES];
        for (column, entry) in triangle.iter().enumerate().rev() {
            solved[column] = (own[column] - dot(entry, &solved)) * entry[column];
        }
        own[..LANES].copy_from_slice(&solved);
        for (entry, value) in left.iter().zip(earlier) {
            *value -= dot(entry, &solved);
        }
    }
}

#[inline(always)]
fn dot(left: &Lanes, right: &Lanes) -> f64 {
    let pairs: [f64; 4] =
        std::array::from_fn(|lane| left[lane] * right[lane] + left[lane + 4] * right[lane + 4]);
    (pairs[0] + pairs[2]) + (pairs[1] + pairs[3])
}
