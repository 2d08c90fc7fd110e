//! A plan in plain words.

use serde::Serialize;

use super::{
    Subject,
    attainment::Outcome,
    costs::{self, Costs},
    numbers::{amount, length, lower_bound, money, upper_bound},
    view::View,
};
use crate::{
    plan::{Plan, summary::NO_GAP, sweep::Varied, watched::Watched},
    scene::{Measure, Scene},
    text::{count, percent, share, significant, thousands},
    verify::Verdict,
};

/// A gap this small is rounding error, or what the checker gives away for it.
const ROUNDING: f64 = 3e-7;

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
    /// The parts of the cost, each with its words.
    pub split: [(f64, String); 3],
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
    pub fn new(study: &Scene, subject: Subject, parts: &[View], costs: &Costs) -> Self {
        let plan = subject.plan;
        let built = plan.radars.iter().filter(|radar| !radar.existing).count();
        let part = |at: usize| {
            (costs.totals[at], format!("{} for {}", amount(costs.totals[at]), costs::PARTS[at]))
        };
        let measured = subject.verdict.map_or(plan.watched(), |verdict| verdict.watched());
        let share = measured.map_or(parts[0].attainment.share, |watched| watched.share());
        Self {
            watched: (1e4 * share + 1e-9).floor() / 100.0,
            kind: match (subject.verdict, subject.swept, plan.status) {
                (Some(_), _, None) => "Check of a radar layout",
                (Some(_), ..) => "Check of a radar plan",
                (_, Some((Varied::SiteCost, _)), _) => "Radar plans over a range of site costs",
                (_, Some((Varied::Budget, _)), _) => "Radar plans over a range of budgets",
                (_, Some((Varied::Alternative, _)), _) => "A radar plan and its alternatives",
                (_, Some((Varied::Radars, _)), _) => "Radar plans over a range of sizes",
                _ => "Radar plan",
            },
            headline: headline(study, plan, built, parts),
            radars: radars(plan, built),
            cost: figure("Total cost", money(study, amount(plan.cost)), ""),
            proof: proof(study, subject),
            built,
            split: [0, 1, 2].map(part),
        }
    }
}

fn headline(study: &Scene, plan: &Plan, built: usize, parts: &[View]) -> String {
    let watchers = match (built, plan.radars.len() - built) {
        (_, 0) => count(built, "radar"),
        (0, existing) => count(existing, "existing radar"),
        (_, existing) => {
            format!("{} and {}", count(built, "new radar"), count(existing, "existing one"))
        }
    };
    let [watch, meet] =
        if plan.radars.len() == 1 { ["watches", "meets"] } else { ["watch", "meet"] };
    let with = |outcome| parts.iter().filter(|view| view.attainment.outcome == outcome).count();
    let asked = parts.len() - with(Outcome::Reported);
    let but = if with(Outcome::MetInPart) > 0 { ", but for what no plan can serve" } else { "" };
    let deed = match (asked, with(Outcome::Failed)) {
        _ if study.requirements.is_empty() => format!("{watch} {}", parts[0].attainment.extent),
        (0, _) => {
            let shares: Vec<_> = parts.iter().map(|view| share(view.attainment.share)).collect();
            format!("{watch} {} of {}", shares.join(", "), count(parts.len(), "requirement"))
        }
        (1, 0) => format!("{meet} the requirement{but}"),
        (2, 0) => format!("{meet} both requirements{but}"),
        (_, 0) => format!("{meet} all {asked} requirements{but}"),
        (_, failed) => format!("{meet} {} of {}", asked - failed, count(asked, "requirement")),
    };
    format!("{watchers} {deed}")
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

fn proof(study: &Scene, subject: Subject) -> Figure {
    let Subject { plan, verdict, .. } = subject;
    if let Some(verdict) = verdict.filter(|verdict| !verdict.passed()) {
        let note = format!("It found {}, listed below.", count(verdict.faults().len(), "fault"));
        return Figure { alarm: true, ..figure("The check", "Failed", note) };
    }
    let source = match verdict {
        Some(_) => "The check passed, and itself proves",
        None => "The search has shown",
    };
    let claimed = plan.watched().filter(|_| plan.bound.is_none() && plan.status.is_some());
    let mut proof = match (claimed, verdict.map(Verdict::certified_bound)) {
        (Some(claimed), _) => {
            let found = verdict.and_then(Verdict::watched).unwrap_or(claimed);
            let mut room = room(study, found, source);
            let first = claimed.first_cost.map(|cost| money(study, amount(cost)));
            room.note.extend(first.map(|cost| format!(" The first radar would cost {cost}.")));
            room
        }
        (_, Some(None | Some(0.0))) if plan.cost > 0.0 || plan.status.is_none() => {
            return figure("The check", "Passed", "No certificate says how cheap a plan could be.");
        }
        (_, certified) => saving(study, plan, certified.unwrap_or(plan.bound), source),
    };
    let stopped = plan.stopped.as_ref().map(|reason| reason.trim_end_matches('.'));
    proof.note.extend(stopped.map(|reason| format!(" Why the search stopped: {reason}.")));
    proof
}

/// Gives the gap as the terminal does.
fn answer(gap: f64) -> String {
    match gap {
        ..=ROUNDING => "No".to_owned(),
        ..=NO_GAP => format!("No, to within {}", percent(gap)),
        _ => format!("Perhaps (gap {})", percent(gap)),
    }
}

fn saving(study: &Scene, plan: &Plan, bound: Option<f64>, source: &str) -> Figure {
    const LABEL: &str = "Could another plan be cheaper?";
    let Some(bound) = bound.filter(|&bound| bound > 0.0 || plan.cost == 0.0) else {
        return figure(LABEL, "Not known", "No lower bound is proven.");
    };
    let gap = if plan.cost > 0.0 { (plan.cost - bound) / plan.cost } else { 0.0 };
    let than = format!(" than {}", money(study, lower_bound(bound)));
    let than = if gap > ROUNDING { &than } else { "" };
    figure(LABEL, answer(gap), format!("{source} that no plan costs less{than}."))
}

fn room(study: &Scene, watched: &Watched, source: &str) -> Figure {
    let most = upper_bound(100.0 * watched.bound / watched.total);
    let than = match Measure::of(study) {
        _ if watched.gap() <= ROUNDING => String::new(),
        Measure::Weight => format!(" than {most}% of the weight"),
        Measure::Targets => format!(" than {most}% of the targets"),
        _ => format!(" than {most}% of the fairway"),
    };
    let note = match watched.bound >= watched.total && watched.gap() > ROUNDING {
        true => "No bound below the whole is proven.".to_owned(),
        false => format!("{source} that no plan within the limits watches more{than}."),
    };
    figure("Could another plan watch more?", answer(watched.gap()), note)
}
