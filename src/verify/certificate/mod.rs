//! Checks the weights that prove a bound.
//!
//! If no allowed disk holds more weight than it costs, then a plan's cost is at least the weight
//! that its disks hold, and so at least the sum of each weight times its point's demand.

mod banks;
pub(super) mod clusters;
pub(super) mod load;
mod sites;
mod weights;

use load::{Overload, Tariff, Weighted};
pub(super) use weights::by_position;

use super::{Check, Verdict, demand::Demand, wording::length};
use crate::{
    geometry::{Coord, Point},
    plan::Plan,
    scene::{Scene, Stands},
    text::position,
};

pub(super) fn check(plan: &Plan, demand: &Demand, verdict: &mut Verdict) {
    if plan.weights.is_empty() {
        return;
    }
    let proven = weights::place_all(plan, demand).and_then(|(points, total)| {
        let (load, excess) =
            weigh(points, demand, [1.0, 0.0]).map_err(|disk| describe(demand.scene, &disk))?;
        Ok((total / load - excess).max(0.0))
    });
    match proven {
        Ok(bound) => verdict.certified_bound = Some(bound),
        Err(message) => verdict.fault(Check::Certificate, message),
    }
}

/// [`weigh`], for weights at positions.
pub(super) fn overload(
    weights: &[(Coord, f64)],
    demand: &Demand,
    prices: [f64; 2],
) -> Result<(f64, f64), String> {
    let point = |&(position, weight): &(Coord, f64)| Weighted {
        point: demand.scene.frame.lift(position),
        weight,
    };
    let points = weights.iter().filter(|at| at.1 > 0.0).map(point).collect();
    weigh(points, demand, prices).map_err(|disk| describe(demand.scene, &disk))
}

/// The number to divide the weights by so that no disk holds more than the prices ask for it, and
/// the sum of the sites' excesses, which takes its place where a site holds one radar.
fn weigh(points: Vec<Weighted>, demand: &Demand, prices: [f64; 2]) -> Result<(f64, f64), Overload> {
    let scene = demand.scene;
    let rounding = rounding(scene, points.iter().map(|weighted| weighted.point));
    let tariff =
        |site_cost, max_range| Tariff { law: &scene.law, site_cost, max_range, prices, rounding };
    match &scene.stands {
        Stands::Banks { lines, site_cost, max_range } => {
            Ok((banks::load(lines, points, &tariff(*site_cost, *max_range))?.max(1.0), 0.0))
        }
        &Stands::Sites { stands: ref sites, one_per_site } => {
            let scales =
                sites::Scales { sight: demand.sight, tariff: tariff(0.0, 0.0), one_per_site };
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
