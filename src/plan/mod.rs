//! A plan: radars, their cost, and the proof.

use crate::geometry::Coord;

/// What is known of a plan's cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// Proven to be within the gap of the cheapest.
    Optimal,
    /// Covers everything, but is not proven to be within the gap.
    Feasible,
}

/// One radar of a plan.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Radar {
    /// `R1`, `R2` and so on, or the user's id for a radar that the user placed.
    pub id: String,
    /// Longitude and latitude, or x and y in a planar problem.
    pub position: [f64; 2],
    /// In metres, or coordinate units in a planar problem.
    pub range: f64,
    /// The site cost plus the cost of the range; 0 for an existing radar.
    pub cost: f64,
    /// The id of the site that it stands on.
    pub site: Option<String>,
    /// The name of its type.
    pub radar_type: Option<String>,
    /// Whether it already stands.
    pub existing: bool,
    /// How many targets no other radar sees.
    pub sole_targets: usize,
}

/// Radars for a problem, with their cost and a lower bound.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    pub(crate) radars: Vec<Radar>,
    /// None for someone else's layout, which claims nothing.
    pub(crate) status: Option<Status>,
    /// Why the search stopped short of a proof, for people.
    pub(crate) stopped: Option<String>,
    pub(crate) cost: f64,
    /// The part of `cost` that is site cost.
    pub(crate) mast_cost: f64,
    pub(crate) bound: Option<f64>,
    pub(crate) planar: bool,
    /// The certificate: positions of targets, or of points of the fairway, with their weights.
    pub(crate) weights: Vec<(Coord, f64)>,
    /// Targets that the plan leaves out because nothing can serve them.
    pub(crate) uncovered: Vec<Uncovered>,
    pub(crate) warnings: Vec<String>,
}

/// A target, or a point of the fairway, that is seen by too few radars.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Uncovered {
    /// The user's id for it.
    pub id: String,
    /// Longitude and latitude, or x and y in a planar problem.
    pub position: [f64; 2],
    /// Why, for people.
    pub reason: String,
}
