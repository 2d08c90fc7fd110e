//! Lines and areas to be watched whole.

pub(crate) mod cells;
pub(crate) mod convex;

use super::river::{Area, edges::length};
use crate::geometry::{Coord, Frame, Point, Shapes};

/// The lines and the area of which every point must be watched.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fairway {
    /// Draped.
    pub lines: Vec<Vec<Point>>,
    pub area: Area,
    /// Its parts by their k, the greatest first. Empty if all have the model's.
    pub by_k: Vec<Zone>,
    /// Its parts by their k and their weight. Empty if all have the model's k and weigh 1.
    pub by_weight: Vec<Zone>,
}

/// The shapes of a fairway that are alike in what they ask. Zones may overlap, and then each counts.
#[derive(Clone, Debug)]
pub(crate) struct Zone {
    pub k: u32,
    /// Of a unit of its area or length.
    pub weight: f64,
    pub fairway: Fairway,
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
        Self {
            lines,
            area: water.map(|water| area.joined(water)).unwrap_or(area),
            ..Self::default()
        }
    }

    /// Its area and its length, added up as they are in its weight.
    pub fn size(&self) -> f64 {
        self.area.measures().0 + self.lines.iter().map(|line| length(line)).sum::<f64>()
    }
}
