//! Plans at several site costs, which show how radars trade against power.

use std::fmt;

use serde::Serialize;

use super::{
    Plan, Status,
    file::Document,
    summary::{write_inputs, write_notes},
};
use crate::text::{Table, number, percent, thousands};

/// The cheapest plan at each of several site costs. `Display` gives a table for people.
#[derive(Clone, Debug, PartialEq)]
pub struct Sweep {
    pub(crate) plans: Vec<(f64, Plan)>,
    /// How many site costs an interruption left unsolved.
    pub(crate) unsolved: usize,
}

#[derive(Serialize)]
struct SweepFile<'a> {
    format: u32,
    frontier: Vec<Step<'a>>,
}

#[derive(Serialize)]
struct Step<'a> {
    site_cost: f64,
    radars: usize,
    power: f64,
    cost: f64,
    bound: Option<f64>,
    gap: Option<f64>,
    status: Option<Status>,
    plan: Document<'a>,
}

fn new_radars(plan: &Plan) -> usize {
    plan.radars.iter().filter(|radar| !radar.existing).count()
}

impl Sweep {
    /// Each site cost with its plan, by rising site cost.
    pub fn plans(&self) -> impl ExactSizeIterator<Item = (f64, &Plan)> {
        self.plans.iter().map(|(cost, plan)| (*cost, plan))
    }

    /// The frontier as one JSON object, with a whole plan file for each site cost.
    pub fn to_json(&self) -> String {
        let steps = self.plans().map(|(site_cost, plan)| Step {
            site_cost,
            radars: new_radars(plan),
            power: plan.power_cost(),
            cost: plan.cost,
            bound: plan.bound,
            gap: plan.gap(),
            status: plan.status,
            plan: plan.document(),
        });
        serde_json::to_string(&SweepFile { format: 1, frontier: steps.collect() })
            .unwrap_or_default()
    }
}

impl fmt::Display for Sweep {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((_, first)) = self.plans.first() else { return Ok(()) };
        write_inputs(out, &first.inputs, first.planar)?;
        let mut notes = first.warnings.clone();
        notes.retain(|note| self.plans().all(|(_, plan)| plan.warnings.contains(note)));
        if self.unsolved > 0 {
            notes.push(format!(
                "the sweep was interrupted with {} of its site costs to go",
                self.unsolved
            ));
        }
        write_notes(out, &notes)?;
        let (mut table, plans) = (Table::default(), &self.plans);
        table.numbers("site cost", plans, |(cost, _)| number(*cost));
        table.numbers("radars", plans, |(_, plan)| thousands(new_radars(plan)));
        table.numbers("power", plans, |(_, plan)| number(plan.power_cost()));
        table.numbers("cost", plans, |(_, plan)| number(plan.cost));
        table.numbers("gap", plans, |(_, plan)| plan.gap().map(percent).unwrap_or_default());
        table.words("status", plans, |(_, plan)| match &plan.stopped {
            Some(reason) => format!("feasible: {reason}"),
            None => "optimal".to_owned(),
        });
        write!(out, "Radars against power\n{}", table.to_string().trim_end())
    }
}
