//! The normal equations of a cover, solved from both ends of the river at once.
//!
//! The rows are split into two halves and a seam, such that no column reaches from one half into
//! the other. Each half is eliminated by its own thread, and what they leave on the seam is summed.

use std::ops::Range;

use rayon::prelude::*;

use super::{
    runs::Runs,
    skyline::{LANES, Skyline},
};
use crate::solve::cover::{
    covering::{Covering, Stoppable},
    rows::Column,
};

/// With fewer rows than this, a second thread would cost more than it saves.
const FEW_ROWS: usize = 600;

/// The passes that are linear in the band's width cost as much as this many more panels of width.
const OVERHEAD: u64 = 5;

/// One end of the river with the seam, its rows numbered towards the seam.
struct Half {
    columns: Range<usize>,
    runs: Runs,
    matrix: Skyline,
    /// For each of its rows, the row of the whole; none for those that only fill up a panel.
    rows: Vec<Option<u32>>,
    /// The rows before the seam.
    interior: usize,
}

pub struct Normal {
    halves: Vec<Half>,
    seam: Skyline,
    seam_rows: Range<usize>,
    rows: usize,
}

impl Half {
    fn new(
        (all, sites): (&[&Column], &[Range<usize>]),
        columns: Range<usize>,
        mut rows: Vec<Option<u32>>,
        seam: usize,
    ) -> Self {
        let padding = (rows.len() - seam).next_multiple_of(LANES) - (rows.len() - seam);
        let (first, last) = (rows[0].unwrap_or(0), rows[rows.len() - 1].unwrap_or(0));
        rows.splice(0..0, vec![None; padding]);
        let place = |row: u32| padding as u32 + row.abs_diff(first);
        let runs = Runs::new(rows.len(), &all[columns.clone()], place, last < first);
        let interior = rows.len() - seam;
        let own = sites.iter().filter(|site| columns.contains(&site.start));
        let own = own.map(|site| site.start - columns.start..site.end - columns.start);
        Self { matrix: Skyline::new(&runs, own, interior), columns, runs, rows, interior }
    }

    fn gather(&self, values: &[f64], padding: f64) -> Vec<f64> {
        self.rows.iter().map(|row| row.map_or(padding, |row| values[row as usize])).collect()
    }

    fn scatter(&self, local: &[f64], mut into: impl FnMut(usize, f64)) {
        for (row, &value) in self.rows.iter().zip(local) {
            row.iter().for_each(|&row| into(row as usize, value));
        }
    }
}

impl Normal {
    /// `firsts` rise. Each is its column's first row or, where sites bind, its site's.
    pub fn new(rows: usize, columns: &[&Column], firsts: &[u32], sites: &[Range<usize>]) -> Self {
        let numbered =
            |rows: &mut dyn Iterator<Item = usize>| rows.map(|row| Some(row as u32)).collect();
        let Some((split, seam_rows)) = find_seam(rows, columns, firsts) else {
            let whole = Half::new((columns, sites), 0..columns.len(), numbered(&mut (0..rows)), 0);
            return Self { halves: vec![whole], seam: Skyline::dense(0), seam_rows: 0..0, rows };
        };
        let seam = seam_rows.len();
        let (upper, lower) = rayon::join(
            || Half::new((columns, sites), 0..split, numbered(&mut (0..seam_rows.end)), seam),
            || {
                Half::new(
                    (columns, sites),
                    split..columns.len(),
                    numbered(&mut (seam_rows.start..rows).rev()),
                    seam,
                )
            },
        );
        Self { halves: vec![upper, lower], seam: Skyline::dense(seam), seam_rows, rows }
    }

    /// For each row, the sum of the values of the columns that hold it.
    pub fn by_row(&self, values: &[f64]) -> Vec<f64> {
        let parts: Vec<_> = self
            .halves
            .par_iter()
            .map(|half| half.runs.by_row(&values[half.columns.clone()]))
            .collect();
        let mut sums = vec![0.0; self.rows];
        for (half, part) in self.halves.iter().zip(parts) {
            half.scatter(&part, |row, value| sums[row] += value);
        }
        sums
    }

    /// For each column, the sum of the values of its rows.
    pub fn by_column(&self, values: &[f64]) -> Vec<f64> {
        let parts: Vec<_> = self
            .halves
            .par_iter()
            .map(|half| half.runs.by_column(&half.gather(values, 0.0)))
            .collect();
        parts.concat()
    }

    /// Factors the matrix that [`Skyline::factor`] describes.
    pub fn factor(
        &mut self,
        covering: &Covering,
        scales: &[f64],
        sites: &[(Range<usize>, f64)],
        diagonal: &[f64],
    ) -> Stoppable<()> {
        self.halves.par_iter_mut().try_for_each(|half| {
            let mut own = half.gather(diagonal, 1.0);
            own[half.interior..].fill(0.0);
            let first = half.columns.start;
            let sites = sites.iter().filter(|(columns, _)| half.columns.contains(&columns.start));
            let sites =
                sites.map(|(columns, total)| (columns.start - first..columns.end - first, *total));
            half.matrix.factor(covering, &half.runs, &scales[half.columns.clone()], sites, &own)
        })?;
        if let [upper, lower] = &self.halves[..] {
            let last = lower.rows.len() - 1;
            self.seam.factor_dense(covering, self.seam_rows.len(), |row, column| {
                let own = if row == column { diagonal[self.seam_rows.start + row] } else { 0.0 };
                own + upper.matrix.entry(upper.interior + row, upper.interior + column)
                    + lower.matrix.entry(last - column, last - row)
            })?;
        }
        Ok(())
    }

    /// The solution of the factored system for this right-hand side.
    pub fn solve(&self, mut vector: Vec<f64>) -> Vec<f64> {
        let forward = |half: &Half| {
            let mut local = half.gather(&vector, 0.0);
            local[half.interior..].fill(0.0);
            half.matrix.forward(&mut local);
            local
        };
        let mut locals: Vec<Vec<f64>> = self.halves.par_iter().map(forward).collect();
        if let [upper, lower] = &mut locals[..] {
            let upper = &mut upper[self.halves[0].interior..self.halves[0].rows.len()];
            let lower = &mut lower[self.halves[1].interior..self.halves[1].rows.len()];
            let parts = vector[self.seam_rows.clone()].iter().zip(&*upper).zip(lower.iter().rev());
            let mut seam: Vec<f64> =
                parts.map(|((own, upper), lower)| own + upper + lower).collect();
            self.seam.forward(&mut seam);
            self.seam.backward(&mut seam);
            upper.copy_from_slice(&seam[..upper.len()]);
            lower.copy_from_slice(upper);
            lower.reverse();
        }
        self.halves
            .par_iter()
            .zip(&mut locals)
            .for_each(|(half, local)| half.matrix.backward(local));
        for (half, local) in self.halves.iter().zip(locals) {
            half.scatter(&local, |row, value| vector[row] = value);
        }
        vector
    }
}

/// The first column of the second half, and the rows that the halves share.
fn find_seam(rows: usize, columns: &[&Column], firsts: &[u32]) -> Option<(usize, Range<usize>)> {
    if rows < FEW_ROWS {
        return None;
    }
    let mut ends: Vec<usize> = (1..=rows).collect();
    for (column, &first) in columns.iter().zip(firsts) {
        let end = &mut ends[first as usize];
        *end = (column.rows[column.rows.len() - 1] as usize + 1).max(*end);
    }
    for row in 1..rows {
        ends[row] = ends[row].max(ends[row - 1]);
    }
    let (panels, held) = (rows.div_ceil(LANES), columns.iter().map(|column| &column.rows[..]));
    let from_first = firsts.iter().copied().zip(held.clone());
    let from_last = held.map(|rows| (rows[rows.len() - 1], rows));
    let (upper, lower) = rayon::join(
        || work_from_an_end(panels, from_first, |row| row as usize / LANES),
        || work_from_an_end(panels, from_last, |row| panels - 1 - row as usize / LANES),
    );
    let start = (1..rows - 1).min_by_key(|&row| {
        let (end, seam) = (ends[row - 1], ((ends[row - 1] - row) / LANES) as u64);
        let halves = upper[end.div_ceil(LANES)].max(lower[panels - row / LANES]);
        halves + seam.pow(3) / 3 + 2 * OVERHEAD * seam.pow(2)
    })?;
    let seam = start..ends[start - 1];
    let split = firsts.partition_point(|&first| (first as usize) < start);
    (seam.len() < rows / 4 && seam.end + 1 < rows).then_some((split, seam))
}

/// The work of eliminating each number of panels from one end. `spans` give each column's nearest
/// row to that end and its rows, and `panel_of` numbers the panels from there.
fn work_from_an_end<'a>(
    panels: usize,
    spans: impl Iterator<Item = (u32, &'a [u32])>,
    panel_of: impl Fn(u32) -> usize,
) -> Vec<u64> {
    let mut reaches: Vec<usize> = (0..panels).collect();
    for (nearest, rows) in spans {
        for &row in rows.iter().step_by(LANES).chain(rows.last()) {
            reaches[panel_of(row)] = reaches[panel_of(row)].min(panel_of(nearest));
        }
    }
    let mut opening = vec![0; panels];
    reaches.iter().for_each(|&reach| opening[reach] += 1);
    // A panel is eliminated from all the later ones that reach back to it, pair by pair.
    let (mut open, mut work) = (0, vec![0]);
    for (panel, opening) in opening.into_iter().enumerate() {
        open = open + opening - 1;
        work.push(work[panel] + (open + OVERHEAD).pow(2));
    }
    work
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{geometry::Point, solve::cover::disk::Disk};

    /// Where the seam starts if the columns of the first 1,000 rows have a gap of this many.
    fn seam_start(gap: u32) -> usize {
        let disk =
            Disk { centre: Point::planar(0.0, 0.0), radius: 1.0, cost: 1.0, piece: 0, site: 0 };
        let firsts: Vec<u32> = (0..3985).collect();
        let column = |&first: &u32| {
            let later = first + 8 + if first < 1000 { gap } else { 0 };
            Column { disk, rows: (first..first + 8).chain(later..later + 8).collect() }
        };
        let columns: Vec<Column> = firsts.iter().map(column).collect();
        find_seam(4000, &columns.iter().collect::<Vec<_>>(), &firsts).unwrap().1.start
    }

    #[test]
    fn the_seam_halves_the_work_and_not_the_rows() {
        assert!((1950..2050).contains(&seam_start(0)));
        assert!((400..700).contains(&seam_start(160)));
    }
}
