//! Why the planner does not do what the page asks.

use std::io;

use oxhttp::model::StatusCode;

use crate::error::{Error, Spelling};

pub(super) type Answer<T> = Result<T, Refusal>;

#[derive(Debug)]
pub(super) struct Refusal {
    pub status: StatusCode,
    pub message: String,
}

impl Refusal {
    pub fn new(status: StatusCode, message: impl AsRef<str>) -> Self {
        Self { status, message: Spelling::Keys.apply(message.as_ref()) }
    }

    /// The request is sound, but cannot be met.
    pub fn because(message: impl AsRef<str>) -> Self {
        Self::new(StatusCode::UNPROCESSABLE_ENTITY, message)
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::because(error.to_string())
    }
}

impl From<io::Error> for Refusal {
    fn from(error: io::Error) -> Self {
        Self::because(error.to_string())
    }
}

impl From<serde_json::Error> for Refusal {
    fn from(error: serde_json::Error) -> Self {
        Self::new(StatusCode::BAD_REQUEST, format!("the request is malformed: {error}"))
    }
}
