//! Solves the linear relaxation over all targets and all disks, by generating rows and columns.

use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use super::{
    lp::{self, Fractional, Start},
    pricing::{self, Proof},
    record::Record,
    rounding::Rounding,
    rows::Rows,
    scene::{Disk, Scene, Stoppable},
    selection::first_rows,
    working_set::WorkingSet,
};

/// The share of the running mean that carries over to the next round.
const MEMORY: f64 = 0.4;

/// The weights of the first rounds are too far out to hold on to.
const FREE_ROUNDS: usize = 5;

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
}

struct Generation<'a> {
    scene: &'a Scene<'a>,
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
    let (past, bounds, rounding) = Default::default();
    let mut generation = Generation { scene, past, unsettled: 0.5, bounds, rounding };
    let mut set = WorkingSet::new(scene, first_rows(scene, &record.cover, hinted), disks);
    loop {
        match generation.round(record, set)? {
            ControlFlow::Continue(next) => set = next,
            ControlFlow::Break(relaxed) => return Ok(relaxed),
        }
    }
}

impl Generation<'_> {
    fn round(
        &mut self,
        record: &mut Record,
        mut set: WorkingSet,
    ) -> Stoppable<ControlFlow<Relaxed, WorkingSet>> {
        let (scene, round, unsettled) = (self.scene, self.bounds.len(), self.unsettled);
        // The best cover's disks make sure that the programme has a solution.
        set.disks.extend(&record.cover);
        // At first, only the disks from pricing show how the rows connect.
        if round < 2 || (round <= FREE_ROUNDS && set.has_new_rows) {
            set.put_in_order(&record.cover);
        }
        let (rows, columns) = (&set.rows, set.rows.columns(scene, &set.disks)?);

        let goal = goal(scene, rows, record.gap());
        let proven = self.recalled(rows, |past| past.proven);
        let start = Start { weights: &proven, is_tethered: round >= FREE_ROUNDS };
        let solution = lp::solve(scene, &rows.demands, &columns, start, 0.1 * unsettled.max(goal))?;
        let prepare = || {
            let mut next = set.next(scene, (&columns, &solution), unsettled);
            if round >= FREE_ROUNDS && next.has_new_rows {
                next.put_in_order(&record.cover);
            }
            next
        };
        let (mut next, priced) = rayon::join(prepare, || self.price(rows, &solution, goal));
        let (priced, proof) = priced?;
        record.offer_proof(rows, &proof);

        self.bounds.push(proof.bound);
        let has_stalled = round >= 4 && proof.bound - self.bounds[round - 4] <= goal * proof.bound;
        let is_done = (self.unsettled <= goal && (!next.has_new_rows || has_stalled))
            || round + 1 >= MOST_ROUNDS;
        if !record.is_proven() && (self.rounding.is_due(scene, rows, &columns) || is_done) {
            self.rounding.offer(scene, record, rows, (&columns, &solution), &proof)?;
        }
        if is_done || record.is_proven() {
            return Ok(ControlFlow::Break(Relaxed { rows: set.rows, proof, is_ordered: true }));
        }
        next.disks.extend(priced);
        Ok(ControlFlow::Continue(next))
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
        let pasts = means.iter().zip(&proof.weights).map(|(&mean, &proven)| Past { mean, proven });
        self.past = rows.targets.iter().copied().zip(pasts).collect();
        let shortfall = solution.value - proof.bound;
        self.unsettled = if shortfall > 0.0 { (shortfall / solution.value).min(0.5) } else { 0.0 };
        Ok((disks, proof))
    }
}

/// The share of the bound that the search closes sooner than further rounds would.
fn goal(scene: &Scene, rows: &Rows, gap: f64) -> f64 {
    let (share_of_gap, least) = match (lp::is_small(scene), rows.are_many()) {
        (true, _) => (0.25, 1e-8),
        (false, false) => (0.25, 5e-4),
        // Here one pass of the search takes as long as all the rounds before it.
        (false, true) => (0.1, 1e-4),
    };
    (share_of_gap * gap).clamp(least, 5e-3)
}
