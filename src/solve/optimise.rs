//! The one way into the exact search. `docs/method.md` explains it.

use super::{
    cover::{self, Start},
    goal::{Goal, Objective},
    instance::{Control, Instance, NoPlan, Solution},
    limits, required,
};

/// Finds the best plan for a goal, on the current rayon pool.
pub(crate) fn optimise(
    instance: Instance,
    goal: &Goal,
    start: Start,
    control: Control,
) -> Result<Solution, NoPlan> {
    let (stands, own) = (goal.allowed(instance.stands), instance.targets.len());
    let is_cover = goal.objective == Objective::LeastCost
        && goal.shares.is_empty()
        && (goal.budget, goal.max_radars) == (None, None)
        && goal.quotas.iter().all(|quota| quota.most == 0)
        && goal.max_loss.is_none();
    // The sight lines of required sites must not be remembered for other rows.
    let views = start.views.map(|views| views.of_first(own));
    let start = Start { views: views.as_ref(), ..start };
    let search = |instance: Instance| {
        let cover = is_cover.then(|| cover::solve(instance, start, control)).flatten();
        cover.map_or_else(|| limits::solve(instance, goal, start, control), Ok)
    };
    let searched =
        required::with_rows(Instance { stands: &stands, ..instance }, &goal.required, search);
    let mut solution = searched.ok_or(NoPlan::EXISTS)??;
    solution.site_weights = vec![0.0; goal.required.len()];
    for (target, weight) in solution.weights.extract_if(.., |at| at.0 >= own) {
        solution.site_weights[target - own] = weight;
    }
    Ok(solution)
}
