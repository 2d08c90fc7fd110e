//! What the fairway method is given.

use crate::{
    geometry::Frame,
    scene::{ExistingRadar, Fairway, sight::Sight},
    solve::instance::Instance,
};

/// A fairway to watch, together with point targets.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    /// Its targets can all be served, and its demands allow for the existing radars.
    pub instance: Instance<'a>,
    pub frame: &'a Frame,
    pub fairway: &'a Fairway,
    /// The radars that each point of the fairway needs, existing ones included.
    pub k: u32,
    pub existing: &'a [ExistingRadar],
    /// The instance's sight, or with free banks that of the existing radars alone.
    pub sight: Option<&'a Sight>,
    pub allow_uncovered: bool,
}
