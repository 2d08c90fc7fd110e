//! A table as an integer programme, and what the tree needs to know beyond that.

use super::{
    draft::Draft,
    probing::{Need, needs},
    table::{Demand, Table},
    totals::{COST, Limits, RADARS},
};
use crate::solve::{
    cover::{
        covering::{Covering, Stoppable},
        disk::Disk,
        dominance::dominators,
        programme::of_columns,
        rows,
    },
    mip::{Constraint, Found, Patience, Plugins, Programme},
};

/// Gives the programme of a cover a variable for missing each row, and a constraint for each total.
pub(crate) fn with_limits(mut programme: Programme, demand: &Demand, limits: &Limits) -> Programme {
    let Programme { objective, most, constraints, loose, .. } = &mut programme;
    let mut sums = vec![Vec::new(); limits.most.len()];
    for (variable, cost) in (0..).zip(&mut *objective) {
        sums[COST].push((variable, -*cost));
        sums[RADARS].push((variable, -1.0));
        *cost *= limits.objective[COST];
    }
    for (number, row) in constraints[..demand.len()].iter_mut().enumerate() {
        let (weight, total) = (demand.weights[number], demand.totals[number] as usize);
        let variable = objective.len() as u32;
        row.terms.push((variable, row.least));
        sums[total].push((variable, -weight));
        objective.push(limits.objective[total] * weight);
        most.push(f64::from(limits.allows(total, weight)));
        loose.extend((row.least > 1.0).then_some(variable));
    }
    for (mut terms, most) in sums.into_iter().zip(&limits.most) {
        terms.retain(|term| term.1 != 0.0);
        let limit = most.is_finite().then(|| Constraint::new(terms, -most));
        constraints.push(limit.unwrap_or_default());
    }
    programme
}

/// The plans that are made of a table's columns.
pub struct Restricted {
    pub table: Table,
    limits: Limits,
    prices: Vec<f64>,
}

impl Restricted {
    /// Of the first `count` columns, those that no other dominates. `prices` guide the rounding.
    pub fn new(
        covering: &Covering,
        (table, count): (&Table, usize),
        limits: &Limits,
        prices: &[f64],
    ) -> Stoppable<Self> {
        let table = table.part(0..count);
        let dominators = dominators(covering, &listed(&table, limits), covering.sites_differ())?;
        let table = table.part((0..count).filter(|&at| dominators[at].is_none()));
        Ok(Self { table, limits: limits.clone(), prices: prices.to_vec() })
    }

    /// For the plans whose value is at most `value`.
    pub fn programme(&self, covering: &Covering, value: f64) -> Stoppable<Programme> {
        let Self { table, limits, .. } = self;
        let (columns, rules) = (listed(table, limits), &table.demand.rules);
        let cover = of_columns(covering, &table.demand.radars, &columns);
        let mut programme = with_limits(cover, &table.demand, limits);
        let Programme { most, constraints, .. } = &mut programme;
        let rows = constraints.iter_mut().zip(&mut most[columns.len()..]);
        for ((row, missed), need) in rows.zip(needs(covering, (table, &columns), limits, value)?) {
            match (need, row.terms.last_mut()) {
                // Missing it lets off only the rest of its radars.
                (Need::Optional(floor), Some(missing)) => missing.1 -= f64::from(floor),
                (Need::Implied, _) => (*row, *missed) = Default::default(),
                _ => *missed = 0.0,
            }
        }
        for (most, column) in most.iter_mut().zip(&columns) {
            *most = if rules.one_per_site { 1.0 } else { *most + f64::from(rules.loss.is_some()) };
            *most *= f64::from(limits.allows(COST, column.disk.cost));
        }
        let all = 0..columns.len() as u32;
        constraints.extend(rules.quotas.iter().map(|(sites, most)| {
            let is_on = |&at: &u32| sites.binary_search(&columns[at as usize].disk.site).is_ok();
            Constraint::at_most(all.clone().filter(is_on), f64::from(*most))
        }));
        constraints.extend(rules.runs.iter().map(|run| {
            Constraint::at_most(run.iter().map(|row| all.end + row), run.len() as f64 - 1.0)
        }));
        Ok(programme)
    }

    pub fn disks(&self, found: &Found) -> Vec<Disk> {
        self.table.disks(&copies(found.values.iter().map(|&count| count as usize)))
    }
}

/// Each column as often as it is counted.
fn copies(counts: impl Iterator<Item = usize>) -> Vec<usize> {
    counts.enumerate().flat_map(|(column, count)| std::iter::repeat_n(column, count)).collect()
}

/// The columns with their rows one by one. They are free unless cost matters.
fn listed(table: &Table, limits: &Limits) -> Vec<rows::Column> {
    let columns = table.columns.iter().map(|column| rows::Column {
        disk: Disk { cost: column.disk.cost * f64::from(limits.counts(COST)), ..column.disk },
        rows: column.rows().map(|row| row as u32).collect(),
    });
    columns.collect()
}

impl Plugins for Restricted {
    /// With `k` above 1 the bound may stand still for several rounds of cuts, and then rise far.
    fn patience(&self) -> Patience {
        Patience(8, 0.02)
    }

    fn round(&self, values: &[f64], _: &[f64], _: &[Constraint]) -> Option<Found> {
        let (table, shares) = (&self.table, &values[..self.table.columns.len()]);
        let nearest = Draft::of(table, copies(shares.iter().map(|share| share.round() as usize)));
        let plans = [nearest.plan, Draft::rounded(table, &self.limits, &self.prices, shares)];
        let valued = plans.map(|plan| (table.value(&self.limits, &plan), plan));
        let (value, plan) = valued.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
        let mut values = vec![0; shares.len()];
        plan.into_iter().for_each(|column| values[column] += 1);
        Some(Found { value, values })
    }

    fn lazy_constraints(&self, values: &[f64]) -> Vec<Constraint> {
        let (table, (shares, missed)) = (&self.table, values.split_at(self.table.columns.len()));
        let Some(loss) = &table.demand.rules.loss else { return Vec::new() };
        loss.cuts(
            [&|values| table.by_row(values), &|values| table.by_column(values)],
            shares,
            missed,
        )
    }
}
