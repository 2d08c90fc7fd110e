//! Proves the bound that a search has found, in steps that the checker can follow.
//!
//! `docs/proof.md` gives the mathematics.

mod branching;
mod cover;
mod listing;
mod part;
mod partial;
mod search;
mod statement;

pub(super) use self::statement::Names;
use super::{
    budget::{self, COST, MISSED, Watch, Weighted},
    goal::{Goal, Objective},
    instance::{Control, Instance, Solution},
};
use crate::plan::proof::Proof;

/// Proves a solution's bound, as far as the gap calls for, and leaves it the bound so proven.
pub(super) fn prove(
    instance: Instance,
    goal: &Goal,
    solution: &mut Solution,
    names: Names,
    control: Control,
) -> Proof {
    let Some(share) = goal.shares.first() else {
        return cover::prove(instance, solution, names, control);
    };
    let radars = goal.max_radars.map_or(f64::INFINITY, f64::from);
    let limits = match (goal.objective, solution.bound) {
        (Objective::LeastCost, _) => budget::Goal::least_cost(share.spare, radars),
        (_, Some(_)) => budget::Goal::least_cost(0.0, radars),
        (_, None) => budget::Goal::most_weight(goal.budget.unwrap_or(f64::INFINITY), radars),
    };
    let cost = solution.radars.iter().map(|radar| {
        let (site_cost, limit) = instance.stands.terms(radar.stand);
        site_cost + instance.law.of(radar.reach, limit)
    });
    let mut watch = Watch {
        totals: [solution.missed, cost.sum(), solution.radars.len() as f64],
        radars: solution.radars.clone(),
        goal: limits,
        bound: solution.bound.or(solution.least_missed).unwrap_or(0.0),
        prices: solution.prices,
        weights: solution.weights.clone(),
        ending: solution.ending,
    };
    let targets = Weighted::new(instance, goal.weights);
    let proof = partial::prove(&targets, (limits, &mut watch), names, control);
    [solution.least_missed, solution.bound] =
        [MISSED, COST].map(|total| (limits.least == total).then_some(watch.bound));
    solution.ending = watch.ending;
    proof
}
