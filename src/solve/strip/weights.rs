//! Adds up the spots' weights over sets of spots.

use super::model::StripSpot;
use crate::solve::bits::{Bits, Scales};

pub(super) struct Weights {
    /// For each spot and the end, the weight from there on.
    pub from: Vec<f64>,
    /// None if nothing weighs anything.
    scales: Option<Scales>,
}

impl Weights {
    pub fn new(spots: &[StripSpot]) -> Self {
        let mut from = vec![0.0; spots.len() + 1];
        for (index, spot) in spots.iter().enumerate().rev() {
            from[index] = from[index + 1] + spot.weight;
        }
        let scales = || Scales::new(&Vec::from_iter(spots.iter().map(|spot| spot.weight)));
        Self { scales: (from[0] > 0.0).then(scales), from }
    }

    /// The weight of a set's members from `start` on.
    pub fn of(&self, held: &Bits, start: usize) -> f64 {
        self.scales.as_ref().map_or(0.0, |scales| scales.weigh_within(held, start..held.end))
    }
}
