//! A goal as sums: which of a plan's totals it makes least, and how high each may be.

/// What a plan gives up, and would keep low: its [`COST`], its [`RADARS`], and at each other place
/// the weight that it misses of one share.
pub type Totals = Vec<f64>;

/// That of the first share. A proof numbers its limits in this way.
pub const MISSED: usize = 0;
pub const COST: usize = 1;
pub const RADARS: usize = 2;

/// A total may pass its limit by this share, which is the rounding of its sum.
pub const LIMIT_SLACK: f64 = 1e-12;

#[derive(Clone, Debug, PartialEq)]
pub struct Limits {
    /// 1 for each total that counts in a plan's value: the cost, or else the weights.
    pub objective: Totals,
    /// Infinite where there is no limit.
    pub most: Totals,
}

impl Limits {
    pub fn is_about_cost(&self) -> bool {
        self.objective[COST] > 0.0
    }

    /// The totals that are weights.
    pub fn shares(&self) -> impl Iterator<Item = usize> + Clone + use<> {
        [MISSED].into_iter().chain(RADARS + 1..self.most.len())
    }

    /// The totals that have a limit.
    pub fn limited(&self) -> impl Iterator<Item = usize> {
        (0..self.most.len()).filter(|&total| self.most[total].is_finite())
    }

    /// Whether a total matters at all.
    pub fn counts(&self, total: usize) -> bool {
        self.objective[total] > 0.0 || self.most[total].is_finite()
    }

    pub fn allows(&self, total: usize, amount: f64) -> bool {
        amount <= self.most[total] * (1.0 + LIMIT_SLACK)
    }

    pub fn admits(&self, totals: &[f64]) -> bool {
        totals.iter().enumerate().all(|(total, &amount)| self.allows(total, amount))
    }

    /// What is made least, or infinity beyond a limit.
    pub fn value(&self, totals: &[f64]) -> f64 {
        let value = totals.iter().zip(&self.objective).map(|(amount, part)| amount * part).sum();
        if self.admits(totals) { value } else { f64::INFINITY }
    }

    /// The least cost of missing no more than a plan with these totals, with as many radars allowed.
    pub fn as_good_as(&self, totals: &[f64]) -> Self {
        let mut same = Self { objective: vec![0.0; totals.len()], most: self.most.clone() };
        for share in self.shares().filter(|&share| self.objective[share] > 0.0) {
            same.most[share] = totals[share];
        }
        (same.objective[COST], same.most[COST]) = (1.0, f64::INFINITY);
        same
    }

    /// The bound that follows if the priced totals of every plan add up to `held` or more. Each price
    /// is the total's part in the objective, and the rest is paid for its limit.
    pub fn bound(&self, prices: &[f64], held: f64) -> f64 {
        let paid = |total: usize| (prices[total] - self.objective[total]) * self.most[total];
        held - self.limited().map(paid).sum::<f64>()
    }
}

/// What the prices ask for a radar of this cost.
#[inline]
pub fn charge(prices: &[f64], cost: f64) -> f64 {
    prices[COST] * cost + prices[RADARS]
}
