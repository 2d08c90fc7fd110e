//! Checks that a plan's status and bound fit its cost.

use super::{Check, Verdict, tolerance::RELATIVE};
use crate::plan::{Plan, Status};

pub(super) fn check(plan: &Plan, verdict: &mut Verdict) {
    let (cost, allowed) = (verdict.cost, plan.gap_allowed);
    let fault = match (plan.status, plan.bound) {
        (_, Some(bound)) if bound.is_nan() || bound > cost * (1.0 + RELATIVE) => {
            format!("the bound, {bound}, is above the plan's own cost, {cost}")
        }
        (Some(Status::Optimal), None) => "the plan is called optimal but has no bound".into(),
        (Some(Status::Optimal), Some(bound)) if cost - bound > (allowed + RELATIVE) * cost => {
            let gap = 1.0 - bound / cost;
            format!("the plan is called optimal, but its gap is {gap:.3e}, above {allowed:e}")
        }
        _ => return,
    };
    verdict.fault(Check::Bound, fault);
}
