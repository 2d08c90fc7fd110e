//! The paper's methods: `strip-dp` and `approx` for straight strips, `piecewise` for a chain of them.

mod approx;
mod candidates;
mod ceilings;
mod closing;
mod completion;
mod dp;
mod halt;
mod held;
mod model;
mod one_line;
mod parallels;
mod piecewise;
mod rounds;
mod scope;
mod shore;
#[cfg(test)]
mod tests;
mod trim;
mod two_banks;
mod weights;

pub(crate) use approx::approx;
pub(crate) use closing::close;
pub(crate) use dp::dp;
pub(crate) use piecewise::piecewise;
