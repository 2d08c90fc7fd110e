//! Moves and resizes all the disks of a cover at once. A heuristic: no bound rests on it.
//!
//! One disk alone can seldom move, because its neighbours fit tightly round it. So neighbours are
//! linked into trees, a target on the border of two linked disks may go to either, and a dynamic
//! programme over each tree finds the cheapest choice of centres and radii.

mod border;
mod choices;
mod freedom;
#[cfg(test)]
mod tests;
mod tree;

use rayon::prelude::*;

pub use self::freedom::Freedom;
use super::{
    covering::{Covering, Stoppable},
    disk::Disk,
};

/// Disks that cover what `cover` does, rounding apart. The steps may make them dearer.
pub fn best_neighbour(
    covering: &Covering,
    cover: &[Disk],
    freedom: Freedom,
) -> Stoppable<Vec<Disk>> {
    // Even a disk of no radius needs steps that rounding does not swallow.
    let least = (1e6 * covering.blur).max(1e-100);
    let plays: Vec<f64> =
        cover.iter().map(|disk| (freedom.share * disk.radius).max(least)).collect();
    let trees = border::trees(covering, cover, &plays, freedom.seed)?;
    let solve = |members: &Vec<border::Member>| tree::cheapest(covering, members, freedom);
    Ok(trees.par_iter().with_max_len(1).map(solve).collect::<Stoppable<Vec<_>>>()?.concat())
}
