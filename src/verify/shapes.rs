//! Indexed lines and regions.

use std::ops::ControlFlow;

use rstar::{
    AABB, RTree,
    primitives::{GeomWithData, Line},
};

use super::boxes::{Boxes, spanning};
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
    /// The same edges, in a tree that long lines pass through sooner.
    list: Vec<[Coord; 2]>,
    boxes: Boxes,
}

impl Edges {
    pub fn new<'a>(lines: impl IntoIterator<Item = &'a Vec<Coord>>) -> Self {
        let edges = lines.into_iter().flat_map(|line| line.windows(2));
        let list: Vec<_> =
            edges.filter(|edge| edge[0] != edge[1]).map(|edge| [edge[0], edge[1]]).collect();
        let tree = RTree::bulk_load(list.iter().map(|&[from, to]| Line::new(from, to)).collect());
        Self {
            tree,
            boxes: Boxes::new(list.iter().copied().map(spanning).enumerate().collect()),
            list,
        }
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
        let mut is_met = false;
        self.each_crossing(line, |_| {
            is_met = true;
            ControlFlow::Break(())
        });
        is_met
    }

    fn each_crossing(
        &self,
        line: [Coord; 2],
        mut visit: impl FnMut([Coord; 2]) -> ControlFlow<()>,
    ) {
        // A long slanting line has a large box, so a box must also reach both sides of the line.
        let rises = (line[0][0] < line[1][0]) == (line[0][1] < line[1][1]);
        let straddles = |[low, high]: [Coord; 2]| {
            let corners = if rises { [[low[0], high[1]], [high[0], low[1]]] } else { [low, high] };
            is_left(line, corners[0]) != is_left(line, corners[1])
        };
        self.boxes.search_where(spanning(line), straddles, |index| {
            let edge @ [from, to] = self.list[index];
            let crosses = is_left(line, from) != is_left(line, to)
                && is_left(edge, line[0]) != is_left(edge, line[1]);
            if crosses { visit(edge) } else { ControlFlow::Continue(()) }
        });
    }

    /// The shares of a line at which edges cross it, each with 1 if the line passes to its left.
    pub fn crossings(&self, line @ [start, end]: [Coord; 2]) -> Vec<(f64, i32)> {
        let mut found = Vec::new();
        self.each_crossing(line, |edge| {
            let [before, after] = [start, end].map(|at| side(edge, at));
            found.push((before / (before - after), if after > 0.0 { 1 } else { -1 }));
            ControlFlow::Continue(())
        });
        found
    }

    /// How often the edges, which must form rings, wind anticlockwise round a place.
    pub fn winding(&self, place: Coord) -> i32 {
        let beyond = [self.bounds()[1][0].max(place[0]) + 1.0, place[1]];
        self.crossings([beyond, place]).iter().map(|crossing| crossing.1).sum()
    }

    /// The edges that come within a distance of a place.
    pub fn within(&self, place: Coord, distance: f64) -> impl Iterator<Item = [Coord; 2]> {
        self.tree
            .locate_within_distance(place, distance * distance)
            .map(|edge| [edge.from, edge.to])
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
