//! Reads the inputs, checks them against the settings and each other, and makes a scene of them.

pub(crate) mod admit;
mod assemble;
mod catalogue;
mod description;
mod existing;
mod fairway;
mod fit;
mod heights;
mod heritage;
mod inland;
mod input;
mod layers;
mod place;
pub(crate) mod plausible;
mod requirements;
mod saved;
mod sense;
mod sites;
mod siting;
mod spacing;
pub(crate) mod statuses;
mod strip;
mod targets;
mod tracks;

pub(crate) use description::Description;
pub use input::Input;
pub(crate) use layers::layer_warnings;
pub use place::Place;
pub(crate) use targets::targets;
