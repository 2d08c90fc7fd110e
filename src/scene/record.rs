//! What a scene was made from.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Measure;
use crate::text::{inert, number};

/// What was read from one input, for people.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct InputRecord {
    /// The option that named it, without dashes.
    pub role: String,
    /// The requirement that named it, unless the top level did.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub requirement: Option<String>,
    pub file: String,
    pub crs: String,
    /// Such as `3 polygons`.
    pub holds: String,
    /// Of what was read. Plans of the first release have none.
    pub digest: Option<String>,
    /// Each attribute that was read, and its column.
    #[serde(default)]
    pub columns: BTreeMap<String, String>,
    /// The other columns.
    #[serde(default)]
    pub ignored: Vec<String>,
    /// What was made of it, such as the heights that a raster gives the scene.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub findings: Vec<String>,
}

/// What the model owes to the plan that is judged by it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Heritage {
    /// The keys of the model that came from the plan, and are not the defaults.
    pub keys: Vec<String>,
    /// Whether the plan was to have no say in how it is judged.
    pub refused: bool,
}

/// What a study is called, and what its costs are in. Neither changes a plan.
#[derive(Clone, Debug, Default)]
pub(crate) struct Label {
    pub title: Option<String>,
    pub currency: Option<String>,
    pub date: Option<String>,
    /// The CRS in which the report is to give positions.
    pub grid: Option<String>,
    /// What the user was told of the options before anything was read.
    pub notes: Vec<String>,
    /// What its weights are of.
    pub measure: Measure,
    /// The same for each requirement.
    pub measures: Vec<Measure>,
}

/// A plan file holds no label, and is the same plan when it is read back.
impl PartialEq for Label {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Label {
    /// `12.5 EUR`.
    pub fn cost(&self, cost: f64) -> String {
        let unit = self.currency.as_ref().map(|unit| format!(" {}", inert(unit)));
        number(cost) + &unit.unwrap_or_default()
    }
}

/// The ignored columns that a summary names. The plan file has them all.
const NAMED: usize = 12;

impl InputRecord {
    /// Such as `read LON as x, cost; ignored depth`. None for an input with no columns.
    pub fn columns_in_words(&self) -> Option<String> {
        let used =
            self.columns.iter().map(|(role, name)| match name.split(" (").next() == Some(role) {
                true => name.clone(),
                false => format!("{name} as {role}"),
            });
        let mut ignored: Vec<_> = self.ignored.iter().take(NAMED).cloned().collect();
        ignored.extend(
            (self.ignored.len() > NAMED).then(|| format!("{} more", self.ignored.len() - NAMED)),
        );
        let lists = [("read", used.collect()), ("ignored", ignored)];
        let lists = lists.iter().filter(|(_, names)| !names.is_empty());
        lists
            .map(|(verb, names)| format!("{verb} {}", names.join(", ")))
            .reduce(|a, b| a + "; " + &b)
    }
}
