//! Moves and resizes all the disks of a cover at once. A heuristic: no bound rests on it.
//!
//! One disk alone can seldom move, because its neighbours fit tightly round it. So neighbours are
//! linked into trees, a target on the border of two linked disks may go to either, and a dynamic
//! programme over each tree finds the cheapest choice of centres and radii.

mod border;
mod choices;
#[cfg(test)]
mod tests;
mod tree;

use rayon::prelude::*;

use super::scene::{Disk, Scene, Stoppable};

/// How far the disks may move, and in what steps.
#[derive(Clone, Copy)]
pub struct Freedom {
    /// The farthest that a rim may retreat, as a share of the radius.
    pub share: f64,
    /// The most steps to either side, for a centre. A radius takes twice as many.
    pub steps: usize,
    /// Varies the trees and the steps.
    pub seed: u64,
}

/// Disks that cover what `cover` does, rounding apart. The steps may make them dearer.
pub fn refitted(scene: &Scene, cover: &[Disk], freedom: Freedom) -> Stoppable<Vec<Disk>> {
    // Even a disk of no radius needs steps that rounding does not swallow.
    let least = (1e6 * scene.blur).max(1e-100);
    let plays: Vec<f64> =
        cover.iter().map(|disk| (freedom.share * disk.radius).max(least)).collect();
    let trees = border::trees(scene, cover, &plays, freedom.seed)?;
    let solve = |members: &Vec<border::Member>| tree::cheapest(scene, members, freedom);
    Ok(trees.par_iter().with_max_len(1).map(solve).collect::<Stoppable<Vec<_>>>()?.concat())
}

/// A number from 0 to 1 that looks random.
fn scatter(seed: u64, item: u64) -> f64 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let mixed = (seed.wrapping_mul(ODD) ^ item).wrapping_add(1).wrapping_mul(ODD);
    ((mixed ^ (mixed >> 29)).wrapping_mul(ODD) >> 11) as f64 / (1_u64 << 53) as f64
}
