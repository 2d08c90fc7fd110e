//! The sets of columns on whose number of radars the tree may branch.
//!
//! Forbidding a single disk would barely move the bound, since a near twin takes its place. So a
//! set holds all the disks in a part of the bank that cost at least so much.

use rustc_hash::FxHashSet;

use crate::solve::exact::{
    covering::Covering,
    integer::programme::{Constraint, WHOLE},
    rows::Column,
};

/// Over several places, the disks in use are cut at about this many costs.
const COST_CLASSES: usize = 4;

/// Each halving of the places makes a set this much less promising, until it has been tried.
const EMPHASIS: f64 = 0.9;

/// The columns at a run of places, from a rank in cost on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Set {
    places: [u32; 2],
    least_rank: u32,
}

/// A set whose shares do not add up to a whole number.
pub struct Candidate {
    pub set: Set,
    pub sum: f64,
    pub emphasis: f64,
}

/// For each column its place, such that near ones have near numbers, and its rank in cost.
#[derive(Clone)]
pub struct Places(Vec<(u32, u32)>);

/// For each value, how many distinct ones are less.
fn ranks<T: PartialOrd + Copy>(values: &[T]) -> Vec<u32> {
    let mut sorted = values.to_vec();
    sorted.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    sorted.dedup();
    values.iter().map(|value| sorted.partition_point(|other| other < value) as u32).collect()
}

impl Places {
    pub fn new(covering: &Covering, columns: &[Column]) -> Self {
        let place = |Column { disk, .. }: &Column| {
            (disk.site, disk.centre.distance(covering.piece(disk.piece).start))
        };
        let places = ranks(&Vec::from_iter(columns.iter().map(place)));
        // Columns of one place and cost differ in their stand, or else in their rows alone.
        let costs = ranks(&Vec::from_iter(columns.iter().map(|column| column.disk.cost)));
        let mut seen = FxHashSet::default();
        let twins = places
            .iter()
            .zip(&costs)
            .zip(0..)
            .map(|(key, at)| (*key.0, if seen.insert(key) { 0 } else { at }));
        Self(ranks(&Vec::from_iter(twins)).into_iter().zip(costs.iter().copied()).collect())
    }

    /// Says that a set has more than `most` radars, or else that it has no more. `live` columns may be used.
    pub fn constraint(
        &self,
        Set { places, least_rank }: Set,
        most: f64,
        is_more: bool,
        live: &[u32],
    ) -> Constraint {
        let (sign, least) = if is_more { (1.0, most + 1.0) } else { (-1.0, -most) };
        let belongs = |column: &&u32| {
            let (place, rank) = self.0[**column as usize];
            (places[0]..places[1]).contains(&place) && rank >= least_rank
        };
        Constraint::new(live.iter().filter(belongs).map(|&column| (column, sign)).collect(), least)
    }

    /// Empty only if every share is whole.
    pub fn candidates(&self, shares: &[f64]) -> Vec<Candidate> {
        let is_fractional = |sum: f64| (sum - sum.round()).abs() > WHOLE;
        let mut used: Vec<_> = self
            .0
            .iter()
            .zip(shares)
            .filter(|at| *at.1 > 0.0)
            .map(|(&(place, rank), &share)| (place, rank, share))
            .collect();
        used.sort_by_key(|&(place, rank, _)| (place, rank));
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let count = self.0.iter().map(|&(place, _)| place + 1).max().unwrap_or(0);
        let mut pending = vec![([0, count], &used[..], 1.0)];
        while let Some((places @ [from, to], used, emphasis)) = pending.pop() {
            if !used.iter().any(|&(.., share)| is_fractional(share)) {
                continue;
            }
            let mut dearest_first = used.to_vec();
            dearest_first.sort_by_key(|&(_, rank, _)| std::cmp::Reverse(rank));
            let classes = Vec::from_iter(dearest_first.chunk_by(|a, b| a.1 == b.1));
            let stride = if to - from > 1 { classes.len().div_ceil(COST_CLASSES) } else { 1 };
            let (mut sum, mut fractions) = (0.0, 0_u64);
            for (index, class) in classes.iter().enumerate() {
                for &(place, rank, share) in *class {
                    sum += share;
                    let mark = (u64::from(place) << 32 | u64::from(rank))
                        .wrapping_mul(0x9e37_79b9_7f4a_7c15);
                    fractions ^= if is_fractional(share) { mark.rotate_left(29) } else { 0 };
                }
                let below = classes.get(index + 1).map(|next| next[0].1);
                let is_cut = (classes.len() - 1 - index) % stride == 0;
                // Of sets with the same fractional shares, the largest is tried.
                if is_cut && is_fractional(sum) && seen.insert(fractions) {
                    let least_rank = below.map_or(0, |below| roundest(below, class[0].1));
                    found.push(Candidate { set: Set { places, least_rank }, sum, emphasis });
                }
            }
            if to - from > 1 {
                let middle = from.midpoint(to);
                let (before, after) = used.split_at(used.partition_point(|at| at.0 < middle));
                pending.push(([from, middle], before, emphasis * EMPHASIS));
                pending.push(([middle, to], after, emphasis * EMPHASIS));
            }
        }
        found
    }
}

/// The number above `low`, up to `high`, with the most trailing zeros, so that the same sets recur.
fn roundest(low: u32, high: u32) -> u32 {
    high & u32::MAX << (low ^ high).ilog2()
}
