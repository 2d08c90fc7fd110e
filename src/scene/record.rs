//! What a scene was made from.

use serde::{Deserialize, Serialize};

/// What was read from one input, for people.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct InputRecord {
    /// The option that named it, without dashes.
    pub role: String,
    pub file: String,
    pub crs: String,
    /// Such as `3 polygons`.
    pub holds: String,
    /// Of what was read. Plans of the first release have none.
    pub digest: Option<String>,
}
