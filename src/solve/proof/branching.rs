//! Proposes sets of variables to branch on.
//!
//! Forbidding a single disk would barely move the bound, since a near twin takes its place. Columns
//! are in order of place, so a run of them is the number of radars in a part of the bank.

use rustc_hash::FxHashSet;

use crate::solve::exact::integer::programme::{Constraint, Programme, WHOLE};

/// Trying more candidates gives a smaller tree, at two solves each.
const MOST_CANDIDATES: usize = 10;

/// Each halving of a run makes it this much less promising.
const EMPHASIS: f64 = 0.9;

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
    let distance = |sum: f64| (sum - sum.round()).abs();
    let used: Vec<usize> = (0..shares.len()).filter(|&at| shares[at] > 0.0).collect();
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    let mut pending = vec![(0..shares.len(), &used[..], 1.0)];
    while let Some((run, used, emphasis)) = pending.pop() {
        let mut fractional = used.iter().filter(|&&at| distance(shares[at]) > WHOLE);
        let Some(first) = fractional.next() else { continue };
        let sum: f64 = used.iter().map(|&at| shares[at]).sum();
        if distance(sum) > WHOLE && seen.insert((first, fractional.next_back())) {
            found.push((distance(sum) * emphasis, run.clone(), sum));
        }
        if run.len() > 1 {
            let middle = run.start.midpoint(run.end);
            let (before, after) = used.split_at(used.partition_point(|&at| at < middle));
            pending.push((run.start..middle, before, emphasis * EMPHASIS));
            pending.push((middle..run.end, after, emphasis * EMPHASIS));
        }
    }
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    let branching = |(_, run, sum): (f64, std::ops::Range<usize>, f64)| Branching {
        variables: run.filter(|&at| programme.most[at] > 0.0).map(|at| at as u32).collect(),
        most: sum as u32,
    };
    found.into_iter().take(MOST_CANDIDATES).map(branching).collect()
}
