//! The one way into the exact search. `docs/method.md` explains it.

use std::ops::Range;

use super::{
    budget,
    exact::{self, Start},
    goal::{Goal, Objective},
    instance::{Control, Instance, NoPlan, Solution, Visibility},
};
use crate::{geometry::Point, scene::Stand};

/// Finds the best plan for a goal, on the current rayon pool.
pub(crate) fn optimise(
    instance: Instance,
    goal: &Goal,
    start: Start,
    control: Control,
) -> Result<Solution, NoPlan> {
    let stands = goal.allowed(instance.stands);
    let instance = Instance { stands: &stands, ..instance };
    if goal.required.is_empty() {
        return search(instance, goal, start, control);
    }
    // A required site is one more target, which lies on it and which no other site sees.
    let (own, stands) = (instance.targets.len(), stands.list());
    let (mut targets, mut demands) = (instance.targets.to_vec(), instance.demands.to_vec());
    let mut conditions: Vec<u32> = (0..own).map(|target| instance.condition(target)).collect();
    let first = conditions.iter().max().map_or(0, |last| last + 1);
    for (&site, condition) in goal.required.iter().zip(first..) {
        let stand = stands.iter().find(|stand| stand.site == site);
        targets.push(stand.ok_or(NoPlan::EXISTS)?.position);
        demands.push(1);
        conditions.push(condition);
    }
    let sight = Required { sight: instance.sight, stands, first, sites: &goal.required };
    let (targets, demands, conditions) = (&targets[..], &demands[..], &conditions[..]);
    let instance = Instance { sight: Some(&sight), targets, demands, conditions, ..instance };
    let mut solution = search(instance, goal, Start { views: None, ..start }, control)?;
    solution.weights.retain(|&(target, _)| target < own);
    Ok(solution)
}

fn search(
    instance: Instance,
    goal: &Goal,
    start: Start,
    control: Control,
) -> Result<Solution, NoPlan> {
    let is_cover = goal.objective == Objective::LeastCost
        && goal.shares.is_empty()
        && (goal.budget, goal.max_radars) == (None, None)
        && goal.quotas.iter().all(|quota| quota.most == 0)
        && goal.max_loss.is_none();
    match is_cover.then(|| exact::solve(instance, start, control)).flatten() {
        Some(cover) => Ok(cover),
        None => budget::solve(instance, goal, start, control),
    }
}

/// Sight, with a condition from `first` on for each required site.
struct Required<'a> {
    sight: Option<&'a dyn Visibility>,
    stands: &'a [Stand],
    first: u32,
    sites: &'a [usize],
}

impl Visibility for Required<'_> {
    fn seen_from(&self, stand: usize, target: Point, condition: u32) -> (Range<usize>, u64) {
        let alone = |sees: bool| (stand..stand + 1, u64::from(sees));
        match (condition.checked_sub(self.first), self.sight) {
            (Some(number), _) => alone(self.stands[stand].site == self.sites[number as usize]),
            (None, Some(sight)) => sight.seen_from(stand, target, condition),
            (None, None) => alone(true),
        }
    }
}
