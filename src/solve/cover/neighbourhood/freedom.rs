//! What varies from one move to the next.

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

/// A number from 0 to 1 that looks random.
pub fn scatter(seed: u64, item: u64) -> f64 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let mixed = (seed.wrapping_mul(ODD) ^ item).wrapping_add(1).wrapping_mul(ODD);
    ((mixed ^ (mixed >> 29)).wrapping_mul(ODD) >> 11) as f64 / (1_u64 << 53) as f64
}
