//! A true bank line: its nearest points, and its nearly straight pieces.

use geo::{LineString, Simplify};

use crate::geometry::{Frame, Near, Point};

/// The width of a river is measured at about so many vertices.
const SAMPLED_VERTICES: usize = 1000;

pub(super) struct Shore<'a> {
    pub line: &'a [Point],
    edges: Near,
}

impl<'a> Shore<'a> {
    /// `line` must have a vertex.
    pub fn new(line: &'a Vec<Point>) -> Self {
        Self { line, edges: Near::lines([line]) }
    }

    /// The point of the bank nearest to `point`, and the index of its edge.
    pub fn nearest(&self, point: Point) -> (Point, usize) {
        self.edges.foot(point).unwrap_or((self.line[0], 0))
    }

    /// The median distance from this bank to the other.
    pub fn width_to(&self, other: &Self) -> f64 {
        let vertices = self.line.iter().step_by(self.line.len() / SAMPLED_VERTICES + 1);
        let mut widths: Vec<f64> = vertices.map(|&at| at.distance(other.nearest(at).0)).collect();
        let middle = widths.len() / 2;
        *widths.select_nth_unstable_by(middle, f64::total_cmp).1
    }

    /// The vertices, first and last included, between which the bank strays no farther than
    /// `tolerance` from straight.
    pub fn joints(&self, frame: &Frame, tolerance: f64) -> Vec<usize> {
        let flat: LineString = self.line.iter().map(|&vertex| frame.flatten(vertex)).collect();
        flat.simplify_idx(tolerance)
    }
}
