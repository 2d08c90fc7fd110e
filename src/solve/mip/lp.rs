//! A programme's linear relaxation in Clp, which holds only the constraints that matter.

use rustc_hash::FxHashMap;

use super::{
    clp::{BASIC, Clp},
    programme::{Constraint, Programme, WHOLE},
};
use crate::{
    plan::proof::Prices,
    solve::instance::{Control, Stoppable},
};

/// The work between two looks at the clock, and the fewest and most pivots.
const PIVOTS: [usize; 2] = [100, 1000];
const WORK_AT_A_TIME: usize = 100_000_000;

/// A pivot takes a unit of work for each entry, and this many for each row and column.
const LINE_WORK: usize = 30;

/// Setting Clp going takes as long as this many pivots.
const PIVOTS_TO_A_START: usize = 15;

/// Violated constraints are given rows so many at a time, or half as many as there are.
const FEWEST_WOKEN: usize = 100;

/// The status of each column, and of each constraint whose row is not basic.
pub struct Basis {
    columns: Vec<u8>,
    tight: Vec<(u32, u8)>,
    /// The number of its first branching, which moves on as lazy constraints are found.
    lasting: u32,
}

/// Clp's first column meets every constraint exactly, at a price just above the goal. So there is
/// always a solution, and Clp stops once its prices reach the goal.
pub struct Lp<'a> {
    clp: Clp,
    pub control: Control<'a>,
    /// Clp's tolerances are absolute, so it sees the objective divided by this.
    scale: f64,
    /// The variable of each column but the first.
    variables: Vec<u32>,
    /// The column of each variable that has one.
    columns: Vec<u32>,
    /// The constraint of each row.
    pub numbers: Vec<u32>,
    /// What each row was divided by.
    sizes: Vec<f64>,
    /// The programme's own constraints that have no row, until they are violated.
    resting: Vec<u32>,
    /// An estimate of the nanoseconds spent, which is the same on every machine.
    pub work: usize,
}

/// A solution of the relaxation and of its dual.
#[derive(Clone)]
pub struct Solved {
    /// For each variable.
    pub values: Vec<f64>,
    pub prices: Prices,
    pub bound: f64,
    pub reduced: Vec<f64>,
}

impl<'a> Lp<'a> {
    /// It has no row until one is violated.
    pub fn new(programme: &Programme, goal: f64, control: Control<'a>) -> Self {
        let count = programme.objective.len();
        let costly = programme.objective.iter().filter(|&&cost| cost > 0.0);
        let mean = costly.clone().sum::<f64>() / costly.count() as f64;
        let scale = if mean > 0.0 { mean } else { 1.0 };
        let giving_up = goal / scale * (1.0 + 1e-7) + 1e-4;
        let costs = programme.objective.iter().map(|cost| cost / scale);
        let costs: Vec<f64> = [giving_up].into_iter().chain(costs).collect();
        let mut lp = Self {
            clp: Clp::new(&costs),
            variables: (0..count as u32).collect(),
            columns: (1..=count as u32).collect(),
            numbers: Vec::new(),
            sizes: Vec::new(),
            resting: (0..programme.constraints.len() as u32).collect(),
            work: 0,
            control,
            scale,
        };
        lp.compact(programme);
        lp
    }

    /// Gives these constraints a row each.
    pub fn add(&mut self, programme: &Programme, numbers: &[u32]) {
        self.clp.add_rows(numbers.iter().map(|&number| {
            let constraint = &programme.constraints[number as usize];
            let size = size(constraint);
            let entry = |&(at, value): &(u32, f64)| (self.columns[at as usize], value / size);
            let least = constraint.least / size;
            let entries = constraint.terms.iter().map(entry);
            (entries.chain((least != 0.0).then_some((0, least))).collect(), least)
        }));
        self.numbers.extend(numbers);
        self.sizes
            .extend(numbers.iter().map(|&number| size(&programme.constraints[number as usize])));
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
        let (mut gone, mut row) = (rows.iter().peekable(), 0..);
        self.sizes.retain(|_| gone.next_if_eq(&&row.next().unwrap_or(0)).is_none());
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

    pub fn basis(&self, lasting: usize) -> Basis {
        let mut columns = self.clp.basis();
        let rows = columns.split_off(columns.len().min(self.variables.len() + 1));
        let rows =
            self.numbers.iter().copied().zip(rows).filter(|&(_, status)| status & 7 != BASIC);
        Basis { columns, tight: rows.collect(), lasting: lasting as u32 }
    }

    /// Goes back to a basis of the same columns, whose tight constraints must still have rows.
    pub fn restore(&mut self, Basis { columns, tight, lasting: before }: &Basis, lasting: usize) {
        let moved =
            |number: u32| if number < *before { number } else { number - before + lasting as u32 };
        let tight: FxHashMap<u32, u8> =
            tight.iter().map(|&(at, status)| (moved(at), status)).collect();
        let rows = self.numbers.iter().map(|number| tight.get(number).copied().unwrap_or(BASIC));
        self.clp.restore(columns.iter().copied().chain(rows).collect());
    }

    pub fn solve(&mut self, programme: &Programme) -> Stoppable<Solved> {
        loop {
            if let Some(solved) = self.advance(programme)? {
                return Ok(solved);
            }
        }
    }

    /// A short run of pivots. Gives the solution once it violates no constraint.
    pub fn advance(&mut self, programme: &Programme) -> Stoppable<Option<Solved>> {
        self.control.check()?;
        let terms = |&number: &u32| programme.constraints[number as usize].terms.len();
        let entries: usize = self.numbers.iter().map(terms).sum();
        let lines = self.numbers.len() + self.variables.len();
        let pivot_work = entries + LINE_WORK * lines;
        let has_ended =
            self.clp.pivot((WORK_AT_A_TIME / (pivot_work + 1)).clamp(PIVOTS[0], PIVOTS[1]) as i32);
        self.work += (PIVOTS_TO_A_START + self.clp.pivots()) * pivot_work;
        if !has_ended {
            return Ok(None);
        }
        let (mut values, by_column) = (vec![0.0; self.columns.len()], self.clp.values());
        for (&variable, &value) in self.variables.iter().zip(by_column.iter().skip(1)) {
            values[variable as usize] = value;
        }
        let has_given_up = by_column.first().is_none_or(|&value| value > WHOLE);
        let is_violated = |number: &u32| {
            let constraint = &programme.constraints[*number as usize];
            !has_given_up && constraint.slack(&values) < -0.1 * WHOLE * size(constraint)
        };
        let violated: Vec<u32> = self.resting.iter().copied().filter(is_violated).collect();
        self.work += programme.constraints.iter().map(|at| at.terms.len()).sum::<usize>();
        if violated.is_empty() {
            let prices = self.prices();
            let (bound, reduced) = programme.bound(&prices);
            return Ok(Some(Solved { values, prices, bound, reduced }));
        }
        // Neighbours are violated together, and a few of them see to the rest.
        let stride = violated.len().div_ceil((self.numbers.len() / 2).max(FEWEST_WOKEN));
        let woken: Vec<u32> = violated.into_iter().step_by(stride).collect();
        let mut next = woken.iter().peekable();
        self.resting.retain(|number| next.next_if_eq(&number).is_none());
        self.add(programme, &woken);
        Ok(None)
    }

    fn prices(&self) -> Prices {
        let price = |((&number, size), &price): ((&u32, &f64), &f64)| {
            (price > 1e-13 && price.is_finite()).then_some((number, price * self.scale / size))
        };
        self.numbers.iter().zip(&self.sizes).zip(self.clp.prices()).filter_map(price).collect()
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
