//! The paper's methods: `strip-dp` and `approx` for straight strips, `piecewise` for a chain of them.

mod approx;
mod budget;
mod dp;
mod held;
mod layout;
mod level;
mod model;
mod one_line;
mod openings;
mod piecewise;
mod repair;
mod rounds;
mod scope;
mod shore;
mod trim;
mod two_banks;

pub(crate) use approx::approx;
pub(crate) use dp::dp;
pub(crate) use piecewise::piecewise;
