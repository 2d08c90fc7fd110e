//! Integer programmes on plain data, and the one branch and cut that solves them.

mod branching;
mod clp;
mod cuts;
mod evidence;
mod lp;
mod programme;
mod tree;

pub(crate) use self::{
    cuts::Patience,
    lp::Lp,
    programme::{Constraint, Programme, WHOLE},
    tree::{BRANCH_AND_CUT, Found, Plain, Plugins, Tree},
};
