//! What the paper's methods cannot do, and which method can.

use crate::{
    error::{Error, Result},
    geometry::Point,
    settings::METHOD,
    solve::instance::Instance,
};

/// A method, by the name that selects it.
#[derive(Clone, Copy)]
pub(super) struct Method(pub &'static str);

impl Method {
    pub fn refusal(self, reason: impl std::fmt::Display, able: &str) -> Error {
        Error::setting(format!("{METHOD} {} {reason}; use {METHOD} {able}", self.0))
    }

    /// The targets that need a radar, provided that one radar within range is all they need.
    pub fn single_cover(self, instance: Instance) -> Result<Vec<Point>> {
        if let Some(k) = instance.demands.iter().max().filter(|&&k| k > 1) {
            let reason = format!("covers each target once, but some target needs k = {k} radars");
            return Err(self.refusal(reason, "exact"));
        }
        if instance.sight.is_some() {
            let reason = "cannot honour obstacles, blocked sight, blind ranges or blanked sectors";
            return Err(self.refusal(reason, "exact"));
        }
        let targets = instance.targets.iter().zip(instance.demands);
        Ok(targets.filter(|&(_, &demand)| demand > 0).map(|(&target, _)| target).collect())
    }

    /// A strip of width 0 is a line, which has no inside, so targets may lie beside it.
    pub fn check_inside(self, targets: &[Point], width: Option<f64>) -> Result<()> {
        let Some(width) = width.filter(|&width| width > 0.0) else { return Ok(()) };
        let Some(Point { x, y, .. }) = targets.iter().find(|at| !(0.0..=width).contains(&at.y))
        else {
            return Ok(());
        };
        let reason = format!(
            "needs every target inside the strip, from y = 0 to y = {width}, but the one at \
             ({x}, {y}) is outside"
        );
        Err(self.refusal(reason, "exact"))
    }

    pub fn undecided(self) -> Error {
        self.refusal("cannot tell, within rounding error, whether a target is in range", "exact")
    }
}
