//! The rows and disks of one round of the relaxation.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{
    covering::Covering,
    disk::{Disk, DiskKey},
    lp::{self, Fractional},
    rows::{Column, Rows},
    selection::{short_of_cover, worth_keeping},
    space::Ball,
};

/// Rows within so many radii of one radar are taken as neighbours where no disk joins them.
const BRIDGE_RADII: f64 = 1.5;

/// A disk that pricing finds twice within this many rounds is kept for as many.
const ROUNDS_KEPT: usize = 20;

pub struct WorkingSet {
    pub rows: Rows,
    pub disks: Vec<Disk>,
    pub has_new_rows: bool,
    /// For the disks that pricing has found lately, the last round in which it did and whether it
    /// had before. Dropping those that keep coming back would make the rounds go in circles.
    priced: FxHashMap<DiskKey, (usize, Option<Disk>)>,
}

impl WorkingSet {
    pub fn new(
        covering: &Covering,
        kept: &[usize],
        fresh: Vec<usize>,
        mut disks: Vec<Disk>,
    ) -> Self {
        let singles = fresh
            .par_iter()
            .with_min_len(64)
            .filter_map(|&target| covering.cheapest_disk(target, |_| true));
        disks.par_extend(singles.map(|disk| covering.widened(disk)));
        Self {
            has_new_rows: !fresh.is_empty(),
            rows: Rows::new(covering, kept.iter().copied().chain(fresh)),
            priced: FxHashMap::default(),
            disks,
        }
    }

    /// The set for the round after the one that gave this solution, less the disks from pricing.
    pub fn next(
        &self,
        covering: &Covering,
        (columns, solution): (&[Column], &Fractional),
        unsettled: f64,
    ) -> Self {
        let (rows, weights) = (&self.rows, &solution.weights);
        let fresh = short_of_cover(covering, rows, columns, solution);
        // Nothing but its columns holds the simplex method's weights in place.
        let unsettled = if lp::is_small(covering) { 1.0 } else { unsettled };
        Self::new(
            covering,
            &rows.targets,
            fresh,
            worth_keeping(columns, weights, unsettled).collect(),
        )
    }

    /// Adds the disks that pricing found in the round that `before` was the set of.
    pub fn add_priced(&mut self, before: Self, disks: Vec<Disk>, round: usize) {
        self.priced = before.priced;
        self.priced.retain(|_, (last, _)| round - *last < ROUNDS_KEPT);
        for disk in disks {
            let entry = self.priced.entry(disk.key());
            entry.and_modify(|known| *known = (round, Some(disk))).or_insert((round, None));
            self.disks.push(disk);
        }
        self.disks.extend(self.priced.values().filter_map(|&(_, disk)| disk));
    }

    pub fn put_in_order(&mut self, cover: &[Disk]) {
        // Where the programme's solution is whole, the disks that are kept share no row. Two parts
        // ordered apart would widen the band all along the river once pricing joins them.
        let ball = |disk: &Disk| Ball { centre: disk.centre, radius: BRIDGE_RADII * disk.radius };
        let bridges: Vec<Ball> = cover.iter().map(ball).collect();
        self.rows.put_in_order(&self.rows.guides(&self.disks, cover), &bridges);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        geometry::Point,
        scene::{Stands, cost::CostLaw},
        solve::instance::{Control, Instance},
    };

    #[test]
    fn rows_follow_the_river_where_the_disks_share_none() {
        let line = vec![Point::planar(0.0, 0.0), Point::planar(100.0, 0.0)];
        let stands = Stands::Banks { lines: vec![line], site_cost: 1.0, max_range: f64::INFINITY };
        let law = CostLaw::Power { alpha: 2.0, reference_range: 1.0 };
        let targets: Vec<Point> = (0..100).map(|x| Point::planar(f64::from(x), 0.1)).collect();
        let instance = Instance::new(&stands, &law, &targets, &[1; 100]);
        let covering = Covering::new(instance, Control::until_gap(0.0));
        let disk =
            |x| Disk { centre: Point::planar(x, 0.0), radius: 5.0, cost: 26.0, piece: 0, site: 0 };
        let cover: Vec<Disk> = (0..10).map(|at| disk(f64::from(10 * at) + 4.5)).collect();
        let mut shuffled: Vec<usize> = (0..100).collect();
        fastrand::Rng::with_seed(1).shuffle(&mut shuffled);

        let mut set = WorkingSet::new(&covering, &[], shuffled, Vec::new());
        set.put_in_order(&cover);
        assert!(set.rows.points.windows(2).all(|pair| pair[0].distance(pair[1]) < 10.0));
    }
}
