//! Points on the ground and the distances between them.

use std::ops::{Add, Mul, Sub};

/// A position as users write it: longitude and latitude in degrees, or planar x and y.
pub(crate) type Coord = [f64; 2];

/// A position in the ground coordinates of a [`Frame`](crate::geometry::Frame).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Point {
    pub x: f64,
    pub y: f64,
    pub z: f64,
}

impl Point {
    pub const fn new(x: f64, y: f64, z: f64) -> Self {
        Self { x, y, z }
    }

    pub const fn planar(x: f64, y: f64) -> Self {
        Self { x, y, z: 0.0 }
    }

    #[inline]
    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    #[inline]
    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    #[inline]
    pub fn distance_squared(self, other: Self) -> f64 {
        (self - other).dot(self - other)
    }

    #[inline]
    pub fn distance(self, other: Self) -> f64 {
        (self - other).length()
    }

    /// The point that lies `share` of the way from here to `other`.
    #[inline]
    pub fn toward(self, other: Self, share: f64) -> Self {
        self + (other - self) * share
    }

    /// The point of the segment from `start` to `end` that is nearest to this one.
    #[inline]
    pub fn onto_segment(self, start: Self, end: Self) -> Self {
        let along = end - start;
        let reach = (self - start).dot(along);
        if reach <= 0.0 {
            start
        } else if reach >= along.dot(along) {
            end
        } else {
            start + along * (reach / along.dot(along))
        }
    }
}

impl Add for Point {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y, self.z + other.z)
    }
}

impl Sub for Point {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y, self.z - other.z)
    }
}

impl Mul<f64> for Point {
    type Output = Self;
    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self::new(self.x * factor, self.y * factor, self.z * factor)
    }
}
