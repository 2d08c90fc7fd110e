//! What a plan is asked for, and when a bound proves it.

/// What a plan gives up, and would keep low: at [`MISSED`], [`COST`] and [`RADARS`].
pub type Totals = [f64; 3];

/// The weight that is not watched.
pub const MISSED: usize = 0;
pub const COST: usize = 1;
pub const RADARS: usize = 2;

/// A total may pass its limit by this share, which is the rounding of its sum.
const LIMIT_SLACK: f64 = 1e-12;

/// A gap of 0 means this share.
const ROUNDING_GAP: f64 = 5e-10;

/// To make one total least, with the others within limits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Goal {
    /// [`MISSED`] or [`COST`].
    pub least: usize,
    /// Infinite where there is none, as at `least`.
    pub limits: Totals,
}

impl Goal {
    pub fn most_weight(budget: f64, radars: f64) -> Self {
        Self { least: MISSED, limits: [f64::INFINITY, budget, radars] }
    }

    pub fn least_cost(missed: f64, radars: f64) -> Self {
        Self { least: COST, limits: [missed, f64::INFINITY, radars] }
    }

    /// The totals that have a limit.
    pub fn limited(self) -> impl Iterator<Item = usize> {
        (0..3).filter(move |&total| self.limits[total].is_finite())
    }

    pub fn exceeds(&self, totals: &Totals, total: usize) -> bool {
        totals[total] > self.limits[total] * (1.0 + LIMIT_SLACK)
    }

    pub fn admits(&self, totals: &Totals) -> bool {
        !(0..3).any(|total| self.exceeds(totals, total))
    }

    /// The total to make least, or infinity beyond a limit.
    pub fn value(&self, totals: &Totals) -> f64 {
        if self.admits(totals) { totals[self.least] } else { f64::INFINITY }
    }

    /// The bound that follows if the priced totals of every plan add up to `held` or more, and the
    /// price at `least` is 1.
    pub fn bound(&self, prices: &Totals, held: f64) -> f64 {
        held - self.limited().map(|total| prices[total] * self.limits[total]).sum::<f64>()
    }
}

/// How far a search has come.
pub struct Standing {
    pub cost: f64,
    /// The weight watched, while that is what is made best.
    pub weight: Option<f64>,
    /// On the weight if there is one, and otherwise on the cost.
    pub bound: f64,
}

/// What the prices ask for a radar of this cost.
#[inline]
pub fn charge(prices: &Totals, cost: f64) -> f64 {
    prices[COST] * cost + prices[RADARS]
}

/// A goal, with how near a bound must come to a plan's value.
#[derive(Clone, Copy)]
pub struct Standard {
    pub goal: Goal,
    pub gap: f64,
    /// All the weight, of which a gap in weight is a share.
    pub weight: f64,
    /// A number of which every value is a whole multiple.
    pub step: Option<f64>,
}

impl Standard {
    /// The most that rounding can move a value.
    pub fn blur(&self, value: f64) -> f64 {
        1e-10 * if self.goal.least == MISSED { self.weight } else { value.abs() }
    }

    /// The least possible value at or above `bound`.
    pub fn rounded_up(&self, bound: f64) -> f64 {
        let on_step = |step: f64| ((bound - self.blur(bound)) / step).ceil() * step;
        self.step.map_or(bound, on_step).max(bound)
    }

    /// The least bound that proves a plan of this value.
    pub fn enough(&self, value: f64) -> f64 {
        // A little less than was asked, so that writing the plan down cannot tip it over.
        let gap = (self.gap * (1.0 - 1e-4)).clamp(ROUNDING_GAP, 1.0 - ROUNDING_GAP);
        let needed = match self.goal.least {
            MISSED => (value - gap * self.weight) / (1.0 - gap),
            _ => value * (1.0 - gap),
        };
        let below = |step: f64| ((needed / step).ceil() - 1.0) * step + 2.0 * self.blur(value);
        self.step.map_or(needed, below).min(needed).min(value)
    }
}
