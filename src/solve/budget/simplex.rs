//! The relaxation over one table in Clp, where branching can add rows.
//!
//! Its variables are the share of each column, and then the share of each row that is missed.

use rustc_hash::FxHashMap;

use super::{
    goal::{COST, Goal, MISSED, RADARS},
    relaxation::Side,
    table::{SiteRule, Table},
};
use crate::solve::exact::{
    integer::{
        cuts,
        programme::{Constraint, WHOLE},
    },
    lp::clp::{Clp, Outcome},
};

/// A cut is added if the shares break it by this much.
const LEAST_BREACH: f64 = 0.02;

/// Finding cuts takes as long as this many pivots.
const SEPARATION_WORK: usize = 40;

/// The sum of some variables is at most `limit`, or at least that if it `is_floor`.
pub fn limit_on(variables: &[u32], limit: f64, is_floor: bool) -> Constraint {
    let sign = if is_floor { 1.0 } else { -1.0 };
    Constraint::new(variables.iter().map(|&variable| (variable, sign)).collect(), sign * limit)
}

pub struct Simplex<'a> {
    table: &'a Table,
    holders: Vec<Vec<u32>>,
    pub clp: Clp,
    /// Of the objective. Clp's tolerances are absolute, so it sees numbers near 1.
    unit: f64,
    objective: Vec<f64>,
    uppers: Vec<f64>,
    rows: Vec<Constraint>,
    /// The number of rows that are no cuts or branchings.
    own: usize,
    entries: usize,
    /// Roughly the nanoseconds spent, but the same on every machine.
    pub work: usize,
}

impl<'a> Simplex<'a> {
    pub fn new(table: &'a Table, goal: Goal, side: Option<Side>) -> Self {
        let (demand, count, holders) = (&table.demand, table.columns.len(), table.holders());
        // What each variable adds to a total, in a unit that makes the mean 1.
        let amounts = |total: usize| {
            let costs = table.columns.iter().map(|column| [0.0, column.disk.cost, 1.0][total]);
            let weights = demand.weights.iter().map(|&weight| [weight, 0.0, 0.0][total]);
            let amounts: Vec<f64> = costs.chain(weights).collect();
            let used = amounts.iter().filter(|&&amount| amount > 0.0).count();
            let unit = if used > 0 { amounts.iter().sum::<f64>() / used as f64 } else { 1.0 };
            (amounts.into_iter().map(|amount| amount / unit).collect::<Vec<_>>(), unit)
        };
        let copies = match table.site_rule {
            SiteRule::Any => demand.radars.iter().copied().max().unwrap_or(1),
            _ => 1,
        };
        let affordable = |cost: f64| {
            (1..=copies).take_while(|&n| goal.admits(&[0.0, cost * f64::from(n), 0.0])).count()
                as f64
        };
        let uppers: Vec<f64> = (table.columns.iter().map(|column| affordable(column.disk.cost)))
            .chain(demand.weights.iter().map(|&weight| f64::from(goal.admits(&[weight, 0.0, 0.0]))))
            .collect();

        let mut rows: Vec<Constraint> = (0..demand.len())
            .map(|row| cover(&holders[row], count + row, demand.radars[row]))
            .collect();
        for total in [MISSED, COST, RADARS].into_iter().filter(|&at| goal.limits[at].is_finite()) {
            let (amounts, unit) = amounts(total);
            let terms = (0..).zip(amounts).filter(|&(_, amount)| amount > 0.0);
            let terms = terms.map(|(variable, amount)| (variable, -amount)).collect();
            rows.push(Constraint::new(terms, -goal.limits[total] / unit));
        }
        if table.site_rule != SiteRule::Any {
            let mut sites = vec![Vec::new(); table.site_count];
            (0..).zip(&table.sites).for_each(|(column, &site)| sites[site].push(column));
            let shared = sites.into_iter().filter(|columns| columns.len() > 1);
            rows.extend(shared.map(|columns| limit_on(&columns, 1.0, false)));
        }
        let all = Vec::from_iter(0..count as u32);
        rows.extend(side.map(|Side { radars, is_floor }| limit_on(&all, radars, is_floor)));
        let (objective, unit) = amounts(goal.least);
        let mut clp = Clp::new(&objective, &vec![Vec::new(); objective.len()], &[]);
        clp.set_upper_limits(&uppers);
        let mut simplex = Self {
            table,
            holders,
            clp,
            unit,
            objective,
            uppers,
            rows: Vec::new(),
            own: rows.len(),
            entries: 0,
            work: 0,
        };
        simplex.push(rows);
        simplex
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    pub fn push(&mut self, rows: Vec<Constraint>) {
        self.entries += rows.iter().map(|row| row.terms.len()).sum::<usize>();
        self.clp.add_rows(rows.iter().map(|row| (row.terms.clone(), [row.least, f64::MAX])));
        self.rows.extend(rows);
    }

    pub fn truncate(&mut self, count: usize) {
        self.clp.delete_rows(&(count as u32..self.rows.len() as u32).collect::<Vec<_>>());
        self.entries -= self.rows.drain(count..).map(|row| row.terms.len()).sum::<usize>();
    }

    /// As many pivots as take about a twentieth of a second.
    pub fn pivots_at_a_time(&self) -> usize {
        (50_000_000 / self.pivot_work()).clamp(50, 2000)
    }

    fn pivot_work(&self) -> usize {
        700 + 2 * self.objective.len() + 15 * self.rows.len() + 3 * self.entries / 4
    }

    pub fn pivot(&mut self, most: usize) -> Outcome {
        let outcome = self.clp.pivot(most as i32);
        self.work += 30_000 + (self.clp.pivots() + 25) * self.pivot_work();
        outcome
    }

    /// A lower bound, and each variable's reduced cost. Both hold however inexact the prices are.
    pub fn bound(&self) -> (f64, Vec<f64>) {
        let (mut bound, mut reduced) = (0.0, self.objective.clone());
        for (row, &price) in self.rows.iter().zip(self.clp.prices()) {
            if price > 0.0 {
                bound += price * row.least;
                for &(column, factor) in &row.terms {
                    reduced[column as usize] -= price * factor;
                }
            }
        }
        bound += reduced
            .iter()
            .zip(&self.uppers)
            .map(|(cost, upper)| cost.min(0.0) * upper)
            .sum::<f64>();
        reduced.iter_mut().for_each(|cost| *cost *= self.unit);
        (bound * self.unit, reduced)
    }

    /// One round of cuts, which take the place of those that are slack. False if there is none.
    pub fn add_cuts(&mut self, round: usize) -> bool {
        let (mut cuts, numbers) = (self.site_cuts(), Vec::from_iter(0..self.rows.len() as u32));
        let found = cuts::separate(&self.rows, &numbers, self.clp.values(), round);
        cuts.extend(found.into_iter().map(|(_, cut)| cut));
        self.work += SEPARATION_WORK * self.pivot_work();
        let has_cuts = !cuts.is_empty();
        self.drop_slack_cuts();
        self.push(cuts);
        has_cuts
    }

    pub fn drop_slack_cuts(&mut self) {
        let values = self.clp.values();
        let is_slack = |&row: &u32| self.rows[row as usize].slack(values) > WHOLE;
        let slack = Vec::from_iter((self.own as u32..self.rows.len() as u32).filter(is_slack));
        self.clp.delete_rows(&slack);
        for &row in slack.iter().rev() {
            self.entries -= self.rows.remove(row as usize).terms.len();
        }
    }

    /// Cuts off shares by which one site does the work of several: without any `n` sites, a watched
    /// row is still seen `k - n` times.
    fn site_cuts(&self) -> Vec<Constraint> {
        let (table, values, mut cuts) = (self.table, self.clp.values(), Vec::new());
        let count = table.columns.len();
        let rows = table.demand.radars.iter().enumerate();
        for (row, &k) in rows.filter(|&(_, &k)| k > 1 && table.site_rule != SiteRule::Any) {
            let watched = 1.0 - values[count + row];
            let mut by_site = FxHashMap::<usize, f64>::default();
            for &column in self.holders[row].iter().filter(|&&at| values[at as usize] > 0.0) {
                *by_site.entry(table.sites[column as usize]).or_default() +=
                    values[column as usize];
            }
            let seen: f64 = by_site.values().sum();
            by_site.retain(|_, share| *share > watched + 1e-6);
            let left = k.saturating_sub(by_site.len() as u32);
            if f64::from(left) * watched > seen - by_site.values().sum::<f64>() + LEAST_BREACH {
                let is_elsewhere = |&at: &u32| !by_site.contains_key(&table.sites[at as usize]);
                let others: Vec<u32> =
                    self.holders[row].iter().copied().filter(is_elsewhere).collect();
                cuts.push(cover(&others, count + row, left));
            }
        }
        cuts
    }
}

/// So many of these columns are chosen, unless the row of the variable `missed` is.
fn cover(columns: &[u32], missed: usize, radars: u32) -> Constraint {
    let mut row = limit_on(columns, f64::from(radars), true);
    row.terms.push((missed as u32, f64::from(radars)));
    row
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        geometry::Point,
        solve::{
            budget::table::{Column, Demand},
            exact::disk::Disk,
        },
    };

    #[test]
    fn cuts_deny_a_lone_radar_its_part_of_a_row_that_needs_three() {
        let disk = Disk { centre: Point::default(), radius: 1.0, cost: 1.0, piece: 0, site: 0 };
        let column = |row| Column { disk, runs: [[row, row + 1]].into() };
        let demand = Demand { weights: vec![6.0, 6.0, 1.0], radars: vec![3, 3, 1] };
        let table = Table::new(&demand, &[0, 1, 2].map(column), SiteRule::Any).0;
        let mut simplex = Simplex::new(&table, Goal::most_weight(f64::INFINITY, 4.0), None);
        let mut bounds = Vec::new();
        for round in 0..10 {
            assert!(simplex.pivot(100) == Outcome::Optimal);
            bounds.push(simplex.bound().0);
            simplex.add_cuts(round);
        }
        assert!((bounds[0] - 5.0).abs() < 1e-9 && (bounds[9] - 6.0).abs() < 1e-9, "{bounds:?}");
    }
}
