//! The command and the library, run as users run them.

mod activate;
mod budget;
mod claims;
mod compare;
mod decisions;
mod detection;
mod ground;
mod inputs;
mod library;
mod live;
mod networks;
mod no_plan;
mod plan;
#[cfg(unix)]
mod process;
mod project;
mod proof;
mod reasons;
mod refusals;
mod requirements;
mod support;
mod sweep;
mod terrain;
mod traffic;
mod verify;
