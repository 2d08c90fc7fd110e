//! The sets of targets that disks hold, as bits.

use std::ops::Range;

use super::model::{BankDisk, StripSpot};
use crate::solve::bits::Bits;

const BITS: usize = u64::BITS as usize;

/// The spots of `window` that `disk` holds.
pub(super) fn held(disk: &BankDisk, spots: &[StripSpot], window: Range<usize>) -> Bits {
    let holds = |&index: &usize| disk.holds(&spots[index]);
    let abreast = disk.abreast(&spots[window.clone()]);
    let mut abreast = window.start + abreast.start..window.start + abreast.end;
    let Some(first) = abreast.find(holds) else { return Bits::default() };
    let end = abreast.rfind(holds).unwrap_or(first) + 1;
    Bits::by_word(first..end, |word| {
        let start = first.max(word * BITS);
        let spots = spots[start..end.min((word + 1) * BITS)].iter().rev();
        spots.fold(0, |bits, spot| bits << 1 | u64::from(disk.holds(spot))) << (start % BITS)
    })
}

/// A list of sets, seen from one spot on. It is kept by rows and by columns, so that one machine
/// word asks 64 sets at once whether they hold a spot.
pub(super) struct HeldSets {
    /// The spot of each row's first bit. Spots before the one looked from count as held.
    origin: usize,
    before: u64,
    row_words: usize,
    rows: Vec<u64>,
    column_words: usize,
    columns: Vec<u64>,
    len: usize,
}

impl HeldSets {
    /// Has room for `capacity` sets whose members from the window's start on lie in the window.
    pub fn new(window: Range<usize>, capacity: usize) -> Self {
        let origin = window.start / BITS * BITS;
        // Every row ends in a spot that it does not hold.
        let (row_words, column_words) = ((window.end - origin) / BITS + 1, capacity.div_ceil(BITS));
        Self {
            origin,
            before: (1 << (window.start % BITS)) - 1,
            row_words,
            rows: Vec::with_capacity(capacity * row_words),
            column_words,
            columns: vec![0; row_words * BITS * column_words],
            len: 0,
        }
    }

    #[inline]
    pub fn row(&self, index: usize) -> &[u64] {
        &self.rows[index * self.row_words..][..self.row_words]
    }

    /// Adds a set, unless one that is here already has all its members. Says whether it did.
    ///
    /// `telling` holds a few members that other sets are likely to lack, and may gain more.
    pub fn push_unless_included(&mut self, held: &Bits, telling: &mut Vec<usize>) -> bool {
        let start = self.rows.len();
        self.rows.extend((0..self.row_words).map(|word| held.word(self.origin / BITS + word)));
        self.rows[start] |= self.before;
        let mut from = 0;
        while let Some(other) = self.first_holding(telling, from) {
            let lacking = self.row(self.len).iter().zip(self.row(other)).map(|(a, b)| a & !b);
            let Some(spot) = self.first_one(lacking) else {
                self.rows.truncate(start);
                return false;
            };
            telling.push(spot);
            from = other + 1;
        }
        // A last block of fewer than 64 sets is not in the columns.
        self.len += 1;
        if self.len.is_multiple_of(BITS) {
            self.transpose_last_block();
        }
        true
    }

    fn transpose_last_block(&mut self) {
        let block = self.len / BITS - 1;
        for word in 0..self.row_words {
            let mut square: [u64; BITS] =
                std::array::from_fn(|row| self.row(block * BITS + row)[word]);
            transpose(&mut square);
            for (bit, column) in square.into_iter().enumerate() {
                self.columns[(word * BITS + bit) * self.column_words + block] = column;
            }
        }
    }

    /// The first set from `from` on that may hold all the spots: none before it does. The last
    /// spots are asked first.
    #[inline]
    pub fn first_holding(&self, spots: &[usize], from: usize) -> Option<usize> {
        let column = |spot: usize| &self.columns[(spot - self.origin) * self.column_words..];
        let blocks = self.len / BITS;
        if from < blocks * BITS {
            let Some((&last, rest)) = spots.split_last() else { return Some(from) };
            let second = rest.last().map_or(column(last), |&spot| column(spot));
            let mut allowed = u64::MAX << (from % BITS);
            for (block, (a, b)) in
                column(last)[..blocks].iter().zip(second).enumerate().skip(from / BITS)
            {
                let mut sets = a & b & std::mem::replace(&mut allowed, u64::MAX);
                let mut rest = rest.iter().rev().skip(1);
                while sets != 0 {
                    match rest.next() {
                        Some(&spot) => sets &= column(spot)[block],
                        None => return Some(block * BITS + sets.trailing_zeros() as usize),
                    }
                }
            }
        }
        let holds =
            |row: &[u64], spot: usize| row[(spot - self.origin) / BITS] >> (spot % BITS) & 1 == 1;
        (from.max(blocks * BITS)..self.len)
            .find(|&index| spots.iter().rev().all(|&spot| holds(self.row(index), spot)))
    }

    /// The first spot that neither a set of this matrix holds nor a row of one with the same window.
    #[inline]
    pub fn first_outside(&self, index: usize, other: &[u64]) -> usize {
        let outside = self.row(index).iter().zip(other).map(|(a, b)| !(a | b));
        self.first_one(outside).unwrap_or(self.origin + self.row_words * BITS)
    }

    #[inline]
    fn first_one(&self, words: impl Iterator<Item = u64>) -> Option<usize> {
        let (word, bits) = words.enumerate().find(|&(_, bits)| bits != 0)?;
        Some(self.origin + word * BITS + bits.trailing_zeros() as usize)
    }
}

/// Mirrors a square of bits in its diagonal, by swapping ever smaller quarters.
fn transpose(square: &mut [u64; BITS]) {
    let (mut side, mut low_halves) = (BITS / 2, u64::MAX >> (BITS / 2));
    while side > 0 {
        for pair in square.chunks_exact_mut(2 * side) {
            let (upper, lower) = pair.split_at_mut(side);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let differing = (*upper >> side ^ *lower) & low_halves;
                *upper ^= differing << side;
                *lower ^= differing;
            }
        }
        side /= 2;
        low_halves ^= low_halves << side;
    }
}
