//! Sets each radar to the reach that it needs on the ground, and drops those that need none.

use rayon::prelude::*;

use super::model::{TIE, Terms};
use crate::{
    geometry::Point,
    scene::cost::RANGE_SLACK,
    solve::instance::{Instance, Placement},
};

/// Shrinks a single cover, widest radar first, until each radar has a target that only it sees.
/// A given reach is all that its radar sees, so for a radar type it is the type's range.
pub(super) fn trimmed(
    instance: Instance,
    mut targets: Vec<Point>,
    mut radars: Vec<Placement>,
) -> Vec<Placement> {
    radars.iter_mut().for_each(|radar| radar.reach *= 1.0 + 4.0 * TIE);
    let axis = longer_axis(&targets);
    targets.par_sort_unstable_by(|a, b| a.dot(axis).total_cmp(&b.dot(axis)));
    let targets = &targets;
    let seen_by = |radar: Placement| {
        let ahead = |target: &Point| (*target - radar.position).dot(axis);
        let start = targets.partition_point(|target| ahead(target) < -radar.reach);
        let end = targets.partition_point(|target| ahead(target) <= radar.reach);
        let distances =
            (start..end).map(move |index| (index, targets[index].distance(radar.position)));
        distances.filter(move |&(_, distance)| distance <= radar.reach)
    };
    let mut watchers = vec![0_u32; targets.len()];
    radars.iter().flat_map(|&radar| seen_by(radar)).for_each(|(index, _)| watchers[index] += 1);

    radars.sort_by(|a, b| b.reach.total_cmp(&a.reach));
    radars.retain_mut(|radar| {
        let alone = seen_by(*radar).filter(|&(index, _)| watchers[index] == 1);
        let needed = alone.map(|(_, distance)| distance).reduce(f64::max);
        let kept = needed.map_or(f64::NEG_INFINITY, |needed| {
            let set = Terms::of(instance.stands, radar.stand).radar(instance.law, needed);
            needed.max(set.map_or(0.0, |(radius, _)| radius * (1.0 + RANGE_SLACK / 2.0)))
        });
        for (index, distance) in
            seen_by(Placement { reach: std::mem::take(&mut radar.reach), ..*radar })
        {
            if distance <= kept {
                radar.reach = radar.reach.max(distance);
            } else {
                watchers[index] -= 1;
            }
        }
        needed.is_some()
    });
    radars.sort_by(|a, b| a.position.dot(axis).total_cmp(&b.position.dot(axis)));
    radars
}

fn longer_axis(points: &[Point]) -> Point {
    let extent = |axis: Point| {
        let places = points.iter().map(|point| point.dot(axis));
        places.clone().fold(f64::MIN, f64::max) - places.fold(f64::MAX, f64::min)
    };
    let (east, north) = (Point::planar(1.0, 0.0), Point::planar(0.0, 1.0));
    if extent(north) > extent(east) { north } else { east }
}
