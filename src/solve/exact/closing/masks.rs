//! A stretch's columns as bits, and the choices among them that a state has at a row.

use super::stretch::{Stretch, span};
use crate::solve::exact::rows::Column;

/// Each choice is compared for dominance with so many others.
const SIFTERS: usize = 128;

/// A column as bits, from the word of its first row.
pub struct Mask {
    first_word: usize,
    words: Vec<u64>,
    pub cost: f64,
    pub reduced_cost: f64,
    /// An index into the sweep's sites.
    pub site: Option<u32>,
    /// Rows without either of which a cheaper disk would do.
    pub pins: Option<[u32; 2]>,
}

/// A column that holds the present row.
#[derive(Clone, Copy)]
pub struct Choice {
    pub column: u32,
    /// Its reduced cost, and the weight of its rows that lie behind and were not forgiven.
    pub waste: f64,
    /// What it adds to a state's `spent`.
    pub spent: f64,
    /// Rows that must be unmet. The present row stands in for those that it lacks.
    pub pins: [u32; 2],
}

/// The weight of every subset of each eight rows.
pub struct Scales(Vec<[[f64; 256]; 8]>);

impl Scales {
    pub fn new(weights: &[f64]) -> Self {
        let mut words = vec![[[0.0; 256]; 8]; weights.len() / 64 + 1];
        for (sums, weights) in words.as_flattened_mut().iter_mut().zip(weights.chunks(8)) {
            for set in 1..1_usize << weights.len() {
                sums[set] = sums[set & (set - 1)] + weights[set.trailing_zeros() as usize];
            }
        }
        Self(words)
    }

    #[inline]
    pub fn weigh(&self, word: usize, bits: u64) -> f64 {
        if bits == 0 {
            return 0.0;
        }
        let part = |byte: usize| self.0[word][byte][usize::from((bits >> (8 * byte)) as u8)];
        (part(0) + part(1) + (part(2) + part(3))) + (part(4) + part(5) + (part(6) + part(7)))
    }
}

impl Mask {
    pub fn new(
        stretch: &Stretch,
        column: &Column,
        site: Option<u32>,
        pins: Option<[u32; 2]>,
    ) -> Self {
        let [first_word, last_word] = span(column).map(|row| row as usize / 64);
        let mut words = vec![0; last_word - first_word + 1];
        column
            .rows
            .iter()
            .for_each(|&row| words[row as usize / 64 - first_word] |= 1 << (row % 64));
        let (cost, reduced_cost) = (column.disk.cost, stretch.reduced_cost(column));
        Self { first_word, words, cost, reduced_cost, site, pins }
    }

    /// Its words from that of a row which it holds.
    #[inline]
    pub fn words_from(&self, row: usize) -> &[u64] {
        &self.words[row / 64 - self.first_word..]
    }

    /// The weight of its rows from `start` up to one that it holds.
    pub fn weight_between(&self, scales: &Scales, start: usize, row: usize) -> f64 {
        let weigh = |word: usize| {
            let after = if word == start / 64 { u64::MAX << (start % 64) } else { u64::MAX };
            let before = if word == row / 64 { (1 << (row % 64)) - 1 } else { u64::MAX };
            scales.weigh(word, self.words[word - self.first_word] & after & before)
        };
        ((start / 64).max(self.first_word)..=row / 64).map(weigh).sum()
    }

    /// Adds the weight of its rows from `row` on that are not `unmet`, or enough to pass `limit`.
    #[inline]
    pub fn with_waste_ahead(
        &self,
        scales: &Scales,
        [mut waste, limit]: [f64; 2],
        row: usize,
        (unmet, layers): (&[u64], usize),
    ) -> f64 {
        let mut ahead = u64::MAX << (row % 64);
        for (index, word) in self.words_from(row).iter().enumerate() {
            if waste > limit {
                break;
            }
            waste += scales.weigh(row / 64 + index, word & ahead & !unmet[index * layers]);
            ahead = u64::MAX;
        }
        waste
    }
}

/// Drops the choices that hold nothing from this row on beyond what one of no greater cost does.
pub fn sift(masks: &[Mask], row: usize, choices: &mut Vec<Choice>) {
    let held = |choice: &Choice| {
        let words = masks[choice.column as usize].words_from(row);
        (words[0] >> (row % 64), &words[1..])
    };
    choices.sort_by_cached_key(|choice| {
        let (first, rest) = held(choice);
        let size = first.count_ones() + rest.iter().map(|word| word.count_ones()).sum::<u32>();
        (masks[choice.column as usize].cost.to_bits(), std::cmp::Reverse(size))
    });
    let mut kept = Vec::<(u64, &[u64])>::new();
    choices.retain(|choice| {
        let (first, rest) = held(choice);
        let holds_all = |&(other_first, other): &(u64, &[u64])| {
            first & !other_first == 0
                && rest.len() <= other.len()
                && rest.iter().zip(other).all(|(own, other)| own & !other == 0)
        };
        let is_new = !kept.iter().rev().take(SIFTERS).any(holds_all);
        kept.extend(is_new.then_some((first, rest)));
        is_new
    });
}
