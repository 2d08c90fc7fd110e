//! Integer programmes on plain data: their linear relaxation in Clp, and cuts that tighten it.

pub mod cuts;
pub mod programme;
pub mod relaxation;
