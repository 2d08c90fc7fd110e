//! Adds up the spots' weights over sets of spots.

use super::{held::Held, model::Spot};

pub(super) struct Weights {
    /// For each spot and the end, the weight from there on.
    pub from: Vec<f64>,
    /// For each eight spots, the weight of every subset. Empty if nothing weighs anything.
    subsets: Vec<[f64; 256]>,
}

impl Weights {
    pub fn new(spots: &[Spot]) -> Self {
        let mut from = vec![0.0; spots.len() + 1];
        for (index, spot) in spots.iter().enumerate().rev() {
            from[index] = from[index + 1] + spot.weight;
        }
        let subsets = |eight: &[Spot]| {
            let mut sums = [0.0; 256];
            for subset in 1..1_usize << eight.len() {
                sums[subset] =
                    sums[subset & (subset - 1)] + eight[subset.trailing_zeros() as usize].weight;
            }
            sums
        };
        let weighed = if from[0] > 0.0 { spots } else { &[] };
        Self { subsets: weighed.chunks(8).map(subsets).collect(), from }
    }

    /// The weight of a set's members from `start` on.
    pub fn of(&self, held: &Held, start: usize) -> f64 {
        if self.subsets.is_empty() {
            return 0.0;
        }
        let word = |(first, bits): (usize, u64)| {
            let bytes = self.subsets[first / 8..].iter().zip(bits.to_le_bytes());
            bytes.map(|(sums, subset)| sums[usize::from(subset)]).sum::<f64>()
        };
        held.words_from(start).map(word).sum()
    }
}
