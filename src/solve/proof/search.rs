//! Branch and cut that writes down its steps.

use rustc_hash::FxHashMap;

use super::branching::{self, Branching};
use crate::solve::exact::integer::{
    cuts::{self, Patience},
    programme::{Constraint, Programme, Unit, WHOLE},
    relaxation::{Relaxation, Solved},
};
use crate::{
    plan::proof::{Runs, Step},
    solve::{
        exact::covering::Stoppable,
        instance::{Control, Ending},
    },
};

/// More rounds of cuts make the tree smaller, but each is written down.
const PATIENCE: Patience = Patience(6, 0.1);

/// A row that has been slack for this many rounds is taken out.
const IDLE_ROUNDS: u8 = 2;

/// Variables are ruled out once this share of them can be, since each time adds a step.
const WORTH_RULING_OUT: f64 = 0.3;

/// These keep the stack small, and a stretch's tree to about 100 MB of file.
const DEEPEST: usize = 300;
const MOST_PRICES: usize = 4_000_000;

/// No tree that needs more would fit in a file.
pub const MOST_BRANCHINGS: usize = 100_000;

/// What a search is to prove.
#[derive(Clone, Copy)]
pub struct Aim {
    pub goal: f64,
    /// The goal falls to this much below any solution that turns up.
    pub slack: f64,
    pub unit: Unit,
    /// The tree is abandoned if it needs more branchings.
    pub branchings: usize,
}

pub struct Searched {
    pub steps: Vec<Step>,
    /// What the steps prove.
    pub bound: f64,
    /// Why they stop short of the goal.
    pub ending: Option<Ending>,
    /// The shares of the best whole solution that turned up, and of the relaxation after its cuts.
    pub solution: Option<Vec<f64>>,
    pub shares: Vec<f64>,
}

struct Search<'a> {
    programme: Programme,
    relaxation: Relaxation<'a>,
    aim: Aim,
    steps: Vec<Step>,
    /// The least bound of any leaf.
    reached: f64,
    prices_written: usize,
    solution: Option<Vec<f64>>,
}

pub fn search(programme: Programme, aim: Aim, control: Control) -> Searched {
    let own = programme.constraints.len() as u32;
    let mut search = Search {
        relaxation: Relaxation::new(&programme, aim.unit.enough_for(aim.goal), control),
        steps: Vec::new(),
        reached: f64::INFINITY,
        prices_written: 0,
        solution: None,
        programme,
        aim,
    };
    let (mut root, mut shares) = (None, Vec::new());
    let mut ending = search.cut(own, &mut root).err();
    if let Some(root) = root {
        let steps_to_root = search.steps.len();
        shares.clone_from(&root.shares);
        ending = ending.or_else(|| search.explore(root.clone(), 0).err());
        if ending.is_some() {
            search.steps.truncate(steps_to_root);
            search.reached = f64::INFINITY;
            search.close(root);
        }
    } else {
        search.reached = f64::NEG_INFINITY;
    }
    let bound = search.reached.min(search.aim.goal);
    let steps = without_unused_cuts(search.steps, own);
    Searched { steps, bound, ending, solution: search.solution, shares }
}

impl Search<'_> {
    fn suffices(&self, bound: f64) -> bool {
        self.aim.unit.rounded_up(bound) >= self.aim.goal
    }

    /// Adds cuts in rounds while they pay. `root` keeps the last solution, in case time runs out.
    fn cut(&mut self, own: u32, root: &mut Option<Solved>) -> Stoppable<()> {
        let (mut bounds, mut idle) = (Vec::new(), FxHashMap::<u32, u8>::default());
        loop {
            let solved = root.insert(self.relaxation.solve(&self.programme)?);
            bounds.push(solved.bound);
            if self.suffices(solved.bound) {
                return Ok(());
            }
            self.rule_out(solved);
            let has_stalled =
                PATIENCE.has_run_out(&bounds, self.aim.unit.enough_for(self.aim.goal));
            let constraints = &mut self.programme.constraints;
            let cuts = match has_stalled {
                true => Vec::new(),
                false => cuts::separate(
                    constraints,
                    &self.relaxation.numbers,
                    &solved.shares,
                    bounds.len(),
                ),
            };
            self.relaxation.remove(own, |number| {
                let is_slack = constraints[number as usize].slack(&solved.shares) > 1e3 * WHOLE;
                let rounds = idle.entry(number).or_default();
                *rounds = if is_slack { rounds.saturating_add(1) } else { 0 };
                let is_idle = is_slack && (*rounds >= IDLE_ROUNDS || cuts.is_empty());
                if is_idle && number >= own {
                    constraints[number as usize] = Constraint::default();
                }
                is_idle
            });
            if cuts.is_empty() {
                return Ok(());
            }
            let numbers = Vec::from_iter((constraints.len() as u32..).take(cuts.len()));
            for (cuts::Recipe { add, divide }, cut) in cuts {
                self.steps.push(Step::Cut { add, divide });
                constraints.push(cut);
            }
            self.relaxation.add(&self.programme, &numbers);
        }
    }

    /// Fixes at 0 the variables whose reduced cost would reach the goal, if they are many.
    fn rule_out(&mut self, solved: &Solved) {
        let live = self.relaxation.live_variables();
        let is_dear = |&at: &usize| self.suffices(solved.bound + solved.reduced[at]);
        let dear: Vec<usize> = live.iter().map(|&at| at as usize).filter(is_dear).collect();
        if dear.len() as f64 > WORTH_RULING_OUT * live.len() as f64 {
            dear.into_iter().for_each(|variable| self.programme.most[variable] = 0.0);
            self.programme.compact();
            self.relaxation.compact(&self.programme);
            self.steps.push(Step::Prices(solved.prices.clone()));
        }
    }

    /// Closes the present case, whose relaxation is `solved`.
    fn explore(&mut self, solved: Solved, depth: usize) -> Stoppable<()> {
        if self.suffices(solved.bound) {
            self.close(solved);
            return Ok(());
        }
        let candidates = branching::candidates(&self.programme, &solved.shares);
        if candidates.is_empty() {
            self.take(&solved.shares);
            self.close(solved);
            return Ok(());
        } else if self.aim.branchings == 0 || depth > DEEPEST || self.prices_written > MOST_PRICES {
            return Err(Ending::Exhausted);
        }
        self.aim.branchings -= 1;
        let branching = self.strongest(candidates, solved.bound)?;
        drop(solved);
        let variables = Runs::of(branching.variables.iter().copied());
        self.steps.push(Step::Branch { variables, most: branching.most });
        for side in branching.sides() {
            self.supposing(side, |search, solved| search.explore(solved, depth + 1))?;
        }
        Ok(())
    }

    /// Strong branching: tries both sides of each candidate.
    fn strongest(&mut self, mut candidates: Vec<Branching>, bound: f64) -> Stoppable<Branching> {
        let left = self.aim.unit.enough_for(self.aim.goal) - bound;
        let (mut best, mut best_score) = (0, 0.0);
        for (index, candidate) in candidates.iter().enumerate() {
            let mut score = 1.0;
            for side in candidate.sides() {
                let raised = self.supposing(side, |_, solved| Ok(solved.bound))?;
                let gain = if self.suffices(raised) { 1.0 } else { (raised - bound) / left };
                score *= gain.clamp(1e-3, 1.0);
                if score <= best_score {
                    break;
                }
            }
            if score > best_score {
                (best, best_score) = (index, score);
            }
            if best_score == 1.0 {
                break;
            }
        }
        Ok(candidates.swap_remove(best))
    }

    /// Solves the relaxation with one constraint more, hands on the result, and goes back.
    fn supposing<T>(
        &mut self,
        constraint: Constraint,
        then: impl FnOnce(&mut Self, Solved) -> Stoppable<T>,
    ) -> Stoppable<T> {
        let (basis, number) = (self.relaxation.basis(), self.programme.constraints.len() as u32);
        self.programme.constraints.push(constraint);
        self.relaxation.add(&self.programme, &[number]);
        let solved = self.relaxation.solve(&self.programme)?;
        let result = then(self, solved)?;
        self.relaxation.remove(0, |other| other == number);
        self.programme.constraints.pop();
        self.relaxation.restore(&basis);
        Ok(result)
    }

    fn close(&mut self, Solved { prices, bound, .. }: Solved) {
        self.reached = self.reached.min(self.aim.unit.rounded_up(bound));
        self.prices_written += prices.len();
        self.steps.push(Step::Prices(prices));
    }

    /// Lowers the goal below a whole solution.
    fn take(&mut self, shares: &[f64]) {
        let whole: Vec<f64> = shares.iter().map(|share| share.round()).collect();
        let value: f64 =
            whole.iter().zip(&self.programme.objective).map(|(x, cost)| x * cost).sum();
        let is_met = |constraint: &Constraint| {
            constraint.slack(&whole) >= -WHOLE * constraint.least.abs().min(1.0)
        };
        if value - self.aim.slack < self.aim.goal && self.programme.constraints.iter().all(is_met) {
            self.aim.goal = value - self.aim.slack;
            self.solution = Some(whole);
        }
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
