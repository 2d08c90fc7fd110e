//! Finds the point that each weight lies on, and what that point needs.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::load::Weighted;
use crate::{
    geometry::Coord,
    plan::Plan,
    scene::Scene,
    text,
    verify::{demand::Demand, fairway::Extent, shapes::key},
};

/// The certificate's weights for one requirement, with those at one position added up.
pub(super) fn by_position(
    plan: &Plan,
    scene: &Scene,
    part: usize,
) -> Result<Vec<(Coord, f64)>, String> {
    let place = |position| text::position(position, scene.frame.is_planar());
    let mut numbers = FxHashMap::default();
    let mut weights: Vec<(Coord, f64)> = Vec::new();
    let owners = plan.weight_owners.iter().chain(std::iter::repeat(&0));
    for (&(position, weight), _) in plan.weights.iter().zip(owners).filter(|it| *it.1 == part) {
        if !(weight.is_finite() && weight >= 0.0 && (position[0] + position[1]).is_finite()) {
            return Err(format!("the weight at {} is {weight}", place(position)));
        }
        let number = *numbers.entry(key(position)).or_insert(weights.len());
        if number == weights.len() {
            weights.push((position, 0.0));
        }
        weights[number].1 += weight;
    }
    Ok(weights)
}

/// The weights on points that need a radar, and the sum of each times its point's demand.
pub(super) fn place_all(
    plan: &Plan,
    demand: &Demand,
    weights: &[(Coord, f64)],
    part: usize,
) -> Result<(Vec<Weighted>, f64), String> {
    let scene = demand.scene;
    let place = |position| text::position(position, scene.frame.is_planar());
    let numbers: FxHashMap<_, usize> =
        weights.iter().zip(0..).map(|(at, number)| (key(at.0), number)).collect();
    let mut ks = vec![Vec::new(); weights.len()];
    let targets = scene.targets.coords.par_iter().zip(&scene.targets.k);
    let matches = targets.filter_map(|(&position, &k)| Some((*numbers.get(&key(position))?, k)));
    for (number, k) in matches.collect::<Vec<_>>() {
        if !ks[number].contains(&k) {
            ks[number].push(k);
        }
    }
    let fairways = Extent::all(scene);
    let weigh = |(&(position, weight), mut ks): (&(Coord, f64), Vec<u32>)| {
        let point = scene.frame.lift(position);
        ks.extend(fairways.iter().filter(|(_, fairway)| fairway.holds(point)).map(|&(k, _)| k));
        if ks.is_empty() {
            return Err(format!("the weight at {} lies on nothing to be watched", place(position)));
        }
        // A plan that leaves out what cannot be served owes such a point nothing.
        ks.retain(|&k| plan.uncovered.is_empty() || demand.can_be_met(point, k));
        let remaining = demand.remaining(point, ks.into_iter().max().unwrap_or(0));
        Ok((Weighted { point, weight, part }, f64::from(remaining) * weight))
    };
    let weighed: Vec<_> = weights.par_iter().zip(ks).map(weigh).collect();
    let mut weighed = weighed.into_iter().collect::<Result<Vec<_>, _>>()?;
    weighed.retain(|&(_, share)| share > 0.0);
    let total = weighed.iter().fold(0.0, |total, &(_, share)| total + share);
    if !total.is_finite() {
        return Err("the weights are too large to add up".into());
    }
    Ok((weighed.into_iter().map(|(weighted, _)| weighted).collect(), total))
}
