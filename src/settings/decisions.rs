//! The values of the options that settle sites, and that build a plan in stages.

use serde::{Deserialize, Serialize};

use super::{
    Form,
    setting::{Slot, Unit},
    units::{self, check_amount},
};
use crate::error::Error;

/// Each stage adds a copy of the plan to the search for their order.
const MOST_STAGES: usize = 100;

/// What is settled about a site before any plan is made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum SiteStatus {
    #[default]
    Open,
    Required,
    Forbidden,
    /// It stays in use, and its site cost is already paid.
    Built,
}

impl SiteStatus {
    /// The words for each, in lower case and with no spaces. Messages use the first.
    pub const WORDS: [(Self, &[&str]); 4] = [
        (Self::Required, &["required", "require", "lockedin", "mandatory"]),
        (Self::Forbidden, &["forbidden", "forbid", "lockedout", "excluded", "banned"]),
        (Self::Built, &["built", "existing"]),
        (Self::Open, &["open", "candidate", "available", "optional", "", "na", "null", "none"]),
    ];

    /// A cell as it is compared with [`WORDS`](Self::WORDS).
    pub fn word(cell: &str) -> String {
        cell.chars().filter(|it| it.is_alphanumeric()).flat_map(char::to_lowercase).collect()
    }

    pub fn of(cell: &str) -> Option<Self> {
        let word = Self::word(cell);
        Self::WORDS.into_iter().find(|(_, words)| words.contains(&&*word)).map(|known| known.0)
    }

    pub fn is_in_use(self) -> bool {
        matches!(self, Self::Required | Self::Built)
    }
}

/// Values that may be given together, as `3,3`, or one at a time.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct List<T>(pub Vec<T>);

impl<T: Clone> Slot for List<T> {
    type Value = Vec<T>;
    const FORM: Form = Form::Many;

    fn put(&mut self, values: Vec<T>) {
        self.0.extend(values);
    }

    fn values(&self) -> &[Vec<T>] {
        if self.0.is_empty() { &[] } else { std::slice::from_ref(&self.0) }
    }
}

pub(super) const SITE_ID: Unit<String> = units::NAME.shown_as("ID");

pub(super) const STAGE_COUNTS: Unit<Vec<u32>> = Unit::new("COUNTS", |list| {
    let counts = list.split(',').map(|count| count.trim().parse());
    counts.collect::<Result<Vec<u32>, _>>().or(Err("expected numbers of radars, such as 3,3"))
})
.checked(|what, counts| match counts.contains(&0) {
    true => Err(Error::setting(format!("{what} has a 0, but a stage builds 1 radar or more"))),
    false => check_stages(what, counts.len()),
});

pub(super) const STAGE_COSTS: Unit<Vec<f64>> = Unit::new("BUDGETS", |list| {
    let budgets = list.split(',').map(|budget| budget.trim().parse());
    budgets.collect::<Result<Vec<f64>, _>>().or(Err("expected costs, such as 500,800"))
})
.checked(|what, budgets| {
    budgets.iter().try_for_each(|&budget| check_amount(what, budget))?;
    check_stages(what, budgets.len())
});

fn check_stages(what: &str, stages: usize) -> Result<(), Error> {
    match stages {
        ..=MOST_STAGES => Ok(()),
        _ => Err(Error::setting(format!("{what} has {stages} stages, and may have {MOST_STAGES}"))),
    }
}
