//! What both methods take and give.

use crate::solve::cover::rows::Column;

/// A neighbourhood takes in so many rows to each side.
const NEIGHBOURS: usize = 16;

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

/// The weights of an earlier certificate, by row.
#[derive(Clone, Copy)]
pub struct WarmStart<'a> {
    pub weights: &'a [f64],
    /// Whether the barrier method keeps near them. Its shares then meet the demands only roughly.
    pub is_tethered: bool,
}

/// The mean weight of the rows round one, in their order along the river.
pub fn neighbourhood_mean(weights: &[f64], row: usize) -> f64 {
    let near = &weights[row.saturating_sub(NEIGHBOURS)..weights.len().min(row + NEIGHBOURS)];
    near.iter().sum::<f64>() / near.len() as f64
}

/// The barrier method has absolute tolerances, so it sees costs in a unit that makes the mean 1.
pub fn cost_unit(columns: &[Column]) -> f64 {
    let mean = columns.iter().map(|column| column.disk.cost).sum::<f64>() / columns.len() as f64;
    if mean > 0.0 { mean } else { 1.0 }
}
