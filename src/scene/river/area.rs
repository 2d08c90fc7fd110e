//! A part of the flat map.

use super::{
    edges::{length, point, signed_area},
    slabs::Slabs,
    union::union,
};
use crate::{
    geometry::Shapes,
    geometry::{Coord, Frame, Point, Polygon},
};

/// Polygons on the flat map, merged and valid, with a fast test for what lies inside.
#[derive(Clone, Debug, Default)]
pub(crate) struct Area {
    /// The inside lies to the left of every ring.
    pub polygons: Vec<Polygon>,
    slabs: Slabs,
}

impl Area {
    /// The union of the layers' polygons.
    pub fn new(frame: &Frame, layers: &[Shapes]) -> Self {
        Self::merge(frame, layers.iter().flat_map(|layer| &layer.polygons))
    }

    /// The union of polygons in the user's coordinates.
    pub fn merge<'a>(frame: &Frame, polygons: impl IntoIterator<Item = &'a Polygon>) -> Self {
        let polygons: Vec<_> =
            polygons.into_iter().map(|rings| convert(rings, |at| unwrap(frame, at))).collect();
        let flatten = |rings: &Polygon| convert(rings, |at| frame.flatten(frame.lift(at)));
        // Neighbours that meet along a parallel meet exactly only in degrees, so merge in degrees
        // except round a pole, where they do not form a map.
        let centre = frame.lower(Point::default())[0];
        let is_polar = !frame.is_planar()
            && polygons.iter().flatten().flatten().any(|at| (at[0] - centre).abs() > 80.0);
        Self::indexed(if is_polar {
            union(&polygons.iter().map(flatten).collect::<Vec<_>>())
        } else {
            union(&polygons).iter().map(flatten).collect()
        })
    }

    /// The union of this area and another.
    pub fn joined(&self, other: &Self) -> Self {
        if self.polygons.is_empty() {
            return other.clone();
        }
        self.with(&other.polygons)
    }

    /// The union of this area and some polygons on the flat map.
    pub(super) fn with(&self, more: &[Polygon]) -> Self {
        Self::indexed(union(&[&self.polygons[..], more].concat()))
    }

    fn indexed(polygons: Vec<Polygon>) -> Self {
        Self { slabs: Slabs::new(polygons.iter().flatten()), polygons }
    }

    /// Whether a place on the flat map lies inside or on the edge.
    #[inline]
    pub fn contains(&self, flat: Coord) -> bool {
        self.slabs.contains(flat)
    }

    pub fn rings(&self) -> impl Iterator<Item = Vec<Point>> {
        self.polygons.iter().flatten().map(|ring| ring.iter().copied().map(point).collect())
    }

    /// The surface and the perimeter.
    pub fn measures(&self) -> (f64, f64) {
        self.rings().fold((0.0, 0.0), |(surface, perimeter), ring| {
            (surface + signed_area(&ring), perimeter + length(&ring))
        })
    }

    /// Twice the surface over the perimeter: the width of a long channel.
    pub fn mean_width(&self) -> f64 {
        let (surface, perimeter) = self.measures();
        if perimeter > 0.0 { 2.0 * surface / perimeter } else { 0.0 }
    }
}

/// The same position, with a longitude that runs on smoothly across the 180th meridian.
pub(super) fn unwrap(frame: &Frame, [x, y]: Coord) -> Coord {
    let Frame::Earth { origin, .. } = frame else { return [x, y] };
    let centre = origin.y.atan2(origin.x).to_degrees();
    [x + 360.0 * ((centre - x) / 360.0).round(), y]
}

fn convert(rings: &Polygon, position: impl Fn(Coord) -> Coord) -> Polygon {
    rings.iter().map(|ring| ring.iter().map(|&at| position(at)).collect()).collect()
}
