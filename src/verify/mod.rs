//! Checks a plan against its problem, sharing no search with the methods.

mod bounds;
mod boxes;
mod certificate;
mod claims;
mod comparison;
mod coverage;
mod decisions;
mod demand;
mod detection;
mod fairway;
mod figures;
mod ground;
mod heights;
mod judged;
mod links;
mod network;
mod parts;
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
mod zones;

pub(crate) use comparison::compare;
pub use comparison::{Change, Contrast};
pub(crate) use coverage::{Coverage, confirm, coverage};
pub(crate) use detection::Levels;
pub(crate) use judged::{complete, judged};
pub(crate) use links::{Subjects, link_budgets};
pub(crate) use sightings::sightings;
pub(crate) use tracking::{gaps, tracking};
pub use verdict::{Check, Fault, Verdict};
pub(crate) use watched::unwatched;
pub(crate) use zones::fairway_seen;

use crate::{
    error::Result,
    plan::Plan,
    scene::{Label, Measure, Scene},
};

/// Fills in what a new plan's radars watch, unless they do less than it says.
pub(crate) fn confirm_plan(scene: &Scene, plan: &mut Plan) -> Result<()> {
    plan.label = label(scene);
    let swept = plan.model.as_ref().map(|model| scene.swept_to(model));
    let scene = swept.as_deref().unwrap_or(scene);
    scene.unless_damaged(parts::confirm(scene, plan))?;
    decisions::confirm(scene, plan)?;
    plan.warnings.extend(ground::flooded(scene, &plan.radars));
    vouch::for_proof(scene, plan);
    Ok(())
}

fn label(scene: &Scene) -> Label {
    let measures = scene.parts().iter().map(|part| Measure::of(part.scene)).collect();
    Label { measure: Measure::of(scene), measures, ..scene.label.clone() }
}

/// Runs every check.
pub(crate) fn verify(scene: &Scene, plan: &Plan) -> Verdict {
    let mut verdict = Verdict {
        status: plan.status,
        claimed_bound: plan.bound,
        model: scene.model.clone(),
        inherited: scene.heritage.keys.clone(),
        label: label(scene),
        planar: scene.frame.is_planar(),
        ..Verdict::default()
    };
    if plan.model.is_some() && plan.planar != scene.frame.is_planar() {
        let message = "one of the plan and the problem is planar, and the other is in degrees";
        verdict.fault(Check::Positions, message.into());
    }
    radars::check(scene, plan, &mut verdict);
    let flooded = ground::flooded(scene, &verdict.radars);
    verdict.notes.extend(flooded.map(|note| format!("T{}.", &note[1..])));
    watched::check_limits(&scene.model, &mut verdict);
    let weighed = parts::weighed(scene);
    let seen = parts::seen(scene, &weighed, &verdict.radars);
    let (duties, watched) = parts::check(scene, plan, &seen, &mut verdict);
    bounds::check(scene, plan, &duties, watched, &mut verdict);
    decisions::check(scene, plan, &mut verdict);
    claims::check_coherence(scene, plan, &mut verdict);
    figures::check(scene, plan, &mut verdict);
    if let Err(damage) = scene.unless_damaged(Ok(())) {
        verdict.fault(Check::Coverage, damage.to_string());
    }
    verdict
}
