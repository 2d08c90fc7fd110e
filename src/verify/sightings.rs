//! Finds which radars see each part of the weight.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::coverage::coverage;
use crate::{
    plan::{
        Radar,
        sightings::{Sighting, Sightings},
    },
    scene::Scene,
};

/// So many targets' lists of radars are held at a time.
const BLOCK: usize = 1 << 16;

/// Counts only the radars given, so those that already stand must be among them.
pub(crate) fn sightings(scene: &Scene, radars: &[Radar]) -> Sightings {
    let mut weights = BTreeMap::<_, f64>::new();
    // A requirement that is only reported asks nothing of a failure or a stage.
    for part in scene.asked() {
        let weighed = part.scene.weighed();
        let (targets, coverage) = (&weighed.scene.targets, coverage(&weighed.scene, radars));
        for (block, points) in targets.points.chunks(BLOCK).enumerate() {
            let seeing: Vec<_> = points.par_iter().map(|&at| coverage.radars_seeing(at)).collect();
            for (radars, target) in seeing.into_iter().zip(block * BLOCK..) {
                let group = (radars, targets.k[target] as usize, target >= weighed.own_targets);
                *weights.entry(group).or_default() += targets.weight(target);
            }
        }
    }
    let group = |((radars, k, is_fairway), weight)| Sighting { radars, k, is_fairway, weight };
    Sightings { radars: radars.len(), groups: weights.into_iter().map(group).collect() }
}
