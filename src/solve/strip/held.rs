//! The set of targets that a disk holds, as bits.

use std::ops::Range;

use super::model::{Disk, Spot};

const BITS: usize = u64::BITS as usize;

#[derive(Clone, Debug, Default)]
pub(super) struct Held {
    /// Words line up between all sets, so that comparing two needs no shifts.
    first_word: usize,
    words: Vec<u64>,
    /// One past the last member, or 0.
    pub end: usize,
}

impl Held {
    /// The spots of `window` that `disk` holds.
    pub fn new(disk: &Disk, spots: &[Spot], window: Range<usize>) -> Self {
        let holds = |&index: &usize| disk.holds(&spots[index]);
        let abreast = disk.abreast(&spots[window.clone()]);
        let Some(last) = (window.start..window.start + abreast.end).rfind(holds) else {
            return Self::default();
        };
        let first_word = window.start / BITS;
        let mut words = vec![0; last / BITS + 1 - first_word];
        for index in window.start..=last {
            words[index / BITS - first_word] |= u64::from(holds(&index)) << (index % BITS);
        }
        Self { first_word, words, end: last + 1 }
    }

    #[inline]
    fn word(&self, word: usize) -> u64 {
        self.words.get(word.wrapping_sub(self.first_word)).copied().unwrap_or(0)
    }

    /// The first index from `start` on that is in neither set.
    #[inline]
    pub fn first_outside(&self, other: &Self, start: usize) -> usize {
        let mut word = start / BITS;
        let mut outside = !(self.word(word) | other.word(word)) & (u64::MAX << (start % BITS));
        while outside == 0 {
            word += 1;
            outside = !(self.word(word) | other.word(word));
        }
        word * BITS + outside.trailing_zeros() as usize
    }

    /// Whether this set has every member of `other` from `start` on.
    #[inline]
    pub fn includes(&self, other: &Self, start: usize) -> bool {
        let lacking = |word| other.word(word) & !self.word(word);
        other.end <= start
            || other.end <= self.end
                && lacking(start / BITS) >> (start % BITS) == 0
                && (start / BITS + 1..other.end.div_ceil(BITS)).all(|word| lacking(word) == 0)
    }
}
