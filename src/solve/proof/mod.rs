//! Proves the bound that a search has found, in steps that the checker can follow.
//!
//! `docs/proof.md` gives the mathematics.

mod branching;
mod cover;
mod listing;
mod part;
mod search;
mod statement;

pub(crate) use cover::prove;
pub(crate) use statement::Names;
