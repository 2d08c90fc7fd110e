//! Checks what a plan says of itself: its status, its bound, and what it was made for.

use rustc_hash::FxHashSet;

use super::{Check, Verdict, detection::reaches, tolerance::RELATIVE};
use crate::{
    plan::{Plan, Status},
    scene::{InputRecord, Scene},
    settings::{ALLOW_UNCOVERED, CATALOGUE, Model},
    text::{count, percent},
};

/// Holds a bound on cost, and the status that rests on it, against the true cost.
pub(super) fn check(plan: &Plan, verdict: &mut Verdict) {
    if let Some(fault) = false_bound(plan, verdict.cost) {
        verdict.fault(Check::Bound, fault);
    }
}

/// Holds the plan's fields against each other, and its inputs against those given.
pub(super) fn check_coherence(scene: &Scene, plan: &Plan, verdict: &mut Verdict) {
    // A layout claims nothing.
    if plan.status.is_none() && plan.gap().is_none() {
        return;
    }
    if let Some(fault) = contradiction(plan) {
        verdict.fault(Check::Bound, fault);
    }
    let may_leave_out = plan
        .model
        .iter()
        .filter(|_| !scene.heritage.refused)
        .chain([&scene.model])
        .any(|model| model.allow_uncovered || model.parts().iter().any(Model::is_partial));
    let left_out = plan.uncovered.len().max(plan.stretches.len());
    if left_out > 0 && !may_leave_out {
        let fault = format!(
            "the plan lists {} as uncovered, but its model leaves nothing out ({ALLOW_UNCOVERED})",
            count(left_out, "place")
        );
        verdict.fault(Check::Coverage, scene.warnings.spelling.apply(&fault));
    }
    let mut ids = FxHashSet::default();
    if let Some(radar) = plan.radars.iter().find(|it| !it.existing && !ids.insert(&it.id)) {
        verdict.fault(Check::Positions, format!("two new radars have the id {}", radar.id));
    }
    if let Some(name) = plan.bound.and_then(|_| reaches::understated(scene)) {
        verdict
            .fault(Check::Bound, format!("type {name} serves farther than the bound allows for"));
    }
    let has_no_types = plan.model.as_ref().is_some_and(|model| model.types().is_empty());
    if let Some(radar) = plan.radars.iter().find(|it| has_no_types && it.radar_type.is_some()) {
        verdict.fault(Check::Positions, format!("{} has a type, but the model has none", radar.id));
    }
    compare_inputs(scene, plan, verdict);
}

fn false_bound(plan: &Plan, cost: f64) -> Option<String> {
    let allowed = plan.gap_allowed;
    Some(match (plan.status, plan.bound) {
        (_, Some(bound)) if bound.is_nan() || bound > cost * (1.0 + RELATIVE) => {
            format!("the bound, {bound}, is above the plan's own cost, {cost}")
        }
        (Some(Status::Optimal), None) => "the plan is called optimal but has no bound".into(),
        (Some(Status::Optimal), Some(bound)) if cost - bound > (allowed + RELATIVE) * cost => {
            let gap = 1.0 - bound / cost;
            format!("the plan is called optimal, but its gap is {gap:.3e}, above {allowed:e}")
        }
        _ => return None,
    })
}

/// What no search could have written.
fn contradiction(plan: &Plan) -> Option<String> {
    let stated = plan.stated_gap.unwrap_or_default();
    let is_misstated = plan.gap().is_none_or(|gap| (gap - stated).abs() > RELATIVE);
    Some(match (plan.status, &plan.stopped) {
        _ if !(0.0..=1.0).contains(&plan.gap_allowed) => {
            format!("the gap allowed, {}, is no share from 0 to 1", plan.gap_allowed)
        }
        _ if plan.bound.is_some_and(|bound| bound < 0.0) => "the bound is negative".into(),
        (None, _) => "the plan has a bound, but no status".into(),
        (Some(Status::Optimal), Some(reason)) => {
            format!("the plan is called optimal, yet says that it stopped short: {reason}")
        }
        _ if plan.stated_gap.is_some() && is_misstated => format!(
            "the plan states a gap of {stated}, but its other figures give {}",
            plan.gap().map_or_else(|| "none".to_owned(), percent)
        ),
        _ => return None,
    })
}

/// Other inputs are no fault, since a plan may well be tried on new traffic.
fn compare_inputs(scene: &Scene, plan: &Plan, verdict: &mut Verdict) {
    let is_same = |made: &InputRecord, given: &InputRecord| {
        made.role == given.role
            && made.holds == given.holds
            && (made.digest.is_none() || made.digest == given.digest)
    };
    // A catalogue is part of the model, and is compared there.
    let is_data = |input: &&InputRecord| input.role != CATALOGUE.key;
    let mut unmatched: Vec<_> = plan.inputs.iter().filter(is_data).collect();
    let mut others = Vec::new();
    for given in scene.inputs.iter().filter(is_data).filter(|_| !plan.inputs.is_empty()) {
        match unmatched.iter().position(|made| is_same(made, given)) {
            Some(index) => drop(unmatched.remove(index)),
            None => others.push(given),
        }
    }
    let list = |inputs: &[&InputRecord]| {
        let each = inputs.iter().map(|it| format!("{} {} ({})", it.role, it.file, it.holds));
        each.reduce(|all, next| format!("{all}, {next}")).unwrap_or_else(|| "nothing".to_owned())
    };
    let targets = verdict.targets;
    // The same files under the same model give the same targets, whatever the plan says.
    let is_certain = plan.inputs.iter().all(|input| input.digest.is_some())
        && plan.model.as_ref() == Some(&scene.model);
    let difference = if !(unmatched.is_empty() && others.is_empty()) {
        format!("It had {}, and is checked with {}", list(&unmatched), list(&others))
    } else if plan.targets != targets && !plan.inputs.is_empty() && !is_certain {
        format!("It was for {}, and is checked on {targets}", count(plan.targets, "target"))
    } else {
        return;
    };
    verdict.inputs_differ = true;
    verdict.notes.push(format!("The inputs differ from those of the plan. {difference}."));
}
