//! The few rows that label setting works on. Labels multiply with the rows, and a dozen for each
//! radar, if they are the right ones, prove nearly as much as all.

use rustc_hash::FxHashMap;

use crate::solve::{
    cover::{
        certificate::{Certificate, Relaxed},
        covering::Covering,
        disk::Disk,
        rows::Rows,
        separation,
    },
    trace::Part,
};

const FEW_ROWS: Part = Part("lazy rows");

/// The first rows number so many for each radar of the incumbent.
const ROWS_TO_A_RADAR: usize = 4;

/// New rows lie this share of a typical radius apart. More take more turns, and end with fewer rows.
const SPACING: f64 = 0.25;

/// The rows that were `known` to matter or else the heaviest, with their weights.
pub fn first(covering: &Covering, all: &Relaxed, known: &[usize], cover: &[Disk]) -> Relaxed {
    if !covering.control.trace.allows(FEW_ROWS) {
        return all.with_rows(covering, []);
    }
    let Relaxed { rows, certificate, .. } = all;
    let mut order = Vec::from_iter(0..rows.len());
    order.sort_by(|&a, &b| certificate.weights[b].total_cmp(&certificate.weights[a]));
    let mut heaviest = apart(covering, order.iter().map(|&row| rows.targets[row]).collect(), cover);
    heaviest.truncate(if known.is_empty() { ROWS_TO_A_RADAR * cover.len() } else { 0 });
    let few = Rows::new(covering, known.iter().copied().chain(heaviest));
    let mut weights = vec![0.0; few.len()];
    let places: FxHashMap<usize, usize> = few.targets.iter().copied().zip(0..).collect();
    // Weights that are dropped leave the others valid, for a lower bound.
    let mut bound = certificate.bound;
    for (row, &weight) in certificate.weights.iter().enumerate() {
        match places.get(&rows.targets[row]).copied() {
            Some(place) => weights[place] = weight,
            None => bound -= weight * f64::from(rows.demands[row]),
        }
    }
    let certificate = Certificate { weights, bound, excesses: certificate.excesses.clone() };
    Relaxed { rows: few, certificate, is_ordered: false }
}

/// The targets that lie near no earlier one.
pub fn apart(covering: &Covering, targets: Vec<usize>, cover: &[Disk]) -> Vec<usize> {
    // A range that costs nothing may be far longer than what its radar sees.
    let length = covering.extent * f64::from(covering.max_demand);
    let radii = cover.iter().map(|disk| disk.radius).sum::<f64>().min(length);
    let spacing = SPACING * radii / cover.len() as f64;
    separation::apart(
        covering,
        &Vec::from_iter(targets.into_iter().map(|target| (target, spacing))),
    )
}
