//! Runs the method that was chosen.

use super::search::Search;
use crate::{
    error::{Error, ReasonKind, Result},
    plan::watched::ceilings_in_words,
    scene::Scene,
    settings::{MAX_UNSEEN, Method, Model, ONE_PER_SITE, TIME_LIMIT},
    solve::{
        cover::Start,
        goal::Goal,
        instance::{Control, Ending, Instance, NoPlan, Solution},
        optimise::optimise,
        strip,
    },
};

/// Only the exact method heeds the goal: [`Search::check`] has refused the others any but a cover.
pub(super) fn run(
    scene: &Scene,
    search: &Search,
    instance: Instance,
    goal: &Goal,
    start: Start,
    control: Control,
) -> Result<std::result::Result<Solution, NoPlan>> {
    match search.settings.method() {
        Method::Exact => Ok(optimise(instance, goal, start, control)),
        Method::StripDp => strip::dp(instance, scene.model.strip, control).map(Ok),
        Method::Approx => strip::approx(instance, scene.model.strip, control).map(Ok),
        Method::Piecewise => strip::piecewise(instance, &scene.frame, control).map(Ok),
    }
}

/// The error for a search that gave no plan, though each target can be served. A taller mast may
/// see less, so they may not all be.
pub(super) fn no_plan(model: &Model, ending: Ending) -> Error {
    let limits =
        ceilings_in_words(model).filter(|_| model.parts().iter().any(|it| it.has(MAX_UNSEEN)));
    let why = match (limits, model.one_per_site) {
        (Some(limits), _) => format!("{MAX_UNSEEN} is not kept {limits}"),
        (_, true) => format!(
            "each target can be served, but some need different masts on the same site; give more \
             sites, or leave out {ONE_PER_SITE}"
        ),
        _ => "each target can be served, but not within all the limits at once".to_owned(),
    };
    unsolved(ending, &why)
}

/// Says that no plan exists only if the search has proven it.
pub(super) fn unsolved(ending: Ending, why: &str) -> Error {
    match ending {
        Ending::Interrupted => Error::Interrupted,
        Ending::Proven => Error::no_plan(format!("{why}."), Vec::new(), None),
        Ending::TimeLimit => Error::refusal(ReasonKind::Conflict.because(format!(
            "no plan was found in time, though one may exist: give a longer {TIME_LIMIT}"
        ))),
        _ => Error::refusal(
            ReasonKind::Conflict.because(format!("no plan was found, though one may exist: {why}")),
        ),
    }
}
