//! From a scene to a plan: what can be served, the methods, and the plan that they give.

pub(crate) mod activate;
mod bans;
mod bits;
pub(crate) mod budget;
pub(crate) mod exact;
pub(crate) mod fairway;
pub(crate) mod finish;
pub(crate) mod goal;
mod incumbent;
pub(crate) mod instance;
mod method;
pub(crate) mod mps;
mod numbering;
pub(crate) mod optimise;
pub(crate) mod planning;
mod proof;
pub(crate) mod rows;
pub(crate) mod search;
pub(crate) mod service;
pub(crate) mod shortfall;
mod strays;
pub(crate) mod strip;
pub(crate) mod sweep;
pub(crate) mod trace;
mod undetected;
mod waters;
