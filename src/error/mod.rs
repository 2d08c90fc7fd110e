//! Everything that can go wrong.

mod reason;

pub(crate) use reason::{OptionName, Spelling};
pub use reason::{Reason, ReasonKind};

/// Why a call failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An input cannot be used.
    #[error("{file}{}: {cause}", place.as_ref().map(|place| format!(", {place}")).unwrap_or_default())]
    #[non_exhaustive]
    Input {
        /// The file, as the user named it.
        file: String,
        /// The row, feature or byte at fault.
        place: Option<String>,
        /// What is wrong, with the value and the likely remedy.
        cause: String,
    },
    /// A setting is out of range, or at odds with another or with the method.
    #[error("{cause}")]
    #[non_exhaustive]
    Setting {
        /// What is wrong, with the value and the likely remedy.
        cause: String,
    },
    /// A file cannot be written.
    #[error("cannot write {file}: {cause}")]
    #[non_exhaustive]
    Output {
        /// The file, as the user named it.
        file: String,
        /// What is wrong.
        cause: String,
    },
    /// No plan exists: something that must be watched cannot be served.
    #[error("no plan exists: {cause}")]
    #[non_exhaustive]
    NoPlan {
        /// How much cannot be served and why, the worst of it, and the remedy.
        cause: String,
        /// All that cannot be served, the worst first.
        uncovered: Vec<crate::Uncovered>,
        /// The smallest range limit under which a plan would exist, if range alone is at fault.
        range_needed: Option<f64>,
    },
    /// The search was interrupted, and has no plan to give.
    #[error("interrupted before any plan was found")]
    Interrupted,
    /// A result failed riparian's own check, and was withheld.
    #[error("{cause}; this is a fault in riparian, not in the input")]
    #[non_exhaustive]
    Internal {
        /// What the check found.
        cause: String,
    },
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn input(file: &str, place: Option<String>, cause: impl Into<String>) -> Self {
        Self::Input { file: file.to_owned(), place, cause: Spelling::Flags.apply(&cause.into()) }
    }

    pub(crate) fn setting(cause: impl Into<String>) -> Self {
        Self::Setting { cause: Spelling::Flags.apply(&cause.into()) }
    }

    pub(crate) fn internal(cause: impl Into<String>) -> Self {
        Self::Internal { cause: cause.into() }
    }

    pub(crate) fn output(file: &std::path::Path, cause: impl ToString) -> Self {
        Self::Output { file: file.display().to_string(), cause: cause.to_string() }
    }
}
