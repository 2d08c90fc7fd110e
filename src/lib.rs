//! Places radars along the banks of a river at the least cost, and proves it.
#![allow(dead_code, unused_imports)]

mod activate;
mod cost;
mod cover;
mod error;
mod exact;
mod frame;
mod geometry;
mod instance;
mod plan;
mod problem;
mod read;
mod report;
mod river;
mod sight;
mod strip;
mod sweep;
mod verify;
mod write;

pub use activate::{Activator, Answer, Query};
pub use plan::text::inert as printable;
pub use error::Error;
pub use plan::{Plan, Radar, Status, Uncovered};
pub use problem::{Bank, Builder, Input, Method, Place, Problem, Progress, Search};
pub use sweep::Sweep;
pub use write::Output;
pub use verify::{Check, Fault, Verdict};
