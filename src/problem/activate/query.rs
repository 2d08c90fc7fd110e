//! What an activator is asked, and what it answers.

use crate::{
    error::Uncovered,
    load::Place,
    plan::{Radar, Status},
};

/// The targets to watch now. The default has none, and switches everything off.
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Query {
    pub(super) targets: Vec<Place>,
    pub(super) k: Option<u32>,
    pub(super) offline: Vec<String>,
}

impl Query {
    /// For bare positions, or for [`Place`]s with an id or a k.
    pub fn new(targets: impl IntoIterator<Item = impl Into<Place>>) -> Self {
        Self { targets: targets.into_iter().map(Into::into).collect(), ..Self::default() }
    }

    /// The radars that each target needs in this query, in place of the model's k.
    pub fn k(self, k: u32) -> Self {
        Self { k: Some(k), ..self }
    }

    /// The ids of the sites that this query cannot use.
    pub fn offline(mut self, sites: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.offline.extend(sites.into_iter().map(Into::into));
        self
    }
}

/// The radars to run for one query.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// What is known of the cost.
    pub status: Status,
    /// Why the search stopped short of a proof, for people.
    pub stopped: Option<String>,
    /// The sum of the radars' costs.
    pub cost: f64,
    /// No answer costs less. None if the method proves no bound.
    pub bound: Option<f64>,
    /// The radars to run, in the order of their sites. Existing radars always run, and are not here.
    pub radars: Vec<Radar>,
    /// The ids of the sites that run now, and did not in the last answer.
    pub switch_on: Vec<String>,
    /// The ids of the sites that ran in the last answer, and do not now.
    pub switch_off: Vec<String>,
    /// The targets that no site can serve, if the model allows such.
    pub uncovered: Vec<Uncovered>,
    /// How many targets were dropped for lying outside the model's `within`.
    pub left_out: usize,
}
