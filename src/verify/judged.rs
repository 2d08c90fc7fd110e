//! A plan as the checker found it to be.

use std::borrow::Cow;

use crate::{plan::Plan, scene::Scene, verify::Verdict};

/// The plan with the radars and costs that the check found, whatever it says of itself.
pub(crate) fn judged(plan: &Plan, verdict: &Verdict) -> Plan {
    Plan {
        radars: verdict.radars.clone(),
        cost: verdict.cost(),
        mast_cost: verdict.mast_cost,
        label: verdict.label.clone(),
        ..plan.clone()
    }
}

/// A layout states no costs, and it or an old plan may leave out radars that exist. The checker
/// fills those in.
pub(crate) fn complete<'a>(scene: &Scene, plan: &'a Plan) -> Cow<'a, Plan> {
    let existing = plan.radars.iter().filter(|radar| radar.existing).count();
    if plan.status.is_some() && existing >= scene.existing.len() {
        return Cow::Borrowed(plan);
    }
    Cow::Owned(judged(plan, &super::verify(scene, plan)))
}
