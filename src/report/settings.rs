//! The settings and inputs behind a plan, in words.

use super::{
    Subject,
    numbers::{length, money},
};
use crate::{
    plan::{Plan, watched::limits_in_words},
    scene::{InputRecord, Scene, Stands, cost::CostLaw},
    settings::{Bank, Method, Model, TrackWeight, WaterLevel},
    text::{count, number, significant, time::span},
};

/// The water level is read at about so many places of the shore.
const LEVELS: usize = 400;

/// A name and its value.
pub(super) type Row = (String, String);

pub(super) fn settings(scene: &Scene, Subject { plan, verdict, .. }: Subject) -> Vec<Row> {
    // A sweep's plans each have a model of their own.
    let own = plan.model.as_ref().filter(|_| plan.status.is_some()).unwrap_or(&scene.model);
    let model = &scene.model;
    let distance = |value: f64| length(value, plan.planar);
    let usual_k = model.k();
    let has_own_k = scene.targets.k.iter().any(|&k| k != usual_k);
    let has_own_cost = scene.sites.iter().any(|site| site.own_cost.is_some());
    let unless =
        |value: String, has_own: bool| value + if has_own { ", unless it has its own" } else { "" };
    let cost = |value: f64| money(scene, number(value));
    let site_cost = cost(own.site_cost());
    let masts =
        model.masts.iter().map(|it| format!("{} m for {}", number(it.height), cost(it.cost)));
    let masts = masts.reduce(|all, next| format!("{all}; {next}"));
    let inherited = verdict.map(|verdict| verdict.inherited().join(", "));
    let is_one = scene.requirements.is_empty();
    let rows = [
        ("Radars for each target", is_one.then(|| unless(usual_k.to_string(), has_own_k))),
        ("Planned", limits_in_words(own)),
        ("Cost of each site", Some(unless(site_cost, has_own_cost))),
        ("Masts on offer", masts),
        ("Cost of each radar", Some(law(scene, distance, cost))),
        ("Longest range", model.max_range.map(distance)),
        ("Radars may stand", scene.has_stands().then(|| stands(scene, distance))),
        ("Strip width", model.strip.map(distance)),
        ("Sight", Some(sight(scene, plan, distance))),
        ("Water level", scene.terrain().map(|_| water_level(scene))),
        (
            "Refraction",
            scene.terrain().map(|_| {
                format!("the Earth's radius counts {} times", significant(model.refraction(), 3))
            }),
        ),
        ("Detection", model.describe_detection().filter(|_| is_one)),
        ("Looking down", model.look_down.map(|angle| format!("{}° at most", number(angle)))),
        ("Vessels under way", scene.targets.traffic.as_ref().map(|_| tracks(model))),
        ("Fairway checked every", plan.resolution.map(distance)),
        ("Targets kept within", model.within.map(distance)),
        ("Method", plan.status.map(|_| method(plan.method).to_owned())),
        ("Taken from the plan file", inherited.filter(|keys| !keys.is_empty())),
        ("Every setting, by its key", Some(own.describe())),
    ];
    rows.into_iter().filter_map(|(name, value)| Some((name.to_owned(), value?))).collect()
}

/// Before any requirement raises it.
fn water_level(scene: &Scene) -> String {
    let (model, terrain) = (&scene.model, scene.terrain());
    let rise = model.water_rise.unwrap_or(0.0);
    let shore = terrain.iter().flat_map(|terrain| terrain.shoreline()).flatten();
    let shore: Vec<_> = shore.collect();
    let sample = shore.iter().step_by(shore.len() / LEVELS + 1);
    let levels = sample.filter_map(|&&at| terrain?.water_level(at));
    let levels = levels.map(|level| (10.0 * level).round() / 10.0);
    let [low, high] =
        levels.fold([f64::MAX, f64::MIN], |[low, high], at| [low.min(at), high.max(at)]);
    let level = match model.water_level {
        Some(WaterLevel::Fixed(level)) => format!("{} m, as given", number(level)),
        Some(WaterLevel::Auto) if low == high => {
            format!("{} m, estimated from the terrain", number(low))
        }
        Some(WaterLevel::Auto) if low < high => {
            format!("from {} m to {} m, estimated from the terrain", number(low), number(high))
        }
        _ => "the surface that the terrain gives".to_owned(),
    };
    match rise {
        0.0 => level,
        ..0.0 => format!("{level}, and then lowered by {} m", number(-rise)),
        _ => format!("{level}, and then raised by {} m", number(rise)),
    }
}

/// Files go by their names alone: the page is passed on, and its maker's folders are private.
pub(super) fn inputs(scene: &Scene) -> Vec<Row> {
    let row = |input: &InputRecord| {
        let name = input.file.rsplit(std::path::is_separator).next().unwrap_or_default();
        let owner = input.requirement.as_ref().map(|name| format!(" ({name})"));
        let facts = [format!("{name}: {}", input.holds), input.crs.clone()].into_iter();
        let facts: Vec<_> =
            facts.chain(input.findings.iter().cloned()).filter(|it| !it.is_empty()).collect();
        (input.role.clone() + &owner.unwrap_or_default(), facts.join("; "))
    };
    scene.inputs.iter().map(row).collect()
}

fn tracks(model: &Model) -> String {
    let (speed, step) = (number(model.min_speed()), span(model.track_step()));
    let weight = if model.track_weight() == TrackWeight::Time { "time" } else { "distance" };
    format!("from {speed} kn, placed every {step} and weighed by {weight}")
}

fn law(scene: &Scene, distance: impl Fn(f64) -> String, cost: impl Fn(f64) -> String) -> String {
    let each = scene.model.types().into_iter().map(|kind| {
        format!("{} reaches {} for {}", kind.name, distance(kind.range), cost(kind.cost))
    });
    match &scene.law {
        CostLaw::Power { alpha, reference_range } => {
            format!("(range / {}) to the power {}", distance(*reference_range), number(*alpha))
        }
        CostLaw::Types(_) | CostLaw::Included => each.collect::<Vec<_>>().join("; "),
        CostLaw::Curve(rows) => format!("a curve of {}", count(rows.len(), "point")),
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
        scene.model.ships_hide.then(|| "hulls".to_owned()),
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
