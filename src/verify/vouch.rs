//! Has the checker follow a new plan's proof, so that the plan states nothing that is unproven.

use super::{Check, verify};
use crate::{
    plan::{Plan, Status},
    scene::Scene,
};

/// Takes the proof and the bound from a plan, unless the one reaches the other.
pub(super) fn for_proof(scene: &Scene, plan: &mut Plan) {
    if plan.proof.is_none() {
        return;
    }
    // The certificate would add only time.
    let certificate = (std::mem::take(&mut plan.weights), plan.prices.take());
    let verdict = verify(scene, plan);
    (plan.weights, plan.prices) = certificate;
    let cause = match verdict.faults().iter().find(|fault| fault.check == Check::Certificate) {
        Some(fault) => &fault.message,
        None if plan.bound.is_none_or(|bound| verdict.certifies(bound))
            && verdict.certifies_weight() =>
        {
            return;
        }
        None => "the proof falls short of its bound",
    };
    (plan.proof, plan.bound, plan.status) = (None, None, Some(Status::Feasible));
    plan.watched.iter_mut().for_each(|watched| watched.bound = watched.total);
    plan.stopped = Some(format!("the checker found that {cause}"));
}
