//! The sets of columns on whose number of radars the tree may branch.
//!
//! Forbidding a single disk would barely move the bound, since a near twin takes its place. So a
//! set holds all the disks in a part of the bank that cost at least so much.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::programme::{Constraint, Programme, WHOLE};

/// A gain counts as at least this share of what is left, and a move as at least this far.
const LEAST_GAIN: f64 = 1e-4;
const LEAST_DISTANCE: f64 = 0.05;

/// How promising a variable that counts no radars is, until it has been tried.
const LOOSE_EMPHASIS: f64 = 0.5;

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
pub struct FractionalSet {
    set: Set,
    sum: f64,
    emphasis: f64,
}

impl FractionalSet {
    pub fn side(&self, is_more: bool, above: Option<Arc<Path>>) -> Path {
        Path { set: self.set, most: self.sum.floor(), is_more, above }
    }

    /// How far its sum must move to reach one side.
    pub fn distance(&self, is_more: bool) -> f64 {
        if is_more { self.sum.ceil() - self.sum } else { self.sum.fract() }
    }
}

/// One side of a branching, and those above it.
pub struct Path {
    pub set: Set,
    pub most: f64,
    pub is_more: bool,
    above: Option<Arc<Path>>,
}

impl Path {
    pub fn from_root(last: &Option<Arc<Self>>) -> Vec<&Self> {
        let mut path =
            Vec::from_iter(std::iter::successors(last.as_deref(), |at| at.above.as_deref()));
        path.reverse();
        path
    }
}

/// For each side of a set, the gains in bound for each unit moved, and their number.
#[derive(Clone, Default)]
pub struct Pseudocosts(FxHashMap<Set, [(f64, f64); 2]>);

impl Pseudocosts {
    pub fn learn(&mut self, side: &Path, (before, distance): (f64, f64), after: f64) {
        let (gains, count) = &mut self.0.entry(side.set).or_default()[usize::from(side.is_more)];
        *gains += (after - before).max(0.0) / distance.max(LEAST_DISTANCE);
        *count += 1.0;
    }

    /// The product rule, where a gain of `room` closes a node.
    pub fn score(gains: [f64; 2], room: f64) -> f64 {
        gains.map(|gain| gain.max(LEAST_GAIN * room).min(room)).iter().product()
    }

    /// The best of the candidates that have been tried, with its score, and the others, likeliest first.
    pub fn ranked(
        &self,
        candidates: Vec<FractionalSet>,
        room: f64,
    ) -> (Option<(f64, FractionalSet)>, Vec<FractionalSet>) {
        let (mut best, mut new) = (None::<(f64, FractionalSet)>, Vec::new());
        for candidate in candidates {
            let Some(sides) = self.0.get(&candidate.set) else {
                new.push(candidate);
                continue;
            };
            let gain = |is_more: bool| {
                let (gains, count) = sides[usize::from(is_more)];
                gains / count.max(1.0) * candidate.distance(is_more)
            };
            let score = Self::score([false, true].map(gain), room);
            if best.as_ref().is_none_or(|best| score > best.0) {
                best = Some((score, candidate));
            }
        }
        let promise = |at: &FractionalSet| at.emphasis * at.distance(false) * at.distance(true);
        new.sort_by(|a, b| promise(b).total_cmp(&promise(a)));
        (best, new)
    }
}

/// For each variable its place, such that near radars have near numbers, and its rank in cost. Each
/// loose variable has a place of its own, after those of the radars.
pub struct Places {
    of: Vec<Option<(u32, u32)>>,
    first_loose: u32,
}

/// For each value, how many distinct ones are less.
fn ranks<T: PartialOrd + Copy>(values: &[T]) -> Vec<u32> {
    let mut sorted = values.to_vec();
    sorted.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    sorted.dedup();
    values.iter().map(|value| sorted.partition_point(|other| other < value) as u32).collect()
}

impl Places {
    pub fn new(programme: &Programme) -> Self {
        let (places, costs): (Vec<_>, Vec<_>) = programme.radars.iter().copied().unzip();
        let (places, costs) = (ranks(&places), ranks(&costs));
        // Columns of one place and cost differ in their stand, or else in their rows alone.
        let mut seen = FxHashSet::default();
        let twins = places
            .iter()
            .zip(&costs)
            .zip(0..)
            .map(|(key, at)| (*key.0, if seen.insert(key) { 0 } else { at }));
        let places = ranks(&Vec::from_iter(twins));
        let first_loose = places.iter().max().map_or(0, |last| last + 1);
        let mut of = Vec::from_iter(places.into_iter().zip(costs.iter().copied()).map(Some));
        of.resize(programme.objective.len(), None);
        (programme.loose.iter().zip(first_loose..))
            .for_each(|(&at, place)| of[at as usize] = Some((place, 0)));
        Self { of, first_loose }
    }

    /// The variables of a set, among those that are `live`.
    pub fn members(&self, set: Set, live: &[u32]) -> impl Iterator<Item = u32> {
        let Set { places: [from, to], least_rank } = set;
        let belongs = move |(place, rank)| (from..to).contains(&place) && rank >= least_rank;
        live.iter().copied().filter(move |&at| self.of[at as usize].is_some_and(belongs))
    }

    pub fn constraint(&self, side: &Path, live: &[u32]) -> Constraint {
        match side.is_more {
            true => Constraint::at_least(self.members(side.set, live), side.most + 1.0),
            false => Constraint::at_most(self.members(side.set, live), side.most),
        }
    }

    /// Empty only if every variable with a place is whole.
    pub fn candidates(&self, shares: &[f64]) -> Vec<FractionalSet> {
        let is_fractional = |sum: f64| (sum - sum.round()).abs() > WHOLE;
        let used = self.of.iter().zip(shares).filter(|at| *at.1 > 0.0);
        let mut used =
            Vec::from_iter(used.filter_map(|(at, &share)| at.map(|at| (at.0, at.1, share))));
        used.sort_by_key(|&(place, rank, _)| (place, rank));
        let loose = used.split_off(used.partition_point(|at| at.0 < self.first_loose));
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending = vec![([0, self.first_loose], &used[..], 1.0)];
        let alone = loose.chunks(1).map(|one| ([one[0].0, one[0].0 + 1], one, LOOSE_EMPHASIS));
        pending.extend(alone);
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
                    found.push(FractionalSet { set: Set { places, least_rank }, sum, emphasis });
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
