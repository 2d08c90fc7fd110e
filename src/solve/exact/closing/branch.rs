//! Branch and bound over the simplex method, for stretches with too many states to sweep.
//!
//! It branches on the number of radars in a part of the stand tree. Forbidding a single disk would
//! barely move the bound, since a near twin takes its place.

use std::ops::Range;

use super::stretch::Stretch;
use crate::solve::exact::{
    covering::{Covering, Stoppable},
    disk::Disk,
    lp::Simplex,
};

const WHOLE: f64 = 1e-6;

/// Deeper nodes are left open, which keeps the stack small.
const DEEPEST: usize = 400;

pub struct Branched {
    /// A cover that is cheaper than the one given.
    pub disks: Option<Vec<Disk>>,
    /// No cover made of the stretch's columns costs less.
    pub bound: f64,
}

struct Branching<'a> {
    stretch: &'a Stretch<'a>,
    simplex: Simplex<'a>,
    /// The columns, such that near ones are near in the list.
    by_place: Vec<u32>,
    /// Raises a bound to the next possible cost.
    round_up: &'a (dyn Fn(f64) -> f64 + Sync),
    slack: f64,
    nodes_left: usize,
    cost: f64,
    disks: Option<Vec<Disk>>,
}

/// Looks for a cover that is cheaper than `cost` by more than `slack`.
pub fn search(
    covering: &Covering,
    stretch: &Stretch,
    (cost, slack): (f64, f64),
    nodes: usize,
    round_up: &(dyn Fn(f64) -> f64 + Sync),
) -> Stoppable<Branched> {
    let mut by_place: Vec<u32> = (0..stretch.columns.len() as u32).collect();
    by_place.sort_by_key(|&at| {
        (stretch.columns[at as usize].disk.site, stretch.columns[at as usize].rows[0])
    });
    let simplex = Simplex::new(covering, stretch.demands, &stretch.columns);
    let mut search = Branching {
        stretch,
        simplex,
        by_place,
        round_up,
        slack,
        nodes_left: nodes,
        cost,
        disks: None,
    };
    let bound = search.node(f64::NEG_INFINITY, 0)?;
    Ok(Branched { bound: bound.min(search.cost), disks: search.disks })
}

impl Branching<'_> {
    /// A bound on the covers that keep to the rows pushed so far.
    fn node(&mut self, inherited: f64, depth: usize) -> Stoppable<f64> {
        if self.nodes_left == 0 || depth > DEEPEST || inherited >= self.cost - self.slack {
            return Ok(inherited);
        }
        self.nodes_left -= 1;
        if !self.simplex.solve()? {
            return Ok(f64::INFINITY);
        }
        let bound = (self.round_up)(self.simplex.bound()).max(inherited);
        if bound >= self.cost - self.slack {
            return Ok(bound);
        }
        let shares = self.simplex.solution().shares;
        let Some((part, sum)) = self.most_undecided(&shares) else {
            self.take(&shares);
            return Ok(bound);
        };
        let mut sides = [[f64::MIN, sum.floor()], [sum.ceil(), f64::MAX]];
        if sum.fract() > 0.5 {
            sides.reverse();
        }
        let mut least = f64::INFINITY;
        for limits in sides {
            self.simplex.push(&self.by_place[part.clone()], limits);
            least = least.min(self.node(bound, depth + 1)?);
            self.simplex.pop();
        }
        Ok(least)
    }

    /// Among the halves, quarters and so on of `by_place`, a large one whose sum is far from whole.
    fn most_undecided(&self, shares: &[f64]) -> Option<(Range<usize>, f64)> {
        let mut sums = vec![0.0];
        for (index, &column) in self.by_place.iter().enumerate() {
            sums.push(sums[index] + shares.get(column as usize)?);
        }
        let (mut best, mut best_score) = (None, 0.0);
        let mut pending = vec![(0..self.by_place.len(), 1.0)];
        while let Some((part, emphasis)) = pending.pop() {
            let sum: f64 = sums[part.end] - sums[part.start];
            let distance = (sum - sum.round()).abs();
            if distance > WHOLE && distance * emphasis > best_score {
                (best, best_score) = (Some((part.clone(), sum)), distance * emphasis);
            }
            if part.len() > 1 && sum > WHOLE {
                let middle = part.start + part.len() / 2;
                pending.extend(
                    [part.start..middle, middle..part.end].map(|half| (half, emphasis * 0.85)),
                );
            }
        }
        best
    }

    /// Keeps whole shares as the best cover, if they are one.
    fn take(&mut self, shares: &[f64]) {
        let mut unmet = self.stretch.demands.to_vec();
        let mut disks = Vec::new();
        for (column, share) in self.stretch.columns.iter().zip(shares) {
            for _ in 0..share.round() as usize {
                disks.push(column.disk);
                column
                    .rows
                    .iter()
                    .for_each(|&row| unmet[row as usize] = unmet[row as usize].saturating_sub(1));
            }
        }
        let cost = crate::solve::exact::disk::total_cost(&disks);
        if cost < self.cost && unmet.iter().all(|&left| left == 0) {
            (self.cost, self.disks) = (cost, Some(disks));
        }
    }
}
