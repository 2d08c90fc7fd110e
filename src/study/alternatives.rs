//! The best plan, and then each next best that differs from all before it.

use std::time::Instant;

use super::{
    inquiry::{Answer, Hint, Inquiry, check_method, incomparable, sites_near, sites_of},
    planning::Found,
    search::Search,
};
use crate::{
    error::{Error, ReasonKind, Result},
    plan::{
        Plan,
        alternatives::{Alternatives, Claim, Ended},
        explanation::Figure,
        sweep::{Sweep, Varied},
    },
    scene::Scene,
    settings::{ALTERNATIVES, APART, DIFFER, PROVE, SITE_SPACING, SITES, units::check_amount},
    solve::{
        goal::{Objective, Quota},
        instance::Solution,
    },
    text::{count, significant},
};

const USUAL_DIFFER: f64 = 0.5;

/// A radar that moves by less than this share of its range watches much the same.
const USUAL_APART: f64 = 0.2;

pub(crate) fn alternatives(
    scene: &Scene,
    wanted: u32,
    (differ, apart): (Option<f64>, Option<f64>),
    search: &Search,
) -> Result<Sweep> {
    let (start, steps, differ) =
        (Instant::now(), wanted as usize + 1, differ.unwrap_or(USUAL_DIFFER));
    check(scene, differ, apart, search)?;
    let inquiry = Inquiry::new(scene, &search.at_step([1, steps]))?;
    let (planner, model, stands) = (&inquiry.planner, &scene.model, &scene.stands);
    let (plan, best) = planner.best(model, stands, None, start)?;
    if let Some(cause) = incomparable(&best) {
        return Err(Error::refusal(ReasonKind::Conflict.because(cause)));
    }
    let (apart, mut goal) = (apart.unwrap_or_else(|| usual_apart(&plan)), planner.goal(model)?);
    let mut found = Alternatives { differ, apart, ended: None, claims: vec![Claim::of(&plan)] };
    let (mut figure, mut last) = (inquiry.figure(&goal, &best.solution, 0.0)?, best.clone());
    let mut plans = vec![(0.0, plan)];
    for number in 1..steps {
        let used = sites_of(scene, &last.solution);
        if used.is_empty() {
            found.ended = Some(Ended::Impossible);
            break;
        }
        // Rounding must not cost a radar where the share is a whole number of them.
        let most = (((1.0 - differ) * used.len() as f64 + 1e-9) as u32).min(used.len() as u32 - 1);
        goal.quotas.push(Quota { sites: sites_near(scene, &used, apart), most });
        let hint = Hint { found: &last, at_least: figure.bounds()[0].unwrap_or(0.0) };
        (figure, last) = match inquiry.ask(&goal, hint, [number + 1, steps])? {
            Answer { figure, found: Some(next) } => (figure, next),
            Answer { figure, .. } => {
                let is_sure = figure == Figure::Impossible;
                found.ended = Some(if is_sure { Ended::Impossible } else { Ended::Unknown });
                break;
            }
        };
        let bound = figure.bounds()[0];
        match goal.objective {
            Objective::LeastCost => last.solution.bound = bound,
            _ if last.solution.bound.is_none() => last.solution.least_missed = bound,
            _ => {}
        }
        found.claims.push(Claim::of(&planner.plan(model, stands, &goal, &last, start)?));
        let mut plan = planner.plan(model, stands, &goal, &among_all(&last, &best), start)?;
        let why = format!("it has to differ from {}", count(number, "earlier plan"));
        plan.stopped = plan.stopped.and(Some(why));
        plans.push((number as f64, plan));
    }
    Ok(Sweep { varied: Varied::Alternative, plans, unsolved: 0, alternatives: Some(found) })
}

fn check(scene: &Scene, differ: f64, apart: Option<f64>, search: &Search) -> Result<()> {
    check_method(search, &format!("find {ALTERNATIVES}"))?;
    apart.map_or(Ok(()), |apart| check_amount(&APART.to_string(), apart))?;
    let reason = if !(differ > 0.0 && differ <= 1.0) {
        ReasonKind::Invalid
            .because(format!("{DIFFER} is {differ}, but must be above 0 and at most 1"))
    } else if !scene.has_sites() {
        ReasonKind::Missing
            .because(format!("{ALTERNATIVES} need sites: give {SITES} or {SITE_SPACING}"))
    } else if search.settings.prove {
        ReasonKind::Conflict.because(format!(
            "{PROVE} cannot go with {ALTERNATIVES}: the checker does not know the earlier plans"
        ))
    } else {
        return Ok(());
    };
    Err(Error::refusal(reason))
}

fn usual_apart(plan: &Plan) -> f64 {
    let new = plan.radars.iter().filter(|radar| !radar.existing);
    let mut ranges: Vec<f64> = new.map(|radar| radar.range).collect();
    ranges.sort_by(f64::total_cmp);
    ranges.get(ranges.len() / 2).map_or(0.0, |median| significant(USUAL_APART * median, 2))
}

/// An alternative with the bound and the certificate of the best plan, which hold for any plan.
fn among_all(alternative: &Found, best: &Found) -> Found {
    let Solution { radars, missed, bound, .. } = alternative.solution.clone();
    let mut found = best.clone();
    (found.solution.radars, found.solution.missed) = (radars, missed);
    // Within limits, a bound on cost is only for the plans that miss nothing.
    if bound.is_none() && found.solution.bound.take().is_some() {
        (found.solution.weights, found.solution.prices) = Default::default();
    }
    found
}
