//! Checks that every target is seen, or is listed as left out and is beyond any plan.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{Check, Coverage, Verdict, demand::Demand, shapes::key, wording::shortfall};
use crate::{
    error::{Cause, Uncovered},
    plan::Plan,
    text::{count, thousands},
};

pub(super) fn check(plan: &Plan, coverage: &Coverage, demand: &Demand, verdict: &mut Verdict) {
    let targets = &demand.scene.targets;
    let listed: FxHashSet<_> = plan.uncovered.iter().map(|left| key(left.position)).collect();
    let judge = |&target: &usize| {
        let (position, k) = (targets.coords[target], targets.k[target]);
        let mut reason = shortfall(coverage.seen[target], k);
        if listed.contains(&key(position)) {
            if !demand.can_be_met(targets.points[target], k) {
                return None;
            }
            reason += "; the plan leaves it out, but it can be served";
        }
        Some(Uncovered::new(targets.id(target), position, Cause::Missed, reason))
    };
    let short: Vec<usize> = coverage.missed().collect();
    verdict.missed = short.par_iter().filter_map(judge).collect();
    verdict.left_out = short.len() - verdict.missed.len();
    if !verdict.missed.is_empty() {
        let (missed, all) =
            (thousands(verdict.missed.len()), count(targets.points.len(), "target"));
        verdict.fault(Check::Coverage, format!("{missed} of {all} missed"));
    }
}
