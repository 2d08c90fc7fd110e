//! The proof of a plan's whole bound. `docs/proof.md` says how to check one.

use serde::{Deserialize, Serialize};

/// Bounds on stretches of the problem, which add up to a bound on the whole.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Proof {
    /// Every plan's weight is a whole multiple of this, so bounds and limits are rounded to one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight_unit: Option<f64>,
    /// The same for its cost.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost_unit: Option<f64>,
    pub stretches: Vec<Subproof>,
}

/// An integer programme over some of the targets, and the steps that bound it.
///
/// Its variables are the columns and then one for missing each row. Its
/// constraints are the rows, the sites, the limits on missed weight, cost and radars, those of any
/// further shares, two for each run, and then those that the steps add.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Subproof {
    pub bound: f64,
    /// Each is x, y and a demand.
    pub rows: Vec<(f64, f64, u32)>,
    /// For each row, unless all are under the first requirement.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub under: Vec<Under>,
    /// Runs of a vessel's steps of which one is watched, each by its requirement and its first target there.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub runs: Vec<(usize, usize)>,
    /// The ids of sites that hold one radar at most.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sites: Vec<String>,
    /// These rule out every disk that no column stands for.
    pub prices: Prices,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub columns: Vec<Column>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub steps: Vec<Step>,
}

/// What makes a row one that must, or may, be watched.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum Under {
    /// The requirement with this index.
    Requirement(usize),
    /// The required site with this id, which alone sees it.
    Site(String),
}

impl Default for Under {
    fn default() -> Self {
        Self::Requirement(0)
    }
}

/// Constraints, by number, each with its price.
pub(crate) type Prices = Vec<(u32, f64)>;

/// A cost, and the constraints in which the column counts: its rows, and perhaps a site.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Column(pub f64, pub Runs);

/// One step of a walk through a tree of cases, depth first.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Step {
    /// Adds whole multiples of constraints, divides, and rounds both sides up.
    Cut { add: Vec<(u32, u16)>, divide: u16 },
    /// Splits the case: these variables sum to at most `most`, or else to more.
    Branch { variables: Runs, most: u32 },
    /// Closes the case or, failing that, rules out the variables that would close it.
    Prices(Prices),
}

/// A set of numbers, as the lengths of the runs that are out of it and in it by turns.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Runs(pub Vec<u32>);

impl Runs {
    pub fn of(rising: impl IntoIterator<Item = u32>) -> Self {
        let (mut lengths, mut end) = (Vec::new(), 0);
        for number in rising {
            match lengths.last_mut() {
                Some(length) if number == end => *length += 1,
                _ => lengths.extend([number - end, 1]),
            }
            end = number + 1;
        }
        Self(lengths)
    }
}
