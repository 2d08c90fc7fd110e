//! The linear relaxation of a cover: shares of columns that meet every row's demand.

mod barrier;
pub(in crate::solve) mod clp;
mod fractional;
mod normal;
mod runs;
mod simplex;
mod skyline;
#[cfg(test)]
mod tests;

pub use fractional::{Fractional, WarmStart, neighbourhood_mean};
pub use simplex::Simplex;

use super::{
    covering::{Covering, Stoppable},
    rows::Column,
};

/// Up to this many targets, the simplex method is the quicker.
const SMALL: usize = 100;

/// Whether the problem is one for the simplex method, whose weights are exact. On larger ones it
/// needs many more rounds than the barrier method, and each round takes longer.
pub fn is_small(covering: &Covering) -> bool {
    covering.targets.len() <= SMALL
}

/// Solves to a relative `tolerance`.
pub fn solve(
    covering: &Covering,
    demands: &[u32],
    columns: &[Column],
    start: WarmStart,
    tolerance: f64,
) -> Stoppable<Fractional> {
    let mut solution = if is_small(covering) {
        let mut simplex = Simplex::new(covering, demands, columns);
        simplex.solve()?;
        simplex.solution()
    } else {
        barrier::solve(covering, demands, columns, start, tolerance)?
    };
    // Either method may leave a trace of weight in a free disk.
    for column in columns.iter().filter(|column| column.disk.cost == 0.0 && !covering.sites_bind())
    {
        column.rows.iter().for_each(|&row| solution.weights[row as usize] = 0.0);
    }
    Ok(solution)
}
