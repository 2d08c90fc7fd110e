//! An integer programme, in the form that a proof speaks of.

use std::ops::Range;

use crate::plan::proof::Prices;

/// A value this near to a whole number counts as one.
pub const WHOLE: f64 = 1e-6;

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

    pub fn at_least(variables: impl IntoIterator<Item = u32>, least: f64) -> Self {
        Self::new(variables.into_iter().map(|variable| (variable, 1.0)).collect(), least)
    }

    pub fn at_most(variables: impl IntoIterator<Item = u32>, most: f64) -> Self {
        Self::new(variables.into_iter().map(|variable| (variable, -1.0)).collect(), -most)
    }

    /// By how much the values exceed what it asks.
    pub fn slack(&self, values: &[f64]) -> f64 {
        let term = |&(variable, factor): &(u32, f64)| factor * values[variable as usize];
        self.terms.iter().map(term).sum::<f64>() - self.least
    }
}

/// Asks for the least objective over whole variables. None of its costs is negative.
#[derive(Clone, Default)]
pub struct Programme {
    pub objective: Vec<f64>,
    /// No variable needs to exceed this. It is no constraint, but lets inexact prices give a bound.
    pub most: Vec<f64>,
    pub constraints: Vec<Constraint>,
    /// The first variables count radars: where each stands, as a key that sorts near ones together,
    /// and what it costs.
    pub radars: Vec<((u32, f64), f64)>,
    /// The other variables that may need branching on, as they are not whole whenever those are.
    pub loose: Vec<u32>,
    /// The constraints that let a site hold one radar. Those before them are the rows.
    pub sites: Range<usize>,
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
