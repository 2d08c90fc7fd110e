//! A programme's linear relaxation in Clp, which holds only the constraints that matter.

use super::programme::{Constraint, Programme, WHOLE};
use crate::{
    plan::proof::Prices,
    solve::{
        exact::{
            covering::Stoppable,
            lp::clp::{Basis, Clp, Outcome},
        },
        instance::Control,
    },
};

/// Pivots between two looks at the clock.
const PIVOTS_AT_A_TIME: i32 = 1000;

/// Clp's first column meets every constraint by itself, at a price just above the goal. So there is
/// always a solution, and Clp stops once its prices reach the goal.
pub struct Relaxation<'a> {
    clp: Clp,
    control: Control<'a>,
    /// Clp's tolerances are absolute, so it sees the objective divided by this.
    scale: f64,
    /// The variable of each column but the first.
    variables: Vec<u32>,
    /// The column of each variable that has one.
    columns: Vec<u32>,
    /// The constraint of each row.
    pub numbers: Vec<u32>,
    /// The programme's own constraints that have no row, until they are violated.
    resting: Vec<u32>,
}

/// A solution of the relaxation and of its dual.
#[derive(Clone)]
pub struct Solved {
    /// For each variable.
    pub shares: Vec<f64>,
    pub prices: Prices,
    pub bound: f64,
    pub reduced: Vec<f64>,
}

impl<'a> Relaxation<'a> {
    pub fn new(programme: &Programme, goal: f64, control: Control<'a>) -> Self {
        let count = programme.objective.len();
        let costly = programme.objective.iter().filter(|&&cost| cost > 0.0);
        let mean = costly.clone().sum::<f64>() / costly.count() as f64;
        let scale = if mean > 0.0 { mean } else { 1.0 };
        let giving_up = goal / scale * (1.0 + 1e-7) + 1e-4;
        let costs = programme.objective.iter().map(|cost| cost / scale);
        let costs: Vec<f64> = [giving_up].into_iter().chain(costs).collect();
        let mut relaxation = Self {
            clp: Clp::new(&costs, &vec![Vec::new(); count + 1], &[]),
            variables: (0..count as u32).collect(),
            columns: (1..=count as u32).collect(),
            numbers: Vec::new(),
            resting: Vec::new(),
            control,
            scale,
        };
        relaxation.add(programme, &Vec::from_iter(0..programme.constraints.len() as u32));
        relaxation
    }

    /// Gives these constraints a row each.
    pub fn add(&mut self, programme: &Programme, numbers: &[u32]) {
        self.clp.add_rows(numbers.iter().map(|&number| {
            let constraint = &programme.constraints[number as usize];
            let size = size(constraint);
            let entry = |&(at, value): &(u32, f64)| (self.columns[at as usize], value / size);
            let least = constraint.least / size;
            let entries = constraint.terms.iter().map(entry);
            (entries.chain((least > 0.0).then_some((0, least))).collect(), [least, f64::MAX])
        }));
        self.numbers.extend(numbers);
    }

    /// Takes out the rows of the constraints that are `idle`. Those below `own` may come back.
    pub fn remove(&mut self, own: u32, mut idle: impl FnMut(u32) -> bool) {
        let (mut rows, mut row) = (Vec::new(), 0);
        self.numbers.retain(|&number| {
            let is_idle = idle(number);
            rows.extend(is_idle.then_some(row));
            self.resting.extend((is_idle && number < own).then_some(number));
            row += 1;
            !is_idle
        });
        self.clp.delete_rows(&rows);
    }

    /// Takes out the columns of the variables that can only be 0.
    pub fn compact(&mut self, programme: &Programme) {
        let is_live = |variable: &u32| programme.most[*variable as usize] > 0.0;
        let dead = self.variables.iter().filter(|variable| !is_live(variable));
        self.clp.delete_columns(&Vec::from_iter(dead.map(|&at| self.columns[at as usize])));
        self.variables.retain(is_live);
        (1..).zip(&self.variables).for_each(|(column, &at)| self.columns[at as usize] = column);
    }

    pub fn live_variables(&self) -> &[u32] {
        &self.variables
    }

    pub fn basis(&self) -> Basis {
        self.clp.basis()
    }

    pub fn restore(&mut self, basis: &Basis) {
        self.clp.restore(basis);
    }

    pub fn solve(&mut self, programme: &Programme) -> Stoppable<Solved> {
        loop {
            (self.control.must_stop)().map_or(Ok(()), Err)?;
            if self.clp.pivot(PIVOTS_AT_A_TIME) == Outcome::OutOfIterations {
                continue;
            }
            let mut shares = vec![0.0; self.columns.len()];
            let values = self.clp.values();
            for (&variable, &value) in self.variables.iter().zip(values.iter().skip(1)) {
                shares[variable as usize] = value;
            }
            let has_given_up = values.first().is_none_or(|&share| share > WHOLE);
            let is_violated = |number: &mut u32| {
                let constraint = &programme.constraints[*number as usize];
                !has_given_up && constraint.slack(&shares) < -0.1 * WHOLE * size(constraint)
            };
            let violated: Vec<u32> = self.resting.extract_if(.., is_violated).collect();
            if violated.is_empty() {
                let prices = self.prices(programme);
                let (bound, reduced) = programme.bound(&prices);
                return Ok(Solved { shares, prices, bound, reduced });
            }
            self.add(programme, &violated);
        }
    }

    fn prices(&self, programme: &Programme) -> Prices {
        let price = |(&number, &price): (&u32, &f64)| {
            let size = size(&programme.constraints[number as usize]);
            (price > 1e-13 && price.is_finite()).then_some((number, price * self.scale / size))
        };
        self.numbers.iter().zip(self.clp.prices()).filter_map(price).collect()
    }
}

/// What Clp sees a constraint divided by. A limit on cost or weight may be in any unit.
fn size(constraint: &Constraint) -> f64 {
    if constraint.is_whole {
        return 1.0;
    }
    let largest = constraint.terms.iter().map(|term| term.1.abs()).fold(0.0, f64::max);
    if largest > 0.0 { largest } else { 1.0 }
}
