//! What is wrong with an input, before the file's name is put to it.

use std::fmt::Display;

use crate::error::Error;
use crate::text::inert;

pub(super) type Outcome<T> = Result<T, Fault>;

#[derive(Debug)]
pub(super) struct Fault {
    pub place: Option<String>,
    pub cause: String,
    /// The file is sound, and holds nothing for the role. Among several files that is no fault.
    pub is_barren: bool,
}

impl Fault {
    pub fn at(word: &str, number: impl Display, cause: impl Into<String>) -> Self {
        Self { place: Some(format!("{word} {number}")), cause: cause.into(), is_barren: false }
    }

    pub fn barren(cause: impl Into<String>) -> Self {
        Self { place: None, cause: cause.into(), is_barren: true }
    }

    pub fn corrupt(format: &str, detail: impl Display) -> Self {
        format!("the {format} is cut short or corrupt ({detail})").into()
    }

    /// Places the fault in one part of a file: a member of an archive, a layer or a sheet.
    pub fn within(self, part: &str) -> Self {
        let place =
            self.place.as_ref().map_or_else(|| part.to_owned(), |place| format!("{part}, {place}"));
        Self { place: Some(place), ..self }
    }

    pub fn in_file(self, file: &str) -> Error {
        Error::input(file, self.place.as_deref().map(inert), inert(&self.cause))
    }
}

impl From<String> for Fault {
    fn from(cause: String) -> Self {
        Self { place: None, cause, is_barren: false }
    }
}

impl From<&str> for Fault {
    fn from(cause: &str) -> Self {
        cause.to_owned().into()
    }
}

impl From<std::io::Error> for Fault {
    fn from(error: std::io::Error) -> Self {
        error.to_string().into()
    }
}

/// A value from a file, short enough for a message.
pub(super) fn quoted(value: &str) -> String {
    match value.char_indices().nth(60) {
        Some((end, _)) => format!("\"{}...\"", &value[..end]),
        None => format!("\"{value}\""),
    }
}

pub(super) fn listed<T: AsRef<str>>(values: impl IntoIterator<Item = T>) -> String {
    let mut values = values.into_iter();
    let mut shown: Vec<_> = values.by_ref().take(20).map(|value| quoted(value.as_ref())).collect();
    shown.extend(values.next().map(|_| "...".to_owned()));
    if shown.is_empty() { "none".to_owned() } else { shown.join(", ") }
}
