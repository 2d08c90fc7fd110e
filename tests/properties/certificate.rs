//! The checker weighs a certificate as the list of every disk does, with no solver involved.

use riparian::{Check, Plan, Verdict};
use serde_json::json;

use crate::{
    case::Case,
    for_seeds,
    generate::{Feature, case, some_features},
    oracle::Disk,
    require,
};

/// The verdict on a plan with these weights and no radars.
fn weigh(case: &Case, weights: &[f64], scale: f64) -> Verdict {
    let row = |(target, weight): (&crate::case::Target, &f64)| {
        [target.at[0], target.at[1], weight * scale]
    };
    let rows: Vec<_> = case.targets.iter().zip(weights).map(row).collect();
    let header =
        json!({"format": 1, "status": "feasible", "cost": 0, "certificate": {"weights": rows}});
    let file = json!({"type": "FeatureCollection", "plan": header, "features": []});
    case.builder().build().unwrap().verify(&Plan::from_json(&file.to_string()).unwrap())
}

fn held(weights: &[f64], (targets, _): Disk) -> f64 {
    (0..weights.len())
        .filter(|target| targets >> target & 1 == 1)
        .map(|target| weights[target])
        .sum()
}

/// Random weights, raised in turn until nearly every target lies in a disk that is nearly full.
fn crowded_weights(seed: u64, disks: &[Disk], demands: &[u32]) -> Vec<f64> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut weights = vec![0.0; demands.len()];
    let mut room: Vec<f64> =
        disks.iter().map(|disk| if disk.1 < 1e-3 { 0.0 } else { disk.1 }).collect();
    for share in [0.05, 0.1, 0.2, 0.5, 0.99] {
        for target in (0..demands.len()).filter(|&target| demands[target] > 0) {
            let holders = || (0..disks.len()).filter(|&disk| disks[disk].0 >> target & 1 == 1);
            let least = holders().map(|disk| room[disk]).reduce(f64::min).unwrap_or(0.0);
            let rise = least * share * (1.0 - 0.2 * random.f64());
            holders().for_each(|disk| room[disk] -= rise);
            weights[target] += rise;
        }
    }
    weights
}

/// The sum of weight times demand, where targets that coincide count as the neediest of them.
fn total(case: &Case, weights: &[f64]) -> f64 {
    let demands = case.demands();
    let neediest = |at| {
        let here = case.targets.iter().zip(&demands).filter(|(target, _)| target.at == at);
        here.map(|(_, &demand)| f64::from(demand)).fold(0.0, f64::max)
    };
    case.targets.iter().zip(weights).map(|(target, weight)| neediest(target.at) * weight).sum()
}

fn proves(verdict: &Verdict, bound: f64) -> Result<(), String> {
    let close = |found: f64| (found - bound).abs() <= 3e-7 * bound + 1e-9;
    require(verdict.certified_bound().is_some_and(close), || {
        format!("proves {:?}, not {bound}: {:?}", verdict.certified_bound(), verdict.faults())
    })
}

#[test]
fn a_full_disk_passes_and_a_millionth_more_fails() {
    for_seeds(300, |seed| {
        let mut features = some_features(seed);
        features.retain(|&feature| feature != Feature::OnePerSite);
        let case = case(seed, &features, [3, 12, 40][seed as usize % 3]);
        let disks = case.disks().concat();
        let weights = crowded_weights(seed, &disks, &case.demands());
        let load = disks.iter().map(|&disk| held(&weights, disk) / disk.1).fold(0.0, f64::max);
        if load == 0.0 {
            return proves(&weigh(&case, &weights, 1.0), 0.0);
        }
        let inflated = weigh(&case, &weights, (1.0 + 1e-6) / load);
        let refused = inflated.faults().iter().any(|fault| fault.check == Check::Certificate);
        require(refused && inflated.certified_bound().is_none(), || "inflation passes".into())
            .and(proves(&weigh(&case, &weights, 1.0 / load), total(&case, &weights) / load))
            .map_err(|fault| format!("{features:?}: {fault}\n{case:?}"))
    });
}

#[test]
fn with_one_radar_per_site_each_excess_is_subtracted() {
    for_seeds(100, |seed| {
        let features = [some_features(seed), vec![Feature::OnePerSite, Feature::LargerK]].concat();
        let case = case(seed, &features, 20);
        let sites = case.disks();
        let weights = crowded_weights(seed, &sites.concat(), &case.demands());
        let excess = |disks: &Vec<Disk>| {
            disks.iter().map(|&disk| 1.5 * held(&weights, disk) - disk.1).fold(0.0, f64::max)
        };
        let bound = 1.5 * total(&case, &weights) - sites.iter().map(excess).sum::<f64>();
        proves(&weigh(&case, &weights, 1.5), bound.max(0.0))
            .map_err(|fault| format!("{features:?}: {fault}\n{case:?}"))
    });
}
