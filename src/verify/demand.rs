//! What a point needs of new radars, and whether any plan could give it.

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    network::{Network, Sensor},
    shapes::Lines,
    sight::SightLines,
    tolerance,
};
use crate::{
    geometry::Point,
    plan::Plan,
    scene::{ExistingRadar, Scene, Stand, Stands, cost::RANGE_SLACK},
};

pub(super) struct Demand<'a> {
    pub scene: &'a Scene,
    pub sight: &'a SightLines<'a>,
    existing: Network,
    /// The stands whose sites hold other masts, where those are taken as given.
    displaced: FxHashSet<usize>,
    // Only a plan that leaves something out needs these.
    banks: OnceLock<Lines>,
    sites: OnceLock<Network>,
}

/// What one requirement asks of new radars.
pub(super) struct Duty<'a> {
    /// If only part need be watched, its scene has the fairway's cells among its targets.
    pub demand: Demand<'a>,
    /// What it counts to miss each target: 0 if no plan can serve it. None if nothing may be missed.
    pub weights: Option<Vec<f64>>,
    /// The most weight that a plan may miss for the bound to hold of it. It may be infinite.
    pub spare: f64,
}

impl<'a> Demand<'a> {
    pub fn new(scene: &'a Scene, sight: &'a SightLines<'a>) -> Self {
        let disk = |&ExistingRadar { mast, range, .. }: &ExistingRadar| Sensor {
            mast,
            reach: tolerance::reach(
                &scene.frame,
                mast.position,
                sight.detector.resolved_range(&mast, range),
            ),
        };
        let existing = Network::new(scene.existing.iter().map(disk).collect());
        let (displaced, banks, sites) = Default::default();
        Self { scene, sight, existing, displaced, banks, sites }
    }

    /// With one radar to a site, places that can each be served may not all be. So a plan that claims
    /// no bound may leave out what no plan with its masts can serve.
    pub fn beside(mut self, plan: &Plan) -> Self {
        let (scene, model) = (self.scene, &self.scene.model);
        if model.one_per_site && model.allow_uncovered && plan.bound.is_none() {
            let new = plan.radars.iter().filter(|radar| !radar.existing);
            let tenants = FxHashMap::from_iter(new.filter_map(|it| Some((it.site.as_ref()?, it))));
            self.displaced.extend((0..scene.stands.list().len()).filter(|&stand| {
                tenants.get(&scene.site_of(stand).id).is_some_and(|radar| {
                    let sheet = scene.type_of(stand);
                    radar.mast_height != scene.mast_of(stand).height
                        || sheet.is_some_and(|it| radar.radar_type.as_ref() != Some(&it.name))
                })
            }));
        }
        self
    }

    /// `no plan`, or `no plan with these masts`.
    pub fn none_in_words(&self) -> &'static str {
        if self.displaced.is_empty() { "no plan" } else { "no plan with these masts" }
    }

    /// How many radars a point needs beyond the existing ones.
    pub fn remaining(&self, point: Point, k: u32) -> u32 {
        k - self.existing.count_seeing(self.sight, point, k)
    }

    /// Whether some plan sees a point `k` times.
    pub fn can_be_met(&self, point: Point, k: u32) -> bool {
        self.can_be_met_with_room(point, k, 0.0)
    }

    /// The same, if a radar on a free bank must have `room` of its range to spare.
    pub fn can_be_met_with_room(&self, point: Point, k: u32, room: f64) -> bool {
        let (law, remaining) = (&self.scene.law, self.remaining(point, k));
        match &self.scene.stands {
            _ if remaining == 0 => true,
            Stands::Banks { lines, max_range, .. } => {
                let (distance, _) = self.banks.get_or_init(|| Lines::new(lines)).nearest(point);
                distance.is_finite() && law.setting(distance + room, *max_range).is_some()
            }
            Stands::Sites { stands: sites, one_per_site } => {
                let widest = |(stand, site): (usize, &Stand)| {
                    let reach =
                        law.longest_range(site.max_range).unwrap_or(-1.0) * (1.0 + RANGE_SLACK);
                    Sensor { mast: self.scene.mast_of(stand), reach }
                };
                let disks = sites.iter().enumerate().map(widest);
                let network = self.sites.get_or_init(|| Network::new(disks.collect()));
                let needed = if *one_per_site { remaining } else { 1 };
                let mut serving = FxHashSet::default();
                network.near(point, 0.0).into_iter().any(|stand| {
                    !self.displaced.contains(&stand)
                        && network.disks[stand].sees(self.sight, point)
                        && serving.insert(sites[stand].site)
                        && serving.len() == needed as usize
                })
            }
        }
    }
}
