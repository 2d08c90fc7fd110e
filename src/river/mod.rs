//! Turns lines and polygons into water, banks and cuts.

pub(crate) mod edges;

use crate::{
    frame::Frame,
    geometry::{Coord, Point},
    read::{Layer, Polygon},
};

/// Polygons on the flat map, merged and valid, with a fast test for what lies inside.
#[derive(Clone, Debug, Default)]
pub(crate) struct Area {
    pub polygons: Vec<Polygon>,
}

impl Area {
    /// The union of the layers' polygons.
    pub fn new(_frame: &Frame, _layers: &[Layer]) -> Self {
        Self::default()
    }

    /// Twice the area over the perimeter: the width of a long channel.
    pub fn mean_width(&self) -> f64 {
        0.0
    }

    /// Whether a place on the flat map lies inside or on the edge.
    pub fn contains(&self, _flat: Coord) -> bool {
        false
    }
}

/// A river in ground coordinates.
#[derive(Clone, Debug, Default)]
pub(crate) struct River {
    /// Draped lines; a closed ring repeats its first vertex.
    pub banks: Vec<Vec<Point>>,
    /// Edges where the water was cut, and which are left out of `banks`.
    pub cuts: Vec<Vec<Point>>,
    /// None where the lines given do not tell water from land.
    pub water: Option<Area>,
    pub warnings: Vec<String>,
}

impl River {
    pub fn new(frame: &Frame, layers: &[Layer], _keep_cuts: bool) -> Self {
        let banks = layers
            .iter()
            .flat_map(|layer| layer.lines.iter().chain(layer.polygons.iter().flatten()))
            .map(|line| frame.drape(&line.iter().map(|&at| frame.lift(at)).collect::<Vec<_>>()))
            .collect();
        Self { banks, ..Self::default() }
    }
}

/// The parts of `lines` that do not lie inside `area`.
pub(crate) fn outside(_frame: &Frame, lines: &[Vec<Point>], _area: &Area) -> Vec<Vec<Point>> {
    lines.to_vec()
}

/// Surface points, one every `spacing` along each line.
pub(crate) fn spaced(_frame: &Frame, _lines: &[Vec<Point>], _spacing: f64) -> Vec<Point> {
    Vec::new()
}
