//! Turns disks that cover the rows into a cheap cover of all the targets. A heuristic.

use super::{
    covering::{Covering, Stoppable},
    disk::{Disk, total_cost, typical_cost},
    neighbourhood::{self, Freedom},
    repair, separation,
};
use crate::solve::trace::Part;

const NEIGHBOURHOOD_SEARCH: Part = Part("neighbourhood search");

/// A move takes this many steps for each target across a disk, within limits. Its work grows with their cube.
const STEP_DENSITY: f64 = 0.4;
const STEPS: [f64; 2] = [6.0, 32.0];

/// Of the targets that a cover misses, those within this many radii of a worse one are not named.
const SPACING: f64 = 0.02;

/// How far a rim may retreat in each move, as a share of its radius: first coarse, then fine.
const SHARES: [f64; 4] = [0.25, 0.15, 0.08, 0.024];

/// Moves start at this one of those, unless the repair has added the second share to the cost.
const FINE: usize = 2;
const ROUGH: f64 = 0.1;

/// With fewer targets to a disk than this, the rows soon take in all that matter.
const FEW_TO_A_DISK: f64 = 50.0;

/// The shares shrink so that a rim passes over about this many targets at most.
const MOST_TO_A_RIM: f64 = 2000.0;

pub struct Completed {
    pub cover: Vec<Disk>,
    /// The targets that the given disks missed most.
    pub missed: Vec<usize>,
}

pub fn completed(covering: &Covering, disks: &[Disk]) -> Stoppable<Completed> {
    let whole: Vec<(Disk, f64)> = disks.iter().map(|&disk| (disk, 1.0)).collect();
    let missed = separation::worst(covering, &whole, 0.5, [SPACING; 2]);
    if missed.is_empty() {
        return Ok(Completed { cover: disks.to_vec(), missed });
    }
    let cover = repair::repaired(covering, disks, &missed)?;
    // A move wins back part of what the repair has added, and seldom more.
    let added = total_cost(&cover) - total_cost(disks);
    let is_slight = added.abs() <= repair::SLIGHT_GAIN * covering.control.gap * total_cost(disks);
    let shares = if added > ROUGH * total_cost(disks) { &SHARES[..] } else { &SHARES[FINE..] };
    Ok(Completed {
        cover: if is_slight { cover } else { improved(covering, cover, shares)? },
        missed,
    })
}

fn improved(covering: &Covering, mut cover: Vec<Disk>, shares: &[f64]) -> Stoppable<Vec<Disk>> {
    let disks = total_cost(&cover) / typical_cost(cover.iter());
    let to_a_disk = covering.targets.len() as f64 / disks;
    // A move knows nothing of sight, and cannot save where costs come in steps.
    if to_a_disk < FEW_TO_A_DISK || covering.has_sight() || covering.cost_step().is_some() {
        return Ok(cover);
    }
    let trace = covering.control.trace;
    if !trace.allows(NEIGHBOURHOOD_SEARCH) {
        return Ok(cover);
    }
    let steps = (STEP_DENSITY * to_a_disk.sqrt()).clamp(STEPS[0], STEPS[1]) as usize;
    let scale = (MOST_TO_A_RIM / (SHARES[FINE] * to_a_disk)).min(1.0);
    for &share in shares {
        let cost = total_cost(&cover);
        let freedom = Freedom { share: scale * share, steps, seed: cost.to_bits() };
        let moved = trace.timed(NEIGHBOURHOOD_SEARCH, || {
            neighbourhood::best_neighbour(covering, &cover, freedom)
        })?;
        let moved = repair::repaired(covering, &moved, &[])?;
        if total_cost(&moved) < cost {
            cover = moved;
        }
    }
    Ok(cover)
}
