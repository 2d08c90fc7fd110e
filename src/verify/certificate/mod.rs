//! Checks the weights that prove a bound.
//!
//! If no allowed disk holds more weight than it costs, then a plan's cost is at least the weight
//! that its disks hold, and so at least the sum of each weight times its point's demand.

mod banks;
pub(super) mod clusters;
pub(super) mod load;
mod shares;
mod sites;
mod weights;

use load::{Overload, Tariff, Weighted};
use shares::Claims;

use super::{demand::Duty, wording::length};
use crate::{
    geometry::{Coord, Point},
    plan::Plan,
    scene::{Scene, Stands},
    text::position,
};

/// The least cost that the certificate proves or, if `is_on_weight`, the least weight missed.
pub(super) fn check(
    scene: &Scene,
    plan: &Plan,
    duties: &[Duty],
    is_on_weight: bool,
) -> Result<Option<f64>, String> {
    // A plain certificate is one that lets no weight be missed at any price.
    let prices = plan.prices.map_or([f64::INFINITY, 1.0, 0.0], |at| [at.weight, at.cost, at.radar]);
    if plan.weights.is_empty() {
        return Ok(None);
    } else if plan.prices.is_some()
        && !prices.iter().all(|price| (0.0..f64::INFINITY).contains(price))
    {
        return Err(format!("the prices are {prices:?}"));
    } else if let Some(owner) = plan.weight_owners.iter().find(|&&owner| owner >= duties.len()) {
        return Err(format!("a weight belongs to requirement {owner}, and there is none such"));
    }
    let (mut points, mut whole, mut shares) = (Vec::new(), 0.0, Vec::new());
    for (part, Duty { demand, weights, spare }) in duties.iter().enumerate() {
        let placed = weights::by_position(plan, scene, part)?;
        if let Some(weights) = weights {
            let point = |&(position, weight): &(Coord, f64)| Weighted {
                point: scene.frame.lift(position),
                weight,
                part,
            };
            points.extend(placed.iter().filter(|at| at.1 > 0.0).map(point));
            shares.push((Claims::new(&placed, demand, weights), *spare));
        } else {
            let (more, total) = weights::place_all(plan, demand, &placed, part)?;
            points.extend(more);
            whole += total;
        }
    }
    let [per_weight, per_cost, per_radar] = prices;
    let (load, excess) = weigh(scene, points, duties, [per_cost, per_radar])
        .map_err(|disk| describe(scene, &disk))?;
    let charged = if is_on_weight { per_weight } else { 0.0 };
    let earned = shares.iter().map(|(claims, spare)| claims.earned(load, charged, *spare));
    let paid = |price: f64, limit: Option<f64>| match price > 0.0 {
        true => price * limit.unwrap_or(f64::INFINITY),
        false => 0.0,
    };
    let held = whole / load + earned.sum::<f64>() - excess;
    let held = held - paid(per_radar, scene.model.max_radars.map(f64::from));
    let bound = match is_on_weight {
        true => (held - paid(per_cost, scene.model.budget)) / per_weight,
        false => held / per_cost,
    };
    Ok(bound.is_finite().then_some(bound.max(0.0)))
}

/// The number to divide the weights by so that no disk holds more than the prices ask for it, and
/// the sum of the sites' excesses, which takes its place where a site holds one radar.
fn weigh(
    scene: &Scene,
    points: Vec<Weighted>,
    duties: &[Duty],
    prices: [f64; 2],
) -> Result<(f64, f64), Overload> {
    let rounding = rounding(scene, points.iter().map(|weighted| weighted.point));
    let tariff =
        |site_cost, max_range| Tariff { law: &scene.law, site_cost, max_range, prices, rounding };
    match &scene.stands {
        Stands::Banks { lines, site_cost, max_range } => {
            Ok((banks::load(lines, points, &tariff(*site_cost, *max_range))?.max(1.0), 0.0))
        }
        &Stands::Sites { stands: ref sites, one_per_site } => {
            let scales = sites::Scales { duties, tariff: tariff(0.0, 0.0), one_per_site };
            let stands: Vec<_> =
                sites.iter().copied().zip((0..).map(|stand| scene.mast_of(stand))).collect();
            let found = scales.weigh(&stands, &points)?;
            Ok(if one_per_site { (1.0, found) } else { (found.max(1.0), 0.0) })
        }
    }
}

/// How far two honest computations of a distance from a bank or site to a point may differ.
pub(super) fn rounding(scene: &Scene, points: impl Iterator<Item = Point>) -> f64 {
    if !scene.frame.is_planar() {
        return 1e-8;
    }
    let lines = if let Stands::Banks { lines, .. } = &scene.stands { &lines[..] } else { &[] };
    let places = points.chain(lines.iter().flatten().copied());
    let size = places.map(|Point { x, y, .. }| x.abs().max(y.abs())).fold(0.0, f64::max);
    4.0 * f64::EPSILON * size
}

fn describe(scene: &Scene, &Overload { centre, range, weight, cost }: &Overload) -> String {
    format!(
        "a radar at {} with a range of {} would hold a weight of {weight} but cost only {cost}",
        position(scene.frame.lower(centre), scene.frame.is_planar()),
        length(&scene.frame, range),
    )
}

/// Runs two jobs, side by side if they are `large`.
fn both<Output: Send>(
    large: bool,
    first: impl FnOnce() -> Output + Send,
    second: impl FnOnce() -> Output + Send,
) -> (Output, Output) {
    if large { rayon::join(first, second) } else { (first(), second()) }
}
