//! The delta-Bullington loss of a line in sight, in the terms and units of ITU-R P.452.

use std::f64::consts::PI;

use crate::{
    scene::detection::diffraction::{END, LAND, LOWEST},
    settings::catalogue::SPEED_OF_LIGHT,
    verify::heights::Profile,
};

/// A piece is tried at so many steps, and each peak among them is then climbed.
const STEPS: usize = 8;

pub(super) struct Link {
    /// In km.
    pub distance: f64,
    pub radius: f64,
    /// In GHz.
    pub frequency: f64,
}

impl Link {
    /// One way, in dB. The profile is whole, and has the Earth's curve in it.
    pub fn loss(&self, profile: &Profile, antenna: f64, target_height: f64) -> f64 {
        let room = |share: f64, height: f64| profile.line(antenna, share) - height;
        let decks =
            profile.decks.iter().flat_map(|deck| [0, 1].map(|at| (deck.span[at], deck.top[at])));
        let beneath = decks.filter(|&(share, top)| room(share, top) >= -1e-3);
        let mut worst =
            beneath.fold(-1.0, |worst, (at, top)| self.parameter(at, room(at, top)).max(worst));
        let (mut first_sum, mut second_sum) = (0.0, 0.0);
        for piece in &profile.pieces {
            let [from, to] = piece.span;
            let shares = [from, from.midpoint(to), to];
            let rooms = [0, 1, 2].map(|at| room(shares[at], piece.heights[at]));
            worst = self.worst_on(piece.span, rooms, worst);
            for (at, weight) in [1.0, 4.0, 1.0].into_iter().enumerate() {
                let area =
                    (piece.heights[at] - self.bulge(shares[at])) * (to - from) * weight / 6.0;
                first_sum += 2.0 * area;
                second_sum += 6.0 * area * shares[at];
            }
        }
        // Nothing stands above a line in sight, so the smooth Earth needs no lowering for that.
        let smooth = [2.0 * first_sum - second_sum, second_sum - first_sum];
        let heights = [
            antenna - smooth[0].min(profile.foot),
            profile.target - smooth[1].min(profile.target - target_height),
        ];
        let heights = heights.map(|height| height.max(LOWEST));
        let over_sphere = self.spherical(heights);
        let delta =
            if over_sphere > 0.0 { over_sphere - self.smooth_bullington(heights) } else { 0.0 };
        self.bullington(worst.min(0.0)) + delta.max(0.0)
    }

    fn wavelength(&self) -> f64 {
        SPEED_OF_LIGHT / self.frequency * 1e-9
    }

    fn bulge(&self, share: f64) -> f64 {
        500.0 * self.distance * self.distance * share * (1.0 - share) / self.radius
    }

    /// ν of an edge that lies `room` below the line.
    fn parameter(&self, share: f64, room: f64) -> f64 {
        let share = share.clamp(END, 1.0 - END);
        -room * (0.002 / (self.wavelength() * self.distance * share * (1.0 - share))).sqrt()
    }

    /// The greater of `worst` and the highest ν on a parabola, given by its room at three places.
    fn worst_on(&self, [from, to]: [f64; 2], [first, middle, last]: [f64; 3], worst: f64) -> f64 {
        let sag = (first + last) / 2.0 - middle;
        let least = first.min(last) - sag.max(0.0);
        if least > 0.0 && self.parameter(0.5_f64.clamp(from, to), least) <= worst {
            return worst;
        } else if from == to {
            return worst.max(self.parameter(from, first));
        }
        let at = |share: f64| {
            let share = share.clamp(END, 1.0 - END);
            let part = (share - from) / (to - from);
            self.parameter(share, first + (last - first) * part - 4.0 * sag * part * (1.0 - part))
        };
        let place = |step: usize| from + (to - from) * step.min(STEPS) as f64 / STEPS as f64;
        let tried: [f64; STEPS + 1] = std::array::from_fn(|step| at(place(step)));
        (0..=STEPS).fold(worst, |worst, step| {
            let (before, after) = (step.saturating_sub(1), (step + 1).min(STEPS));
            let is_peak = tried[step] >= tried[before] && tried[step] >= tried[after];
            let peak = if is_peak { climb([place(before), place(after)], at) } else { f64::MIN };
            worst.max(peak).max(tried[step])
        })
    }

    fn bullington(&self, parameter: f64) -> f64 {
        if parameter <= -0.78 {
            return 0.0;
        }
        let edge =
            6.9 + 20.0 * (((parameter - 0.1).powi(2) + 1.0).sqrt() + parameter - 0.1).log10();
        edge + (1.0 - (-edge / 6.0).exp()) * (10.0 + 0.02 * self.distance)
    }

    fn horizon(&self, height: f64) -> f64 {
        (0.002 * self.radius * height).sqrt()
    }

    pub fn smooth_bullington(&self, [from, to]: [f64; 2]) -> f64 {
        let room = |share: f64| from + (to - from) * share - self.bulge(share);
        if self.distance < self.horizon(from) + self.horizon(to) {
            return self.bullington(self.worst_on([0.0, 1.0], [0.0, 0.5, 1.0].map(room), -1.0));
        }
        // The rays from the two ends touch the sphere at their horizons.
        let slope = |height| (500.0 * self.distance - 1000.0 * self.horizon(height)) / self.radius;
        let edge = (to - from + slope(to) * self.distance) / (slope(from) + slope(to));
        let share = edge / self.distance;
        let above = slope(from) * edge - (to - from) * share;
        self.bullington(if above.is_finite() { self.parameter(share, -above) } else { 0.0 })
    }

    pub fn spherical(&self, heights @ [from, to]: [f64; 2]) -> f64 {
        let distance = self.distance;
        if distance >= self.horizon(from) + self.horizon(to) {
            return self.first_term(self.radius, heights);
        }
        let c = (from - to) / (from + to);
        let m = 250.0 * distance * distance / (self.radius * (from + to));
        let angle = (1.5 * c * (3.0 * m / (m + 1.0).powi(3)).sqrt()).clamp(-1.0, 1.0).acos();
        let b = 2.0 * ((m + 1.0) / (3.0 * m)).sqrt() * (PI / 3.0 + angle / 3.0).cos();
        // On a nearly flat Earth that has lost its digits, and the reflection is a mirror's.
        let near = distance / 2.0 * (1.0 + if m < 1e-10 { c } else { b });
        let far = distance - near;
        let lowered = |height: f64, away: f64| height - 500.0 * away * away / self.radius;
        let clearance = (lowered(from, near) * far + lowered(to, far) * near) / distance;
        let required = 17.456 * (near * far * self.wavelength() / distance).sqrt();
        if clearance > required {
            return 0.0;
        }
        let grazing = 500.0 * (distance / (from.sqrt() + to.sqrt())).powi(2);
        (1.0 - clearance / required) * self.first_term(grazing, heights).max(0.0)
    }

    fn first_term(&self, radius: f64, heights: [f64; 2]) -> f64 {
        let (f, [permittivity, conductivity]) = (self.frequency, LAND);
        let k = 0.036
            * (radius * f).powf(-1.0 / 3.0)
            * ((permittivity - 1.0).powi(2) + (18.0 * conductivity / f).powi(2)).powf(-0.25);
        let beta =
            (1.0 + 1.6 * k.powi(2) + 0.67 * k.powi(4)) / (1.0 + 4.5 * k.powi(2) + 1.53 * k.powi(4));
        let x = 21.88 * beta * (f / radius.powi(2)).powf(1.0 / 3.0) * self.distance;
        let mut loss = match x {
            1.6.. => 17.6 * x - 11.0 - 10.0 * x.log10(),
            _ => 20.0 * x.log10() + 5.6488 * x.powf(1.425),
        };
        for height in heights {
            let b = beta * 0.9575 * beta * (f * f / radius).powf(1.0 / 3.0) * height;
            let gain = match b {
                ..=2.0 => 20.0 * (b + 0.1 * b.powi(3)).log10(),
                _ => 17.6 * (b - 1.1).sqrt() - 5.0 * (b - 1.1).log10() - 8.0,
            };
            loss -= gain.max(2.0 + 20.0 * k.log10());
        }
        loss
    }
}

/// The top of a function that has one peak between two places, by golden section.
fn climb([mut low, mut high]: [f64; 2], function: impl Fn(f64) -> f64) -> f64 {
    const GOLDEN: f64 = 0.618_033_988_749_895;
    let at = |place: f64| (place, function(place));
    let (mut left, mut right) = (at(high - GOLDEN * (high - low)), at(low + GOLDEN * (high - low)));
    for _ in 0..40 {
        if left.1 < right.1 {
            (low, left) = (left.0, right);
            right = at(low + GOLDEN * (high - low));
        } else {
            (high, right) = (right.0, left);
            left = at(high - GOLDEN * (high - low));
        }
    }
    left.1.max(right.1)
}
