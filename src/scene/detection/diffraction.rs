//! The delta-Bullington loss of ITU-R P.452, for land and horizontal polarisation.
//!
//! The Recommendation takes a profile's points. Here the profile is continuous, so each maximum is
//! found within its piece. All lengths are metres, and a place is a share of the path.

use crate::{scene::terrain::Piece, settings::catalogue::SPEED_OF_LIGHT};

/// A knife edge with a lower parameter than this costs nothing.
const HARMLESS: f64 = -0.78;
/// The ends of a path are no obstacles, so this share of it is left off each.
pub(crate) const END: f64 = 1e-9;
/// The formulae divide by the heights above the smooth Earth, so those count as at least this.
pub(crate) const LOWEST: f64 = 0.01;
/// Of land: the relative permittivity, and the conductivity in siemens a metre.
pub(crate) const LAND: [f64; 2] = [22.0, 0.003];

/// A straight line between two heights, over an Earth of some effective radius.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Path {
    pub length: f64,
    pub radius: f64,
    pub ends: [f64; 2],
}

impl Path {
    /// How far a piece, raised by the Earth's curve, is above the line: the coefficients of a
    /// parabola in u, which runs from -1 to 1 along the piece.
    #[inline]
    fn excess(&self, piece: &Piece) -> [f64; 3] {
        let ([from, to], [first, middle, last]) = (piece.span, piece.heights);
        let (share, half) = (from.midpoint(to), (to - from) / 2.0);
        let (bulge, climb) = (self.bulge(), self.ends[1] - self.ends[0]);
        [
            middle + bulge * share * (1.0 - share) - self.ends[0] - climb * share,
            (last - first) / 2.0 + (bulge * (1.0 - 2.0 * share) - climb) * half,
            first.midpoint(last) - middle - bulge * half * half,
        ]
    }

    fn bulge(&self) -> f64 {
        self.length * self.length / (2.0 * self.radius)
    }

    /// Whether the middle of a piece lies higher than the line, by more than rounding.
    pub fn passes_under(&self, piece: &Piece) -> bool {
        self.excess(piece)[0] > 1e-3
    }

    /// The intrusion below which there is no loss at a wavelength.
    pub fn harmless(&self, wavelength: f64) -> f64 {
        HARMLESS * (wavelength * self.length / 2.0).sqrt()
    }

    /// Whether nothing up to a height can intrude by more than `least`, which is negative, in a span.
    #[inline]
    pub fn stays_above(&self, [from, to]: [f64; 2], top: f64, least: f64) -> bool {
        let (widest, climb) = (0.5_f64.clamp(from, to), self.ends[1] - self.ends[0]);
        let spread = widest * (1.0 - widest);
        let line = self.ends[0] + climb * if climb > 0.0 { from } else { to };
        let room = line - top - self.bulge() * spread;
        room > 0.0 && room * room >= least * least * spread
    }

    /// The height of Bullington's edge above the line, over √(s (1 - s)) at its share s. This is
    /// the same at every wavelength. An intrusion below `least` is given as that.
    pub fn intrusion<'a>(
        &self,
        pieces: impl Iterator<Item = &'a Piece> + Clone,
        least: f64,
    ) -> f64 {
        let highest = pieces.clone().fold(least, |best, piece| self.highest(piece, best));
        if highest <= 0.0 {
            return highest;
        }
        // The edge is where the steepest rays from the two ends meet.
        let steepest = |end| pieces.clone().map(|it| self.steepest(it, end)).fold(0.0, f64::max);
        (steepest(0.0) * steepest(1.0)).sqrt()
    }

    /// The greater of `best` and the most that a piece intrudes.
    fn highest(&self, piece: &Piece, best: f64) -> f64 {
        let ([e0, e1, e2], [from, to]) = (self.excess(piece), piece.span);
        let widest = 0.5_f64.clamp(from, to);
        let top = e0 + e1.abs() + e2.max(0.0);
        if top < 0.0 && top <= best * (widest * (1.0 - widest)).sqrt() {
            return best;
        }
        let (share, half) = (from.midpoint(to), (to - from) / 2.0);
        let [q0, q1, q2] = [share * (1.0 - share), half * (1.0 - 2.0 * share), -half * half];
        let intrusion = |u: f64| {
            let at = (share + half * u).clamp(END, 1.0 - END);
            let u = if half > 0.0 { (at - share) / half } else { 0.0 };
            (e0 + (e1 + e2 * u) * u) / (at * (1.0 - at)).sqrt()
        };
        // Its slope has the sign of this cubic, which has at most one root between its own turns.
        let cubic = [
            2.0 * e1 * q0 - e0 * q1,
            e1 * q1 + 4.0 * e2 * q0 - 2.0 * e0 * q2,
            3.0 * e2 * q1,
            2.0 * e2 * q2,
        ];
        let rises = |u: f64| cubic[0] + (cubic[1] + (cubic[2] + cubic[3] * u) * u) * u > 0.0;
        let [a, b] = roots([cubic[1], 2.0 * cubic[2], 3.0 * cubic[3]]);
        let mut best = best.max(intrusion(-1.0));
        for [mut low, mut high] in [[-1.0, a], [a, b], [b, 1.0]] {
            if low < high {
                best = best.max(intrusion(high));
            }
            if rises(low) && !rises(high) {
                for _ in 0..32 {
                    let middle = low.midpoint(high);
                    *(if rises(middle) { &mut low } else { &mut high }) = middle;
                }
                best = best.max(intrusion(low));
            }
        }
        best
    }

    /// The greatest excess of a piece, for each share of its distance from one end.
    fn steepest(&self, piece: &Piece, end: f64) -> f64 {
        let ([e0, e1, e2], [from, to]) = (self.excess(piece), piece.span);
        let (away, half) = (from.midpoint(to) - end, (to - from) / 2.0);
        let [a, b] = roots([e1 * away - e0 * half, 2.0 * e2 * away, e2 * half]);
        let slope = |u: f64| (e0 + (e1 + e2 * u) * u) / (away + half * u).abs().max(END);
        [-1.0, a, b, 1.0].map(slope).into_iter().fold(f64::MIN, f64::max)
    }

    /// Bullington's loss, in dB.
    pub fn bullington(&self, intrusion: f64, wavelength: f64) -> f64 {
        let parameter = intrusion * (2.0 / (wavelength * self.length)).sqrt();
        if intrusion <= self.harmless(wavelength) {
            return 0.0;
        }
        let edge = 6.9 + 20.0 * ((parameter - 0.1).hypot(1.0) + parameter - 0.1).log10();
        edge + (1.0 - (-edge / 6.0).exp()) * (10.0 + 2e-5 * self.length)
    }

    /// The same path with its ends measured from the smooth Earth that fits a whole profile.
    pub fn smoothed(&self, pieces: &[Piece], ground: [f64; 2]) -> Self {
        let (mut area, mut moment) = (0.0, 0.0);
        for &Piece { span: [from, to], heights: [first, middle, last] } in pieces {
            // Simpson's rule is exact here.
            let weight = (to - from) / 6.0;
            area += weight * (first + 4.0 * middle + last);
            moment += weight * (from * first + 2.0 * (from + to) * middle + to * last);
        }
        let mut smooth = [4.0 * area - 6.0 * moment, 6.0 * moment - 2.0 * area];
        // Ground that stands above the line on a flat Earth lowers it.
        let flat = Self { radius: f64::INFINITY, ..*self };
        let peak = |piece| {
            let [e0, e1, e2] = flat.excess(piece);
            if e1.abs() < -2.0 * e2 { e0 - e1 * e1 / (4.0 * e2) } else { e0 + e1.abs() + e2 }
        };
        let highest = pieces.iter().map(peak).fold(0.0, f64::max);
        if highest > LOWEST {
            let steepest = |end| pieces.iter().map(|it| flat.steepest(it, end)).fold(0.0, f64::max);
            let slopes = [0.0, 1.0].map(steepest);
            smooth =
                [0, 1].map(|end| smooth[end] - highest * slopes[end] / (slopes[0] + slopes[1]));
        }
        let ends = [0, 1].map(|end| (self.ends[end] - smooth[end].min(ground[end])).max(LOWEST));
        Self { ends, ..*self }
    }

    /// Bullington's loss over a smooth Earth at height 0.
    pub fn smooth_bullington(&self, wavelength: f64) -> f64 {
        let level = [Piece { span: [0.0, 1.0], heights: [0.0; 3] }];
        self.bullington(self.intrusion(level.iter(), self.harmless(wavelength)), wavelength)
    }

    /// What a smooth Earth at height 0 costs beyond Bullington's loss over it.
    pub fn delta(&self, wavelength: f64) -> f64 {
        match self.spherical(wavelength) {
            0.0 => 0.0,
            loss => (loss - self.smooth_bullington(wavelength)).max(0.0),
        }
    }

    /// Whether there is surely no [`delta`](Self::delta), here or with either end higher.
    pub fn is_well_clear(&self, wavelength: f64) -> bool {
        // The ends alone give an intrusion of -2 √(h₁ h₂), and the curve adds at most half its bulge.
        let intrusion = self.bulge() / 2.0 - 2.0 * (self.ends[0] * self.ends[1]).sqrt();
        intrusion < 1.01 * self.harmless(wavelength)
    }

    /// The loss over a sphere.
    pub fn spherical(&self, wavelength: f64) -> f64 {
        let Self { length, radius, ends: [first, second] } = *self;
        let roots = first.sqrt() + second.sqrt();
        if length >= (2.0 * radius).sqrt() * roots {
            return self.first_term(wavelength);
        }
        let (lean, curve) =
            ((first - second) / (first + second), self.bulge() / (2.0 * (first + second)));
        let cosine = (1.5 * lean * (3.0 * curve / (curve + 1.0).powi(3)).sqrt()).clamp(-1.0, 1.0);
        // The same as cos(π/3 + acos(x)/3), which loses its digits on a short path.
        let offset = 2.0 * ((curve + 1.0) / (3.0 * curve)).sqrt() * (cosine.asin() / 3.0).sin();
        let share = (1.0 + offset) / 2.0;
        let spread = share * (1.0 - share);
        let clearance = first + (second - first) * share - self.bulge() * spread;
        let needed = 17.456 * (spread * length / 1000.0 * wavelength).sqrt();
        if clearance > needed {
            return 0.0;
        }
        let grazing = Self { radius: (length / roots).powi(2) / 2.0, ..*self };
        (1.0 - clearance / needed) * grazing.first_term(wavelength).max(0.0)
    }

    /// The first term of the residue series.
    fn first_term(&self, wavelength: f64) -> f64 {
        let frequency = SPEED_OF_LIGHT / wavelength / 1e9;
        let (radius, [permittivity, conductivity]) = (self.radius / 1000.0, LAND);
        let surface = (permittivity - 1.0).hypot(18.0 * conductivity / frequency);
        let admittance = 0.036 / (radius * frequency).cbrt() / surface.sqrt();
        let square = admittance * admittance;
        let beta = (1.0 + (1.6 + 0.67 * square) * square) / (1.0 + (4.5 + 1.53 * square) * square);
        let distance = 21.88 * beta * (frequency / (radius * radius)).cbrt() * self.length / 1000.0;
        let by_distance = match distance >= 1.6 {
            true => 11.0 + 10.0 * distance.log10() - 17.6 * distance,
            false => -20.0 * distance.log10() - 5.6488 * distance.powf(1.425),
        };
        let by_height = self.ends.map(|height| {
            let height = 0.9575 * beta * beta * (frequency * frequency / radius).cbrt() * height;
            let gain = match height > 2.0 {
                true => 17.6 * (height - 1.1).sqrt() - 5.0 * (height - 1.1).log10() - 8.0,
                false => 20.0 * (height + 0.1 * height.powi(3)).log10(),
            };
            gain.max(2.0 + 20.0 * admittance.log10())
        });
        -by_distance - by_height[0] - by_height[1]
    }
}

/// The roots of a parabola in rising order, each brought within -1 to 1. A missing one is -1.
fn roots([c, b, a]: [f64; 3]) -> [f64; 2] {
    let large = -(b + (b * b - 4.0 * a * c).sqrt().copysign(b)) / 2.0;
    let [first, second] =
        [large / a, c / large].map(|root| if root.is_nan() { -1.0 } else { root.clamp(-1.0, 1.0) });
    [first.min(second), first.max(second)]
}
