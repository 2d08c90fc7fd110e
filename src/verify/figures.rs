//! Holds the figures by which a plan describes itself against those that the checker found.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Check, Verdict, coverage, shapes::key, tolerance::agree};
use crate::{
    geometry::Point,
    plan::{Cut, Plan, Radar, requirement::Fulfilment},
    scene::{Part, Scene, fairway::cells::Grid},
    text::{count, number, position},
};

/// In metres. Heights are stated to the centimetre, and platforms may round them apart.
const HEIGHT_TOLERANCE: f64 = 0.05;
/// As shares. An outline that a later release closes under a bridge shifts the grid a little.
const RESOLUTION_TOLERANCE: f64 = 0.02;
const CUT_TOLERANCE: f64 = 1e-3;

/// On the plan's own problem a false figure is a fault. On another it is only out of date.
pub(super) fn check(scene: &Scene, plan: &Plan, verdict: &mut Verdict) {
    if plan.status.is_none() {
        return;
    }
    let has_digests = plan.inputs.iter().any(|input| input.digest.is_some());
    let is_own = has_digests && !verdict.inputs_differ && plan.model.as_ref() == Some(&scene.model);
    let found: FxHashMap<_, _> =
        verdict.radars.iter().map(|radar| ((&radar.id, key(radar.position)), radar)).collect();
    let mut untrue: Vec<(Check, String)> = (plan.radars.iter())
        .filter_map(|radar| Some((radar, *found.get(&(&radar.id, key(radar.position)))?)))
        .flat_map(|(stated, found)| of_radar(plan, stated, found))
        .collect();
    untrue.extend(of_targets(scene, plan, verdict).map(|text| (Check::Coverage, text)));
    untrue.extend(of_requirements(plan, &verdict.requirements).map(|text| (Check::Coverage, text)));
    untrue.extend(of_resolution(scene, plan).map(|text| (Check::Coverage, text)));
    untrue.extend(of_tracks(plan, verdict).map(|text| (Check::Coverage, text)));
    // A radar that is moved or a target that is missed changes them all, and is fault enough.
    if is_own && verdict.passed() {
        untrue.into_iter().for_each(|(check, message)| verdict.fault(check, message));
    } else if let Some((_, first)) = untrue.first().filter(|_| verdict.passed()) {
        let figures = count(untrue.len(), "figure");
        verdict.notes.push(format!(
            "This may not be the plan's own problem, and it differs in {figures}: {first}."
        ));
    }
    note_cuts(scene, plan, verdict);
    let advises = plan.watched.as_ref().is_some_and(|watched| watched.first_cost.is_some())
        || plan.uncovered.iter().any(|left| left.mast_needed.is_some());
    if advises {
        let note =
            "The plan's advice on the budget or the masts that would see more is not checked.";
        verdict.notes.push(note.into());
    }
}

fn of_tracks(plan: &Plan, verdict: &Verdict) -> Option<String> {
    let each = plan.requirements.iter().zip(&verdict.requirements);
    let each = each.map(|(said, real)| (&said.tracks, &real.tracks));
    let mut pairs = [(&plan.tracks, &verdict.tracks)].into_iter().chain(each);
    pairs.find_map(|(said, real)| super::tracking::misstated(said.as_ref(), real.as_ref()))
}

fn of_radar(plan: &Plan, stated: &Radar, found: &Radar) -> Vec<(Check, String)> {
    let is_level = |a: f64, b: f64| (a - b).abs() <= HEIGHT_TOLERANCE;
    let sole = (!plan.lacks_sole_targets).then_some(stated.sole_targets as f64);
    let figures: [(_, _, _, _, &dyn Fn(f64, f64) -> bool); 3] = [
        (Check::Positions, "ground_height", stated.ground_height, found.ground_height, &is_level),
        (Check::Coverage, "sole_targets", sole, Some(found.sole_targets as f64), &agree),
        (Check::Coverage, "sole_weight", stated.sole_weight, found.sole_weight, &agree),
    ];
    let untrue = figures.into_iter().filter_map(|(check, name, said, real, is_same)| {
        let said = said.filter(|&said| real.is_none_or(|real| !is_same(said, real)))?;
        let real = real.map_or_else(|| "none".to_owned(), number);
        Some((
            check,
            format!("{} is said to have {name} {}, but has {real}", stated.id, number(said)),
        ))
    });
    untrue.collect()
}

fn of_targets(scene: &Scene, plan: &Plan, verdict: &Verdict) -> Option<String> {
    if plan.targets != verdict.targets && !plan.inputs.is_empty() {
        let stated = count(plan.targets, "target");
        return Some(format!("the plan is said to be for {stated}, not {}", verdict.targets));
    }
    let is_seen = |Part { name, scene, .. }: Part| {
        let own = plan.under(name);
        (!own.uncovered.is_empty() && scene.fairway.is_none()).then_some(())?;
        let coverage = coverage(scene, &verdict.radars);
        let missed =
            FxHashSet::from_iter(coverage.missed().map(|at| key(scene.targets.coords[at])));
        let left = own.uncovered.iter().find(|left| !missed.contains(&key(left.position)))?;
        let place = position(left.position, scene.frame.is_planar());
        Some(format!("{} is listed as uncovered, but no target is unseen at {place}", left.title()))
    };
    scene.asked().into_iter().find_map(is_seen)
}

fn of_requirements(plan: &Plan, found: &[Fulfilment]) -> Option<String> {
    let in_words = |it: &Fulfilment| {
        let (weight, total, asked) = (number(it.weight), number(it.total), it.asked_in_words());
        let met = if it.met { "meet" } else { "miss" };
        format!("watch {weight} of {total} in \"{}\", which asks {asked}, and {met} it", it.name)
    };
    let differs = |(said, real): &(&Fulfilment, &Fulfilment)| {
        !(agree(said.weight, real.weight) && agree(said.total, real.total))
            || (&said.name, said.asked, said.met) != (&real.name, real.asked, real.met)
    };
    let listed = plan.model.as_ref().map_or(0, |model| model.requirements.len());
    if plan.requirements.len() != listed {
        let stated = count(plan.requirements.len(), "requirement");
        return Some(format!("the plan reports on {stated}, but its model has {listed}"));
    }
    let (said, real) = plan.requirements.iter().zip(found).find(differs)?;
    Some(format!("the radars are said to {}, but they {}", in_words(said), in_words(real)))
}

/// How finely to look is the checker's choice, so a resolution can only be true or false.
fn of_resolution(scene: &Scene, plan: &Plan) -> Option<String> {
    let stated = plan.resolution?;
    let real = |&Part { scene, .. }: &Part| match scene.model.is_partial() {
        true => scene.weighed().resolution,
        false => (scene.fairways().iter().filter(|_| scene.terrain().is_some()))
            .map(|(_, fairway)| Grid::new(&scene.frame, fairway).resolution())
            .reduce(f64::max),
    };
    let real = scene.asked().iter().filter_map(real).reduce(f64::max);
    // A coarser one promises less.
    let is_true = real.is_some_and(|real| stated >= real * (1.0 - RESOLUTION_TOLERANCE));
    (!is_true).then(|| {
        let real = real.map_or_else(|| "none".to_owned(), number);
        format!("the plan states a resolution of {}, but the problem has {real}", number(stated))
    })
}

/// Cuts are guessed, and another release may guess otherwise, so a strange one is no fault.
fn note_cuts(scene: &Scene, plan: &Plan, verdict: &mut Verdict) {
    let is_true = |cut: &&Cut| {
        let ends = [cut.from, cut.to].map(|end| scene.frame.lift(end));
        scene.river.iter().flat_map(|river| &river.cuts).any(|line| {
            let length: f64 = line.windows(2).map(|edge| edge[0].distance(edge[1])).sum();
            let is_at = |end: Option<&Point>, stated| {
                end.is_some_and(|end| end.distance(stated) <= CUT_TOLERANCE * length)
            };
            is_at(line.first(), ends[0])
                && is_at(line.last(), ends[1])
                && (cut.length - length).abs() <= CUT_TOLERANCE * length
        })
    };
    let strange = plan.cuts.len() - plan.cuts.iter().filter(is_true).count();
    if strange > 0 && !verdict.inputs_differ {
        let cuts = count(strange, "cut");
        verdict.notes.push(format!("The plan lists {cuts} that the river does not have."));
    }
}
