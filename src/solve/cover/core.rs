//! Solves the core: the integer programme over the rows and the disks of least reduced cost.
//!
//! Unlike the beam search it needs no order, so rings, grids and high demands do not trouble it.
//! Branch and cut runs beside row weighting, for which the disks round one centre make a ladder.

use super::{
    certificate::Relaxed,
    covering::{Covering, Stoppable},
    disk::{Disk, ROUNDING},
    presolve::Matrix,
    programme,
    rows::Column,
};
use crate::solve::{
    incumbent::{Tolerance, Unit},
    mip::{BRANCH_AND_CUT, Plain, Tree},
    row_weighting::{Choice, Effort, Ladder, RowWeighting},
    trace::Part,
};

const LOCAL_SEARCH: Part = Part("local search");
/// The first local search takes at most this much work for each entry, since a small core is
/// solved sooner than searched.
const FIRST_SEARCH: usize = 1000;
/// The tree starts once a turn has this much work for each entry. Less would not solve its root.
const FIRST_TREE: usize = 200;
/// Each turn in which the local search finds nothing halves its work, at most so many times.
const MOST_HALVINGS: u32 = 2;

pub struct Core<'a> {
    matrix: Matrix,
    /// The local search, and the column on each rung of each of its ladders.
    local: (RowWeighting, Vec<Vec<usize>>),
    tree: Option<Tree<'a>>,
    /// Turns since the local search last found a cover. None before the first.
    idle_turns: Option<u32>,
    /// The part of the search to which the cover is owed.
    pub finder: Part,
}

impl<'a> Core<'a> {
    /// `cover` is a cover of the rows, whose disks are added to the `listed` ones.
    pub fn new(
        covering: &Covering,
        relaxed: &Relaxed,
        listed: &[Disk],
        cover: &[Disk],
    ) -> Stoppable<Self> {
        let Relaxed { rows, certificate, .. } = relaxed;
        let mut matrix = Matrix::new(rows, rows.columns(covering, listed)?);
        for &disk in cover {
            matrix.columns.extend(rows.columns(covering, &[covering.widened(disk)])?);
        }
        matrix.copies.resize(matrix.columns.len(), 1);
        let matrix = matrix.reduced(covering, covering.sites_differ())?;
        let reduced_cost = |Column { disk, rows }: &Column| {
            let weights =
                rows.iter().map(|&row| certificate.weights[matrix.origins[row as usize] as usize]);
            disk.cost + certificate.excess(disk.site) - weights.sum::<f64>()
        };
        let local = local_search(
            covering,
            &matrix,
            &Vec::from_iter(matrix.columns.iter().map(reduced_cost)),
        );
        Ok(Self { matrix, local, tree: None, idle_turns: None, finder: LOCAL_SEARCH })
    }

    /// The best cover of the rows.
    pub fn cover(&self) -> Vec<Disk> {
        let columns = self.matrix.columns.iter().zip(&self.matrix.copies);
        columns.flat_map(|(column, &copies)| vec![column.disk; copies as usize]).collect()
    }

    pub fn cost(&self) -> f64 {
        self.matrix.cost_of(&self.matrix.copies)
    }

    /// No cover made of the listed disks costs less.
    pub fn bound(&self) -> f64 {
        self.tree.as_ref().map_or(0.0, Tree::bound).min(self.cost())
    }

    pub fn is_branching(&self) -> bool {
        self.tree.as_ref().is_some_and(Tree::is_branching)
    }

    /// Whether no more work could raise the bound.
    pub fn is_spent(&self) -> bool {
        self.bound() >= self.cost() || self.tree.as_ref().is_some_and(Tree::is_spent)
    }

    /// Does about so much work, unless the bound comes within `slack` of the cover, or that costs no
    /// more than `enough`.
    pub fn advance(
        &mut self,
        covering: &Covering<'a>,
        work: usize,
        slack: f64,
        enough: f64,
    ) -> Stoppable<()> {
        let (size, control) = (self.matrix.entries(), covering.control);
        let enough = enough.max(self.bound() + slack);
        let search = |(local, ladders): &mut (RowWeighting, Vec<Vec<usize>>),
                      matrix: &Matrix,
                      work| {
            let effort = Effort { work, enough, gain: ROUNDING };
            let run = || local.run(matrix.cost_of(&matrix.copies), effort, control);
            let found = control
                .trace
                .allows(LOCAL_SEARCH)
                .then(|| control.trace.timed(LOCAL_SEARCH, run))??;
            let mut copies = vec![0; matrix.columns.len()];
            found.iter().for_each(|choice| copies[ladders[choice.ladder][choice.rungs - 1]] += 1);
            Some(copies)
        };
        if self.idle_turns.is_none() {
            let found = search(&mut self.local, &self.matrix, work.min(FIRST_SEARCH * size));
            self.offer(LOCAL_SEARCH, found);
        }
        let cost = self.cost();
        let Self { matrix, local, tree, idle_turns, .. } = self;
        if tree.is_none() && work >= FIRST_TREE * size {
            let programme = programme::of_columns(covering, &matrix.demands, &matrix.columns);
            let tolerance = Tolerance {
                unit: Unit(covering.cost_step()),
                allowance: slack,
                ..Tolerance::default()
            };
            *tree = Some(Tree::new(programme, cost, tolerance, control));
        }
        let (branched, swapped) = rayon::join(
            || tree.as_mut().map_or(Ok(()), |tree| tree.run(&Plain, cost, slack, work)),
            || search(local, matrix, work >> (*idle_turns)?.min(MOST_HALVINGS)),
        );
        *idle_turns = Some(idle_turns.filter(|_| swapped.is_none()).map_or(0, |idle| idle + 1));
        let found = tree.as_mut().and_then(|tree| tree.found.take());
        self.offer(LOCAL_SEARCH, swapped);
        self.offer(BRANCH_AND_CUT, found.map(|found| found.values));
        branched.and(covering.check())
    }

    fn offer(&mut self, finder: Part, copies: Option<Vec<u32>>) {
        if let Some(copies) = copies.filter(|copies| self.matrix.cost_of(copies) < self.cost()) {
            (self.matrix.copies, self.finder) = (copies, finder);
        }
    }
}

/// A search that starts from the matrix's cover, and the columns of its ladders.
fn local_search(
    covering: &Covering,
    matrix: &Matrix,
    reduced_costs: &[f64],
) -> (RowWeighting, Vec<Vec<usize>>) {
    let centre = |&at: &usize| Disk { radius: 0.0, ..matrix.columns[at].disk }.key();
    let mut order = Vec::from_iter(0..matrix.columns.len());
    order.sort_by_key(|at| (centre(at), matrix.columns[*at].disk.radius.to_bits()));
    let mut columns =
        Vec::from_iter(order.chunk_by(|a, b| centre(a) == centre(b)).map(<[_]>::to_vec));
    let least =
        |own: &[usize]| own.iter().map(|&at| reduced_costs[at]).fold(f64::INFINITY, f64::min);
    columns.sort_by(|a, b| least(a).total_cmp(&least(b)));
    let (mut ladders, mut start) = (Vec::new(), Vec::new());
    for own in &columns {
        let site = covering.one_per_site.then_some(matrix.columns[own[0]].disk.site as usize);
        let (mut ladder, mut below) =
            (Ladder { site, rows: Vec::new(), rungs: Vec::new() }, &[][..]);
        for (rungs, &at) in (1..).zip(own) {
            let Column { disk, rows } = &matrix.columns[at];
            ladder.rows.extend(rows.iter().filter(|row| below.binary_search(*row).is_err()));
            ladder.rungs.push((ladder.rows.len(), disk.cost));
            below = rows;
            start.extend((0..matrix.copies[at]).map(|_| Choice { ladder: ladders.len(), rungs }));
        }
        ladders.push(ladder);
    }
    (RowWeighting::new(ladders, &matrix.demands, &start, order.len() as u64), columns)
}
