//! The radar equation of one type, for one target in one rain.

use std::f64::consts::{LN_2, PI};

use super::{rain, swerling};
use crate::settings::{
    Model,
    catalogue::{Datasheet, SPEED_OF_LIGHT},
};

/// Boltzmann's constant times 290 K, in joules.
pub(crate) const THERMAL_NOISE: f64 = 1.380_649e-23 * 290.0;
/// A Gaussian beam loses so many dB, there and back, one beam width from its axis.
pub(crate) const BEAM_LOSS: f64 = 24.08;
/// In dB, there and back. Sidelobes keep the loss from growing further.
pub(crate) const SIDELOBES: f64 = 50.0;
/// In metres. A target at the foot of the mast counts as this far off, so that its margin is finite.
pub(crate) const NEAREST: f64 = 1.0;

#[derive(Clone, Debug)]
pub(super) struct Equation {
    pub wavelength: f64,
    /// What noise asks of the echo at one metre, and what rain does, as multiples of the target's.
    noise: f64,
    clutter: f64,
    /// In dB a metre, there and back.
    attenuation: f64,
    /// In radians.
    tilt: f64,
    vertical_width: f64,
}

impl Equation {
    /// None if no target is given, or if the sheet lacks a figure.
    pub fn new(sheet: &Datasheet, model: &Model) -> Option<Self> {
        let (rcs, rate) = (model.rcs?, model.rain());
        let needed = |pulses| swerling::required_ratio(pulses, model.pd(), model.pfa());
        let wavelength = SPEED_OF_LIGHT / (sheet.frequency? * 1e9);
        let sent = sheet.power? * sheet.pulse? * 1e-6 * (ratio(sheet.gain?) * wavelength).powi(2);
        let noise = (4.0 * PI).powi(3) * THERMAL_NOISE * ratio(sheet.noise_figure? + sheet.loss?);
        let [width, vertical_width] =
            [sheet.beam_width?, sheet.vertical_beam_width?].map(f64::to_radians);
        let volume = PI * width * vertical_width * sheet.cell_depth()? / (16.0 * LN_2);
        let rejection = ratio(sheet.rain_rejection.unwrap_or(0.0));
        Some(Self {
            wavelength,
            noise: needed(sheet.pulses()?) * noise / sent / rcs,
            clutter: needed(1.0) * rain::reflectivity(wavelength, rate) * volume / rejection / rcs,
            attenuation: 2.0 * rain::attenuation(sheet.frequency?, rate),
            tilt: sheet.tilt.unwrap_or(0.0).to_radians(),
            vertical_width,
        })
    }

    /// The margin on the beam's axis, with nothing near the path. It falls with distance.
    #[inline]
    pub fn free_margin(&self, distance: f64) -> f64 {
        let square = distance.max(NEAREST).powi(2);
        let noise = self.noise * square * ratio(self.attenuation * distance.max(NEAREST));
        -10.0 * ((noise + self.clutter) * square).log10()
    }

    /// The dB of that margin that rain has taken.
    pub fn rain_loss(&self, distance: f64) -> f64 {
        let dry = Self { clutter: 0.0, attenuation: 0.0, ..*self };
        dry.free_margin(distance) - self.free_margin(distance)
    }

    /// The dB lost on a target that lies `drop` below the antenna.
    #[inline]
    pub fn beam_loss(&self, drop: f64, distance: f64) -> f64 {
        let off_axis = (drop.atan2(distance.max(NEAREST)) - self.tilt) / self.vertical_width;
        (BEAM_LOSS * off_axis * off_axis).min(SIDELOBES)
    }
}

#[inline]
fn ratio(decibels: f64) -> f64 {
    (decibels * (std::f64::consts::LN_10 / 10.0)).exp()
}
