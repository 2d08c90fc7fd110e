//! Branch and cut over the columns of one table: best bound first, with a dive from each node.

use std::{cmp::Ordering, collections::BinaryHeap, rc::Rc};

use rustc_hash::FxHashMap;

use super::{
    draft::Draft,
    goal::{COST, Standard},
    groups::{Groups, Split},
    relaxation::Relaxation,
    simplex::{Simplex, limit_on},
    table::{SiteRule, Table},
};
use crate::solve::exact::{
    covering::Covering,
    disk::Disk,
    integer::{cuts::Patience, programme::Constraint},
    lp::clp::{Basis, Outcome},
};

/// At a node, so many untried splits are probed, with so many pivots on each side.
const PROBES: usize = 4;
const PROBE_PIVOTS: usize = 40;

/// With `k` above 1 the bound may stand still for several rounds of cuts, and then rise far.
const PATIENCE: Patience = Patience(8, 0.02);

/// The search starts again without the columns that cannot help, once they are this share.
const RESTART_SHARE: f64 = 0.35;

/// The bases of open nodes take no more bytes than this.
const MOST_BYTES: usize = 200_000_000;

pub struct Branched {
    /// A plan that is better than the value given.
    pub disks: Option<Vec<Disk>>,
    /// No plan of the table's columns is better.
    pub bound: f64,
    /// Whether more work would change nothing.
    pub is_finished: bool,
    pub nodes: usize,
}

#[derive(Clone)]
struct Node {
    bound: f64,
    /// The splits that lead to it, and the side of each.
    path: Vec<(Split, usize)>,
    /// Its parent's.
    basis: Rc<Basis>,
}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound).then(self.path.len().cmp(&other.path.len()))
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Node {}

/// What outlasts a restart.
pub struct Search<'a> {
    covering: &'a Covering<'a>,
    standard: Standard,
    /// For its prices, and the side that the search keeps to.
    relaxation: &'a Relaxation,
    work: usize,
    nodes: usize,
    value: f64,
    disks: Option<Vec<Disk>>,
    /// The least bound of all that has been set aside.
    closed: f64,
}

struct Tree<'a> {
    table: &'a Table,
    simplex: Simplex<'a>,
    groups: Groups,
    root_rows: usize,
}

enum End {
    /// With the least bound of the open nodes, which is infinite if there are none.
    Left(f64),
    /// With the bound so far, and the columns that can still help.
    Restart(f64, Vec<usize>),
}

impl<'a> Search<'a> {
    /// Looks for a plan that is better than `value`, for about `work` nanoseconds.
    pub fn new(
        covering: &'a Covering,
        relaxation: &'a Relaxation,
        standard: Standard,
        value: f64,
        work: usize,
    ) -> Self {
        let closed = f64::INFINITY;
        Self { covering, relaxation, standard, work, nodes: 0, value, disks: None, closed }
    }

    pub fn run(mut self, table: Table) -> Branched {
        let (mut table, mut known) = (table.part(&self.undominated(&table)), f64::NEG_INFINITY);
        loop {
            let simplex = Simplex::new(&table, self.standard.goal, self.relaxation.side);
            let mut tree =
                Tree { table: &table, simplex, groups: Groups::new(&table), root_rows: 0 };
            let end = self.explore(&mut tree);
            self.work = self.work.saturating_sub(tree.simplex.work);
            drop(tree);
            match end {
                End::Restart(bound, columns) => {
                    (table, known) = (table.part(&columns), known.max(bound))
                }
                End::Left(open) => {
                    let bound = open.max(known).min(self.closed).min(self.value);
                    return Branched {
                        disks: self.disks,
                        bound,
                        is_finished: open == f64::INFINITY,
                        nodes: self.nodes,
                    };
                }
            }
        }
    }

    /// The columns for which no other holds as much for as little.
    fn undominated(&self, table: &Table) -> Vec<usize> {
        let (columns, holders, goal) = (&table.columns, table.holders(), self.standard.goal);
        let costs_count = goal.least == COST || goal.limits[COST].is_finite();
        let lengths: Vec<usize> = columns.iter().map(|column| column.len()).collect();
        let outdoes = |one: usize, other: usize| {
            let [cost, other_cost] = [one, other].map(|at| columns[at].disk.cost);
            (lengths[one], other_cost, other) > (lengths[other], cost, one)
                && (cost <= other_cost || !costs_count)
                && (table.site_rule != SiteRule::Binding || table.sites[one] == table.sites[other])
                && columns[one].includes(&columns[other])
        };
        let is_needed = |&column: &usize| {
            let rivals =
                columns[column].rows().map(|row| &holders[row]).min_by_key(|all| all.len());
            self.covering.check().is_err()
                || rivals
                    .is_some_and(|all| !all.iter().any(|&rival| outdoes(rival as usize, column)))
        };
        (0..columns.len()).filter(is_needed).collect()
    }

    /// Sets a part of the search aside if its bound is high enough.
    fn closes(&mut self, bound: f64) -> bool {
        let closes = bound >= self.standard.enough(self.value);
        if closes {
            self.closed = self.closed.min(bound);
        }
        closes
    }

    /// Gives the bound, which is infinite if there is no solution. None if time or work ran out.
    fn solve(&self, simplex: &mut Simplex) -> Option<f64> {
        while self.covering.check().is_ok() && simplex.work < self.work {
            match simplex.pivot(simplex.pivots_at_a_time()) {
                Outcome::OutOfIterations => {}
                Outcome::Infeasible => return Some(f64::INFINITY),
                Outcome::Optimal | Outcome::Failed => return Some(simplex.bound().0),
            }
        }
        None
    }

    fn explore(&mut self, tree: &mut Tree) -> End {
        let (mut root, mut bounds) = (f64::NEG_INFINITY, Vec::new());
        for round in 1.. {
            let Some(bound) = self.solve(&mut tree.simplex) else { return End::Left(root) };
            root = bound;
            bounds.push(bound);
            let has_stalled = PATIENCE.has_run_out(&bounds, self.standard.enough(self.value));
            if self.closes(root) {
                return End::Left(f64::INFINITY);
            } else if has_stalled || !tree.simplex.add_cuts(round) {
                break;
            }
        }
        tree.simplex.drop_slack_cuts();
        let Some(root) = self.solve(&mut tree.simplex) else { return End::Left(root) };
        let (count, reduced) = (tree.table.columns.len(), tree.simplex.bound().1);
        tree.root_rows = tree.simplex.row_count();
        let basis = Rc::new(tree.simplex.clp.basis());
        let most_nodes = MOST_BYTES / (reduced.len() + tree.root_rows + 1000);
        let mut open = BinaryHeap::from([Node { bound: root, path: Vec::new(), basis }]);
        let (mut next, mut screened_at) = (None, f64::INFINITY);
        while let Some(node) = next.take().or_else(|| open.pop()) {
            let least = open.peek().map_or(node.bound, |other| other.bound.min(node.bound));
            if self.value < screened_at && !node.path.is_empty() {
                screened_at = self.value;
                let enough = self.standard.enough(self.value);
                let (kept, lost): (Vec<_>, Vec<_>) =
                    (0..count).partition(|&at| root + reduced[at].max(0.0) < enough);
                if lost.len() as f64 > RESTART_SHARE * count as f64 && least < enough {
                    lost.iter()
                        .for_each(|&at| self.closed = self.closed.min(root + reduced[at].max(0.0)));
                    return End::Restart(least, kept);
                }
            }
            if self.closes(node.bound) {
                continue;
            }
            let children = if open.len() < most_nodes { self.branch(tree, &node) } else { None };
            let Some(mut children) = children else { return End::Left(least) };
            next = children.pop();
            open.extend(children);
        }
        End::Left(f64::INFINITY)
    }

    /// The node's children, the likelier one last. None if time or work ran out.
    fn branch(&mut self, tree: &mut Tree, node: &Node) -> Option<Vec<Node>> {
        tree.simplex.truncate(tree.root_rows);
        tree.simplex.push(node.path.iter().map(|&(split, side)| tree.row(split, side)).collect());
        tree.simplex.clp.restore(&node.basis);
        let bound = self.solve(&mut tree.simplex)?.max(node.bound);
        self.nodes += 1;
        if let Some(&(split, side)) = node.path.last() {
            tree.groups.record(split, side, self.useful_gain(node.bound, bound));
        }
        if self.closes(bound) {
            return Some(Vec::new());
        }
        let (values, basis) =
            (tree.simplex.clp.values().to_vec(), Rc::new(tree.simplex.clp.basis()));
        self.round(tree.table, &values[..tree.table.columns.len()]);
        let mut splits = tree.groups.splits(&values);
        if splits.is_empty() || self.closes(bound) {
            self.closed = self.closed.min(bound);
            return Some(Vec::new());
        }
        let untried: Vec<Split> = splits
            .iter()
            .take(2 * PROBES)
            .copied()
            .filter(|&at| !tree.groups.is_tried(at))
            .take(PROBES)
            .collect();
        let mut probed = FxHashMap::default();
        for (split, side) in untried.into_iter().flat_map(|split| [(split, 0), (split, 1)]) {
            self.covering.check().ok()?;
            let reached = tree.probe(split, side, &basis);
            tree.groups.record(split, side, self.useful_gain(bound, reached));
            probed.insert((split.group, side), reached);
        }
        let groups = &tree.groups;
        let rank = |&split: &Split| (groups.is_tried(split), groups.promise(split));
        splits.sort_by(|a, b| rank(b).partial_cmp(&rank(a)).unwrap_or(Ordering::Equal));
        let split = splits[0];
        let likelier = usize::from(groups.gain(split, 1) <= groups.gain(split, 0));
        let child = |side: usize| {
            let path = node.path.iter().copied().chain([(split, side)]).collect();
            let bound = probed.get(&(split.group, side)).map_or(bound, |&own| bound.max(own));
            Node { bound, path, basis: Rc::clone(&basis) }
        };
        Some(vec![child(1 - likelier), child(likelier)])
    }

    /// A rise of the bound, but no more than closes the node.
    fn useful_gain(&self, from: f64, to: f64) -> f64 {
        to.min(self.value) - from
    }

    fn round(&mut self, table: &Table, shares: &[f64]) {
        let plan =
            Draft::rounded(table, self.standard.goal, &self.relaxation.certificate.prices, shares);
        let value = self.standard.goal.value(&table.totals(&plan));
        if value < self.value {
            (self.value, self.disks) = (value, Some(table.disks(&plan)));
        }
    }
}

impl Tree<'_> {
    fn row(&self, split: Split, side: usize) -> Constraint {
        limit_on(&self.groups.members[split.group], split.sum.floor() + side as f64, side == 1)
    }

    /// A bound on one side of a split.
    fn probe(&mut self, split: Split, side: usize, basis: &Basis) -> f64 {
        let rows = self.simplex.row_count();
        self.simplex.push(vec![self.row(split, side)]);
        self.simplex.clp.restore(basis);
        let is_infeasible = self.simplex.pivot(PROBE_PIVOTS) == Outcome::Infeasible;
        let reached = if is_infeasible { f64::INFINITY } else { self.simplex.bound().0 };
        self.simplex.truncate(rows);
        reached
    }
}
