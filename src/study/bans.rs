//! What required sites and a limit on loss rule out.

use crate::{
    error::{Error, ReasonKind, Result},
    scene::Scene,
    settings::{
        BUDGET, MAX_LOSS, MAX_RADARS, METHOD, Method, Model, ONE_PER_SITE, PROVE, SearchSettings,
    },
    text::{count, listed, number},
};

/// `the forbidden sites a and b`.
pub(super) fn sites_in_words(kind: &str, ids: &[&str]) -> String {
    format!("the {kind} site{} {}", if ids.len() == 1 { "" } else { "s" }, listed(ids))
}

/// Refuses a search that would pass over them.
pub(super) fn check_search(scene: &Scene, search: &SearchSettings) -> Result<()> {
    let limits_loss = scene.model.max_loss.is_some();
    let cause = if search.method() != Method::Exact
        && (limits_loss || !scene.required_sites().is_empty())
    {
        format!("only {METHOD} exact can keep to required sites or to {MAX_LOSS}")
    } else if limits_loss && search.prove {
        format!("{PROVE} cannot go with {MAX_LOSS}, for which the checker knows no proof")
    } else {
        return Ok(());
    };
    Err(Error::refusal(ReasonKind::Conflict.because(cause)))
}

/// Why no plan is left, where there is one without the limit on loss.
pub(super) fn loss_at_fault(model: &Model) -> String {
    let remedy = match model.one_per_site {
        _ if model.is_limited() => "allow more, or raise the limits".to_owned(),
        true => format!("allow more, give more sites, or leave out {ONE_PER_SITE}"),
        false => "allow more, or give more sites".to_owned(),
    };
    let most = number(100.0 * model.max_loss.unwrap_or(1.0));
    format!(
        "{MAX_LOSS} {most}% cannot be kept, since some radar's failure would lose more; {remedy}"
    )
}

/// The same, where there is one without the required sites.
pub(super) fn required_at_fault(scene: &Scene) -> String {
    format!("with {}, the limits leave too little for the rest", required_in_words(scene))
}

fn required_in_words(scene: &Scene) -> String {
    let ids: Vec<&str> = scene.required_sites().iter().map(|&at| &*scene.sites[at].id).collect();
    sites_in_words("required", &ids)
}

/// The least that a radar on each of these sites costs.
fn least_cost(scene: &Scene, sites: &[usize]) -> f64 {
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
    let cause = format!("{} would take {why}.", required_in_words(scene));
    Err(Error::no_plan(cause, Vec::new(), None))
}
