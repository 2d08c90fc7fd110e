//! Finds the targets and the sites that a proof speaks of.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{
    geometry::Point,
    plan::{Plan, proof::Proof},
    scene::{Scene, Stands},
    text::position,
    verify::{demand::Demand, fairway::Extent},
};

pub(super) struct Subjects<'a> {
    pub scene: &'a Scene,
    /// By id, the sites that hold one radar at most.
    pub sites: FxHashMap<&'a str, usize>,
}

impl<'a> Subjects<'a> {
    /// Fails unless each row lies on something that needs as many new radars as it demands.
    pub fn new(proof: &Proof, plan: &Plan, demand: &Demand<'a>) -> Result<Self, String> {
        let scene = demand.scene;
        let key = |Point { x, y, z }| [x, y, z].map(f64::to_bits);
        let rows = || proof.stretches.par_iter().flat_map(|stretch| &stretch.rows);
        let places: FxHashSet<_> = rows().map(|&(x, y, _)| key(scene.frame.lift([x, y]))).collect();
        // A plan that leaves out what cannot be served owes such a point nothing.
        let need = |point: Point, k: u32| {
            (plan.uncovered.is_empty() || demand.can_be_met(point, k))
                .then(|| demand.remaining(point, k))
        };
        let targets = scene.targets.points.par_iter().zip(&scene.targets.k);
        let targets = targets.filter(|&(&point, _)| places.contains(&key(point)));
        let needs: FxHashSet<_> =
            targets.map(|(&point, &k)| (key(point), need(point, k))).collect();
        let fairway = scene.fairway.as_ref().map(|fairway| Extent::new(&scene.frame, fairway));
        let is_false = |&&(x, y, demand): &&(f64, f64, u32)| {
            let point = scene.frame.lift([x, y]);
            let on_fairway = |fairway: &Extent| {
                (x + y).is_finite()
                    && fairway.holds(point)
                    && need(point, scene.model.k()) == Some(demand)
            };
            !needs.contains(&(key(point), Some(demand)))
                && !fairway.as_ref().is_some_and(on_fairway)
        };
        if let Some(&(x, y, demand)) = rows().find_first(is_false) {
            let place = position([x, y], scene.frame.is_planar());
            return Err(format!("nothing at {place} has the demand {demand}"));
        }
        let binds = matches!(scene.stands, Stands::Sites { one_per_site: true, .. });
        let sites = scene.sites.iter().map(|site| &*site.id).zip(0..).filter(|_| binds).collect();
        Ok(Self { scene, sites })
    }
}
