//! The diffraction on the way to one target, from each mast of one site.

use super::diffraction::Path;
use crate::{
    geometry::Point,
    scene::terrain::{EARTH_RADIUS, Line, Profile, Terrain},
};

/// Draws no more of the ground than the question needs, and draws it once.
pub(super) struct RadioPath<'a> {
    line: Line<'a>,
    /// From the target to the lowest antenna that is asked about.
    lowest: Path,
    longest_wavelength: f64,
    /// The heights of the surface under the two ends.
    ground: [f64; 2],
    /// For each side of the line: what comes near it, and the whole.
    near: Vec<Profile>,
    whole: Vec<Profile>,
}

impl<'a> RadioPath<'a> {
    /// No mast that is asked about may be lower than `lowest`, and no wavelength longer than `longest`.
    pub fn new(
        terrain: &'a Terrain,
        (mast, foot): (Point, f64),
        target: Point,
        [lowest, longest]: [f64; 2],
    ) -> Option<Self> {
        let (line, rules) = (terrain.line(mast, target)?, &terrain.rules);
        let ends = [line.target_height(), foot + lowest];
        Some(Self {
            line,
            lowest: Path {
                length: mast.distance(target),
                radius: rules.refraction * EARTH_RADIUS,
                ends,
            },
            longest_wavelength: longest,
            ground: [ends[0] - rules.target_height, foot],
            near: Vec::new(),
            whole: Vec::new(),
        })
    }

    /// How far the target lies below the antenna of a mast.
    pub fn drop_from(&self, mast: f64) -> f64 {
        self.ground[1] + mast - self.lowest.ends[0]
    }

    /// The most that a line in sight can lose one way, if that is known without a profile.
    pub fn greatest_loss(&self, mast: f64, wavelength: f64) -> Option<f64> {
        self.lacks_delta(mast, wavelength).then(|| self.lowest.bullington(0.0, wavelength))
    }

    /// The loss one way, in dB, from a mast that has the target in sight.
    pub fn loss(&mut self, mast: f64, wavelength: f64) -> f64 {
        if self.lowest.length < super::equation::NEAREST {
            return 0.0;
        }
        let (lacks_delta, lowest) = (self.lacks_delta(mast, wavelength), self.lowest);
        let sides = || self.line.sides().iter();
        if self.near.is_empty() {
            let least = lowest.harmless(self.longest_wavelength);
            let is_idle = |span, top| lowest.stays_above(span, top, least);
            self.near = sides().map(|&side| self.line.profile(side, is_idle)).collect();
        }
        if !lacks_delta && self.whole.is_empty() {
            self.whole = sides().map(|&side| self.line.profile(side, |_, _| false)).collect();
        }
        let path = Path { ends: [lowest.ends[0], self.ground[1] + mast], ..lowest };
        let loss = |(side, near): (usize, &Profile)| {
            let decks = near.decks.iter().filter(|deck| !path.passes_under(deck));
            let intrusion =
                path.intrusion(near.pieces.iter().chain(decks), path.harmless(wavelength));
            let whole = self.whole.get(side).filter(|_| !lacks_delta);
            let delta = whole.map(|it| path.smoothed(&it.pieces, self.ground).delta(wavelength));
            path.bullington(intrusion.min(0.0), wavelength) + delta.unwrap_or(0.0)
        };
        self.near.iter().enumerate().map(loss).fold(f64::INFINITY, f64::min)
    }

    /// The smooth Earth lies no higher than the ground at either end.
    fn lacks_delta(&self, mast: f64, wavelength: f64) -> bool {
        let ends = [self.lowest.ends[0] - self.ground[0], mast];
        Path { ends, ..self.lowest }.is_well_clear(wavelength)
    }
}
