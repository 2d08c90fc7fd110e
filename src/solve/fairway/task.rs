//! What the fairway method is given, and what it gives back.

use crate::{
    geometry::{Frame, Point},
    scene::{ExistingRadar, Fairway, Scene, sight::Sight},
    solve::instance::{Instance, NoPlan, Solution},
};

/// Fairways to watch, together with point targets.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    /// Its targets can all be served, and its sight answers for the fairways' conditions too.
    pub instance: Instance<'a>,
    pub frame: &'a Frame,
    pub fairways: &'a [Waters<'a>],
    /// The sample of an earlier solve for the same fairways.
    pub known: &'a [Spot],
    pub allow_uncovered: bool,
}

impl Task<'_> {
    /// Works on the instance with these spots as further targets.
    pub fn with_spots<T>(&self, spots: &[Spot], work: impl FnOnce(Instance) -> T) -> T {
        let instance = self.instance;
        let own = (0..instance.targets.len())
            .map(|row| (instance.targets[row], instance.demands[row], instance.condition(row)));
        let more = spots.iter().map(|it| (it.position, it.demand, self.condition(it)));
        let (targets, demands, conditions): (Vec<_>, Vec<_>, Vec<_>) = own.chain(more).collect();
        work(Instance { targets: &targets, demands: &demands, conditions: &conditions, ..instance })
    }

    pub(super) fn condition(&self, spot: &Spot) -> u32 {
        self.fairways[spot.fairway].condition
    }
}

/// A fairway, and how it must be watched.
#[derive(Clone, Copy)]
pub(crate) struct Waters<'a> {
    pub fairway: &'a Fairway,
    /// The radars that each point needs, existing ones included.
    pub k: u32,
    pub existing: &'a [ExistingRadar],
    /// With free banks, that of the existing radars alone.
    pub sight: Option<&'a Sight>,
    /// What the instance calls that sight.
    pub condition: u32,
}

impl<'a> Waters<'a> {
    pub fn of(scene: &'a Scene, condition: u32) -> Option<Self> {
        let (k, existing, sight) = (scene.model.k(), &scene.existing[..], scene.sight.as_ref());
        Some(Self { fairway: scene.fairway.as_ref()?, k, existing, sight, condition })
    }

    pub(super) fn has_terrain(&self) -> bool {
        self.sight.is_some_and(|sight| sight.terrain().is_some())
    }
}

/// A point of a fairway that serves as a target.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot {
    pub position: Point,
    pub fairway: usize,
    /// The new radars that it needs.
    pub demand: u32,
}

/// A connected part of a fairway that no plan can serve. A long one is given in pieces.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Unserved {
    /// A point of it that cannot be served: the one farthest from anywhere that a radar may stand.
    pub worst: Point,
    /// All of the stretch lies within this distance of `worst`.
    pub radius: f64,
    pub fairway: usize,
}

/// Radars that watch whole fairways.
#[derive(Clone, Debug)]
pub(crate) struct Watch {
    /// Its weights index the instance's targets and then `points`.
    pub solution: Solution,
    pub points: Vec<Spot>,
    /// What `allow_uncovered` left out, of each fairway the worst first.
    pub left_out: Vec<Unserved>,
    /// The coarsest resolution to which sight was tested, over terrain.
    pub resolution: Option<f64>,
}

#[derive(Clone, Debug)]
pub(crate) enum Failure {
    Unserved(Vec<Unserved>),
    /// Every point can be served, but no plan was found that serves them all within the goal.
    NoPlan(NoPlan),
}
