//! The few rows that label setting works on. Labels multiply with the rows, and a dozen for each
//! radar, if they are the right ones, prove nearly as much as all.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::solve::{
    cover::{
        certificate::{Certificate, Relaxed},
        covering::Covering,
        disk::Disk,
        rows::Rows,
        space::PointTree,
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

/// Of some targets that a cover misses, those that would cost it most, and none beside another.
pub fn hardest(covering: &Covering, mut missed: Vec<usize>, cover: &[Disk]) -> Vec<usize> {
    let centres = PointTree::new(cover.iter().map(|disk| disk.centre).zip(0..).collect());
    let longest = cover.iter().map(|disk| disk.radius).fold(0.0, f64::max);
    missed.sort_by_cached_key(|&target| {
        let point = covering.targets.point(target);
        let mut least = covering.cheapest_disk(target, |_| true).map_or(0.0, |disk| disk.cost);
        centres.within(point, 2.0 * longest, |near| {
            let disk = &cover[centres.origin[near] as usize];
            let wider =
                covering.tight_disk(disk.piece, disk.centre, disk.centre.distance_squared(point));
            if let Some(wider) =
                wider.filter(|it| it.cost > disk.cost && covering.sees(it.piece, target))
            {
                least = least.min(wider.cost - disk.cost);
            }
        });
        Reverse(least.to_bits())
    });
    apart(covering, missed, cover)
}

/// The targets that lie near no earlier one.
fn apart(covering: &Covering, targets: Vec<usize>, cover: &[Disk]) -> Vec<usize> {
    // A range that costs nothing may be far longer than what its radar sees.
    let length = covering.extent * f64::from(covering.max_demand);
    let radii = cover.iter().map(|disk| disk.radius).sum::<f64>().min(length);
    let spacing = SPACING * radii / cover.len() as f64;
    let point = |&target: &usize| covering.targets.point(target);
    let tree = PointTree::new(targets.iter().map(point).zip(0..).collect());
    let mut is_crowded = vec![false; targets.len()];
    let is_first = |&(index, target): &(usize, &usize)| {
        let is_first = !is_crowded[index];
        if is_first {
            tree.within(point(target), spacing, |near| {
                is_crowded[tree.origin[near] as usize] = true
            });
        }
        is_first
    };
    targets.iter().enumerate().filter(is_first).map(|(_, &target)| target).collect()
}
