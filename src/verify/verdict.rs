//! What the checker found.

use serde::Serialize;
use serde_json::{Value, json};

use crate::{
    error::Uncovered,
    plan::{
        Radar, Status, requirement::Fulfilment, summary::WHOLE_GAP, tracking::Tracking,
        watched::Watched,
    },
    scene::Label,
    settings::Model,
};

/// Twice the share by which a disk may hold more than it costs.
const FORFEIT: f64 = 2e-7;

/// The part of a plan that a [`Fault`] concerns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Check {
    /// Where the radars stand, and their ranges and types.
    Positions,
    /// Whether everything is watched.
    Coverage,
    /// The cost of each radar, and the total.
    Cost,
    /// The status and the bound.
    Bound,
    /// The weights that prove a bound.
    Certificate,
}

impl Check {
    pub(super) const ALL: [Self; 5] =
        [Self::Positions, Self::Coverage, Self::Cost, Self::Certificate, Self::Bound];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Positions => "positions",
            Self::Coverage => "coverage",
            Self::Cost => "cost",
            Self::Bound => "bound",
            Self::Certificate => "certificate",
        }
    }
}

/// Something wrong with a plan.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fault {
    /// The check that failed.
    pub check: Check,
    /// What is wrong, for people.
    pub message: String,
}

/// How much of the fairway's area or length is seen, and how much is rightly left out.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct FairwayShares {
    pub seen: f64,
    pub left_out: f64,
    /// Whether every point was checked. Otherwise random points gave the shares.
    #[serde(rename = "exact")]
    pub is_exact: bool,
}

/// The result of [`Problem::verify`](crate::Problem::verify). `Display` gives a summary for people.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Verdict {
    pub(super) faults: Vec<Fault>,
    pub(super) missed: Vec<Uncovered>,
    pub(super) cost: f64,
    pub(super) certified_bound: Option<f64>,
    /// What the plan says of itself. A layout says nothing.
    pub(super) status: Option<Status>,
    pub(super) claimed_bound: Option<f64>,
    /// The weight that the plan says no other exceeds, where its bound is not on cost.
    pub(super) claimed_weight_bound: Option<f64>,
    pub(super) watched: Option<Watched>,
    pub(super) tracks: Option<Tracking>,
    pub(super) requirements: Vec<Fulfilment>,
    /// The settings that it was judged by.
    pub(super) model: Model,
    /// Whether the plan was made from other inputs than it was checked on.
    pub(super) inputs_differ: bool,
    /// The radars that were counted, with their true costs and sites.
    pub(crate) radars: Vec<Radar>,
    /// The part of `cost` that is site cost.
    pub(crate) mast_cost: f64,
    pub(super) planar: bool,
    pub(super) targets: usize,
    /// Targets that the plan lists as uncovered, and that no plan could serve.
    pub(super) left_out: usize,
    /// Which plans cannot serve what is left out, for people. None is all of them.
    pub(super) unable: Option<&'static str>,
    pub(crate) fairway: Option<FairwayShares>,
    /// The keys of `model` that came from the plan, and are not the defaults.
    pub(super) inherited: Vec<String>,
    pub(super) label: Label,
    pub(crate) link_budgets: Vec<super::links::LinkBudget>,
    /// The limits of what was checked, for people.
    pub(crate) notes: Vec<String>,
}

impl Verdict {
    /// Whether no check found a fault.
    pub fn passed(&self) -> bool {
        self.faults.is_empty()
    }

    /// Whether the checker has itself confirmed all that the plan claims: its bound, and so its
    /// status. A layout, or a plan with no bound or a gap of 100%, claims nothing and is never
    /// proven.
    pub fn proven(&self) -> bool {
        self.passed()
            && self.claimed_bound.or(self.claimed_weight_bound).is_some()
            && self.claimed_bound.is_none_or(|bound| self.certifies(bound))
            && self.certifies_weight()
            && self.proven_gap().is_some()
    }

    /// The gap to the bound that the checker has proven itself. None if that rules nothing out.
    pub(crate) fn proven_gap(&self) -> Option<f64> {
        let of_cost = self.claimed_bound.map(|claimed| {
            let certified = self.certified_bound.unwrap_or(0.0);
            let bound = if self.certifies(claimed) { claimed.max(certified) } else { certified };
            if self.cost > 0.0 { (1.0 - bound / self.cost).max(0.0) } else { 0.0 }
        });
        let of_weight =
            self.claimed_weight_bound.zip(self.watched.as_ref()).map(|(claimed, it)| {
                let bound = if self.certifies_weight() { claimed } else { it.bound };
                Watched { bound, ..it.clone() }.gap()
            });
        of_cost.or(of_weight).filter(|&gap| gap <= WHOLE_GAP)
    }

    /// The share of the fairway's area or length that is seen, if there is a fairway. Short of 1,
    /// and over terrain, it is measured at 100,000 random points.
    pub fn fairway_seen(&self) -> Option<f64> {
        self.fairway.map(|shares| shares.seen)
    }

    /// The keys of the model that came from the plan file, and are neither given nor the defaults.
    pub fn inherited(&self) -> &[String] {
        &self.inherited
    }

    /// The checker gives away a little of a certificate's bound for rounding.
    pub(super) fn certifies(&self, bound: f64) -> bool {
        bound <= self.certified_bound.unwrap_or(0.0) * (1.0 + FORFEIT)
    }

    /// Everything found wrong.
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }

    /// The targets, and places on the fairway, that are seen by too few radars, apart from those
    /// that the plan rightly lists as beyond any radar.
    pub fn missed(&self) -> &[Uncovered] {
        &self.missed
    }

    /// What the radars cost under the problem's model, whatever the plan says.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// The lower bound that the certificate alone proves. It may be lower than the plan's own
    /// bound, which rests on the search. None if there is no valid certificate.
    pub fn certified_bound(&self) -> Option<f64> {
        self.certified_bound
    }

    /// Under a budget, a count or a share: what the radars watch, whatever the plan says. Its
    /// `bound` is what the check itself proves.
    pub fn watched(&self) -> Option<&Watched> {
        self.watched.as_ref()
    }

    /// With tracks: how well the radars follow the vessels, whatever the plan says.
    pub fn tracks(&self) -> Option<&Tracking> {
        self.tracks.as_ref()
    }

    /// How much the radars watch of each requirement, whatever the plan says.
    pub fn requirements(&self) -> &[Fulfilment] {
        &self.requirements
    }

    /// The verdict as one JSON object.
    pub fn to_json(&self) -> String {
        let fault = |fault: &Fault| json!({"check": fault.check.name(), "message": fault.message});
        let missed = self.missed.iter().map(|missed| MissedEntry {
            id: &missed.id,
            position: missed.position,
            reason: &missed.reason,
            hidden_by: missed.hidden_by,
            mast_needed: missed.mast_needed,
            margin_lacking: missed.margin_lacking,
            separation_possible: missed.separation_possible,
            requirement: missed.requirement.as_deref(),
        });
        let head = json!({
            "passed": self.passed(),
            "proven": self.proven(),
            "headline": self.headline(),
            "model": self.model,
            "inherited": self.inherited,
            "inputs_differ": self.inputs_differ,
            "fairway": self.fairway,
            "faults": self.faults.iter().map(fault).collect::<Vec<_>>(),
            "radars": self.radars.len() - self.existing_radars(),
            "existing": self.existing_radars(),
            "targets": self.targets,
            "left_out": self.left_out,
            "cost": self.cost,
            "claimed_bound": self.claimed_bound,
            "certified_bound": self.certified_bound,
            "watched": self.watched,
            "tracks": self.tracks,
            "requirements": self.requirements,
            "link_budgets": self.link_budgets,
            "notes": self.notes,
        });
        serde_json::to_string(&Document { head, missed: missed.collect() }).unwrap_or_default()
    }

    pub(super) fn existing_radars(&self) -> usize {
        self.radars.iter().filter(|radar| radar.existing).count()
    }

    pub(super) fn fault(&mut self, check: Check, message: String) {
        self.faults.push(Fault { check, message });
    }
}

/// There may be millions of missed targets, too many to hold as JSON values.
#[derive(Serialize)]
struct Document<'a> {
    #[serde(flatten)]
    head: Value,
    missed: Vec<MissedEntry<'a>>,
}

#[derive(Serialize)]
struct MissedEntry<'a> {
    id: &'a str,
    position: [f64; 2],
    reason: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    hidden_by: Option<[f64; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    mast_needed: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    margin_lacking: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    separation_possible: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    requirement: Option<&'a str>,
}
