//! What a proof bounds, and the units in which that comes.

use super::disks::GREATEST_CHARGE;
use crate::{
    plan::{Plan, proof::Proof},
    scene::{Scene, Stands},
    verify::demand::Duty,
};

/// The totals of a plan, by their place. The weight missed of the first share comes before them, and
/// those of any further shares after them.
pub(super) const COST: usize = 1;
pub(super) const RADARS: usize = 2;

/// A limit is raised by this share of itself, or of all the weight, for the rounding of a sum.
const LIMIT_ROOM: f64 = 1e-12;

/// A bound within this share above a multiple of the unit is not rounded up to the next.
const DOUBT: f64 = 1e-9;

/// To make the cost least, or else all the weight that is missed, with each total within its limit.
pub(super) struct Goal {
    pub is_about_cost: bool,
    /// Infinite where there is none.
    pub limits: Vec<f64>,
    /// For each requirement that is a share, the place of its total.
    pub places: Vec<Option<usize>>,
    /// Of what is made least.
    unit: Option<f64>,
}

impl Goal {
    /// Each limit is rounded down to its unit, unless a unit is false.
    pub fn new(scene: &Scene, plan: &Plan, duties: &[Duty], proof: &Proof) -> Result<Self, String> {
        let in_units = |limit: f64, unit: Option<f64>| {
            unit.map_or(limit, |unit| (limit / unit).floor() * unit * (1.0 + LIMIT_ROOM))
        };
        if let Some(unit) = proof.cost_unit {
            let listed = proof.stretches.iter().flat_map(|stretch| &stretch.columns);
            let costs = costs_on_offer(scene).ok_or("costs here come in no unit")?;
            check_unit(unit, costs.into_iter().chain(listed.map(|column| column.0)))?;
        }
        let budget = scene.model.budget.unwrap_or(f64::INFINITY) * (1.0 + LIMIT_ROOM);
        let radars = scene.model.max_radars.map_or(f64::INFINITY, f64::from);
        let mut limits = vec![0.0, in_units(budget, proof.cost_unit) * GREATEST_CHARGE, radars];
        let mut places: Vec<Option<usize>> = Vec::new();
        for (duty, part) in duties.iter().zip(scene.parts()) {
            let Some(weights) = duty.weights.as_ref().filter(|_| part.asks()) else {
                places.push(None);
                continue;
            };
            proof.weight_unit.map(|unit| check_unit(unit, weights.iter().copied())).transpose()?;
            let limit =
                in_units(duty.spare + LIMIT_ROOM * weights.iter().sum::<f64>(), proof.weight_unit);
            let place = if places.iter().any(Option::is_some) { limits.len() } else { 0 };
            limits.resize(limits.len().max(place + 1), 0.0);
            limits[place] = limit;
            places.push(Some(place));
        }
        let is_about_cost = plan.bound.is_some() || !scene.model.sums_weight();
        let unit = if is_about_cost { proof.cost_unit } else { proof.weight_unit };
        Ok(Self { is_about_cost, limits, places, unit })
    }

    /// The least possible value at or above `bound`.
    pub fn rounded_up(&self, bound: f64) -> f64 {
        let multiple = self.unit.map(|unit| (bound * (1.0 - DOUBT) / unit).ceil() * unit);
        multiple.filter(|multiple| multiple.is_finite()).unwrap_or(bound).max(bound)
    }
}

/// Every cost that a radar can have, if they are few.
fn costs_on_offer(scene: &Scene) -> Option<Vec<f64>> {
    let ranges = scene.law.levels()?;
    let sites = match &scene.stands {
        Stands::Banks { site_cost, .. } => vec![*site_cost],
        Stands::Sites { stands, .. } => stands.iter().map(|stand| stand.cost).collect(),
    };
    Some(sites.iter().flat_map(|site| ranges.iter().map(move |range| site + range)).collect())
}

fn check_unit(unit: f64, mut values: impl Iterator<Item = f64>) -> Result<(), String> {
    let divides = |value: &f64| (value - (value / unit).round() * unit).abs() <= 2e-13 * value;
    match values.find(|value| !divides(value)) {
        None if unit > 0.0 => Ok(()),
        None => Err(format!("it has the unit {unit}")),
        Some(value) => Err(format!("{value} is no whole multiple of its unit, {unit}")),
    }
}
