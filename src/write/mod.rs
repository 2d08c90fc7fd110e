//! Writes plans in the formats that users open.

mod destination;
mod output;

use std::{
    io::{self, Write},
    path::Path,
};

use destination::Destination;
pub use output::Output;
pub(crate) use output::check;

use crate::{
    error::{Error, Result},
    plan::{Plan, Uncovered},
    problem::Problem,
};

/// Saves a plan in the format that the extension names.
pub(crate) fn plan(path: &Path, _problem: &Problem, plan: &Plan) -> Result<()> {
    Output::Plan.format(path, plan.planar)?;
    Err(Error::output(path, "no writer yet"))
}

/// Saves the table of which radars see each target.
pub(crate) fn coverage(path: &Path, _problem: &Problem, plan: &Plan) -> Result<()> {
    Output::Coverage.format(path, plan.planar)?;
    Err(Error::output(path, "no writer yet"))
}

/// Saves targets that too few radars see, each with its reason.
pub(crate) fn uncovered(path: &Path, _targets: &[Uncovered], planar: bool) -> Result<()> {
    Output::Uncovered.format(path, planar)?;
    Err(Error::output(path, "no writer yet"))
}

/// Saves any text, atomically.
pub(crate) fn text(path: &Path, text: &str) -> Result<()> {
    replace(path, |file| file.write_all(text.as_bytes()))
}

fn replace(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    Destination::find(path)
        .and_then(|destination| destination.replace(fill))
        .map_err(|error| Error::output(path, error))
}
