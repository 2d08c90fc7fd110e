//! Weights that prove a bound.

use rustc_hash::FxHashMap;

use super::{covering::Covering, rows::Rows};

/// Weights on rows that prove a bound.
#[derive(Clone, Default)]
pub struct Certificate {
    /// No disk holds more weight than its cost and its site's excess.
    pub weights: Vec<f64>,
    /// By site, with one radar to a site and it is not 0.
    pub excesses: FxHashMap<u32, f64>,
    pub bound: f64,
}

impl Certificate {
    pub fn excess(&self, site: u32) -> f64 {
        self.excesses.get(&site).copied().unwrap_or(0.0)
    }
}

/// Weights, and the rows that they lie on.
pub struct Relaxed {
    pub rows: Rows,
    pub certificate: Certificate,
    /// Whether the rows follow the river.
    pub is_ordered: bool,
}

impl Relaxed {
    /// The same weights, on these rows too.
    pub fn with_rows(&self, covering: &Covering, more: impl IntoIterator<Item = usize>) -> Self {
        let rows = Rows::new(covering, self.rows.targets.iter().copied().chain(more));
        let mut certificate = self.certificate.clone();
        certificate.weights.resize(rows.len(), 0.0);
        Self { is_ordered: self.is_ordered && rows.len() == self.rows.len(), rows, certificate }
    }

    /// The same weights, for demands that are so many times as high.
    pub fn for_copies(mut self, copies: u32) -> Self {
        self.rows.demands.iter_mut().for_each(|demand| *demand *= copies);
        self.certificate.bound *= f64::from(copies);
        self
    }
}
