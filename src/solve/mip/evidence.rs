//! What a tree keeps so that the checker can follow it, and the steps that it makes of that.

use std::sync::Arc;

use super::branching::{Path, Places};
use crate::plan::proof::{Prices, Runs, Step};

/// A node with no children, and prices that prove its bound.
pub type Leaf = (Option<Arc<Path>>, Arc<Prices>);

#[derive(Clone, Default)]
pub struct Evidence {
    /// The cuts, and the prices that ruled variables out.
    pub root: Vec<Step>,
    pub leaves: Vec<Leaf>,
    /// How many prices the leaves hold.
    pub size: usize,
}

impl Evidence {
    /// The steps of a walk through the tree, whose programme had `own` constraints before any cut.
    pub fn steps(self, places: &Places, live: &[u32], own: usize) -> Vec<Step> {
        let mut leaves = Vec::from_iter(
            self.leaves.iter().map(|(path, prices)| (Path::from_root(path), prices)),
        );
        leaves.sort_by_cached_key(|(path, _)| Vec::from_iter(path.iter().map(|at| at.is_more)));
        let mut steps = self.root.clone();
        for (path, prices) in leaves {
            // A leaf is the first below each branching from which it only took the lower side.
            let entered = path.iter().rposition(|at| at.is_more).map_or(0, |last| last + 1);
            steps.extend(path[entered..].iter().map(|at| Step::Branch {
                variables: Runs::of(places.members(at.set, live)),
                most: at.most as u32,
            }));
            steps.push(Step::Prices(prices.to_vec()));
        }
        without_unused_cuts(steps, own as u32)
    }
}

/// The same steps without the cuts that no price rests on. Every cut precedes the first branching.
fn without_unused_cuts(mut steps: Vec<Step>, own: u32) -> Vec<Step> {
    let cuts = steps.iter().filter(|step| matches!(step, Step::Cut { .. })).count();
    let mut is_used = vec![false; cuts];
    let mut cut = cuts;
    let mut kept = Vec::new();
    while let Some(mut step) = steps.pop() {
        if matches!(step, Step::Cut { .. }) {
            cut -= 1;
            if !is_used[cut] {
                continue;
            }
        }
        for number in numbers(&mut step).into_iter().filter_map(|at| at.checked_sub(own)) {
            is_used.get_mut(number as usize).into_iter().for_each(|is_used| *is_used = true);
        }
        kept.push(step);
    }
    kept.reverse();
    let unused: Vec<u32> = (own..).zip(is_used).filter(|cut| !cut.1).map(|cut| cut.0).collect();
    for number in kept.iter_mut().flat_map(numbers) {
        *number -= unused.partition_point(|unused| unused < number) as u32;
    }
    kept
}

/// The constraints that a step names.
fn numbers(step: &mut Step) -> Vec<&mut u32> {
    match step {
        Step::Cut { add, .. } => add.iter_mut().map(|part| &mut part.0).collect(),
        Step::Prices(prices) => prices.iter_mut().map(|price| &mut price.0).collect(),
        Step::Branch { .. } => Vec::new(),
    }
}
