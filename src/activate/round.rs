//! Solves one query.

use std::{
    sync::atomic::{AtomicBool, Ordering},
    time::Instant,
};

use crate::{
    error::{Error, Result},
    problem::{Method, Search, service::Service},
    scene::{Stands, sight::Sight},
    solve::{
        exact::Hints,
        instance::{Control, Ending, Instance, Placement, Solution},
    },
};

/// Costs that differ by no more than this share are equal.
pub(super) const TIE: f64 = 1e-10;

pub(super) struct Round<'a> {
    pub service: &'a Service<'a>,
    pub demands: &'a [u32],
    pub search: &'a Search,
    pub start: Instant,
}

impl Round<'_> {
    /// The cheapest cover by the sites that are online, as like the `last` as equal cost allows.
    pub fn solve(
        &self,
        offline: &[bool],
        last: &[Placement],
        sight: &mut Option<Sight>,
    ) -> Result<Solution> {
        if self.demands.iter().all(|&demand| demand == 0) {
            return Ok(Solution {
                radars: Vec::new(),
                bound: Some(0.0),
                weights: Vec::new(),
                ending: Ending::Proven,
            });
        }
        let online: Vec<usize> = (0..offline.len()).filter(|&site| !offline[site]).collect();
        let last: Vec<_> = last
            .iter()
            .copied()
            .filter(|radar| radar.stand.is_some_and(|site| !offline[site]))
            .collect();
        let mut solution =
            self.search.run(self.start, |control| self.solve_at(&online, &last, sight, control))?;
        let running = sites_of(&last);
        if sites_of(&solution.radars) != running {
            let cost = self.cost(&solution.radars) * (1.0 + TIE);
            let kept = self.refitted(&last).filter(|radars| self.cost(radars) <= cost);
            let as_cheap = || {
                let is_possible = self.weights_allow(&running, &solution, cost);
                is_possible.then(|| self.as_cheap_at(&running, &last, sight, cost))?
            };
            solution.radars = match kept.or_else(as_cheap) {
                Some(radars) => radars,
                None => self.moved_back(solution.radars, &running),
            };
        }
        Ok(solution)
    }

    /// Solves over some of the sites, given by rising index, which hold all of `last`.
    fn solve_at(
        &self,
        chosen: &[usize],
        last: &[Placement],
        sight: &mut Option<Sight>,
        control: Control,
    ) -> Result<Solution> {
        let problem = self.service.problem;
        let sites = chosen.iter().map(|&site| self.service.sites()[site]).collect();
        let stands = Stands::Sites { stands: sites, one_per_site: problem.model.one_per_site };
        if let Some(sight) = sight {
            sight.set_masts(chosen.iter().map(|&site| problem.masts[site]).collect());
        }
        let renumber = |radar: &Placement| {
            Some(Placement { stand: Some(chosen.binary_search(&radar.stand?).ok()?), ..*radar })
        };
        let radars: Vec<_> = last.iter().filter_map(renumber).collect();
        let hints = Hints { radars: &radars, ..Hints::default() };
        let instance = Instance {
            stands: &stands,
            law: &problem.law,
            sight: sight.as_ref(),
            targets: &problem.targets.points,
            demands: self.demands,
        };
        let mut solution = problem.run(self.search.method, instance, hints, control)?;
        for radar in &mut solution.radars {
            radar.stand = radar.stand.map(|site| chosen[site]);
        }
        Ok(solution)
    }

    /// A cover by the running sites alone that costs at most `limit`, if one is found in time.
    fn as_cheap_at(
        &self,
        running: &[usize],
        last: &[Placement],
        sight: &mut Option<Sight>,
        limit: f64,
    ) -> Option<Vec<Placement>> {
        if self.search.method != Method::Exact || !self.could_serve(running, limit) {
            return None;
        }
        let is_settled = AtomicBool::new(false);
        let progress = |cost: f64, bound: f64| {
            is_settled.fetch_or(cost <= limit || bound > limit, Ordering::Relaxed);
        };
        let solution = self.search.run(self.start, |control| {
            let must_stop = || {
                (control.must_stop)()
                    .or(is_settled.load(Ordering::Relaxed).then_some(Ending::Interrupted))
            };
            self.solve_at(
                running,
                last,
                sight,
                Control { gap: TIE, must_stop: &must_stop, progress: &progress },
            )
        });
        Some(solution.ok()?.radars).filter(|radars| self.cost(radars) <= limit)
    }

    /// For each radar, how many targets it alone sees. Fails if a target is seen too seldom.
    pub fn confirm(&self, radars: &[Placement]) -> Result<Vec<usize>> {
        let (targets, seen) = (&self.service.problem.targets, self.times_seen(radars));
        if let Some(target) = (0..seen.len()).find(|&target| seen[target] < self.demands[target]) {
            return Err(Error::internal(format!("the answer misses {}", targets.id(target))));
        }
        let is_sole =
            |&target: &usize| seen[target] == 1 && self.demands[target] == targets.k[target];
        Ok(radars.iter().map(|radar| self.seen_by(radar).filter(is_sole).count()).collect())
    }
}

/// The sites in use, by rising index.
pub(super) fn sites_of(radars: &[Placement]) -> Vec<usize> {
    let mut sites: Vec<usize> = radars.iter().filter_map(|radar| radar.stand).collect();
    sites.sort_unstable();
    sites.dedup();
    sites
}
