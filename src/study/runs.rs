//! The runs of steps of which a plan must watch one each, if no vessel may be lost for long.

use std::ops::Range;

use super::{service::Service, shortfall::Shortfall};
use crate::{
    error::{Error, Result},
    scene::{Scene, traffic::Traffic},
    settings::{ALLOW_UNCOVERED, MAX_UNSEEN},
    text::{count, number, position, time::span},
};

/// What a limit on gaps asks of new radars.
#[derive(Default)]
pub(super) struct Runs {
    /// Of targets. None holds one that existing radars watch, and each holds one that can be served.
    pub open: Vec<Range<usize>>,
    /// Tells of the gaps that no plan can close, if there are any.
    pub note: Option<String>,
}

impl Runs {
    /// `demands` are 0 for the `unserved` targets. Fails if these alone make too long a gap, unless
    /// that is allowed.
    pub fn new(service: &Service, demands: &[u32], unserved: &[Shortfall]) -> Result<Self> {
        let scene = service.scene;
        let Some((traffic, limit)) = scene.targets.traffic.as_ref().zip(scene.model.max_unseen)
        else {
            return Ok(Self::default());
        };
        let mut is_lost = vec![false; demands.len()];
        unserved.iter().filter_map(Shortfall::target).for_each(|target| is_lost[target] = true);
        let watched = counter(demands.iter().zip(&is_lost).map(|(&k, &lost)| k == 0 && !lost));
        let servable = counter(demands.iter().map(|&k| k > 0));
        let open = traffic.runs(limit).filter(|run| watched(run) == 0 && servable(run) > 0);

        let gaps = lost_for_longer(traffic, &is_lost, traffic.steps_within(limit));
        let note = in_words(scene, &gaps, traffic.step, limit);
        if let Some(note) = note.as_ref().filter(|_| !scene.model.allow_uncovered) {
            let longest = gaps.iter().map(Range::len).max().unwrap_or(0) as f64 * traffic.step;
            let cause = format!(
                "{note}. {MAX_UNSEEN} {}s allows that, and {ALLOW_UNCOVERED} keeps the limit \
                 wherever it can be kept.",
                number(longest)
            );
            let is_in_gap = |target: usize| {
                let next = gaps.get(gaps.partition_point(|gap| gap.end <= target));
                next.is_some_and(|gap| gap.contains(&target))
            };
            let at_fault = unserved.iter().filter(|it| it.target().is_some_and(is_in_gap));
            let at_fault = service.describe(&at_fault.copied().collect::<Vec<_>>());
            return Err(Error::no_plan(cause, at_fault, None));
        }
        Ok(Self { open: open.collect(), note })
    }
}

/// Tells at once how many of the flags in a range are set.
fn counter(flags: impl Iterator<Item = bool>) -> impl Fn(&Range<usize>) -> u32 {
    let mut before = vec![0];
    flags.for_each(|flag| before.push(before[before.len() - 1] + u32::from(flag)));
    move |range| before[range.end] - before[range.start]
}

/// The spells of more than `most` steps that are all lost, in the order of the targets.
fn lost_for_longer(traffic: &Traffic, is_lost: &[bool], most: usize) -> Vec<Range<usize>> {
    let mut gaps = Vec::new();
    for Range { mut start, end } in traffic.passages() {
        for spell in is_lost[start..end].chunk_by(|a, b| a == b) {
            gaps.extend((spell[0] && spell.len() > most).then_some(start..start + spell.len()));
            start += spell.len();
        }
    }
    gaps
}

fn in_words(scene: &Scene, gaps: &[Range<usize>], step: f64, limit: f64) -> Option<String> {
    let longest = gaps.iter().rev().max_by_key(|gap| gap.len())?;
    Some(format!(
        "no plan can close {} of over {}: the longest lasts {}, from {} at {}",
        count(gaps.len(), "gap"),
        span(limit),
        span(longest.len() as f64 * step),
        scene.targets.id(longest.start),
        position(scene.targets.coords[longest.start], scene.frame.is_planar()),
    ))
}
