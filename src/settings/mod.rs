//! Every option, declared once.
//!
//! A declaration gives an option's help, unit, check and default. From it come a field, a
//! constant by which messages name it, a method of the builder, a flag, a key of the project file
//! and, for the model, a field of the plan file.

pub(crate) mod catalogue;
mod decisions;
mod declare;
mod detection;
mod filter;
mod inputs;
pub(crate) mod lent;
mod model;
mod options;
mod project;
mod requirement;
mod rules;
mod scope;
mod search;
mod setting;
mod source;
pub(crate) mod units;

pub(crate) use decisions::SiteStatus;
pub(crate) use declare::{declare, setters};
pub(crate) use detection::OF_ECHO;
pub use filter::Comparison;
pub(crate) use filter::Filter;
pub(crate) use inputs::*;
pub(crate) use model::*;
pub(crate) use options::{Given, Options, Settings, all};
#[cfg(any(feature = "python", feature = "serve"))]
pub(crate) use project::find_key;
pub(crate) use project::{read_project, write_project};
pub(crate) use requirement::*;
pub(crate) use rules::{Purpose, check_combination, needs_spacing, nowhere_to_stand};
pub(crate) use scope::Scope;
pub(crate) use search::*;
pub(crate) use setting::{Form, Group, Setting};
pub(crate) use source::*;
pub use units::{Bank, Method, TrackWeight, WaterLevel};
