//! From a scene to a plan: what can be served, the goal that is put to the search, and the questions
//! that take several searches.

pub(crate) mod activate;
pub(crate) mod alternatives;
mod bans;
mod clash;
pub(crate) mod explain;
pub(crate) mod finish;
mod inquiry;
#[cfg(feature = "serve")]
pub(crate) mod memory;
mod method;
pub(crate) mod mps;
mod numbering;
pub(crate) mod planning;
pub(crate) mod rows;
mod runs;
pub(crate) mod search;
pub(crate) mod service;
pub(crate) mod shortfall;
pub(crate) mod stages;
mod strays;
pub(crate) mod sweep;
mod undetected;
