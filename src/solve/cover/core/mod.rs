//! Solves the core: the integer programme over the rows and the disks of least reduced cost.
//!
//! Unlike the sweep it needs no order, so rings, grids and high demands do not trouble it.

mod local;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::local::LocalSearch;
use super::{
    certificate::Relaxed,
    covering::{Covering, Stoppable},
    disk::{Disk, total_cost},
    presolve::Matrix,
    programme,
    rows::Column,
};
use crate::solve::{
    incumbent::{Tolerance, Unit},
    mip::{BRANCH_AND_CUT, Plain, Tree},
    trace::Part,
};

const LOCAL_SEARCH: Part = Part("local search");

/// A part's first local search takes at most this much work for each entry, since a small part is
/// solved sooner than searched.
const FIRST_SEARCH: usize = 1000;

/// The tree starts once a turn has this much work for each entry. Less would not solve its root.
const FIRST_TREE: usize = 200;

/// Each turn in which the local search finds nothing halves its work, at most so many times.
const MOST_HALVINGS: u32 = 2;

/// A connected component, with its two searches.
struct Component<'a> {
    matrix: Matrix,
    local: Option<LocalSearch>,
    tree: Option<Tree<'a>>,
    /// Turns since the local search last found a cover.
    idle_turns: u32,
    /// Whether its cover came from the tree.
    is_branched: bool,
}

pub struct Core<'a> {
    parts: Vec<Component<'a>>,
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
        let matrix = Matrix { copies, reduced_costs, ..Matrix::new(rows, columns) };
        debug_assert!(matrix.cost_of(&matrix.copies) <= total_cost(cover) * (1.0 + 1e-9));
        let part = |matrix| Component {
            matrix,
            local: None,
            tree: None,
            idle_turns: 0,
            is_branched: false,
        };
        let parts = matrix.reduced(covering, covering.sites_differ())?.split(covering);
        Ok(Self { parts: parts.into_iter().map(part).collect(), unit: Unit(covering.cost_step()) })
    }

    /// The best cover of the rows.
    pub fn cover(&self) -> Vec<Disk> {
        let matrices = self.parts.iter().map(|part| &part.matrix);
        let columns = matrices.flat_map(|matrix| matrix.columns.iter().zip(&matrix.copies));
        columns
            .flat_map(|(column, &copies)| std::iter::repeat_n(column.disk, copies as usize))
            .collect()
    }

    /// The part of the search to which the cover is owed.
    pub fn finder(&self) -> Part {
        if self.parts.iter().any(|part| part.is_branched) { BRANCH_AND_CUT } else { LOCAL_SEARCH }
    }

    /// No cover made of the listed disks costs less.
    pub fn bound(&self) -> f64 {
        self.parts.iter().map(Component::bound).sum()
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
        let (unit, open) = (self.unit, self.parts.iter().map(Component::open).sum::<f64>());
        let cost: f64 = self.parts.iter().map(Component::cost).sum();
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

impl<'a> Component<'a> {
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
        let trace = covering.control.trace;
        let search = |local: &mut LocalSearch, matrix: &Matrix, work: usize| {
            let run = || trace.timed(LOCAL_SEARCH, || local.run(covering, matrix, work, enough));
            trace.allows(LOCAL_SEARCH).then(run).flatten()
        };
        if is_first {
            let found = search(local, &self.matrix, work.min(FIRST_SEARCH * size));
            self.offer(found, false);
        }
        let cost = self.cost();
        if work >= FIRST_TREE * size {
            self.tree.get_or_insert_with(|| {
                let Matrix { demands, columns, .. } = &self.matrix;
                let programme = programme::of_columns(covering, demands, columns);
                let tolerance = Tolerance { unit, allowance, ..Tolerance::default() };
                Tree::new(programme, cost, tolerance, covering.control)
            });
        }
        let Self { matrix, local, tree, idle_turns, .. } = self;
        let local = local.as_mut().filter(|_| !is_first);
        let (branched, swapped) = rayon::join(
            || tree.as_mut().map_or(Ok(()), |tree| tree.run(&Plain, cost, slack, work)),
            || search(local?, matrix, work >> (*idle_turns).min(MOST_HALVINGS)),
        );
        *idle_turns = if swapped.is_some() || is_first { 0 } else { *idle_turns + 1 };
        let found = tree.as_mut().and_then(|tree| tree.found.take());
        self.offer(swapped, false);
        self.offer(found.map(|found| found.values), true);
        branched.and(covering.check())
    }

    fn offer(&mut self, copies: Option<Vec<u32>>, is_branched: bool) {
        if let Some(copies) = copies.filter(|copies| self.matrix.cost_of(copies) < self.cost()) {
            (self.matrix.copies, self.is_branched) = (copies, is_branched);
        }
    }
}
