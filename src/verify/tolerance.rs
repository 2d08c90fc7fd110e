//! How much rounding the checks forgive.

use crate::{frame::Frame, geometry::Point};

/// The share by which a distance may pass a range, or one cost differ from another.
pub(super) const RELATIVE: f64 = 1e-9;

/// How far a position may move on its way through a file.
pub(super) fn rounding(frame: &Frame, position: Point) -> f64 {
    if frame.is_planar() {
        4.0 * f64::EPSILON * position.x.abs().max(position.y.abs())
    } else {
        1e-6
    }
}

/// The greatest distance that counts as within `range` of `position`.
pub(super) fn reach(frame: &Frame, position: Point, range: f64) -> f64 {
    range * (1.0 + RELATIVE) + rounding(frame, position)
}
