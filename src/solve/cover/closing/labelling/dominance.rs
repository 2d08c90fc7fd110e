//! Labels, and an index that finds one which has met all that another has.

use crate::solve::bits::ones;

/// Where a label came from. Those that are kept have numbers.
#[derive(Clone, Copy, Default)]
pub enum Origin {
    #[default]
    Start,
    /// A label and a column.
    Step(u32, u32),
    Pair([u32; 2]),
    /// It has this number itself.
    Kept(u32),
}

/// A partial cover. Each row has a bit for each radar that it needs, and they are met in turn.
#[derive(Clone, Default)]
pub struct Label {
    /// The first bit that is not met.
    pub first: usize,
    /// The bits that are met, from the word of `first`.
    pub words: Vec<u64>,
    pub cost: u64,
    pub origin: Origin,
    /// Whether it claims more than its columns hold.
    pub is_merged: bool,
}

impl Label {
    /// The label that has met these bits and no others.
    pub fn up_to(first: usize) -> Self {
        Self { first, words: vec![(1 << (first % 64)) - 1], ..Self::default() }
    }

    /// The number of a label that was kept.
    pub fn number(&self) -> u32 {
        debug_assert!(matches!(self.origin, Origin::Kept(_)));
        if let Origin::Kept(number) = self.origin { number } else { 0 }
    }

    /// Claims all that another with the same first bit has met, at the lesser cost.
    pub fn merge(&mut self, other: &Self) {
        self.words.resize(self.words.len().max(other.words.len()), 0);
        self.words.iter_mut().zip(&other.words).for_each(|(word, more)| *word |= more);
        (self.cost, self.is_merged) = (self.cost.min(other.cost), true);
    }

    /// Moves `first` on past the bits that are met, and drops the words that say nothing.
    pub fn settle(&mut self) {
        let full = self.words.iter().take_while(|&&word| word == u64::MAX).count();
        let met = self.words.get(full).map_or(0, |word| word.trailing_ones() as usize);
        self.first = (self.first / 64 + full) * 64 + met;
        if full > 0 {
            self.words.drain(..full);
        }
        while self.words.last() == Some(&0) {
            self.words.pop();
        }
    }

    /// The bits that are met, from the word of `first`.
    pub fn bits(&self) -> impl Iterator<Item = usize> {
        let words = self.words.iter().zip(self.first / 64..);
        words.flat_map(|(&word, index)| ones(word).map(move |bit| index * 64 + bit))
    }

    /// The last bit that it has met and a `rival` has not. The rival's `first` is no less.
    #[inline]
    fn beyond(&self, rival: &Self) -> Option<usize> {
        let skipped = rival.first / 64 - self.first / 64;
        let own = self.words.get(skipped..)?;
        own.iter().enumerate().rev().find_map(|(index, word)| {
            let extra = word & !rival.words.get(index).copied().unwrap_or(0);
            extra.checked_ilog2().map(|bit| (rival.first / 64 + index) * 64 + bit as usize)
        })
    }
}

/// Up to 64 labels, transposed: a word for each bit, with a place in it for each label.
struct Block {
    /// They have all met every bit before this one.
    base: usize,
    /// For each bit from `base` on, the labels that have met it, and those that have met all before it.
    met: Vec<u64>,
    arrived: Vec<u64>,
    /// The greatest `first` in this block and the earlier ones.
    front: usize,
}

#[derive(Default)]
pub struct Index {
    pub labels: Vec<Label>,
    blocks: Vec<Block>,
}

impl Index {
    pub fn push(&mut self, label: Label) {
        let (place, first) = (1 << (self.labels.len() % 64), label.first);
        if place == 1 {
            let front = self.blocks.last().map_or(0, |block| block.front);
            self.blocks.push(Block { base: first, met: Vec::new(), arrived: Vec::new(), front });
        }
        let Block { base, met, arrived, front } = &mut self.blocks[self.labels.len() / 64];
        if first < *base {
            for words in [&mut *met, &mut *arrived] {
                words.splice(..0, std::iter::repeat_n(place - 1, *base - first));
            }
            *base = first;
        }
        *front = first.max(*front);
        let end = (first / 64 + label.words.len().max(1)) * 64;
        met.resize(met.len().max(end - *base), 0);
        arrived.resize(arrived.len().max(first + 1 - *base), 0);
        arrived[..=first - *base].iter_mut().for_each(|word| *word |= place);
        met[..first - *base].iter_mut().for_each(|word| *word |= place);
        label.bits().filter(|&bit| bit > first).for_each(|bit| met[bit - *base] |= place);
        self.labels.push(label);
    }

    /// Whether any label has met all that this one has, for no more. `lucky` is tried first, and names
    /// the one found.
    pub fn dominates(&self, label: &Label, lucky: &mut usize, work: &mut usize) -> bool {
        let outdoes = |rival: &Label| {
            rival.first >= label.first && rival.cost <= label.cost && label.beyond(rival).is_none()
        };
        if self.labels.get(*lucky).is_some_and(outdoes) {
            return true;
        }
        let mut last_witness = label.first;
        let blocks = self.blocks.iter().enumerate().rev();
        for (number, block) in blocks.take_while(|(_, block)| block.front >= label.first) {
            let at = |words: &[u64], bit: usize| {
                bit.checked_sub(block.base).map_or(u64::MAX, |at| *words.get(at).unwrap_or(&0))
            };
            let mut rivals = at(&block.arrived, label.first) & block.arrived[0];
            if last_witness > label.first {
                rivals &= at(&block.met, last_witness);
            }
            *work += 1;
            // A bit that rules out one rival mostly rules out many.
            while let Some(place) = rivals.checked_ilog2() {
                *work += 2;
                let rival = number * 64 + place as usize;
                if let Some(witness) = label.beyond(&self.labels[rival]) {
                    (rivals, last_witness) = (rivals & at(&block.met, witness), witness);
                } else if self.labels[rival].cost <= label.cost {
                    *lucky = rival;
                    return true;
                } else {
                    rivals ^= 1 << place;
                }
            }
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_index_agrees_with_comparing_every_pair() {
        let mut random = fastrand::Rng::with_seed(3);
        let (mut index, mut sets, mut dominated) =
            (Index::default(), Vec::<(Vec<bool>, u64)>::new(), 0);
        for _ in 0..1500 {
            let first = random.usize(..sets.len() / 2 + 100);
            let set: Vec<bool> =
                (0..1024).map(|bit| bit < first || bit > first && random.u8(..) < 2).collect();
            let word =
                |bits: &[bool]| bits.iter().rfold(0, |word, &bit| word << 1 | u64::from(bit));
            let mut label = Label { words: set.chunks(64).map(word).collect(), ..Label::default() };
            label.settle();
            label.cost = random.u64(..50);
            assert_eq!(label.first, first);
            let is_within = |(other, cost): &(Vec<bool>, u64)| {
                *cost <= label.cost && set.iter().zip(other).all(|(own, other)| own <= other)
            };
            let expected = sets.iter().any(is_within);
            assert_eq!(index.dominates(&label, &mut 0, &mut 0), expected);
            dominated += usize::from(expected);
            sets.push((set, label.cost));
            index.push(label);
        }
        assert!((50..1300).contains(&dominated), "{dominated}");
    }
}
