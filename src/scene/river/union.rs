//! Merges untidy polygons without moving their vertices.

use geo::{BooleanOps, LineString, MultiPolygon, Winding, bool_ops::FillRule, unary_union};

use super::edges::{Edges, bounds, coord, cross, point};
use crate::geometry::{Coord, Point, Polygon};

/// The overlay rounds to a grid no coarser than this share of the extent.
const GRID: f64 = 1.0 / (1u64 << 28) as f64;
/// How many grid steps a vertex may have moved, over two overlays.
const DRIFT: f64 = 4.0;
/// How many times farther a crossing may have slid along its edges.
const SLIDE: f64 = 1e4;
/// The overlay panics on coordinates whose squares come near to overflowing.
const LARGEST_COORDINATE: f64 = 1e140;

/// Valid polygons, with the inside to the left of every ring.
pub(super) fn union(polygons: &[Polygon]) -> Vec<Polygon> {
    let (merged, original) = rayon::join(
        || unary_union(&polygons.iter().filter_map(repaired).collect::<Vec<_>>()),
        || Original::new(polygons),
    );
    let restored = merged.iter().filter_map(|polygon| {
        let outer = original.restore(polygon.exterior().points())?;
        let holes = polygon.interiors().iter().filter_map(|hole| original.restore(hole.points()));
        Some(std::iter::once(outer).chain(holes).collect())
    });
    restored.collect()
}

/// All that the outer ring winds round, in either direction, less all that the holes do.
fn repaired(rings: &Polygon) -> Option<MultiPolygon> {
    if rings.iter().flatten().flatten().any(|value| value.abs() > LARGEST_COORDINATE) {
        return None;
    }
    let mut filled = rings.iter().map(|ring| {
        let mut ring = LineString::from(ring.clone());
        ring.close();
        ring.make_ccw_winding();
        geo::Polygon::new(ring, Vec::new())
    });
    let outer = filled.next()?;
    Some(outer.difference_with_fill_rule(&MultiPolygon::from_iter(filled), FillRule::NonZero))
}

/// The input, from which rounded vertices get their true places back.
struct Original {
    rings: Vec<Vec<Point>>,
    edges: Edges,
    step: f64,
}

/// A restored vertex, with its ring and index in the input unless it is a crossing.
#[derive(Clone, Copy)]
struct Vertex {
    place: Point,
    source: Option<(usize, usize)>,
}

impl Original {
    fn new(polygons: &[Polygon]) -> Self {
        let closed = |ring: &Vec<Coord>| {
            let mut ring: Vec<_> = ring.iter().chain(ring.first()).copied().map(point).collect();
            ring.dedup();
            ring
        };
        let rings: Vec<_> = polygons.iter().flatten().map(closed).collect();
        let [low, high] = bounds(rings.iter().flatten().copied());
        let step = (high.x - low.x).max(high.y - low.y) * GRID;
        Self { edges: Edges::new(&rings), rings, step }
    }

    /// None for a ring that only rounding had opened.
    fn restore(&self, rounded: impl Iterator<Item = geo::Point>) -> Option<Vec<Coord>> {
        let mut ring = Vec::new();
        let mut last: Option<Vertex> = None;
        for place in rounded.map(|at| Point::planar(at.x(), at.y())) {
            let vertex = last.and_then(|last| self.neighbour(last, place)).unwrap_or_else(|| {
                let vertex = self.nearest(place);
                ring.extend(last.iter().flat_map(|last| self.between(last.place, vertex.place)));
                vertex
            });
            ring.push(vertex.place);
            last = Some(vertex);
        }
        ring.pop();
        ring.push(*ring.first()?);
        ring.dedup();
        (ring.len() > 3).then(|| ring.into_iter().map(coord).collect())
    }

    /// The usual case, which needs no search: the input's next vertex either way.
    fn neighbour(&self, last: Vertex, rounded: Point) -> Option<Vertex> {
        let (ring, index) = last.source?;
        let count = self.rings[ring].len() - 1;
        [(index + 1) % count, (index + count - 1) % count]
            .into_iter()
            .map(|index| Vertex { place: self.rings[ring][index], source: Some((ring, index)) })
            .find(|vertex| vertex.place.distance(rounded) <= self.step)
    }

    /// The input vertex, or the crossing of two input edges, that was rounded to this place.
    fn nearest(&self, rounded: Point) -> Vertex {
        let reach = DRIFT * self.step;
        let near: Vec<_> = self.edges.near(rounded, rounded, reach).take(64).collect();
        let vertices = near
            .iter()
            .map(|edge| Vertex { place: edge.start, source: Some((edge.line, edge.index)) });
        let crossings =
            near.iter().flat_map(|a| near.iter().map(move |b| (a, b))).filter_map(|(a, b)| {
                let place = a.start.toward(a.end, b.crossing(a.start, a.end)?);
                Some(Vertex { place, source: None })
            });
        let doubt = |vertex: &Vertex| {
            vertex.place.distance(rounded) + if vertex.source.is_some() { 0.0 } else { self.step }
        };
        // Edges that cross at a fine angle meet on the grid some way from where they truly do.
        let vertices = vertices.filter(|vertex| doubt(vertex) <= reach);
        let crossings = crossings.filter(|crossing| doubt(crossing) <= SLIDE * reach);
        vertices.chain(crossings).min_by(|a, b| doubt(a).total_cmp(&doubt(b))).unwrap_or_else(
            || {
                let feet = near.iter().map(|edge| rounded.onto_segment(edge.start, edge.end));
                let foot = feet.min_by(|a, b| a.distance(rounded).total_cmp(&b.distance(rounded)));
                let place = foot.filter(|foot| foot.distance(rounded) <= reach).unwrap_or(rounded);
                Vertex { place, source: None }
            },
        )
    }

    /// The input vertices that the overlay dropped for being in line, in order.
    fn between(&self, from: Point, to: Point) -> Vec<Point> {
        let (along, reach) = (to - from, DRIFT * self.step);
        let progress = |place: &Point| (*place - from).dot(along);
        let mut dropped: Vec<Point> = (self.edges.near(from, to, reach).map(|edge| edge.start))
            .filter(|&place| cross(along, place - from).abs() <= reach * along.length())
            .filter(|place| progress(place) > 0.0 && progress(place) < along.dot(along))
            .collect();
        dropped.sort_by(|a, b| progress(a).total_cmp(&progress(b)));
        dropped
    }
}
