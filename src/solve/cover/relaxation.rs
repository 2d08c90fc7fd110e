//! Solves the linear relaxation over all targets and all disks, by generating rows and columns.

use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use super::{
    certificate::Relaxed,
    covering::{Covering, Stoppable},
    disk::Disk,
    incumbent::BestCover,
    lp::{self, WarmStart},
    pricing,
    rounding::{self, ROUNDING},
    rows::Rows,
    selection::first_rows,
    working_set::WorkingSet,
};

/// A certificate counts as falling short by this share at most.
const MOST_UNSETTLED: f64 = 0.5;

/// The programme is solved to this share of what is unsettled, or of the goal. Pricing is held to the
/// same share of the goal, and to the second of what is unsettled.
const ACCURACY: f64 = 0.3;
const PRICING_ACCURACY: f64 = 0.02;
/// No round is solved more roughly, since it may prove the plan and so give the certificate.
const ROUGHEST: f64 = 0.05;

/// New rows no longer hold up the search once so many rounds have gained less than the goal.
const PATIENCE: usize = 4;

/// With no new rows, the search takes over after so many such rounds, however rough the weights.
const LONG_PATIENCE: usize = 24;

/// The rounds end within this share of the gap asked for, or else of the bound: with the simplex
/// method, with few rows and with many.
const EXACT_GOAL: (f64, f64) = (0.25, 1e-8);
const USUAL_GOAL: (f64, f64) = (0.25, 5e-4);
const CLOSE_GOAL: (f64, f64) = (0.1, 1e-4);
const LOOSEST_GOAL: f64 = 5e-3;

/// The weights of the first rounds are too far out to hold on to.
const FREE_ROUNDS: usize = 5;

/// The search takes over after this many rounds, however rough the weights.
const MOST_ROUNDS: usize = 200;
/// The rounds from one rounding to the next. With many rows a round takes longer than a rounding.
const ROUNDS_BETWEEN: usize = 12;
const ROUNDS_BETWEEN_MANY: usize = 3;

struct Generation<'a> {
    covering: &'a Covering<'a>,
    /// The weights of the last certificate, by target.
    proven: FxHashMap<usize, f64>,
    /// The share by which the last certificate fell short of the programme's value.
    unsettled: f64,
    /// The bound after each round.
    bounds: Vec<f64>,
    /// The latest roundings.
    recent: Vec<Vec<Disk>>,
}

/// Finds weights that are near enough to the best for the search to close the rest of the gap.
pub fn solve(
    covering: &Covering,
    incumbent: &mut BestCover,
    hinted: Vec<usize>,
    disks: Vec<Disk>,
) -> Stoppable<Relaxed> {
    let (proven, bounds, recent) = Default::default();
    let mut generation = Generation { covering, proven, unsettled: MOST_UNSETTLED, bounds, recent };
    let mut set =
        WorkingSet::new(covering, &[], first_rows(covering, &incumbent.plan, hinted), disks);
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
        let proven =
            Vec::from_iter(rows.targets.iter().map(|at| *self.proven.get(at).unwrap_or(&0.0)));
        let start = WarmStart { weights: &proven, is_tethered: round >= FREE_ROUNDS };
        let accuracy = (ACCURACY * unsettled.max(goal)).min(ROUGHEST);
        let solution = lp::solve(covering, &rows.demands, &columns, start, accuracy)?;
        let prepare = || {
            let mut next = set.next(covering, (&columns, &solution), unsettled);
            if round >= FREE_ROUNDS && next.has_new_rows {
                next.put_in_order(&incumbent.plan);
            }
            next
        };
        let tolerance = (PRICING_ACCURACY * unsettled).max(ACCURACY * goal);
        let price = || pricing::price(covering, rows, &solution.weights, tolerance);
        let (mut next, priced) = rayon::join(prepare, price);
        let (priced, certificate) = priced?;
        self.proven =
            rows.targets.iter().copied().zip(certificate.weights.iter().copied()).collect();
        let shortfall = solution.value - certificate.bound;
        self.unsettled =
            if shortfall > 0.0 { (shortfall / solution.value).min(MOST_UNSETTLED) } else { 0.0 };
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
        let is_large = rows.are_many() || covering.has_many_targets();
        let between = if is_large { ROUNDS_BETWEEN_MANY } else { ROUNDS_BETWEEN };
        let (trace, is_due) =
            (covering.control.trace, is_done || (round + 1).is_multiple_of(between));
        if is_due && !incumbent.is_proven() && trace.allows(ROUNDING) {
            let shares = (&columns[..], &solution.shares[..]);
            trace.timed(ROUNDING, || {
                rounding::offer(covering, incumbent, &mut self.recent, (rows, &certificate), shares)
            })?;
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
