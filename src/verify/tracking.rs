//! Follows each vessel of the tracks: how long it is watched, and where and why it is lost.

use std::{cmp::Reverse, ops::Range};

use rayon::prelude::*;

use super::{
    coverage::{Coverage, coverage},
    demand::Demand,
    tolerance::agree,
};
use crate::{
    geometry::Point,
    plan::{
        Radar,
        tracking::{GAPS_KEPT, Gap, Tracking},
    },
    scene::{Part, Scene, traffic::Traffic},
    text::{count, time},
};

/// The cause of a gap is the commonest among about so many of its steps.
const STEPS_EXPLAINED: usize = 15;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cause {
    OutOfRange,
    Hidden,
    TooFewRadars,
    /// With the vessel whose hull it is.
    Hull(u32),
}

/// The tracks of a scene, and which of their steps some radars watch.
struct Followed<'a> {
    requirement: Option<&'a str>,
    scene: &'a Scene,
    traffic: &'a Traffic,
    coverage: &'a Coverage<'a>,
    /// The targets of each gap, longest first.
    gaps: Vec<Range<usize>>,
}

impl<'a> Followed<'a> {
    /// None for a scene with no tracks.
    fn new(
        requirement: Option<&'a str>,
        scene: &'a Scene,
        coverage: &'a Coverage<'a>,
    ) -> Option<Self> {
        let traffic = scene.targets.traffic.as_ref()?;
        let mut gaps: Vec<Range<usize>> = Vec::new();
        for (target, step) in coverage.missed().filter_map(|at| Some((at, traffic.step_of(at)?))) {
            let follows = |gap: &&mut Range<usize>| {
                let before = traffic.steps[gap.end - 1 - traffic.first];
                gap.end == target
                    && before.vessel == step.vessel
                    && before.moment + 1 == step.moment
            };
            match gaps.last_mut().filter(follows) {
                Some(gap) => gap.end += 1,
                None => gaps.push(target..target + 1),
            }
        }
        gaps.sort_by_key(|gap| Reverse(gap.len()));
        Some(Self { requirement, scene, traffic, coverage, gaps })
    }

    fn seconds(&self, steps: usize) -> f64 {
        steps as f64 * self.traffic.step
    }

    fn tracking(&self) -> Tracking {
        let (all, unseen) = (self.traffic.steps.len(), self.gaps.iter().map(Range::len));
        Tracking {
            seconds: self.seconds(all),
            seen_seconds: self.seconds(all - unseen.sum::<usize>()),
            longest_unseen: self.seconds(self.gaps.first().map_or(0, Range::len)),
            gap_count: self.gaps.len(),
            gaps: self.gaps.iter().take(GAPS_KEPT).map(|gap| self.describe(gap)).collect(),
            tally: Some(self.traffic.tally.clone()),
        }
    }

    /// The gaps that last longer than the model allows, longest first. Where the model may leave
    /// out what no plan can serve, it allows a gap of which no plan could watch a step.
    fn too_long(&self) -> Vec<Range<usize>> {
        let Scene { model, targets, .. } = self.scene;
        let Some(most) = model.max_unseen.map(|limit| self.traffic.steps_within(limit)) else {
            return Vec::new();
        };
        let demand = Demand::new(self.scene, &self.coverage.sight);
        let is_excused = |target: usize| {
            model.allow_uncovered
                && self.scene.has_stands()
                && !demand.can_be_met(targets.points[target], targets.k[target])
        };
        let long = &self.gaps[..self.gaps.partition_point(|gap| gap.len() > most)];
        long.par_iter().filter(|&gap| !gap.clone().all(is_excused)).cloned().collect()
    }

    /// What is wrong, if a vessel is unwatched for longer than the model allows.
    fn breach(&self) -> Option<String> {
        let (limit, too_long) = (self.scene.model.max_unseen?, self.too_long());
        let worst = self.describe(too_long.first()?);
        let others = match too_long.len() - 1 {
            0 => String::new(),
            others => format!(", as in {}", count(others, "more gap")),
        };
        Some(format!(
            "{} is unseen for {} from {}, above the limit of {}{others}",
            worst.vessel_in_words(),
            time::span(worst.seconds),
            worst.start,
            time::span(limit)
        ))
    }

    fn describe(&self, gap: &Range<usize>) -> Gap {
        let (targets, traffic) = (&self.scene.targets, self.traffic);
        let step = traffic.steps[gap.start - traffic.first];
        let vessel = &traffic.vessels[step.vessel as usize];
        let tried = gap.clone().step_by(gap.len().div_ceil(STEPS_EXPLAINED));
        let mut causes: Vec<_> = tried.map(|at| self.cause(at, targets.points[at])).collect();
        causes.sort_unstable();
        let is_alike =
            |a: &Cause, b: &Cause| std::mem::discriminant(a) == std::mem::discriminant(b);
        let commonest =
            causes.chunk_by(is_alike).max_by_key(|alike| alike.len()).unwrap_or(&causes);
        let (cause, reason) = match commonest[commonest.len() / 2] {
            Cause::OutOfRange => ("out_of_range", "out of range".to_owned()),
            Cause::Hidden => ("hidden", "in range, but not seen".to_owned()),
            Cause::TooFewRadars => ("too_few_radars", "seen by too few radars".to_owned()),
            Cause::Hull(other) => (
                "hull",
                format!("behind the hull of {}", traffic.vessels[other as usize].in_words()),
            ),
        };
        let mostly = if commonest.len() < causes.len() { "mostly " } else { "" };
        Gap {
            vessel: vessel.id.clone(),
            name: vessel.name.clone(),
            requirement: self.requirement.map(str::to_owned),
            start: time::iso(traffic.time(step.moment)),
            seconds: self.seconds(gap.len()),
            from: targets.coords[gap.start],
            to: targets.coords[gap.end - 1],
            cause: cause.to_owned(),
            reason: format!("{mostly}{reason}"),
        }
    }

    fn cause(&self, target: usize, point: Point) -> Cause {
        let Coverage { network, sight, seen, .. } = self.coverage;
        let mut near = network.near(point, 0.0);
        near.retain(|&radar| network.disks[radar].holds(point));
        near.sort_unstable();
        match near.iter().find_map(|&radar| sight.hull_hiding(&network.disks[radar].mast, point)) {
            Some(vessel) => Cause::Hull(vessel),
            None if near.is_empty() => Cause::OutOfRange,
            None if seen[target] > 0 => Cause::TooFewRadars,
            None => Cause::Hidden,
        }
    }
}

/// The tracking of one requirement, or of a study with none.
pub(crate) fn tracking(scene: &Scene, coverage: &Coverage) -> Option<Tracking> {
    Some(Followed::new(None, scene, coverage)?.tracking())
}

/// The same with its requirement's name, and what is wrong if a vessel is lost for too long.
pub(super) fn judge(part: Part, coverage: &Coverage) -> (Option<Tracking>, Option<String>) {
    let followed = Followed::new(part.name, part.scene, coverage);
    followed.map_or((None, None), |it| (Some(it.tracking()), it.breach()))
}

/// Every gap that some radars leave, longest first.
pub(crate) fn gaps(study: &Scene, radars: &[Radar]) -> Vec<Gap> {
    let mut gaps = Vec::new();
    for part in study.parts().iter().filter(|part| part.scene.targets.traffic.is_some()) {
        let coverage = coverage(part.scene, radars);
        if let Some(followed) = Followed::new(part.name, part.scene, &coverage) {
            gaps.par_extend(followed.gaps.par_iter().map(|gap| followed.describe(gap)));
        }
    }
    gaps.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
    gaps
}

/// The first figure of a plan's tracking that is not as it was found.
pub(super) fn misstated(stated: Option<&Tracking>, found: Option<&Tracking>) -> Option<String> {
    let figures = |tracks: &Tracking| {
        let Tracking { seconds, seen_seconds, longest_unseen, gap_count, .. } = *tracks;
        [seconds, seen_seconds, longest_unseen, gap_count as f64]
    };
    let (stated, found) = (stated?, found.cloned().unwrap_or_default());
    let names = ["seconds", "seen_seconds", "longest_unseen", "gap_count"];
    let mut pairs = names.into_iter().zip(figures(stated).into_iter().zip(figures(&found)));
    if let Some((name, (said, real))) = pairs.find(|(_, (said, real))| !agree(*said, *real)) {
        return Some(format!("the tracks are said to have {name} {said}, but have {real}"));
    }
    let listed = |tracks: &Tracking| -> Vec<_> {
        tracks.gaps.iter().map(|gap| (gap.vessel.clone(), gap.start.clone(), gap.seconds)).collect()
    };
    (listed(stated) != listed(&found) || stated.tally != found.tally).then(|| {
        "the plan's list of gaps, or its count of reports, is not that of the tracks".to_owned()
    })
}
