//! Checks where each radar stands, how it is set and what it costs.

use super::{Check, Verdict, survey::Survey, tolerance, wording::lengths};
use crate::{
    plan::{Plan, Radar},
    scene::{
        Scene, Stand,
        cost::{CostLaw, RadarType},
    },
};

/// Puts in the verdict the radars that watch the river: the plan's, with their true costs and
/// sites, and any of the problem's existing radars that the plan does not list.
pub(super) fn check(scene: &Scene, plan: &Plan, verdict: &mut Verdict) {
    let mut survey = Survey::new(scene, plan.status.is_none());
    let mut unlisted: Vec<Radar> = scene.existing.iter().map(Radar::standing).collect();
    for stated in &plan.radars {
        match judge(stated, &mut unlisted, &mut survey, verdict) {
            Ok(radar) => {
                if !survey.is_layout {
                    compare(&radar.id, stated.cost, radar.cost, verdict);
                }
                verdict.cost += radar.cost;
                verdict.radars.push(radar);
            }
            Err(cause) => verdict.fault(Check::Positions, format!("{} {cause}", stated.id)),
        }
    }
    if !survey.is_layout {
        compare("the plan", plan.cost, verdict.cost, verdict);
        compare("the masts' share", plan.mast_cost, verdict.mast_cost, verdict);
    }
    if survey.is_blank() && verdict.existing_radars() < verdict.radars.len() {
        verdict.notes.push("Positions are not checked: no river and no sites were given.".into());
    }
    verdict.radars.extend(unlisted);
}

/// The radar as it truly is, or why it cannot count in coverage at all.
fn judge(
    stated: &Radar,
    unlisted: &mut Vec<Radar>,
    survey: &mut Survey,
    verdict: &mut Verdict,
) -> Result<Radar, &'static str> {
    let (scene, mut radar) = (survey.scene, Radar { sole_weight: None, ..stated.clone() });
    let position = scene.frame.lift(radar.position);
    if !(position.length().is_finite() && radar.range.is_finite() && radar.range >= 0.0) {
        return Err("has no valid position or range");
    }
    let is_same = |known: &Radar| {
        // A layout may mark an existing radar either by its id or as `existing`.
        let marks = [radar.existing, known.id == radar.id];
        (if survey.is_layout { marks.contains(&true) } else { marks == [true; 2] })
            && tolerance::agree(known.range, radar.range)
            && scene.frame.lift(known.position).distance(position)
                <= survey.offset(position, radar.range)
    };
    if let Some(known) = unlisted.iter().position(is_same) {
        let known = unlisted.remove(known);
        // Plans of the first release say nothing of where a radar is blind.
        let is_other =
            |stated: Option<f64>, known: Option<f64>| stated.is_some() && stated != known;
        if !survey.is_layout
            && (radar.radar_type.is_some() && radar.radar_type != known.radar_type
                || is_other(radar.blind_range, known.blind_range)
                || is_other(radar.mast_height, known.mast_height) && known.mast_height.is_some()
                || radar.blanked.is_some() && radar.blanked != known.blanked)
        {
            let fault =
                format!("{} has another type, mast, blind range or sector than is given", known.id);
            verdict.fault(Check::Positions, fault);
        }
        return Ok(known);
    }
    if radar.existing {
        // With nothing to hold it against, a layout is taken at its word.
        let trusted = survey.is_layout && scene.existing.is_empty();
        return trusted
            .then(|| {
                let mast_height =
                    scene.model.lowest_mast().map(|lowest| radar.mast_height.unwrap_or(lowest));
                Radar { cost: 0.0, mast_height, ..radar }
            })
            .ok_or("is not one of the existing radars given");
    }
    let stand = survey.stand(&mut radar, position, verdict);
    verdict.mast_cost += stand.cost;
    Ok(Radar {
        cost: stand.cost + range_cost(&scene.law, &radar, &stand, survey, verdict),
        ..radar
    })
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
    stand: &Stand,
    survey: &Survey,
    verdict: &mut Verdict,
) -> f64 {
    let last_row = if let CostLaw::Curve(rows) = law { rows.last() } else { None };
    let last_range = last_row.map_or(f64::INFINITY, |row| row[0]);
    let (limit, frame) = (stand.max_range.min(last_range), &survey.scene.frame);
    let mut fault = |cause| verdict.fault(Check::Positions, format!("{} {cause}", radar.id));
    // A forbidden site has no limit, and is a fault of its own.
    if limit >= 0.0 && radar.range > limit * (1.0 + tolerance::RELATIVE) {
        let [range, limit] = lengths(frame, [radar.range, limit]);
        fault(format!("has a range of {range}, above its limit of {limit}"));
    }
    let (model, types) = (&survey.scene.model, survey.scene.model.types());
    if types.is_empty() {
        return law.of(radar.range.min(last_range), f64::INFINITY);
    }
    // A layout may set a radar of the catalogue to less than its full range.
    if let Some(index) = radar.radar_type.as_ref().and_then(|name| model.type_named(name))
        && survey.is_layout
    {
        return model.catalogue[index].cost;
    }
    let named = |kind: &&RadarType| match &radar.radar_type {
        Some(name) => *name == kind.name,
        None => survey.is_layout,
    };
    let fitting =
        types.iter().filter(named).filter(|kind| tolerance::agree(kind.range, radar.range));
    fitting.map(|kind| kind.cost).reduce(f64::min).unwrap_or_else(|| {
        let name =
            radar.radar_type.as_ref().map_or("no type".into(), |name| format!("type {name}"));
        let apart = |range: &f64| (range - radar.range).abs();
        let nearest =
            types.iter().map(|kind| kind.range).min_by(|a, b| apart(a).total_cmp(&apart(b)));
        let [range, _] = lengths(frame, [radar.range, nearest.unwrap_or(0.0)]);
        fault(format!("({name}, range {range}) is of no radar type given"));
        let longest = types.iter().map(|kind| kind.range).fold(0.0, f64::max);
        CostLaw::Types(types.clone()).of(radar.range.min(longest), f64::INFINITY)
    })
}
