//! The checker's own radar equation, worked in decibels by the rules in docs/detection.md.

mod diffraction;
pub(super) mod reaches;
mod signal;
#[cfg(test)]
mod tests;

use std::f64::consts::{LN_2, PI};

use serde::Serialize;

use self::diffraction::Link;
use super::{heights::Heights, tolerance};
use crate::{
    geometry::{Frame, Point},
    scene::{
        detection::{
            Shortcoming,
            equation::{BEAM_LOSS, NEAREST, SIDELOBES, THERMAL_NOISE},
            rain::{EXPONENT, Fit, LOG_FACTOR},
        },
        sight::Mast,
        terrain::EARTH_RADIUS,
    },
    settings::{
        Model,
        catalogue::{Datasheet, SPEED_OF_LIGHT},
    },
};

/// The gains and losses between one radar and one target, in dB. They sum to its margin.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Levels {
    /// The energy of a pulse, in dB above a joule.
    pub pulse: f64,
    /// The gain there and back, with the square of the wavelength.
    pub antenna: f64,
    pub target: f64,
    pub spreading: f64,
    pub vertical_beam: f64,
    pub diffraction: f64,
    pub rain_attenuation: f64,
    pub loss: f64,
    /// Of the receiver, in dB below a joule.
    pub noise: f64,
    /// The ratio of signal to noise that each pulse needs.
    pub needed: f64,
    /// How much more it needs for the rain's own echo.
    pub rain_clutter: f64,
}

impl Levels {
    /// Each with its name for people.
    pub fn lines(&self) -> [(&'static str, f64); 11] {
        [
            ("energy of a pulse", self.pulse),
            ("antenna, both ways", self.antenna),
            ("cross-section of the target", self.target),
            ("spreading, both ways", self.spreading),
            ("off the vertical beam", self.vertical_beam),
            ("diffraction, both ways", self.diffraction),
            ("attenuation by rain", self.rain_attenuation),
            ("losses", self.loss),
            ("above the receiver's noise", self.noise),
            ("needed for detection", self.needed),
            ("clutter from rain", self.rain_clutter),
        ]
    }

    pub fn margin(&self) -> f64 {
        self.lines().iter().map(|line| line.1).sum()
    }
}

/// The levels of one type that are the same for every target.
struct Receiver {
    /// At one metre, on the axis, and with no clutter.
    levels: Levels,
    /// In dB: how far rain's echo from one metre off asks more of a target than noise does.
    clutter: f64,
    frequency: f64,
    tilt: f64,
    vertical_width: f64,
}

fn decibels(ratio: f64) -> f64 {
    10.0 * ratio.log10()
}

impl Receiver {
    fn new(sheet: &Datasheet, model: &Model) -> Option<Self> {
        let (rcs, frequency, rate) = (model.rcs?, sheet.frequency?, model.rain());
        let wavelength = decibels(SPEED_OF_LIGHT / frequency) - 90.0;
        let needed = |pulses| signal::needed(pulses, model.pd(), model.pfa());
        let fitted = |Fit { bells, slope, offset }| {
            let log = frequency.log10();
            bells.iter().fold(slope * log + offset, |sum, [a, b, c]| {
                sum + a / f64::exp((log - b) * (log - b) / (c * c))
            })
        };
        let per_kilometre = 10f64.powf(fitted(LOG_FACTOR)) * rate.powf(fitted(EXPONENT));
        let levels = Levels {
            pulse: decibels(sheet.power? * sheet.pulse?) - 60.0,
            antenna: 2.0 * (sheet.gain? + wavelength),
            target: decibels(rcs),
            spreading: -3.0 * decibels(4.0 * PI),
            rain_attenuation: -per_kilometre / 500.0,
            loss: -sheet.loss?,
            noise: -decibels(THERMAL_NOISE) - sheet.noise_figure?,
            needed: -needed(sheet.pulses()?),
            ..Levels::default()
        };
        let drops =
            decibels(PI.powi(5) * 0.93 * 200.0) - 180.0 + 1.6 * decibels(rate) - 4.0 * wavelength;
        let beam = sheet.beam_width?.to_radians() * sheet.vertical_beam_width?.to_radians();
        let cell = decibels(PI * beam * sheet.cell_depth()? / (16.0 * LN_2));
        let over_noise = Levels { target: drops + cell, rain_attenuation: 0.0, ..levels }.margin();
        Some(Self {
            levels,
            clutter: over_noise + needed(1.0) - sheet.rain_rejection.unwrap_or(0.0),
            frequency,
            tilt: sheet.tilt.unwrap_or(0.0),
            vertical_width: sheet.vertical_beam_width?,
        })
    }

    /// On the axis, with nothing near the path.
    fn in_free_space(&self, distance: f64) -> Levels {
        let distance = distance.max(NEAREST);
        let rain_attenuation = self.levels.rain_attenuation * distance;
        let clutter = self.clutter - 2.0 * decibels(distance) + rain_attenuation;
        Levels {
            spreading: self.levels.spreading - 4.0 * decibels(distance),
            rain_attenuation,
            rain_clutter: -decibels(1.0 + 10f64.powf(clutter / 10.0)),
            ..self.levels
        }
    }
}

/// What the catalogue's types resolve and detect, under one scene's conditions.
pub(super) struct Detector<'a> {
    frame: &'a Frame,
    model: &'a Model,
    /// For each type, if a cross-section is given.
    receivers: Vec<Option<Receiver>>,
}

impl<'a> Detector<'a> {
    pub fn new(frame: &'a Frame, model: &'a Model) -> Self {
        let receivers = model.catalogue.iter().map(|sheet| Receiver::new(sheet, model));
        Self { frame, model, receivers: receivers.collect() }
    }

    /// The longer side of a mast's resolution cell at a distance, if its type has the figures.
    pub fn cell(&self, mast: &Mast, distance: f64) -> Option<f64> {
        let sheet = &self.model.catalogue[mast.radar_type?];
        Some(sheet.cell_depth()?.max(distance * sheet.beam_width? * PI / 180.0))
    }

    /// The part of a range in which a mast's type has the separation asked for. Negative if none.
    pub fn resolved_range(&self, mast: &Mast, range: f64) -> f64 {
        let Some(sheet) = mast.radar_type.map(|index| &self.model.catalogue[index]) else {
            // Nothing is known of what a radar of no type resolves or detects.
            return if self.is_idle() { range } else { -1.0 };
        };
        match self.model.separation.zip(sheet.beam_width) {
            None => range,
            Some((asked, _)) if self.cell(mast, 0.0) > Some(asked) => -1.0,
            Some((asked, width)) => range.min(asked / width * 180.0 / PI),
        }
    }

    #[inline]
    pub fn is_idle(&self) -> bool {
        self.model.separation.is_none() && self.model.rcs.is_none()
    }

    fn resolves(&self, mast: &Mast, distance: f64) -> bool {
        distance
            <= tolerance::reach(self.frame, mast.position, self.resolved_range(mast, f64::INFINITY))
    }

    fn receiver(&self, mast: &Mast) -> Option<&Receiver> {
        self.receivers[mast.radar_type?].as_ref()
    }

    /// No target at this distance has a greater margin. None if none is asked of this mast.
    pub fn greatest_margin(&self, mast: &Mast, distance: f64) -> Option<f64> {
        Some(self.receiver(mast)?.in_free_space(distance).margin())
    }

    /// Whether a mast would watch a target at such a distance, were nothing else against it.
    #[inline]
    pub fn may_watch(&self, mast: &Mast, target: Point) -> bool {
        if self.is_idle() {
            return true;
        }
        let distance = mast.position.distance(target);
        let is_loud = |margin: f64| margin >= self.model.margin();
        self.resolves(mast, distance) && self.greatest_margin(mast, distance).is_none_or(is_loud)
    }

    /// Whether a mast has margin enough on a target that it has in sight.
    pub fn detects(&self, heights: &Heights, mast: &Mast, target: Point) -> bool {
        let is_enough = |levels: Levels| levels.margin() >= self.model.margin();
        self.receiver(mast).is_none() || self.levels(heights, mast, target).is_some_and(is_enough)
    }

    /// For a target in sight. None if no margin is asked of this mast.
    pub fn levels(&self, heights: &Heights, mast: &Mast, target: Point) -> Option<Levels> {
        let (receiver, distance) = (self.receiver(mast)?, mast.position.distance(target));
        let link = Link {
            distance: distance / 1000.0,
            radius: self.model.refraction() * EARTH_RADIUS / 1000.0,
            frequency: receiver.frequency,
        };
        let (height, target_height) = (mast.height.unwrap_or(0.0), self.model.target_height());
        let profiles = heights.whole_profiles(mast.position, height, target);
        let antenna = profiles.first()?.foot + height;
        let losses = profiles.iter().map(|profile| link.loss(profile, antenna, target_height));
        let one_way = if distance < NEAREST { 0.0 } else { losses.fold(f64::INFINITY, f64::min) };
        let below = ((antenna - profiles[0].target) / distance.max(NEAREST)).atan().to_degrees();
        let widths = (below - receiver.tilt) / receiver.vertical_width;
        Some(Levels {
            vertical_beam: -SIDELOBES.min(BEAM_LOSS * widths.powi(2)),
            diffraction: -2.0 * one_way,
            ..receiver.in_free_space(distance)
        })
    }

    /// What keeps a mast from watching a target that it has in sight, if anything.
    pub fn shortcoming(
        &self,
        heights: Option<&Heights>,
        mast: &Mast,
        target: Point,
    ) -> Option<Shortcoming> {
        let distance = mast.position.distance(target);
        if !self.resolves(mast, distance) {
            let (cell, asked) = self.cell(mast, distance).zip(self.model.separation)?;
            return Some(Shortcoming::Unresolved { cell, asked });
        }
        let levels = self.levels(heights?, mast, target)?;
        let rain = levels.rain_attenuation + levels.rain_clutter;
        let (lacks, losses) = (
            self.model.margin() - levels.margin(),
            [-rain, -levels.diffraction, -levels.vertical_beam],
        );
        (lacks > 0.0).then_some(Shortcoming::Undetected { lacks, losses })
    }
}
