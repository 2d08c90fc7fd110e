//! The linear relaxation of a cover: shares of columns that meet every row's demand.

mod barrier;
mod clp;
mod normal;
mod runs;
mod simplex;
mod skyline;

pub use simplex::Simplex;

use super::{
    rows::Column,
    scene::{Scene, Stoppable},
};

/// A solution of the relaxation and of its dual. Bounds never rest on its accuracy.
#[derive(Default)]
pub struct Fractional {
    /// For each column.
    pub shares: Vec<f64>,
    /// For each row.
    pub weights: Vec<f64>,
    pub value: f64,
}

/// Solves to a relative `tolerance`. The columns' rows must rise, and so must their first rows.
pub fn solve(
    scene: &Scene,
    demands: &[u32],
    columns: &[Column],
    start: &[f64],
    tolerance: f64,
) -> Stoppable<Fractional> {
    if scene.sites_bind() || crate::exact::knob("SIMPLEX", 0.0) > 0.0 {
        let mut simplex = Simplex::new(scene, demands, columns);
        simplex.solve()?;
        Ok(simplex.solution())
    } else {
        let mut solution = barrier::solve(scene, demands, columns, start, tolerance)?;
        // The method keeps every weight above 0, even where a free disk holds the row.
        for column in columns.iter().filter(|column| column.disk.cost == 0.0) {
            column.rows.iter().for_each(|&row| solution.weights[row as usize] = 0.0);
        }
        Ok(solution)
    }
}
