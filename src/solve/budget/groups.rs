//! The sums to branch on, and what branching on each has gained (its pseudocost).
//!
//! Forbidding one disk would barely move the bound, since a near twin takes its place. So a branch
//! limits the number of radars among similar disks.

use rustc_hash::{FxHashMap, FxHashSet};

use super::table::Table;
use crate::solve::exact::disk::Disk;

const WHOLE: f64 = 1e-6;

/// Radars of one cost make a group if there are no more costs than this.
const MOST_COSTS: usize = 12;

/// A group whose sum is not whole.
#[derive(Clone, Copy)]
pub struct Split {
    pub group: usize,
    pub sum: f64,
}

impl Split {
    fn distance(self, side: usize) -> f64 {
        [self.sum.fract(), 1.0 - self.sum.fract()][side]
    }
}

/// The mean gain for a unit of distance, on each side.
#[derive(Clone, Copy, Default)]
struct Pseudocost {
    sums: [f64; 2],
    counts: [f64; 2],
}

pub struct Groups {
    /// Variables of the simplex, large groups first.
    pub members: Vec<Vec<u32>>,
    of_variable: Vec<Vec<u32>>,
    pseudocosts: Vec<Pseudocost>,
    overall: Pseudocost,
}

impl Groups {
    pub fn new(table: &Table) -> Self {
        let (count, mut members) = (table.columns.len(), Vec::new());
        let disk = |column: u32| &table.columns[column as usize].disk;
        let mut columns: Vec<u32> = (0..count as u32).collect();
        columns.sort_by(|&a, &b| disk(a).cost.total_cmp(&disk(b).cost));
        let by_cost = columns.chunk_by(|&a, &b| disk(a).cost == disk(b).cost);
        if by_cost.clone().count() <= MOST_COSTS {
            members.extend(by_cost.map(<[u32]>::to_vec));
        }
        halve(&mut columns, &disk, &mut members);
        let rows = (count as u32..).zip(&table.demand.radars);
        members.extend(rows.filter(|&(_, &k)| k > 1).map(|(variable, _)| vec![variable]));
        members.sort_by_key(|group| std::cmp::Reverse(group.len()));
        let mut of_variable = vec![Vec::new(); count + table.demand.len()];
        for (number, group) in (0..).zip(&members) {
            group.iter().for_each(|&variable| of_variable[variable as usize].push(number));
        }
        let pseudocosts = vec![Pseudocost::default(); members.len()];
        Self { members, of_variable, pseudocosts, overall: Pseudocost::default() }
    }

    /// The groups whose sums are not whole, the most promising first. Of those with the same
    /// fractions in them, only the largest.
    pub fn splits(&self, values: &[f64]) -> Vec<Split> {
        let mut sums = FxHashMap::<u32, (f64, u64)>::default();
        for (variable, &value) in values.iter().enumerate().filter(|&(_, &value)| value > 0.0) {
            let is_whole = (value - value.round()).abs() <= WHOLE;
            let key = if is_whole { 0 } else { fastrand::Rng::with_seed(variable as u64).u64(..) };
            for &group in &self.of_variable[variable] {
                let (sum, fingerprint) = sums.entry(group).or_default();
                *sum += if is_whole { value.round() } else { value };
                *fingerprint ^= key;
            }
        }
        let mut sums: Vec<_> = sums.into_iter().collect();
        sums.sort_by_key(|&(group, _)| group);
        let mut met = FxHashSet::default();
        sums.retain(|&(_, (sum, key))| (sum - sum.round()).abs() > WHOLE && met.insert(key));
        let split = |(group, (sum, _)): (u32, (f64, u64))| Split { group: group as usize, sum };
        let mut splits: Vec<Split> = sums.into_iter().map(split).collect();
        splits.sort_by(|&a, &b| self.promise(b).total_cmp(&self.promise(a)));
        splits
    }

    pub fn is_tried(&self, split: Split) -> bool {
        self.pseudocosts[split.group].counts.iter().all(|&count| count > 0.0)
    }

    pub fn record(&mut self, split: Split, side: usize, gain: f64) {
        for pseudocost in [&mut self.pseudocosts[split.group], &mut self.overall] {
            pseudocost.sums[side] += gain.max(0.0) / split.distance(side).max(0.05);
            pseudocost.counts[side] += 1.0;
        }
    }

    /// What the bound is likely to gain on one side.
    pub fn gain(&self, split: Split, side: usize) -> f64 {
        let mean =
            |of: &Pseudocost| (of.counts[side] > 0.0).then(|| of.sums[side] / of.counts[side]);
        let usual = mean(&self.overall).filter(|&usual| usual > 0.0).unwrap_or(1.0);
        // An untried group is taken to gain more the larger it is.
        let guess = usual * (1.0 + 0.1 * (self.members[split.group].len() as f64).ln());
        mean(&self.pseudocosts[split.group]).unwrap_or(guess).max(1e-3 * usual)
            * split.distance(side)
    }

    pub fn promise(&self, split: Split) -> f64 {
        self.gain(split, 0) * self.gain(split, 1)
    }
}

/// Makes groups of these columns, their halves, their quarters and so on, by centre and radius.
fn halve<'a>(columns: &mut [u32], disk: &impl Fn(u32) -> &'a Disk, groups: &mut Vec<Vec<u32>>) {
    groups.push(columns.to_vec());
    if columns.len() < 2 {
        return;
    }
    let along = |column: u32, axis: usize| {
        let Disk { centre, radius, .. } = *disk(column);
        [centre.x, centre.y, centre.z, radius][axis]
    };
    let spread = |axis: usize| {
        let values = columns.iter().map(|&column| along(column, axis));
        values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
    };
    let axis = (0..4).max_by(|&a, &b| spread(a).total_cmp(&spread(b))).unwrap_or(0);
    columns.sort_by(|&a, &b| along(a, axis).total_cmp(&along(b, axis)));
    // The widest gap near the middle keeps twins together.
    let gap = |at: usize| along(columns[at], axis) - along(columns[at - 1], axis);
    let quarter = (columns.len() / 4).max(1);
    let cut =
        (quarter..=columns.len() - quarter).max_by(|&a, &b| gap(a).total_cmp(&gap(b))).unwrap_or(1);
    let (low, high) = columns.split_at_mut(cut);
    halve(low, disk, groups);
    halve(high, disk, groups);
}
