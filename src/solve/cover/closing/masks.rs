//! A stretch's columns as bits, and the choices among them that a state has at a row.

use crate::solve::bits::{Bits, Scales};

/// Each choice is compared for dominance with so many others.
const SIFTERS: usize = 128;

/// A column as bits.
pub struct Mask {
    pub rows: Bits,
    pub cost: f64,
    pub reduced_cost: f64,
    /// An index into the beam search's sites.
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

impl Mask {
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
        for (index, word) in self.rows.words_from(row).iter().enumerate() {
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
        let words = masks[choice.column as usize].rows.words_from(row);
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
