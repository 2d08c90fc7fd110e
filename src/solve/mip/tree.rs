//! Branch and cut: cuts at the root, then best-first search with reliability branching.
//!
//! Every bound is worked out from prices, so none rests on Clp's accuracy or on its word.

use std::{cmp::Reverse, collections::BTreeMap, sync::Arc};

use super::{
    branching::{FractionalSet, Path, Places, Pseudocosts},
    cuts::{self, CUTS, Patience},
    evidence::Evidence,
    lp::{Basis, Lp, Solved},
    programme::{Constraint, Programme, WHOLE},
};
use crate::{
    plan::proof::{Prices, Step},
    solve::{
        incumbent::Tolerance,
        instance::{Control, Stoppable},
        trace::Part,
    },
};

pub const BRANCH_AND_CUT: Part = Part("branch and cut");

/// Variables are ruled out once this share of them can be, since each time copies the matrix.
const WORTH_RULING_OUT: f64 = 0.1;

/// While the tree has fewer nodes than the first, so many new sets are solved on both sides before
/// one is chosen. A choice near the root matters most, and later a single set is tried.
const TRIALS: [(usize, usize); 2] = [(8, 16), (200, 4)];

/// At the root, a row with more slack than this rests until it is violated.
const IDLE_SLACK: f64 = 0.1;

/// Strong branching may overrun a turn by this much work for each trial.
const TRIAL_WORK: usize = 10_000_000;

/// The open nodes may take this much memory, and the evidence about 100 MB of file.
const MOST_BYTES: usize = 1 << 28;
const MOST_PRICES: usize = 4_000_000;

/// What the caller knows of a programme, beyond its constraints.
pub trait Plugins: Sync {
    /// More rounds of cuts raise the root, but slow every node.
    fn patience(&self) -> Patience {
        Patience(3, 0.03)
    }

    /// A solution near these values, with its objective. By default they are simply rounded.
    fn round(&self, values: &[f64], objective: &[f64], own: &[Constraint]) -> Option<Found> {
        let whole: Vec<f64> = values.iter().map(|value| value.round()).collect();
        let is_met = |at: &Constraint| at.slack(&whole) >= 0.0;
        own.iter().all(is_met).then(|| Found {
            value: whole.iter().zip(objective).map(|(x, cost)| x * cost).sum(),
            values: whole.iter().map(|&x| x as u32).collect(),
        })
    }

    /// Some of those that these values break. Whole values that break none are a solution.
    fn lazy_constraints(&self, _values: &[f64]) -> Vec<Constraint> {
        Vec::new()
    }
}

/// The programme says it all.
pub struct Plain;

impl Plugins for Plain {}

pub struct Found {
    pub value: f64,
    /// Of the first variables, at least.
    pub values: Vec<u32>,
}

/// A bound, and the prices that prove it if the tree keeps its evidence.
#[derive(Clone, Default)]
struct Bound(f64, Option<Arc<Prices>>);

impl Bound {
    fn max(self, other: Self) -> Self {
        if other.0 > self.0 { other } else { self }
    }
}

struct Node {
    bound: Bound,
    /// None at the root.
    path: Option<Arc<Path>>,
    /// Its parent's.
    basis: Arc<Basis>,
    /// The parent's bound, and how far its sum lay from this side.
    parent: (f64, f64),
}

/// By bound and then by falling age.
type Key = (u64, Reverse<usize>);

pub struct Tree<'a> {
    programme: Programme,
    lp: Lp<'a>,
    places: Places,
    /// A node is given up once its bound proves the best solution to this.
    tolerance: Tolerance,
    /// The number of constraints that are no cuts, and of those that are no branchings.
    own: usize,
    lasting: usize,
    /// The bound after each round of cuts, and the best of them.
    rounds: Vec<f64>,
    root: Bound,
    /// The values after the last round.
    pub root_values: Vec<f64>,
    /// None while the root is being cut.
    open: Option<BTreeMap<Key, Node>>,
    pub nodes: usize,
    /// The least bound of the nodes that were closed.
    closed: f64,
    pseudocosts: Pseudocosts,
    /// The objective of the best solution known.
    value: f64,
    pub found: Option<Found>,
    evidence: Option<Evidence>,
}

impl<'a> Tree<'a> {
    /// Looks for a solution below `value`, which is finite.
    pub fn new(
        mut programme: Programme,
        value: f64,
        tolerance: Tolerance,
        control: Control<'a>,
    ) -> Self {
        programme.compact();
        Self {
            lp: Lp::new(&programme, value, control),
            places: Places::new(&programme),
            own: programme.constraints.len(),
            lasting: programme.constraints.len(),
            rounds: Vec::new(),
            root: Bound(0.0, Some(Arc::default())),
            root_values: Vec::new(),
            open: None,
            nodes: 0,
            closed: f64::INFINITY,
            pseudocosts: Pseudocosts::default(),
            found: None,
            evidence: None,
            programme,
            tolerance,
            value,
        }
    }

    /// Keeps what [`steps`](Self::steps) needs. The programme may have no lazy constraints.
    pub fn keeping_evidence(self) -> Self {
        Self { evidence: Some(Evidence::default()), ..self }
    }

    /// The steps by which the checker reaches the [`bound`](Self::bound).
    pub fn steps(mut self) -> Vec<Step> {
        match self.open.take() {
            Some(open) => open.into_values().for_each(|node| self.close(node.path, node.bound)),
            None => self.close(None, self.root.clone()),
        }
        let steps = |kept: Evidence| kept.steps(&self.places, self.lp.live_variables(), self.own);
        self.evidence.take().map(steps).unwrap_or_default()
    }

    /// No solution is better.
    pub fn bound(&self) -> f64 {
        let open = match &self.open {
            Some(open) => open.values().next().map_or(f64::INFINITY, |node| node.bound.0),
            None => self.root.0,
        };
        self.tolerance.rounded_up(open.min(self.closed)).min(self.value)
    }

    pub fn is_branching(&self) -> bool {
        self.open.is_some()
    }

    /// Whether every node is closed, or can be.
    pub fn is_finished(&self) -> bool {
        self.open.as_ref().is_some_and(BTreeMap::is_empty) || self.bound() >= self.value
    }

    /// Whether more work could do nothing.
    pub fn is_spent(&self) -> bool {
        let node_bytes = self.programme.objective.len() / 2 + 200;
        self.is_finished()
            || self.open.as_ref().is_some_and(|open| open.len() * node_bytes > MOST_BYTES)
            || self.evidence.as_ref().is_some_and(|evidence| evidence.size > MOST_PRICES)
    }

    /// Searches for about `work` nanoseconds, or until the bound is within `slack` of `value` or of
    /// a better solution.
    pub fn run(
        &mut self,
        plugins: &dyn Plugins,
        value: f64,
        slack: f64,
        work: usize,
    ) -> Stoppable<()> {
        self.value = self.value.min(value);
        let limit = self.lp.work.saturating_add(work);
        self.lp.control.trace.timed(BRANCH_AND_CUT, || {
            while self.lp.work < limit && self.bound() < self.value - slack && !self.is_spent() {
                let Some(open) = &mut self.open else {
                    self.cut(plugins)?;
                    continue;
                };
                let Some((key, node)) = open.pop_first() else { break };
                // A node that is interrupted must not be lost to the bound.
                if let Err(ending) = self.explore(plugins, &node, limit) {
                    self.open.get_or_insert_default().insert(key, node);
                    return Err(ending);
                }
            }
            Ok(())
        })
    }

    fn is_hopeless(&self, bound: f64) -> bool {
        self.tolerance.rounded_up(bound) >= self.tolerance.needed(self.value)
    }

    fn bound_of(&self, solved: &Solved) -> Bound {
        Bound(solved.bound, self.evidence.as_ref().map(|_| Arc::new(solved.prices.clone())))
    }

    fn close(&mut self, path: Option<Arc<Path>>, Bound(bound, prices): Bound) {
        self.closed = self.closed.min(bound);
        if let Some((evidence, prices)) = self.evidence.as_mut().zip(prices) {
            evidence.size += prices.len();
            evidence.leaves.push((path, prices));
        }
    }

    /// One round of cuts at the root.
    fn cut(&mut self, plugins: &dyn Plugins) -> Stoppable<()> {
        let Some(solved) = self.lp.advance(&self.programme)? else { return Ok(()) };
        self.rounds.push(solved.bound);
        self.root = self.root.clone().max(self.bound_of(&solved));
        self.round(plugins, &solved.values);
        let enough = self.tolerance.enough(self.value);
        let is_over =
            self.is_hopeless(solved.bound) || plugins.patience().has_run_out(&self.rounds, enough);
        if !self.is_hopeless(solved.bound) {
            self.rule_out(&solved);
        }
        let (mut cuts, trace) = (Vec::new(), self.lp.control.trace);
        if !is_over && trace.allows(CUTS) {
            let (numbers, round) = (&self.lp.numbers, self.rounds.len());
            let separate = || cuts::separate(&self.programme, numbers, &solved.values, round);
            for (recipe, cut) in trace.timed(CUTS, separate) {
                let step = || Step::Cut { add: recipe.add.clone(), divide: recipe.divide };
                self.evidence.iter_mut().for_each(|evidence| evidence.root.push(step()));
                cuts.push(cut);
            }
        }
        cuts.extend(if is_over { Vec::new() } else { plugins.lazy_constraints(&solved.values) });
        let constraints = &mut self.programme.constraints;
        self.lp.remove(self.own as u32, |number| {
            let (constraint, is_cut) =
                (&mut constraints[number as usize], number as usize >= self.own);
            let is_idle = constraint.is_whole | is_cut
                && constraint.slack(&solved.values) > if is_cut { WHOLE } else { IDLE_SLACK };
            if is_idle && is_cut {
                *constraint = Constraint::default();
            }
            is_idle
        });
        self.root_values = solved.values;
        if cuts.is_empty() {
            let (bound, basis) = (self.root.clone(), Arc::new(self.lp.basis(self.lasting)));
            self.push(Node { bound, path: None, basis, parent: (0.0, 0.0) });
        }
        self.add(cuts);
        self.lasting = self.programme.constraints.len();
        Ok(())
    }

    /// Reduced-cost fixing: the variables that no better solution can use go, if they are many.
    fn rule_out(&mut self, solved: &Solved) {
        let live = self.lp.live_variables();
        let is_dear = |&at: &usize| {
            self.is_hopeless(solved.bound + solved.reduced[at]) && solved.values[at] == 0.0
        };
        let dear: Vec<usize> = live.iter().map(|&at| at as usize).filter(is_dear).collect();
        if dear.len() as f64 > WORTH_RULING_OUT * live.len() as f64 {
            for variable in dear {
                self.closed = self.closed.min(solved.bound + solved.reduced[variable]);
                self.programme.most[variable] = 0.0;
            }
            self.programme.compact();
            self.lp.compact(&self.programme);
            let step = || Step::Prices(solved.prices.clone());
            self.evidence.iter_mut().for_each(|evidence| evidence.root.push(step()));
        }
    }

    fn push(&mut self, node: Node) {
        self.nodes += 1;
        self.open.get_or_insert_default();
        if self.is_hopeless(node.bound.0) {
            return self.close(node.path, node.bound);
        }
        // The bits of non-negative numbers sort as the numbers do.
        let key = (node.bound.0.max(0.0).to_bits(), Reverse(self.nodes));
        self.open.get_or_insert_default().insert(key, node);
    }

    fn explore(&mut self, plugins: &dyn Plugins, node: &Node, limit: usize) -> Stoppable<()> {
        if self.is_hopeless(node.bound.0) {
            self.close(node.path.clone(), node.bound.clone());
            return Ok(());
        }
        let (path, mut basis) = (Path::from_root(&node.path), node.basis.clone());
        let mut broken = Vec::new();
        let (solved, candidates) = loop {
            self.keep_constraints(self.lasting);
            let is_first = broken.is_empty();
            self.add(broken);
            self.lasting = self.programme.constraints.len();
            let live = self.lp.live_variables();
            self.add(path.iter().map(|side| self.places.constraint(side, live)).collect());
            self.lp.restore(&basis, self.lasting);
            let solved = self.lp.solve(&self.programme)?;
            basis = Arc::new(self.lp.basis(self.lasting));
            self.round(plugins, &solved.values);
            if self.is_hopeless(solved.bound) {
                break (solved, Vec::new());
            }
            let candidates = self.places.candidates(&solved.values);
            let may_break = is_first || candidates.is_empty();
            broken = if may_break { plugins.lazy_constraints(&solved.values) } else { Vec::new() };
            if broken.is_empty() {
                break (solved, candidates);
            }
        };
        if let Some(last) = path.last() {
            self.pseudocosts.learn(last, node.parent, solved.bound.min(self.value));
        }
        let bound = node.bound.clone().max(self.bound_of(&solved));
        let chosen = self.choose(plugins, candidates, (solved.bound, &basis), limit)?;
        let Some((candidate, bounds)) = chosen else {
            self.close(node.path.clone(), bound);
            return Ok(());
        };
        for (is_more, own) in [false, true].into_iter().zip(bounds) {
            let path = Some(Arc::new(candidate.side(is_more, node.path.clone())));
            let (bound, parent) =
                (bound.clone().max(own), (solved.bound, candidate.distance(is_more)));
            self.push(Node { bound, path, basis: basis.clone(), parent });
        }
        Ok(())
    }

    fn keep_constraints(&mut self, count: usize) {
        self.lp.remove(0, |number| number as usize >= count);
        self.programme.constraints.truncate(count);
    }

    fn add(&mut self, mut constraints: Vec<Constraint>) {
        let first = self.programme.constraints.len() as u32;
        let is_live = |term: &(u32, f64)| self.programme.most[term.0 as usize] > 0.0;
        constraints.iter_mut().for_each(|constraint| constraint.terms.retain(is_live));
        self.programme.constraints.extend(constraints);
        let numbers = Vec::from_iter(first..self.programme.constraints.len() as u32);
        self.lp.add(&self.programme, &numbers);
    }

    /// The set to branch on, and a bound for each of its sides. Sets with no pseudocosts yet are tried
    /// by strong branching.
    fn choose(
        &mut self,
        plugins: &dyn Plugins,
        candidates: Vec<FractionalSet>,
        (bound, basis): (f64, &Basis),
        limit: usize,
    ) -> Stoppable<Option<(FractionalSet, [Bound; 2])>> {
        let room = (self.value - bound).max(0.0);
        let (known, new) = self.pseudocosts.ranked(candidates, room);
        let trials = TRIALS.iter().find(|&&(nodes, _)| self.nodes < nodes).map_or(1, |at| at.1);
        let mut best = known.map(|(score, candidate)| (score, candidate, Default::default()));
        for candidate in new.into_iter().take(trials) {
            if best.is_some() && self.lp.work > limit.saturating_add(TRIAL_WORK * trials) {
                break;
            }
            let mut bounds: [Bound; 2] = Default::default();
            for is_more in [false, true] {
                let (count, side) =
                    (self.programme.constraints.len(), candidate.side(is_more, None));
                self.add(vec![self.places.constraint(&side, self.lp.live_variables())]);
                let solved = self.lp.solve(&self.programme)?;
                self.keep_constraints(count);
                self.lp.restore(basis, self.lasting);
                self.round(plugins, &solved.values);
                let parent = (bound, candidate.distance(is_more));
                self.pseudocosts.learn(&side, parent, solved.bound.min(self.value));
                bounds[usize::from(is_more)] = self.bound_of(&solved);
            }
            let score = Pseudocosts::score(bounds.each_ref().map(|side| side.0 - bound), room);
            if best.as_ref().is_none_or(|best| score > best.0) {
                best = Some((score, candidate, bounds));
            }
        }
        Ok(best.map(|(_, candidate, bounds)| (candidate, bounds)))
    }

    fn round(&mut self, plugins: &dyn Plugins, values: &[f64]) {
        let Programme { objective, constraints, .. } = &self.programme;
        let found = plugins.round(values, objective, &constraints[..self.own]);
        if let Some(found) = found.filter(|found| found.value < self.value) {
            (self.value, self.found) = (found.value, Some(found));
        }
    }
}
