//! A true bank line: its nearest points, and its nearly straight pieces.

use geo::{LineString, Simplify};
use rstar::{
    RTree,
    primitives::{GeomWithData, Line},
};

use crate::geometry::{Frame, Point};

pub(super) struct Shore<'a> {
    pub line: &'a [Point],
    edges: RTree<GeomWithData<Line<[f64; 3]>, usize>>,
}

fn array(point: Point) -> [f64; 3] {
    [point.x, point.y, point.z]
}

impl<'a> Shore<'a> {
    /// `line` must have a vertex.
    pub fn new(line: &'a [Point]) -> Self {
        let edges = line.windows(2).enumerate().filter(|(_, edge)| edge[0] != edge[1]);
        let edges = edges.map(|(index, edge)| {
            GeomWithData::new(Line::new(array(edge[0]), array(edge[1])), index)
        });
        Self { line, edges: RTree::bulk_load(edges.collect()) }
    }

    /// The point of the bank nearest to `point`, and the index of its edge.
    pub fn nearest(&self, point: Point) -> (Point, usize) {
        self.edges.nearest_neighbor(array(point)).map_or((self.line[0], 0), |edge| {
            (point.onto_segment(self.line[edge.data], self.line[edge.data + 1]), edge.data)
        })
    }

    /// The median distance from this bank to the other.
    pub fn width_to(&self, other: &Self) -> f64 {
        let vertices = self.line.iter().step_by(self.line.len() / 1000 + 1);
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
