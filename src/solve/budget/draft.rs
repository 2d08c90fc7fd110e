//! A plan in the making, and the greedy steps that bring it within the limits. A heuristic.

use std::collections::BinaryHeap;

use super::{
    goal::{COST, Goal, MISSED, RADARS, Totals, charge},
    table::{SiteRule, Table},
};

/// A radar that does not complete a target's `k` earns this share of its part, which leads the
/// others there.
const PART_CREDIT: f64 = 0.3;

#[derive(Clone)]
pub struct Draft<'a> {
    pub table: &'a Table,
    /// Columns, which may repeat.
    pub plan: Vec<usize>,
    pub totals: Totals,
    /// For each row, the radars that hold it.
    seen: Vec<u32>,
    /// The rows that are not watched. At 0, rounding must leave no missed weight behind.
    unwatched: usize,
    is_taken: Vec<bool>,
}

impl<'a> Draft<'a> {
    pub fn of(table: &'a Table, plan: impl IntoIterator<Item = usize>) -> Self {
        let mut draft = Self {
            table,
            plan: Vec::new(),
            totals: table.totals(&[]),
            seen: vec![0; table.demand.len()],
            unwatched: table.demand.len(),
            is_taken: vec![false; table.site_count],
        };
        for column in plan {
            if draft.can_add(column) {
                draft.add(column, |_, _| {});
            }
        }
        draft
    }

    /// A plan near to these shares of the first columns. It may yet be beyond the limits.
    pub fn rounded(table: &Table, goal: Goal, prices: &Totals, shares: &[f64]) -> Vec<usize> {
        let mut order: Vec<usize> = (0..shares.len()).filter(|&at| shares[at] > 0.01).collect();
        order.sort_by(|&a, &b| shares[b].total_cmp(&shares[a]));
        let mut draft = Draft::of(table, []);
        // A column is taken if earlier ones have left it most of what the shares watch.
        let watched = table.by_row(shares).into_iter().zip(&table.demand.radars);
        let watched: Vec<f64> = watched.map(|(seen, &k)| (seen / f64::from(k)).min(1.0)).collect();
        for column in order {
            for _ in 0..(shares[column].round() as usize).max(1) {
                let (mut open, mut all) = (0.0, 0.0);
                for row in table.columns[column].rows() {
                    let weight = watched[row] * table.demand.weights[row];
                    all += table.demand.weights[row];
                    open += if draft.seen[row] < table.demand.radars[row] { weight } else { 0.0 };
                }
                if draft.can_add(column) && open > (0.6 - shares[column]).max(0.0) * all {
                    draft.add(column, |_, _| {});
                }
            }
        }
        draft.completed(goal, prices)
    }

    pub fn can_add(&self, column: usize) -> bool {
        !self.is_taken[self.table.sites[column]]
    }

    /// What one more radar earns from a row.
    #[inline]
    pub fn credit(&self, row: usize) -> f64 {
        self.credit_after(row, self.seen[row])
    }

    #[inline]
    fn credit_after(&self, row: usize, seen: u32) -> f64 {
        let (weight, k) = (self.table.demand.weights[row], self.table.demand.radars[row]);
        match k.saturating_sub(seen) {
            0 => 0.0,
            _ if k == 1 => weight,
            1 => weight * (1.0 - PART_CREDIT + PART_CREDIT / f64::from(k)),
            _ => weight * PART_CREDIT / f64::from(k),
        }
    }

    fn gain(&self, column: usize) -> f64 {
        self.table.columns[column].rows().map(|row| self.credit(row)).sum()
    }

    /// The weight that is watched only with this radar of the plan.
    fn loss(&self, column: usize) -> f64 {
        let demand = &self.table.demand;
        let rows = self.table.columns[column].rows();
        rows.filter(|&row| self.seen[row] == demand.radars[row])
            .map(|row| demand.weights[row])
            .sum()
    }

    /// `changed` is told of each row whose credit changes, and by how much.
    pub fn add(&mut self, column: usize, changed: impl FnMut(usize, f64)) {
        self.plan.push(column);
        self.count(column, true, changed);
    }

    /// Removes the radar at this place in the plan, and puts the last one there.
    pub fn remove(&mut self, place: usize, changed: impl FnMut(usize, f64)) {
        let column = self.plan.swap_remove(place);
        self.count(column, false, changed);
    }

    fn count(&mut self, column: usize, is_added: bool, mut changed: impl FnMut(usize, f64)) {
        let (table, sign) = (self.table, if is_added { 1.0 } else { -1.0 });
        table.columns[column].rows().for_each(|row| {
            let without = self.seen[row] - u32::from(!is_added);
            self.seen[row] = without + u32::from(is_added);
            if without < table.demand.radars[row] {
                let change = self.credit_after(row, without + 1) - self.credit_after(row, without);
                changed(row, sign * change);
            }
            if without + 1 == table.demand.radars[row] {
                self.totals[MISSED] -= sign * table.demand.weights[row];
                self.unwatched = if is_added { self.unwatched - 1 } else { self.unwatched + 1 };
            }
        });
        self.totals[COST] += sign * table.columns[column].disk.cost;
        self.totals[RADARS] += sign;
        if self.unwatched == 0 {
            self.totals[MISSED] = 0.0;
        }
        self.is_taken[table.sites[column]] = is_added && table.site_rule != SiteRule::Any;
    }

    /// Drops the least useful radars and adds the most useful, until the limits are just met.
    pub fn completed(mut self, goal: Goal, prices: &Totals) -> Vec<usize> {
        let overspends =
            |draft: &Self| [COST, RADARS].iter().any(|&at| goal.exceeds(&draft.totals, at));
        self.drop_while(prices, |draft, loss| loss == 0.0 || overspends(draft));
        self.fill(goal, prices);
        self.drop_while(prices, |draft, loss| {
            loss == 0.0 || goal.least == COST && draft.totals[MISSED] + loss <= goal.limits[MISSED]
        });
        self.plan
    }

    /// Goes through the radars by rising loss for their charge, and drops those that `should_go`.
    fn drop_while(&mut self, prices: &Totals, should_go: impl Fn(&Self, f64) -> bool) {
        let rank = |draft: &Self, column: usize| {
            let rate = draft.rate(draft.loss(column), column, prices);
            (std::cmp::Reverse(rate), column)
        };
        let mut queue: BinaryHeap<_> = self.plan.iter().map(|&at| rank(self, at)).collect();
        while let Some(stale @ (_, column)) = queue.pop() {
            let fresh = rank(self, column);
            if fresh < stale {
                queue.push(fresh);
            } else if should_go(self, self.loss(column))
                && let Some(place) = self.plan.iter().position(|&at| at == column)
            {
                self.remove(place, |_, _| {});
            }
        }
    }

    /// Weight for charge, as bits that sort as the number does.
    fn rate(&self, weight: f64, column: usize, prices: &Totals) -> u64 {
        let charge = charge(prices, self.table.columns[column].disk.cost);
        if weight > 0.0 { (weight / charge).to_bits() } else { 0 }
    }

    fn fill(&mut self, goal: Goal, prices: &Totals) {
        let table = self.table;
        let wanted = |draft: &Self| match goal.least {
            COST if goal.exceeds(&draft.totals, MISSED) => {
                draft.totals[MISSED] - goal.limits[MISSED]
            }
            COST => 0.0,
            _ => f64::INFINITY,
        };
        let credits: Vec<f64> = (0..table.demand.len()).map(|row| self.credit(row)).collect();
        let gains = table.by_column(&credits).into_iter().enumerate();
        let mut queue: BinaryHeap<_> =
            gains.map(|(at, gain)| (self.rate(gain, at, prices), at)).collect();
        while let Some((stale, column)) =
            queue.pop().filter(|&(rate, _)| rate > 0 && wanted(self) > 0.0)
        {
            let [_, cost, radars] = self.totals;
            let after = [0.0, cost + table.columns[column].disk.cost, radars + 1.0];
            if !goal.admits(&after) || !self.can_add(column) {
                continue;
            }
            let rate = self.rate(self.gain(column).min(wanted(self)), column, prices);
            if rate >= stale {
                self.add(column, |_, _| {});
            }
            queue.push((rate, column));
        }
    }
}
