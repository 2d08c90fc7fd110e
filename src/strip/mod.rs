//! The paper's methods for straight strips.

use crate::{
    error::{Error, Result},
    frame::Frame,
    instance::{Control, Instance, Solution},
};

/// The cheapest single cover from one line or two parallel ones. `width` is that of `--strip`.
pub(crate) fn dp(_instance: Instance, _width: Option<f64>, _control: Control) -> Result<Solution> {
    Err(Error::setting("strip-dp is not available; use --method exact"))
}

/// A single cover of a strip within 2√2 of the least sum of ranges. `width` is that of `--strip`.
pub(crate) fn approx(
    _instance: Instance,
    _width: Option<f64>,
    _control: Control,
) -> Result<Solution> {
    Err(Error::setting("approx is not available; use --method exact"))
}

/// A single cover of a river between two bank lines, solved as a chain of strips.
pub(crate) fn piecewise(
    _instance: Instance,
    _frame: &Frame,
    _control: Control,
) -> Result<Solution> {
    Err(Error::setting("piecewise is not available; use --method exact"))
}
