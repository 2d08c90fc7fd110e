//! Reads a stretch as an integer programme, and as terms for charging radars.

use super::{
    charge::{Account, Row},
    goal::{COST, Goal, MISSED},
    programme::{Constraint, Programme, members},
    subjects::Subjects,
};
use crate::plan::proof::{Column, Subproof};

pub(super) struct Statement {
    pub programme: Programme,
    pub account: Account,
    pub rows: Vec<Row>,
}

impl Statement {
    pub fn new(
        number: usize,
        stretch: &Subproof,
        subjects: &Subjects,
        goal: &Goal,
    ) -> Result<Self, String> {
        let row = |&(x, y, _): &(f64, f64, u32)| Row {
            point: subjects.scene.frame.lift([x, y]),
            stretch: number,
            price: 0.0,
            holders: Vec::new(),
        };
        let mut rows: Vec<Row> = stretch.rows.iter().map(row).collect();
        let site = |id: &String| {
            let site = subjects.sites.get(&**id).copied();
            site.ok_or_else(|| format!("{id} is no site that holds one radar at most"))
        };
        let sites: Vec<usize> = stretch.sites.iter().map(site).collect::<Result<_, _>>()?;
        let sides =
            stretch.rows.iter().map(|row| f64::from(row.2)).chain(sites.iter().map(|_| -1.0));
        let mut constraints =
            Vec::from_iter(sides.map(|least| Constraint { terms: Vec::new(), least }));

        // For each variable: what it adds to a plan's three totals, and the most that it need be.
        let (mut totals, mut most, mut columns) = (Vec::new(), Vec::new(), Vec::new());
        for (variable, Column(cost, runs)) in stretch.columns.iter().enumerate() {
            let members = members(runs, constraints.len())?;
            let (held, named) = members.split_at(members.partition_point(|&at| at < rows.len()));
            if *cost < 0.0 || named.len() > 1 {
                return Err(format!("column {variable} has a negative cost, or several sites"));
            }
            for &row in held {
                constraints[row].terms.push((variable, 1.0));
                rows[row].add_holder(variable);
            }
            named.iter().for_each(|&site| constraints[site].terms.push((variable, -1.0)));
            columns.push((*cost, named.first().map(|site| sites[site - rows.len()])));
            totals.push([0.0, *cost, 1.0]);
            most.push(held.iter().map(|&row| constraints[row].least).fold(0.0, f64::max));
        }
        for (row, &weight) in constraints.iter_mut().zip(&subjects.weights[number]) {
            row.terms.push((totals.len(), row.least));
            totals.push([weight, 0.0, 0.0]);
            most.push(if weight <= goal.limits[MISSED] { 1.0 } else { 0.0 });
        }
        for (total, limit) in goal.limits.into_iter().enumerate() {
            let terms = totals.iter().map(|totals| -totals[total]).enumerate().collect();
            let within = limit.is_finite().then_some(Constraint { terms, least: -limit });
            constraints.push(within.unwrap_or_default());
        }
        let objective = totals.iter().map(|totals| totals[goal.least]).collect();
        let programme = Programme { objective, most, constraints };

        let margin = (stretch.bound - programme.bound(&stretch.prices)?.0).max(0.0);
        let mut prices = vec![0.0; programme.constraints.len()];
        stretch.prices.iter().for_each(|&(number, price)| prices[number as usize] += price);
        rows.iter_mut().zip(&prices).for_each(|(row, &price)| row.price = price);
        let (site_prices, limit_prices) = prices[rows.len()..].split_at(sites.len());
        let [_, per_cost, per_radar] =
            [0, 1, 2].map(|at| if goal.limits[at].is_finite() { limit_prices[at] } else { 0.0 });
        let account = Account {
            site_prices: sites.into_iter().zip(site_prices.iter().copied()).collect(),
            per_cost: per_cost + f64::from(goal.least == COST),
            per_radar,
            columns,
            margin,
        };
        Ok(Self { programme, account, rows })
    }
}
