//! The search, on plain data. It starts at [`optimise`], and `docs/method.md` explains it.

mod bits;
pub(crate) mod cover;
pub(crate) mod fairway;
pub(crate) mod goal;
pub(crate) mod incumbent;
pub(crate) mod instance;
pub(crate) mod limits;
pub(crate) mod mip;
pub(crate) mod optimise;
pub(crate) mod proof;
mod required;
mod row_weighting;
pub(crate) mod strip;
pub(crate) mod trace;
