//! Solves the linear relaxation over all targets and all disks, by generating rows and columns.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{
    lp::{self, Fractional, Start},
    pricing::{self, Proof},
    record::Record,
    rounding::Rounding,
    rows::Rows,
    scene::{Disk, Scene, Stoppable},
    selection::{first_rows, grown_to_hold, short_of_cover, worth_keeping},
};

/// A row is idle if its weight is less than this share of its neighbours' mean.
const IDLE_SHARE: f64 = 0.03;

/// The share of the running mean that carries over to the next round.
const MEMORY: f64 = 0.4;

/// The weights of the first rounds are too far out to hold on to.
const FREE_ROUNDS: usize = 5;

/// The share of the bound that the search closes sooner than further rounds would.
const ROUGHNESS: f64 = 5e-4;

/// The same with many rows, where one pass of the search takes as long as many rounds.
const ROUGHNESS_AT_SCALE: f64 = 1e-4;

/// The search takes over after this many rounds, however rough the weights.
const MOST_ROUNDS: usize = 200;

/// Weights, and the rows that they lie on.
pub struct Relaxed {
    pub rows: Rows,
    pub proof: Proof,
    /// Whether the rows follow the river.
    pub is_ordered: bool,
}

impl Relaxed {
    /// The same weights, for demands that are so many times as high.
    pub fn for_copies(mut self, copies: u32) -> Self {
        self.rows.demands.iter_mut().for_each(|demand| *demand *= copies);
        self.proof.bound *= f64::from(copies);
        self
    }
}

/// What earlier rounds found for one target.
#[derive(Clone, Copy, Default)]
struct Past {
    /// A running mean of its weight. The weights of one round overshoot in places that change
    /// from round to round, so their mean proves far more than any of them.
    mean: f64,
    /// Its weight in the last proof.
    proven: f64,
    times_dropped: u8,
}

struct Generation<'a> {
    scene: &'a Scene<'a>,
    targets: Vec<usize>,
    has_new_rows: bool,
    disks: Vec<Disk>,
    past: FxHashMap<usize, Past>,
    /// The share by which the last proof fell short of the programme's value.
    unsettled: f64,
    /// The bound after each round.
    bounds: Vec<f64>,
    rounding: Rounding,
}

/// Finds weights that are near enough to the best for the search to close the rest of the gap.
pub fn solve(
    scene: &Scene,
    record: &mut Record,
    hinted: Vec<usize>,
    disks: Vec<Disk>,
) -> Stoppable<Relaxed> {
    let (targets, has_new_rows, past, bounds, rounding) = Default::default();
    let mut generation =
        Generation { scene, targets, has_new_rows, disks, past, unsettled: 0.5, bounds, rounding };
    generation.add_rows(first_rows(scene, &record.cover, hinted));
    loop {
        if let Some(relaxed) = generation.round(record)? {
            return Ok(relaxed);
        }
    }
}

impl Generation<'_> {
    fn add_rows(&mut self, fresh: Vec<usize>) {
        let scene = self.scene;
        let singles = fresh
            .par_iter()
            .with_min_len(64)
            .filter_map(|&target| scene.cheapest_disk(target, |_| true));
        self.disks.par_extend(singles.map(|disk| scene.widened(disk)));
        self.has_new_rows = !fresh.is_empty();
        self.targets.extend(fresh);
    }

    fn round(&mut self, record: &mut Record) -> Stoppable<Option<Relaxed>> {
        let scene = self.scene;
        // The best cover's disks make sure that the programme has a solution.
        self.disks.extend(&record.cover);
        let mut rows = Rows::new(scene, self.targets.drain(..));
        // The first round's disks say little of how the rows connect.
        if self.has_new_rows || self.bounds.len() < 2 {
            rows.put_in_order(&rows.guides(&self.disks, &record.cover), &[]);
        }
        let columns = rows.columns(scene, &self.disks)?;

        let least_goal = match (lp::is_small(scene), rows.are_many()) {
            (true, _) => 1e-8,
            (false, false) => ROUGHNESS,
            (false, true) => ROUGHNESS_AT_SCALE,
        };
        let goal = (0.25 * record.gap()).clamp(least_goal, 5e-3);
        let proven = self.recalled(&rows, |past| past.proven);
        let start = Start { weights: &proven, is_tethered: self.bounds.len() >= FREE_ROUNDS };
        let solution =
            lp::solve(scene, &rows.demands, &columns, start, 0.1 * self.unsettled.max(goal))?;
        let (priced, proof) = self.price(&rows, &solution, goal)?;
        record.offer_proof(&rows, &proof);
        let fresh = short_of_cover(scene, &rows, &columns, &solution);

        self.bounds.push(proof.bound);
        let rounds = self.bounds.len();
        let has_stalled = rounds > 4 && proof.bound - self.bounds[rounds - 5] <= goal * proof.bound;
        let is_done =
            (self.unsettled <= goal && (fresh.is_empty() || has_stalled)) || rounds >= MOST_ROUNDS;
        if !record.is_proven() && (self.rounding.is_due(scene, &rows, &columns) || is_done) {
            self.rounding.offer(scene, record, &rows, (&columns, &solution), &proof)?;
        }
        if is_done || record.is_proven() {
            return Ok(Some(Relaxed { rows, proof, is_ordered: true }));
        }
        // Nothing but its columns holds the simplex method's weights in place.
        let unsettled = if lp::is_small(scene) { 1.0 } else { self.unsettled };
        self.disks = worth_keeping(&columns, &solution.weights, unsettled).chain(priced).collect();
        self.disks.extend(grown_to_hold(scene, &columns, &solution, &fresh));
        self.keep_rows(&rows, &solution.weights);
        self.add_rows(fresh);
        Ok(None)
    }

    fn recalled(&self, rows: &Rows, part: fn(&Past) -> f64) -> Vec<f64> {
        rows.targets.iter().map(|target| self.past.get(target).map_or(0.0, part)).collect()
    }

    /// Prices the running mean of the programme's weights and, if that finds no disk or the
    /// weights are exact, the weights themselves.
    fn price(
        &mut self,
        rows: &Rows,
        solution: &Fractional,
        goal: f64,
    ) -> Stoppable<(Vec<Disk>, Proof)> {
        let tolerance = (0.02 * self.unsettled).max(0.1 * goal);
        let price = |weights| pricing::price(self.scene, rows, weights, tolerance);
        let memory = if self.bounds.len() < 3 { 0.0 } else { MEMORY };
        let mut means = self.recalled(rows, |past| past.mean);
        for (mean, weight) in means.iter_mut().zip(&solution.weights) {
            *mean = if *weight > 0.0 || self.scene.sites_bind() {
                memory * *mean + (1.0 - memory) * weight
            } else {
                0.0
            };
        }
        let (mut disks, mut proof) = price(&means)?;
        if memory > 0.0 && (disks.is_empty() || lp::is_small(self.scene)) {
            let (more, other) = price(&solution.weights)?;
            disks.extend(more);
            if other.bound > proof.bound {
                proof = other;
            }
        }
        for (row, &target) in rows.targets.iter().enumerate() {
            let past = self.past.entry(target).or_default();
            (past.mean, past.proven) = (means[row], proof.weights[row]);
        }
        let shortfall = solution.value - proof.bound;
        self.unsettled = if shortfall > 0.0 { (shortfall / solution.value).min(0.5) } else { 0.0 };
        Ok((disks, proof))
    }

    /// Drops rows with next to no weight, but none so often that the rounds could go in circles.
    /// With few targets, that would cost more rounds than it saves time.
    fn keep_rows(&mut self, rows: &Rows, weights: &[f64]) {
        for (row, (&target, &weight)) in rows.targets.iter().zip(weights).enumerate() {
            let is_idle = weight < IDLE_SHARE * lp::neighbourhood_mean(weights, row);
            let past = self.past.entry(target).or_default();
            if self.scene.has_many_targets() && is_idle && past.times_dropped < 2 {
                *past = Past { times_dropped: past.times_dropped + 1, ..Past::default() };
            } else {
                self.targets.push(target);
            }
        }
    }
}
