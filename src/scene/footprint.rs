//! The ground that a radar watches, as rings.

use std::f64::consts::{PI, TAU};

use super::{
    Scene,
    sight::{Mast, Sight},
    viewshed::viewshed,
};
use crate::geometry::{Coord, Frame, Point};

const CIRCLE_SIDES: usize = 180;

/// Longer ranges are drawn at this one, in metres: the flat map holds less than half the globe.
const LONGEST_DRAWN_RANGE: f64 = 5e6;

/// Whether nothing but range limits what a mast sees.
pub(crate) fn is_whole_disk(scene: &Scene, mast: &Mast) -> bool {
    let is_blocked =
        !scene.obstacles.is_empty() || scene.model.banks_block_sight || scene.terrain().is_some();
    !is_blocked && !mast.is_blind()
}

/// Rings in users' coordinates that outline, by the even-odd rule, what a mast sees in `range`.
/// They need not repeat their first vertex. `radars` is how many the drawing holds.
pub(crate) fn footprint(scene: &Scene, mast: &Mast, range: f64, radars: usize) -> Vec<Vec<Coord>> {
    let frame = &scene.frame;
    let range = drawn_range(frame, scene.useful_range(mast, range));
    if range <= 0.0 {
        return Vec::new();
    }
    // The farthest target lies right on the circle, so the sides must pass outside it.
    let corner_range = range * 1.000_01 / (PI / CIRCLE_SIDES as f64).cos();
    if let Some(sight) = scene.sight.as_ref().filter(|sight| sight.terrain().is_some()) {
        return viewshed(frame, sight, mast, corner_range, radars);
    }
    if !is_whole_disk(scene, mast) {
        let open_ground = Sight::new(frame, Vec::new(), &[], None);
        let sight = scene.sight.as_ref().unwrap_or(&open_ground);
        let lower = |ring: Vec<Point>| ring.into_iter().map(|point| frame.lower(point)).collect();
        return sight.outline(mast, corner_range).into_iter().map(lower).collect();
    }
    vec![circle(frame, frame.lower(mast.position), corner_range, CIRCLE_SIDES)]
}

pub(super) fn drawn_range(frame: &Frame, range: f64) -> f64 {
    if frame.is_planar() { range } else { range.min(LONGEST_DRAWN_RANGE) }
}

/// Positions at distance `range` from `centre`, anticlockwise from the east.
pub(crate) fn circle(frame: &Frame, centre: Coord, range: f64, count: usize) -> Vec<Coord> {
    let directions = (0..count).map(|step| (TAU * step as f64 / count as f64).sin_cos());
    if frame.is_planar() {
        let place = |(sin, cos)| [centre[0] + range * cos, centre[1] + range * sin];
        return directions.map(place).collect();
    }
    let local = Frame::around([centre]);
    let place = |(sin, cos): (f64, f64)| {
        // Lengths on the flat map grow away from its origin, so close in on the right one.
        let at = |length: f64| local.raise([length * cos, length * sin]);
        let length = (0..4).fold(range, |length, _| length * range / at(length).length().max(1e-9));
        local.lower(at(length))
    };
    directions.map(place).collect()
}

/// Moves a longitude by whole turns, to within half a turn of another.
pub(crate) fn unwrap_longitude(longitude: f64, near: f64) -> f64 {
    longitude - 360.0 * ((longitude - near) / 360.0).round()
}
