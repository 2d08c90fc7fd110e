//! Finds where the rims of disks cross.
//!
//! A hole in the coverage of an area either reaches the area's edge or is walled by rims. The
//! disks of those rims lie outside the hole, so one alone cannot wall it in: it has a corner.

use rayon::prelude::*;

use crate::{
    geometry::{Frame, Point},
    verify::network::Network,
};

/// The crossings of two rims that pass `keep`.
pub(super) fn find(
    frame: &Frame,
    network: &Network,
    keep: impl Fn(Point) -> bool + Sync,
) -> Vec<Point> {
    let rim = |disk: usize| (network.disks[disk].mast.position, network.disks[disk].reach);
    let corners_of = |first: usize| {
        let (centre, reach) = rim(first);
        let earlier = network.near(centre, reach).into_iter().filter(move |&second| second < first);
        let pairs = earlier.flat_map(|second| [(second, 1.0), (second, -1.0)]);
        let corners =
            pairs.filter_map(move |(second, side)| crossing(frame, rim(first), rim(second), side));
        corners.filter(|&corner| keep(corner))
    };
    (0..network.disks.len()).into_par_iter().flat_map_iter(corners_of).collect()
}

/// A centre and a radius.
type Rim = (Point, f64);

/// The point of the surface on both rims, to one `side` of the line between their centres.
fn crossing(frame: &Frame, first: Rim, second: Rim, side: f64) -> Option<Point> {
    let apart = first.0.distance(second.0);
    if apart <= (first.1 - second.1).abs() || apart > first.1 + second.1 {
        return None;
    }
    if frame.is_planar() {
        return crossing_in_plane(Point::new(0.0, 0.0, 1.0), first, second, side);
    }
    // Newton's method: cut both spheres with the plane that touches the surface at the last guess.
    let share = foot(apart, first.1, second.1) / apart;
    (0..4).try_fold(frame.onto_surface(first.0.toward(second.0, share)), |guess, _| {
        let [x, y] = frame.flatten(guess);
        let up = cross(frame.raise([x + 1.0, y]) - guess, frame.raise([x, y + 1.0]) - guess);
        let up = up * up.length().recip();
        let cut = |(centre, radius): Rim| {
            let height = (centre - guess).dot(up);
            (centre - up * height, (radius * radius - height * height).max(0.0).sqrt())
        };
        Some(frame.onto_surface(crossing_in_plane(up, cut(first), cut(second), side)?))
    })
}

fn crossing_in_plane(up: Point, first: Rim, second: Rim, side: f64) -> Option<Point> {
    // Measured from the smaller circle, the crossing keeps its precision beside a huge one.
    let (small, large, side) =
        if first.1 <= second.1 { (first, second, side) } else { (second, first, -side) };
    let apart = small.0.distance(large.0);
    let forward = (large.0 - small.0) * apart.recip();
    let ahead = foot(apart, small.1, large.1).max(-small.1).min(small.1);
    let aside = ((small.1 - ahead) * (small.1 + ahead)).sqrt();
    let corner = small.0 + forward * ahead + cross(up, forward) * (side * aside);
    corner.length().is_finite().then_some(corner)
}

/// How far from the first centre, toward the second, the chord between the crossings lies.
fn foot(apart: f64, first_radius: f64, second_radius: f64) -> f64 {
    (apart + (first_radius - second_radius) * (first_radius + second_radius) / apart) / 2.0
}

fn cross(a: Point, b: Point) -> Point {
    Point::new(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x)
}
