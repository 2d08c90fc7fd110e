//! What a proof bounds, and the units in which that comes.

use super::disks::GREATEST_CHARGE;
use crate::{
    plan::{Plan, proof::Proof},
    scene::{Scene, Stands},
    settings::Model,
};

/// The totals of a plan, by their place in a list of three. The third is its number of new radars.
pub(super) const MISSED: usize = 0;
pub(super) const COST: usize = 1;

/// A limit is raised by this share of itself, or of all the weight, for the rounding of a sum.
const LIMIT_ROOM: f64 = 1e-12;

/// A bound within this share above a multiple of the unit is not rounded up to the next.
const DOUBT: f64 = 1e-9;

/// To make one total least, with the others within limits.
#[derive(Clone, Copy)]
pub(in crate::verify) struct Goal<'a> {
    pub least: usize,
    /// Infinite where there is none.
    pub limits: [f64; 3],
    /// What it counts to miss each target. None if nothing may be missed.
    pub weights: Option<&'a [f64]>,
}

impl<'a> Goal<'a> {
    pub const COVER: Self =
        Self { least: COST, limits: [0.0, f64::INFINITY, f64::INFINITY], weights: None };

    /// The least cost of missing at most `spare`, if the plan bounds its cost, or else the least
    /// weight that is missed.
    pub fn of(plan: &Plan, model: &Model, weights: &'a [f64], spare: f64) -> Self {
        let limits = [plan.bound.and(Some(spare)), model.budget, model.max_radars.map(f64::from)];
        Self {
            least: if plan.bound.is_some() { COST } else { MISSED },
            limits: limits.map(|limit| limit.unwrap_or(f64::INFINITY)),
            weights: Some(weights),
        }
    }

    /// The same goal with each limit rounded down to its unit, unless a unit is false.
    pub(super) fn in_units(mut self, proof: &Proof, scene: &Scene) -> Result<Self, String> {
        let weights = self.weights.unwrap_or_default();
        self.limits[MISSED] += LIMIT_ROOM * weights.iter().sum::<f64>();
        self.limits[COST] *= 1.0 + LIMIT_ROOM;
        if let Some(unit) = proof.weight_unit {
            check_unit(unit, weights.iter().copied())?;
            self.limits[MISSED] = (self.limits[MISSED] / unit).floor() * unit * (1.0 + LIMIT_ROOM);
        }
        if let Some(unit) = proof.cost_unit {
            let listed = proof.stretches.iter().flat_map(|stretch| &stretch.columns);
            let costs = costs_on_offer(scene).ok_or("costs here come in no unit")?;
            check_unit(unit, costs.into_iter().chain(listed.map(|column| column.0)))?;
            self.limits[COST] = (self.limits[COST] / unit).floor() * unit * (1.0 + LIMIT_ROOM);
        }
        self.limits[COST] *= GREATEST_CHARGE;
        Ok(self)
    }

    /// The least possible value at or above `bound`.
    pub(super) fn rounded_up(&self, proof: &Proof, bound: f64) -> f64 {
        let unit = [proof.weight_unit, proof.cost_unit][self.least];
        let multiple = unit.map(|unit| (bound * (1.0 - DOUBT) / unit).ceil() * unit);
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
