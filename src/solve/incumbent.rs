//! The best plan and the best bound so far, and when the one proves the other.

use super::trace::{Gain, Part, Trace};

/// A gap of 0 means this: a few times the error of summing costs and of the tolerance on ties.
const ROUNDING_GAP: f64 = 2e-10;

/// Rounding may put a true bound this share above a plan's value, and no more.
const ROUNDING_EXCESS: f64 = 1e-7;

/// A bound, which is the value itself where only rounding parts them. One that is clearly higher is
/// false, and is passed on so that the fault is reported.
pub(crate) fn within_rounding(bound: f64, value: f64, scale: f64) -> f64 {
    if bound <= value + ROUNDING_EXCESS * scale { bound.min(value) } else { bound }
}

/// A number of which every plan's value is a whole multiple, if there is one.
#[derive(Clone, Copy, Default)]
pub(crate) struct Unit(pub Option<f64>);

impl Unit {
    /// The share of a bound that is put down to rounding. The checker's is half of this.
    const DOUBT: f64 = 2e-9;

    /// The least possible value at or above `bound`.
    pub fn rounded_up(self, bound: f64) -> f64 {
        let multiple = |unit: f64| (bound * (1.0 - Self::DOUBT) / unit).ceil() * unit;
        self.0.map_or(bound, multiple).max(bound)
    }

    /// Nearly the least bound that rounds up to `value` or more.
    pub fn enough_for(self, value: f64) -> f64 {
        let past_last = |unit| self.rounded_up(value) * (1.0 + 4.0 * Self::DOUBT) - unit;
        self.0.map_or(value, past_last).min(value)
    }
}

/// How near a bound must come to a plan's value.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tolerance {
    pub gap: f64,
    pub unit: Unit,
    /// All the weight, where the value is the weight missed. The gap is then one of the weight watched.
    pub weight: Option<f64>,
}

impl Tolerance {
    /// A little less than was asked, so that writing a plan down cannot tip it over.
    pub fn gap(&self) -> f64 {
        (self.gap * (1.0 - 1e-4)).clamp(ROUNDING_GAP, 1.0 - ROUNDING_GAP)
    }

    /// The least bound that proves a plan of this value, once it is rounded up.
    pub fn needed(&self, value: f64) -> f64 {
        match self.weight {
            Some(weight) => ((value - self.gap() * weight) / (1.0 - self.gap())).min(value),
            None => value * (1.0 - self.gap()),
        }
    }

    /// The most that rounding can move a value.
    pub fn blur(&self, value: f64) -> f64 {
        1e-10 * self.weight.unwrap_or(value.abs())
    }

    fn rounded_up(&self, bound: f64) -> f64 {
        self.unit.rounded_up(bound - self.weight.map_or(0.0, |_| self.blur(0.0))).max(bound)
    }
}

/// Lower values are better: a cost, or the weight that is missed.
pub(crate) struct Incumbent<'a, Plan> {
    pub plan: Plan,
    /// Infinite until there is a plan.
    pub value: f64,
    /// Infinite if there can be none.
    bound: f64,
    pub tolerance: Tolerance,
    trace: &'a Trace,
}

impl<'a, Plan: Default> Incumbent<'a, Plan> {
    pub fn new(tolerance: Tolerance, trace: &'a Trace) -> Self {
        Self { plan: Plan::default(), value: f64::INFINITY, bound: 0.0, tolerance, trace }
    }

    pub fn bound(&self) -> f64 {
        within_rounding(self.bound, self.value, self.tolerance.weight.unwrap_or(self.value))
    }

    pub fn is_proven(&self) -> bool {
        self.is_proven_by(self.bound)
    }

    pub fn is_proven_by(&self, bound: f64) -> bool {
        self.tolerance.rounded_up(bound) >= self.tolerance.needed(self.value)
    }

    /// Keeps a plan if it is the best so far, and says whether it is.
    pub fn offer(&mut self, part: Part, plan: Plan, value: f64) -> bool {
        let is_better = value < self.value;
        if is_better {
            self.trace.gained(part, Gain::Plan, [self.value, value]);
            (self.plan, self.value) = (plan, value);
        }
        is_better
    }

    /// Takes a bound on every plan.
    pub fn raise_bound(&mut self, part: Part, bound: f64) {
        debug_assert!(!bound.is_nan());
        let bound = self.tolerance.rounded_up(bound);
        if bound > self.bound {
            self.trace.gained(part, Gain::Bound, [self.bound, bound]);
            self.bound = bound;
        }
    }

    /// Takes a bound on the plans that are better than this one.
    pub fn bound_better_plans(&mut self, part: Part, bound: f64) {
        self.raise_bound(part, bound.min(self.value));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_false_bound_is_not_hidden_by_the_plan() {
        let mut best = Incumbent::new(Tolerance::default(), Trace::NONE);
        best.offer(Part("greedy"), (), 10.0);
        best.raise_bound(Part("rounding"), 10.0 + 1e-9);
        assert_eq!(best.bound(), 10.0);
        best.raise_bound(Part("fault"), 10.1);
        assert_eq!(best.bound(), 10.1);
    }
}
