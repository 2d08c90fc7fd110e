//! Checks how far each type was taken to serve, since a bound holds only within that.

use super::Detector;
use crate::{
    geometry::Point,
    scene::{Scene, cost::CostLaw, sight::Mast},
};

/// Two honest computations of a reach differ by less than this share, and this many metres.
const ROOM: f64 = 1e-4;

/// The name of a type that may watch something beyond the reach which the scene gives it.
pub(in crate::verify) fn understated(scene: &Scene) -> Option<&str> {
    let model = &scene.model;
    let mut reaches = vec![0.0_f64; model.catalogue.len()];
    let mut is_offered = vec![false; reaches.len()];
    for stand in scene.stands.list().iter().filter(|stand| stand.max_range >= 0.0) {
        let Some(index) = stand.radar_type else { continue };
        (reaches[index], is_offered[index]) = (reaches[index].max(stand.max_range), true);
    }
    if let CostLaw::Types(types) = &scene.law {
        for (index, sheet) in model.catalogue.iter().enumerate() {
            reaches[index] =
                types.iter().find(|it| it.name == sheet.name).map_or(0.0, |it| it.range);
            is_offered[index] = sheet.range <= model.range_limit();
        }
    }
    let parts = scene.parts();
    let detectors: Vec<_> =
        parts.iter().map(|it| Detector::new(&scene.frame, &it.scene.model)).collect();
    let is_understated = |&index: &usize| {
        let (mast, beyond) = (
            Mast { radar_type: Some(index), ..Mast::default() },
            reaches[index] * (1.0 + ROOM) + ROOM,
        );
        is_offered[index]
            && beyond < model.catalogue[index].range
            && detectors.iter().any(|it| it.may_watch(&mast, Point::planar(beyond, 0.0)))
    };
    (0..reaches.len()).find(is_understated).map(|index| &*model.catalogue[index].name)
}
