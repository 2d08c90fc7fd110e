//! True bearings.

use crate::geometry::{Frame, Point};

/// East and true north at one place, in ground coordinates.
pub(super) struct Compass {
    east: Point,
    north: Point,
}

impl Compass {
    pub fn at(frame: &Frame, position: Point) -> Self {
        let grid = Self { east: Point::planar(1.0, 0.0), north: Point::planar(0.0, 1.0) };
        let Frame::Earth { origin, axes } = frame else { return grid };
        let pole = Point::new(axes[0].z, axes[1].z, axes[2].z);
        let up = position + Point::new(0.0, 0.0, origin.length());
        let east = unit_normal(pole, up);
        if east.x.is_finite() { Self { east, north: unit_normal(up, east) } } else { grid }
    }

    /// In degrees clockwise from north.
    pub fn bearing(&self, offset: Point) -> f64 {
        offset.dot(self.east).atan2(offset.dot(self.north)).to_degrees()
    }

    pub fn direction(&self, bearing: f64) -> Point {
        let (sin, cos) = bearing.to_radians().sin_cos();
        self.east * sin + self.north * cos
    }
}

fn unit_normal(a: Point, b: Point) -> Point {
    let normal = Point::new(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
    normal * normal.length().recip()
}
