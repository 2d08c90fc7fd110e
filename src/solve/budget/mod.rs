//! Watches the most weight within a budget or a count of radars, or a share of it at the least cost.
//!
//! `docs/budget.md` gives the mathematics.

mod annealing;
mod branch;
mod covers;
mod draft;
mod goal;
mod groups;
mod incumbent;
mod pdhg;
mod relaxation;
mod search;
mod simplex;
mod solver;
mod supply;
mod table;
mod targets;
#[cfg(test)]
mod tests;

pub(crate) use self::{
    goal::{COST, Goal, MISSED, RADARS, Standard, Totals},
    solver::{Solver, Watch},
    targets::Weighted,
};

use crate::solve::{
    exact::Start,
    goal::{self as asked, Objective},
    instance::{Control, Ending, Instance, NoPlan, Solution},
};

/// The best plan for a goal with one share of all the targets, and a budget or a count.
pub(super) fn solve(
    instance: Instance,
    goal: &asked::Goal,
    _: Start,
    control: Control,
) -> Result<Solution, NoPlan> {
    let is_plain = goal.runs.is_empty() && goal.max_loss.is_none();
    let is_plain = is_plain && goal.quotas.iter().all(|quota| quota.most == 0);
    let spare = match &goal.shares[..] {
        [share] if is_plain && share.targets == (0..instance.targets.len()) => share.spare,
        _ => return Err(NoPlan { ending: Ending::Exhausted, bound: 0.0 }),
    };
    let radars = goal.max_radars.map_or(f64::INFINITY, f64::from);
    let limits = match goal.objective {
        Objective::LeastCost => Goal::least_cost(spare, radars),
        Objective::MostWeight => Goal::most_weight(goal.budget.unwrap_or(f64::INFINITY), radars),
    };
    let targets = Weighted::new(instance, goal.weights);
    let Watch { radars, totals, goal, bound, prices, weights, ending } =
        Solver::new(&targets, control, &|_| {}).solve(limits);
    if !limits.admits(&totals) {
        return Err(NoPlan { ending, bound: 0.0 });
    }
    let [least_missed, bound] = [MISSED, COST].map(|total| (goal.least == total).then_some(bound));
    let (missed, columns) = (totals[MISSED], Vec::new());
    Ok(Solution { radars, bound, missed, least_missed, weights, prices, columns, ending })
}

/// The least that it costs to watch any of the targets that have a demand.
pub(crate) fn first_cost(instance: Instance) -> Option<f64> {
    let weights = vec![1.0; instance.targets.len()];
    Solver::new(&Weighted::new(instance, &weights), Control::until_gap(0.0), &|_| {}).first_cost()
}
