//! What one solve of a study hands to the next, as the study is changed.
//!
//! It holds hints and sight lines, and no bound: each plan is proven afresh.

use std::time::Instant;

use rustc_hash::FxHashMap;

use super::{
    planning::{Found, Planner},
    search::Search,
};
use crate::{
    error::Result,
    plan::Plan,
    scene::{Scene, Stand},
    solve::{
        cover::views::Views,
        instance::{Placement, Solution},
    },
};

#[derive(Default)]
pub(crate) struct Memory {
    views: Option<Views>,
    last: Option<Found>,
}

impl Memory {
    /// A plan for the checker to confirm. Since the last call, or since [`carry`](Self::carry),
    /// only the required and forbidden sites may have changed.
    pub fn plan(&mut self, scene: &Scene, search: &Search) -> Result<Plan> {
        let start = Instant::now();
        let planner = Planner::new(scene, search)?.sharing(&mut self.views);
        if let Some(Found { solution, points, .. }) = &mut self.last {
            let is_allowed = |radar: &Placement| scene.stands.terms(radar.stand).1 >= 0.0;
            solution.radars.retain(is_allowed);
            solution.columns.retain(is_allowed);
            // Which of them can be served depends on the sites.
            if scene.model.allow_uncovered && !points.is_empty() {
                points.clear();
                solution.weights.clear();
            }
        }
        let (plan, found) = planner.best(&scene.model, &scene.stands, self.last.as_ref(), start)?;
        self.last = Some(found);
        Ok(plan)
    }

    /// Keeps for another scene the radars that could stand in it, and forgets the rest.
    pub fn carry(&mut self, from: &Scene, to: &Scene) {
        let key = |stand: &Stand| {
            let place = [stand.position.x, stand.position.y, stand.height.unwrap_or(0.0)];
            (place.map(f64::to_bits), stand.radar_type)
        };
        let stands: FxHashMap<_, usize> = to.stands.list().iter().map(key).zip(0..).collect();
        let carried = |radar: &Placement| match radar.stand {
            Some(stand) => {
                let stand = *stands.get(&key(&from.stands.list()[stand]))?;
                Some(Placement { stand: Some(stand), ..*radar })
            }
            None => (!to.has_sites()).then_some(*radar),
        };
        self.views = None;
        self.last = self.last.take().map(|last| {
            let radars = last.solution.radars.iter().filter_map(carried).collect();
            let solution = Solution { radars, ..Solution::default() };
            Found { solution, points: Vec::new(), left_out: Vec::new(), ..last }
        });
    }
}
