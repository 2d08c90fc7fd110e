//! Checks a plan's bound, on cost or on weight, against its certificate and its proof.

use super::{
    Check, Verdict, certificate, claims,
    demand::Duty,
    proof,
    tolerance::{RELATIVE, agree},
};
use crate::{
    error::Spelling,
    plan::{Plan, Status, watched::Watched},
    scene::Scene,
    settings::{Model, WEIGHT_COLUMN},
    text::{count, number},
};

/// `found` is all that is watched, and its bound the weight that can be served.
pub(super) fn check(
    scene: &Scene,
    plan: &Plan,
    duties: &[Duty],
    mut found: Watched,
    verdict: &mut Verdict,
) {
    if !scene.model.sums_weight() {
        verdict.certified_bound = proven(scene, plan, duties, verdict);
        return claims::check(plan, verdict);
    }
    if let Some(claimed) = &plan.watched {
        let (servable, least) = (found.bound, proven(scene, plan, duties, verdict));
        check_weight(plan, claimed, &found, scene.warnings.spelling, verdict);
        match plan.bound {
            Some(_) => verdict.certified_bound = least,
            None => found.bound = (servable - least.unwrap_or(0.0)).max(0.0),
        }
        let mut weights = duties.iter().flat_map(|duty| duty.weights.iter().flatten());
        if weights.all(|weight| weight.fract() == 0.0) {
            found.bound = (found.bound + RELATIVE * found.total).floor().min(servable);
        }
        verdict.claimed_weight_bound = plan.bound.is_none().then_some(claimed.bound);
    }
    verdict.watched = Some(found);
}

/// The least cost or, if the plan's bound is on weight, the least weight missed that is proven.
fn proven(scene: &Scene, plan: &Plan, duties: &[Duty], verdict: &mut Verdict) -> Option<f64> {
    let names = |model: &Model| Vec::from_iter(model.requirements.iter().map(|it| it.name.clone()));
    if plan.model.as_ref().is_some_and(|model| names(model) != names(&scene.model)) {
        let note = "The plan was made for other requirements, so its bound is not checked.";
        verdict.notes.push(note.into());
        return None;
    }
    let is_on_weight = scene.model.sums_weight() && plan.bound.is_none();
    let by_weights =
        certificate::check(scene, plan, duties, is_on_weight).unwrap_or_else(|fault| {
            verdict.fault(Check::Certificate, fault);
            None
        });
    by_weights.into_iter().chain(proof::check(scene, plan, duties, verdict)).reduce(f64::max)
}

fn check_weight(
    plan: &Plan,
    claimed: &Watched,
    found: &Watched,
    spelling: Spelling,
    verdict: &mut Verdict,
) {
    let Watched { weight, total, bound, .. } = *claimed;
    let is_about_cost = !verdict.model.is_limited() || found.weight >= found.bound;
    if !agree(total, found.total) {
        let hint = format!("if it was made with {WEIGHT_COLUMN}, give that too");
        let message =
            format!("the plan states a total weight of {total}, but it is {}; {hint}", found.total);
        verdict.fault(Check::Coverage, spelling.apply(&message));
    } else if !agree(weight, found.weight) {
        let message =
            format!("the plan states that it watches {weight}, but it watches {}", found.weight);
        verdict.fault(Check::Coverage, message);
    } else if claimed.targets != found.targets {
        let (stated, found) = (count(claimed.targets, "target"), found.targets);
        verdict.fault(
            Check::Coverage,
            format!("the plan states that it watches {stated}, but it watches {found}"),
        );
    }
    if bound.is_nan() || bound < weight * (1.0 - RELATIVE) {
        verdict.fault(
            Check::Bound,
            format!("the bound, {bound}, is below the plan's own weight, {weight}"),
        );
    } else if plan.bound.is_some() && !is_about_cost {
        verdict.fault(
            Check::Bound,
            "the plan bounds its cost, but leaves out weight that can be served".into(),
        );
    } else if plan.bound.is_some() && !agree(bound, found.bound) {
        let fault = format!(
            "the plan states that {bound} of weight can be served, but {} can",
            found.bound
        );
        verdict.fault(Check::Bound, fault);
    } else if plan.bound.is_some() || plan.model.as_ref().is_some_and(|it| !it.is_limited()) {
        claims::check(plan, verdict);
    } else if plan.status == Some(Status::Optimal) && claimed.gap() > plan.gap_allowed + RELATIVE {
        let (gap, allowed) = (claimed.gap(), plan.gap_allowed);
        verdict.fault(
            Check::Bound,
            format!("the plan is called optimal, but its gap is {gap:.3e}, above {allowed:e}"),
        );
    }
}

impl Verdict {
    /// What passed of a check, for people, where that differs from a plan that watches everything.
    pub(super) fn confirmed_in_part(&self, check: Check) -> Option<Vec<String>> {
        let watched = self.watched.as_ref()?;
        let with_gap = |bound: f64| {
            let gap = Watched { bound, ..watched.clone() }.gap();
            format!(
                "{} (gap {})",
                self.label.measure.figure(bound, self.planar),
                crate::text::percent(gap)
            )
        };
        Some(match (check, self.claimed_weight_bound) {
            (Check::Coverage, _) => [
                vec![watched.in_words(self.targets, self.label.measure, self.planar)],
                self.fairway_in_words(),
            ]
            .concat(),
            (Check::Certificate, Some(_)) => {
                vec![format!(
                    "proves that no plan within the limits watches more than {}",
                    with_gap(watched.bound)
                )]
            }
            (Check::Bound, Some(bound)) if self.certifies_weight() => {
                vec![format!("{}, verified", number(bound))]
            }
            (Check::Bound, Some(bound)) => {
                vec![format!("{} is the solver's own claim, not checked here", with_gap(bound))]
            }
            _ => return None,
        })
    }

    /// Whether the weight that the plan says no other exceeds, if it says so, is confirmed.
    pub(super) fn certifies_weight(&self) -> bool {
        let bounds = self.watched.as_ref().zip(self.claimed_weight_bound);
        bounds.is_none_or(|(found, claimed)| found.bound <= claimed + 2e-7 * found.total)
    }
}
