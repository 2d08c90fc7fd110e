//! Checks where each radar stands, how it is set and what it costs.

use super::{Check, Verdict, survey::Survey, tolerance, wording::length};
use crate::{
    cost::{CostLaw, RadarType},
    instance::Site,
    plan::{Plan, Radar},
    problem::Problem,
};

/// Returns the radars that watch the river: the plan's, with their true costs and sites, and any
/// of the problem's existing radars that the plan does not list.
pub(super) fn check(problem: &Problem, plan: &Plan, verdict: &mut Verdict) -> Vec<Radar> {
    let mut survey = Survey::new(problem, plan.status.is_none());
    let mut unlisted: Vec<_> = problem.existing.iter().collect();
    let (mut radars, mut mast_cost) = (Vec::new(), 0.0);
    for stated in &plan.radars {
        let mut radar = stated.clone();
        let position = problem.frame.lift(radar.position);
        if !(position.length().is_finite() && radar.range.is_finite() && radar.range >= 0.0) {
            verdict.fault(Check::Positions, format!("{} has no valid position or range", radar.id));
            continue;
        }
        let known = unlisted.iter().position(|known| {
            (radar.existing || survey.is_layout)
                && known.id == radar.id
                && known.mast.position.distance(position) <= survey.offset(position, radar.range)
                && tolerance::agree(known.range, radar.range)
        });
        if let Some(known) = known {
            radar.position = unlisted.remove(known).coord;
            (radar.existing, radar.cost) = (true, 0.0);
        } else if radar.existing {
            radar.cost = 0.0;
            if !(survey.is_layout && problem.existing.is_empty()) {
                let message = format!("{} is not one of the existing radars given", radar.id);
                verdict.fault(Check::Positions, message);
                continue;
            }
        } else {
            let stand = survey.stand(&mut radar, position, verdict);
            radar.cost = stand.cost + range_cost(&problem.law, &radar, &stand, &survey, verdict);
            mast_cost += stand.cost;
        }
        if !survey.is_layout {
            compare(&radar.id, stated.cost, radar.cost, verdict);
        }
        radars.push(radar);
    }
    verdict.cost = radars.iter().fold(0.0, |sum, radar| sum + radar.cost);
    if !survey.is_layout {
        compare("the plan", plan.cost, verdict.cost, verdict);
        compare("the masts' share", plan.mast_cost, mast_cost, verdict);
    }
    if survey.is_blank() && radars.iter().any(|radar| !radar.existing) {
        verdict.notes.push("Positions are not checked: no river and no sites were given.".into());
    }
    radars.extend(unlisted.into_iter().map(|known| Radar {
        id: known.id.clone(),
        position: known.coord,
        range: known.range,
        cost: 0.0,
        site: None,
        radar_type: None,
        existing: true,
        sole_targets: 0,
    }));
    radars
}

fn compare(what: &str, stated: f64, actual: f64, verdict: &mut Verdict) {
    if !tolerance::agree(stated, actual) {
        verdict.fault(Check::Cost, format!("{what} is said to cost {stated}, but costs {actual}"));
    }
}

/// What a radar's range costs. A range that is not allowed is priced as the nearest that is.
fn range_cost(
    law: &CostLaw,
    radar: &Radar,
    stand: &Site,
    survey: &Survey,
    verdict: &mut Verdict,
) -> f64 {
    let last_row = if let CostLaw::Curve(rows) = law { rows.last() } else { None };
    let last_range = last_row.map_or(f64::INFINITY, |row| row[0]);
    let (limit, frame) = (stand.max_range.min(last_range), &survey.problem.frame);
    let mut fault = |cause| verdict.fault(Check::Positions, format!("{} {cause}", radar.id));
    if radar.range > limit * (1.0 + tolerance::RELATIVE) {
        let (range, limit) = (length(frame, radar.range), length(frame, limit));
        fault(format!("has a range of {range}, above its limit of {limit}"));
    }
    let CostLaw::Types(types) = law else {
        return law.of(radar.range.min(last_range), f64::INFINITY);
    };
    let named = |kind: &&RadarType| match &radar.radar_type {
        Some(name) => *name == kind.name,
        None => survey.is_layout,
    };
    let fitting =
        types.iter().filter(named).filter(|kind| tolerance::agree(kind.range, radar.range));
    fitting.map(|kind| kind.cost).reduce(f64::min).unwrap_or_else(|| {
        let name =
            radar.radar_type.as_ref().map_or("no type".into(), |name| format!("type {name}"));
        fault(format!("({name}, range {}) is of no radar type given", length(frame, radar.range)));
        let longest = types.iter().map(|kind| kind.range).fold(0.0, f64::max);
        law.of(radar.range.min(longest), f64::INFINITY)
    })
}
