//! Finds the stretches of a line that too few disks hold.

use rayon::prelude::*;

use crate::{
    geometry::Point,
    verify::{network::Network, shapes::segments},
};

/// A part of a line, all of it held by too few disks.
pub(super) struct Gap {
    pub length: f64,
    /// The middle of its longest straight part, and that part's length.
    pub witness: (Point, f64),
}

pub(super) fn gaps(line: &[Point], network: &Network, k: u32) -> Vec<Gap> {
    let segments: Vec<_> = segments(line).collect();
    let shares: Vec<_> = segments.par_iter().map(|&segment| bare(segment, network, k)).collect();
    let (mut stretches, mut open) = (Vec::<Gap>::new(), false);
    for ([start, end], shares) in segments.into_iter().zip(shares) {
        for &[from, to] in &shares {
            let length = (to - from) * start.distance(end);
            let witness = (start.toward(end, (from + to) / 2.0), length);
            match stretches.last_mut().filter(|_| open && from == 0.0) {
                Some(stretch) => {
                    stretch.length += length;
                    if length > stretch.witness.1 {
                        stretch.witness = witness;
                    }
                }
                None => stretches.push(Gap { length, witness }),
            }
        }
        open = shares.last().is_some_and(|&[_, to]| to == 1.0);
    }
    stretches
}

/// The parts of a segment, as shares of its length, that lie in fewer than `k` disks.
fn bare([start, end]: [Point; 2], network: &Network, k: u32) -> Vec<[f64; 2]> {
    let (along, length) = (end - start, start.distance(end));
    let mut changes = vec![(1.0, 0)];
    for disk in network.near(start.toward(end, 0.5), length / 2.0) {
        let (centre, reach) = (network.disks[disk].mast.position, network.disks[disk].reach);
        if centre.distance(start).max(centre.distance(end)) <= reach {
            changes.push((0.0, 1));
            continue;
        }
        let foot = (centre - start).dot(along) / along.dot(along);
        let aside = centre.distance(start + along * foot);
        let half = ((reach - aside) * (reach + aside)).sqrt() / length;
        if aside <= reach && half.is_finite() {
            changes
                .extend([((foot - half).clamp(0.0, 1.0), 1), ((foot + half).clamp(0.0, 1.0), -1)]);
        }
    }
    changes.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let (mut parts, mut from, mut depth) = (Vec::<[f64; 2]>::new(), 0.0, 0_i64);
    for (to, change) in changes {
        if to > from && depth < i64::from(k) {
            match parts.last_mut().filter(|last| last[1] == from) {
                Some(last) => last[1] = to,
                None => parts.push([from, to]),
            }
        }
        (from, depth) = (to, depth + change);
    }
    parts
}
