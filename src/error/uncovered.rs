//! What is left unseen, and why.

use serde::{Deserialize, Serialize};

/// A target, or a point of the fairway, that is seen by too few radars.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Uncovered {
    /// The user's id for it.
    pub id: String,
    /// Longitude and latitude, or x and y in a planar problem.
    pub position: [f64; 2],
    /// Why, for people.
    pub reason: String,
    /// Why, for programs. None if it comes from a plan file that does not say.
    pub cause: Option<Cause>,
    /// With heights, the position of what hides it from the mast that comes nearest to seeing it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub hidden_by: Option<[f64; 2]>,
    /// The height at which that mast would see it, if any would.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mast_needed: Option<f64>,
    /// The decibels that the radar which comes nearest to detecting it falls short by.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub margin_lacking: Option<f64>,
    /// The least separation that a radar gives there, if that is more than was asked.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub separation_possible: Option<f64>,
    /// The name of the requirement that it belongs to, if the study lists any.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub requirement: Option<String>,
}

impl Uncovered {
    pub(crate) fn new(id: String, position: [f64; 2], cause: Cause, reason: String) -> Self {
        Self {
            id,
            position,
            reason,
            cause: Some(cause),
            hidden_by: None,
            mast_needed: None,
            margin_lacking: None,
            separation_possible: None,
            requirement: None,
        }
    }

    /// Its id, with its requirement.
    pub(crate) fn title(&self) -> String {
        match &self.requirement {
            Some(name) => format!("{} of \"{name}\"", self.id),
            None => self.id.clone(),
        }
    }
}

/// Why something is seen by too few radars.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Cause {
    /// No bank or site is within the longest range allowed.
    OutOfRange,
    /// Sites are in range, and none can see it.
    Hidden,
    /// Sites see it, and no type has margin enough on it.
    Undetected,
    /// Sites see it, and no type has the separation asked for there.
    Unresolved,
    /// The terrain has no data there.
    NoTerrain,
    /// It could be served only from where radars are barred.
    Excluded,
    /// Some sites can serve it, but fewer than it needs with one radar on each.
    TooFewSites,
    /// The radars at hand do not see it, though others might.
    Missed,
    /// It needs another mast on a site that takes only one, and the plan uses that for others.
    MastsClash,
}
