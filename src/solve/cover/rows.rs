//! The targets that the search works with. Leaving the others out can only lower a bound.

use std::hash::BuildHasher;

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{
    covering::{Covering, Stoppable},
    disk::Disk,
    order,
    space::Ball,
    space::PointTree,
};
use crate::{geometry::Point, solve::bits::ones};

/// With more rows than this, a pass of the search takes longer than rounds of the relaxation.
const MANY_ROWS: usize = 5000;

/// Fewer disks are not worth handing to another thread.
const DISKS_TO_A_TASK: usize = 192;

/// The order is drawn from about so many disks over each row. More make it narrower, but slower.
const GUIDES_TO_A_ROW: usize = 30;
const FEWEST_GUIDE_ENTRIES: usize = 30_000;

/// A disk, with the rows that it holds.
#[derive(Clone)]
pub struct Column {
    pub disk: Disk,
    pub rows: Vec<u32>,
}

impl Column {
    pub fn weight(&self, weights: &[f64]) -> f64 {
        self.rows.iter().map(|&row| weights[row as usize]).sum()
    }
}

/// Some targets, numbered from 0 and indexed.
pub struct Rows {
    pub targets: Vec<usize>,
    pub points: Vec<Point>,
    pub demands: Vec<u32>,
    tree: PointTree,
}

impl Rows {
    /// Of targets with the same position, demand and condition, only the first becomes a row.
    pub fn new(covering: &Covering, targets: impl IntoIterator<Item = usize>) -> Self {
        let mut seen = FxHashSet::default();
        let targets: Vec<usize> = (targets.into_iter())
            .filter(|&target| {
                let Point { x, y, z } = covering.targets.point(target);
                let place = [x, y, z].map(f64::to_bits);
                seen.insert((place, covering.demands[target], covering.condition(target)))
            })
            .collect();
        Self::of_each(covering, targets)
    }

    /// A row for each of these targets, alike or not.
    pub fn of_each(covering: &Covering, targets: Vec<usize>) -> Self {
        let points: Vec<Point> = targets.iter().map(|&at| covering.targets.point(at)).collect();
        Self {
            demands: targets.iter().map(|&target| covering.demands[target]).collect(),
            tree: PointTree::new(points.iter().copied().zip(0..).collect()),
            targets,
            points,
        }
    }

    pub fn len(&self) -> usize {
        self.targets.len()
    }

    pub fn are_many(&self) -> bool {
        self.len() > MANY_ROWS
    }

    pub fn within(&self, centre: Point, radius: f64, mut visit: impl FnMut(u32)) {
        self.tree.within(centre, radius, |index| visit(self.tree.origin[index]));
    }

    /// The rows that a ball holds, rising. `marks` is a scratch bit for each row, left clear.
    fn sorted_within(&self, centre: Point, radius: f64, marks: &mut [u64]) -> Vec<u32> {
        let (mut first, mut last, mut count) = (u32::MAX, 0, 0);
        self.within(centre, radius, |row| {
            marks[row as usize / 64] |= 1 << (row % 64);
            (first, last, count) = (first.min(row), last.max(row), count + 1);
        });
        let mut rows = Vec::with_capacity(count);
        for word in first / 64..=last / 64 {
            let marked = ones(std::mem::take(&mut marks[word as usize]));
            marked.for_each(|bit| rows.push(word * 64 + bit as u32));
        }
        rows
    }

    /// The columns of those disks that hold a row, by rising first row. Of disks that hold the same
    /// rows the cheapest stands for all, unless sites differ and they stand on different ones.
    pub fn columns(&self, covering: &Covering, disks: &[Disk]) -> Stoppable<Vec<Column>> {
        let of_chunk = |disks: &[Disk]| {
            covering.check()?;
            let mut marks = vec![0; self.len() / 64 + 1];
            let columns = disks.iter().filter_map(|&disk| {
                let mut rows = self.sorted_within(disk.centre, disk.radius, &mut marks);
                if covering.has_sight() {
                    rows.retain(|&row| covering.sees(disk.piece, self.targets[row as usize]));
                }
                let hash =
                    FxBuildHasher.hash_one((&rows, covering.sites_differ().then_some(disk.site)));
                Some(((*rows.first()?, hash), Column { disk, rows }))
            });
            Ok(columns.collect::<Vec<_>>())
        };
        let chunks: Vec<_> =
            disks.par_chunks(DISKS_TO_A_TASK).map(of_chunk).collect::<Stoppable<_>>()?;
        let mut keyed: Vec<_> = chunks.into_iter().flatten().collect();
        keyed.par_sort_by(|a, b| a.0.cmp(&b.0).then(a.1.disk.cost.total_cmp(&b.1.disk.cost)));
        keyed.dedup_by(|(a_key, a), (b_key, b)| {
            a_key == b_key
                && a.rows == b.rows
                && (!covering.sites_differ() || a.disk.site == b.disk.site)
        });
        Ok(keyed.into_iter().map(|(_, column)| column).collect())
    }

    /// Renumbers the rows along the river, as `disks` and, failing them, `bridges` connect it.
    /// Gives the old number of each row.
    pub fn put_in_order(&mut self, disks: &[Disk], bridges: &[Ball]) -> Vec<u32> {
        let held = |centre: Point, radius: f64| {
            let mut rows = Vec::new();
            self.within(centre, radius, |row| rows.push(row));
            rows
        };
        let disks: Vec<_> = disks
            .par_iter()
            .with_min_len(DISKS_TO_A_TASK)
            .map(|at| held(at.centre, at.radius))
            .collect();
        let bridges: Vec<_> = bridges
            .par_iter()
            .with_min_len(DISKS_TO_A_TASK)
            .map(|at| held(at.centre, at.radius))
            .collect();
        let order = order::along_river(&self.points, disks.iter().map(Vec::as_slice), &bridges);
        let place = order::places(&order);
        self.targets = reordered(&self.targets, &order);
        self.points = reordered(&self.points, &order);
        self.demands = reordered(&self.demands, &order);
        self.tree.origin.iter_mut().for_each(|row| *row = place[*row as usize]);
        order
    }

    /// Enough of `disks` to show how the rows connect, and all of `cover`.
    pub fn guides(&self, disks: &[Disk], cover: &[Disk]) -> Vec<Disk> {
        let rows_to_a_disk = self.len() / cover.len().max(1);
        let stride = 1 + disks.len() * rows_to_a_disk
            / (GUIDES_TO_A_ROW * self.len()).max(FEWEST_GUIDE_ENTRIES);
        disks.iter().step_by(stride).chain(cover).copied().collect()
    }
}

pub fn reordered<T: Copy>(values: &[T], order: &[u32]) -> Vec<T> {
    order.iter().map(|&old| values[old as usize]).collect()
}
