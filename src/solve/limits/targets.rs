//! The targets that a goal speaks of, with those that are alike counted once.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{
    table::Demand,
    totals::{COST, Limits, MISSED, RADARS},
};
use crate::{
    geometry::Point,
    solve::{
        bits::rising,
        cover::covering::Covering,
        goal::{Goal, Objective},
        instance::Instance,
    },
};

pub(crate) struct Weighted<'a> {
    given: Instance<'a>,
    pub goal: &'a Goal<'a>,
    pub limits: Limits,
    /// For each target, the total in which it counts. After the shares' comes `whole`, for those that
    /// must be watched, and then one for those that only back up an existing radar.
    totals: Vec<u32>,
    pub whole: usize,
    /// For each target, the first that is like it.
    pub firsts: Vec<u32>,
    /// The first has the weight of all that are like it. The others have none, nor a demand.
    pub weights: Vec<f64>,
    demands: Vec<u32>,
    /// Of the shares, with that of the targets which need no new radar.
    pub total: f64,
}

/// The place of a share's total.
fn place(share: usize) -> usize {
    if share == 0 { MISSED } else { RADARS + share }
}

impl<'a> Weighted<'a> {
    pub fn new(given: Instance<'a>, goal: &'a Goal<'a>) -> Self {
        let (count, shares) = (given.targets.len(), goal.shares.len());
        let (whole, backup) = (place(shares), place(shares + 1));
        let mut totals = vec![whole as u32; count];
        let (mut objective, mut most) = (vec![0.0; backup + 1], vec![f64::INFINITY; backup + 1]);
        let (is_about_cost, mut total) = (goal.objective == Objective::LeastCost, 0.0);
        for (number, share) in goal.shares.iter().enumerate() {
            totals[share.targets.clone()].fill(place(number) as u32);
            (objective[place(number)], most[place(number)]) =
                (f64::from(!is_about_cost), share.spare);
            total += share.targets.clone().map(|target| goal.weight(target)).sum::<f64>();
        }
        let must_watch = |at: usize| totals[at] as usize == whole && given.demands[at] > 0;
        most[whole] = if (0..count).any(must_watch) { 0.0 } else { f64::INFINITY };
        (objective[COST], most[COST]) =
            (f64::from(is_about_cost), goal.budget.unwrap_or(f64::INFINITY));
        most[RADARS] = goal.max_radars.map_or(f64::INFINITY, f64::from);

        let mut in_run = vec![false; if goal.runs.is_empty() { 0 } else { count }];
        goal.runs.iter().for_each(|run| in_run[run.clone()].fill(true));
        let guarded = goal.max_loss.iter().flat_map(|loss| loss.existing.iter().flatten());
        guarded.filter(|&&at| given.demands[at] == 0).for_each(|&at| totals[at] = backup as u32);
        // A run is a row that must be watched.
        most[whole] = if goal.runs.is_empty() { most[whole] } else { 0.0 };
        let used = [backup, whole]
            .into_iter()
            .find(|&at| at > RADARS && (most[at] == 0.0 || totals.contains(&(at as u32))));
        let length = used.unwrap_or(0).max(place(shares.saturating_sub(1))).max(RADARS) + 1;
        [&mut objective, &mut most].into_iter().for_each(|totals| totals.truncate(length));

        let (weights, demands, firsts) =
            (vec![0.0; count], vec![0; count], (0..count as u32).collect());
        let limits = Limits { objective, most };
        let mut targets =
            Self { given, goal, limits, totals, whole, firsts, weights, demands, total };
        let mut met = FxHashMap::default();
        for target in 0..count {
            let (Point { x, y, z }, total) = (given.targets[target], targets.totals[target]);
            let demand = if total as usize == backup { 1 } else { given.demands[target] };
            if demand > 0 && (targets.weight(target) > 0.0 || in_run.get(target) == Some(&true)) {
                let likeness =
                    ([x, y, z].map(f64::to_bits), demand, given.condition(target), total);
                let first = *met.entry(likeness).or_insert(target as u32);
                targets.firsts[target] = first;
                targets.weights[first as usize] += targets.weight(target);
                targets.demands[first as usize] = demand;
            }
        }
        targets
    }

    /// What it counts to miss a target.
    pub fn weight(&self, target: usize) -> f64 {
        if self.totals[target] as usize == self.whole { 1.0 } else { self.goal.weight(target) }
    }

    pub fn needs_a_radar(&self, target: usize) -> bool {
        self.given.demands[target] > 0
    }

    /// Each run with its rows, given the [`numbers`](Self::numbers) of the targets.
    pub fn runs(&self, numbers: &[Option<u32>]) -> Vec<(&Range<usize>, Vec<u32>)> {
        let row = |target: usize| numbers[target].filter(|_| self.needs_a_radar(target));
        let mut runs = Vec::from_iter(
            self.goal.runs.iter().map(|run| (run, rising(run.clone().filter_map(row)))),
        );
        runs.dedup_by(|a, b| a.1 == b.1);
        runs
    }

    /// The problem of watching them all.
    pub fn instance(&self) -> Instance<'_> {
        Instance { demands: &self.demands, ..self.given }
    }

    /// The rows that are these targets of a covering of the [`instance`](Self::instance).
    pub fn demand(&self, covering: &Covering, rows: impl Iterator<Item = usize>) -> Demand {
        let origins = Vec::from_iter(rows.map(|row| covering.targets.origin[row] as usize));
        Demand {
            weights: origins.iter().map(|&at| self.weights[at]).collect(),
            radars: origins.iter().map(|&at| self.demands[at]).collect(),
            totals: origins.iter().map(|&at| self.totals[at]).collect(),
            total_count: self.limits.most.len(),
            ..Demand::default()
        }
    }

    /// For each target, its number among the `rows` of a covering, if it is like one of them.
    pub fn numbers(
        &self,
        covering: &Covering,
        rows: impl Iterator<Item = usize>,
    ) -> Vec<Option<u32>> {
        let mut numbers = vec![None; self.firsts.len()];
        rows.zip(0..)
            .for_each(|(at, row)| numbers[covering.targets.origin[at] as usize] = Some(row));
        self.firsts.iter().map(|&first| numbers[first as usize]).collect()
    }

    /// Shares a certificate's weights, by the covering's targets, out among all that are like them.
    pub fn shared_out(&self, covering: &Covering, weights: &[f64]) -> Vec<(usize, f64)> {
        let part = |(target, row): (usize, Option<u32>)| {
            let whole = self.weights[self.firsts[target] as usize];
            let part = weights.get(row? as usize)? * (self.weight(target) / whole);
            (part > 0.0 && self.needs_a_radar(target)).then_some((target, part))
        };
        let numbers = self.numbers(covering, 0..covering.targets.len());
        numbers.into_iter().enumerate().filter_map(part).collect()
    }

    /// Undoes [`shared_out`](Self::shared_out).
    pub fn gathered(&self, covering: &Covering, weights: &[(usize, f64)]) -> Vec<f64> {
        let mut by_row = vec![0.0; covering.targets.len()];
        let numbers = self.numbers(covering, 0..by_row.len());
        for &(target, weight) in weights {
            numbers
                .get(target)
                .into_iter()
                .flatten()
                .for_each(|&row| by_row[row as usize] += weight);
        }
        by_row
    }
}

/// A number of which every weight is a whole multiple, if there is a plain one.
pub(crate) fn step(weights: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    let weights = weights.filter(|&weight| weight > 0.0);
    let divides = |step: &f64| {
        weights
            .clone()
            .all(|weight| (weight - (weight / step).round() * step).abs() <= 1e-13 * weight)
    };
    [weights.clone().reduce(f64::min)?, 100.0, 10.0, 1.0, 0.1, 0.01, 0.001]
        .into_iter()
        .find(divides)
}
