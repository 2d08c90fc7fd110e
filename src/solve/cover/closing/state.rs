//! What a partial cover leaves to do, and the lists in which such states wait.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

/// No step: the start of a trail.
pub const START: u32 = u32::MAX;

/// A state is compared for dominance with this many of the best.
const RIVALS: usize = 96;

/// Equal costs differ by up to this share, since they are worked out from sums of weights.
const TIE: f64 = 1e-13;

/// Wastes are ranked as equal within this share of all the weight.
const GRAIN: f64 = 1e-11;

#[derive(Clone, Copy)]
pub struct State {
    /// What its disks cost beyond the weight of the demand that they meet.
    pub waste: f64,
    /// Unless sites take one radar each: the waste less the weight of all unmet demand. It compares as cost does.
    pub spent: f64,
    /// Set if it starts from a leap, before which rows were forgiven rather than covered.
    pub forgiven: Option<u32>,
    /// The step before `column`, as an index into the trail.
    pub parent: u32,
    pub column: u32,
    /// Where its key lies in its bucket's `keys`.
    pub key: [u32; 2],
}

/// The states whose first unmet row is the same.
///
/// A key holds, for each 64 rows within the horizon and each count below the largest demand, the
/// rows that need more radars than that count. The sites in use follow, rising, with one radar to a site.
/// A state whose key is a subset of another's has no more left to do.
#[derive(Default)]
pub struct Bucket {
    pub states: Vec<State>,
    keys: Vec<u64>,
    by_hash: FxHashMap<u64, u32>,
    /// The least waste of a real state.
    pub least_real: Option<f64>,
}

impl Bucket {
    pub fn key(&self, state: &State) -> &[u64] {
        &self.keys[state.key[0] as usize..state.key[1] as usize]
    }

    pub fn insert(&mut self, state: State, key: &[u64]) {
        let hash = FxBuildHasher.hash_one((state.forgiven, key));
        let is_same = |known: &State| known.forgiven == state.forgiven && self.key(known) == key;
        let known = self.by_hash.get(&hash).map(|&index| index as usize);
        if let Some(index) = known.filter(|&index| is_same(&self.states[index])) {
            if state.waste < self.states[index].waste {
                self.states[index] = State { key: self.states[index].key, ..state };
            }
        } else {
            self.by_hash.insert(hash, self.states.len() as u32);
            let start = self.keys.len() as u32;
            self.keys.extend(key);
            self.states.push(State { key: [start, self.keys.len() as u32], ..state });
        }
        if state.forgiven.is_none() {
            self.least_real =
                Some(self.least_real.map_or(state.waste, |least| least.min(state.waste)));
        }
    }

    /// The states to go on from, least waste first, and the least waste of any other that might
    /// do better. `row_words` is the length of a key without its sites, and `cost` compares as the
    /// cost of a state does.
    pub fn survivors(
        &self,
        (ceilings, width): ([f64; 2], usize),
        row_words: usize,
        cost: impl Fn(&State, &[u64]) -> f64,
    ) -> (Vec<State>, f64) {
        let mut sorted = self.states.clone();
        // Many rows have no weight, so of equal wastes the state with less left to do goes first.
        let grain =
            GRAIN * sorted.first().map_or(0.0, |state| state.spent.abs()) + f64::MIN_POSITIVE;
        sorted.sort_by_cached_key(|state| {
            let left: u32 = self.key(state).iter().map(|word| word.count_ones()).sum();
            ((state.waste / grain).round().max(0.0).to_bits(), left)
        });
        let mut kept = Vec::new();
        let mut rivals = Vec::<(Option<u32>, &[u64], f64)>::new();
        let (mut real, mut dropped) = (0, f64::INFINITY);
        for state in sorted {
            let is_real = state.forgiven.is_none();
            let count = if is_real { real } else { kept.len() - real };
            // One real state always goes on, so that the beam search ends with a cover.
            let has_room = (state.waste <= ceilings[usize::from(!is_real)] && count < width)
                || (is_real && real == 0);
            if !has_room && dropped.is_finite() {
                dropped = dropped.min(state.waste);
                continue;
            }
            let key = self.key(&state);
            let cost = cost(&state, key);
            let tie = TIE * cost.abs();
            let dominates = |&(forgiven, rival, rival_cost): &(Option<u32>, &[u64], f64)| {
                let comparable =
                    forgiven == state.forgiven || (forgiven.is_none() && state.forgiven == Some(0));
                rival_cost <= cost + tie && comparable && is_within(rival, key, row_words)
            };
            if rivals.iter().any(dominates) {
            } else if has_room {
                real += usize::from(is_real);
                kept.push(state);
                if rivals.len() < RIVALS {
                    rivals.push((state.forgiven, key, cost));
                }
            } else {
                dropped = state.waste;
            }
        }
        (kept, dropped)
    }
}

fn is_within(inner: &[u64], outer: &[u64], row_words: usize) -> bool {
    let ((inner_rows, inner_sites), (outer_rows, outer_sites)) =
        (inner.split_at(row_words), outer.split_at(row_words));
    inner_rows.iter().zip(outer_rows).all(|(inner, outer)| inner & !outer == 0)
        && inner_sites.iter().all(|site| outer_sites.contains(site))
}
