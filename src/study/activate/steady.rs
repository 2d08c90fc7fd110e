//! Changes a cover into an equally cheap one that switches less.

use std::time::Instant;

use rayon::prelude::*;

use crate::{
    geometry::Point,
    scene::cost::RANGE_SLACK,
    solve::instance::{Placement, Solution},
    study::{search::Search, service::Service},
};

/// Costs that differ by no more than this share are equal.
pub(super) const TIE: f64 = 1e-10;

pub(crate) struct Round<'a> {
    pub service: &'a Service<'a>,
    pub demands: &'a [u32],
    pub search: &'a Search,
    pub start: Instant,
}

impl Round<'_> {
    /// The last radars, each shrunk to the targets that need it or else dropped, if they
    /// still cover everything.
    pub fn refitted(&self, last: &[Placement]) -> Option<Vec<Placement>> {
        let mut seen = self.times_seen(last);
        if seen.iter().zip(self.demands).any(|(seen, demand)| seen < demand) {
            return None;
        }
        let refit = |radar: &Placement| {
            let needed = self.needing(radar, &seen);
            let smaller = radar
                .stand
                .filter(|_| !needed.is_empty())
                .and_then(|site| self.radar_for(site, &needed));
            self.recount(&mut seen, radar, smaller.as_ref());
            smaller
        };
        Some(last.iter().filter_map(refit).collect())
    }

    /// Moves each radar at a new site to a running one, where that serves as well for no more.
    pub fn moved_back(&self, mut radars: Vec<Placement>, running: &[usize]) -> Vec<Placement> {
        let mut seen = self.times_seen(&radars);
        let stands = self.service.sites();
        let used: Vec<usize> =
            sites_of(&radars).into_iter().map(|stand| stands[stand].site).collect();
        let is_idle = |&stand: &usize| used.binary_search(&stands[stand].site).is_err();
        let mut idle: Vec<usize> = running.iter().copied().filter(is_idle).collect();
        for radar in &mut radars {
            if idle.is_empty()
                || radar.stand.is_some_and(|site| running.binary_search(&site).is_ok())
            {
                continue;
            }
            let (needed, limit) = (self.needing(radar, &seen), self.cost(&[*radar]) * (1.0 + TIE));
            let stand_in = |(index, &site): (usize, &usize)| {
                Some((
                    index,
                    self.radar_for(site, &needed).filter(|&other| self.cost(&[other]) <= limit)?,
                ))
            };
            if let Some((index, other)) = idle.iter().enumerate().find_map(stand_in) {
                self.recount(&mut seen, radar, Some(&other));
                idle.remove(index);
                *radar = other;
            }
        }
        radars
    }

    /// Whether these sites can serve every target, none of them for more than `limit`.
    pub fn could_serve(&self, sites: &[usize], limit: f64) -> bool {
        (0..self.demands.len()).all(|target| {
            let serves = |&&site: &&usize| {
                self.radar_for(site, &[target]).is_some_and(|radar| self.cost(&[radar]) <= limit)
            };
            let needed = self.service.sites_needed(self.demands[target]);
            sites.iter().filter(serves).take(needed).count() == needed
        })
    }

    /// False if the weights of `proven` show that every cover by these sites costs more than
    /// `limit`: such a cover has no radar that costs much more than the weight it holds.
    pub fn weights_allow(&self, sites: &[usize], proven: &Solution, limit: f64) -> bool {
        let scene = self.service.scene;
        if scene.model.one_per_site {
            return true;
        }
        let mut weights = vec![0.0; self.demands.len()];
        proven.weights.iter().for_each(|&(target, weight)| weights[target] = weight);
        let bound: f64 = weights.iter().zip(self.demands).map(|(y, &k)| y * f64::from(k)).sum();
        let slack = limit * (1.0 + 1e-8) - bound;
        let mut in_reach: Vec<bool> = self.demands.iter().map(|&demand| demand == 0).collect();
        let within_reach = |&site: &usize| {
            let position = self.service.sites()[site].position;
            let (site_cost, limit) = scene.stands.terms(Some(site));
            let cost = |&point: &Point| site_cost + scene.law.of(position.distance(point), limit);
            // A radar that holds a target costs at least as much as reaching it, and holds no
            // more weight than all the targets still in question.
            let mut near: Vec<(f64, usize)> =
                scene.targets.points.iter().map(cost).zip(0..).collect();
            let mut count = usize::MAX;
            while near.len() < count {
                let held: f64 = near.iter().map(|&(_, target)| weights[target]).sum();
                count = near.len();
                near.retain(|&(cost, _)| cost <= held + slack);
            }
            near
        };
        let reached: Vec<_> = sites.par_iter().flat_map_iter(within_reach).collect();
        reached.into_iter().for_each(|(_, target)| in_reach[target] = true);
        in_reach.into_iter().all(|reached| reached)
    }

    pub fn cost(&self, radars: &[Placement]) -> f64 {
        let scene = self.service.scene;
        let cost = |radar: &Placement| {
            let (site_cost, limit) = scene.stands.terms(radar.stand);
            site_cost + scene.law.of(radar.reach, limit)
        };
        radars.iter().map(cost).sum()
    }

    pub fn times_seen(&self, radars: &[Placement]) -> Vec<u32> {
        let mut seen = vec![0; self.demands.len()];
        radars.iter().flat_map(|radar| self.seen_by(radar)).for_each(|target| seen[target] += 1);
        seen
    }

    /// The targets within the range that a radar is set to, and in its sight.
    pub fn seen_by(
        &self,
        &Placement { position, reach, stand: site }: &Placement,
    ) -> impl Iterator<Item = usize> {
        let scene = self.service.scene;
        let setting = scene.law.setting(reach, scene.stands.terms(site).1);
        let range = setting.map_or(reach, |setting| setting.range) * (1.0 + 2.0 * RANGE_SLACK);
        let sees = move |point: Point| {
            position.distance_squared(point) <= range * range
                && site.is_some_and(|site| self.service.sees(site, point))
        };
        (0..self.demands.len()).filter(move |&target| sees(scene.targets.points[target]))
    }

    /// The targets that would be seen too seldom without this radar.
    fn needing(&self, radar: &Placement, seen: &[u32]) -> Vec<usize> {
        self.seen_by(radar).filter(|&target| seen[target] <= self.demands[target]).collect()
    }

    /// The smallest radar at a site that serves all these targets, if there is one.
    fn radar_for(&self, site: usize, targets: &[usize]) -> Option<Placement> {
        let position = self.service.sites()[site].position;
        let mut reach: f64 = 0.0;
        for point in targets.iter().map(|&target| self.service.scene.targets.points[target]) {
            if !(self.service.in_range(site, point) && self.service.sees(site, point)) {
                return None;
            }
            reach = reach.max(position.distance(point));
        }
        Some(Placement { position, reach, stand: Some(site) })
    }

    fn recount(&self, seen: &mut [u32], old: &Placement, new: Option<&Placement>) {
        self.seen_by(old).for_each(|target| seen[target] -= 1);
        new.into_iter().flat_map(|new| self.seen_by(new)).for_each(|target| seen[target] += 1);
    }
}

/// The sites in use, by rising index.
pub(super) fn sites_of(radars: &[Placement]) -> Vec<usize> {
    let mut sites: Vec<usize> = radars.iter().filter_map(|radar| radar.stand).collect();
    sites.sort_unstable();
    sites.dedup();
    sites
}
