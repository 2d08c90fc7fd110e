//! What is declared of one option.

use std::fmt;

use crate::error::{Error, OptionName, Result};

/// An option. In a message it formats as its name, which each interface spells its own way.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Setting {
    /// As in a project file.
    pub key: &'static str,
    pub group: Group,
    pub help: &'static str,
    pub form: Form,
    /// What stands for its value in the help.
    pub placeholder: &'static str,
    /// The only values allowed, if they are few.
    pub choices: &'static [&'static str],
    pub default: Option<&'static str>,
}

/// How often an option is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Switch,
    One,
    Many,
}

/// What an option is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Group {
    Stands,
    Watch,
    Traffic,
    Limits,
    Stages,
    Cost,
    Sight,
    Detection,
    EveryInput,
    OneInput,
    Requirements,
    Search,
    Threads,
    Sweep,
    Nearness,
    Checking,
    Labels,
}

impl Group {
    pub fn heading(self) -> &'static str {
        match self {
            Self::Stands => "Where radars may stand",
            Self::Watch => "What to watch",
            Self::Traffic => "Vessels as they move",
            Self::Limits => "Watching only part of it",
            Self::Stages => "Building in stages",
            Self::Cost => "What radars cost",
            Self::Sight => "What radars can see",
            Self::Detection => "What radars must detect, by the figures of their catalogue",
            Self::EveryInput => "Reading every input",
            Self::OneInput => "Reading the input named just before",
            Self::Requirements => "Several requirements at once",
            Self::Search | Self::Threads => "The search",
            Self::Sweep => "What to vary",
            Self::Nearness => "What counts as the same place",
            Self::Checking => "The check",
            Self::Labels => "The report",
        }
    }
}

impl PartialEq for Setting {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        OptionName(self.key).fmt(out)
    }
}

/// How the values of an option are written, and which of them make sense.
pub(crate) struct Unit<T> {
    pub placeholder: &'static str,
    pub choices: &'static [&'static str],
    /// Fails with what was expected.
    pub parse: fn(&str) -> std::result::Result<T, &'static str>,
    /// Takes what to call the value in an error.
    pub check: fn(&str, &T) -> Result<()>,
}

impl<T> Unit<T> {
    pub const fn new(
        placeholder: &'static str,
        parse: fn(&str) -> std::result::Result<T, &'static str>,
    ) -> Self {
        Self { placeholder, choices: &[], parse, check: |_, _| Ok(()) }
    }

    pub const fn checked(self, check: fn(&str, &T) -> Result<()>) -> Self {
        Self { check, ..self }
    }

    pub const fn shown_as(self, placeholder: &'static str) -> Self {
        Self { placeholder, ..self }
    }

    /// The checked value that `text` stands for.
    pub fn read(&self, setting: Setting, text: &str) -> Result<T> {
        let refuse = |expected| Error::setting(format!("{setting} is \"{text}\": {expected}"));
        let value = (self.parse)(text).map_err(refuse)?;
        (self.check)(&setting.to_string(), &value).map(|()| value)
    }
}

/// The field that holds an option.
pub(crate) trait Slot: Clone {
    type Value;
    const FORM: Form;
    fn put(&mut self, value: Self::Value);
    /// Empty if the option was not given.
    fn values(&self) -> &[Self::Value];
}

impl Slot for bool {
    type Value = Self;
    const FORM: Form = Form::Switch;

    fn put(&mut self, on: Self) {
        *self = on;
    }

    fn values(&self) -> &[Self] {
        if *self { &[true] } else { &[] }
    }
}

impl<T: Clone> Slot for Option<T> {
    type Value = T;
    const FORM: Form = Form::One;

    fn put(&mut self, value: T) {
        *self = Some(value);
    }

    fn values(&self) -> &[T] {
        self.as_slice()
    }
}

impl<T: Clone> Slot for Vec<T> {
    type Value = T;
    const FORM: Form = Form::Many;

    fn put(&mut self, value: T) {
        self.push(value);
    }

    fn values(&self) -> &[T] {
        self
    }
}
