//! How far a plan meets one requirement, in plain words.

use serde::Serialize;

use super::{Subject, groups::Groups};
use crate::{
    scene::{Measure, Part, Scene},
    settings::Model,
    text::{count, number, share, significant, thousands, time::span},
    verify::{self, Check, Coverage},
};

#[derive(Serialize)]
pub(super) struct Attainment {
    name: Option<String>,
    /// What is to be watched, and under what conditions.
    subject: String,
    conditions: String,
    /// Where the weighed cells, which the terminal gives, do not say all.
    caveat: Option<String>,
    asked: String,
    /// Of the weight, from 0 to 1, and the same as the terminal writes it.
    pub share: f64,
    watched: String,
    /// `298 of 300 targets and 99.2% of the fairway`.
    pub extent: String,
    pub outcome: Outcome,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum Outcome {
    Met,
    /// But for what no plan can serve.
    MetInPart,
    Failed,
    /// It asks for no share.
    Reported,
}

/// How many points of one requirement are listed as unseen.
#[derive(Clone, Copy)]
pub(super) struct Unseen {
    pub all: usize,
    /// Those that the checker holds against the radars.
    pub faulty: usize,
}

impl Attainment {
    pub fn new(
        Part { name, scene, .. }: Part,
        subject: Subject,
        (coverage, groups): (&Coverage, &Groups),
        unseen: Unseen,
    ) -> Self {
        let (model, missed) = (&scene.model, coverage.missed().count());
        // In a sweep, each plan has a limit of its own.
        let is_weighed = model.is_partial() || subject.plan.watched().is_some();
        let listed = subject.verdict.map_or(subject.plan.requirements(), |it| it.requirements());
        let listed = listed.iter().find(|it| Some(&*it.name) == name);
        let fairway = scene.fairway.as_ref().map(|_| {
            let is_holed = unseen.all > missed;
            let found = subject.verdict.filter(|_| name.is_none()).and_then(|it| it.fairway_seen());
            match found {
                _ if is_weighed => groups.fairway.share(),
                Some(seen) => seen,
                None if is_holed || scene.terrain().is_some() => {
                    verify::fairway_seen(scene, coverage, is_holed)
                }
                None => 1.0,
            }
        });
        let (targets, cells) = (groups.targets, groups.fairway);
        let total = targets.total + cells.total;
        let weight = targets.watched + fairway.unwrap_or(0.0) * cells.total;
        let measured = if total > 0.0 { weight / total } else { 1.0 };
        let part = listed.map_or(measured, |listed| listed.share());
        let asked = model.share.or((!is_weighed).then_some(1.0));
        let mut faults = subject.verdict.iter().flat_map(|verdict| verdict.faults());
        let is_met =
            listed.map_or_else(|| !faults.any(|it| it.check == Check::Coverage), |it| it.met);
        let longest = model.max_unseen.map(span);
        let outcome = match asked {
            _ if !is_met && (unseen.faulty > 0 || longest.is_some()) => Outcome::Failed,
            None | Some(0.0) if longest.is_some() => Outcome::Met,
            None | Some(0.0) => Outcome::Reported,
            Some(asked) if is_weighed && part >= asked * (1.0 - 1e-9) => Outcome::Met,
            _ if !is_weighed && unseen.all == 0 => Outcome::Met,
            _ => Outcome::MetInPart,
        };
        let is_by_weight = !scene.targets.weights.is_empty();
        let extent = extent(scene, missed, fairway);
        Self {
            name: name.map(str::to_owned),
            subject: watched_things(scene, cells.total),
            conditions: conditions(scene),
            caveat: fairway
                .filter(|_| share(part) != share(measured))
                .map(|seen| format!("Random points find {} of the fairway seen.", share(seen))),
            asked: match (asked, longest) {
                (None | Some(0.0), Some(longest)) => format!("No gap over {longest}"),
                (None, _) => "The most".to_owned(),
                (Some(0.0), _) => "Nothing".to_owned(),
                (Some(1.0), None) => "All".to_owned(),
                (Some(asked), None) => format!("{}%", number(100.0 * asked)),
                (Some(asked), Some(longest)) => {
                    format!("{}%, and no gap over {longest}", number(100.0 * asked))
                }
            },
            share: part,
            watched: share(part),
            extent: match is_weighed && is_by_weight {
                true => format!("{} of the weight, with {extent}", share(part)),
                false => extent,
            },
            outcome,
        }
    }
}

fn watched_things(scene: &Scene, size: f64) -> String {
    let targets = scene.targets.points.len();
    let by_weight = if scene.targets.weights.is_empty() { "" } else { ", by weight" };
    let targets = (targets > 0).then(|| count(targets, "target") + by_weight);
    let fairway = Measure::of_fairway(scene).map(|measure| match measure {
        Measure::Weight => "a fairway, by weight".to_owned(),
        _ => format!("{} of fairway", measure.words(size, scene.frame.is_planar())),
    });
    let things: Vec<_> = targets.into_iter().chain(fairway).collect();
    if things.is_empty() { "Nothing".to_owned() } else { things.join(" and ") }
}

/// Those of the model's options that a requirement may set for itself, but for what it watches.
fn conditions(scene: &Scene) -> String {
    let model = serde_json::json!(scene.model);
    let figure = |key: &str, words: &dyn Fn(f64) -> String| {
        model[key].as_f64().filter(|&it| it != 0.0).map(words)
    };
    let rise = |rise: f64| {
        format!("water {} m {}", number(rise.abs()), if rise < 0.0 { "lower" } else { "higher" })
    };
    let all = [
        (scene.model.k() > 1).then(|| format!("seen by {} radars", scene.model.k())),
        figure("target_height", &|it| format!("targets {} m high", number(it))),
        figure("water_rise", &rise),
        figure("refraction", &|it| format!("refraction {}", significant(it, 3)))
            .filter(|_| scene.model.refraction() != Model::default().refraction()),
        figure("land_height", &|it| format!("trees or buildings {} m high", number(it))),
        (!scene.obstacles.is_empty()).then(|| "with obstacles".to_owned()),
        figure("rcs", &|it| format!("an echo of {} m²", number(it))),
        figure("pd", &|it| format!("found on {}% of scans", number(100.0 * it))),
        figure("margin", &|it| format!("a margin of {} dB", number(it))),
        figure("rain", &|it| format!("rain of {} mm/h", number(it))),
        figure("separation", &|it| format!("told apart at {} m", number(it))),
        (model["ships_hide"] == true).then(|| "ships hide each other".to_owned()),
    ];
    all.into_iter().flatten().collect::<Vec<_>>().join("; ")
}

fn extent(scene: &Scene, missed: usize, fairway: Option<f64>) -> String {
    let total = scene.targets.points.len();
    let fairway = fairway.map(|seen| match seen {
        1.0.. if scene.terrain().is_some() => "every point tried on the fairway".to_owned(),
        1.0.. => "the whole fairway".to_owned(),
        _ => format!("{} of the fairway", share(seen)),
    });
    let targets = match (total, missed) {
        (0, _) if fairway.is_some() => None,
        (1, 0) => Some("the one target".to_owned()),
        (2, 0) => Some("both targets".to_owned()),
        (_, 0) => Some(format!("all {} targets", thousands(total))),
        _ => Some(format!("{} of {}", thousands(total - missed), count(total, "target"))),
    };
    let mut demands = scene.each_k();
    let first = demands.next().unwrap_or(1);
    let times = match first {
        _ if demands.any(|k| k != first) => " as often as each needs".to_owned(),
        0 | 1 => String::new(),
        2 => " twice over".to_owned(),
        k => format!(" {k} times over"),
    };
    targets.into_iter().chain(fairway).collect::<Vec<_>>().join(" and ") + &times
}
