//! Runs a method on a problem.

use std::time::Instant;

use super::{Problem, Search};
use crate::{
    error::Result,
    exact::{self, Hints},
    instance::Instance,
    plan::{Plan, finish},
};

impl Problem {
    /// Finds a plan.
    pub fn solve(&self, search: &Search) -> Result<Plan> {
        search.check()?;
        let instance = Instance {
            stands: &self.stands,
            law: &self.law,
            sight: self.sight.as_ref(),
            targets: &self.targets.points,
            demands: &self.targets.k,
        };
        let solution =
            search.run(Instant::now(), |control| exact::solve(instance, Hints::default(), control));
        let weights = solution
            .weights
            .iter()
            .map(|&(index, weight)| (self.targets.coords[index], weight))
            .collect();
        finish::plan(self, &self.stands, &solution, weights, search)
    }
}
