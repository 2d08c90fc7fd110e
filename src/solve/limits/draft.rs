//! A plan in the making, and the greedy steps that bring it within the limits. A heuristic.

use std::collections::BinaryHeap;

use super::{
    rules::Want,
    table::Table,
    totals::{COST, Limits, RADARS, Totals, charge},
};

/// A radar that does not complete a target's `k` earns this share of its part, which leads the
/// others there.
const PART_CREDIT: f64 = 0.3;

/// A radar is chosen for what it does for so many broken rules.
const WANTS_AT_A_TIME: usize = 8;

#[derive(Clone)]
pub struct Draft<'a> {
    pub table: &'a Table,
    /// Columns, which may repeat.
    pub plan: Vec<usize>,
    pub totals: Totals,
    /// Columns that may not be added.
    pub barred: Vec<usize>,
    /// For each row, the radars that hold it.
    seen: Vec<u32>,
    /// For each total, its rows with a weight that are not watched. At 0, rounding must leave none behind.
    unwatched: Vec<usize>,
    is_taken: Vec<bool>,
}

impl<'a> Draft<'a> {
    pub fn of(table: &'a Table, plan: impl IntoIterator<Item = usize>) -> Self {
        let (demand, mut unwatched) = (&table.demand, vec![0; table.demand.total_count]);
        let weighty = demand.totals.iter().zip(&demand.weights).filter(|row| *row.1 > 0.0);
        weighty.for_each(|(&total, _)| unwatched[total as usize] += 1);
        let mut draft = Self {
            table,
            plan: Vec::new(),
            totals: demand.totals([].iter()),
            barred: Vec::new(),
            seen: vec![0; demand.len()],
            unwatched,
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
    pub fn rounded(table: &Table, limits: &Limits, prices: &[f64], shares: &[f64]) -> Vec<usize> {
        let mut order: Vec<usize> = (0..shares.len()).filter(|&at| shares[at] > 0.01).collect();
        order.sort_by(|&a, &b| shares[b].total_cmp(&shares[a]));
        let (mut draft, demand) = (Draft::of(table, []), &table.demand);
        // A column is taken if earlier ones have left it most of what the shares watch.
        let watched = table.by_row(shares).into_iter().zip(&demand.radars);
        let watched: Vec<f64> = watched.map(|(seen, &k)| (seen / f64::from(k)).min(1.0)).collect();
        for column in order {
            for _ in 0..(shares[column].round() as usize).max(1) {
                let (mut open, mut all) = (0.0, 0.0);
                for row in table.columns[column].rows() {
                    let worth = demand.penalty(prices, row);
                    all += worth;
                    open += if draft.seen[row] < demand.radars[row] {
                        watched[row] * worth
                    } else {
                        0.0
                    };
                }
                let is_spare = demand.rules.need_spare_radars() && shares[column] > 0.5;
                if (is_spare || open > (0.6 - shares[column]).max(0.0) * all)
                    && draft.can_add(column)
                {
                    draft.add(column, |_, _| {});
                }
            }
        }
        draft.completed(limits, prices)
    }

    pub fn can_add(&self, column: usize) -> bool {
        let sites = self.plan.iter().chain([&column]).map(|&at| self.table.columns[at].disk.site);
        !self.is_taken[self.table.sites[column]]
            && !self.barred.contains(&column)
            && self.table.demand.rules.keep_quotas(sites)
    }

    fn can_afford(&self, column: usize, limits: &Limits) -> bool {
        limits.allows(COST, self.totals[COST] + self.table.columns[column].disk.cost)
            && limits.allows(RADARS, self.totals[RADARS] + 1.0)
            && self.can_add(column)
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

    /// For each total, the sum of `amount` over a column's rows.
    fn by_total(&self, column: usize, amount: impl Fn(usize) -> f64) -> Totals {
        let (mut sums, totals) = (vec![0.0; self.totals.len()], &self.table.demand.totals);
        self.table.columns[column].rows().for_each(|row| sums[totals[row] as usize] += amount(row));
        sums
    }

    /// The weights that are watched only with this radar of the plan.
    fn loss(&self, column: usize) -> Totals {
        let demand = &self.table.demand;
        self.by_total(column, |row| {
            demand.weights[row] * f64::from(self.seen[row] == demand.radars[row])
        })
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
            if without + 1 == table.demand.radars[row] && table.demand.weights[row] > 0.0 {
                let total = table.demand.totals[row] as usize;
                let left =
                    if is_added { self.unwatched[total] - 1 } else { self.unwatched[total] + 1 };
                let missed = self.totals[total] - sign * table.demand.weights[row];
                (self.unwatched[total], self.totals[total]) =
                    (left, if left > 0 { missed } else { 0.0 });
            }
        });
        self.totals[COST] += sign * table.columns[column].disk.cost;
        self.totals[RADARS] += sign;
        self.is_taken[table.sites[column]] = is_added && table.demand.rules.one_per_site;
    }

    /// Drops the least useful radars and adds the most useful, until the limits are just met.
    pub fn completed(mut self, limits: &Limits, prices: &[f64]) -> Vec<usize> {
        let has_spares = self.table.demand.rules.need_spare_radars();
        let overspends =
            |draft: &Self| [COST, RADARS].iter().any(|&at| !limits.allows(at, draft.totals[at]));
        let is_idle =
            |loss: &[f64]| limits.shares().all(|at| loss[at] == 0.0 || !limits.counts(at));
        self.drop_while(prices, |draft, _, loss| is_idle(loss) && !has_spares || overspends(draft));
        self.fill(limits, prices, |share, missed| match limits.allows(share, missed) {
            true => 0.0,
            false => missed - limits.most[share],
        });
        self.keep_rules(limits, prices);
        self.fill(limits, prices, |share, missed| limits.objective[share] * missed);
        self.keep_rules(limits, prices);
        self.drop_while(prices, |draft, place, loss| {
            let is_allowed = |at: usize| {
                limits.objective[at] == 0.0 && limits.allows(at, draft.totals[at] + loss[at])
            };
            limits.shares().all(|at| loss[at] == 0.0 || is_allowed(at))
                && (!has_spares || {
                    let mut without = draft.clone();
                    without.remove(place, |_, _| {});
                    without.wants().next().is_none()
                })
        });
        self.plan
    }

    /// Goes through the radars by rising loss for their charge, and drops those that `should_go`.
    fn drop_while(&mut self, prices: &[f64], should_go: impl Fn(&Self, usize, &[f64]) -> bool) {
        let rank = |draft: &Self, column: usize, loss: &[f64]| {
            let worth = loss.iter().zip(prices).map(|(loss, price)| loss * price).sum();
            (std::cmp::Reverse(draft.rate(worth, column, prices)), column)
        };
        let mut queue: BinaryHeap<_> =
            self.plan.iter().map(|&at| rank(self, at, &self.loss(at))).collect();
        while let Some(stale @ (_, column)) = queue.pop() {
            let loss = self.loss(column);
            let fresh = rank(self, column, &loss);
            if fresh < stale {
                queue.push(fresh);
            } else if let Some(place) = self.plan.iter().position(|&at| at == column)
                && should_go(self, place, &loss)
            {
                self.remove(place, |_, _| {});
            }
        }
    }

    /// Worth for charge, as bits that sort as the number does.
    fn rate(&self, worth: f64, column: usize, prices: &[f64]) -> u64 {
        let charge = charge(prices, self.table.columns[column].disk.cost);
        if worth > 0.0 { (worth / charge).to_bits() } else { 0 }
    }

    /// Adds radars while some share, of which so much is missed, `lacks` weight.
    fn fill(&mut self, limits: &Limits, prices: &[f64], lacks: impl Fn(usize, f64) -> f64) {
        let (table, price) = (self.table, |share: usize| prices[share].max(1e-100));
        let lacks = |draft: &Self, share: usize| lacks(share, draft.totals[share]);
        let is_done = |draft: &Self| limits.shares().all(|share| lacks(draft, share) <= 0.0);
        if is_done(self) {
            return;
        }
        let worth = |row: usize| {
            let share = table.demand.totals[row] as usize;
            if lacks(self, share) > 0.0 { price(share) * self.credit(row) } else { 0.0 }
        };
        let gains = table.by_column(&Vec::from_iter((0..table.demand.len()).map(worth)));
        let rates =
            gains.into_iter().enumerate().map(|(at, gain)| (self.rate(gain, at, prices), at));
        let mut queue: BinaryHeap<_> = rates.collect();
        while let Some((stale, column)) =
            queue.pop().filter(|&(rate, _)| rate > 0 && !is_done(self))
        {
            if self.can_afford(column, limits) {
                let gains = self.by_total(column, |row| self.credit(row));
                let worth =
                    limits.shares().map(|at| price(at) * gains[at].min(lacks(self, at))).sum();
                let rate = self.rate(worth, column, prices);
                if rate >= stale {
                    self.add(column, |_, _| {});
                }
                queue.push((rate, column));
            }
        }
    }

    fn wants(&self) -> impl Iterator<Item = Want> {
        let (table, demand) = (self.table, &self.table.demand);
        demand.rules.wants(
            self.plan.iter().map(|&at| table.columns[at].rows()),
            [&self.seen, &demand.radars],
        )
    }

    /// Adds radars until no rule is broken or, if none helps, takes out those at fault.
    fn keep_rules(&mut self, limits: &Limits, prices: &[f64]) {
        let (table, mut may_add) = (self.table, true);
        while let wants @ [first, ..] = &Vec::from_iter(self.wants().take(WANTS_AT_A_TIME))[..] {
            let mut gains = vec![0.0; table.columns.len()];
            for Want { rows, enough, .. } in wants.iter().filter(|_| may_add) {
                let mut weights = vec![0.0; table.demand.len()];
                rows.iter().for_each(|&(row, weight)| weights[row] = weight / enough);
                let held = table
                    .by_column(&weights)
                    .into_iter()
                    .map(|held| if held > 1e-9 { held } else { 0.0 });
                gains.iter_mut().zip(held).for_each(|(gain, held)| *gain += held.min(1.0));
            }
            let helpful =
                (0..gains.len()).filter(|&at| gains[at] > 0.0 && self.can_afford(at, limits));
            match (helpful.max_by_key(|&at| self.rate(gains[at], at, prices)), first.radar) {
                (Some(column), _) => self.add(column, |_, _| {}),
                (None, Some(place)) if !limits.is_about_cost() => {
                    self.remove(place, |_, _| {});
                    may_add = false;
                }
                _ => return,
            }
        }
    }
}
