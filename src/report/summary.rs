//! A plan in plain words.

use serde::Serialize;

use super::{
    Subject,
    numbers::{amount, length, lower_bound, percentage},
};
use crate::{
    plan::{Plan, sweep::Varied},
    scene::Scene,
    text::significant,
    text::{count, thousands},
};

/// A gap this small is rounding error.
const NO_GAP: f64 = 1e-9;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Summary {
    /// What kind of page this is.
    kind: &'static str,
    pub headline: String,
    radars: Figure,
    pub cost: Figure,
    pub proof: Figure,
    /// The radars to be built.
    built: usize,
    /// The share of the weight that is watched, in per cent.
    watched: f64,
    /// The two parts of the cost, each with its words.
    pub split: [(f64, String); 2],
}

#[derive(Serialize)]
pub(super) struct Figure {
    pub label: &'static str,
    pub value: String,
    pub note: String,
    /// Whether it is bad news.
    alarm: bool,
}

fn figure(label: &'static str, value: impl Into<String>, note: impl Into<String>) -> Figure {
    Figure { label, value: value.into(), note: note.into(), alarm: false }
}

impl Summary {
    /// `missed` counts targets; `uncovered` counts them and points of the fairway.
    pub fn new(scene: &Scene, subject: Subject, missed: usize, uncovered: usize) -> Self {
        let plan = subject.plan;
        let built = plan.radars.iter().filter(|radar| !radar.existing).count();
        let power = (plan.cost - plan.mast_cost).max(0.0);
        let rest = if !scene.model.types().is_empty() { "equipment" } else { "power" };
        let part = |cost: f64, name: &str| (cost, format!("{} for {name}", amount(cost)));
        let measured = subject.verdict.map_or(plan.watched(), |verdict| verdict.watched());
        let extent = measured.map_or_else(
            || watched(scene, missed, uncovered),
            |at| super::watched::extent(scene, at),
        );
        Self {
            watched: measured
                .map_or(100.0, |watched| (1e4 * watched.share() + 1e-9).floor() / 100.0),
            kind: match (subject.verdict, subject.swept, plan.status) {
                (Some(_), _, None) => "Check of a radar layout",
                (Some(_), ..) => "Check of a radar plan",
                (_, Some((Varied::SiteCost, _)), _) => "Radar plans over a range of site costs",
                (_, Some((Varied::Budget, _)), _) => "Radar plans over a range of budgets",
                (_, Some((Varied::Alternative, _)), _) => "A radar plan and its alternatives",
                (_, Some((Varied::Radars, _)), _) => "Radar plans over a range of sizes",
                _ => "Radar plan",
            },
            headline: format!("{} {extent}", watchers(plan, built)),
            radars: radars(plan, built),
            cost: figure("Total cost", amount(plan.cost), ""),
            proof: proof(subject),
            built,
            split: [part(plan.mast_cost, "masts"), part(power, rest)],
        }
    }
}

fn watchers(plan: &Plan, built: usize) -> String {
    let verb = if plan.radars.len() == 1 { "watches" } else { "watch" };
    match (built, plan.radars.len() - built) {
        (_, 0) => format!("{} {verb}", count(built, "radar")),
        (0, existing) => format!("{} {verb}", count(existing, "existing radar")),
        (_, existing) => {
            format!("{} and {} watch", count(built, "new radar"), count(existing, "existing one"))
        }
    }
}

fn watched(scene: &Scene, missed: usize, uncovered: usize) -> String {
    let total = scene.targets.points.len();
    let fairway = scene.fairway.as_ref().map(|_| {
        if uncovered > missed { "only part of the fairway" } else { "the whole fairway" }.to_owned()
    });
    let targets = match (total, missed) {
        (0, _) if fairway.is_some() => None,
        (1, 0) => Some("the one target".to_owned()),
        (2, 0) => Some("both targets".to_owned()),
        (_, 0) => Some(format!("all {} targets", thousands(total))),
        _ => Some(format!("{} of {}", thousands(total - missed), count(total, "target"))),
    };
    let mut demands =
        scene.targets.k.iter().chain(scene.model.k.iter().filter(|_| scene.fairway.is_some()));
    let first = demands.next().copied().unwrap_or(1);
    let times = match first {
        _ if demands.any(|&k| k != first) => " as often as each needs".to_owned(),
        0 | 1 => String::new(),
        2 => " twice over".to_owned(),
        k => format!(" {k} times over"),
    };
    targets.into_iter().chain(fairway).collect::<Vec<_>>().join(" and ") + &times
}

fn radars(plan: &Plan, built: usize) -> Figure {
    let counted = || plan.radars.iter().filter(|radar| radar.existing == (built == 0));
    let ranges = || counted().map(|radar| radar.range);
    let words = |range: Option<f64>| range.map(|range| length(significant(range, 3), plan.planar));
    let note = match words(ranges().reduce(f64::min)).zip(words(ranges().reduce(f64::max))) {
        None => String::new(),
        Some((least, most)) if least == most => format!("With a range of {most}."),
        Some((least, most)) => format!("With ranges from {least} to {most}."),
    };
    let label = match built {
        _ if built == plan.radars.len() => "Radars",
        0 => "Existing radars",
        _ => "New radars",
    };
    figure(label, thousands(counted().count()), note)
}

fn proof(subject: Subject) -> Figure {
    let plan = subject.plan;
    if let Some((answer, grounds)) = super::watched::room(subject) {
        return figure("Could another plan watch more?", answer, grounds);
    }
    let Some(verdict) = subject.verdict else {
        let mut proof = saving(plan, plan.bound, "The search has shown");
        if let Some(reason) = &plan.stopped {
            proof.note += &format!(" Why it stopped: {}.", reason.trim_end_matches('.'));
        }
        return proof;
    };
    match verdict.certified_bound() {
        _ if !verdict.passed() => {
            let note =
                format!("It found {}, listed below.", count(verdict.faults().len(), "fault"));
            Figure { alarm: true, ..figure("The check", "Failed", note) }
        }
        None | Some(0.0) if plan.cost > 0.0 || plan.status.is_none() => {
            figure("The check", "Passed", "No certificate says how cheap a plan could be.")
        }
        bound => saving(plan, bound, "The check passed. The certificate alone proves"),
    }
}

fn saving(plan: &Plan, bound: Option<f64>, source: &str) -> Figure {
    const LABEL: &str = "Could another plan be cheaper?";
    let Some(bound) = bound.filter(|&bound| bound > 0.0 || plan.cost == 0.0) else {
        return figure(LABEL, "Not known", "No lower bound is proven.");
    };
    if plan.cost - bound <= NO_GAP * plan.cost {
        return figure(LABEL, "No", format!("{source} that no plan costs less."));
    }
    let value = format!("By {} at most", percentage((plan.cost - bound) / plan.cost));
    figure(LABEL, value, format!("{source} that no plan costs less than {}.", lower_bound(bound)))
}
