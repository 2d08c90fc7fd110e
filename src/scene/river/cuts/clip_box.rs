//! Cuts along a box to which open water was clipped.

use super::{outline::Outline, ring::Span};
use crate::{
    geometry::Point,
    scene::river::{
        area::unwrap,
        edges::{bounds, coord, left, point, unit},
    },
};

/// A vertex this share of the extent from a side of the box lies on it.
const ON_SIDE: f64 = 1e-6;
/// If more of the outline than this lies on the box, the box is the shape of the water itself.
const LARGEST_SHARE: f64 = 0.25;
/// An edge this many times longer than the water is deep behind it runs along a channel.
const QUAY: f64 = 8.0;

pub(super) fn find(outline: &Outline) -> Vec<Span> {
    let sides = on_sides(outline);
    let perimeter: f64 = outline.rings.iter().map(|ring| ring.length()).sum();
    if sides.iter().flatten().map(|span| span.length()).sum::<f64>() > LARGEST_SHARE * perimeter {
        return Vec::new();
    }
    let ends = |span: &Span| [span.from, span.to].map(|at| outline.rings[span.ring].at(at));
    let crosses_water = |span: &Span| {
        let [from, to] = ends(span);
        outline.depth(from, to, left(unit(to - from)), span.length()) * QUAY >= span.length()
    };
    let across: Vec<Span> = sides.iter().flatten().copied().filter(crosses_water).collect();
    // One straight edge at the rim of the data may be a quay, but not two that meet at a corner.
    let meet = |a: &Span, b: &Span| ends(a)[1] == ends(b)[0];
    if across.iter().any(|a| across.iter().any(|b| meet(a, b))) {
        sides.concat()
    } else {
        Vec::new()
    }
}

/// The other spans on any side of the box that closes a channel: they close its other arms.
pub(super) fn in_line(outline: &Outline, ends: impl Iterator<Item = Span> + Clone) -> Vec<Span> {
    let is_end = |span: &Span| {
        ends.clone().any(|end| end.overlap(*span, &outline.rings) > 0.5 * end.length())
    };
    let sides = on_sides(outline).into_iter().filter(|side| side.iter().any(is_end));
    sides.flatten().filter(|span| !is_end(span)).collect()
}

/// The spans on each side of the box round the water, in the user's coordinates.
fn on_sides(outline: &Outline) -> [Vec<Span>; 4] {
    let frame = outline.frame;
    let position = |&at: &Point| point(unwrap(frame, frame.lower(at)));
    let rings: Vec<Vec<Point>> =
        outline.rings.iter().map(|ring| ring.points.iter().map(position).collect()).collect();
    let [low, high] = bounds(rings.iter().flatten().copied());
    let tolerance = ON_SIDE * low.distance(high);
    [(0, low.x), (0, high.x), (1, low.y), (1, high.y)].map(|(axis, level)| {
        let is_on = |at: &Point| (coord(*at)[axis] - level).abs() <= tolerance;
        let on_ring = |number: usize| {
            let ring = &outline.rings[number];
            let edges = rings[number].windows(2).zip(ring.stations.windows(2));
            let spans: Vec<Span> = edges
                .filter(|(edge, _)| edge.iter().all(is_on))
                .map(|(_, at)| Span { ring: number, from: at[0], to: at[1] })
                .collect();
            ring.merge(&spans, 0.0)
        };
        (0..rings.len()).flat_map(on_ring).collect()
    })
}
