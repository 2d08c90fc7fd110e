//! The rows and disks of one round of the relaxation.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{
    lp::{self, Fractional},
    rows::{Column, Rows},
    scene::{Disk, Scene},
    selection::{grown_to_hold, short_of_cover, worth_keeping},
};

/// A row is idle if its weight is less than this share of its neighbours' mean.
const IDLE_SHARE: f64 = 0.03;

/// No row is dropped more often, so that the rounds cannot go in circles.
const MOST_DROPS: u8 = 2;

pub struct WorkingSet {
    pub rows: Rows,
    pub disks: Vec<Disk>,
    pub has_new_rows: bool,
    times_dropped: FxHashMap<usize, u8>,
}

impl WorkingSet {
    pub fn new(scene: &Scene, targets: Vec<usize>, disks: Vec<Disk>) -> Self {
        Self::with_fresh_rows(scene, Vec::new(), targets, disks)
    }

    /// The set for the round after the one that gave this solution, less the disks from pricing.
    pub fn next(
        &self,
        scene: &Scene,
        (columns, solution): (&[Column], &Fractional),
        unsettled: f64,
    ) -> Self {
        let (rows, weights) = (&self.rows, &solution.weights);
        let fresh = short_of_cover(scene, rows, columns, solution);
        // Nothing but its columns holds the simplex method's weights in place.
        let unsettled = if lp::is_small(scene) { 1.0 } else { unsettled };
        let mut disks: Vec<Disk> = worth_keeping(columns, weights, unsettled).collect();
        disks.extend(grown_to_hold(scene, columns, solution, &fresh));

        let (mut kept, mut times_dropped) = (Vec::new(), self.times_dropped.clone());
        for (row, &target) in rows.targets.iter().enumerate() {
            // With few targets, dropping rows would cost more rounds than it saves time.
            let is_idle = scene.has_many_targets()
                && weights[row] < IDLE_SHARE * lp::neighbourhood_mean(weights, row);
            if is_idle && times_dropped.get(&target) != Some(&MOST_DROPS) {
                *times_dropped.entry(target).or_default() += 1;
            } else {
                kept.push(target);
            }
        }
        Self { times_dropped, ..Self::with_fresh_rows(scene, kept, fresh, disks) }
    }

    pub fn put_in_order(&mut self, cover: &[Disk]) {
        self.rows.put_in_order(&self.rows.guides(&self.disks, cover), &[]);
    }

    fn with_fresh_rows(
        scene: &Scene,
        kept: Vec<usize>,
        fresh: Vec<usize>,
        mut disks: Vec<Disk>,
    ) -> Self {
        let singles = fresh
            .par_iter()
            .with_min_len(64)
            .filter_map(|&target| scene.cheapest_disk(target, |_| true));
        disks.par_extend(singles.map(|disk| scene.widened(disk)));
        Self {
            has_new_rows: !fresh.is_empty(),
            rows: Rows::new(scene, kept.into_iter().chain(fresh)),
            times_dropped: FxHashMap::default(),
            disks,
        }
    }
}
