//! The methods that find a cover.

pub(crate) mod exact;
pub(crate) mod fairway;
pub(crate) mod instance;
pub(crate) mod strip;
