//! Takes a goal from a first plan to a proof. What it learns serves the next goal.

use rayon::prelude::*;

use super::{
    draft::Draft,
    goal::{COST, Goal, MISSED, RADARS, Standard, Totals},
    incumbent::Incumbent,
    relaxation::Relaxation,
    search::Passes,
    supply::{Report, Supply},
    table::{Column, SiteRule, Table},
    targets::{self, Weighted},
};
use crate::{
    scene::{Stand, Stands, cost::CostLaw},
    solve::{
        exact::{
            self, Hints,
            covering::{Covering, Stoppable},
            disk::{Disk, total_cost},
            repair,
        },
        instance::{Control, Ending, Instance, Placement, Solution},
    },
};

/// Whether everything can be watched within the limits is decided at the first of these gaps
/// that can tell.
const COVER_GAPS: [f64; 3] = [0.05, 0.005, 0.0];

/// A plan whose weight is not proven the very best is made cheaper by search only up to so many rows.
const FEW_ROWS: usize = 2000;

/// The search for a cheaper plan that watches as much ends after so many passes.
const TIE_PASSES: u32 = 7;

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
    /// A quick cover of everything, or nothing if none was found.
    first_cover: Vec<Column>,
    /// The cheapest cover so far, and the gap that was asked of it.
    cover: Option<(Solution, f64)>,
    last_plan: Vec<Disk>,
}

impl<'a> Solver<'a> {
    /// It works on the current rayon pool.
    pub fn new(targets: &'a Weighted<'a>, control: Control<'a>, report: Report<'a>) -> Self {
        let supply =
            Supply::new(Covering::new(targets.instance(), control), &targets.weights, report);
        let cover = repair::first_cover(&supply.covering, &[]).unwrap_or_default();
        let first_cover =
            cover.into_iter().map(|disk| supply.column(supply.covering.widened(disk))).collect();
        let steps = [targets::step(&supply.demand.weights), supply.covering.cost_step(), Some(1.0)];
        let (relaxation, last_plan) = Default::default();
        Self { targets, supply, relaxation, steps, first_cover, cover: None, last_plan }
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
        let columns: Vec<Column> = self.first_cover.par_iter().map(widened).collect();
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
        self.watch(&incumbent, ending)
    }

    fn least_cost(&mut self, mut incumbent: Incumbent) -> Watch {
        let goal = incumbent.standard.goal;
        if goal.limits[MISSED] == 0.0 && !incumbent.is_proven() {
            let (gap, radars) = (incumbent.standard.gap, goal.limits[RADARS]);
            // A rough cover shows whether the count binds.
            if radars.is_infinite()
                || self.cover(COVER_GAPS[0].max(gap)).radars.len() as f64 <= 1.1 * radars + 1.0
            {
                let cover = self.cover(gap).clone();
                incumbent.offer(
                    &self.supply,
                    &exact::hinted_disks(&self.supply.covering, &cover.radars),
                );
                incumbent.raise_bound(cover.bound.unwrap_or(0.0));
                if incumbent.is_proven()
                    || cover.bound.is_some() && cover.radars.len() as f64 <= radars
                {
                    let watch = self.watch(&incumbent, Some(cover.ending));
                    return Watch { prices: None, weights: cover.weights, ..watch };
                }
            }
        }
        if goal.limits[MISSED] == 0.0 {
            self.cover_with_few(&mut incumbent);
        }
        let ending = self.search(&mut incumbent, u32::MAX).err();
        self.watch(&incumbent, ending)
    }

    /// Offers quick covers at a rising price for a radar, until one has few enough. Without it the
    /// first prices may be so high that pricing must search disks as large as the river.
    fn cover_with_few(&mut self, incumbent: &mut Incumbent) {
        let mut disks: Vec<Disk> = self.first_cover.iter().map(|column| column.disk).collect();
        let mut surcharge = total_cost(&disks) / disks.len() as f64;
        let most = incumbent.standard.goal.limits[RADARS];
        while disks.len() as f64 > most
            && surcharge > 0.0
            && surcharge < incumbent.value()
            && self.supply.covering.check().is_ok()
        {
            self.supply.covering.surcharge = surcharge;
            let Some(cover) = repair::first_cover(&self.supply.covering, &[]) else { break };
            disks = cover.into_iter().map(|disk| self.supply.widened(disk, &[1.0; 3])).collect();
            surcharge *= 3.0;
        }
        self.supply.covering.surcharge = 0.0;
        self.relaxation.extend(disks.iter().map(|&disk| self.supply.column(disk)));
        incumbent.offer(&self.supply, &disks);
    }

    fn search(&mut self, incumbent: &mut Incumbent, most_passes: u32) -> Stoppable<()> {
        let goal = incumbent.standard.goal;
        incumbent.report(&self.supply);
        self.relaxation.extend(self.first_cover.iter().cloned());
        self.relaxation.aim(goal, &self.supply.demand, &incumbent.totals);
        let (mut passes, mut has_tried_all) = (Passes::new(incumbent), goal.least != MISSED);
        loop {
            passes.relax(&mut self.supply, &mut self.relaxation, incumbent)?;
            let may_watch_all = incumbent.bound() == 0.0 && incumbent.value() > 0.0;
            if !has_tried_all && may_watch_all {
                has_tried_all = true;
                self.try_to_watch_all(incumbent);
            }
            if incumbent.is_proven() || passes.done() == most_passes {
                return Ok(());
            }
            passes.search(&mut self.supply, &mut self.relaxation, incumbent)?;
        }
    }

    /// Asks the exact method for the cheapest cover, and for the one with the fewest radars.
    fn try_to_watch_all(&mut self, incumbent: &mut Incumbent) {
        let goal = incumbent.standard.goal;
        let instance = self.targets.instance();
        let (stands, law) = counted(instance);
        for (total, gap) in
            [COST, RADARS].into_iter().flat_map(|total| COVER_GAPS.map(|gap| (total, gap)))
        {
            if goal.limits[total].is_infinite()
                || incumbent.bound() > 0.0
                || incumbent.value() == 0.0
            {
                continue;
            }
            let cover = match total {
                COST => self.cover(gap).clone(),
                _ => self.exact(Instance { stands: &stands, law: &law, ..instance }, gap, &[]),
            };
            incumbent
                .offer(&self.supply, &exact::hinted_disks(&self.supply.covering, &cover.radars));
            if cover.bound.is_some_and(|bound| bound > goal.limits[total] * (1.0 + 1e-9)) {
                incumbent.raise_bound(
                    self.supply.demand.weights.iter().copied().fold(f64::MAX, f64::min),
                );
            }
        }
    }

    /// The cheapest cover of everything, to within `gap`.
    fn cover(&mut self, gap: f64) -> &Solution {
        let best = match self.cover.take() {
            Some((cover, asked)) if asked <= gap && cover.ending == Ending::Proven => {
                (cover, asked)
            }
            rough => {
                let radars = rough.map(|(cover, _)| cover.radars).unwrap_or_default();
                (self.exact(self.targets.instance(), gap, &radars), gap)
            }
        };
        &self.cover.insert(best).0
    }

    fn exact(&self, instance: Instance, gap: f64, radars: &[Placement]) -> Solution {
        let control = Control { gap, progress: &|_, _| {}, ..self.supply.covering.control };
        exact::solve(instance, Hints { targets: &[], radars }, control)
    }

    fn watch(&mut self, incumbent: &Incumbent, ending: Option<Ending>) -> Watch {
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
        for (&target, &weight) in covering.targets.origin.iter().zip(&incumbent.certificate.weights)
        {
            weights[target as usize] = weight;
        }
        Watch {
            radars: incumbent.plan.iter().map(placement).collect(),
            totals: incumbent.totals,
            goal: incumbent.standard.goal,
            bound: incumbent.bound(),
            prices: Some(incumbent.certificate.prices),
            weights: self.targets.shared_out(&weights),
            ending: ending.filter(|_| !incumbent.is_proven()).unwrap_or(Ending::Proven),
        }
    }
}

/// The instance's stands and a law by which every radar costs 1, and reaches as far as it can.
fn counted(instance: Instance) -> (Stands, CostLaw) {
    let longest = |limit: f64| instance.law.longest_range(limit).unwrap_or(-1.0);
    let stands = match instance.stands {
        Stands::Banks { lines, max_range, .. } => {
            Stands::Banks { lines: lines.clone(), site_cost: 0.0, max_range: longest(*max_range) }
        }
        Stands::Sites { stands, one_per_site } => {
            let free =
                |stand: &Stand| Stand { cost: 0.0, max_range: longest(stand.max_range), ..*stand };
            Stands::Sites { stands: stands.iter().map(free).collect(), one_per_site: *one_per_site }
        }
    };
    (stands, CostLaw::Power { alpha: 0.0, reference_range: 1.0 })
}
