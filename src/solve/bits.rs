//! Sets of nearby numbers as bits, and their weights.

use std::ops::Range;

/// The places of a word's ones, rising.
#[inline]
pub fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        bit
    })
}

/// Each of some numbers once, rising.
pub fn rising(numbers: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut numbers = Vec::from_iter(numbers);
    numbers.sort_unstable();
    numbers.dedup();
    numbers
}

/// Only the words from its least member to its greatest are kept. They line up between all sets, so
/// that comparing two needs no shifts.
#[derive(Clone, Debug, Default)]
pub struct Bits {
    pub first_word: usize,
    pub words: Box<[u64]>,
    /// One past the greatest member, or 0.
    pub end: usize,
}

impl Bits {
    pub fn new(rising: impl DoubleEndedIterator<Item = usize> + Clone) -> Self {
        let (Some(first), Some(last)) = (rising.clone().next(), rising.clone().next_back()) else {
            return Self::default();
        };
        let mut set = Self::by_word(first..last + 1, |_| 0);
        rising.for_each(|at| set.words[at / 64 - set.first_word] |= 1 << (at % 64));
        set
    }

    pub fn of(rising: &[u32]) -> Self {
        Self::new(rising.iter().map(|&at| at as usize))
    }

    /// The set whose members span a range, given the word of each number.
    pub fn by_word(Range { start, end }: Range<usize>, word: impl Fn(usize) -> u64) -> Self {
        Self {
            first_word: start / 64,
            words: (start / 64..end.div_ceil(64)).map(word).collect(),
            end,
        }
    }

    #[inline]
    pub fn word(&self, word: usize) -> u64 {
        self.words.get(word.wrapping_sub(self.first_word)).copied().unwrap_or(0)
    }

    #[inline]
    pub fn contains(&self, at: usize) -> bool {
        self.word(at / 64) >> (at % 64) & 1 == 1
    }

    pub fn first(&self) -> Option<usize> {
        self.words.first().map(|word| self.first_word * 64 + word.trailing_zeros() as usize)
    }

    /// Its words from that of a member.
    #[inline]
    pub fn words_from(&self, member: usize) -> &[u64] {
        &self.words[member / 64 - self.first_word..]
    }

    #[inline]
    pub fn is_within(&self, other: &Self) -> bool {
        let offset = self.first_word.checked_sub(other.first_word);
        let outer = offset.and_then(|offset| other.words.get(offset..offset + self.words.len()));
        outer
            .is_some_and(|outer| self.words.iter().zip(outer).all(|(own, other)| own & !other == 0))
    }
}

/// The weight of every subset of each eight numbers.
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

    /// The weight of a set's members within a range.
    pub fn weigh_within(&self, set: &Bits, Range { start, end }: Range<usize>) -> f64 {
        let weigh = |word: usize| {
            let after = if word == start / 64 { u64::MAX << (start % 64) } else { u64::MAX };
            let before = if word == end / 64 { (1 << (end % 64)) - 1 } else { u64::MAX };
            self.weigh(word, set.word(word) & after & before)
        };
        ((start / 64).max(set.first_word)..end.div_ceil(64)).map(weigh).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bits_agree_with_lists() {
        let mut random = fastrand::Rng::with_seed(1);
        let weights = Vec::from_iter((0..320).map(f64::from));
        let scales = Scales::new(&weights);
        for _ in 0..300 {
            let list = Vec::from_iter((random.u32(..150)..=319).filter(|_| random.u8(..) < 40));
            let part = Vec::from_iter(list.iter().copied().filter(|_| random.bool()));
            let (set, range) = (Bits::of(&list), random.usize(..200)..random.usize(200..=320));
            assert!((0..400).all(|at| set.contains(at) == list.contains(&(at as u32))));
            assert_eq!(
                [set.first().unwrap(), set.end - 1],
                [list[0], *list.last().unwrap()].map(|at| at as usize)
            );
            assert!(Bits::of(&part).is_within(&set));
            assert_eq!(set.is_within(&Bits::of(&part)), part == list);
            let inside = list.iter().filter(|&&at| range.contains(&(at as usize)));
            assert_eq!(scales.weigh_within(&set, range.clone()), f64::from(inside.sum::<u32>()));
        }
    }
}
