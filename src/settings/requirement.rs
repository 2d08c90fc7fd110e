//! Requirements: which options may differ between them, and the model that each one has.

use serde::{Deserialize, Serialize, Serializer};
use serde_json::Value;

use super::{Form, Group, Setting, inputs::*, model::*};
use crate::error::{Error, ReasonKind, Result};

pub(crate) const REQUIREMENT: Setting = Setting {
    key: "requirement",
    group: Group::Requirements,
    help: "One of several that the network must all meet, with its own targets, demands and \
           conditions",
    form: Form::Many,
    placeholder: "NAME",
    choices: &[],
    default: None,
};

/// What to watch. A requirement that gives any of these takes none of them from the top level.
pub(crate) const WATCHED: &[Setting] = &[TARGETS, TRACKS, COVER, COVER_WATER];

/// How well to watch it.
const HOW_WELL: &[Setting] = &[K, SHARE, MAX_UNSEEN];

/// What decides who sees what. Requirements that agree in these share their sight lines.
pub(crate) const CONDITIONS: &[Setting] = &[
    TARGET_HEIGHT,
    WATER_RISE,
    REFRACTION,
    LAND_HEIGHT,
    SHIPS_HIDE,
    SHIP_HEIGHT,
    OBSTACLES,
    SEPARATION,
    RCS,
    MARGIN,
    RAIN,
    PD,
    PFA,
];

/// The options that a requirement may give.
pub(crate) fn of_requirements() -> Vec<Setting> {
    let mut all = super::all();
    all.retain(|setting| [WATCHED, HOW_WELL, CONDITIONS].iter().any(|list| list.contains(setting)));
    all
}

pub(crate) fn cannot_differ(what: impl std::fmt::Display) -> Error {
    Error::refusal(ReasonKind::Conflict.because(format!(
        "{what} cannot differ between requirements, so give it before the first of them"
    )))
}

/// Refuses a name that would not tell a requirement from the `earlier` ones.
pub(crate) fn check_name<'a>(name: &str, mut earlier: impl Iterator<Item = &'a str>) -> Result<()> {
    if name.trim().is_empty() {
        Err(Error::setting(format!("each {REQUIREMENT} needs a name")))
    } else if earlier.any(|other| other.trim() == name.trim()) {
        Err(Error::setting(format!("two requirements are named \"{name}\"")))
    } else {
        Ok(())
    }
}

/// What one requirement gives for itself, as the plan file's `model` holds it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Clause {
    pub name: String,
    #[serde(flatten, serialize_with = "only_given")]
    pub own: Model,
    /// The keys of its own inputs.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub inputs: Vec<String>,
    /// The keys of the switches that it turns off.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub off: Vec<String>,
}

fn only_given<S: Serializer>(model: &Model, out: S) -> std::result::Result<S::Ok, S::Error> {
    let blank = serde_json::json!(Model::default());
    let Value::Object(mut fields) = serde_json::json!(model) else { return out.serialize_unit() };
    fields.retain(|key, value| blank[key] != *value);
    fields.serialize(out)
}

impl Clause {
    pub fn gives(&self, setting: Setting) -> bool {
        self.own.has(setting) || self.inputs.iter().any(|key| key == setting.key)
    }

    /// Whether the top level's value of an option has no say in this requirement.
    pub fn replaces(&self, setting: Setting) -> bool {
        let names_its_own = || WATCHED.iter().any(|&setting| self.gives(setting));
        self.gives(setting) && setting != OBSTACLES
            || self.off.iter().any(|key| key == setting.key)
            || WATCHED.contains(&setting) && names_its_own()
    }
}

impl Model {
    /// The model of one of its requirements.
    pub fn under(&self, clause: &Clause) -> Self {
        let mut model = Self { requirements: Vec::new(), ..self.clone() };
        model.assign_from(&clause.own, |setting| clause.replaces(setting));
        model
    }

    /// The model of each requirement or, with none, this one.
    pub fn parts(&self) -> Vec<Self> {
        match &self.requirements[..] {
            [] => vec![self.clone()],
            clauses => clauses.iter().map(|clause| self.under(clause)).collect(),
        }
    }

    /// Its [`CONDITIONS`] alone.
    pub fn conditions(&self) -> Self {
        let mut conditions = Self::default();
        conditions.assign_from(self, |setting| CONDITIONS.contains(&setting));
        conditions
    }

    pub(super) fn check_requirements(&self) -> Result<()> {
        let allowed = of_requirements();
        for (index, clause) in self.requirements.iter().enumerate() {
            let Clause { name, own, .. } = clause;
            check_name(name, self.requirements[..index].iter().map(|other| &*other.name))?;
            let mut fixed = super::all().into_iter().filter(|setting| !allowed.contains(setting));
            let checked = match fixed.find(|&setting| clause.gives(setting)) {
                Some(setting) => Err(cannot_differ(setting)),
                None if own.cost_function => Err(cannot_differ("a cost function")),
                None if !own.requirements.is_empty() => Err(cannot_differ(REQUIREMENT)),
                None => own.check_values(),
            };
            checked.map_err(|error| error.in_requirement(name))?;
        }
        Ok(())
    }
}
