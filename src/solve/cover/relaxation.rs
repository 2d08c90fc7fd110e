//! Solves the linear relaxation over all targets and all disks, by generating rows and columns.

use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use super::{
    certificate::{Certificate, Relaxed},
    covering::{Covering, Stoppable},
    disk::Disk,
    incumbent::BestCover,
    lp::{self, Fractional, WarmStart},
    pricing,
    rounding::{ROUNDING, Rounding},
    rows::Rows,
    selection::first_rows,
    working_set::WorkingSet,
};

/// A certificate counts as falling short by this share at most.
const MOST_UNSETTLED: f64 = 0.5;

/// The programme is solved to this share of what is unsettled, or of the goal. Pricing is held to the
/// same share of the goal, and to the second of what is unsettled.
const ACCURACY: f64 = 0.1;
const PRICING_ACCURACY: f64 = 0.02;

/// New rows no longer hold up the search once so many rounds have gained less than the goal.
const PATIENCE: usize = 4;

/// With no new rows, the search takes over after so many such rounds, however rough the weights.
const LONG_PATIENCE: usize = 24;

/// The running mean leaves out the weights of so many first rounds.
const FORGOTTEN_ROUNDS: usize = 3;

/// The rounds end within this share of the gap asked for, or else of the bound: with the simplex
/// method, with few rows and with many.
const EXACT_GOAL: (f64, f64) = (0.25, 1e-8);
const USUAL_GOAL: (f64, f64) = (0.25, 5e-4);
const CLOSE_GOAL: (f64, f64) = (0.1, 1e-4);
const LOOSEST_GOAL: f64 = 5e-3;

/// The share of the running mean that carries over to the next round.
const MEMORY: f64 = 0.4;

/// The weights of the first rounds are too far out to hold on to.
const FREE_ROUNDS: usize = 5;

/// The search takes over after this many rounds, however rough the weights.
const MOST_ROUNDS: usize = 200;

/// What earlier rounds found for one target.
#[derive(Clone, Copy, Default)]
struct Past {
    /// A running mean of its weight. The weights of one round overshoot in places that change
    /// from round to round, so their mean proves far more than any of them.
    mean: f64,
    /// Its weight in the last certificate.
    proven: f64,
}

struct Generation<'a> {
    covering: &'a Covering<'a>,
    past: FxHashMap<usize, Past>,
    /// The share by which the last certificate fell short of the programme's value.
    unsettled: f64,
    /// The bound after each round.
    bounds: Vec<f64>,
    rounding: Rounding,
}

/// Finds weights that are near enough to the best for the search to close the rest of the gap.
pub fn solve(
    covering: &Covering,
    incumbent: &mut BestCover,
    hinted: Vec<usize>,
    disks: Vec<Disk>,
) -> Stoppable<Relaxed> {
    let (past, bounds, rounding) = Default::default();
    let mut generation = Generation { covering, past, unsettled: MOST_UNSETTLED, bounds, rounding };
    let mut set = WorkingSet::new(covering, first_rows(covering, &incumbent.plan, hinted), disks);
    loop {
        match generation.round(incumbent, set)? {
            ControlFlow::Continue(next) => set = next,
            ControlFlow::Break(relaxed) => return Ok(relaxed),
        }
    }
}

impl Generation<'_> {
    fn round(
        &mut self,
        incumbent: &mut BestCover,
        mut set: WorkingSet,
    ) -> Stoppable<ControlFlow<Relaxed, WorkingSet>> {
        let (covering, round, unsettled) = (self.covering, self.bounds.len(), self.unsettled);
        // The best cover's disks make sure that the programme has a solution.
        set.disks.extend(&incumbent.plan);
        // At first, only the disks from pricing show how the rows connect.
        if round < 2 || (round <= FREE_ROUNDS && set.has_new_rows) {
            set.put_in_order(&incumbent.plan);
        }
        let (rows, columns) = (&set.rows, set.rows.columns(covering, &set.disks)?);

        let goal = goal(covering, rows, incumbent.tolerance.gap());
        let proven = self.recalled(rows, |past| past.proven);
        let start = WarmStart { weights: &proven, is_tethered: round >= FREE_ROUNDS };
        let solution =
            lp::solve(covering, &rows.demands, &columns, start, ACCURACY * unsettled.max(goal))?;
        let prepare = || {
            let mut next = set.next(covering, (&columns, &solution), unsettled);
            if round >= FREE_ROUNDS && next.has_new_rows {
                next.put_in_order(&incumbent.plan);
            }
            next
        };
        let (mut next, priced) = rayon::join(prepare, || self.price(rows, &solution, goal));
        let (priced, certificate) = priced?;
        incumbent.offer_certificate(rows, &certificate);

        self.bounds.push(certificate.bound);
        let best = |bounds: &[f64]| bounds.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let has_stalled = round >= PATIENCE
            && certificate.bound - self.bounds[round - PATIENCE] <= goal * certificate.bound;
        let (earlier, latest) =
            self.bounds.split_at(self.bounds.len().saturating_sub(LONG_PATIENCE));
        let is_stuck = !next.has_new_rows && best(latest) - best(earlier) <= goal * best(latest);
        let is_done = (self.unsettled <= goal && (!next.has_new_rows || has_stalled))
            || is_stuck
            || round + 1 >= MOST_ROUNDS;
        let (trace, shares) = (covering.control.trace, (&columns[..], &solution));
        let is_due = self.rounding.is_due(covering, rows, &columns) || is_done;
        if is_due && !incumbent.is_proven() && trace.allows(ROUNDING) {
            let round = || self.rounding.offer(covering, incumbent, rows, shares, &certificate);
            trace.timed(ROUNDING, round)?;
        }
        if is_done || incumbent.is_proven() {
            return Ok(ControlFlow::Break(Relaxed {
                rows: set.rows,
                certificate,
                is_ordered: true,
            }));
        }
        next.add_priced(set, priced, round);
        Ok(ControlFlow::Continue(next))
    }

    fn recalled(&self, rows: &Rows, part: fn(&Past) -> f64) -> Vec<f64> {
        rows.targets.iter().map(|target| self.past.get(target).map_or(0.0, part)).collect()
    }

    /// Prices the running mean of the programme's weights and, if that finds no disk or the
    /// weights are exact, the weights themselves.
    fn price(
        &mut self,
        rows: &Rows,
        solution: &Fractional,
        goal: f64,
    ) -> Stoppable<(Vec<Disk>, Certificate)> {
        let tolerance = (PRICING_ACCURACY * self.unsettled).max(ACCURACY * goal);
        let price = |weights| pricing::price(self.covering, rows, weights, tolerance);
        let memory = if self.bounds.len() < FORGOTTEN_ROUNDS { 0.0 } else { MEMORY };
        let mut means = self.recalled(rows, |past| past.mean);
        for (mean, weight) in means.iter_mut().zip(&solution.weights) {
            *mean = if *weight > 0.0 || self.covering.sites_bind() {
                memory * *mean + (1.0 - memory) * weight
            } else {
                0.0
            };
        }
        let (mut disks, mut certificate) = price(&means)?;
        if memory > 0.0 && (disks.is_empty() || lp::is_small(self.covering)) {
            let (more, other) = price(&solution.weights)?;
            disks.extend(more);
            if other.bound > certificate.bound {
                certificate = other;
            }
        }
        let pasts =
            means.iter().zip(&certificate.weights).map(|(&mean, &proven)| Past { mean, proven });
        self.past = rows.targets.iter().copied().zip(pasts).collect();
        let shortfall = solution.value - certificate.bound;
        self.unsettled =
            if shortfall > 0.0 { (shortfall / solution.value).min(MOST_UNSETTLED) } else { 0.0 };
        Ok((disks, certificate))
    }
}

/// The share of the bound that the search closes sooner than further rounds would.
fn goal(covering: &Covering, rows: &Rows, gap: f64) -> f64 {
    let (share_of_gap, least) = match (lp::is_small(covering), rows.are_many()) {
        (true, _) => EXACT_GOAL,
        (false, false) => USUAL_GOAL,
        // Here one pass of the search takes as long as all the rounds before it.
        (false, true) => CLOSE_GOAL,
    };
    (share_of_gap * gap).clamp(least, LOOSEST_GOAL)
}
