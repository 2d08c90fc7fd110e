//! The targets that carry weight, with those that are alike counted once.

use rustc_hash::FxHashMap;

use crate::{geometry::Point, solve::instance::Instance};

/// An instance whose targets have weights. One that no plan can serve must weigh 0.
pub(crate) struct Weighted<'a> {
    /// The targets and their weights as they were given.
    pub instance: Instance<'a>,
    pub given: &'a [f64],
    /// For each target, the first that has its position and its demand.
    firsts: Vec<u32>,
    /// The first target has the weight of all that are like it. The others have none, nor a demand.
    pub weights: Vec<f64>,
    demands: Vec<u32>,
    /// With that of the targets which need no new radar.
    pub total: f64,
}

impl<'a> Weighted<'a> {
    pub fn new(instance: Instance<'a>, given: &'a [f64]) -> Self {
        let count = given.len();
        let (mut weights, mut demands) = (vec![0.0; count], vec![0; count]);
        let mut firsts: Vec<u32> = (0..count as u32).collect();
        let mut met = FxHashMap::default();
        for target in (0..count).filter(|&at| given[at] > 0.0 && instance.demands[at] > 0) {
            let (Point { x, y, z }, demand) = (instance.targets[target], instance.demands[target]);
            let first = *met
                .entry(([x, y, z].map(f64::to_bits), demand, instance.condition(target)))
                .or_insert(target as u32);
            firsts[target] = first;
            weights[first as usize] += given[target];
            demands[first as usize] = demand;
        }
        Self { instance, given, firsts, weights, demands, total: given.iter().sum() }
    }

    /// The problem of watching all the weight.
    pub fn instance(&self) -> Instance<'_> {
        Instance { demands: &self.demands, ..self.instance }
    }

    /// A number of which every target's own weight is a whole multiple.
    pub fn step(&self) -> Option<f64> {
        step(&Vec::from_iter(self.given.iter().copied().filter(|&weight| weight > 0.0)))
    }

    /// Undoes [`shared_out`](Self::shared_out).
    pub fn gathered(&self, weights: &[(usize, f64)]) -> Vec<f64> {
        let mut by_first = vec![0.0; self.firsts.len()];
        weights.iter().for_each(|&(target, y)| by_first[self.firsts[target] as usize] += y);
        by_first
    }

    /// Shares a certificate's weights out among the targets that were counted once.
    pub(super) fn shared_out(&self, by_first: &[f64]) -> Vec<(usize, f64)> {
        let part = |(target, &first): (usize, &u32)| {
            let (weight, whole) = (by_first[first as usize], self.weights[first as usize]);
            (weight > 0.0).then(|| (target, weight * (self.given[target] / whole)))
        };
        self.firsts.iter().enumerate().filter_map(part).collect()
    }
}

/// A number of which every weight is a whole multiple, if there is a plain one.
pub(super) fn step(weights: &[f64]) -> Option<f64> {
    let least = weights.iter().copied().reduce(f64::min)?;
    let divides = |step: &f64| {
        weights
            .iter()
            .all(|weight| (weight - (weight / step).round() * step).abs() <= 1e-13 * weight)
    };
    [least, 100.0, 10.0, 1.0, 0.1, 0.01, 0.001].into_iter().find(divides)
}
