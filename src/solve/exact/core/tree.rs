//! Branch and cut: cuts at the root, then best-first search with reliability branching.

use std::{cmp::Reverse, collections::BTreeMap, sync::Arc};

use rustc_hash::FxHashMap;

use super::{
    branching::{Candidate, Places, Set},
    reduce::Matrix,
};
use crate::solve::exact::{
    covering::{Covering, Stoppable},
    integer::{
        cuts::{self, Patience},
        programme::{Constraint, Programme, Unit, WHOLE},
        relaxation::{Basis, Relaxation, Solved},
    },
};

/// More rounds of cuts raise the root, but slow every node.
const PATIENCE: Patience = Patience(3, 0.03);

/// Columns are ruled out once this share of them can be, since each time copies the matrix.
const WORTH_RULING_OUT: f64 = 0.1;

/// While the tree has fewer nodes than the first, so many new sets are solved on both sides before
/// one is chosen. A choice near the root matters most, and later a single set is tried.
const TRIALS: [(usize, usize); 2] = [(8, 16), (200, 4)];

/// A gain counts as at least this share of what is left, and a move as at least this far.
const LEAST_GAIN: f64 = 1e-4;
const LEAST_DISTANCE: f64 = 0.05;

/// At the root, a row with more slack than this rests until it is violated.
const IDLE_SLACK: f64 = 0.1;

/// With so many open nodes a twin of the tree shares the best of them, for the second much work at a time.
const WORTH_SHARING: usize = 8;
const SHARED_NODES: usize = 64;
const SHARED_WORK: usize = 10_000_000;

/// The open nodes may take this much memory.
const MOST_BYTES: usize = 1 << 28;

/// One side of a branching, and those above it.
struct Path {
    set: Set,
    most: f64,
    is_more: bool,
    above: Option<Arc<Path>>,
}

struct Node {
    bound: f64,
    /// None at the root.
    path: Option<Arc<Path>>,
    /// Its parent's.
    basis: Arc<Basis>,
    /// The parent's bound, and how far its sum lay from this side.
    parent: (f64, f64),
}

/// For each side of a set, the gains in bound for each unit moved, and their number.
type Pseudocosts = [(f64, f64); 2];

pub struct Tree<'a> {
    programme: Programme,
    relaxation: Relaxation<'a>,
    places: Places,
    unit: Unit,
    /// The number of constraints that are no cuts, and of those that are no branchings.
    own: usize,
    lasting: usize,
    /// The bound after each round of cuts.
    rounds: Vec<f64>,
    /// By bound and then by falling age. None while the root is being cut.
    open: Option<BTreeMap<(u64, Reverse<usize>), Node>>,
    nodes: usize,
    /// The least bound of the nodes that were closed without a cover.
    closed: f64,
    pseudocosts: FxHashMap<Set, Pseudocosts>,
    /// The cost of the best cover known.
    cost: f64,
    /// A node is given up once it cannot save more than this.
    allowance: f64,
    /// The copies of each column in a cover that the search has found.
    pub found: Option<Vec<u32>>,
    twin: Option<Box<Self>>,
}

impl<'a> Tree<'a> {
    pub fn new(covering: &Covering<'a>, matrix: &Matrix, unit: Unit, allowance: f64) -> Self {
        let sum = |columns: Vec<u32>, sign: f64, least: f64| {
            Constraint::new(columns.into_iter().map(|column| (column, sign)).collect(), least)
        };
        let rows = matrix.holders().into_iter().zip(&matrix.demands);
        let mut constraints: Vec<_> =
            rows.map(|(holders, &k)| sum(holders, 1.0, f64::from(k))).collect();
        let mut most = f64::from(covering.max_demand);
        if covering.sites_bind() {
            let mut sites = BTreeMap::<u32, Vec<u32>>::new();
            (0..)
                .zip(&matrix.columns)
                .for_each(|(at, column)| sites.entry(column.disk.site).or_default().push(at));
            constraints.extend(sites.into_values().map(|columns| sum(columns, -1.0, -1.0)));
            most = 1.0;
        }
        let objective: Vec<f64> = matrix.columns.iter().map(|column| column.disk.cost).collect();
        let programme = Programme {
            most: vec![most; objective.len()],
            costs: objective.clone(),
            objective,
            constraints,
        };
        let cost = matrix.cost_of(&matrix.copies);
        Self {
            relaxation: Relaxation::lazy(&programme, cost, covering.control),
            places: Places::new(covering, &matrix.columns),
            own: programme.constraints.len(),
            lasting: programme.constraints.len(),
            rounds: Vec::new(),
            open: None,
            nodes: 0,
            closed: f64::INFINITY,
            pseudocosts: FxHashMap::default(),
            found: None,
            twin: None,
            programme,
            unit,
            cost,
            allowance,
        }
    }

    /// No cover made of the matrix's columns costs less.
    pub fn bound(&self) -> f64 {
        let open = match &self.open {
            Some(open) => open.values().next().map_or(f64::INFINITY, |node| node.bound),
            None => self.rounds.iter().copied().fold(0.0, f64::max),
        };
        self.unit.rounded_up(open.min(self.closed)).min(self.cost)
    }

    pub fn is_branching(&self) -> bool {
        self.open.is_some()
    }

    pub fn is_spent(&self) -> bool {
        let node_bytes = self.programme.objective.len() / 2 + 200;
        self.open
            .as_ref()
            .is_some_and(|open| open.is_empty() || open.len() * node_bytes > MOST_BYTES)
    }

    /// Searches until the bound is within `slack` of `cost`, or of a cheaper cover.
    pub fn run(&mut self, cost: f64, slack: f64, work: usize) -> Stoppable<()> {
        self.cost = self.cost.min(cost);
        let limit = self.relaxation.work.saturating_add(work);
        while self.has_work(slack, limit) {
            let end = limit.min(self.relaxation.work + SHARED_WORK);
            if self.open.as_ref().is_none_or(|open| open.len() < WORTH_SHARING) {
                self.run_alone(slack, end)?;
                continue;
            }
            let mut twin = self.share();
            let twins_end = twin.relaxation.work + (end - self.relaxation.work);
            let ran =
                rayon::join(|| self.run_alone(slack, end), || twin.run_alone(slack, twins_end));
            self.take_back(twin);
            ran.0.and(ran.1)?;
        }
        Ok(())
    }

    fn has_work(&self, slack: f64, limit: usize) -> bool {
        self.relaxation.work < limit && self.bound() < self.cost - slack && !self.is_spent()
    }

    /// The twin, with every other one of the best nodes.
    fn share(&mut self) -> Box<Self> {
        self.keep_constraints(self.lasting);
        let mut twin = self.twin.take().unwrap_or_else(|| {
            let mut relaxation =
                Relaxation::lazy(&self.programme, self.cost, self.relaxation.control);
            relaxation.compact(&self.programme);
            let (programme, places) = (self.programme.clone(), self.places.clone());
            let (rounds, open, pseudocosts, found, twin) = Default::default();
            Box::new(Self {
                programme,
                relaxation,
                places,
                rounds,
                open,
                pseudocosts,
                found,
                twin,
                ..*self
            })
        });
        twin.relaxation.catch_up(&twin.programme, &self.relaxation);
        (twin.cost, twin.nodes) = (self.cost, self.nodes);
        twin.pseudocosts.clone_from(&self.pseudocosts);
        let open = self.open.get_or_insert_default();
        let keys = Vec::from_iter(open.keys().copied().skip(1).step_by(2).take(SHARED_NODES));
        twin.open = Some(keys.iter().filter_map(|key| open.remove_entry(key)).collect());
        twin
    }

    fn take_back(&mut self, mut twin: Box<Self>) {
        self.keep_constraints(self.lasting);
        twin.keep_constraints(self.lasting);
        self.relaxation.catch_up(&self.programme, &twin.relaxation);
        if twin.cost < self.cost {
            (self.cost, self.found) = (twin.cost, twin.found.take());
        }
        self.closed = self.closed.min(twin.closed);
        twin.open.take().into_iter().flatten().for_each(|(_, node)| self.push(node));
        for (set, theirs) in twin.pseudocosts.drain() {
            let own = self.pseudocosts.entry(set).or_default();
            *own = [0, 1]
                .map(|side| if theirs[side].1 > own[side].1 { theirs[side] } else { own[side] });
        }
        self.twin = Some(twin);
    }

    fn run_alone(&mut self, slack: f64, limit: usize) -> Stoppable<()> {
        while self.has_work(slack, limit) {
            match self.open.as_mut().and_then(BTreeMap::pop_first) {
                // A node that is interrupted must not be lost to the bound.
                Some((key, node)) => {
                    if let Err(ending) = self.explore(&node) {
                        self.open.get_or_insert_default().insert(key, node);
                        return Err(ending);
                    }
                }
                None => self.cut()?,
            }
        }
        Ok(())
    }

    fn is_hopeless(&self, bound: f64) -> bool {
        self.unit.rounded_up(bound) >= self.cost - self.allowance
    }

    /// Closes a node of this bound, if it is hopeless.
    fn closes(&mut self, bound: f64) -> bool {
        let is_hopeless = self.is_hopeless(bound);
        self.closed = if is_hopeless { self.closed.min(bound) } else { self.closed };
        is_hopeless
    }

    /// One round of cuts at the root.
    fn cut(&mut self) -> Stoppable<()> {
        let Some(solved) = self.relaxation.advance(&self.programme)? else { return Ok(()) };
        self.rounds.push(solved.bound);
        self.take(&solved.shares);
        self.rule_out(&solved);
        let has_stalled =
            PATIENCE.has_run_out(&self.rounds, self.unit.enough_for(self.cost - self.allowance));
        let constraints = &mut self.programme.constraints;
        let cuts = if has_stalled {
            Vec::new()
        } else {
            cuts::separate(constraints, &self.relaxation.numbers, &solved.shares, self.rounds.len())
        };
        self.relaxation.remove(self.own as u32, |number| {
            let (constraint, is_cut) =
                (&mut constraints[number as usize], number as usize >= self.own);
            let is_idle =
                constraint.slack(&solved.shares) > if is_cut { WHOLE } else { IDLE_SLACK };
            if is_idle && is_cut {
                *constraint = Constraint::default();
            }
            is_idle
        });
        let numbers = Vec::from_iter((constraints.len() as u32..).take(cuts.len()));
        constraints.extend(cuts.into_iter().map(|(_, cut)| cut));
        self.lasting = constraints.len();
        self.relaxation.add(&self.programme, &numbers);
        if numbers.is_empty() {
            let basis = Arc::new(self.relaxation.basis());
            self.push(Node {
                bound: self.rounds.iter().copied().fold(0.0, f64::max),
                path: None,
                basis,
                parent: (0.0, 0.0),
            });
        }
        Ok(())
    }

    /// Fixes at 0 the columns that no cheaper cover can use, if they are many.
    fn rule_out(&mut self, solved: &Solved) {
        let live = self.relaxation.live_variables();
        let is_dear = |&at: &usize| {
            self.is_hopeless(solved.bound + solved.reduced[at]) && solved.shares[at] == 0.0
        };
        let dear: Vec<usize> = live.iter().map(|&at| at as usize).filter(is_dear).collect();
        if dear.len() as f64 > WORTH_RULING_OUT * live.len() as f64 {
            for column in dear {
                self.closes(solved.bound + solved.reduced[column]);
                self.programme.most[column] = 0.0;
            }
            self.programme.compact();
            self.relaxation.compact(&self.programme);
        }
    }

    fn push(&mut self, node: Node) {
        self.nodes += 1;
        let is_hopeless = self.closes(node.bound);
        let open = self.open.get_or_insert_default();
        if !is_hopeless {
            // The bits of non-negative numbers sort as the numbers do.
            open.insert((node.bound.max(0.0).to_bits(), Reverse(self.nodes)), node);
        }
    }

    fn explore(&mut self, node: &Node) -> Stoppable<()> {
        self.keep_constraints(self.lasting);
        let path =
            Vec::from_iter(std::iter::successors(node.path.as_deref(), |at| at.above.as_deref()));
        self.suppose(path.iter().rev().map(|at| (at.set, at.most, at.is_more)));
        self.relaxation.restore(&node.basis);
        let solved = self.relaxation.solve(&self.programme)?;
        if let Some(last) = path.first() {
            self.learn(last.set, last.is_more, node.parent, solved.bound);
        }
        let bound = solved.bound.max(node.bound);
        self.take(&solved.shares);
        if self.closes(bound) {
            return Ok(());
        }
        let basis = Arc::new(self.relaxation.basis());
        let Some((Candidate { set, sum, .. }, bounds)) = self.choose(&solved, &basis)? else {
            self.closed = self.closed.min(bound);
            return Ok(());
        };
        for is_more in [false, true] {
            let path =
                Some(Arc::new(Path { set, most: sum.floor(), is_more, above: node.path.clone() }));
            let (bound, parent) =
                (bound.max(bounds[usize::from(is_more)]), (solved.bound, distance(sum, is_more)));
            self.push(Node { bound, path, basis: basis.clone(), parent });
        }
        Ok(())
    }

    fn keep_constraints(&mut self, count: usize) {
        self.relaxation.remove(0, |number| number as usize >= count);
        self.programme.constraints.truncate(count);
    }

    fn suppose(&mut self, sides: impl Iterator<Item = (Set, f64, bool)>) {
        let (constraints, live) =
            (&mut self.programme.constraints, self.relaxation.live_variables());
        let first = constraints.len() as u32;
        constraints.extend(
            sides.map(|(set, most, is_more)| self.places.constraint(set, most, is_more, live)),
        );
        let numbers = Vec::from_iter(first..constraints.len() as u32);
        self.relaxation.add(&self.programme, &numbers);
    }

    fn learn(&mut self, set: Set, is_more: bool, (before, distance): (f64, f64), after: f64) {
        let (gains, count) = &mut self.pseudocosts.entry(set).or_default()[usize::from(is_more)];
        *gains += (after.min(self.cost) - before).max(0.0) / distance.max(LEAST_DISTANCE);
        *count += 1.0;
    }

    /// The set to branch on, and a bound for each of its sides.
    fn choose(
        &mut self,
        solved: &Solved,
        basis: &Basis,
    ) -> Stoppable<Option<(Candidate, [f64; 2])>> {
        let room = (self.cost - solved.bound).max(0.0);
        let score = |gains: [f64; 2]| {
            gains.map(|gain| gain.clamp(LEAST_GAIN * room, room)).iter().product::<f64>()
        };
        let promise = |candidate: &Candidate| match self.pseudocosts.get(&candidate.set) {
            Some(sides) => score([false, true].map(|is_more| {
                let (gains, count) = sides[usize::from(is_more)];
                gains / count.max(1.0) * distance(candidate.sum, is_more)
            })),
            None => {
                candidate.emphasis * distance(candidate.sum, false) * distance(candidate.sum, true)
            }
        };
        let mut candidates = Vec::from_iter(
            self.places.candidates(&solved.shares).into_iter().map(|at| (promise(&at), at)),
        );
        candidates.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (known, new): (Vec<_>, Vec<_>) =
            candidates.into_iter().partition(|(_, at)| self.pseudocosts.contains_key(&at.set));
        let trials = TRIALS.iter().find(|&&(nodes, _)| self.nodes < nodes).map_or(1, |at| at.1);
        let mut best = known
            .into_iter()
            .next()
            .map(|(score, candidate)| (score, candidate, [solved.bound; 2]));
        for (_, candidate) in new.into_iter().take(trials) {
            let mut bounds = [0.0; 2];
            for is_more in [false, true] {
                let count = self.programme.constraints.len();
                self.suppose([(candidate.set, candidate.sum.floor(), is_more)].into_iter());
                let side = self.relaxation.solve(&self.programme)?;
                self.take(&side.shares);
                self.keep_constraints(count);
                self.relaxation.restore(basis);
                self.learn(
                    candidate.set,
                    is_more,
                    (solved.bound, distance(candidate.sum, is_more)),
                    side.bound,
                );
                bounds[usize::from(is_more)] = side.bound;
            }
            let score = score(bounds.map(|bound| bound - solved.bound));
            if best.as_ref().is_none_or(|best| score > best.0) {
                best = Some((score, candidate, bounds));
            }
        }
        Ok(best.map(|(_, candidate, bounds)| (candidate, bounds)))
    }

    /// Keeps the shares, rounded, if they are a cheaper cover.
    fn take(&mut self, shares: &[f64]) {
        let whole: Vec<f64> = shares.iter().map(|share| share.round()).collect();
        let cost: f64 = whole.iter().zip(&self.programme.objective).map(|(x, cost)| x * cost).sum();
        let own = &self.programme.constraints[..self.own];
        if cost < self.cost && own.iter().all(|constraint| constraint.slack(&whole) >= 0.0) {
            (self.cost, self.found) =
                (cost, Some(whole.iter().map(|&copies| copies as u32).collect()));
        }
    }
}

/// How far a sum must move to reach one side.
fn distance(sum: f64, is_more: bool) -> f64 {
    if is_more { sum.ceil() - sum } else { sum.fract() }
}
