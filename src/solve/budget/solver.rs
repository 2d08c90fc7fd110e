//! Takes a goal from a first plan to a proof. What it learns serves the next goal.

use rayon::prelude::*;

use super::{
    covers::{Covers, Priced},
    draft::Draft,
    goal::{COST, Goal, MISSED, RADARS, Standard, Totals},
    incumbent::Incumbent,
    relaxation::Relaxation,
    search::Part,
    supply::{Certificate, Report, Supply},
    table::{Column, SiteRule, Table},
    targets::{self, Weighted},
};
use crate::solve::{
    exact::{
        covering::{Covering, Stoppable},
        disk::{Disk, total_cost},
    },
    instance::{Control, Ending, Placement},
};

/// The exact method is asked for a full cover once a plan misses no more than this share.
const NEARLY_ALL: f64 = 0.05;

/// A plan whose weight is not proven the very best is made cheaper by search only up to so many rows.
const FEW_ROWS: usize = 2000;

/// The search for a cheaper plan that watches as much ends once so many passes are spent.
const TIE_PASSES: u32 = 4;

/// A plan, and what is known of its quality.
#[derive(Clone, Debug)]
pub(crate) struct Watch {
    pub radars: Vec<Placement>,
    pub totals: Totals,
    /// What the bound is about. Once everything is watched, that is the least cost of doing so.
    pub goal: Goal,
    /// No plan within the goal's limits has a lower total.
    pub bound: f64,
    /// With `weights`, by target, the certificate: no allowed disk holds more weight than these
    /// prices ask for its cost and for one radar. None if it is that of a plain cover.
    pub prices: Option<Totals>,
    pub weights: Vec<(usize, f64)>,
    pub ending: Ending,
}

pub(crate) struct Solver<'a> {
    targets: &'a Weighted<'a>,
    supply: Supply<'a>,
    relaxation: Relaxation,
    /// Numbers of which each total is a whole multiple.
    steps: [Option<f64>; 3],
    covers: Covers<'a>,
    last_plan: Vec<Disk>,
}

impl<'a> Solver<'a> {
    /// It works on the current rayon pool.
    pub fn new(targets: &'a Weighted<'a>, control: Control<'a>, report: Report<'a>) -> Self {
        let supply =
            Supply::new(Covering::new(targets.instance(), control), &targets.weights, report);
        let covers = Covers::new(targets.instance(), &supply);
        let steps = [targets::step(&supply.demand.weights), supply.covering.cost_step(), Some(1.0)];
        let (relaxation, last_plan) = Default::default();
        Self { targets, supply, relaxation, steps, covers, last_plan }
    }

    /// The best plan for the goal. If none misses as little as it allows, the one that misses least.
    pub fn solve(&mut self, goal: Goal) -> Watch {
        let mut incumbent = self.start(goal, &[]);
        if !incumbent.value().is_finite() {
            let most = self
                .most_weight(self.start(Goal::most_weight(f64::INFINITY, self.most_radars()), &[]));
            if goal.exceeds(&most.totals, MISSED) {
                return most;
            }
            incumbent = self.start(goal, &[]);
        }
        match goal.least {
            MISSED => self.most_weight(incumbent),
            _ => self.least_cost(incumbent),
        }
    }

    /// More radars than any plan needs.
    fn most_radars(&self) -> f64 {
        self.supply.demand.radars.iter().map(|&k| f64::from(k)).sum()
    }

    /// The least that it costs to watch any more weight than is watched already.
    pub fn first_cost(&self) -> Option<f64> {
        self.cheapest_start(f64::INFINITY).map(|disks| total_cost(&disks))
    }

    /// The cheapest radars that watch any weight, if at most `radars` can.
    fn cheapest_start(&self, radars: f64) -> Option<Vec<Disk>> {
        let covering = &self.supply.covering;
        let for_row = |row: usize| {
            let mut disks: Vec<Disk> = Vec::new();
            for _ in 0..covering.demands[row] {
                let is_free = |piece: u32| {
                    let site = covering.piece(piece).site;
                    self.supply.site_rule == SiteRule::Any
                        || disks.iter().all(|disk| disk.site != site)
                };
                disks.push(covering.widened(covering.cheapest_disk(row, is_free)?));
            }
            Some((total_cost(&disks), disks))
        };
        let rows = (0..covering.demands.len()).into_par_iter();
        let rows = rows.filter(|&row| f64::from(covering.demands[row]) <= radars);
        rows.filter_map(for_row).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, disks)| disks)
    }

    /// A first plan, from the first cover, the last plan and `known`.
    fn start(&self, mut goal: Goal, known: &[Disk]) -> Incumbent {
        let supply = &self.supply;
        for total in goal.limited() {
            let on_step = |step: f64| (goal.limits[total] * (1.0 + 1e-12) / step).floor() * step;
            goal.limits[total] = self.steps[total].map_or(goal.limits[total], on_step);
        }
        if supply.demand.weights.iter().all(|&weight| goal.exceeds(&[weight, 0.0, 0.0], MISSED))
            && goal.least == COST
        {
            goal.limits[MISSED] = 0.0;
        }
        let (gap, step) = (supply.covering.control.gap, self.steps[goal.least]);
        let mut incumbent =
            Incumbent::new(supply, Standard { goal, gap, weight: self.targets.total, step });
        let prices = if goal.least == COST || goal.limits[COST].is_finite() {
            [1.0, 1.0, 0.0]
        } else {
            [1.0, 0.0, 1.0]
        };
        let widened = |column: &Column| supply.column(supply.widened(column.disk, &prices));
        let columns: Vec<Column> = self.covers.first.par_iter().map(widened).collect();
        let table = Table::new(&supply.demand, &columns, supply.site_rule).0;
        let thinned = Draft::of(&table, 0..table.columns.len()).completed(goal, &prices);
        for disks in [&table.disks(&thinned)[..], &self.last_plan, known] {
            incumbent.offer(supply, disks);
        }
        if incumbent.plan.is_empty() && goal.least == MISSED {
            incumbent.offer(supply, &self.cheapest_start(goal.limits[RADARS]).unwrap_or_default());
            if incumbent.plan.is_empty() {
                incumbent.raise_bound(incumbent.value());
            }
        }
        incumbent
    }

    fn most_weight(&mut self, mut incumbent: Incumbent) -> Watch {
        let ending = self.search(&mut incumbent, u32::MAX).err();
        let certificate = std::mem::take(&mut self.relaxation.certificate);
        let Goal { limits: [_, budget, radars], .. } = incumbent.standard.goal;
        let is_best = incumbent.bound()
            >= Standard { gap: 0.0, ..incumbent.standard }.enough(incumbent.value());
        // Short of the very best, money that is saved would go to watch more.
        let can_save = is_best || budget.is_infinite() || self.supply.demand.len() <= FEW_ROWS;
        if incumbent.totals[MISSED] > 0.0 && !incumbent.plan.is_empty() && can_save {
            let mut cheapest =
                self.start(Goal::least_cost(incumbent.totals[MISSED], radars), &incumbent.disks());
            // However it ends, its plan is no worse.
            let _ = self.search(&mut cheapest, TIE_PASSES);
            incumbent.offer(&self.supply, &cheapest.disks());
        }
        if incumbent.totals[MISSED] == 0.0 {
            return self.least_cost(self.start(Goal::least_cost(0.0, radars), &incumbent.disks()));
        }
        self.watch(&incumbent, certificate, ending)
    }

    fn least_cost(&mut self, mut incumbent: Incumbent) -> Watch {
        let [missed, _, radars] = incumbent.standard.goal.limits;
        let mut cover = None;
        if missed == 0.0 && !incumbent.is_proven() {
            let (supply, relaxation) = (&self.supply, &mut self.relaxation);
            let keep =
                |disks: &[Disk]| relaxation.extend(disks.iter().map(|&at| supply.column(at)));
            let priced = self.covers.within_count(supply, &mut incumbent, keep);
            let certificate = self.certificate_of(&priced);
            if incumbent.is_proven() || radars.is_infinite() && priced.ending != Ending::Exhausted {
                let watch = self.watch(&incumbent, certificate, Some(priced.ending));
                return Watch { prices: watch.prices.filter(|_| priced.price > 0.0), ..watch };
            }
            self.relaxation.resume(&certificate);
            cover = Some(certificate);
        }
        let ending = self.search(&mut incumbent, u32::MAX).err();
        let (goal, demand) = (incumbent.standard.goal, &self.supply.demand);
        let cover =
            cover.filter(|at| goal.bound(&at.prices, at.held(demand)) > self.relaxation.certified);
        let certificate = cover.unwrap_or_else(|| std::mem::take(&mut self.relaxation.certificate));
        self.watch(&incumbent, certificate, ending)
    }

    /// A cover's certificate, but for its sites' excesses, at a price that lets no weight be missed.
    fn certificate_of(&self, priced: &Priced) -> Certificate {
        let mut by_target = vec![0.0; self.targets.weights.len()];
        priced.weights.iter().for_each(|&(target, weight)| by_target[target] = weight);
        let (origins, demand) = (&self.supply.covering.targets.origin, &self.supply.demand);
        let weights: Vec<f64> = origins.iter().map(|&at| by_target[at as usize]).collect();
        let needed =
            |row: usize| weights[row] * f64::from(demand.radars[row]) / demand.weights[row];
        let prices = [(0..weights.len()).map(needed).fold(0.0, f64::max), 1.0, priced.price];
        Certificate { prices, weights, ..Certificate::default() }
    }

    /// Works on the part with the least bound, until the plan is proven or so many passes are spent.
    fn search(&mut self, incumbent: &mut Incumbent, most_passes: u32) -> Stoppable<()> {
        incumbent.report(&self.supply);
        self.relaxation.extend(self.covers.first.iter().cloned());
        self.relaxation.aim(incumbent.standard.goal, &self.supply.demand, &incumbent.totals);
        let mut parts = vec![Part::new(std::mem::take(&mut self.relaxation), incumbent)];
        let (mut outcome, mut may_watch_all) = (Ok(()), incumbent.standard.goal.least == MISSED);
        let spent = |parts: &[Part]| parts.iter().map(|part| part.spent_passes).sum::<u32>();
        while outcome.is_ok() && !incumbent.is_proven() && spent(&parts) < most_passes {
            let part = &mut parts[0];
            outcome = part.relax(&mut self.supply, incumbent);
            if outcome.is_ok()
                && may_watch_all
                && incumbent.value() <= NEARLY_ALL * self.targets.total
            {
                may_watch_all = false;
                self.covers.decide(&self.supply, incumbent);
                part.bound = part.bound.max(incumbent.bound());
            }
            if outcome.is_err() || incumbent.is_proven_by(part.bound) {
            } else if let Some(sides) = part.split(&self.supply, incumbent) {
                self.relaxation = std::mem::take(&mut part.relaxation);
                parts = sides.into();
            } else {
                outcome = part.search(&mut self.supply, incumbent);
            }
            parts.sort_by(|a, b| a.bound.total_cmp(&b.bound));
            incumbent.raise_bound(parts[0].bound);
            incumbent.report(&self.supply);
        }
        // Within the gap or not, a plan should miss nothing if it need not.
        if outcome.is_ok() && may_watch_all {
            self.covers.decide(&self.supply, incumbent);
        }
        if let [whole] = &mut parts[..] {
            self.relaxation = std::mem::take(&mut whole.relaxation);
        }
        outcome
    }

    fn watch(
        &mut self,
        incumbent: &Incumbent,
        certificate: Certificate,
        ending: Option<Ending>,
    ) -> Watch {
        self.last_plan = incumbent.disks();
        let covering = &self.supply.covering;
        let placement = |column: &Column| {
            let Disk { centre, piece, .. } = column.disk;
            let squared =
                column.rows().map(|row| covering.targets.point(row).distance_squared(centre));
            let reach = squared.fold(0.0, f64::max).sqrt().next_up().min(column.disk.radius);
            Placement {
                position: centre,
                reach,
                stand: covering.piece(piece).stand.map(|stand| stand as usize),
            }
        };
        let mut weights = vec![0.0; self.targets.weights.len()];
        for (&target, &weight) in covering.targets.origin.iter().zip(&certificate.weights) {
            weights[target as usize] = weight;
        }
        Watch {
            radars: incumbent.plan.iter().map(placement).collect(),
            totals: incumbent.totals,
            goal: incumbent.standard.goal,
            bound: incumbent.bound(),
            prices: Some(certificate.prices),
            weights: self.targets.shared_out(&weights),
            ending: ending.filter(|_| !incumbent.is_proven()).unwrap_or(Ending::Proven),
        }
    }
}
