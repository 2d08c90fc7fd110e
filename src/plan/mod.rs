//! A plan: radars, their cost, and the proof.

pub(crate) mod alternatives;
pub(crate) mod chapter;
pub(crate) mod explanation;
pub(crate) mod file;
pub(crate) mod proof;
pub(crate) mod requirement;
pub(crate) mod sightings;
pub(crate) mod stages;
pub(crate) mod summary;
pub(crate) mod sweep;
pub(crate) mod tracking;
pub(crate) mod watched;

use serde::{Deserialize, Serialize};

use self::{
    tracking::Tracking,
    watched::{Prices, Watched},
};
use crate::{
    error::Uncovered,
    geometry::Coord,
    scene::{ExistingRadar, InputRecord, Label, sight::Mast},
    settings::{Method, Model},
};

/// What is known of a plan's cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// Proven to be within the gap of the best.
    Optimal,
    /// Does all that was asked, but is not proven to be within the gap.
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
    /// Of its antenna above the ground, in metres. None with heights off.
    pub mast_height: Option<f64>,
    /// Of the ground under it, in metres. None with heights off, or where the terrain has no data.
    pub ground_height: Option<f64>,
    /// The weight that would be lost without it, in which a fairway counts by its area and length.
    /// None where the plan is only to watch every target.
    pub sole_weight: Option<f64>,
    /// It sees nothing nearer than this.
    pub blind_range: Option<f64>,
    /// It sees nothing clockwise from the first bearing to the second, in degrees from north.
    pub blanked: Option<[f64; 2]>,
    /// When it is built, from 1, if the plan is built in stages.
    pub stage: Option<u32>,
}

impl Radar {
    /// A new radar of no cost, on no site and of no type.
    pub(crate) fn new(id: String, position: Coord, range: f64) -> Self {
        let (site, radar_type) = (None, None);
        Self {
            id,
            position,
            range,
            cost: 0.0,
            site,
            radar_type,
            existing: false,
            sole_targets: 0,
            mast_height: None,
            ground_height: None,
            sole_weight: None,
            blind_range: None,
            blanked: None,
            stage: None,
        }
    }

    pub(crate) fn standing(radar: &ExistingRadar) -> Self {
        Self {
            existing: true,
            site: radar.site.clone(),
            radar_type: radar.radar_type.clone(),
            // Read back with none, it would take its site's.
            blind_range: (radar.has_blind_range || radar.mast.blind_range > 0.0)
                .then_some(radar.mast.blind_range),
            ..Self::new(radar.id.clone(), radar.coord, radar.range).on(radar.mast)
        }
    }

    /// The same radar with the height, blind range and sector of a mast.
    pub(crate) fn on(self, Mast { height, blind_range, blanked, .. }: Mast) -> Self {
        let blind_range = (blind_range > 0.0).then_some(blind_range);
        Self { mast_height: height, blind_range, blanked, ..self }
    }
}

/// Radars for a problem, with their cost and a lower bound.
#[derive(Clone, Debug, Default, PartialEq)]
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
    /// For each weight, the index of its requirement; 0 past the end.
    pub(crate) weight_owners: Vec<usize>,
    /// The proof of the whole bound, if one was asked for.
    pub(crate) proof: Option<proof::Proof>,
    /// The rest of the certificate, where weight may be missed or radars are counted.
    pub(crate) prices: Option<Prices>,
    pub(crate) watched: Option<Watched>,
    pub(crate) tracks: Option<Tracking>,
    pub(crate) requirements: Vec<requirement::Fulfilment>,
    /// Targets that the plan leaves out because nothing can serve them.
    pub(crate) uncovered: Vec<Uncovered>,
    /// Small disks that together hold the stretches of the fairway in `uncovered`.
    pub(crate) stretches: Vec<Extent>,
    pub(crate) warnings: Vec<String>,
    /// The settings that it was made with, or that a layout is judged by.
    pub(crate) model: Option<Model>,
    pub(crate) method: Method,
    /// The gap within which `optimal` is claimed.
    pub(crate) gap_allowed: f64,
    /// The gap that its file states, if that is not what its cost and bound give.
    pub(crate) stated_gap: Option<f64>,
    pub(crate) inputs: Vec<InputRecord>,
    /// How many targets it was made for.
    pub(crate) targets: usize,
    /// The edges of the river that were taken for cuts, longest first.
    pub(crate) cuts: Vec<Cut>,
    /// The spacing at which a fairway was checked, where it could not be checked exactly.
    pub(crate) resolution: Option<f64>,
    /// Whether its file leaves out the `sole_targets` of some radar.
    pub(crate) lacks_sole_targets: bool,
    pub(crate) label: Label,
    pub(crate) stages: Vec<stages::Stage>,
    pub(crate) stage_order: Option<stages::StageOrder>,
}

/// A disk that holds a piece of a stretch of the fairway.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Extent {
    pub position: Coord,
    pub radius: f64,
    /// The k that cannot be had there, if it is a shape's own.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub k: Option<u32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub requirement: Option<String>,
}

/// An edge where the water was cut, and on which no radar stands.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Cut {
    pub from: Coord,
    pub to: Coord,
    pub length: f64,
}

impl Plan {
    /// The new radars, in order along the river's longer axis, and then the existing ones.
    pub fn radars(&self) -> &[Radar] {
        &self.radars
    }

    /// The sum of the radars' costs.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// The part of the cost that is paid for sites. The rest is paid for range.
    pub fn mast_cost(&self) -> f64 {
        self.mast_cost
    }

    pub(crate) fn power_cost(&self) -> f64 {
        (self.cost - self.mast_cost).max(0.0)
    }

    /// No plan costs less. None if the method proves no bound, or if the bound is on the weight
    /// [`watched`](Self::watched).
    pub fn bound(&self) -> Option<f64> {
        self.bound
    }

    /// (cost - bound) / cost: the largest share of the cost that a better plan could save.
    /// Where the bound is on the weight watched, (bound - weight) / bound.
    pub fn gap(&self) -> Option<f64> {
        let of_cost = |bound| if self.cost > 0.0 { (self.cost - bound) / self.cost } else { 0.0 };
        self.bound.map(of_cost).or(self.watched.as_ref().map(Watched::gap))
    }

    /// How much it watches, if it was made under a budget, a count of radars or a share.
    pub fn watched(&self) -> Option<&Watched> {
        self.watched.as_ref()
    }

    /// How well it follows the vessels, if it was made for tracks.
    pub fn tracks(&self) -> Option<&Tracking> {
        self.tracks.as_ref()
    }

    pub(crate) fn new_radars(&self) -> usize {
        self.radars.iter().filter(|radar| !radar.existing).count()
    }

    /// What is known of the cost. None for someone else's layout, which claims nothing.
    pub fn status(&self) -> Option<Status> {
        self.status
    }

    /// Why the search stopped short of a proof, for people.
    pub fn stopped(&self) -> Option<&str> {
        self.stopped.as_deref()
    }

    /// What the plan leaves out because nothing can serve it.
    pub fn uncovered(&self) -> &[Uncovered] {
        &self.uncovered
    }

    /// What the user should know about the inputs and the plan.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
