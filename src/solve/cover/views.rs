//! The sight lines that have been traced. What is remembered changes only the time taken.

use std::{
    ops::Range,
    sync::{
        Arc, OnceLock,
        atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed},
    },
};

use super::space::{Piece, StandTree};
use crate::{scene::Stands, solve::instance::Instance};

/// A word holds, for one target and this many pieces, which lines are known and which are clear.
pub const BLOCK: u32 = 32;

/// The words for this many neighbouring targets are allocated together.
const PAGE: usize = 1024;

/// Beyond these 256 MB, further lines are traced anew each time.
const MOST_PAGES: usize = 32_768;

#[derive(Clone)]
pub struct Views {
    /// For each stand its piece, and for each piece its stand.
    pieces: Vec<u32>,
    stands: Vec<u32>,
    /// By page of targets, and then by block.
    pages: Arc<[OnceLock<Box<[AtomicU64]>>]>,
    pages_used: Arc<AtomicUsize>,
    /// Later targets are traced anew each time.
    remembered: usize,
}

impl Views {
    /// None on the banks, where nothing is hidden.
    pub fn new(pieces: &[Piece], targets: usize) -> Option<Self> {
        let stands: Vec<u32> = pieces.iter().map(|piece| piece.stand).collect::<Option<_>>()?;
        let mut pieces = vec![0; stands.len()];
        (0..).zip(&stands).for_each(|(piece, &stand)| pieces[stand as usize] = piece);
        let count = targets.div_ceil(PAGE) * stands.len().div_ceil(BLOCK as usize);
        let pages = (0..count).map(|_| OnceLock::new()).collect();
        Some(Self { pieces, stands, pages, pages_used: Arc::default(), remembered: usize::MAX })
    }

    /// Views that outlast a solve. They know a target by its index in the instance, so they serve
    /// every instance that begins with the same targets. Only so many of those are remembered.
    pub fn lasting(stands: &Stands, targets: usize) -> Option<Self> {
        Self::new(StandTree::new(stands).pieces(), targets)
    }

    /// The same memory, for an instance that shares only so many first targets.
    pub fn of_first(&self, remembered: usize) -> Self {
        Self { remembered, ..self.clone() }
    }

    /// Whether any of the pieces sees the target that has this `slot` here, and that `index` in the instance.
    #[inline]
    pub fn any_sees(
        &self,
        mut pieces: Range<u32>,
        slot: usize,
        (instance, index): (&Instance, impl Fn() -> usize),
    ) -> bool {
        while !pieces.is_empty() {
            let (block, first) = (pieces.start / BLOCK, pieces.start % BLOCK);
            let count = (pieces.end - pieces.start).min(BLOCK - first);
            let wanted = (u32::MAX >> (BLOCK - count)) << first;
            let word = self.word(block, slot);
            let mut bits = word.map_or(0, |word| word.load(Relaxed));
            while (bits >> BLOCK) as u32 & wanted == 0 && !bits as u32 & wanted != 0 {
                let unknown = (!bits as u32 & wanted).trailing_zeros();
                bits |= self.trace(block * BLOCK + unknown, instance, index());
                word.inspect(|word| word.store(bits, Relaxed));
            }
            if (bits >> BLOCK) as u32 & wanted != 0 {
                return true;
            }
            pieces.start += count;
        }
        false
    }

    #[inline]
    fn word(&self, block: u32, target: usize) -> Option<&AtomicU64> {
        let blocks = self.stands.len().div_ceil(BLOCK as usize);
        let page = self
            .pages
            .get(target / PAGE * blocks + block as usize)
            .filter(|_| target < self.remembered)?;
        let allocate = || {
            let has_room = self.pages_used.fetch_add(1, Relaxed) < MOST_PAGES;
            (0..if has_room { PAGE } else { 0 }).map(|_| AtomicU64::new(0)).collect()
        };
        page.get_or_init(allocate).get(target % PAGE)
    }

    /// What one pass tells of a piece, and of the others in its block that share the pass.
    fn trace(&self, piece: u32, instance: &Instance, target: usize) -> u64 {
        let stand = self.stands[piece as usize] as usize;
        let (point, condition) = (instance.targets[target], instance.condition(target));
        let (siblings, seen) = (instance.sight)
            .map_or((stand..stand + 1, 1), |sight| sight.seen_from(stand, point, condition));
        let siblings = self.pieces[siblings].iter().zip(0..);
        siblings
            .filter(|&(other, _)| other / BLOCK == piece / BLOCK)
            .fold(0, |bits, (other, at)| bits | (1 | (seen >> at & 1) << BLOCK) << (other % BLOCK))
    }
}
