//! Takes a goal from a first plan to a proof.

use rayon::prelude::*;

use super::{
    draft::Draft,
    incumbent::BestPlan,
    passes::Passes,
    relaxation::Relaxation,
    supply::{DiskSupply, Duals},
    table::{RunColumn, Table},
    targets::{Weighted, step},
    totals::{COST, Limits, MISSED, RADARS},
};
use crate::solve::{
    cover::{
        self, Start, WARM_START,
        covering::{Covering, Stoppable},
        disk::{Disk, total_cost},
        hinted_disks,
        repair::{self, GREEDY},
        views::Views,
    },
    goal::Goal,
    incumbent::{Incumbent, Tolerance, Unit},
    instance::{Control, Ending, Instance, NoPlan, Placement, Solution},
    mip::BRANCH_AND_CUT,
    trace::{Part, Trace},
};

const FULL_COVER: Part = Part("full cover");
/// Once a plan misses no more than this share, a full cover is sought to the second gap. Near one the
/// prices are close to 0, and the relaxation is slow.
const NEARLY_ALL: f64 = 0.05;
const ROUGH_GAP: f64 = 0.01;

/// A plan whose weight is not proven the very best is made cheaper by search only up to so many rows.
const FEW_ROWS: usize = 2000;

/// The search for a cheaper plan that watches as much ends once so many passes are spent.
const TIE_PASSES: u32 = 4;

struct Solver<'a> {
    targets: &'a Weighted<'a>,
    supply: DiskSupply<'a>,
    relaxation: Relaxation,
    /// A greedy cover, which may fall short.
    first: Vec<RunColumn>,
    views: Option<&'a Views>,
}

/// The best plan for a goal, on the current rayon pool.
pub(crate) fn solve(
    instance: Instance,
    goal: &Goal,
    start: Start,
    control: Control,
) -> Result<Solution, NoPlan> {
    let targets = Weighted::new(instance, goal);
    let supply =
        DiskSupply::new(&targets, Covering::with_views(targets.instance(), control, start.views));
    let (covering, limits) = (&supply.covering, &targets.limits);
    let first = control.trace.timed(GREEDY, || repair::greedy(covering, &[]).0);
    let first = Vec::from_iter(first.into_iter().map(|disk| supply.column(covering.widened(disk))));
    let seen = supply.demand.spread(first.iter().map(|column| (column, 1.0)));
    let is_hopeless = |row: usize| {
        seen[row] == 0.0
            && !limits.allows(supply.demand.totals[row] as usize, supply.demand.weights[row])
            && supply.targets(row).all(|target| covering.cheapest_disk(target, |_| true).is_none())
    };
    if (0..seen.len()).any(is_hopeless) {
        return Err(NoPlan::EXISTS);
    }
    let (known, mut relaxation) = (hinted_disks(covering, start.radars), Relaxation::default());
    relaxation.extend(supply.columns(&hinted_disks(covering, start.columns)).unwrap_or_default());
    if !start.weights.is_empty() {
        let (weights, prices) = (targets.gathered(covering, start.weights), start.prices);
        relaxation.resume(&supply.certificate(weights, prices.unwrap_or([0.0, 1.0, 0.0])));
    }
    let mut solver = Solver { targets: &targets, supply, relaxation, first, views: start.views };
    let mut best = solver.start(limits.clone(), &known);
    if limits.is_about_cost() {
        best.raise_bound(WARM_START, start.bound);
        solver.least_cost(best)
    } else {
        solver.most_weight(best)
    }
}

/// The least that it costs to watch any of the targets that have a demand.
pub(crate) fn first_cost(instance: Instance) -> Option<f64> {
    let covering = Covering::new(instance, Control::until_gap(0.0));
    cheapest_start(&covering, f64::INFINITY).map(|disks| total_cost(&disks))
}

/// The cheapest radars that watch any target, if at most `radars` can.
fn cheapest_start(covering: &Covering, radars: f64) -> Option<Vec<Disk>> {
    let for_row = |row: usize| {
        let mut disks: Vec<Disk> = Vec::new();
        for _ in 0..covering.demands[row] {
            let is_free = |piece: u32| {
                let site = covering.piece(piece).site;
                !covering.one_per_site || disks.iter().all(|disk| disk.site != site)
            };
            disks.push(covering.widened(covering.cheapest_disk(row, is_free)?));
        }
        Some((total_cost(&disks), disks))
    };
    let rows = (0..covering.demands.len()).into_par_iter();
    let rows = rows.filter(|&row| f64::from(covering.demands[row]) <= radars);
    rows.filter_map(for_row).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, disks)| disks)
}

impl<'a> Solver<'a> {
    /// Whether a cover of all the covering's targets, and nothing less, watches everything.
    fn is_plain(&self) -> bool {
        self.supply.demand.rules.is_empty() && self.targets.goal.runs.is_empty()
    }

    /// Offers the cheapest cover of all the targets, to within a gap.
    fn offer_full_cover(&self, best: &mut BestPlan, gap: f64) -> Option<Solution> {
        let covering = &self.supply.covering;
        let start = Start { views: self.views, ..Start::default() };
        let control = Control { gap, progress: &|_| {}, trace: Trace::NONE, ..covering.control };
        let solve = || cover::solve(covering.instance, start, control);
        let is_wanted = self.is_plain() && covering.control.trace.allows(FULL_COVER);
        let cover = is_wanted.then(|| covering.control.trace.timed(FULL_COVER, solve))??;
        best.offer(FULL_COVER, &self.supply, &hinted_disks(covering, &cover.radars));
        Some(cover)
    }

    /// An incumbent with no plan yet, whose limits are as tight as whole multiples allow.
    fn incumbent(&self, mut limits: Limits) -> BestPlan<'a> {
        let DiskSupply { covering, demand, .. } = &self.supply;
        let weights_of = |counts: &dyn Fn(usize) -> bool| {
            let rows = demand.weights.iter().zip(&demand.totals);
            Vec::from_iter(rows.filter(|row| counts(*row.1 as usize)).map(|row| *row.0))
        };
        let most_radars: f64 = demand.radars.iter().map(|&k| f64::from(k) + 1.0).sum();
        for total in limits.clone().limited() {
            let weights = weights_of(&|own| own == total);
            let step =
                if total == COST { covering.cost_step() } else { step(weights.iter().copied()) };
            let on_step = |step: f64| (limits.most[total] * (1.0 + 1e-12) / step).floor() * step;
            let allows_none = weights.iter().all(|&weight| !limits.allows(total, weight));
            let is_closed = allows_none && total != COST && total != RADARS;
            limits.most[total] =
                if is_closed { 0.0 } else { step.map_or(limits.most[total], on_step) };
        }
        // A radar must have some price, or nothing would tell disks apart.
        if !limits.counts(COST) {
            limits.most[RADARS] = limits.most[RADARS].min(most_radars);
        }
        let (unit, weight, worst) = if limits.is_about_cost() {
            let worst = limits.most[RADARS].min(most_radars) * covering.dearest();
            (covering.cost_step(), None, worst.min(limits.most[COST]))
        } else {
            let weights = weights_of(&|total| limits.objective[total] > 0.0);
            (step(weights.into_iter()), Some(self.targets.total), self.targets.total)
        };
        let tolerance =
            Tolerance { gap: covering.control.gap, unit: Unit(unit), weight, allowance: 0.0 };
        let mut incumbent = Incumbent::new(tolerance, covering.control);
        incumbent.value = 1.01 * worst + 1e-9;
        BestPlan::new(incumbent, limits, demand.totals(self.first.iter()))
    }

    /// A first plan, from the first cover and from `known`.
    fn start(&self, limits: Limits, known: &[Disk]) -> BestPlan<'a> {
        let (supply, mut best) = (&self.supply, self.incumbent(limits));
        let limits = best.limits.clone();
        let mut prices = vec![1.0; limits.most.len()];
        prices[if limits.counts(COST) { RADARS } else { COST }] = 0.0;
        best.offer(GREEDY, supply, &[]);
        let first = Vec::from_iter(self.first.iter().map(|column| column.disk));
        let widened = |&disk: &Disk| supply.column(supply.widened(disk, &prices));
        let columns: Vec<RunColumn> = known.par_iter().chain(&first).map(widened).collect();
        let table = Table::new(&supply.demand, &columns).0;
        for (part, plan) in [(WARM_START, 0..known.len()), (GREEDY, known.len()..columns.len())] {
            if !plan.is_empty() {
                best.offer(
                    part,
                    supply,
                    &table.disks(&Draft::of(&table, plan).completed(&limits, &prices)),
                );
            }
        }
        if Draft::of(&table, 0..known.len()).plan.len() == known.len() {
            best.offer(WARM_START, supply, known);
        }
        let has_no_floor = limits.shares().all(|share| limits.most[share].is_infinite());
        if best.plan.is_empty() && !limits.is_about_cost() && self.is_plain() && has_no_floor {
            let cheapest = cheapest_start(&supply.covering, limits.most[RADARS]);
            best.offer(GREEDY, supply, &cheapest.unwrap_or_default());
            if best.plan.is_empty() {
                best.bound_better_plans(GREEDY, f64::INFINITY);
            }
        }
        best
    }

    fn most_weight(&mut self, mut best: BestPlan<'a>) -> Result<Solution, NoPlan> {
        let ending = self.search(&mut best, u32::MAX).err();
        let certificate = std::mem::take(&mut self.relaxation.certificate);
        let exactly = Tolerance { gap: 0.0, ..best.tolerance };
        // Short of the very best, money that is saved would go to watch more.
        let can_save = best.bound() >= exactly.needed(best.value)
            || best.limits.most[COST].is_infinite()
            || self.supply.demand.len() <= FEW_ROWS;
        if best.value > 0.0 && !best.plan.is_empty() && can_save {
            let mut cheapest =
                self.start(self.targets.limits.as_good_as(&best.totals), &best.disks());
            // However it ends, its plan is no worse.
            let _ = self.search(&mut cheapest, TIE_PASSES);
            best.offer(BRANCH_AND_CUT, &self.supply, &cheapest.disks());
        }
        if best.has_plan() && best.value == 0.0 {
            return self.least_cost(
                self.start(self.targets.limits.as_good_as(&best.totals), &best.disks()),
            );
        }
        self.solution(&best, certificate, ending)
    }

    fn least_cost(&mut self, mut best: BestPlan<'a>) -> Result<Solution, NoPlan> {
        let (limits, demand) = (best.limits.clone(), &self.supply.demand);
        let must_watch_all = demand.totals.iter().all(|&total| limits.most[total as usize] == 0.0);
        if must_watch_all
            && !best.is_proven()
            && let Some(cover) = self.offer_full_cover(&mut best, self.supply.covering.control.gap)
        {
            // The cheapest cover is a bound, and the answer unless it has too many radars.
            best.raise_bound(FULL_COVER, cover.bound.unwrap_or(0.0));
            let supply = &self.supply;
            let weights = self.targets.gathered(&supply.covering, &cover.weights);
            let certificate = supply.certificate(weights, [0.0, 1.0, 0.0]);
            let was_stopped = !matches!(cover.ending, Ending::Proven | Ending::Exhausted);
            if best.is_proven() || was_stopped {
                let solution = self.solution(&best, certificate, Some(cover.ending))?;
                return Ok(Solution { prices: None, ..solution });
            }
            self.relaxation.resume(&certificate);
        }
        let ending = self.search(&mut best, u32::MAX).err();
        let certificate = std::mem::take(&mut self.relaxation.certificate);
        self.solution(&best, certificate, ending)
    }

    /// Goes on until the plan is proven, or so many passes are spent.
    fn search(&mut self, best: &mut BestPlan<'a>, most_passes: u32) -> Stoppable<()> {
        let mut relaxation = std::mem::take(&mut self.relaxation);
        relaxation.extend(self.first.iter().cloned());
        relaxation.aim(&best.limits, &self.supply.demand, &best.totals);
        let (mut passes, mut outcome) = (Passes::new(&mut relaxation, best), Ok(()));
        let mut may_watch_all = !best.limits.is_about_cost();
        while outcome.is_ok() && passes.spent < most_passes {
            if may_watch_all && 0.0 < best.value && best.value <= NEARLY_ALL * self.targets.total {
                may_watch_all = false;
                self.offer_full_cover(best, ROUGH_GAP);
            }
            if best.is_proven() {
                break;
            }
            outcome = passes.relax(&mut self.supply, best);
            if outcome.is_ok() && !best.is_proven() {
                outcome = passes.pass(&mut self.supply, best);
            }
        }
        self.relaxation = relaxation;
        outcome
    }

    fn solution(
        &self,
        best: &BestPlan,
        certificate: Duals,
        ending: Option<Ending>,
    ) -> Result<Solution, NoPlan> {
        let (covering, bound) = (&self.supply.covering, best.bound());
        let ending =
            if best.is_proven() { Ending::Proven } else { ending.unwrap_or(Ending::Exhausted) };
        if !best.has_plan() {
            return Err(if best.is_proven() { NoPlan::EXISTS } else { NoPlan { ending, bound } });
        }
        let shrunk = |column: &RunColumn| {
            let own = column.rows().take_while(|&row| row < covering.targets.len());
            let squared =
                own.map(|row| covering.targets.point(row).distance_squared(column.disk.centre));
            let reach = squared.fold(0.0, f64::max).sqrt().next_up().min(column.disk.radius);
            Placement { reach, ..covering.placement(&column.disk) }
        };
        let shares = best.limits.shares().take(self.targets.goal.shares.len());
        let mut prices = [MISSED, COST, RADARS]
            .map(|total| certificate.prices.get(total).copied().unwrap_or(0.0));
        prices[MISSED] = if best.limits.is_about_cost() { prices[MISSED] } else { 1.0 };
        Ok(Solution {
            radars: best.plan.iter().map(shrunk).collect(),
            bound: best.limits.is_about_cost().then_some(bound),
            missed: shares.map(|share| best.totals[share]).sum(),
            least_missed: (!best.limits.is_about_cost()).then_some(bound),
            weights: self.targets.shared_out(covering, &certificate.weights),
            prices: Some(prices),
            columns: self
                .relaxation
                .pool
                .iter()
                .map(|column| covering.placement(&column.disk))
                .collect(),
            ending,
            ..Solution::default()
        })
    }
}
