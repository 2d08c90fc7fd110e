//! The checker's own test of ships that hide ships, by the rule in docs/traffic.md.
//!
//! It shares each moment's sorted list of boxes with the methods, and cuts a line by the four sides of each.

use super::Heights;
use crate::{
    geometry::{Coord, Point},
    scene::terrain::{Hull, TOUCH, Terrain},
};

impl Heights<'_> {
    /// Each hull of a target's moment that the line to it crosses, with the span inside it.
    pub fn hulls_along(
        &self,
        line: [Coord; 2],
        target: Point,
    ) -> impl Iterator<Item = ([f64; 2], &Hull)> {
        let (hulls, axis) = match &self.terrain.hulls {
            Some(hulls) => (hulls.beside(target), hulls.axis),
            None => (&[][..], 0),
        };
        let (low, high) = (line[0][axis].min(line[1][axis]), line[0][axis].max(line[1][axis]));
        let before = |limit: f64| hulls.partition_point(|hull| hull.centre[axis] < limit);
        let near = &hulls[before(low - self.hull_reach)..before(high + self.hull_reach)];
        near.iter().filter_map(move |hull| Some((inside(hull, line)?, hull)))
    }

    /// What a hull floats on, or stands on if the map has it on land.
    pub(super) fn under_hull(&self, hull: &Hull) -> Option<f64> {
        let is_water = self.shoreline.winding(hull.centre) > 0;
        let rise = if is_water { self.terrain.rules.water_rise } else { 0.0 };
        Some(self.height(hull.centre, is_water)? + rise)
    }
}

/// More than any hull reaches from its centre.
pub(super) fn reach(terrain: &Terrain) -> f64 {
    let all = terrain.hulls.iter().flat_map(|hulls| hulls.all());
    all.map(|hull| hull.half[0] + hull.half[1]).fold(0.0, f64::max)
}

/// The shares of a line, from its mast, that lie inside a hull. None if its target does.
fn inside(hull: &Hull, line: [Coord; 2]) -> Option<[f64; 2]> {
    let &Hull { centre, ahead: [x, y], half: [long, wide], .. } = hull;
    let (mut span, mut holds_target) = ([0.0_f64, 1.0], true);
    for (outwards, side) in [([x, y], long), ([-x, -y], long), ([y, -x], wide), ([-y, x], wide)] {
        let [mast, target] = line.map(|end| {
            (end[0] - centre[0]) * outwards[0] + (end[1] - centre[1]) * outwards[1] - (side - TOUCH)
        });
        holds_target &= target <= 2.0 * TOUCH;
        match (mast < 0.0, target < 0.0) {
            (false, false) => return None,
            (false, true) => span[0] = span[0].max(mast / (mast - target)),
            (true, false) => span[1] = span[1].min(mast / (mast - target)),
            (true, true) => {}
        }
    }
    (span[0] < span[1] && !holds_target).then_some(span)
}
