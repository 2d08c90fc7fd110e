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
    /// For each row of each stretch, the weight that is lost by missing it.
    pub weights: Vec<Vec<f64>>,
    /// By id, the sites that hold one radar at most.
    pub sites: FxHashMap<&'a str, usize>,
}

impl<'a> Subjects<'a> {
    /// Fails unless each row lies on something that needs as many new radars as it demands.
    /// `weights` are the targets', if any may be missed.
    pub fn new(
        proof: &Proof,
        plan: &Plan,
        demand: &Demand<'a>,
        weights: Option<&[f64]>,
    ) -> Result<Self, String> {
        let scene = demand.scene;
        let key = |Point { x, y, z }| [x, y, z].map(f64::to_bits);
        let rows = proof.stretches.iter().flat_map(|stretch| &stretch.rows);
        let places: FxHashSet<_> = rows.map(|&(x, y, _)| key(scene.frame.lift([x, y]))).collect();
        // A plan that leaves out what cannot be served owes such a point nothing.
        let need = |point: Point, k: u32| {
            let is_owed = plan.uncovered.is_empty() || demand.can_be_met(point, k);
            is_owed.then(|| demand.remaining(point, k))
        };
        let subject = |(target, &point): (usize, &Point)| {
            let need =
                places.contains(&key(point)).then(|| need(point, scene.targets.k[target]))??;
            Some(((key(point), need), weights.map_or(1.0, |weights| weights[target])))
        };
        let subjects: Vec<_> =
            scene.targets.points.par_iter().enumerate().filter_map(subject).collect();
        let mut at_stake = FxHashMap::<_, f64>::default();
        subjects.into_iter().for_each(|(row, weight)| *at_stake.entry(row).or_default() += weight);

        let fairway = scene.fairway.as_ref().map(|fairway| Extent::new(&scene.frame, fairway));
        let mut weigh = |&(x, y, demand): &(f64, f64, u32)| {
            let point = scene.frame.lift([x, y]);
            let on_fairway = |fairway: &Extent| {
                point.length().is_finite()
                    && fairway.holds(point)
                    && need(point, scene.model.k()) == Some(demand)
            };
            match at_stake.get_mut(&(key(point), demand)) {
                // A target's weight is lost only once, however many rows name it.
                Some(weight) if weights.is_some() => Ok(std::mem::take(weight)),
                found if found.is_some() || fairway.as_ref().is_some_and(on_fairway) => Ok(1.0),
                _ => {
                    let place = position([x, y], scene.frame.is_planar());
                    Err(format!("nothing at {place} has the demand {demand}"))
                }
            }
        };
        let weights =
            proof.stretches.iter().map(|stretch| stretch.rows.iter().map(&mut weigh).collect());
        let binds = matches!(scene.stands, Stands::Sites { one_per_site: true, .. });
        let sites = scene.sites.iter().map(|site| &*site.id).zip(0..).filter(|_| binds).collect();
        Ok(Self { scene, weights: weights.collect::<Result<_, _>>()?, sites })
    }
}
