//! Solves one problem at several site costs, to show how radars trade against power.

use std::{fmt, time::Instant};

use serde::Serialize;

use crate::{
    error::{Error, Result},
    plan::{
        Plan, Status,
        file::Document,
        summary::{write_inputs, write_notes},
    },
    problem::{
        Problem, Search,
        model::check_amount,
        service::{Service, StandIndex},
    },
    scene::Stands,
    text::{Table, number, percent, thousands},
};

/// The cheapest plan at each of several site costs. `Display` gives a table for people.
#[derive(Clone, Debug, PartialEq)]
pub struct Sweep {
    plans: Vec<(f64, Plan)>,
    /// How many site costs an interruption left unsolved.
    unsolved: usize,
}

impl Problem {
    /// Solves the problem at each site cost, which takes the place of the model's. A site with a
    /// cost of its own keeps it. The time limit is for each plan, and an interrupted sweep gives
    /// the plans so far.
    ///
    /// With no site costs, seven are chosen, from a quarter to a thousand times the cost of
    /// reaching the middle of the river.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    pub fn sweep(&self, site_costs: &[f64], search: &Search) -> Result<Sweep> {
        self.check_search(search)?;
        site_costs.iter().try_for_each(|&cost| check_amount("a site cost", cost))?;
        if !self.site_has_cost.is_empty() && !self.site_has_cost.contains(&false) {
            return Err(Error::setting(
                "every site has a cost of its own, so there is no site cost to sweep",
            ));
        }
        let index = StandIndex::default();
        let service = Service::new(self, &index, &[]);
        let needs = service.needs(search)?;
        let mut costs =
            if site_costs.is_empty() { usual_costs(&service) } else { site_costs.to_vec() };
        costs.sort_by(f64::total_cmp);
        costs.dedup();
        let mut plans = Vec::new();
        for &cost in &costs {
            if !plans.is_empty() && search.is_interrupted() {
                break;
            }
            let mut plan = service.plan(&self.stands_at(cost), &needs, search, Instant::now())?;
            plan.model.iter_mut().for_each(|model| model.site_cost = Some(cost));
            plans.push((cost, plan));
        }
        Ok(Sweep { unsolved: costs.len() - plans.len(), plans })
    }

    fn stands_at(&self, cost: f64) -> Stands {
        let mut stands = self.stands.clone();
        match &mut stands {
            Stands::Banks { site_cost, .. } => *site_cost = cost,
            Stands::Sites { stands: sites, .. } => {
                for (site, &is_own) in sites.iter_mut().zip(&self.site_has_cost) {
                    site.cost = if is_own { site.cost } else { cost };
                }
            }
        }
        stands
    }
}

/// Round site costs on the scale of what it costs to reach the farthest of a sample of targets.
fn usual_costs(service: &Service) -> Vec<f64> {
    let problem = service.problem;
    let points = &problem.targets.points;
    let sample =
        points.iter().step_by(points.len() / 1000 + 1).map(|&point| service.distance(point));
    let water = problem.river.as_ref().and_then(|river| river.water.as_ref());
    let fallback = water.map_or_else(|| problem.span() / 100.0, |water| water.mean_width() / 2.0);
    let reach = sample.reduce(f64::max).filter(|&reach| reach > 0.0).unwrap_or(fallback);
    let cost = problem.law.of(reach, f64::INFINITY);
    let scale = if cost.is_normal() { cost } else { 1.0 };
    let round = |cost: f64| format!("{cost:.0e}").parse().unwrap_or(cost);
    (-1..=5).map(|power| round(scale * 4f64.powi(power))).collect()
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
