//! Everything that can go wrong.

mod reason;
mod uncovered;

use std::fmt;

pub(crate) use reason::{Notes, OptionName, Spelling};
pub use reason::{Reason, ReasonKind};
pub use uncovered::{Cause, Uncovered};

/// Why a call failed.
///
/// `Display` and each `reason` name options as the library does. Each `cause` is the same reason
/// in the words of the command.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// An input cannot be used.
    #[non_exhaustive]
    Input {
        /// The file, as the user named it.
        file: String,
        /// The row, feature or byte at fault.
        place: Option<String>,
        /// What is wrong, with the value and the likely remedy.
        cause: String,
        /// The same, typed.
        reason: Reason,
    },
    /// A setting is out of range, or at odds with another or with the method.
    #[non_exhaustive]
    Setting {
        /// What is wrong, with the value and the likely remedy.
        cause: String,
        /// The same, typed.
        reason: Reason,
    },
    /// A file cannot be written.
    #[non_exhaustive]
    Output {
        /// The file, as the user named it.
        file: String,
        /// What is wrong.
        cause: String,
    },
    /// No plan exists: something that must be watched cannot be served.
    #[non_exhaustive]
    NoPlan {
        /// How much cannot be served and why, the worst of it, and the remedy.
        cause: String,
        /// All that cannot be served, the worst first.
        uncovered: Vec<Uncovered>,
        /// The smallest range limit under which a plan would exist, if range alone is at fault.
        range_needed: Option<f64>,
        /// The cause, typed.
        reason: Reason,
    },
    /// The search was interrupted, and has no plan to give.
    Interrupted,
    /// A result failed riparian's own check, and was withheld.
    #[non_exhaustive]
    Internal {
        /// What the check found.
        cause: String,
    },
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn input(file: &str, place: Option<String>, cause: impl Into<String>) -> Self {
        let reason = ReasonKind::BadInput.because(cause);
        Self::Input { file: file.to_owned(), place, cause: reason.spelt(Spelling::Flags), reason }
    }

    /// A setting that has a value that it cannot take.
    pub(crate) fn setting(cause: impl Into<String>) -> Self {
        Self::refusal(ReasonKind::Invalid.because(cause))
    }

    pub(crate) fn refusal(reason: Reason) -> Self {
        Self::Setting { cause: reason.spelt(Spelling::Flags), reason }
    }

    pub(crate) fn no_plan(
        cause: String,
        uncovered: Vec<Uncovered>,
        range_needed: Option<f64>,
    ) -> Self {
        let reason = ReasonKind::Unserved.because(cause);
        Self::NoPlan { cause: reason.spelt(Spelling::Flags), uncovered, range_needed, reason }
    }

    /// A fault in a setting, as a fault of the file that gives it, and so in that file's words.
    pub(crate) fn in_file(self, file: &str, place: String) -> Self {
        let Self::Setting { reason, .. } = self else { return self };
        Self::Input { file: file.to_owned(), place: Some(place), cause: reason.to_string(), reason }
    }

    /// A fault in a setting, or the lack of a plan, as that of one requirement.
    pub(crate) fn in_requirement(self, name: &str) -> Self {
        match self {
            Self::Setting { reason, .. } => Self::refusal(reason.in_requirement(name)),
            Self::NoPlan { mut uncovered, range_needed, reason, .. } => {
                uncovered.iter_mut().for_each(|left| left.requirement = Some(name.to_owned()));
                Self::no_plan(reason.in_requirement(name).into_text(), uncovered, range_needed)
            }
            other => other,
        }
    }

    /// Two reasons why no plan exists, as one. Of other errors, the first.
    pub(crate) fn and(self, next: Self) -> Self {
        match (self, next) {
            (
                Self::NoPlan { uncovered, range_needed, reason, .. },
                Self::NoPlan { uncovered: more, range_needed: other, reason: second, .. },
            ) => Self::no_plan(
                format!("{} And {}", reason.into_text(), second.into_text()),
                [uncovered, more].concat(),
                range_needed.zip(other).map(|(one, other)| one.max(other)),
            ),
            (first, _) => first,
        }
    }

    pub(crate) fn spelt(&self, spelling: Spelling) -> String {
        let why = |cause: &String, reason: &Reason| match spelling {
            Spelling::Flags => cause.clone(),
            Spelling::Keys => reason.to_string(),
        };
        match self {
            Self::Input { file, place, cause, reason } => {
                let place = place.as_ref().map(|place| format!(", {place}")).unwrap_or_default();
                format!("{file}{place}: {}", why(cause, reason))
            }
            Self::Setting { cause, reason } => why(cause, reason),
            Self::Output { file, cause } => format!("cannot write {file}: {cause}"),
            Self::NoPlan { cause, reason, .. } => format!("no plan exists: {}", why(cause, reason)),
            Self::Interrupted => "interrupted before any plan was found".to_owned(),
            Self::Internal { cause } => {
                format!("{cause}; this is a fault in riparian, not in the input")
            }
        }
    }

    pub(crate) fn internal(cause: impl Into<String>) -> Self {
        Self::Internal { cause: cause.into() }
    }

    pub(crate) fn output(file: &std::path::Path, cause: impl ToString) -> Self {
        Self::Output { file: file.display().to_string(), cause: cause.to_string() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.spelt(Spelling::Keys))
    }
}

impl std::error::Error for Error {}
