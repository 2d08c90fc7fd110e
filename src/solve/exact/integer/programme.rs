//! The integer programme of one stretch, in the form that a proof speaks of.

/// Constraints by number, each with its price.
pub type Prices = Vec<(u32, f64)>;

/// A share this near to a whole number counts as one.
pub const WHOLE: f64 = 1e-6;

/// The checker lets a disk cost this many times less than a proof takes it to, and lowers the bound.
pub const ALLOWANCE: f64 = 1.0 + 1e-10;

/// Twice the share by which the checker moves each product, so that it never finds less than we do.
const SAFETY: f64 = 2e-12;

/// The sum of each variable times its coefficient is at least `least`.
#[derive(Clone, Default)]
pub struct Constraint {
    pub terms: Vec<(u32, f64)>,
    pub least: f64,
    /// Whether it holds only whole numbers, so that cuts may be made of it.
    pub is_whole: bool,
}

impl Constraint {
    pub fn new(terms: Vec<(u32, f64)>, least: f64) -> Self {
        let is_whole = |value: f64| value.fract() == 0.0 && value.abs() < 1e6;
        let is_whole = is_whole(least) && terms.iter().all(|&(_, value)| is_whole(value));
        Self { terms, least, is_whole }
    }

    /// By how much the shares exceed what it asks.
    pub fn slack(&self, shares: &[f64]) -> f64 {
        let term = |&(variable, value): &(u32, f64)| value * shares[variable as usize];
        self.terms.iter().map(term).sum::<f64>() - self.least
    }
}

/// Asks for the least value of whole variables. None needs to exceed its `most`.
#[derive(Clone)]
pub struct Programme {
    /// Of the columns, which are the first variables.
    pub costs: Vec<f64>,
    pub objective: Vec<f64>,
    pub most: Vec<f64>,
    pub constraints: Vec<Constraint>,
}

impl Programme {
    /// The bound that prices give, however inexact they are, and each variable's reduced cost.
    pub fn bound(&self, prices: &Prices) -> (f64, Vec<f64>) {
        let lowered = |value: f64| value - SAFETY * value.abs();
        let (mut bound, mut reduced) = (0.0, self.objective.clone());
        for &(number, price) in prices {
            let Constraint { terms, least, .. } = &self.constraints[number as usize];
            bound += price * lowered(*least);
            terms.iter().for_each(|&(at, value)| reduced[at as usize] += price * lowered(-value));
        }
        let owed: f64 =
            reduced.iter().zip(&self.most).map(|(cost, most)| cost.min(0.0) * most).sum();
        (bound + owed, reduced)
    }

    /// Takes the variables that can only be 0 out of every constraint.
    pub fn compact(&mut self) {
        for constraint in &mut self.constraints {
            constraint.terms.retain(|&(variable, _)| self.most[variable as usize] > 0.0);
        }
    }
}

/// A number of which every plan's value is a whole multiple, if there is one.
#[derive(Clone, Copy)]
pub struct Unit(pub Option<f64>);

impl Unit {
    /// The share of a bound that is put down to rounding. The checker's is half of this.
    const DOUBT: f64 = 2e-9;

    /// The least possible value at or above `bound`.
    pub fn rounded_up(self, bound: f64) -> f64 {
        let multiple = |unit: f64| (bound * (1.0 - Self::DOUBT) / unit).ceil() * unit;
        self.0.map_or(bound, multiple).max(bound)
    }

    /// Nearly the least bound that rounds up to `goal` or more.
    pub fn enough_for(self, goal: f64) -> f64 {
        let past_last = |unit| self.rounded_up(goal) * (1.0 + 4.0 * Self::DOUBT) - unit;
        self.0.map_or(goal, past_last).min(goal)
    }
}
