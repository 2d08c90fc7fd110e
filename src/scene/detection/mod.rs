//! Whether a type of radar detects a target that it has in sight, and tells it from its neighbours.

pub(crate) mod diffraction;
pub(crate) mod equation;
mod radio_path;
pub(crate) mod rain;
mod reach;
mod shortcoming;
mod swerling;
#[cfg(test)]
pub(crate) mod tests;

use equation::Equation;
use radio_path::RadioPath;
pub(crate) use reach::Reach;
pub(crate) use shortcoming::{Limit, Shortcoming};

use super::{cost::RANGE_SLACK, terrain::Terrain};
use crate::{
    geometry::Point,
    settings::{Model, catalogue::Datasheet},
};

/// The reach that the radar equation allows is stretched by this share, so that the margin decides.
const REACH_SLACK: f64 = 1e-6;

/// What each type of the catalogue can do under one scene's conditions.
#[derive(Clone, Debug)]
pub(crate) struct Detection {
    types: Vec<Performance>,
    /// In dB.
    margin: f64,
    separation: Option<f64>,
}

#[derive(Clone, Debug)]
struct Performance {
    sheet: Datasheet,
    equation: Option<Equation>,
    /// Nothing farther is watched, whatever the ground. Negative if nothing at all is.
    reach: f64,
}

/// A type of the catalogue, by its index, on a mast of some height.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Antenna {
    pub radar_type: usize,
    pub height: f64,
}

impl Detection {
    pub fn new(model: &Model) -> Self {
        let (margin, separation) = (model.margin(), model.separation);
        let performance = |sheet: &Datasheet| {
            let equation = Equation::new(sheet, model);
            let mut reach = sheet.range.min(sheet.resolves_within(separation).unwrap_or(-1.0));
            if let Some(equation) = equation.as_ref().filter(|it| it.free_margin(reach) < margin) {
                let is_too_far = |log: f64| equation.free_margin(log.exp()) < margin;
                let farthest = swerling::bisect([0.0, reach.max(1.0).ln()], is_too_far).exp();
                reach = reach.min(farthest * (1.0 + REACH_SLACK));
            }
            Performance { sheet: sheet.clone(), equation, reach }
        };
        Self { types: model.catalogue.iter().map(performance).collect(), margin, separation }
    }

    /// A type watches nothing beyond this, whatever the ground. Without a radar equation it
    /// watches all that it sees up to there.
    pub fn reach(&self, radar_type: usize) -> f64 {
        self.types[radar_type].reach.max(0.0)
    }

    #[inline]
    pub fn reaches(&self, radar_type: usize, distance: f64) -> bool {
        distance * (1.0 - RANGE_SLACK) <= self.types[radar_type].reach
    }

    /// Of the antennas at one place that have a target in sight and in reach, those that detect it.
    /// Each has a bit, as in `seen`.
    pub fn detected(
        &self,
        terrain: &Terrain,
        (mast, foot): (Point, f64),
        antennas: &[Antenna],
        seen: u32,
        target: Point,
    ) -> u32 {
        let asked = || {
            let seeing = antennas.iter().zip(0_u32..).filter(|(_, bit)| seen >> bit & 1 == 1);
            seeing.filter_map(|(it, bit)| {
                Some((bit, it.height, self.types[it.radar_type].equation.as_ref()?))
            })
        };
        let Some(lowest) = asked().map(|it| it.1).reduce(f64::min) else { return seen };
        let longest = asked().map(|it| it.2.wavelength).fold(0.0, f64::max);
        let Some(mut path) = RadioPath::new(terrain, (mast, foot), target, [lowest, longest])
        else {
            return 0;
        };
        let distance = mast.distance(target);
        // The masts of one type are neighbours.
        let mut free = (usize::MAX, 0.0);
        asked().fold(seen, |detected, (bit, height, equation)| {
            let radar_type = antennas[bit as usize].radar_type;
            if free.0 != radar_type {
                free = (radar_type, equation.free_margin(distance));
            }
            let beam_loss = equation.beam_loss(path.drop_from(height), distance);
            let spare = (free.1 - beam_loss - self.margin) / 2.0;
            let is_detected = spare >= 0.0
                && (path.greatest_loss(height, equation.wavelength).is_some_and(|it| it <= spare)
                    || path.loss(height, equation.wavelength) <= spare);
            detected & !(u32::from(!is_detected) << bit)
        })
    }
}
