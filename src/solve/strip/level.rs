//! The recurrence for sites on one line and targets on the same line, or on one parallel to it.
//!
//! A disk then holds one run of targets, which widens with its radius. The radii of a site are
//! taken in blocks, cheapest lower bound first, as in a search for shortest paths. Most blocks are
//! overtaken by a cheaper cover before they have to be split.

use std::{cmp::Reverse, collections::BinaryHeap, ops::Range};

use super::{
    halt::Halt,
    model::{BankDisk, Centre, Spot, Strip},
};
use crate::solve::instance::Control;

/// Looking at the clock more often would cost more than the steps.
const STEPS_TO_A_CHECK: usize = 1024;

/// The disks at a post that hold more than the `inner` spots, and no more than the `outer`.
#[derive(Clone, Default)]
struct Block {
    post: usize,
    inner: Range<usize>,
    outer: Range<usize>,
}

struct Blocks<'a> {
    strip: &'a Strip<'a>,
    posts: &'a [Centre],
    spots: &'a [Spot],
    blocks: Vec<Block>,
    /// Places in `blocks` that are free again.
    spare: Vec<usize>,
    /// Blocks by lower bound. Numbers that are not negative sort as their bits do.
    queue: BinaryHeap<Reverse<(u64, usize)>>,
    /// Blocks by their first spot, until the cheapest cover of all before it is known.
    waiting: Vec<Vec<usize>>,
    /// The cheapest cover of the first so many spots: its cost, and the block of its last disk.
    prefixes: Vec<(f64, usize)>,
}

pub(super) fn applies(spots: &[Spot]) -> bool {
    spots.iter().all(|spot| spot.off[0] == spots[0].off[0])
}

/// The cheapest cover, or else why there is none and a bound on its cost.
pub(super) fn solve(
    strip: &Strip,
    posts: &[Centre],
    spots: &[Spot],
    control: Control,
) -> Result<Vec<BankDisk>, (Halt, f64)> {
    let mut search = Blocks {
        strip,
        posts,
        spots,
        blocks: Vec::new(),
        spare: Vec::new(),
        queue: BinaryHeap::new(),
        waiting: vec![Vec::new(); spots.len() + 1],
        prefixes: vec![(0.0, 0)],
    };
    for (post, centre) in posts.iter().enumerate() {
        let middle = spots.partition_point(|spot| spot.along < centre.anchor);
        search.add(Block { post, inner: middle..middle, outer: 0..spots.len() });
    }
    let mut steps = 0_usize;
    while search.covered() < spots.len() {
        let bound = search.prefixes[search.covered()].0;
        if steps.is_multiple_of(STEPS_TO_A_CHECK) {
            Halt::check(control).map_err(|halt| (halt, bound))?;
        }
        steps += 1;
        search.step().ok_or((Halt::Rounding, bound))?;
    }
    search.cover().ok_or((Halt::Rounding, 0.0))
}

impl Blocks<'_> {
    fn covered(&self) -> usize {
        self.prefixes.len() - 1
    }

    /// How far along the line the nearest and the farthest of a block's own spots are from its post.
    fn extent(&self, Block { post, inner, outer }: &Block) -> [f64; 2] {
        let apart = |index: usize| (self.spots[index].along - self.posts[*post].anchor).abs();
        let [mut nearest, mut farthest] = [f64::INFINITY, 0.0];
        if outer.start < inner.start {
            [nearest, farthest] = [apart(inner.start - 1), apart(outer.start)];
        }
        if inner.end < outer.end {
            [nearest, farthest] =
                [nearest.min(apart(inner.end)), farthest.max(apart(outer.end - 1))];
        }
        [nearest, farthest]
    }

    fn smallest_disk(&self, block: &Block) -> Option<BankDisk> {
        let (nearest, off) = (self.extent(block)[0], self.spots[0].off[0]);
        self.strip.disk(self.posts[block.post], (nearest * nearest + off * off).sqrt())
    }

    fn add(&mut self, block: Block) {
        if block.outer.end <= self.covered() {
            return;
        }
        let start = block.outer.start;
        let index = self.spare.pop().unwrap_or_else(|| {
            self.blocks.push(Block::default());
            self.blocks.len() - 1
        });
        self.blocks[index] = block;
        if start <= self.covered() {
            self.enqueue(index);
        } else {
            self.waiting[start].push(index);
        }
    }

    /// No disk of a block costs less than its smallest, or needs less before it than its largest.
    fn enqueue(&mut self, index: usize) {
        let block = &self.blocks[index];
        match self.smallest_disk(block) {
            Some(disk) => {
                let bound = self.prefixes[block.outer.start].0 + disk.cost;
                self.queue.push(Reverse((bound.to_bits(), index)));
            }
            None => self.spare.push(index),
        }
    }

    /// Settles or splits the cheapest block. None if there is no block left.
    fn step(&mut self) -> Option<()> {
        let Reverse((bound, index)) = self.queue.pop()?;
        let block = self.blocks[index].clone();
        if block.outer.end <= self.covered() {
            self.spare.push(index);
            return Some(());
        }
        let [nearest, farthest] = self.extent(&block);
        if nearest == farthest {
            for count in self.covered() + 1..=block.outer.end {
                self.prefixes.push((f64::from_bits(bound), index));
                std::mem::take(&mut self.waiting[count])
                    .into_iter()
                    .for_each(|at| self.enqueue(at));
            }
        } else {
            self.spare.push(index);
            self.split(block, nearest.midpoint(farthest).min(farthest.next_down()));
        }
        Some(())
    }

    fn split(&mut self, Block { post, inner, outer }: Block, radius: f64) {
        let within = |spot: &Spot| (spot.along - self.posts[post].anchor).abs() <= radius;
        let left = self.spots[outer.start..inner.start].partition_point(|spot| !within(spot));
        let right = self.spots[inner.end..outer.end].partition_point(within);
        let middle = outer.start + left..inner.end + right;
        self.add(Block { post, inner, outer: middle.clone() });
        self.add(Block { post, inner: middle, outer });
    }

    fn cover(&self) -> Option<Vec<BankDisk>> {
        let mut disks = Vec::new();
        let mut count = self.covered();
        while count > 0 {
            let block = &self.blocks[self.prefixes[count].1];
            disks.push(self.smallest_disk(block)?);
            count = block.outer.start;
        }
        Some(disks)
    }
}
