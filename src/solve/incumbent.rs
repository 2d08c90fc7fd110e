//! The best plan and the best bound so far, and when the one proves the other.

use super::{
    instance::{Control, Standing},
    trace::{Gain, Part},
};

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
    /// How much more the bound may fall short.
    pub allowance: f64,
}

impl Tolerance {
    /// A little less than was asked, so that writing a plan down cannot tip it over.
    pub fn gap(&self) -> f64 {
        (self.gap * (1.0 - 1e-4)).clamp(ROUNDING_GAP, 1.0 - ROUNDING_GAP)
    }

    /// The least bound that proves a plan of this value, once it is rounded up.
    pub fn needed(&self, value: f64) -> f64 {
        let needed = match self.weight {
            Some(weight) => ((value - self.gap() * weight) / (1.0 - self.gap())).min(value),
            None => value * (1.0 - self.gap()),
        };
        needed - self.allowance
    }

    /// The same before it is rounded up.
    pub fn enough(&self, value: f64) -> f64 {
        self.unit.enough_for(self.needed(value))
    }

    /// The most that rounding can move a value.
    pub fn blur(&self, value: f64) -> f64 {
        1e-10 * self.weight.unwrap_or(value.abs())
    }

    pub fn rounded_up(&self, bound: f64) -> f64 {
        self.unit.rounded_up(bound - self.weight.map_or(0.0, |_| self.blur(0.0))).max(bound)
    }
}

/// Lower values are better: a cost, or the weight that is missed.
pub(crate) struct Incumbent<'a, Plan> {
    pub plan: Plan,
    /// Until there is a plan, any number above that of all plans.
    pub value: f64,
    /// Infinite until there is a plan.
    cost: f64,
    bound: f64,
    pub tolerance: Tolerance,
    /// The plan is one of so many copies, and the values are for that one.
    pub copies: u32,
    control: Control<'a>,
}

impl<'a, Plan: Default> Incumbent<'a, Plan> {
    pub fn new(tolerance: Tolerance, control: Control<'a>) -> Self {
        let (plan, none) = (Plan::default(), f64::INFINITY);
        Self { plan, value: none, cost: none, bound: 0.0, tolerance, copies: 1, control }
    }

    pub fn has_plan(&self) -> bool {
        self.cost.is_finite()
    }

    pub fn bound(&self) -> f64 {
        within_rounding(self.bound, self.value, self.tolerance.weight.unwrap_or(self.value))
    }

    /// Whether the plan is within the gap or, with no plan, there can be none.
    pub fn is_proven(&self) -> bool {
        let tolerance = self.tolerance_now();
        tolerance.rounded_up(self.bound) >= tolerance.needed(self.value)
    }

    /// No gap is allowed in showing that there is no plan.
    pub fn tolerance_now(&self) -> Tolerance {
        Tolerance { gap: if self.has_plan() { self.tolerance.gap } else { 0.0 }, ..self.tolerance }
    }

    /// Keeps a plan if it is the best so far, or as good and cheaper.
    pub fn offer(&mut self, part: Part, plan: Plan, [value, cost]: [f64; 2]) {
        if (value, cost) < (self.value, self.cost) {
            let before = if self.has_plan() { self.value } else { f64::INFINITY };
            (self.plan, self.value, self.cost) = (plan, value, cost);
            self.tell(part, Gain::Plan, [before, value]);
        }
    }

    /// Takes a bound on every plan.
    pub fn raise_bound(&mut self, part: Part, bound: f64) {
        debug_assert!(!bound.is_nan());
        let (before, bound) = (self.bound, self.tolerance.rounded_up(bound));
        if bound > before {
            self.bound = bound;
            self.tell(part, Gain::Bound, [before, bound]);
        }
    }

    /// Takes a bound on the plans that are better than this one.
    pub fn bound_better_plans(&mut self, part: Part, bound: f64) {
        self.raise_bound(part, bound.min(self.value));
    }

    /// Turns to the values of all the copies together.
    pub fn count_all_copies(&mut self) {
        let times = f64::from(std::mem::replace(&mut self.copies, 1));
        let values = [&mut self.value, &mut self.cost, &mut self.bound];
        values.into_iter().chain(&mut self.tolerance.unit.0).for_each(|value| *value *= times);
    }

    fn tell(&self, part: Part, gain: Gain, change: [f64; 2]) {
        let times = f64::from(self.copies);
        self.control.trace.gained(part, gain, change.map(|value| value * times));
        if self.has_plan() {
            let missed = self.tolerance.weight.map(|_| self.value);
            let [cost, bound] = [self.cost, self.bound()].map(|value| value * times);
            (self.control.progress)(Standing { cost, missed, bound });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_false_bound_is_not_hidden_by_the_plan() {
        let mut best = Incumbent::new(Tolerance::default(), Control::until_gap(0.0));
        best.offer(Part("greedy"), (), [10.0; 2]);
        best.raise_bound(Part("rounding"), 10.0 + 1e-9);
        assert_eq!(best.bound(), 10.0);
        best.raise_bound(Part("fault"), 10.1);
        assert_eq!(best.bound(), 10.1);
    }
}
