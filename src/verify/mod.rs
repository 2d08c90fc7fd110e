//! Checks a plan against its problem, sharing no search with the methods.

mod coverage;
mod sight;
mod tolerance;
mod verdict;

pub(crate) use coverage::{Coverage, coverage};
pub use verdict::{Check, Fault, Verdict};

use crate::{
    plan::{Plan, Uncovered},
    problem::Problem,
};

impl Problem {
    /// Checks a plan, or anyone's layout, against this problem.
    pub fn verify(&self, plan: &Plan) -> Verdict {
        let mut verdict = Verdict::default();
        let coverage = coverage(self, &plan.radars);
        for target in coverage.missed() {
            verdict.missed.push(Uncovered {
                id: self.targets.id(target),
                position: self.targets.coords[target],
                reason: format!("seen by {} radars", coverage.seen[target]),
            });
        }
        if !verdict.missed.is_empty() {
            verdict.fault(Check::Coverage, format!("{} targets are missed", verdict.missed.len()));
        }
        verdict
    }
}
