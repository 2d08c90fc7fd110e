//! Solves the linear relaxation over all targets and all disks, by generating rows and columns.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{
    closing, knob,
    lp::{self, Fractional},
    missed,
    pricing::{self, Proof},
    record::Record,
    rows::{Column, Rows},
    scene::{Disk, Scene, Stoppable},
};

/// With no more targets than this, all are rows from the start.
const FEW_TARGETS: usize = 512;

/// The search takes over after this many rounds, however rough the weights.
const MOST_ROUNDS: usize = 200;

/// Weights, and the rows that they lie on.
pub struct Relaxed {
    pub rows: Rows,
    pub proof: Proof,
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
    let (targets, past, bounds) = Default::default();
    let mut generation = Generation { scene, targets, disks, past, unsettled: 0.5, bounds };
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
        self.targets.extend(fresh);
    }

    fn round(&mut self, record: &mut Record) -> Stoppable<Option<Relaxed>> {
        let scene = self.scene;
        // The best cover's disks make sure that the programme has a solution.
        self.disks.extend(&record.cover);
        let mut rows = Rows::new(scene, self.targets.drain(..));
        rows.put_in_order(&rows.guides(&self.disks, &record.cover), &[]);
        let columns = rows.columns(scene, &self.disks)?;
        super::trace(format_args!("  built"));

        let least_goal = if lp::is_small(scene) { 1e-8 } else { knob("GOAL", 5e-4) };
        let goal = (0.25 * record.gap()).clamp(least_goal, 5e-3);
        let start = self.recalled(&rows, |past| past.proven);
        let solution = lp::solve(
            scene,
            &rows.demands,
            &columns,
            &start,
            knob("LPTOL", 0.1) * self.unsettled.max(goal),
        )?;
        super::trace(format_args!("  solved"));
        let (priced, proof) = self.price(&rows, &solution, goal)?;
        record.offer_proof(&rows, &proof);
        super::trace(format_args!("  priced"));
        let fresh = short_of_cover(scene, &rows, &columns, &solution);
        super::trace(format_args!(
            "round {} rows {} cols {} nnz {} value {:.6} bound {:.6} uns {:.2e} priced {} fresh {} cost {:.6}",
            self.bounds.len() + 1,
            rows.len(),
            columns.len(),
            columns.iter().map(|c| c.rows.len()).sum::<usize>(),
            solution.value,
            proof.bound,
            self.unsettled,
            priced.len(),
            fresh.len(),
            record.cost
        ));

        self.bounds.push(proof.bound);
        let rounds = self.bounds.len();
        let has_stalled = rounds > 4 && proof.bound - self.bounds[rounds - 5] <= goal * proof.bound;
        let is_done =
            (self.unsettled <= goal && (fresh.is_empty() || has_stalled)) || rounds >= MOST_ROUNDS;
        if is_done || rounds.is_multiple_of(12) || (rows.len() > 5000 && rounds.is_multiple_of(4)) {
            let likely = most_likely(&columns, &solution, record.cover.len());
            let likely = rows.columns(scene, &[&likely[..], &record.cover].concat())?;
            record.offer_disks(&closing::rounded(scene, &rows, likely, &proof)?)?;
        }
        if is_done || record.is_proven() {
            return Ok(Some(Relaxed { rows, proof }));
        }
        self.disks = worth_keeping(&columns, &solution).chain(priced).collect();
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
        let memory = if self.bounds.len() < knob("SMOOTHFROM", 3.0) as usize {
            0.0
        } else {
            knob("SMOOTH", 0.6)
        };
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
        let is_worthwhile = self.scene.targets.len() > FEW_TARGETS;
        for (row, (&target, &weight)) in rows.targets.iter().zip(weights).enumerate() {
            let near = &weights[row.saturating_sub(16)..weights.len().min(row + 16)];
            let is_idle =
                weight < knob("DROPY", 0.05) * near.iter().sum::<f64>() / near.len() as f64;
            let past = self.past.entry(target).or_default();
            if is_worthwhile && is_idle && past.times_dropped < knob("DROPN", 2.0) as u8 {
                *past = Past { times_dropped: past.times_dropped + 1, ..Past::default() };
            } else {
                self.targets.push(target);
            }
        }
    }
}

/// The hinted targets, and those that would fall out of a cover if its disks were smaller.
fn first_rows(scene: &Scene, cover: &[Disk], mut hinted: Vec<usize>) -> Vec<usize> {
    if scene.targets.len() <= FEW_TARGETS {
        return (0..scene.targets.len()).collect();
    }
    let shrunk = |disk: &Disk| (Disk { radius: 0.8 * disk.radius, ..*disk }, 1.0);
    let shares: Vec<_> = cover.iter().map(shrunk).collect();
    hinted
        .extend(missed::worst(scene, &shares, 0.5, [0.5; 2]).into_iter().take(row_budget(&shares)));
    hinted.push(0);
    hinted
}

fn short_of_cover(
    scene: &Scene,
    rows: &Rows,
    columns: &[Column],
    solution: &Fractional,
) -> Vec<usize> {
    if rows.len() == scene.targets.len() {
        return Vec::new();
    }
    let shares = columns.iter().map(|column| column.disk).zip(solution.shares.iter().copied());
    let shares: Vec<(Disk, f64)> = shares.filter(|&(_, share)| share > 1e-3).collect();
    // The shares left out must not make a row itself look short, or its neighbours.
    let mut fresh = missed::worst(
        scene,
        &shares,
        knob("SEP", 0.05),
        [knob("MINSPACE", 0.15), knob("SPACE", 0.5)],
    );
    let known: rustc_hash::FxHashSet<usize> = rows.targets.iter().copied().collect();
    fresh.retain(|target| !known.contains(target));
    fresh.truncate(row_budget(&shares));
    fresh
}

/// A few rows for each radar of typical cost. Slight misses wait until the grave ones are mended,
/// by which time most are gone.
fn row_budget(shares: &[(Disk, f64)]) -> usize {
    let moment =
        |power| shares.iter().map(|(disk, share)| share * disk.cost.powi(power)).sum::<f64>();
    ((knob("BUDGET", 3.0) * moment(1).powi(2) / moment(2)) as usize)
        .max(knob("BUDGETMIN", 500.0) as usize)
}

/// The disks with the largest shares: a few dozen for each radar.
fn most_likely(columns: &[Column], solution: &Fractional, radars: usize) -> Vec<Disk> {
    let mut ranked: Vec<_> = columns.iter().zip(&solution.shares).collect();
    ranked.sort_by(|a, b| b.1.total_cmp(a.1));
    ranked
        .iter()
        .take(knob("LIKELY", 40.0) as usize * radars)
        .map(|(column, _)| column.disk)
        .collect()
}

/// Even a column far from paying for itself keeps the weights from straying, so only those are
/// dropped that also hold so many rows as to slow the programme down.
fn worth_keeping(columns: &[Column], solution: &Fractional) -> impl Iterator<Item = Disk> {
    let spent = columns
        .iter()
        .zip(&solution.shares)
        .map(|(at, share)| share * at.disk.cost * at.rows.len() as f64);
    let many_rows = (knob("MANY", 2.0) * spent.sum::<f64>() / solution.value).max(48.0) as usize;
    let nearly_pays =
        |column: &Column| column.weight(&solution.weights) >= knob("PAYS", 0.9) * column.disk.cost;
    columns
        .iter()
        .filter(move |at| at.rows.len() <= many_rows || nearly_pays(at))
        .map(|column| column.disk)
}
