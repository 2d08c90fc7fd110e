//! Checks a plan against its problem, sharing no search with the methods.

mod boxes;
mod certificate;
mod claims;
mod coverage;
mod decisions;
mod demand;
mod detection;
mod fairway;
mod figures;
mod heights;
mod judged;
mod network;
mod proof;
mod radars;
mod reasons;
mod shapes;
mod sight;
mod sightings;
mod summary;
mod survey;
mod targets;
mod tolerance;
mod tracking;
mod verdict;
mod vouch;
mod watched;
mod wording;

pub(crate) use coverage::{Coverage, confirm, coverage};
use demand::Demand;
pub(crate) use judged::{complete, judged};
pub(crate) use sightings::sightings;
pub(crate) use tracking::gaps;
pub use verdict::{Check, Fault, Verdict};
pub(crate) use watched::unwatched;

use rayon::prelude::*;

use crate::{error::Result, plan::Plan, scene::Scene};

/// Fills in what a new plan's radars watch, unless they do less than it says.
pub(crate) fn confirm_plan(scene: &Scene, plan: &mut Plan) -> Result<()> {
    plan.label = scene.label.clone();
    match plan.watched.take() {
        Some(claimed) => scene.unless_damaged(watched::confirm(scene, plan, claimed))?,
        None => {
            plan.warnings.extend(scene.unless_damaged(fairway::confirm(scene, plan))?);
            confirm(scene, &mut plan.radars, &plan.uncovered)?;
        }
    }
    tracking::confirm(scene, plan)?;
    decisions::confirm(scene, plan)?;
    vouch::for_proof(scene, plan);
    Ok(())
}

/// Runs every check.
pub(crate) fn verify(scene: &Scene, plan: &Plan) -> Verdict {
    let mut verdict = Verdict {
        status: plan.status,
        claimed_bound: plan.bound,
        model: scene.model.clone(),
        targets: scene.targets.points.len(),
        inherited: scene.heritage.keys.clone(),
        label: scene.label.clone(),
        planar: scene.frame.is_planar(),
        ..Verdict::default()
    };
    if plan.model.is_some() && plan.planar != scene.frame.is_planar() {
        let message = "one of the plan and the problem is planar, and the other is in degrees";
        verdict.fault(Check::Positions, message.into());
    }
    radars::check(scene, plan, &mut verdict);
    let coverage = coverage(scene, &verdict.radars);
    coverage.fill_in(&mut verdict.radars);
    if scene.model.is_partial() {
        watched::check(scene, plan, &mut verdict);
        fairway::measure(scene, &coverage, &mut verdict);
    } else {
        let demand = Demand::new(scene, &coverage.sight);
        targets::check(plan, &coverage, &demand, &mut verdict);
        fairway::check(plan, &coverage, &demand, &mut verdict);
        certificate::check(plan, &demand, &mut verdict);
        if let Some(bound) = proof::check(plan, &demand, proof::Goal::COVER, &mut verdict) {
            verdict.certified_bound = Some(verdict.certified_bound.unwrap_or(0.0).max(bound));
        }
        claims::check(plan, &mut verdict);
    }
    tracking::check(scene, &mut verdict);
    decisions::check(scene, plan, &mut verdict);
    claims::check_coherence(scene, plan, &mut verdict);
    figures::check(scene, plan, &mut verdict);
    let explain = |missed| reasons::explain(scene, &coverage, &verdict.radars, missed);
    verdict.missed.par_iter_mut().for_each(explain);
    if let Err(damage) = scene.unless_damaged(Ok(())) {
        verdict.fault(Check::Coverage, damage.to_string());
    }
    verdict
}
