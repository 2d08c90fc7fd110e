//! A problem on the ground: its sites, targets, river and sight lines.

pub(crate) mod cost;
pub(crate) mod river;
pub(crate) mod sight;
mod stands;

pub(crate) use stands::{Stand, Stands};
