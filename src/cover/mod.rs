//! Watches every point of lines and polygons.

use crate::{geometry::Point, river::Area};

/// The lines and the area of which every point must be watched.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fairway {
    /// Draped.
    pub lines: Vec<Vec<Point>>,
    pub area: Area,
}
