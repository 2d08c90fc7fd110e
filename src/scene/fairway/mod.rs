//! Lines and areas to be watched whole.

pub(crate) mod cells;
pub(crate) mod convex;

use super::river::Area;
use crate::geometry::{Coord, Frame, Point, Shapes};

/// The lines and the area of which every point must be watched.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fairway {
    /// Draped.
    pub lines: Vec<Vec<Point>>,
    pub area: Area,
}

impl PartialEq for Fairway {
    fn eq(&self, other: &Self) -> bool {
        self.lines == other.lines && self.area.polygons == other.area.polygons
    }
}

impl Fairway {
    /// The lines and polygons of the layers, together with `water`.
    pub fn new(frame: &Frame, layers: &[Shapes], water: Option<&Area>) -> Self {
        let draped = |line: &Vec<Coord>| {
            frame.drape(&line.iter().map(|&at| frame.lift(at)).collect::<Vec<_>>())
        };
        let lines = layers.iter().flat_map(|layer| &layer.lines).map(draped).collect();
        let area = Area::new(frame, layers);
        Self { lines, area: water.map(|water| area.joined(water)).unwrap_or(area) }
    }
}
