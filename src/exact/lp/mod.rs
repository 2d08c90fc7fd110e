//! The linear relaxation of a cover: shares of columns that meet every row's demand.

mod barrier;
mod clp;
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
    tolerance: f64,
) -> Stoppable<Fractional> {
    if scene.sites_bind() || crate::exact::knob("SIMPLEX", 0.0) > 0.0 {
        let mut simplex = Simplex::new(scene, demands, columns);
        simplex.solve()?;
        Ok(simplex.solution())
    } else {
        barrier::solve(scene, demands, columns, tolerance)
    }
}
