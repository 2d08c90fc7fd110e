//! Solves the core: the integer programme over the rows and the disks of least reduced cost.
//!
//! Unlike the sweep it needs no order, so rings, grids and high demands do not trouble it.

mod branching;
mod local;
mod reduce;
mod tree;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::{local::LocalSearch, reduce::Matrix, tree::Tree};
use super::{
    certificate::Relaxed,
    covering::{Covering, Stoppable},
    disk::{Disk, total_cost},
    integer::programme::Unit,
    rows::Column,
};

/// A part's first local search takes at most this much work for each entry, since a small part is
/// solved sooner than searched.
const FIRST_SEARCH: usize = 1000;

/// The tree starts once a turn has this much work for each entry. Less would not solve its root.
const FIRST_TREE: usize = 200;

/// Each turn in which the local search finds nothing halves its work, at most so many times.
const MOST_HALVINGS: u32 = 2;

/// A connected component, with its two searches.
struct Part<'a> {
    matrix: Matrix,
    local: Option<LocalSearch>,
    tree: Option<Tree<'a>>,
    /// Turns since the local search last found a cover.
    idle_turns: u32,
}

pub struct Core<'a> {
    parts: Vec<Part<'a>>,
    unit: Unit,
}

impl<'a> Core<'a> {
    /// `cover` is a cover of the rows, whose disks are added to the `listed` ones.
    pub fn new(
        covering: &Covering<'a>,
        Relaxed { rows, certificate, .. }: &Relaxed,
        listed: &[Disk],
        cover: &[Disk],
    ) -> Stoppable<Self> {
        let mut columns = rows.columns(covering, listed)?;
        let mut copies = vec![0; columns.len()];
        let mut places = FxHashMap::default();
        for disk in cover {
            let place = *places.entry(disk.key()).or_insert(columns.len());
            if place == columns.len() {
                let Some(column) = rows.columns(covering, &[covering.widened(*disk)])?.pop() else {
                    places.remove(&disk.key());
                    continue;
                };
                columns.push(column);
                copies.push(0);
            }
            copies[place] += 1;
        }
        let reduced_cost = |column: &Column| {
            column.disk.cost + certificate.excess(column.disk.site)
                - column.weight(&certificate.weights)
        };
        let reduced_costs = columns.iter().map(reduced_cost).collect();
        let matrix = Matrix { demands: rows.demands.clone(), columns, copies, reduced_costs };
        debug_assert!(matrix.cost_of(&matrix.copies) <= total_cost(cover) * (1.0 + 1e-9));
        let part = |matrix| Part { matrix, local: None, tree: None, idle_turns: 0 };
        let parts: Vec<Part> = matrix.reduced(covering)?.into_iter().map(part).collect();
        Ok(Self { parts, unit: Unit(covering.cost_step()) })
    }

    /// The best cover of the rows.
    pub fn cover(&self) -> Vec<Disk> {
        let matrices = self.parts.iter().map(|part| &part.matrix);
        let columns = matrices.flat_map(|matrix| matrix.columns.iter().zip(&matrix.copies));
        columns
            .flat_map(|(column, &copies)| std::iter::repeat_n(column.disk, copies as usize))
            .collect()
    }

    /// No cover made of the listed disks costs less.
    pub fn bound(&self) -> f64 {
        self.parts.iter().map(Part::bound).sum()
    }

    pub fn is_branching(&self) -> bool {
        self.parts
            .iter()
            .any(|part| part.open() > 0.0 && part.tree.as_ref().is_some_and(Tree::is_branching))
    }

    /// Whether no more work could raise the bound.
    pub fn is_spent(&self) -> bool {
        self.parts
            .iter()
            .all(|part| part.open() <= 0.0 || part.tree.as_ref().is_some_and(Tree::is_spent))
    }

    /// Shares out `work` among the parts that are open, until the bound is within `slack` of the cover.
    /// It ends too with a cover that costs no more than `enough`.
    pub fn advance(
        &mut self,
        covering: &Covering<'a>,
        work: usize,
        slack: f64,
        enough: f64,
    ) -> Stoppable<()> {
        let (unit, open) = (self.unit, self.parts.iter().map(Part::open).sum::<f64>());
        let cost: f64 = self.parts.iter().map(Part::cost).sum();
        if open <= slack {
            return Ok(());
        }
        self.parts.par_iter_mut().with_max_len(1).filter(|part| part.open() > 0.0).try_for_each(
            |part| {
                let share = part.open() / open;
                part.advance(
                    covering,
                    (share * work as f64) as usize + 1,
                    [share * slack, part.cost() / cost * slack, part.cost() - (cost - enough)],
                    unit,
                )
            },
        )
    }
}

impl<'a> Part<'a> {
    fn cost(&self) -> f64 {
        self.matrix.cost_of(&self.matrix.copies)
    }

    fn bound(&self) -> f64 {
        self.tree.as_ref().map_or(0.0, Tree::bound).min(self.cost())
    }

    fn open(&self) -> f64 {
        self.cost() - self.bound()
    }

    /// The `slack` is its share of the gap for this turn, and the `allowance` its share for good.
    fn advance(
        &mut self,
        covering: &Covering<'a>,
        work: usize,
        [slack, allowance, enough]: [f64; 3],
        unit: Unit,
    ) -> Stoppable<()> {
        let (size, is_first) = (self.matrix.entries(), self.local.is_none());
        let enough = enough.max(self.bound() + slack);
        let local = self.local.get_or_insert_with(|| LocalSearch::new(covering, &self.matrix));
        if is_first {
            let found = local.run(covering, &self.matrix, work.min(FIRST_SEARCH * size), enough);
            self.offer(found);
        }
        if work >= FIRST_TREE * size {
            self.tree.get_or_insert_with(|| Tree::new(covering, &self.matrix, unit, allowance));
        }
        let cost = self.cost();
        let Self { matrix, local, tree, idle_turns } = self;
        let local = local.as_mut().filter(|_| !is_first);
        let (branched, swapped) = rayon::join(
            || tree.as_mut().map_or(Ok(()), |tree| tree.run(cost, slack, work)),
            || local?.run(covering, matrix, work >> (*idle_turns).min(MOST_HALVINGS), enough),
        );
        *idle_turns = if swapped.is_some() || is_first { 0 } else { *idle_turns + 1 };
        let found = tree.as_mut().and_then(|tree| tree.found.take());
        self.offer(swapped);
        self.offer(found);
        branched.and(covering.check())
    }

    fn offer(&mut self, copies: Option<Vec<u32>>) {
        if let Some(copies) = copies.filter(|copies| self.matrix.cost_of(copies) < self.cost()) {
            self.matrix.copies = copies;
        }
    }
}
