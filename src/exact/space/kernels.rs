//! The hot loops, compiled for several instruction sets and chosen at run time.
//!
//! None of them reorders or fuses arithmetic, so every processor computes the same plan.

use multiversion::multiversion;

use crate::geometry::Point;

/// Points, a slice for each axis.
#[derive(Clone, Copy)]
pub struct Axes<'a> {
    pub x: &'a [f64],
    pub y: &'a [f64],
    pub z: &'a [f64],
}

impl Axes<'_> {
    #[inline(always)]
    fn squared_distances(self, from: Point) -> impl Iterator<Item = f64> {
        let points = self.x.iter().zip(self.y).zip(self.z);
        points.map(move |((&x, &y), &z)| Point::new(x, y, z).distance_squared(from))
    }
}

#[multiversion(targets("x86_64+avx+avx2"))]
pub fn distances(points: Axes, from: Point, out: &mut [f64]) {
    for (out, squared) in out.iter_mut().zip(points.squared_distances(from)) {
        *out = squared.sqrt();
    }
}

/// Adds `amount` to the tally of each point within `radius` of `centre`.
#[multiversion(targets("x86_64+avx+avx2"))]
pub fn tally_within(points: Axes, centre: Point, radius: f64, amount: f64, tallies: &mut [f64]) {
    let limit = radius * radius;
    for (tally, squared) in tallies.iter_mut().zip(points.squared_distances(centre)) {
        *tally += if squared <= limit { amount } else { 0.0 };
    }
}
