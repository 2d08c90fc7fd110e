//! Straight edges on the flat map, indexed by place. Points here have z = 0.

use rstar::{AABB, RTree, RTreeNode, RTreeObject};

use crate::geometry::{Coord, Frame, Point};

pub(crate) fn point([x, y]: Coord) -> Point {
    Point::planar(x, y)
}

pub(crate) fn coord(point: Point) -> Coord {
    [point.x, point.y]
}

/// Where a ground point lies on the flat map.
pub(crate) fn flat(frame: &Frame, ground: Point) -> Point {
    point(frame.flatten(ground))
}

pub(crate) fn flat_line(frame: &Frame, line: &[Point]) -> Vec<Point> {
    line.iter().map(|&ground| flat(frame, ground)).collect()
}

/// Positive if `second` points to the left of `first`.
pub(crate) fn cross(first: Point, second: Point) -> f64 {
    first.x * second.y - first.y * second.x
}

pub(crate) fn unit(vector: Point) -> Point {
    vector * vector.length().recip()
}

/// The vector turned a quarter to the left.
pub(crate) fn left(vector: Point) -> Point {
    Point::planar(-vector.y, vector.x)
}

pub(crate) fn length(line: &[Point]) -> f64 {
    line.windows(2).map(|edge| edge[0].distance(edge[1])).sum()
}

/// Positive for a closed ring that runs anticlockwise.
pub(crate) fn signed_area(ring: &[Point]) -> f64 {
    ring.windows(2).map(|edge| cross(edge[0] - ring[0], edge[1] - ring[0])).sum::<f64>() / 2.0
}

/// The lowest and the highest corner of the box around some points.
pub(crate) fn bounds(points: impl IntoIterator<Item = Point>) -> [Point; 2] {
    let nothing = [point([f64::INFINITY; 2]), point([f64::NEG_INFINITY; 2])];
    points.into_iter().fold(nothing, |[low, high], at| {
        [point([low.x.min(at.x), low.y.min(at.y)]), point([high.x.max(at.x), high.y.max(at.y)])]
    })
}

/// The edge that leaves vertex `index` of line `line`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub start: Point,
    pub end: Point,
    pub line: usize,
    pub index: usize,
}

impl Edge {
    pub fn distance(&self, place: Point) -> f64 {
        place.distance(place.onto_segment(self.start, self.end))
    }

    /// Whether something that moves in this direction meets the edge from its left.
    pub fn faces(&self, direction: Point) -> bool {
        cross(self.end - self.start, direction) < 0.0
    }

    /// The share of the way from `from` to `to` at which this edge crosses. A vertex on that line
    /// counts as lying to its right, so no line slips between two edges that meet.
    pub fn crossing(&self, from: Point, to: Point) -> Option<f64> {
        let along = to - from;
        if (cross(along, self.start - from) > 0.0) == (cross(along, self.end - from) > 0.0) {
            return None;
        }
        let own = self.end - self.start;
        Some(cross(self.start - from, own) / cross(along, own))
            .filter(|share| (0.0..=1.0).contains(share))
    }
}

impl RTreeObject for Edge {
    type Envelope = AABB<Coord>;

    fn envelope(&self) -> Self::Envelope {
        AABB::from_corners(coord(self.start), coord(self.end))
    }
}

/// The edges of some lines, in an R-tree that is laid out flat: sight lines walk it by the million.
#[derive(Clone, Debug, Default)]
pub(crate) struct Edges {
    edges: Vec<Edge>,
    /// Depth first.
    nodes: Vec<Node>,
}

/// A box round some edges.
#[derive(Clone, Copy, Debug)]
struct Node {
    middle: Coord,
    half: Coord,
    /// The first node that is not inside this one.
    after: u32,
    /// Of a leaf.
    edge: Option<u32>,
}

impl Edges {
    pub fn new(lines: impl IntoIterator<Item = impl AsRef<[Point]>>) -> Self {
        let mut edges = Vec::new();
        for (line, vertices) in lines.into_iter().enumerate() {
            let pairs = vertices.as_ref().windows(2).enumerate();
            edges.extend(pairs.map(|(index, pair)| Edge {
                start: pair[0],
                end: pair[1],
                line,
                index,
            }));
        }
        let mut flat = Self::default();
        flat.lay_out(RTree::bulk_load(edges).root().children());
        flat
    }

    fn lay_out(&mut self, siblings: &[RTreeNode<Edge>]) {
        for sibling in siblings.iter().rev() {
            let (envelope, index) = (sibling.envelope(), self.nodes.len());
            let (low, high) = (point(envelope.lower()), point(envelope.upper()));
            let (middle, half) = (coord(low.toward(high, 0.5)), coord((high - low) * 0.5));
            self.nodes.push(Node { middle, half, after: 0, edge: None });
            match sibling {
                RTreeNode::Parent(parent) => self.lay_out(parent.children()),
                RTreeNode::Leaf(edge) => {
                    self.nodes[index].edge = Some(self.edges.len() as u32);
                    self.edges.push(*edge);
                }
            }
            self.nodes[index].after = self.nodes.len() as u32;
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Edge> {
        self.edges.iter()
    }

    /// Every edge within `margin` of the segment from `from` to `to`, and a few more.
    pub fn near(&self, from: Point, to: Point, margin: f64) -> impl Iterator<Item = &Edge> {
        let (middle, half) = (from.toward(to, 0.5), (to - from) * 0.5);
        let margin =
            margin + 1e-15 * (middle.x.abs() + middle.y.abs() + half.x.abs() + half.y.abs());
        let (corridor, mut next) = (Corridor { middle, half, margin }, 0);
        std::iter::from_fn(move || {
            while let Some(node) = self.nodes.get(next) {
                let meets = corridor.meets(node);
                next = if meets { next + 1 } else { node.after as usize };
                if meets && let Some(edge) = node.edge {
                    return Some(&self.edges[edge as usize]);
                }
            }
            None
        })
    }

    /// The edges that cross from `from` to `to`, each with the share of the way, in no order.
    pub fn crossings(&self, from: Point, to: Point) -> impl Iterator<Item = (f64, &Edge)> {
        self.near(from, to, 0.0).filter_map(move |edge| Some((edge.crossing(from, to)?, edge)))
    }

    /// The share of the way from `from` to `to` that is clear of edges.
    pub fn clear_share(&self, from: Point, to: Point) -> f64 {
        self.crossings(from, to).fold(1.0, |least, (share, _)| share.min(least))
    }
}

/// Selects the boxes that a thickened segment meets, which are far fewer than its own box meets.
struct Corridor {
    middle: Point,
    half: Point,
    margin: f64,
}

impl Corridor {
    #[inline]
    fn meets(&self, node: &Node) -> bool {
        let reach = point(node.half) + point([self.margin; 2]);
        let offset = point(node.middle) - self.middle;
        let (wide, tall) = (self.half.x.abs(), self.half.y.abs());
        (offset.x.abs() <= reach.x + wide)
            & (offset.y.abs() <= reach.y + tall)
            & (cross(self.half, offset).abs() <= reach.x * tall + reach.y * wide)
    }
}
