//! Why something failed or deserves a note, apart from how an interface spells its options.

use std::fmt;

/// Noncharacters, which Unicode sets aside for such use, enclose an option's name in a text.
const OPEN: char = '\u{fdd0}';
const CLOSE: char = '\u{fdd1}';

/// How a message names an option.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Spelling {
    /// `` `max_range` ``, as in the library, a project file and Python.
    #[default]
    Keys,
    /// `--max-range`, as on the command line.
    Flags,
}

impl Spelling {
    /// Spells each [`OptionName`] that was formatted into `text`.
    pub fn apply(self, text: &str) -> String {
        let mut parts = text.split(OPEN);
        let mut spelt = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            match (part.split_once(CLOSE), self) {
                (Some((key, rest)), Self::Keys) => spelt += &format!("`{key}`{rest}"),
                (Some((key, rest)), Self::Flags) => {
                    let dashes = if key.len() == 1 { "-" } else { "--" };
                    spelt += &format!("{dashes}{}{rest}", key.replace('_', "-"));
                }
                (None, _) => spelt += part,
            }
        }
        spelt
    }
}

/// An option, as a message refers to it. Format it into the text, and each interface spells it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct OptionName(pub &'static str);

impl fmt::Display for OptionName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{OPEN}{}{CLOSE}", self.0)
    }
}

/// What sort of thing a [`Reason`] reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReasonKind {
    /// A setting has a value that it cannot take, or that this problem or method cannot.
    Invalid,
    /// Two options cannot go together.
    Conflict,
    /// Something that is needed was not given.
    Missing,
    /// An input cannot be read, or does not fit the others.
    BadInput,
    /// Something that must be watched cannot be served.
    Unserved,
    /// An option or an input has no effect.
    Unused,
    /// Part of an input was left out.
    LeftOut,
    /// Something that was not given, or not clear, was assumed.
    Assumed,
    /// The inputs or the plan are valid, but perhaps not what was meant.
    Doubtful,
}

/// The reason for an error or a warning. `Display` names options as the library does.
#[derive(Clone, Debug, PartialEq)]
pub struct Reason {
    kind: ReasonKind,
    text: String,
}

impl ReasonKind {
    /// `text` may hold [`OptionName`]s.
    pub(crate) fn because(self, text: impl Into<String>) -> Reason {
        Reason { kind: self, text: text.into() }
    }
}

impl Reason {
    /// What sort of thing it reports.
    pub fn kind(&self) -> ReasonKind {
        self.kind
    }

    /// The options that it names, by their keys in a project file.
    pub fn options(&self) -> impl Iterator<Item = &str> {
        self.text.split(OPEN).skip(1).filter_map(|part| Some(part.split_once(CLOSE)?.0))
    }

    /// The same reason, about a file that it names.
    pub(crate) fn about(&self, file: &str) -> Self {
        match self.text.contains(file) {
            true => self.clone(),
            false => self.kind.because(format!("{file}: {}", self.text)),
        }
    }

    /// The same reason, about one requirement.
    pub(crate) fn in_requirement(&self, name: &str) -> Self {
        self.kind.because(format!("in the requirement \"{name}\", {}", self.text))
    }

    /// With its options not yet spelt.
    pub(super) fn into_text(self) -> String {
        self.text
    }

    pub(crate) fn spelt(&self, spelling: Spelling) -> String {
        spelling.apply(&self.text)
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.spelt(Spelling::Keys))
    }
}

/// Warnings, each typed and in the words of the interface that is in use.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes {
    pub spelling: Spelling,
    reasons: Vec<Reason>,
    texts: Vec<String>,
}

impl Notes {
    pub fn add(&mut self, kind: ReasonKind, text: impl Into<String>) {
        self.extend([kind.because(text)]);
    }

    pub fn extend(&mut self, reasons: impl IntoIterator<Item = Reason>) {
        for reason in reasons {
            self.texts.push(reason.spelt(self.spelling));
            self.reasons.push(reason);
        }
    }

    pub fn reasons(&self) -> &[Reason] {
        &self.reasons
    }

    pub fn texts(&self) -> &[String] {
        &self.texts
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_interface_spells_the_options_and_nothing_else() {
        let (range, k) = (OptionName("max_range"), OptionName("k"));
        let reason = ReasonKind::Conflict.because(format!("{range} 3 and {k} in \"--layer\""));
        assert_eq!(reason.to_string(), "`max_range` 3 and `k` in \"--layer\"");
        assert_eq!(reason.spelt(Spelling::Flags), "--max-range 3 and -k in \"--layer\"");
        assert_eq!(reason.options().collect::<Vec<_>>(), ["max_range", "k"]);
    }
}
