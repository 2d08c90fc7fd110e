//! How much rounding the checks forgive.

use crate::geometry::{Frame, Point};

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

/// How far a position may lie from the line or site that it belongs on. `size` is the length that
/// it was computed from.
pub(super) fn offset(frame: &Frame, position: Point, size: f64) -> f64 {
    // On the Earth a bank's chords run up to 0.2 mm below the surface.
    if frame.is_planar() { RELATIVE * size + 4.0 * rounding(frame, position) } else { 1e-3 }
}

/// The same in a layout, whose degrees may have been rounded to six decimals.
pub(super) fn offset_in_layout(frame: &Frame, position: Point, size: f64) -> f64 {
    if frame.is_planar() { offset(frame, position, size) } else { 0.1 }
}

/// Whether two costs or two ranges are equal but for rounding.
pub(super) fn agree(first: f64, second: f64) -> bool {
    first == second || (first - second).abs() <= RELATIVE * first.abs().min(second.abs())
}
