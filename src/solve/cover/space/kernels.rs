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

#[multiversion(targets("x86_64+avx512f", "x86_64+avx+avx2"))]
pub fn distances(points: Axes, from: Point, out: &mut [f64]) {
    for (out, squared) in out.iter_mut().zip(points.squared_distances(from)) {
        *out = squared.sqrt();
    }
}

/// Adds `amount` to the tally of each point within `radius` of `centre`.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx+avx2"))]
pub fn tally_within(points: Axes, centre: Point, radius: f64, amount: f64, tallies: &mut [f64]) {
    let limit = radius * radius;
    for (tally, squared) in tallies.iter_mut().zip(points.squared_distances(centre)) {
        *tally += if squared <= limit { amount } else { 0.0 };
    }
}

#[cfg(test)]
mod tests {
    use std::{hint::black_box, time::Instant};

    use super::*;

    const CENTRE: Point = Point::new(0.4, 0.5, 0.1);

    fn random_axes(count: usize) -> [Vec<f64>; 3] {
        let mut random = fastrand::Rng::with_seed(count as u64);
        std::array::from_fn(|_| (0..count).map(|_| random.f64()).collect())
    }

    /// Hides the index from the compiler, which then works on one point at a time.
    fn scalar_squared(points: Axes, index: usize) -> f64 {
        let index = black_box(index);
        Point::new(points.x[index], points.y[index], points.z[index]).distance_squared(CENTRE)
    }

    fn scalar_distances(points: Axes, out: &mut [f64]) {
        for (index, out) in out.iter_mut().enumerate() {
            *out = scalar_squared(points, index).sqrt();
        }
    }

    fn scalar_tally(points: Axes, tallies: &mut [f64]) {
        for (index, tally) in tallies.iter_mut().enumerate() {
            *tally += if scalar_squared(points, index) <= 0.25 { 0.3 } else { 0.0 };
        }
    }

    type Kernel = fn(Axes, &mut [f64]);

    const KERNELS: [(&str, Kernel, Kernel); 2] = [
        ("distances", scalar_distances, |points, out| distances(points, CENTRE, out)),
        ("tally", scalar_tally, |points, out| tally_within(points, CENTRE, 0.5, 0.3, out)),
    ];

    #[test]
    fn vector_and_scalar_forms_agree_to_the_bit() {
        for (name, scalar, vector) in KERNELS {
            for count in 0..70 {
                let [x, y, z] = &random_axes(count);
                let (mut expected, mut found) = (vec![1.0; count], vec![1.0; count]);
                scalar(Axes { x, y, z }, &mut expected);
                vector(Axes { x, y, z }, &mut found);
                assert_eq!(found, expected, "{name} of {count} points");
            }
        }
    }

    #[test]
    #[ignore = "a benchmark, which bench/run reads"]
    fn kernel_speed() {
        let [x, y, z] = &random_axes(256);
        for (name, scalar, vector) in KERNELS {
            let [(scalar_time, expected), (vector_time, found)] = [scalar, vector].map(|kernel| {
                let (mut out, start) = (vec![0.0; 256], Instant::now());
                (0..200_000).for_each(|_| kernel(black_box(Axes { x, y, z }), black_box(&mut out)));
                (start.elapsed().as_nanos() as f64 / 200_000.0, out)
            });
            assert_eq!(found, expected);
            println!("kernel {name} {scalar_time:.1} {vector_time:.1}");
        }
    }
}
