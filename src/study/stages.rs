//! The order of building that watches the most, summed over the stages.
//!
//! It is an integer programme of its own: whether each radar stands after each stage, and whether
//! each group of the weight is then still missed.

use std::time::Instant;

use super::search::Search;
use crate::{
    plan::{
        Plan, Radar, Status,
        sightings::Sightings,
        stages::{Stage, StageLimits, StageOrder},
    },
    solve::{
        incumbent::Tolerance,
        instance::Control,
        mip::{Constraint, Found, Plugins, Programme, Tree},
    },
};

/// The order gets this part of the time limit even if the plan, begun at `start`, has taken it all.
const LEAST_TIME: u32 = 10;

/// Gives each new radar its stage, if the plan's model asks for that.
pub(crate) fn order(
    plan: &mut Plan,
    sightings: impl FnOnce(&[Radar]) -> Sightings,
    search: &Search,
    start: Instant,
) {
    let Some(limits) = plan.model.as_ref().and_then(|model| StageLimits::of(model, &plan.radars))
    else {
        return;
    };
    let sightings = &sightings(&plan.radars);
    let exists: Vec<bool> = plan.radars.iter().map(|radar| radar.existing).collect();
    let whole = sightings.watched(|_| true) * (limits.limits.len() + 1) as f64;
    let staging = Staging { sightings, limits, exists, whole };
    let limit = search.settings.time_limit();
    let limit = limit.max(start.elapsed().saturating_add(limit / LEAST_TIME));
    let (best, room) = search.run_until(limit, 0.0, start, |control| staging.best(control));
    for (radar, &stage) in plan.radars.iter_mut().zip(&best) {
        radar.stage = (!radar.existing).then_some(stage as u32 + 1);
    }
    let after = |stage: usize| {
        let built = || plan.radars.iter().zip(&best).filter(|it| !it.0.existing && *it.1 <= stage);
        Stage {
            radars: built().count(),
            cost: built().fold(0.0, |sum, (radar, _)| sum + radar.cost),
            weight: sightings.watched(|radar| best[radar] <= stage),
        }
    };
    plan.stages = (0..=staging.last()).map(after).collect();
    let (sum, gap) = (plan.staged_weight(), search.gap_allowed());
    let bound = sum + room;
    let status = if bound - sum <= gap * bound { Status::Optimal } else { Status::Feasible };
    plan.stage_order = Some(StageOrder { status, bound, total: sightings.total() });
}

/// Stages count from 0 here, and an existing radar stands in the first.
struct Staging<'a> {
    sightings: &'a Sightings,
    limits: StageLimits,
    exists: Vec<bool>,
    /// The stages' weights, were all built at once.
    whole: f64,
}

impl Staging<'_> {
    /// The stage of each radar, and how much more the best order may watch.
    fn best(&self, control: Control) -> (Vec<usize>, f64) {
        let greedy = self.fill(&self.greedy_order());
        let missed = self.missed(&greedy);
        if missed <= 0.0 {
            return (greedy, 0.0);
        }
        let tolerance =
            Tolerance { gap: control.gap, weight: Some(self.whole), ..Tolerance::default() };
        let mut tree = Tree::new(self.programme(), missed, tolerance, control);
        // The bound tells how far it came.
        let _ = tree.run(self, missed, 0.0, usize::MAX);
        let best = tree.found.as_ref().map_or(greedy, |found| {
            let each = found.values.chunks(self.last());
            each.map(|stands| stands.iter().filter(|&&stands| stands == 0).count()).collect()
        });
        let room = (self.missed(&best) - tree.bound()).max(0.0);
        (best, room)
    }

    fn last(&self) -> usize {
        self.limits.limits.len()
    }

    /// The variable that is 1 if a radar stands after a stage before the last.
    fn stands(&self, radar: usize, stage: usize) -> u32 {
        (radar * self.last() + stage) as u32
    }

    fn missed(&self, stages: &[usize]) -> f64 {
        let all = self.sightings.watched(|_| true);
        (0..self.last()).map(|stage| all - self.sightings.watched(|at| stages[at] <= stage)).sum()
    }

    /// The stage of each radar, if each in turn takes the earliest that has room.
    fn fill(&self, order: &[usize]) -> Vec<usize> {
        let (mut room, mut stages) = (self.limits.limits.clone(), vec![0; self.exists.len()]);
        for &radar in order {
            let size = self.limits.sizes[radar];
            stages[radar] = room.iter().rposition(|&room| room < size).map_or(0, |full| full + 1);
            room[stages[radar]..].iter_mut().for_each(|room| *room -= size);
        }
        stages
    }

    /// Next is always the radar that adds most for its size. Those that a group needs share it.
    fn greedy_order(&self) -> Vec<usize> {
        let (mut stands, mut order) = (self.exists.clone(), Vec::new());
        loop {
            let mut gains = vec![0.0; stands.len()];
            for group in &self.sightings.groups {
                let standing = group.radars.iter().filter(|&&radar| stands[radar]).count();
                if standing < group.k && group.k <= group.radars.len() {
                    let part = group.weight / (group.k - standing) as f64;
                    group.radars.iter().for_each(|&radar| gains[radar] += part);
                }
            }
            let worth = |radar: usize| gains[radar] / self.limits.sizes[radar].max(f64::EPSILON);
            let unbuilt = (0..stands.len()).rev().filter(|&radar| !stands[radar]);
            let Some(next) = unbuilt.max_by(|&a, &b| worth(a).total_cmp(&worth(b))) else {
                return order;
            };
            stands[next] = true;
            order.push(next);
        }
    }

    /// Its value is the weight that the whole plan watches and the stages miss.
    fn programme(&self) -> Programme {
        let StageLimits { sizes, limits } = &self.limits;
        let mut objective = vec![0.0; sizes.len() * self.last()];
        let (mut constraints, mut loose) = (Vec::new(), Vec::from_iter(0..objective.len() as u32));
        for (stage, &limit) in limits.iter().enumerate() {
            let taken = (0..sizes.len()).map(|radar| (self.stands(radar, stage), -sizes[radar]));
            constraints.push(Constraint::new(taken.filter(|it| it.1 != 0.0).collect(), -limit));
            constraints.extend((0..sizes.len()).map(|radar| {
                let now = (self.stands(radar, stage), -1.0);
                match stage + 1 < self.last() {
                    true => Constraint::new(vec![now, (self.stands(radar, stage + 1), 1.0)], 0.0),
                    false => Constraint::new(vec![now], -1.0),
                }
            }));
            for group in &self.sightings.groups {
                let new: Vec<_> = group.radars.iter().filter(|&&it| !self.exists[it]).collect();
                let needed = group.k.saturating_sub(group.radars.len() - new.len());
                if needed == 0 || needed > new.len() || group.weight == 0.0 {
                    continue;
                }
                let missed = objective.len() as u32;
                objective.push(group.weight);
                loose.extend((needed > 2).then_some(missed));
                let without = |absent: Option<&usize>| {
                    let needed = (needed - usize::from(absent.is_some())) as f64;
                    let others = new.iter().filter(|&&radar| Some(radar) != absent);
                    let terms = others.map(|&&radar| (self.stands(radar, stage), 1.0));
                    Constraint::new(terms.chain([(missed, needed)]).collect(), needed)
                };
                constraints.push(without(None));
                // Without these, one radar of two would earn half the weight.
                constraints.extend(new.iter().filter(|_| needed > 1).map(|&it| without(Some(it))));
            }
        }
        let most = vec![1.0; objective.len()];
        Programme { objective, most, constraints, loose, ..Programme::default() }
    }
}

impl Plugins for Staging<'_> {
    /// The radars in the order of how early they stand.
    fn round(&self, values: &[f64], _: &[f64], _: &[Constraint]) -> Option<Found> {
        let stands = values.chunks(self.last()).take(self.exists.len());
        let early: Vec<f64> = stands.map(|shares| shares.iter().sum()).collect();
        let mut order: Vec<usize> = (0..early.len()).collect();
        order.sort_by(|&a, &b| early[b].total_cmp(&early[a]));
        let stages = self.fill(&order);
        let stands = |&first: &usize| (0..self.last()).map(move |stage| u32::from(first <= stage));
        Some(Found {
            value: self.missed(&stages),
            values: stages.iter().flat_map(stands).collect(),
        })
    }
}
