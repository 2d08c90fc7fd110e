//! Watches the most weight within a budget or a count of radars, or a share of it at the least cost.
//!
//! `docs/budget.md` gives the mathematics.

mod annealing;
mod branch;
mod covers;
mod draft;
mod goal;
mod groups;
mod incumbent;
mod pdhg;
mod relaxation;
mod search;
mod simplex;
mod solver;
mod supply;
mod table;
mod targets;
#[cfg(test)]
mod tests;

pub(crate) use self::{
    goal::{COST, Goal, MISSED, RADARS, Standard, Standing, Totals},
    solver::{Solver, Watch},
    targets::Weighted,
};
