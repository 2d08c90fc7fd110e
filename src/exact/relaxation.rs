//! Solves the linear relaxation over all targets and all disks, by generating rows and columns.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{
    closing,
    lp::{self, Fractional},
    pricing::{self, Proof},
    record::Record,
    rows::{Column, Rows},
    scene::{Disk, Scene, Stoppable},
    selection::{first_rows, grown_to_hold, most_likely, short_of_cover, worth_keeping},
};

/// With no more targets than this, dropping rows would cost more rounds than it saves time.
const MANY_TARGETS: usize = 20_000;

/// A row is idle if its weight is less than this share of its neighbours' mean.
const IDLE_SHARE: f64 = 0.03;

/// The share of the running mean that carries over to the next round.
const MEMORY: f64 = 0.6;

/// The share of the bound that the search closes sooner than further rounds would.
const ROUGHNESS: f64 = 5e-4;

/// The search takes over after this many rounds, however rough the weights.
const MOST_ROUNDS: usize = 200;

/// Weights, and the rows that they lie on.
pub struct Relaxed {
    pub rows: Rows,
    pub proof: Proof,
    /// Whether the rows follow the river.
    pub is_ordered: bool,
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
}

/// Finds weights that are near enough to the best for the search to close the rest of the gap.
pub fn solve(
    scene: &Scene,
    record: &mut Record,
    hinted: Vec<usize>,
    disks: Vec<Disk>,
) -> Stoppable<Relaxed> {
    let (targets, has_new_rows, past, bounds) = Default::default();
    let mut generation =
        Generation { scene, targets, has_new_rows, disks, past, unsettled: 0.5, bounds };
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

        let least_goal = if lp::is_small(scene) { 1e-8 } else { ROUGHNESS };
        let goal = (0.25 * record.gap()).clamp(least_goal, 5e-3);
        let start = self.recalled(&rows, |past| past.proven);
        let solution =
            lp::solve(scene, &rows.demands, &columns, &start, 0.1 * self.unsettled.max(goal))?;
        let (priced, proof) = self.price(&rows, &solution, goal)?;
        record.offer_proof(&rows, &proof);
        // With few targets, a row that the search would otherwise have to find is cheap now.
        let is_thorough = scene.targets.len() <= MANY_TARGETS && self.unsettled < 0.02;
        let fresh = short_of_cover(scene, &rows, &columns, &solution, is_thorough);

        self.bounds.push(proof.bound);
        let rounds = self.bounds.len();
        let has_stalled = rounds > 4 && proof.bound - self.bounds[rounds - 5] <= goal * proof.bound;
        let is_done =
            (self.unsettled <= goal && (fresh.is_empty() || has_stalled)) || rounds >= MOST_ROUNDS;
        if is_done || rounds.is_multiple_of(12) || (rows.len() > 5000 && rounds.is_multiple_of(4)) {
            record.offer_disks(&rounded(scene, record, &rows, (&columns, &solution), &proof)?)?;
        }
        if is_done || record.is_proven() {
            return Ok(Some(Relaxed { rows, proof, is_ordered: true }));
        }
        self.disks = worth_keeping(&columns, &solution).chain(priced).collect();
        self.disks.extend(grown_to_hold(scene, &columns, &solution, &fresh));
        self.keep_rows(&rows, &solution.weights);
        self.add_rows(fresh);
        Ok(None)
    }

    fn recalled(&self, rows: &Rows, part: fn(&Past) -> f64) -> Vec<f64> {
        rows.targets.iter().map(|target| self.past.get(target).map_or(0.0, part)).collect()
    }

    /// Prices the programme's weights and their running mean, and keeps the better proof.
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
        let (mut disks, mut proof) = price(&solution.weights)?;
        if memory > 0.0 && !disks.is_empty() {
            let (more, other) = price(&means)?;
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
    fn keep_rows(&mut self, rows: &Rows, weights: &[f64]) {
        let is_worthwhile = self.scene.targets.len() > MANY_TARGETS;
        for (row, (&target, &weight)) in rows.targets.iter().zip(weights).enumerate() {
            let near = &weights[row.saturating_sub(16)..weights.len().min(row + 16)];
            let is_idle = weight < IDLE_SHARE * near.iter().sum::<f64>() / near.len() as f64;
            let past = self.past.entry(target).or_default();
            if is_worthwhile && is_idle && past.times_dropped < 2 {
                *past = Past { times_dropped: past.times_dropped + 1, ..Past::default() };
            } else {
                self.targets.push(target);
            }
        }
    }
}

/// Whole numbers of the programme's disks that come close to a cover of the rows. A heuristic.
fn rounded(
    scene: &Scene,
    record: &Record,
    rows: &Rows,
    (columns, solution): (&[Column], &Fractional),
    proof: &Proof,
) -> Stoppable<Vec<Disk>> {
    if scene.max_demand > closing::GREATEST_SWEPT_DEMAND {
        let copies = |(column, share): (&Column, &f64)| {
            std::iter::repeat_n(
                column.disk,
                (share.round() as usize).min(scene.max_demand as usize),
            )
        };
        return Ok(columns.iter().zip(&solution.shares).flat_map(copies).collect());
    }
    let mut likely = most_likely(columns, solution, record.cover.len());
    likely.extend(&record.cover);
    closing::rounded(scene, rows, rows.columns(scene, &likely)?, proof)
}
