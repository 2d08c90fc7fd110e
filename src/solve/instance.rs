//! What every method is given, and what it gives back. No file, CRS or terminal appears here.

use crate::{
    geometry::Point,
    scene::Stands,
    scene::{cost::CostLaw, sight::Sight},
};

/// A covering problem in ground coordinates.
///
/// Methods assume that a plan exists: the caller has found and removed the targets that cannot
/// be served.
#[derive(Clone, Copy)]
pub(crate) struct Instance<'a> {
    pub stands: &'a Stands,
    pub law: &'a CostLaw,
    /// What each stand can see; only with stands, whose indices it shares.
    pub sight: Option<&'a Sight>,
    /// May repeat, and may be empty.
    pub targets: &'a [Point],
    /// How many more radars each target needs; 0 where existing radars suffice.
    pub demands: &'a [u32],
}

/// One radar of a solution.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Placement {
    pub position: Point,
    /// The distance to the farthest target that it must reach. [`CostLaw::setting`] turns this
    /// into a range and a cost.
    pub reach: f64,
    /// The index of its stand. None on the banks.
    pub stand: Option<usize>,
}

/// Why a method returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// The bound is within the gap asked for.
    Proven,
    TimeLimit,
    Interrupted,
    /// The method makes no attempt at a proof.
    Heuristic,
    /// The search can go no further within its memory or its arithmetic.
    Exhausted,
}

/// A full cover, and what is known of its quality.
#[derive(Clone, Debug)]
pub(crate) struct Solution {
    pub radars: Vec<Placement>,
    /// No cover costs less.
    pub bound: Option<f64>,
    /// The certificate: targets, by index, with their positive weights. No allowed disk holds
    /// more weight than it costs; with one radar per site, each site's largest excess is
    /// subtracted from the bound instead. Empty if the method gives none.
    pub weights: Vec<(usize, f64)>,
    pub ending: Ending,
}

/// When a method may stop, and where it reports.
#[derive(Clone, Copy)]
pub(crate) struct Control<'a> {
    /// Stop once (cost - bound) / cost is at most this.
    pub gap: f64,
    /// Gives a reason once the method must return. Cheap enough to call every millisecond.
    pub must_stop: &'a (dyn Fn() -> Option<Ending> + Sync),
    /// Takes the cost of the best full cover so far, and the bound.
    pub progress: &'a (dyn Fn(f64, f64) + Sync),
}

#[cfg(test)]
impl Control<'static> {
    /// Runs to the given gap, silently and without a time limit.
    pub fn until_gap(gap: f64) -> Self {
        Self { gap, must_stop: &|| None, progress: &|_, _| {} }
    }
}
