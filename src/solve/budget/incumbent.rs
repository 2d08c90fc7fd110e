//! The best plan and the best bound so far, for one goal.

use rustc_hash::FxHashSet;

use super::{
    goal::{COST, MISSED, Standard, Standing, Totals},
    supply::Supply,
    table::{Column, SiteRule},
};
use crate::solve::exact::{disk::Disk, recentre::cheaper_disk};

pub struct Incumbent {
    pub standard: Standard,
    /// Empty, and beyond the limits, until a plan is found.
    pub plan: Vec<Column>,
    pub totals: Totals,
    bound: f64,
}

impl Incumbent {
    pub fn new(supply: &Supply, standard: Standard) -> Self {
        Self { standard, plan: Vec::new(), totals: supply.demand.totals([].iter()), bound: 0.0 }
    }

    pub fn value(&self) -> f64 {
        self.standard.goal.value(&self.totals)
    }

    pub fn bound(&self) -> f64 {
        self.bound.min(self.value())
    }

    pub fn is_proven(&self) -> bool {
        self.is_proven_by(self.bound)
    }

    pub fn is_proven_by(&self, bound: f64) -> bool {
        self.value().is_finite() && bound >= self.standard.enough(self.value())
    }

    pub fn raise_bound(&mut self, bound: f64) {
        self.bound = self.bound.max(self.standard.rounded_up(bound));
    }

    /// Keeps a plan if, less the radars and the range that watch nothing, it is the best.
    pub fn offer(&mut self, supply: &Supply, disks: &[Disk]) {
        let plan = trimmed(supply, disks.iter().map(|&disk| supply.column(disk)).collect());
        let (goal, totals) = (self.standard.goal, supply.demand.totals(plan.iter()));
        let rank = |totals: &Totals| (goal.value(totals), totals[COST], totals[MISSED]);
        if goal.admits(&totals) && rank(&totals) < rank(&self.totals) {
            (self.plan, self.totals) = (plan, totals);
        }
    }

    pub fn report(&self, supply: &Supply) {
        let Standard { goal, weight: all, .. } = self.standard;
        let weight = (goal.least == MISSED).then(|| all - self.value());
        let bound = if weight.is_some() { all - self.bound() } else { self.bound() };
        (supply.report)(Standing { cost: self.totals[COST], weight, bound });
    }

    pub fn disks(&self) -> Vec<Disk> {
        self.plan.iter().map(|column| column.disk).collect()
    }
}

/// Moves and shrinks each radar to the watched targets that depend on it, or drops it.
fn trimmed(supply: &Supply, mut plan: Vec<Column>) -> Vec<Column> {
    let (covering, demand) = (&supply.covering, &supply.demand);
    let mut seen = demand.spread(plan.iter().map(|column| (column, 1.0)));
    let mut taken: FxHashSet<u32> = plan.iter().map(|column| column.disk.site).collect();
    plan.retain_mut(|column| {
        let is_needed = |&row: &usize| seen[row] == f64::from(demand.radars[row]);
        let (needed, old) = (column.rows().filter(is_needed).collect::<Vec<_>>(), column.disk);
        let is_free = |piece: u32| {
            let site = covering.piece(piece).site;
            supply.site_rule == SiteRule::Any || site == old.site || !taken.contains(&site)
        };
        let cheaper = (!needed.is_empty() && covering.check().is_ok())
            .then(|| cheaper_disk(covering, &needed, old.centre, old.cost * (1.0 - 1e-9), is_free))
            .flatten();
        if needed.is_empty() || cheaper.is_some() {
            column.rows().for_each(|row| seen[row] -= 1.0);
        }
        if let Some(disk) = cheaper {
            taken.insert(disk.site);
            *column = supply.column(covering.widened(disk));
            column.rows().for_each(|row| seen[row] += 1.0);
        }
        !needed.is_empty()
    });
    plan
}
