//! The settings and inputs behind a plan, in words.

use super::numbers::length;
use crate::{
    plan::{Plan, watched::limits_in_words},
    scene::{Scene, Stands, cost::CostLaw},
    settings::{Bank, Method},
    text::{count, number},
};

/// A name and its value.
type Row = (String, String);

pub(super) fn settings(scene: &Scene, plan: &Plan) -> Vec<Row> {
    // A sweep's plans each have a model of their own.
    let own = plan.model.as_ref().filter(|_| plan.status.is_some()).unwrap_or(&scene.model);
    let model = &scene.model;
    let distance = |value: f64| length(value, plan.planar);
    let usual_k = model.k();
    let has_own_k = scene.targets.k.iter().any(|&k| k != usual_k);
    let has_own_cost = scene.sites.iter().any(|site| site.own_cost.is_some());
    let unless =
        |value: String, has_own: bool| value + if has_own { ", unless it has its own" } else { "" };
    let site_cost = number(own.site_cost());
    let rows = [
        ("Radars for each target", Some(unless(usual_k.to_string(), has_own_k))),
        ("Planned", limits_in_words(own)),
        ("Cost of each mast", Some(unless(site_cost, has_own_cost))),
        ("Cost of range", Some(law(&scene.law, distance))),
        ("Longest range", model.max_range.map(distance)),
        ("Radars may stand", scene.has_stands().then(|| stands(scene, distance))),
        ("Strip width", model.strip.map(distance)),
        ("Sight", Some(sight(scene, plan, distance))),
        ("Heights", model.describe_heights()),
        ("Fairway checked every", plan.resolution.map(distance)),
        ("Targets kept within", model.within.map(distance)),
        ("Method", plan.status.map(|_| method(plan.method).to_owned())),
    ];
    let rows = rows.into_iter().filter_map(|(name, value)| Some((name.to_owned(), value?)));
    rows.chain(inputs(scene)).collect()
}

/// Files go by their names alone: the page is passed on, and its maker's folders are private.
fn inputs(scene: &Scene) -> impl Iterator<Item = Row> {
    scene.inputs.iter().map(|input| {
        let name = input.file.rsplit(std::path::is_separator).next().unwrap_or_default();
        let found: String = input.findings.iter().map(|it| format!("; {it}")).collect();
        (format!("Input: {}", input.role), format!("{name}: {}; {}{found}", input.holds, input.crs))
    })
}

fn law(law: &CostLaw, distance: impl Fn(f64) -> String) -> String {
    match law {
        CostLaw::Power { alpha, reference_range } => {
            format!("(range / {}) to the power {}", distance(*reference_range), number(*alpha))
        }
        CostLaw::Types(types) => {
            let each = types.iter().map(|kind| {
                format!("{} reaches {} for {}", kind.name, distance(kind.range), number(kind.cost))
            });
            each.collect::<Vec<_>>().join("; ")
        }
        CostLaw::Curve(rows) => format!("a curve of {}", count(rows.len(), "point")),
        CostLaw::Included => "that of the type".to_owned(),
        CostLaw::Function(_) => "a function of range".to_owned(),
    }
}

fn stands(scene: &Scene, distance: impl Fn(f64) -> String) -> String {
    let model = &scene.model;
    let banks = match model.bank {
        Some(Bank::Upper) => "the upper bank",
        Some(Bank::Lower) => "the lower bank",
        None if model.keep_cuts => "the banks and cut edges",
        None => "the banks",
    };
    let sites = count(scene.sites.len(), "site");
    let place = match (&scene.stands, model.site_spacing) {
        (Stands::Banks { .. }, _) => format!("anywhere on {banks}"),
        (_, Some(spacing)) => format!("at {sites}, every {} along {banks}", distance(spacing)),
        _ => format!("at {sites}"),
    };
    let excluded = if scene.exclusion.is_some() { ", outside the excluded areas" } else { "" };
    place + excluded + if model.one_per_site { ", at most one on each" } else { "" }
}

fn sight(scene: &Scene, plan: &Plan, distance: impl Fn(f64) -> String) -> String {
    let existing = scene.existing.iter().map(|radar| &radar.mast);
    let mut masts = scene.sites.iter().map(|site| &site.mast).chain(existing);
    let has_blind_spots = masts.any(|mast| mast.is_blind())
        || plan.radars.iter().any(|radar| radar.blind_range.is_some() || radar.blanked.is_some());
    let land = scene.model.sight_allowance.filter(|_| scene.model.banks_block_sight);
    let limits = [
        scene.terrain().map(|_| "the ground and the Earth's curve".to_owned()),
        (!scene.obstacles.is_empty()).then(|| "obstacles".to_owned()),
        land.map(|allowance| format!("land (with an allowance of {})", distance(allowance))),
        has_blind_spots.then(|| "the masts' blind ranges and sectors".to_owned()),
    ];
    match limits.into_iter().flatten().collect::<Vec<_>>().join(" and ") {
        limits if limits.is_empty() => "nothing blocks it".to_owned(),
        limits if scene.terrain().is_some() => format!("limited by {limits}"),
        limits => format!("limited by {limits}, with no terrain heights"),
    }
}

fn method(method: Method) -> &'static str {
    match method {
        Method::Exact => "exact",
        Method::StripDp => "strip-dp, which is exact",
        Method::Piecewise => "piecewise, a heuristic",
        Method::Approx => "approx, a heuristic",
    }
}
