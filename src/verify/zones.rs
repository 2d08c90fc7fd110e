//! Checks a fairway whose shapes have a k of their own, as one fairway for each k.

use std::borrow::Cow;

use rayon::prelude::*;

use super::{Coverage, Verdict, demand::Demand, fairway, verdict::FairwayShares};
use crate::{
    error::Result,
    geometry::Point,
    plan::Plan,
    scene::{Fairway, Scene},
    settings::Model,
};

/// For each k, the scene with that part of the fairway, and the plan with what it leaves out there.
fn each<'a>(scene: &'a Scene, plan: &'a Plan) -> Vec<(Cow<'a, Scene>, Cow<'a, Plan>)> {
    if scene.fairway.as_ref().is_none_or(|whole| whole.by_k.is_empty()) {
        return vec![(Cow::Borrowed(scene), Cow::Borrowed(plan))];
    }
    let zone = |(k, fairway): (u32, &Fairway)| {
        let (model, mut plan) = (Model { k: Some(k), ..scene.model.clone() }, plan.clone());
        plan.stretches.retain(|stretch| stretch.k.unwrap_or(scene.model.k()) == k);
        let scene = Scene { model, fairway: Some(fairway.clone()), ..scene.clone() };
        (Cow::Owned(scene), Cow::Owned(plan))
    };
    scene.fairways().into_iter().map(zone).collect()
}

/// [`fairway::confirm`], for each k.
pub(super) fn confirm(scene: &Scene, plan: &Plan, coverage: &Coverage) -> Result<Vec<String>> {
    let mut notes = Vec::new();
    for (zone, plan) in each(scene, plan) {
        notes.extend(
            fairway::confirm(&zone, &plan, coverage)?.iter().map(|it| told(scene, &zone, it)),
        );
    }
    Ok(notes)
}

/// [`fairway::check`], for each k.
pub(super) fn check(scene: &Scene, plan: &Plan, coverage: &Coverage, verdict: &mut Verdict) {
    add_up(scene, plan, verdict, |zone, plan, own| {
        fairway::check(plan, coverage, &Demand::new(zone, &coverage.sight).beside(plan), own);
    });
}

/// [`fairway::measure`], for each k.
pub(super) fn measure(scene: &Scene, plan: &Plan, coverage: &Coverage, verdict: &mut Verdict) {
    let weighed = verdict.fairway;
    add_up(scene, plan, verdict, |zone, _, own| {
        own.fairway = weighed.filter(|_| scene.fairways().len() == 1);
        fairway::measure(zone, coverage, own);
    });
    if let Some((sum, weighed)) = verdict.fairway.as_mut().zip(weighed) {
        sum.left_out = weighed.left_out.min(1.0 - sum.seen);
    }
}

/// What is unseen where zones overlap counts once for each, so the share seen errs low.
fn add_up(
    scene: &Scene,
    plan: &Plan,
    verdict: &mut Verdict,
    check: impl Fn(&Scene, &Plan, &mut Verdict),
) {
    let Some(whole) = &scene.fairway else { return };
    let mut sum = FairwayShares { seen: 1.0, left_out: 0.0, is_exact: true };
    for (zone, plan) in each(scene, plan) {
        let mut own = Verdict::default();
        check(&zone, &plan, &mut own);
        own.faults.iter().for_each(|it| verdict.fault(it.check, told(scene, &zone, &it.message)));
        verdict.notes.extend(own.notes.iter().map(|note| told(scene, &zone, note)));
        verdict.missed.append(&mut own.missed);
        let Some(found) = own.fairway else { continue };
        let size = zone.fairway.as_ref().map_or(0.0, Fairway::size);
        let part = if size > 0.0 { size / whole.size() } else { 1.0 };
        sum.seen = (sum.seen - part * (1.0 - found.seen)).max(0.0);
        sum.left_out = (sum.left_out + part * found.left_out).min(1.0 - sum.seen);
        sum.is_exact &= found.is_exact;
        if whole.by_k.is_empty() {
            sum = found;
        }
    }
    verdict.fairway = Some(sum);
}

/// Tells whether a point of the fairway is seen by as many radars as it needs there.
pub(super) fn watcher<'a>(
    scene: &'a Scene,
    coverage: &'a Coverage,
) -> impl Fn(Point) -> bool + Sync {
    let zones = scene.fairways();
    let least = zones.iter().map(|zone| zone.0).min().unwrap_or(scene.model.k());
    let stricter = zones.into_iter().filter(|zone| zone.0 > least);
    let stricter: Vec<_> =
        stricter.map(|(k, it)| (k, fairway::Extent::new(&scene.frame, it))).collect();
    move |point| {
        let k =
            stricter.iter().filter(|zone| zone.1.holds(point)).fold(least, |k, zone| k.max(zone.0));
        coverage.radars_seeing(point).len() >= k as usize
    }
}

/// The share of the fairway that the checker's random points find watched. It is less than the
/// whole if the fairway is known to have a hole.
pub(crate) fn fairway_seen(scene: &Scene, coverage: &Coverage, has_hole: bool) -> f64 {
    let (watches, mut unseen, mut whole) = (watcher(scene, coverage), 0.0, 0.0);
    for draws in fairway::draws(scene, coverage) {
        let size = draws.size.max(f64::MIN_POSITIVE);
        let missed = draws.points.par_iter().filter(|&&point| !watches(point)).count();
        (unseen, whole) =
            (unseen + size * (missed as f64 / draws.points.len() as f64), whole + size);
    }
    let unseen = if unseen > 0.0 { unseen / whole } else { 0.0 };
    1.0 - if has_hole { unseen.max(fairway::LEAST_SHARE) } else { unseen }
}

/// Words about one zone, as words about the fairway.
fn told(whole: &Scene, zone: &Scene, text: &str) -> String {
    match whole.fairways().len() {
        1 => text.to_owned(),
        _ => format!("where k is {}: {text}", zone.model.k()),
    }
}
