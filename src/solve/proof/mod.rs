//! Proves the bound that a search has found: the same tree runs again, and keeps its evidence.
//!
//! `docs/proof.md` gives the mathematics.

mod cover;
mod limited;
mod listing;
mod statement;

pub(crate) use self::statement::Names;
use super::{
    goal::Goal,
    instance::{Control, Instance, Solution},
    limits::Weighted,
    required,
};
use crate::plan::proof::Proof;

/// Proves a solution's bound, as far as the gap calls for, and leaves it the bound so proven.
pub(crate) fn prove(
    instance: Instance,
    goal: &Goal,
    solution: &mut Solution,
    names: Names,
    control: Control,
) -> Proof {
    let own = instance.targets.len();
    let weights = (own..).zip(solution.site_weights.iter().copied()).filter(|at| at.1 > 0.0);
    let weights = Vec::from_iter(solution.weights.iter().copied().chain(weights));
    let prove = |instance: Instance| {
        let (targets, namer) = (Weighted::new(instance, goal), names.for_goal(own, goal));
        match solution.prices {
            Some(_) => limited::prove(&targets, solution, &weights, namer, control),
            None => cover::prove(targets.instance(), solution, &weights, namer, control),
        }
    };
    required::with_rows(instance, &goal.required, prove).unwrap_or_default()
}
