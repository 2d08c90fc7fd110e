//! Solves one scene at several site costs, budgets or counts of radars.

use std::time::Instant;

use super::{
    method,
    planning::{Found, Planner},
    search::Search,
};
use crate::{
    error::{Error, ReasonKind, Result},
    plan::sweep::{Sweep, Varied},
    scene::Scene,
    settings::{BUDGET, BUDGETS, MAX_RADARS, Model, RADAR_COUNTS, SHARE, units::check_amount},
    solve::{
        goal::{Goal, Objective},
        instance::Ending,
    },
    text::{number, significant},
};

/// So many targets tell the width of the river well enough.
const SAMPLE: usize = 1000;

/// A sweep of limits that is given none takes so many steps from nothing to the full cover.
const STEPS: f64 = 12.0;

/// A sweep of limits drops a certificate with more weights than this, or its file could not be opened.
const MOST_WEIGHTS: usize = 50_000;

/// A plan for each value, in place of the model's own.
pub(crate) fn sweep(
    scene: &Scene,
    varied: Varied,
    values: &[f64],
    search: &Search,
) -> Result<Sweep> {
    check(scene, varied, values)?;
    let (mut start, is_limit) = (Instant::now(), varied != Varied::SiteCost);
    let limited = is_limit.then(|| scene.swept_to(&model_at(scene, varied, Some(0.0))));
    let planner = Planner::new(limited.as_deref().unwrap_or(scene), search)?.remembering();
    let mut values = match values {
        [] if is_limit => usual_limits(&planner, varied, &model_at(scene, varied, None))?,
        [] => usual_costs(&planner),
        given => given.to_vec(),
    };
    values.sort_by(f64::total_cmp);
    values.dedup();
    let (mut plans, mut last, mut too_low) = (Vec::new(), None::<Found>, Vec::new());
    for (index, &value) in values.iter().enumerate() {
        if !plans.is_empty() && search.is_interrupted() {
            break;
        }
        let model = model_at(scene, varied, Some(value));
        let stands = scene.stands_at(model.site_cost());
        // Once everything is watched at the least cost, more money changes nothing.
        let is_final = |found: &&Found| {
            found.solution.bound.is_some() && found.solution.ending == Ending::Proven
        };
        let best = match last.as_ref().filter(|_| varied == Varied::Budget).filter(is_final) {
            Some(found) => planner
                .plan(&model, &stands, &planner.goal(&model)?, found, start)
                .map(|plan| (plan, found.clone())),
            None => planner.best(&model, &stands, last.as_ref().filter(|_| is_limit), start),
        };
        match best {
            Ok((mut plan, found)) => {
                if is_limit && plan.weights.len() > MOST_WEIGHTS {
                    plan.drop_certificate();
                }
                plans.push((value, plan));
                last = Some(found);
            }
            // A limit may be too low for a requirement's share, or for the required sites.
            Err(Error::NoPlan { .. }) if is_limit && index + 1 < values.len() => {
                too_low.push(number(value));
            }
            Err(error) => return Err(error),
        }
        start = Instant::now();
    }
    if !too_low.is_empty() {
        let note = format!("no plan does all that is asked within {}", too_low.join(", "));
        plans.iter_mut().for_each(|(_, plan)| plan.warnings.push(note.clone()));
    }
    Ok(Sweep {
        varied,
        unsolved: values.len() - plans.len() - too_low.len(),
        plans,
        alternatives: None,
    })
}

fn check(scene: &Scene, varied: Varied, values: &[f64]) -> Result<()> {
    let conflict = |cause: String| Err(Error::refusal(ReasonKind::Conflict.because(cause)));
    let what = if varied == Varied::SiteCost { "a site cost" } else { "a budget" };
    values.iter().try_for_each(|&value| check_amount(what, value))?;
    let has_own_costs = scene.sites.iter().all(|site| site.own_cost.is_some());
    match varied {
        Varied::SiteCost
            if scene.model.is_limited()
                || scene.model.share.is_some() && scene.requirements.is_empty() =>
        {
            conflict(format!(
                "a sweep of site costs watches everything, so it takes no {BUDGET}, {MAX_RADARS} or \
             {SHARE}; {BUDGETS} and {RADAR_COUNTS} sweep those"
            ))
        }
        Varied::SiteCost if has_own_costs && !scene.sites.is_empty() => Err(Error::setting(
            "every site has a cost of its own, so there is no site cost to sweep",
        )),
        Varied::SiteCost => Ok(()),
        _ if scene.model.share.is_some() && scene.requirements.is_empty() => conflict(format!(
            "{SHARE} cannot go with {BUDGETS} or {RADAR_COUNTS}, which find the share for each"
        )),
        _ => Ok(()),
    }
}

fn model_at(scene: &Scene, varied: Varied, value: Option<f64>) -> Model {
    let model = scene.model.clone();
    match varied {
        Varied::SiteCost => Model { site_cost: value, ..model },
        Varied::Budget => Model { budget: value, ..model },
        _ => Model { max_radars: value.map(|most| most as u32), ..model },
    }
}

/// Round values from 0 up to what the fullest plan takes, which `model` allows.
fn usual_limits(planner: &Planner, varied: Varied, model: &Model) -> Result<Vec<f64>> {
    let (stands, start) = (&planner.scene.stands, Instant::now());
    let mut goal: Goal = planner.goal(model)?;
    let solve = |goal: &Goal| planner.timed(start, |it| planner.solve(stands, goal, None, it));
    let mut whole = goal.clone();
    whole.shares.iter_mut().filter(|_| !model.is_limited()).for_each(|share| share.spare = 0.0);
    goal.objective = Objective::MostWeight;
    // The masts of a site may exclude each other, so that no plan watches all.
    let found = match solve(&whole)? {
        Ok(found) => found,
        Err(_) => solve(&goal)?.map_err(|none| method::no_plan(model, none.ending))?,
    };
    let fullest = super::finish::plan(planner.scene, stands, &found.solution, &planner.search)?;
    let (last, least_step) = match varied {
        Varied::Budget => (fullest.cost, 0.0),
        _ => (fullest.new_radars() as f64, 1.0),
    };
    let step = significant(last / STEPS, 1).max(least_step);
    let steps = (0..).map(|steps| significant(f64::from(steps) * step, 3));
    Ok(steps.take_while(|&value| value < last).chain([last]).collect())
}

/// Round site costs on the scale of what it costs to reach the farthest of a sample of targets.
fn usual_costs(planner: &Planner) -> Vec<f64> {
    let (scene, service) = (planner.scene, planner.rows.service(planner.scene));
    let points = planner.instance(&scene.stands).targets;
    let sample =
        points.iter().step_by(points.len() / SAMPLE + 1).map(|&point| service.distance(point));
    let water = scene.river.as_ref().and_then(|river| river.water.as_ref());
    let span = || scene.parts().iter().map(|part| part.scene.span()).fold(0.0, f64::max);
    let fallback = water.map_or_else(|| span() / 100.0, |water| water.mean_width() / 2.0);
    let reach = sample.reduce(f64::max).filter(|&reach| reach > 0.0).unwrap_or(fallback);
    let cost = scene.law.of(reach, f64::INFINITY);
    let scale = if cost.is_normal() { cost } else { 1.0 };
    (-1..=5).map(|power| significant(scale * 4f64.powi(power), 1)).collect()
}
