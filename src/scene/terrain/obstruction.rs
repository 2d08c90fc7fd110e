//! Why a mast does not see a target.

use crate::{
    error::Uncovered,
    geometry::{Frame, Point},
    text::{length, position},
};

/// In metres. A taller mast is no advice.
const TALLEST_MAST: f64 = 500.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Hindrance {
    Ground,
    /// The land height on the ground.
    LandHeight,
    /// The Earth's curve.
    Horizon,
    Structure,
    /// Another vessel.
    Hull,
    /// The target lies below the look-down limit.
    TooSteep,
    /// No raster has data there.
    NoGround,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Obstruction {
    pub hindrance: Hindrance,
    /// A ground point on the line, and the height of the surface there.
    pub place: Point,
    pub surface: Option<f64>,
    /// The height nearest to the mast's own at which it would see the target, if there is one.
    pub mast_needed: Option<f64>,
}

impl Obstruction {
    /// Of some masts that do not see a target, the one that comes nearest to it, with its name.
    pub fn slightest<'a>(
        found: impl Iterator<Item = (&'a str, f64, Self)>,
    ) -> Option<(&'a str, Self)> {
        let change = |(_, height, found): &(&str, f64, Self)| {
            found.mast_needed.map_or(f64::INFINITY, |needed| (needed - height).abs())
        };
        let least = found.min_by(|a, b| change(a).total_cmp(&change(b)).then(a.0.cmp(b.0)));
        least.map(|(name, _, found)| (name, found))
    }

    /// Adds to the record of a point that it hides from the site or radar `from`.
    pub fn explain(&self, frame: &Frame, from: &str, missed: &mut Uncovered) {
        missed.reason += &format!("; from {from}, {}", self.describe(frame));
        (missed.hidden_by, missed.mast_needed) = (Some(frame.lower(self.place)), self.mast_needed);
    }

    /// `ground 143 m high at (7.712, 50.159) hides it; a mast of 61.7 m would see it`.
    pub fn describe(&self, frame: &Frame) -> String {
        let at = position(frame.lower(self.place), frame.is_planar());
        let high = length(self.surface.unwrap_or(0.0), false);
        let cause = match self.hindrance {
            Hindrance::Ground => format!("ground {high} high at {at} hides it"),
            Hindrance::LandHeight => {
                format!("trees or buildings on ground {high} high at {at} hide it")
            }
            Hindrance::Horizon => format!("the horizon at {at} hides it"),
            Hindrance::Structure => format!("an obstacle at {at} hides it"),
            Hindrance::Hull => format!("the hull of a vessel at {at} hides it"),
            Hindrance::TooSteep => "it lies below the look-down limit".to_owned(),
            Hindrance::NoGround => format!("the terrain has no data at {at}"),
        };
        // Rounded the safe way, so that the height can be given as it stands.
        let round = if self.hindrance == Hindrance::TooSteep { f64::floor } else { f64::ceil };
        match self.mast_needed.map(|mast| round(mast * 10.0) / 10.0) {
            Some(mast) if mast > TALLEST_MAST && self.hindrance != Hindrance::TooSteep => {
                format!("{cause}; no mast of up to {TALLEST_MAST} m would see it")
            }
            Some(mast) => format!("{cause}; a mast of {} would see it", length(mast, false)),
            None => cause,
        }
    }
}
