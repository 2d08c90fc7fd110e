//! Draws a plan as a map.

use std::path::Path;

use crate::{
    error::{Error, Result},
    plan::Plan,
    problem::Problem,
    verify::Verdict,
};

/// Saves the map of a plan.
pub(crate) fn plan(path: &Path, _problem: &Problem, _plan: &Plan) -> Result<()> {
    Err(Error::output(path, "no map yet"))
}

/// Saves the map of a checked plan or layout, with what it misses.
pub(crate) fn verdict(path: &Path, _: &Problem, _: &Plan, _: &Verdict) -> Result<()> {
    Err(Error::output(path, "no map yet"))
}

/// Saves the map of a sweep: each site cost with its plan, by rising site cost.
pub(crate) fn sweep(path: &Path, _problem: &Problem, _plans: &[(f64, &Plan)]) -> Result<()> {
    Err(Error::output(path, "no map yet"))
}
