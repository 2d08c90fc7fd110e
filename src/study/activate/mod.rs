//! Solves one query.

mod steady;

use std::sync::atomic::{AtomicBool, Ordering};

pub(crate) use steady::Round;
use steady::{TIE, sites_of};

use super::method;
use crate::{
    error::Result,
    scene::{Stands, sight::Sight},
    settings::Method,
    solve::{
        cover::Start,
        goal::Goal,
        instance::{Control, Ending, Instance, Placement, Solution, Standing},
    },
};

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
                bound: Some(0.0),
                ending: Ending::Proven,
                ..Solution::default()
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
        let scene = self.service.scene;
        let sites = chosen.iter().map(|&site| self.service.sites()[site]).collect();
        let stands = Stands::Sites { stands: sites, one_per_site: scene.model.one_per_site };
        if let Some(sight) = sight {
            sight
                .set_masts(chosen.iter().map(|&site| scene.mast_of(site)).collect(), stands.list());
        }
        let renumber = |radar: &Placement| {
            Some(Placement { stand: Some(chosen.binary_search(&radar.stand?).ok()?), ..*radar })
        };
        let radars: Vec<_> = last.iter().filter_map(renumber).collect();
        let start = Start { radars: &radars, ..Start::default() };
        let instance = Instance::new(&stands, &scene.law, &scene.targets.points, self.demands)
            .under(sight.as_ref());
        let mut solution =
            method::run(scene, self.search, instance, &Goal::default(), start, control)?
                .map_err(|none| method::no_plan(&scene.model, none.ending))?;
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
        if self.search.settings.method() != Method::Exact || !self.could_serve(running, limit) {
            return None;
        }
        let is_settled = AtomicBool::new(false);
        let progress = |Standing { cost, bound, .. }| {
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
                Control { gap: TIE, must_stop: &must_stop, progress: &progress, ..control },
            )
        });
        Some(solution.ok()?.radars).filter(|radars| self.cost(radars) <= limit)
    }
}
