//! The search for a goal that is more than a cover: one with rows that may be left out, or with
//! limits that tie the whole river together.
//!
//! Each limit gets a price. At those prices `exact` finds and lists the disks, a first-order method
//! solves the relaxation, and annealing and the tree of `mip` close the gap.

mod annealing;
mod covers;
mod draft;
mod incumbent;
mod limits;
mod passes;
mod pdhg;
mod programme;
mod relaxation;
mod rules;
mod solver;
mod supply;
mod table;
mod targets;
#[cfg(test)]
mod tests;

pub(crate) use self::{
    limits::{COST, Limits, MISSED, RADARS},
    programme::with_limits,
    solver::{first_cost, solve},
    targets::{Weighted, step},
};
