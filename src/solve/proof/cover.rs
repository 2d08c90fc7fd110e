//! Proves a bound on the cost of covering every target.
//!
//! It works on a few of the targets, as the relaxation did. Where their cheapest cover costs too
//! little, the targets that it misses become rows, and that stretch is bounded again.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{
    listing::{Listing, ROOM},
    statement::{ALLOWANCE, Aim, Branched, Namer, branch, state},
    stretch::Stretch,
};
use crate::{
    plan::proof::{Proof, Subproof},
    solve::{
        cover::{
            completion,
            covering::{Covering, Stoppable},
            crossover,
            disk::{Disk, total_cost},
            hinted_disks,
            rows::Rows,
            separation,
        },
        incumbent::Unit,
        instance::{Control, Ending, Instance, Solution},
        mip::{Constraint, WHOLE},
    },
};

/// A stretch is first given this many nodes, and then ever more while no row is missing.
const FIRST_NODES: usize = 40;

/// No tree that needs more would fit in a file.
const MOST_NODES: usize = 400_000;

/// A stretch uses this much of its share of the slack, so that it still serves if shares change.
const SLACK_USED: f64 = 0.8;

/// No stretch aims nearer than this share to the cost of a cover, which rounding would foil.
const LEAST_SLACK: f64 = 2e-10;

/// Of the targets that a fractional cover misses, those within so many radii of a worse one wait.
const SPACING: [f64; 2] = [0.02, 0.05];

/// The best proof so far, and what the next round starts from.
struct Prover<'a> {
    covering: &'a Covering<'a>,
    namer: Namer<'a>,
    unit: Unit,
    goal: f64,
    targets: Vec<usize>,
    weights: FxHashMap<usize, f64>,
    cover: Vec<Disk>,
    nodes: usize,
    /// The attempts of the last round, by their targets in rising order.
    attempts: FxHashMap<Vec<usize>, Attempt>,
    best: Vec<Subproof>,
}

/// What came of bounding a part.
#[derive(Clone)]
struct Attempt {
    stretch: Subproof,
    /// The nodes that it was allowed, if it ran out of them.
    ran_out_at: Option<usize>,
    /// A cover of its rows that is cheaper than the one given.
    cover: Option<Vec<Disk>>,
    /// The relaxation's cover of its rows.
    shares: Vec<(Disk, f64)>,
}

/// Proves the solution's bound, as far as the gap calls for, and leaves it the bound so proven.
pub fn prove(
    instance: Instance,
    solution: &mut Solution,
    weights: &[(usize, f64)],
    namer: Namer,
    control: Control,
) -> Proof {
    // The weights alone make a proof in little time, and that much is done even past the limit.
    let mut covering = Covering::new(instance, Control { must_stop: &|| None, ..control });
    let given: FxHashMap<usize, f64> = weights.iter().copied().collect();
    let origins = covering.targets.origin.iter().enumerate();
    let weighted = origins.filter_map(|(at, &origin)| Some((at, *given.get(&(origin as usize))?)));
    let (targets, weights): (Vec<usize>, Vec<f64>) = weighted.unzip();
    let cover = hinted_disks(&covering, &solution.radars);
    let whole =
        Stretch::new(&covering, Rows::new(&covering, targets.clone()), weights.clone(), &[]);
    let bare = |part: Stretch| Listing::bare(&covering, &part.rows, &part.certificate);
    let best = Vec::from_iter(whole.map(|part| state(&covering, namer, &bare(part)).1));
    covering.control = control;

    let (cost, found) = (total_cost(&cover), solution.bound.unwrap_or(0.0) * (1.0 - LEAST_SLACK));
    let mut prover = Prover {
        covering: &covering,
        unit: Unit(covering.cost_step()),
        goal: found.min(cost * (1.0 - control.gap * (1.0 - 1e-4))),
        weights: targets.iter().copied().zip(weights).collect(),
        nodes: FIRST_NODES,
        attempts: FxHashMap::default(),
        namer,
        targets,
        cover,
        best,
    };
    if let Err(ending) = prover.run() {
        solution.ending = ending;
    }
    solution.bound = Some(prover.bound());
    Proof { weight_unit: None, cost_unit: prover.unit.0, stretches: prover.best }
}

fn total(stretches: &[Subproof]) -> f64 {
    stretches.iter().map(|stretch| stretch.bound).sum::<f64>().max(0.0) / ALLOWANCE
}

impl Prover<'_> {
    fn bound(&self) -> f64 {
        self.unit.rounded_up(total(&self.best))
    }

    fn is_done(&self) -> bool {
        self.bound() >= self.goal
    }

    fn run(&mut self) -> Stoppable<()> {
        while !self.is_done() {
            let parts = self.whole()?.split(self.covering)?;
            let attempts = self.attempt_all(&parts);
            let stretches: Vec<_> = attempts.iter().map(|at| at.stretch.clone()).collect();
            if total(&stretches) > total(&self.best) {
                self.best = stretches;
            }
            if self.is_done() {
                break;
            }
            self.covering.check()?;
            if !self.learn(&parts, &attempts)? {
                let ran_out = attempts.iter().any(|attempt| attempt.ran_out_at.is_some());
                if !ran_out || self.nodes >= MOST_NODES {
                    return Err(Ending::Exhausted);
                }
                self.nodes *= 10;
            }
            self.attempts = parts.iter().map(key).zip(attempts).collect();
        }
        Ok(())
    }

    /// All the rows, which are enough to need every disk of the cover.
    fn whole(&mut self) -> Stoppable<Stretch> {
        loop {
            let rows = Rows::new(self.covering, self.targets.iter().copied());
            let weight = |target| self.weights.get(target).copied().unwrap_or(0.0);
            let weights = rows.targets.iter().map(weight).collect();
            let whole = Stretch::new(self.covering, rows, weights, &self.cover)?;
            let shares: Vec<_> = whole.cover.iter().map(|&disk| (disk, 1.0)).collect();
            if whole.cover.len() == self.cover.len()
                || !self.add_rows(separation::worst(self.covering, &shares, 0.5, SPACING))
            {
                return Ok(whole);
            }
        }
    }

    /// Shares the slack among the parts by their waste, and bounds each that needs it.
    fn attempt_all(&self, parts: &[Stretch]) -> Vec<Attempt> {
        let slack = parts.iter().map(Stretch::cost).sum::<f64>()
            - self.unit.enough_for(self.goal) * ALLOWANCE;
        let waste: f64 = parts.iter().map(Stretch::waste).sum();
        let attempt = |part: &Stretch| {
            let slack = (slack * part.waste() / waste).max(LEAST_SLACK * part.cost());
            let serves = |known: &&Attempt| {
                known.stretch.bound >= part.cost() - slack || known.ran_out_at == Some(self.nodes)
            };
            match self.attempts.get(&key(part)).filter(serves) {
                Some(known) => Ok(known.clone()),
                None => self.attempt(part, SLACK_USED * slack),
            }
        };
        let or_bare = |part: &Stretch| attempt(part).unwrap_or_else(|_| self.bare_attempt(part));
        parts.par_iter().with_max_len(1).map(or_bare).collect()
    }

    fn bare_attempt(&self, part: &Stretch) -> Attempt {
        let listing = Listing::bare(self.covering, &part.rows, &part.certificate);
        let stretch = state(self.covering, self.namer, &listing).1;
        Attempt { stretch, ran_out_at: None, cover: None, shares: Vec::new() }
    }

    fn attempt(&self, part: &Stretch, slack: f64) -> Stoppable<Attempt> {
        let Some((margin, listing)) = self.list(part, part.waste() - slack)? else {
            return Ok(self.bare_attempt(part));
        };
        let (mut programme, mut stretch) = state(self.covering, self.namer, &listing);
        programme.constraints.extend((0..self.namer.limits()).map(|_| Constraint::default()));
        let goal = stretch.bound + margin;
        let aim = Aim { goal, slack, unit: self.unit, most_nodes: self.nodes };
        let Branched { ending, found, values } =
            branch(programme, &mut stretch, aim, self.covering.control);
        if stretch.steps.is_empty() {
            stretch = self.bare_attempt(part).stretch;
        }
        let disks = |shares: Vec<f64>| {
            let disks = listing.columns.iter().map(|column| column.disk);
            disks.zip(shares).filter(|&(_, share)| share > WHOLE)
        };
        let copies = |(disk, share): (Disk, f64)| std::iter::repeat_n(disk, share as usize);
        let ran_out = ending.is_some();
        Ok(Attempt {
            stretch,
            ran_out_at: ran_out.then_some(self.nodes),
            cover: found.map(|found| {
                disks(found.values.into_iter().map(f64::from).collect()).flat_map(copies).collect()
            }),
            shares: disks(values).filter(|_| ran_out).collect(),
        })
    }

    /// The columns within `margin` or, if they are too many, within a smaller one.
    fn list(&self, part: &Stretch, margin: f64) -> Stoppable<Option<(f64, Listing)>> {
        for margin in [1.0, 0.3, 0.1, 0.01].map(|share| share * margin) {
            let (weighted, limit) = ((&part.rows, &part.certificate), margin + ROOM * part.cost());
            if margin > 0.0
                && let Some(listing) = Listing::new(self.covering, weighted, limit, true)?
            {
                return Ok(Some((margin, listing)));
            }
        }
        Ok(None)
    }

    /// Takes up the targets that cheap covers of the rows miss, and any cheaper cover of all.
    /// False if there is neither.
    fn learn(&mut self, parts: &[Stretch], attempts: &[Attempt]) -> Stoppable<bool> {
        let (mut disks, mut shares) = (Vec::new(), Vec::new());
        for (part, attempt) in parts.iter().zip(attempts) {
            disks.extend(attempt.cover.as_ref().unwrap_or(&part.cover));
            shares.extend(&attempt.shares);
            if attempt.shares.is_empty() {
                shares.extend(part.cover.iter().map(|&disk| (disk, 1.0)));
            }
        }
        let completed = completion::completed(self.covering, &disks)?;
        let cover = crossover::best_of(self.covering, &self.cover, &completed.cover);
        let whole: Vec<_> = cover.iter().map(|&disk| (disk, 1.0)).collect();
        let is_cheaper = total_cost(&cover) < total_cost(&self.cover) * (1.0 - 1e-12)
            && separation::worst(self.covering, &whole, 0.5, SPACING).is_empty();
        if is_cheaper {
            self.cover = cover;
        }
        let short = separation::worst(self.covering, &shares, 0.01, SPACING);
        Ok(self.add_rows([completed.missed, short].concat()) | is_cheaper)
    }

    /// False if none of them is new.
    fn add_rows(&mut self, targets: Vec<usize>) -> bool {
        let known = self.targets.len();
        self.targets =
            Rows::new(self.covering, self.targets.iter().copied().chain(targets)).targets;
        self.targets.len() > known
    }
}

fn key(part: &Stretch) -> Vec<usize> {
    let mut targets = part.rows.targets.clone();
    targets.sort_unstable();
    targets
}
