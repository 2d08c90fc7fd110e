//! Reads a stretch as an integer programme, and as terms for charging radars.

use std::collections::BTreeSet;

use super::{
    charge::{Account, Row, Witness},
    goal::{COST, Goal, RADARS},
    programme::{Constraint, Programme, members},
    subjects::{Subject, Subjects},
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
        let row = |&Subject { point, witness, .. }: &Subject| Row {
            point,
            witness,
            stretch: number,
            price: 0.0,
            holders: Vec::new(),
        };
        let mut rows: Vec<Row> = subjects.rows[number].iter().map(row).collect();
        let site = |id: &String| {
            let site = subjects.sites.get(&**id).copied();
            site.ok_or_else(|| format!("{id} is no site that holds one radar at most"))
        };
        let sites: Vec<usize> = stretch.sites.iter().map(site).collect::<Result<_, _>>()?;
        let sides =
            stretch.rows.iter().map(|row| f64::from(row.2)).chain(sites.iter().map(|_| -1.0));
        let mut constraints =
            Vec::from_iter(sides.map(|least| Constraint { terms: Vec::new(), least }));

        // For each total the variables that count in it, and for each variable the most that it need be.
        let (mut sums, mut most, mut columns) =
            (vec![Vec::new(); goal.limits.len()], Vec::new(), Vec::new());
        let mut objective = Vec::new();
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
            sums[COST].push((variable, -cost));
            sums[RADARS].push((variable, -1.0));
            objective.push(if goal.is_about_cost { *cost } else { 0.0 });
            most.push(held.iter().map(|&row| constraints[row].least).fold(0.0, f64::max));
        }
        for (row, subject) in constraints.iter_mut().zip(&subjects.rows[number]) {
            let share = match subject.witness {
                Witness::Sight(requirement) => goal.places[requirement].zip(subject.weight),
                Witness::Site(_) => None,
            };
            row.terms.push((most.len(), row.least));
            share.inspect(|&(total, weight)| sums[total].push((most.len(), -weight)));
            objective.push(share.filter(|_| !goal.is_about_cost).map_or(0.0, |share| share.1));
            most.push(f64::from(share.is_some_and(|(total, weight)| weight <= goal.limits[total])));
        }
        for (terms, limit) in sums.into_iter().zip(&goal.limits) {
            let within = limit.is_finite().then_some(Constraint { terms, least: -limit });
            constraints.push(within.unwrap_or_default());
        }
        // A radar's charge knows nothing of runs.
        if stretch.prices.iter().any(|price| price.0 as usize >= constraints.len()) {
            return Err("an opening price is on no row, site or limit".into());
        }
        for run in subjects.runs(number, stretch)? {
            let held = run.iter().flat_map(|&row| &constraints[row].terms).map(|term| term.0);
            let held = BTreeSet::from_iter(held.filter(|&variable| variable < columns.len()));
            let least = run.iter().map(|&row| constraints[row].least).fold(f64::INFINITY, f64::min);
            constraints
                .push(Constraint { terms: held.into_iter().map(|at| (at, 1.0)).collect(), least });
            let terms = run.iter().map(|row| (columns.len() + row, -1.0)).collect();
            constraints.push(Constraint { terms, least: 1.0 - run.len() as f64 });
        }
        let programme = Programme { objective, most, constraints };

        let margin = (stretch.bound - programme.bound(&stretch.prices)?.0).max(0.0);
        let mut prices = vec![0.0; programme.constraints.len()];
        stretch.prices.iter().for_each(|&(number, price)| prices[number as usize] += price);
        rows.iter_mut().zip(&prices).for_each(|(row, &price)| row.price = price);
        let (site_prices, limit_prices) = prices[rows.len()..].split_at(sites.len());
        let [per_cost, per_radar] = [COST, RADARS]
            .map(|at| if goal.limits[at].is_finite() { limit_prices[at] } else { 0.0 });
        let account = Account {
            site_prices: sites.into_iter().zip(site_prices.iter().copied()).collect(),
            per_cost: per_cost + f64::from(goal.is_about_cost),
            per_radar,
            columns,
            margin,
        };
        Ok(Self { programme, account, rows })
    }
}
