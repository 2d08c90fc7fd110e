//! Cuts on the two sides of a sliver, where polygons that should adjoin do not quite.

use std::cell::LazyCell;

use rstar::{AABB, RTree, primitives::Rectangle};

use super::{outline::Outline, ring::Span};
use crate::{
    geometry::{Coord, Point, Polygon},
    scene::river::edges::{Edge, Edges, bounds, coord, cross, flat, point, signed_area, unit},
};

/// The widest sliver, as a share of the water's mean width.
const WIDTH_SHARE: f64 = 0.02;
/// The widest sliver, in metres.
const WIDEST: f64 = 3.0;
/// A sliver is so many times longer than it may be wide. A point of land is blunter.
const SLENDERNESS: f64 = 8.0;
/// An island this much thinner again is a sliver even inside one polygon.
const HAIRLINE: f64 = 0.05;

pub(super) fn find(outline: &Outline, polygons: &[Polygon]) -> Vec<Span> {
    let frame = outline.frame;
    let limit = if frame.is_planar() { f64::INFINITY } else { WIDEST };
    let width = (WIDTH_SHARE * outline.mean_width).min(limit);
    let owners: Vec<usize> =
        polygons.iter().enumerate().flat_map(|(owner, rings)| vec![owner; rings.len()]).collect();
    let flatten =
        |ring: &Vec<Coord>| ring.iter().map(|&at| flat(frame, frame.lift(at))).collect::<Vec<_>>();
    let boxes = polygons
        .iter()
        .filter_map(|rings| rings.first().filter(|ring| !ring.is_empty()))
        .map(|ring| {
            let ([low, high], margin) = (bounds(flatten(ring)), point([width; 2]));
            Rectangle::from_corners(coord(low - margin), coord(high + margin))
        });
    let boxes = RTree::bulk_load(boxes.collect());
    let given = LazyCell::new(|| Edges::new(polygons.iter().flatten().map(flatten)));
    // A thin jetty has the same polygon on both its sides.
    let parts_polygons = |span: &Span| {
        let place = outline.rings[span.ring].at((span.from + span.to) / 2.0);
        let near = given
            .near(place, place, 2.0 * width)
            .filter(|edge| edge.distance(place) <= 2.0 * width);
        let mut owners = near.map(|edge| owners[edge.line]);
        owners.next().is_some_and(|first| owners.any(|owner| owner != first))
    };

    let mut seams = Vec::new();
    for (number, ring) in outline.rings.iter().enumerate() {
        let whole = Span { ring: number, from: 0.0, to: ring.length() };
        let thickness = -2.0 * signed_area(&ring.points) / ring.length();
        let is_thin = |width: f64| (0.0..=width).contains(&thickness);
        let is_hairline = is_thin(HAIRLINE * width) && ring.length() >= 40.0 * thickness;
        if is_hairline || is_thin(width / 2.0) && polygons.len() > 1 && parts_polygons(&whole) {
            seams.push(whole);
        } else if polygons.len() > 1 {
            let thin = ring.merge(&beside_thin_land(outline, number, width, &boxes), width);
            let slender = thin.into_iter().filter(|span| {
                let sides = if turns_back(outline, span) { 2.0 } else { 1.0 };
                span.length() >= sides * SLENDERNESS * width
            });
            seams.extend(slender.filter(parts_polygons));
        }
    }
    seams
}

/// Whether a span goes out along one side of a point of land and comes back along the other.
fn turns_back(outline: &Outline, span: &Span) -> bool {
    let ring = &outline.rings[span.ring];
    ring.at(span.from).distance(ring.at(span.to)) < span.length() / 2.0
}

/// The spans of a ring that have water again within `width` on their landward side.
/// Only where the boxes of two polygons overlap is that worth finding out.
fn beside_thin_land(
    outline: &Outline,
    number: usize,
    width: f64,
    boxes: &RTree<Rectangle<Coord>>,
) -> Vec<Span> {
    let ring = &outline.rings[number];
    let of_edge = |index: usize| {
        let (start, end) = (ring.points[index], ring.points[index + 1]);
        let near = outline.edges.near(start, end, width);
        near.filter_map(move |other| faced_part(start, end, other, width)).map(move |[from, to]| {
            Span { ring: number, from: ring.stations[index] + from, to: ring.stations[index] + to }
        })
    };
    let is_contested = |&index: &usize| {
        let edge = AABB::from_corners(coord(ring.points[index]), coord(ring.points[index + 1]));
        boxes.locate_in_envelope_intersecting(edge).nth(1).is_some()
    };
    (0..ring.points.len() - 1).filter(is_contested).flat_map(of_edge).collect()
}

/// From where to where, along an edge, `other` runs the opposite way within `width` to its right.
fn faced_part(start: Point, end: Point, other: &Edge, width: f64) -> Option<[f64; 2]> {
    if (end - start).dot(other.end - other.start) >= 0.0 {
        return None;
    }
    let direction = unit(end - start);
    let [near, far] = [other.end, other.start].map(|at| (at - start).dot(direction));
    let [near_gap, far_gap] = [other.end, other.start].map(|at| cross(at - start, direction));
    let slope = (far_gap - near_gap) / (far - near);
    // Rounding can put the far side of a hairline just on the wrong side.
    let [first, second] = [-1e-3 * width, width].map(|gap| near + (gap - near_gap) / slope);
    let from = first.min(second).max(near).max(0.0);
    let to = first.max(second).min(far).min(start.distance(end));
    (slope.abs() <= 1.0 && from < to).then_some([from, to])
}
