//! A plan that watches only part of the weight, in plain words.

use super::{
    Subject,
    numbers::{amount, percentage, upper_bound},
};
use crate::{
    plan::watched::Watched,
    scene::Scene,
    text::{count, share, thousands},
};

/// `95% of the weight, on 40 of 50 targets`.
pub(super) fn extent(scene: &Scene, watched: &Watched) -> String {
    let (all, part) = (scene.targets.points.len(), share(watched.share()));
    let targets = format!("{} of {}", thousands(watched.targets), count(all, "target"));
    match (all, scene.fairway.is_some() || !scene.targets.weights.is_empty()) {
        (0, _) => format!("{part} of the fairway"),
        (_, true) => format!("{part} of the weight, with {targets}"),
        (_, false) => format!("{targets} ({part})"),
    }
}

/// The answer to whether another plan could watch more, and its grounds. None if the plan's bound
/// is on its cost, or it fails its check.
pub(super) fn room(subject: Subject) -> Option<(String, String)> {
    let plan = subject.plan;
    let claimed = plan.watched().filter(|_| plan.bound.is_none() && plan.status.is_some())?;
    let (watched, source) = match subject.verdict {
        Some(verdict) if !verdict.passed() => return None,
        Some(verdict) => (verdict.watched()?, "The check passed. The certificate alone proves"),
        None => (claimed, "The search has shown"),
    };
    let (answer, mut grounds) = match watched.gap() {
        ..=1e-9 => {
            ("No".to_owned(), format!("{source} that no plan within the limits watches more."))
        }
        gap => {
            let most = upper_bound(watched.bound);
            let grounds =
                format!("{source} that no plan within the limits watches a weight above {most}.");
            (format!("By {} at most", percentage(gap / (1.0 - gap).max(1e-9))), grounds)
        }
    };
    grounds.extend(
        claimed.first_cost.map(|cost| format!(" The first radar would cost {}.", amount(cost))),
    );
    grounds.extend(plan.stopped.as_ref().map(|reason| format!(" Why it stopped: {reason}.")));
    Some((answer, grounds))
}
