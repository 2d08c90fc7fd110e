//! Says why the radars miss a point.

use super::{
    Coverage,
    network::{Network, Sensor},
};
use crate::{
    error::Uncovered,
    geometry::Point,
    plan::Radar,
    scene::{Scene, detection::Shortcoming, terrain::Obstruction},
    text::{self, significant},
};

/// Adds to the record of a missed point what stops the radar that comes nearest to seeing it.
pub(super) fn explain(
    scene: &Scene,
    coverage: &Coverage,
    radars: &[Radar],
    missed: &mut Uncovered,
) {
    let (Coverage { network, sight, .. }, point) = (coverage, scene.frame.lift(missed.position));
    let found = coverage.in_full_range(point).into_iter().filter_map(|radar| {
        Some((&radars[radar].id, sight.shortcoming(&coverage.mast(radar), point)?))
    });
    if let Some((radar, shortcoming)) = Shortcoming::slightest(found) {
        return shortcoming.explain(radar, scene.frame.is_planar(), missed);
    }
    let ranged = coverage.full_ranges.as_ref().unwrap_or(network);
    let mut in_range = ranged.near(point, 0.0);
    in_range.retain(|&radar| shortfall(&ranged.disks[radar], point) <= 0.0);
    in_range.sort_unstable();
    let obstructions = in_range.iter().filter_map(|&radar| {
        let mast = &network.disks[radar].mast;
        Some((&*radars[radar].id, mast.height?, sight.obstruction(mast, point)?))
    });
    if let Some((radar, obstruction)) = Obstruction::slightest(obstructions) {
        return obstruction.explain(&scene.frame, radar, missed);
    }
    let barred = in_range.iter().find_map(|&radar| {
        let cause = sight.barrier(&network.disks[radar].mast, point)?;
        Some(format!("; from {}, {cause}", radars[radar].id))
    });
    let beyond = || {
        let (radar, by) = nearest_out_of_range(ranged, point)?;
        let by = match scene.frame.is_planar() {
            true => text::number(significant(by, 3)),
            false if by < 1.0 => format!("{} m", text::number(significant(by, 2))),
            false => text::length(by, false),
        };
        Some(format!("; it lies {by} beyond the range of {}", radars[radar].id))
    };
    missed.reason += &barred.or_else(beyond).unwrap_or_default();
}

/// How much more range a radar would need to hold a point.
fn shortfall(radar: &Sensor, point: Point) -> f64 {
    radar.mast.position.distance(point) - radar.reach
}

/// Of the radars that do not reach a point, the one that falls least short, and by how much.
fn nearest_out_of_range(network: &Network, point: Point) -> Option<(usize, f64)> {
    let first = network.disks.first()?;
    let mut distance = (first.reach + first.mast.position.distance(point) / 1024.0).max(1e-9);
    while distance.is_finite() {
        let near = network.near(point, distance);
        let short = near.iter().map(|&radar| (radar, shortfall(&network.disks[radar], point)));
        let least = (short.filter(|found| found.1 > 0.0))
            .min_by(|a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0)));
        if near.len() == network.disks.len() || least.is_some_and(|found| found.1 <= distance) {
            return least;
        }
        distance *= 4.0;
    }
    None
}
