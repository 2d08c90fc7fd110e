//! Solves one scene at several site costs.

use std::time::Instant;

use super::{
    planning::{Needs, plan_at},
    search::Search,
    service::{Service, StandIndex},
};
use crate::{
    error::{Error, ReasonKind, Result},
    plan::sweep::{Sweep, Varied},
    scene::Scene,
    settings::{BUDGET, BUDGETS, MAX_RADARS, RADAR_COUNTS, SHARE, units::check_amount},
    text::significant,
};

/// So many targets tell the width of the river well enough.
const SAMPLE: usize = 1000;

pub(crate) fn sweep(scene: &Scene, site_costs: &[f64], search: &Search) -> Result<Sweep> {
    search.check(scene)?;
    if scene.model.is_partial() {
        return Err(Error::refusal(ReasonKind::Conflict.because(format!(
            "a sweep of site costs watches everything, so it takes no {BUDGET}, {MAX_RADARS} or \
             {SHARE}; {BUDGETS} and {RADAR_COUNTS} sweep those"
        ))));
    }
    site_costs.iter().try_for_each(|&cost| check_amount("a site cost", cost))?;
    if !scene.sites.is_empty() && scene.sites.iter().all(|site| site.own_cost.is_some()) {
        return Err(Error::setting(
            "every site has a cost of its own, so there is no site cost to sweep",
        ));
    }
    let index = StandIndex::default();
    let service = Service::new(scene, &index, &[]);
    let needs = Needs::of(&service, search)?;
    let mut costs = if site_costs.is_empty() { usual_costs(&service) } else { site_costs.to_vec() };
    costs.sort_by(f64::total_cmp);
    costs.dedup();
    let mut plans = Vec::new();
    for &cost in &costs {
        if !plans.is_empty() && search.is_interrupted() {
            break;
        }
        let mut plan = plan_at(&service, &scene.stands_at(cost), &needs, search, Instant::now())?;
        plan.model.iter_mut().for_each(|model| model.site_cost = Some(cost));
        plans.push((cost, plan));
    }
    Ok(Sweep { varied: Varied::SiteCost, unsolved: costs.len() - plans.len(), plans })
}

/// Round site costs on the scale of what it costs to reach the farthest of a sample of targets.
fn usual_costs(service: &Service) -> Vec<f64> {
    let scene = service.scene;
    let points = &scene.targets.points;
    let sample =
        points.iter().step_by(points.len() / SAMPLE + 1).map(|&point| service.distance(point));
    let water = scene.river.as_ref().and_then(|river| river.water.as_ref());
    let fallback = water.map_or_else(|| scene.span() / 100.0, |water| water.mean_width() / 2.0);
    let reach = sample.reduce(f64::max).filter(|&reach| reach > 0.0).unwrap_or(fallback);
    let cost = scene.law.of(reach, f64::INFINITY);
    let scale = if cost.is_normal() { cost } else { 1.0 };
    (-1..=5).map(|power| significant(scale * 4f64.powi(power), 1)).collect()
}
