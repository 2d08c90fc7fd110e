//! What the rounds have found so far.

use super::supply::Supply;
use crate::solve::instance::{Placement, Solution};

/// The gap that rounding alone may leave.
pub(super) const ROUNDING: f64 = 1e-9;

/// The cheapest cover and the highest bound, which may come from different rounds.
pub(super) struct Best {
    pub solution: Solution,
    pub cost: f64,
}

impl Best {
    pub fn new() -> Self {
        let solution = Solution { bound: Some(0.0), ..Solution::default() };
        Self { solution, cost: f64::INFINITY }
    }

    pub fn bound(&self) -> f64 {
        self.solution.bound.unwrap_or(0.0).min(self.cost)
    }

    pub fn is_within(&self, gap: f64) -> bool {
        self.cost.is_finite() && self.cost - self.bound() <= gap.max(ROUNDING) * self.cost
    }

    pub fn offer_cover(&mut self, supply: &Supply, radars: Vec<Placement>) {
        let cost = supply.total_cost(&radars);
        if cost < self.cost {
            (self.solution.radars, self.cost) = (radars, cost);
        }
    }

    pub fn revise(
        &mut self,
        supply: &Supply,
        change: impl FnOnce(Vec<Placement>) -> Vec<Placement>,
    ) {
        if self.cost.is_finite() {
            self.solution.radars = change(std::mem::take(&mut self.solution.radars));
            self.cost = supply.total_cost(&self.solution.radars);
        }
    }

    pub fn offer_bound(&mut self, found: &Solution) {
        if found.bound > self.solution.bound || self.solution.weights.is_empty() {
            self.solution.weights.clone_from(&found.weights);
        }
        if found.bound > self.solution.bound {
            self.solution.bound = found.bound;
        }
    }
}
