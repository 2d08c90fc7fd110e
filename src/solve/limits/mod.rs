//! The search for a goal that is more than a cover: one with rows that may be left out, or with
//! limits that tie the whole river together.
//!
//! Each limit gets a price. At those prices `cover` finds and lists the disks, a first-order method
//! solves the relaxation, and annealing and the tree of `mip` close the gap.

mod annealing;
mod draft;
mod incumbent;
mod passes;
mod pdhg;
mod probing;
mod programme;
mod relaxation;
mod rules;
mod solver;
mod supply;
mod table;
mod targets;
#[cfg(test)]
mod tests;
mod totals;

pub(crate) use self::{
    programme::with_limits,
    solver::{first_cost, solve},
    targets::{Weighted, step},
    totals::{COST, Limits, MISSED, RADARS},
};
