//! The paper's recurrences, written literally, beside the product's methods.

mod agreement;
mod approx;
mod case;
mod counterexamples;
mod growth;
mod limits;
mod literal;
mod piecewise;
