//! What the fairway method is given, and what it may have to leave out.

use crate::{
    geometry::{Frame, Point},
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
/// A connected part of the fairway that no plan can serve. A long one is given in pieces.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Unserved {
    /// A point of it that cannot be served: the one farthest from anywhere that a radar may stand.
    pub worst: Point,
    /// All of the stretch lies within this distance of `worst`.
    pub radius: f64,
}
