//! Checks a plan against its problem, sharing no search with the methods.

mod boxes;
mod certificate;
mod claims;
mod coverage;
mod demand;
mod fairway;
mod network;
mod radars;
mod shapes;
mod sight;
mod summary;
mod survey;
mod targets;
mod tolerance;
mod verdict;
mod wording;

pub(crate) use coverage::{Coverage, coverage, coverage_with_masts};
use demand::Demand;
pub use verdict::{Check, Fault, Verdict};

use crate::{plan::Plan, problem::Problem};

impl Problem {
    /// Checks a plan's positions, coverage, cost, certificate and bound against this problem.
    ///
    /// Someone else's layout claims no cost and no bound, so it is priced, and judged on positions
    /// and coverage. The problem's existing radars count whether or not the plan lists them.
    pub fn verify(&self, plan: &Plan) -> Verdict {
        let mut verdict = Verdict {
            status: plan.status,
            claimed_bound: plan.bound,
            targets: self.targets.points.len(),
            has_fairway: self.fairway.is_some(),
            planar: self.frame.is_planar(),
            ..Verdict::default()
        };
        if plan.model.is_some() && plan.planar != self.frame.is_planar() {
            let message = "one of the plan and the problem is planar, and the other is in degrees";
            verdict.fault(Check::Positions, message.into());
        }
        radars::check(self, plan, &mut verdict);
        let coverage = coverage_with_masts(self, &verdict.radars, &verdict.masts);
        for (radar, &sole) in verdict.radars.iter_mut().zip(&coverage.sole_targets) {
            radar.sole_targets = sole;
        }
        let demand = Demand::new(self, &coverage.sight);
        targets::check(plan, &coverage, &demand, &mut verdict);
        fairway::check(plan, &coverage, &demand, &mut verdict);
        certificate::check(plan, &demand, &mut verdict);
        claims::check(plan, &mut verdict);
        verdict
    }
}
