//! What the checker found.

use std::fmt;

use serde_json::json;

use crate::plan::Uncovered;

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

/// Something wrong with a plan.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fault {
    /// The check that failed.
    pub check: Check,
    /// What is wrong, for people.
    pub message: String,
}

/// The result of [`Problem::verify`](crate::Problem::verify). `Display` gives a summary for people.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Verdict {
    pub(super) faults: Vec<Fault>,
    pub(super) missed: Vec<Uncovered>,
    pub(super) cost: f64,
    pub(super) certified_bound: Option<f64>,
}

impl Verdict {
    /// Whether no check found a fault.
    pub fn passed(&self) -> bool {
        self.faults.is_empty()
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

    /// The verdict as one JSON object.
    pub fn to_json(&self) -> String {
        json!({"passed": self.passed()}).to_string()
    }

    pub(super) fn fault(&mut self, check: Check, message: String) {
        self.faults.push(Fault { check, message });
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.faults.iter().try_for_each(|fault| writeln!(formatter, "{}", fault.message))
    }
}
