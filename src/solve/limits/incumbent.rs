//! The incumbent under some limits.

use std::ops::{Deref, DerefMut};

use rustc_hash::FxHashSet;

use super::{
    supply::DiskSupply,
    table::RunColumn,
    totals::{COST, Limits, RADARS, Totals},
};
use crate::solve::{
    cover::{disk::Disk, one_centre::cheaper_disk},
    incumbent::Incumbent,
    trace::Part,
};

/// Until there is a plan, the gap is taken to be this share of a usual value.
const GUESSED_GAP: f64 = 0.1;

pub(crate) struct BestPlan<'a> {
    incumbent: Incumbent<'a, Vec<RunColumn>>,
    pub limits: Limits,
    /// The plan's or, until there is one, those of some radars that are beyond the limits.
    pub totals: Totals,
}

impl<'a> Deref for BestPlan<'a> {
    type Target = Incumbent<'a, Vec<RunColumn>>;

    fn deref(&self) -> &Self::Target {
        &self.incumbent
    }
}

impl DerefMut for BestPlan<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.incumbent
    }
}

impl<'a> BestPlan<'a> {
    pub fn new(incumbent: Incumbent<'a, Vec<RunColumn>>, limits: Limits, totals: Totals) -> Self {
        Self { incumbent, limits, totals }
    }

    /// Keeps a plan if, less the radars and the range that watch nothing, it is the best.
    pub fn offer(&mut self, part: Part, supply: &DiskSupply, disks: &[Disk]) {
        let whole = Vec::from_iter(disks.iter().map(|&disk| supply.column(disk)));
        let untrimmed = (!supply.demand.rules.is_empty()).then(|| whole.clone());
        for plan in [trimmed(supply, whole)].into_iter().chain(untrimmed) {
            let totals = supply.demand.totals(plan.iter());
            let rank = |totals: &Totals| {
                let missed: f64 = self.limits.shares().map(|share| totals[share]).sum();
                (self.limits.value(totals), totals[COST], missed)
            };
            let (value, cost, _) = rank(&totals);
            let is_better = !self.has_plan() || rank(&totals) < rank(&self.totals);
            if is_better && value.is_finite() && supply.demand.keeps_rules(plan.iter()) {
                self.incumbent.offer(part, Vec::new(), [value, cost]);
                (self.plan, self.totals) = (plan, totals);
            }
        }
    }

    pub fn disks(&self) -> Vec<Disk> {
        self.plan.iter().map(|column| column.disk).collect()
    }

    /// About how far the best plan lies above a bound.
    pub fn gap_above(&self, bound: f64) -> f64 {
        let usual = self.tolerance.weight.unwrap_or(self.totals[COST].max(bound));
        if self.has_plan() { self.value - bound } else { GUESSED_GAP * usual }
    }

    pub fn radars(&self) -> f64 {
        self.totals[RADARS].max(1.0)
    }
}

/// Moves and shrinks each radar to the watched rows that depend on it, or drops it.
fn trimmed(supply: &DiskSupply, mut plan: Vec<RunColumn>) -> Vec<RunColumn> {
    let (covering, demand) = (&supply.covering, &supply.demand);
    let mut seen = demand.spread(plan.iter().map(|column| (column, 1.0)));
    let mut taken: FxHashSet<u32> = plan.iter().map(|column| column.disk.site).collect();
    plan.retain_mut(|column| {
        let is_needed =
            |&row: &usize| seen[row] == f64::from(demand.radars[row]) && supply.matters(row);
        let old = column.disk;
        let needed =
            Vec::from_iter(column.rows().filter(is_needed).map(|row| supply.target(row, &old)));
        let is_free = |piece: u32| {
            let site = covering.piece(piece).site;
            !covering.one_per_site || site == old.site || !taken.contains(&site)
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
