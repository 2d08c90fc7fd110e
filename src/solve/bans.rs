//! Says which required or forbidden sites leave no plan.

use crate::{
    error::{Error, Result},
    scene::Scene,
    settings::{BUDGET, MAX_RADARS, Model},
    text::{count, listed, number},
};

/// `the forbidden sites a and b`.
pub(super) fn sites_in_words(kind: &str, ids: &[&str]) -> String {
    format!("the {kind} site{} {}", if ids.len() == 1 { "" } else { "s" }, listed(ids))
}

/// The least that a radar on each of these sites costs.
pub(super) fn least_cost(scene: &Scene, sites: &[usize]) -> f64 {
    let cheapest = |&site: &usize| {
        let own = scene.stands.list().iter().filter(|stand| stand.site == site);
        own.map(|at| at.cost + scene.law.of(0.0, at.max_range)).fold(f64::INFINITY, f64::min)
    };
    sites.iter().map(cheapest).fold(0.0, |sum, cost| sum + cost)
}

/// Fails if the required sites alone pass the model's budget or count.
pub(super) fn check_limits(scene: &Scene, model: &Model) -> Result<()> {
    let required = scene.required_sites();
    let cost = least_cost(scene, &required);
    let why = match (model.budget, model.max_radars) {
        (Some(budget), _) if cost > budget => {
            format!("at least {}, above the {BUDGET} of {}", number(cost), number(budget))
        }
        (_, Some(most)) if required.len() > most as usize => {
            format!("{}, above the {MAX_RADARS} of {most}", count(required.len(), "radar"))
        }
        _ => return Ok(()),
    };
    let ids: Vec<&str> = required.iter().map(|&site| &*scene.sites[site].id).collect();
    let cause = format!("{} would take {why}.", sites_in_words("required", &ids));
    Err(Error::no_plan(cause, Vec::new(), None))
}
