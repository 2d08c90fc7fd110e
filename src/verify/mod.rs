//! Checks a plan against its problem, sharing no search with the methods.

mod boxes;
mod certificate;
mod claims;
mod coverage;
mod demand;
mod fairway;
mod heights;
mod judged;
mod network;
mod proof;
mod radars;
mod shapes;
mod sight;
mod summary;
mod survey;
mod targets;
mod tolerance;
mod verdict;
mod wording;

pub(crate) use coverage::{Coverage, confirm, coverage_with_masts};
use demand::Demand;
pub(crate) use judged::{complete, judged};
pub(crate) use proof::confirm_proof;
pub use verdict::{Check, Fault, Verdict};

use rayon::prelude::*;

use crate::{plan::Plan, scene::Scene};

/// Runs every check.
pub(crate) fn verify(scene: &Scene, plan: &Plan) -> Verdict {
    let mut verdict = Verdict {
        status: plan.status,
        claimed_bound: plan.bound,
        targets: scene.targets.points.len(),
        has_fairway: scene.fairway.is_some(),
        planar: scene.frame.is_planar(),
        ..Verdict::default()
    };
    if plan.model.is_some() && plan.planar != scene.frame.is_planar() {
        let message = "one of the plan and the problem is planar, and the other is in degrees";
        verdict.fault(Check::Positions, message.into());
    }
    radars::check(scene, plan, &mut verdict);
    let coverage = coverage_with_masts(scene, &verdict.radars, &verdict.masts);
    coverage.fill_in(&mut verdict.radars);
    let demand = Demand::new(scene, &coverage.sight);
    targets::check(plan, &coverage, &demand, &mut verdict);
    fairway::check(plan, &coverage, &demand, &mut verdict);
    if scene.terrain().is_some() {
        verdict
            .missed
            .par_iter_mut()
            .for_each(|missed| coverage.explain(scene, &verdict.radars, missed));
    }
    certificate::check(plan, &demand, &mut verdict);
    proof::check(plan, &demand, &mut verdict);
    if let Err(damage) = scene.unless_damaged(Ok(())) {
        verdict.fault(Check::Coverage, damage.to_string());
    }
    claims::check(plan, &mut verdict);
    verdict
}
