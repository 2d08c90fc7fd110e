//! How much weight disks hold, beside what they cost.

use crate::{geometry::Point, scene::cost::CostLaw};

/// A disk may hold this much more than it costs. The proven bound is lowered to match.
pub(super) const GREATEST_LOAD: f64 = 1.0 + 1e-7;

/// A point with a positive weight.
#[derive(Clone, Copy)]
pub(super) struct Weighted {
    pub point: Point,
    pub weight: f64,
    /// The index of the requirement under whose conditions it is seen.
    pub part: usize,
}

/// A disk that holds more weight than it costs.
pub(super) struct Overload {
    pub centre: Point,
    pub range: f64,
    pub weight: f64,
    pub cost: f64,
}

/// No less than the greatest ratio of weight to cost among some disks, or one that refutes the
/// certificate.
pub(super) type Load = Result<f64, Overload>;

/// The least that a radar costs somewhere.
#[derive(Clone, Copy)]
pub(in crate::verify) struct Tariff<'a> {
    pub law: &'a CostLaw,
    pub site_cost: f64,
    pub max_range: f64,
    /// What the certificate asks for a unit of cost, and for a radar.
    pub prices: [f64; 2],
    /// How far two honest computations of one distance may differ.
    pub rounding: f64,
}

impl Tariff<'_> {
    /// Infinite beyond the longest range. Never falls as the distance grows.
    #[inline]
    pub fn cost(&self, distance: f64) -> f64 {
        // Beside a bank, rounding alone can turn a small cost into none. It must not also push a
        // tie past a range limit, for that would hide a disk from the check.
        let padded = match self.law {
            CostLaw::Types(_) => distance,
            law => {
                let longest = law.longest_range(self.max_range).unwrap_or(0.0);
                (distance + self.rounding).min(longest).max(distance)
            }
        };
        let cost = self.site_cost + self.law.of(padded, self.max_range);
        if cost.is_finite() { self.prices[0] * cost + self.prices[1] } else { cost }
    }
}

/// A disk, without its centre.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub range: f64,
    pub weight: f64,
}

/// Turns each point's distance and weight into the disks that end at a point, by rising range.
pub(super) fn accumulate(steps: &mut [Step], mut held: f64) {
    steps.sort_unstable_by(|a, b| a.range.total_cmp(&b.range));
    for step in steps {
        held += step.weight;
        step.weight = held;
    }
}

/// The load of the disks at one centre.
pub(super) fn load_at(centre: Point, steps: &[Step], tariff: &Tariff) -> Load {
    steps.iter().try_fold(0.0, |load: f64, &Step { range, weight }| {
        let cost = tariff.cost(range);
        if weight > cost * GREATEST_LOAD {
            Err(Overload { centre, range, weight, cost })
        } else {
            Ok(load.max(weight / cost))
        }
    })
}

/// Like [`accumulate`], but in linear time, by moving points in to the nearest of their bucket.
/// Each step then holds every point that is nearer than the next step.
pub(super) fn staircase(points: &[Weighted], ranges: &[f64], most: f64, held: f64) -> Vec<Step> {
    let within = || ranges.iter().zip(points).filter(|&(&range, _)| range <= most);
    let (low, high) = within()
        .fold((f64::INFINITY, 0.0_f64), |(low, high), (&at, _)| (low.min(at), high.max(at)));
    let count = (2 * points.len()).clamp(1, 2048);
    let scale = count as f64 / (high - low);
    let mut steps = vec![Step { range: f64::INFINITY, weight: 0.0 }; count];
    for (&range, point) in within() {
        let step = &mut steps[(((range - low) * scale) as usize).min(count - 1)];
        *step = Step { range: step.range.min(range), weight: step.weight + point.weight };
    }
    let mut held = held;
    steps.retain_mut(|step| {
        held += step.weight;
        step.weight = held;
        step.range.is_finite()
    });
    steps
}
