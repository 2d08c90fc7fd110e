//! From a scene to a plan: what can be served, the methods, and the plan that they give.

pub(crate) mod activate;
pub(crate) mod alternatives;
mod bans;
mod bits;
pub(crate) mod budget;
mod clash;
pub(crate) mod exact;
pub(crate) mod explain;
pub(crate) mod fairway;
pub(crate) mod finish;
pub(crate) mod goal;
mod incumbent;
mod inquiry;
pub(crate) mod instance;
#[cfg(feature = "serve")]
pub(crate) mod memory;
mod method;
mod mip;
pub(crate) mod mps;
mod numbering;
pub(crate) mod optimise;
pub(crate) mod planning;
mod proof;
mod required;
mod row_weighting;
pub(crate) mod rows;
mod runs;
pub(crate) mod search;
pub(crate) mod service;
pub(crate) mod shortfall;
pub(crate) mod stages;
mod strays;
pub(crate) mod strip;
pub(crate) mod sweep;
pub(crate) mod trace;
mod undetected;
