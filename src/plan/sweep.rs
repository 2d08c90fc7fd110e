//! Plans at several site costs, budgets or counts of radars, which show what each buys.

use std::fmt;

use serde::Serialize;

use super::{
    Plan,
    alternatives::{Alternatives, Claim},
    chapter::Chapter,
    file::Document,
    summary::{write_inputs, write_notes},
    watched::Watched,
};
use crate::text::{Table, number, percent, share, thousands};

/// The best plan at each of several site costs, budgets or counts of radars, or the best plan and
/// its alternatives. `Display` gives a
/// table for people.
#[derive(Clone, Debug, PartialEq)]
pub struct Sweep {
    pub(crate) varied: Varied,
    pub(crate) plans: Vec<(f64, Plan)>,
    /// How many values an interruption left unsolved.
    pub(crate) unsolved: usize,
    pub(crate) alternatives: Option<Alternatives>,
}

/// What a sweep varies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Varied {
    SiteCost,
    Budget,
    Radars,
    Alternative,
}

#[derive(Serialize)]
struct SweepFile<'a> {
    format: u32,
    #[serde(flatten)]
    alternatives: Option<&'a Alternatives>,
    frontier: Vec<Step<'a>>,
}

#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
enum Value {
    SiteCost(f64),
    Budget(f64),
    MaxRadars(u32),
    Alternative(u32),
}

#[derive(Serialize)]
struct Step<'a> {
    #[serde(flatten)]
    value: Value,
    #[serde(skip_serializing_if = "Option::is_none")]
    share: Option<f64>,
    radars: usize,
    power: f64,
    cost: f64,
    #[serde(flatten)]
    claim: Claim,
    plan: Document<'a>,
}

impl Sweep {
    /// Each site cost, budget or count with its plan, in rising order. Alternatives are numbered
    /// from 0, which is the best plan.
    pub fn plans(&self) -> impl ExactSizeIterator<Item = (f64, &Plan)> {
        self.plans.iter().map(|(value, plan)| (*value, plan))
    }

    pub(crate) fn alternatives_chapter(&self) -> Option<Chapter> {
        self.alternatives.as_ref()?.chapter(&self.plans)
    }

    /// The frontier as one JSON object, with a whole plan file for each of its points.
    pub fn to_json(&self) -> String {
        let alternatives = self.alternatives.as_ref();
        let steps = self.plans().enumerate().map(|(index, (value, plan))| Step {
            value: match self.varied {
                Varied::SiteCost => Value::SiteCost(value),
                Varied::Budget => Value::Budget(value),
                Varied::Radars => Value::MaxRadars(value as u32),
                Varied::Alternative => Value::Alternative(value as u32),
            },
            share: plan.watched().map(Watched::share),
            radars: plan.new_radars(),
            power: plan.power_cost(),
            cost: plan.cost,
            claim: alternatives.map_or_else(|| Claim::of(plan), |it| it.claims[index].beside(plan)),
            plan: plan.document(),
        });
        serde_json::to_string(&SweepFile { format: 1, alternatives, frontier: steps.collect() })
            .unwrap_or_default()
    }
}

impl fmt::Display for Sweep {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((_, first)) = self.plans.first() else { return Ok(()) };
        let (title, name, names) = match self.varied {
            Varied::SiteCost => ("Radars against power", "site cost", "site costs"),
            Varied::Budget => ("The share that each budget watches", "budget", "budgets"),
            _ => ("The share that so many radars watch", "at most", "counts"),
        };
        write_inputs(out, &first.inputs, first.planar)?;
        let mut notes = first.warnings.clone();
        notes.retain(|note| self.plans().all(|(_, plan)| plan.warnings.contains(note)));
        if matches!(self.varied, Varied::Budget | Varied::Radars) {
            notes.push(NOT_NESTED.to_owned());
        }
        if self.unsolved > 0 {
            notes.push(format!(
                "the sweep was interrupted with {} of its {names} to go",
                self.unsolved
            ));
        }
        write_notes(out, &notes)?;
        if let Some(chapter) = self.alternatives_chapter() {
            return out.write_str(chapter.to_string().trim_end());
        }
        let (mut table, plans) = (Table::default(), &self.plans);
        let watched = |plan: &Plan| plan.watched.clone().unwrap_or_default();
        table.numbers(name, plans, |(value, _)| number(*value));
        if self.varied != Varied::SiteCost {
            table.numbers("watched", plans, |(_, plan)| share(watched(plan).share()));
            table.numbers("weight", plans, |(_, plan)| number(watched(plan).weight));
            if first.targets > 0 {
                table.numbers("targets", plans, |(_, plan)| thousands(watched(plan).targets));
            }
        }
        table.numbers("radars", plans, |(_, plan)| thousands(plan.new_radars()));
        if self.varied == Varied::SiteCost {
            table.numbers("power", plans, |(_, plan)| number(plan.power_cost()));
        }
        table.numbers("cost", plans, |(_, plan)| number(plan.cost));
        table.numbers("gap", plans, |(_, plan)| plan.gap().map(percent).unwrap_or_default());
        table.words("status", plans, |(_, plan)| Claim::of(plan).in_words());
        write!(out, "{title}\n{}", table.to_string().trim_end())
    }
}

const NOT_NESTED: &str = "a larger plan need not contain a smaller one; a plan that is built in \
    stages does";
