//! The data of layers and chapters that have a script of their own.

use serde_json::{Map, Value};

use super::{Subject, backdrop::Backdrop};
use crate::{scene::Scene, verify::Coverage};

/// Each name is a member of `state.view.extras`, unless its function has nothing to give.
const EXTRAS: &[(&str, Extra)] = &[
    // Keep one to a line.
    ("decisions", super::decisions::decisions),
    ("replay", super::replay::replay),
    ("detection", super::detection::detection),
];

type Extra = fn(&Context) -> Option<Value>;

/// One plan under one requirement.
pub(super) struct Context<'a> {
    pub study: &'a Scene,
    /// The requirement's.
    pub scene: &'a Scene,
    pub subject: Subject<'a>,
    /// Of the plan's radars in `scene`.
    pub coverage: &'a Coverage<'a>,
    /// Has the projection, and the marks that stand for targets and sites.
    pub backdrop: &'a Backdrop<'a>,
    /// How many plans and requirements share the page, and so any budget of bytes.
    pub views: usize,
}

pub(super) fn extras(context: &Context) -> Map<String, Value> {
    EXTRAS.iter().filter_map(|(name, extra)| Some(((*name).to_owned(), extra(context)?))).collect()
}
