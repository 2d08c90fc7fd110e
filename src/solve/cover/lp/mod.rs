//! The linear relaxation of a cover: shares of columns that meet every row's demand.

mod barrier;
mod fractional;
mod runs;
mod skyline;
#[cfg(test)]
mod tests;

pub use fractional::{Fractional, WarmStart};

use super::{
    covering::{Covering, Stoppable},
    programme,
    rows::Column,
};
use crate::solve::mip::Lp;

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
        by_simplex(covering, demands, columns)?
    } else {
        barrier::solve(covering, demands, columns, start, tolerance)?
    };
    // Either method may leave a trace of weight in a free disk.
    for column in columns.iter().filter(|column| column.disk.cost == 0.0 && !covering.one_per_site)
    {
        column.rows.iter().for_each(|&row| solution.weights[row as usize] = 0.0);
    }
    Ok(solution)
}

fn by_simplex(covering: &Covering, demands: &[u32], columns: &[Column]) -> Stoppable<Fractional> {
    let programme = programme::of_columns(covering, demands, columns);
    let cost_of =
        |shares: &[f64]| shares.iter().zip(&programme.objective).map(|(x, c)| x * c).sum();
    let solved =
        Lp::new(&programme, cost_of(&programme.most), covering.control).solve(&programme)?;
    let mut weights = vec![0.0; programme.constraints.len()];
    solved.prices.iter().for_each(|&(row, price)| weights[row as usize] = price);
    weights.truncate(demands.len());
    Ok(Fractional { value: cost_of(&solved.values), shares: solved.values, weights })
}
