//! Indexed lines and regions.

use std::ops::ControlFlow;

use rstar::{
    AABB, ParentNode, RTree, RTreeNode,
    primitives::{GeomWithData, Line},
};

use crate::{
    geometry::{Coord, Point},
    scene::river::Area,
};

/// The segments of a line. A line of one vertex is one segment of no length.
pub(super) fn segments(line: &[Point]) -> impl Iterator<Item = [Point; 2]> + '_ {
    let lone = (line.len() == 1).then(|| [line[0]; 2]);
    line.windows(2).map(|edge| [edge[0], edge[1]]).chain(lone)
}

/// Lines on the ground, for finding the nearest point of any.
pub(super) struct Lines {
    /// Indexed as seen from above, which never overstates a distance.
    tree: RTree<GeomWithData<Line<Coord>, [Point; 2]>>,
}

impl Lines {
    pub fn new(lines: &[Vec<Point>]) -> Self {
        let entry = |[start, end]: [Point; 2]| {
            // The tree cannot measure to a segment of no length.
            let x = if (start.x, start.y) == (end.x, end.y) { nudged(end.x) } else { end.x };
            GeomWithData::new(Line::new([start.x, start.y], [x, end.y]), [start, end])
        };
        let entries = lines.iter().flat_map(|line| segments(line)).map(entry).collect();
        Self { tree: RTree::bulk_load(entries) }
    }

    /// The distance to the nearest segment, and its length. Infinite and 0 if there is none.
    pub fn nearest(&self, point: Point) -> (f64, f64) {
        let mut best = (f64::INFINITY, 0.0);
        for (entry, from_above) in
            self.tree.nearest_neighbor_iter_with_distance_2([point.x, point.y])
        {
            if from_above > best.0 * best.0 {
                break;
            }
            let [start, end] = entry.data;
            let distance = point.distance(point.onto_segment(start, end));
            if distance < best.0 {
                best = (distance, start.distance(end));
            }
        }
        best
    }
}

fn nudged(value: f64) -> f64 {
    value.next_up() + 1e-100
}

/// Straight edges on the flat map.
pub(super) struct Edges {
    tree: RTree<Line<Coord>>,
}

impl Edges {
    pub fn new<'a>(lines: impl IntoIterator<Item = &'a Vec<Coord>>) -> Self {
        let edges = lines.into_iter().flat_map(|line| line.windows(2));
        let edges = edges.filter(|edge| edge[0] != edge[1]).map(|edge| Line::new(edge[0], edge[1]));
        Self { tree: RTree::bulk_load(edges.collect()) }
    }

    pub fn around(area: &Area) -> Self {
        Self::new(area.polygons.iter().flatten())
    }

    /// Whether the edges, which must form rings, enclose a place, by the even-odd rule.
    pub fn enclose(&self, [x, y]: Coord) -> bool {
        let (ray, mut inside) = (AABB::from_corners([x, y], [f64::MAX, y]), false);
        let _ = self.tree.locate_in_envelope_intersecting_int(ray, |&Line { from, to }| {
            if (from[1] > y) != (to[1] > y) {
                inside ^= from[0] + (y - from[1]) / (to[1] - from[1]) * (to[0] - from[0]) > x;
            }
            ControlFlow::<()>::Continue(())
        });
        inside
    }

    /// Whether any edge crosses a line.
    pub fn meet(&self, line: [Coord; 2]) -> bool {
        self.tree.size() > 0 && any_crossing(self.tree.root(), line, &mut |_| true)
    }

    /// The shares of a line at which edges cross it, each with 1 if the line passes to its left.
    pub fn crossings(&self, line @ [start, end]: [Coord; 2]) -> Vec<(f64, i32)> {
        let mut found = Vec::new();
        let mut note = |edge: [Coord; 2]| {
            let [before, after] = [start, end].map(|at| side(edge, at));
            found.push((before / (before - after), if after > 0.0 { 1 } else { -1 }));
            false
        };
        let _ = self.tree.size() > 0 && any_crossing(self.tree.root(), line, &mut note);
        found
    }

    /// How often the edges, which must form rings, wind anticlockwise round a place.
    pub fn winding(&self, place: Coord) -> i32 {
        let beyond = [self.bounds()[1][0].max(place[0]) + 1.0, place[1]];
        self.crossings([beyond, place]).iter().map(|crossing| crossing.1).sum()
    }

    pub fn bounds(&self) -> [Coord; 2] {
        let envelope = self.tree.root().envelope();
        [envelope.lower(), envelope.upper()]
    }

    pub fn distance(&self, place: Coord) -> f64 {
        let nearest = self.tree.nearest_neighbor_with_distance_2(place);
        nearest.map_or(f64::INFINITY, |(_, squared)| squared.sqrt())
    }
}

/// Offers the edges that cross a line, until one is accepted.
fn any_crossing(
    node: &ParentNode<Line<Coord>>,
    line @ [start, end]: [Coord; 2],
    accept: &mut impl FnMut([Coord; 2]) -> bool,
) -> bool {
    // A long slanting line has a large box, so a node must also reach both sides of the line.
    let (low, high) = (node.envelope().lower(), node.envelope().upper());
    let apart = |axis: usize| {
        start[axis].max(end[axis]) < low[axis] || start[axis].min(end[axis]) > high[axis]
    };
    let sides = || [low, [low[0], high[1]], [high[0], low[1]], high].map(|at| is_left(line, at));
    if apart(0)
        || apart(1)
        || matches!(sides(), [true, true, true, true] | [false, false, false, false])
    {
        return false;
    }
    node.children().iter().any(|child| match child {
        RTreeNode::Parent(parent) => any_crossing(parent, line, accept),
        &RTreeNode::Leaf(Line { from, to }) => {
            is_left(line, from) != is_left(line, to)
                && is_left([from, to], start) != is_left([from, to], end)
                && accept([from, to])
        }
    })
}

#[inline]
fn is_left(line: [Coord; 2], place: Coord) -> bool {
    side(line, place) > 0.0
}

#[inline]
fn side([start, end]: [Coord; 2], [x, y]: Coord) -> f64 {
    (end[0] - start[0]) * (y - start[1]) - (end[1] - start[1]) * (x - start[0])
}

/// A position as a key for hashing, the same for 0 and -0.
pub(super) fn key(position: Coord) -> [u64; 2] {
    position.map(|value| (value + 0.0).to_bits())
}
