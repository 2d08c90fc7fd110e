//! The linear relaxation of a cover: shares of columns that meet every row's demand.

mod barrier;
mod clp;
mod normal;
mod runs;
mod simplex;
mod skyline;
#[cfg(test)]
mod tests;

pub use simplex::Simplex;

use super::{
    rows::Column,
    scene::{Scene, Stoppable},
};

const SMALL: usize = 100;

/// A solution of the relaxation and of its dual. Bounds never rest on its accuracy.
#[derive(Default)]
pub struct Fractional {
    /// For each column.
    pub shares: Vec<f64>,
    /// For each row.
    pub weights: Vec<f64>,
    /// What the weights would prove if no other disk existed.
    pub value: f64,
}

/// The weights of an earlier proof, by row.
#[derive(Clone, Copy)]
pub struct Start<'a> {
    pub weights: &'a [f64],
    /// Whether the barrier method keeps near them. Its shares then meet the demands only roughly.
    pub is_tethered: bool,
}

/// The mean weight of the rows round one, in their order along the river.
pub fn neighbourhood_mean(weights: &[f64], row: usize) -> f64 {
    let near = &weights[row.saturating_sub(16)..weights.len().min(row + 16)];
    near.iter().sum::<f64>() / near.len() as f64
}

/// Whether the problem is one for the simplex method, whose weights are exact. On larger ones it
/// needs many more rounds than the barrier method, and each round takes longer.
pub fn is_small(scene: &Scene) -> bool {
    scene.targets.len() <= SMALL
}

/// Solves to a relative `tolerance`.
pub fn solve(
    scene: &Scene,
    demands: &[u32],
    columns: &[Column],
    start: Start,
    tolerance: f64,
) -> Stoppable<Fractional> {
    let mut solution = if is_small(scene) {
        let mut simplex = Simplex::new(scene, demands, columns);
        simplex.solve()?;
        simplex.solution()
    } else {
        barrier::solve(scene, demands, columns, start, tolerance)?
    };
    // Either method may leave a trace of weight in a free disk.
    for column in columns.iter().filter(|column| column.disk.cost == 0.0 && !scene.sites_bind()) {
        column.rows.iter().for_each(|&row| solution.weights[row as usize] = 0.0);
    }
    Ok(solution)
}

/// Both methods have absolute tolerances, so they see costs in a unit that makes the mean 1.
fn cost_unit(columns: &[Column]) -> f64 {
    let mean = columns.iter().map(|column| column.disk.cost).sum::<f64>() / columns.len() as f64;
    if mean > 0.0 { mean } else { 1.0 }
}
