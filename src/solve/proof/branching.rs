//! Proposes sets of variables to branch on.
//!
//! Forbidding a single disk would barely move the bound, since a near twin takes its place. Columns
//! are in order of place, so a run of them is the number of radars in a part of the bank.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::solve::exact::integer::programme::{Constraint, Programme, WHOLE};

/// Trying more candidates gives a smaller tree, at two solves each.
const MOST_CANDIDATES: usize = 10;

/// Each halving of a run makes it this much less promising.
const EMPHASIS: f64 = 0.9;

/// Branching on missed rows does little unless they need several radars.
const MISS_EMPHASIS: f64 = 0.4;

/// With more costs than this in use, counting the radars of each settles little.
const FEW_COSTS: usize = 6;

/// Either these variables sum to at most `most`, or to more.
pub struct Branching {
    pub variables: Vec<u32>,
    pub most: u32,
}

impl Branching {
    pub fn sides(&self) -> [Constraint; 2] {
        [(-1.0, self.most), (1.0, self.most + 1)].map(|(sign, limit)| {
            Constraint::new(
                self.variables.iter().map(|&at| (at, sign)).collect(),
                sign * f64::from(limit),
            )
        })
    }
}

/// The most promising first. Empty only if every share is whole.
pub fn candidates(programme: &Programme, shares: &[f64]) -> Vec<Branching> {
    let branching = |variables: &mut dyn Iterator<Item = usize>| {
        let variables = Vec::from_iter(variables.filter(|&at| programme.most[at] > 0.0));
        let sum: f64 = variables.iter().map(|&at| shares[at].max(0.0)).sum();
        let variables = variables.into_iter().map(|at| at as u32).collect();
        (fraction(sum) > WHOLE).then_some(Branching { variables, most: sum as u32 })
    };
    // A budget is a knapsack, which is settled by how many radars there are of each cost.
    let costs = &programme.costs;
    let mut levels =
        Vec::from_iter((0..costs.len()).filter(|&at| shares[at] > WHOLE).map(|at| costs[at]));
    levels.sort_by(f64::total_cmp);
    levels.dedup();
    levels.truncate(if levels.len() <= FEW_COSTS { FEW_COSTS } else { 1 });
    levels.iter_mut().take(1).for_each(|least| *least = 0.0);
    let by_cost = |least: &f64| branching(&mut (0..costs.len()).filter(|&at| costs[at] >= *least));
    let by_place = runs(shares, costs.len()).into_iter().filter_map(|mut run| branching(&mut run));
    levels.iter().filter_map(by_cost).chain(by_place).take(MOST_CANDIDATES).collect()
}

fn fraction(sum: f64) -> f64 {
    (sum - sum.round()).abs()
}

/// Among the halves, quarters and so on of the columns, and of the other variables, those with a
/// fractional sum. Large runs whose sum is far from whole come first.
fn runs(shares: &[f64], columns: usize) -> Vec<Range<usize>> {
    let used: Vec<usize> = (0..shares.len()).filter(|&at| shares[at] > 0.0).collect();
    let (radars, misses) = used.split_at(used.partition_point(|&at| at < columns));
    let mut pending =
        vec![(columns..shares.len(), misses, MISS_EMPHASIS), (0..columns, radars, 1.0)];
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    while let Some((run, used, emphasis)) = pending.pop() {
        let mut fractional = used.iter().filter(|&&at| fraction(shares[at]) > WHOLE);
        let Some(first) = fractional.next() else { continue };
        let sum: f64 = used.iter().map(|&at| shares[at]).sum();
        if fraction(sum) > WHOLE && seen.insert((first, fractional.next_back())) {
            found.push((fraction(sum) * emphasis, run.clone()));
        }
        if run.len() > 1 {
            let middle = run.start.midpoint(run.end);
            let (before, after) = used.split_at(used.partition_point(|&at| at < middle));
            pending.push((run.start..middle, before, emphasis * EMPHASIS));
            pending.push((middle..run.end, after, emphasis * EMPHASIS));
        }
    }
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    found.into_iter().map(|(_, run)| run).collect()
}
