//! The targets that the search works with. Leaving the others out can only lower a bound.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{
    scene::{Disk, Scene},
    space::PointTree,
};
use crate::geometry::Point;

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
    /// Of targets with the same position and demand, only the first becomes a row.
    pub fn new(scene: &Scene, targets: impl IntoIterator<Item = usize>) -> Self {
        let mut seen = FxHashSet::default();
        let targets: Vec<usize> = (targets.into_iter())
            .filter(|&target| {
                let Point { x, y, z } = scene.targets.point(target);
                seen.insert(([x, y, z].map(f64::to_bits), scene.demands[target]))
            })
            .collect();
        let points: Vec<Point> = targets.iter().map(|&at| scene.targets.point(at)).collect();
        Self {
            demands: targets.iter().map(|&target| scene.demands[target]).collect(),
            tree: PointTree::new(points.iter().copied().zip(0..).collect()),
            targets,
            points,
        }
    }

    pub fn len(&self) -> usize {
        self.targets.len()
    }

    pub fn within(&self, centre: Point, radius: f64, mut visit: impl FnMut(u32)) {
        self.tree.within(centre, radius, |index| visit(self.tree.origin[index]));
    }

    /// The columns of those disks that hold a row. Of disks that hold the same rows, the
    /// cheapest stands for all, unless sites bind and they stand on different ones.
    pub fn columns(&self, scene: &Scene, disks: &[Disk]) -> Vec<Column> {
        let mut columns: Vec<Column> = (disks.par_iter().with_min_len(256))
            .map_init(Vec::new, |rows, &disk| {
                rows.clear();
                self.within(disk.centre, disk.radius, |row| rows.push(row));
                if scene.has_sight() {
                    rows.retain(|&row| scene.sees(disk.piece, self.targets[row as usize]));
                }
                Column { disk, rows: rows.clone() }
            })
            .filter(|column| !column.rows.is_empty())
            .collect();
        columns.sort_by(|a, b| a.disk.cost.total_cmp(&b.disk.cost));
        let mut seen = FxHashSet::default();
        let is_new: Vec<bool> = (columns.iter())
            .map(|at| seen.insert((&at.rows[..], scene.sites_bind().then_some(at.disk.piece))))
            .collect();
        let mut is_new = is_new.into_iter();
        columns.retain(|_| is_new.next() == Some(true));
        columns
    }

    /// Renumbers the rows to follow `order`, here and in `columns`, whose rows end up rising.
    pub fn reorder(&mut self, order: &[u32], columns: &mut [Column]) {
        let mut place = vec![0; order.len()];
        for (new, &old) in (0..).zip(order) {
            place[old as usize] = new;
        }
        self.targets = reordered(&self.targets, order);
        self.points = reordered(&self.points, order);
        self.demands = reordered(&self.demands, order);
        self.tree.origin.iter_mut().for_each(|row| *row = place[*row as usize]);
        columns.par_iter_mut().with_min_len(256).for_each(|column| {
            column.rows.iter_mut().for_each(|row| *row = place[*row as usize]);
            column.rows.sort_unstable();
        });
        columns.sort_by_key(|column| column.rows[0]);
    }
}

pub fn reordered<T: Copy>(values: &[T], order: &[u32]) -> Vec<T> {
    order.iter().map(|&old| values[old as usize]).collect()
}
