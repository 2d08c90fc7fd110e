//! Column generation: searches all the disks that can be drawn, without ever listing them all.

mod band;
mod candidates;
mod descent;

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::{band::Merit, descent::Quest};
use super::{
    rows::Rows,
    scene::{Disk, Scene, Stoppable},
};
use crate::geometry::Point;

/// Pricing gives one disk for each patch of bank whose radius is this share of the disk's.
const FINENESS: f64 = 0.06;

/// Weights on rows that prove a bound.
#[derive(Clone, Default)]
pub struct Proof {
    /// No disk holds more weight than its cost and its site's excess.
    pub weights: Vec<f64>,
    /// By piece, where sites bind and it is not 0.
    pub excesses: FxHashMap<u32, f64>,
    pub bound: f64,
}

impl Proof {
    pub fn excess(&self, piece: u32) -> f64 {
        self.excesses.get(&piece).copied().unwrap_or(0.0)
    }
}

/// A ball round every disk of a patch.
#[derive(Clone, Copy)]
pub struct Halo {
    pub centre: Point,
    pub radius: f64,
}

impl Halo {
    fn of(scene: &Scene, patch: &band::Band) -> Self {
        let radius = (patch.radii[1] + patch.region.radius) * (1.0 + 1e-9) + 8.0 * scene.blur;
        Self { centre: patch.region.centre, radius }
    }
}

/// Finds, in each patch, the disk whose weight most exceeds its cost, to within the share
/// `tolerance`. Also turns the weights into a proof, by lowering them where such disks lie.
pub fn price(
    scene: &Scene,
    rows: &Rows,
    weights: &[f64],
    tolerance: f64,
) -> Stoppable<(Vec<Disk>, Proof)> {
    let (disks, weights, excesses) = if scene.sites_bind() {
        let best = best_on_each_site(scene, rows, weights)?;
        let excesses = best.iter().map(|(disk, excess)| (disk.piece, *excess)).collect();
        (best.into_iter().map(|(disk, _)| disk).collect(), weights.to_vec(), excesses)
    } else {
        let (disks, lowered) = best_in_each_patch(scene, rows, weights, 1.0 + tolerance)?;
        (disks, lowered, FxHashMap::default())
    };
    let worth: f64 = weights.iter().zip(&rows.demands).map(|(y, &k)| y * f64::from(k)).sum();
    let bound = worth - excesses.values().sum::<f64>();
    Ok((disks, Proof { weights, excesses, bound }))
}

fn best_in_each_patch(
    scene: &Scene,
    rows: &Rows,
    weights: &[f64],
    margin: f64,
) -> Stoppable<(Vec<Disk>, Vec<f64>)> {
    let quest = Quest { scene, rows, merit: Merit::Ratio, bar: margin, fineness: FINENESS };
    let found = quest.over_patches(weights, false, |descent, patch, found| {
        let (halo, mut best) = (Halo::of(scene, &patch), None);
        descent.search(patch, |disk, _, ratio| {
            // A disk that is barely better would not repay the search for it.
            let ceiling = ratio + 0.2 * (ratio - 1.0);
            best = Some((scene.widened(disk), halo, ceiling));
            ceiling
        })?;
        found.extend(best);
        Ok(())
    })?;
    let mut ceilings = vec![margin; rows.len()];
    for (_, halo, ceiling) in &found {
        rows.within(halo.centre, halo.radius, |row| {
            ceilings[row as usize] = ceiling.max(ceilings[row as usize]);
        });
    }
    let lowered = weights.iter().zip(ceilings).map(|(weight, ceiling)| weight / ceiling).collect();
    Ok((found.into_iter().map(|(disk, ..)| disk).collect(), lowered))
}

/// Each site's disk of largest excess, where that is positive.
fn best_on_each_site(scene: &Scene, rows: &Rows, weights: &[f64]) -> Stoppable<Vec<(Disk, f64)>> {
    let quest = Quest { scene, rows, merit: Merit::Profit, bar: 0.0, fineness: 0.0 };
    let mut found = quest.over_patches(weights, false, |descent, patch, found| {
        descent.search(patch, |disk, _, excess| {
            found.push((scene.widened(disk), excess));
            0.0
        })
    })?;
    found.sort_by(|a, b| a.0.piece.cmp(&b.0.piece).then(b.1.total_cmp(&a.1)));
    found.dedup_by_key(|(disk, _)| disk.piece);
    Ok(found)
}

/// Every candidate whose reduced cost is at most `limit`, but only the cheapest of those that hold
/// the same rows. None if there are more than `most`.
pub fn cheap_disks(
    scene: &Scene,
    rows: &Rows,
    proof: &Proof,
    limit: f64,
    most: usize,
) -> Stoppable<Option<Vec<Disk>>> {
    let count = AtomicUsize::new(0);
    let quest =
        Quest { scene, rows, merit: Merit::Profit, bar: (-limit).next_down(), fineness: 0.25 };
    let mut found = quest.over_patches(&proof.weights, true, |descent, patch, found| {
        let mut cheapest = FxHashMap::<_, Disk>::default();
        if count.load(Ordering::Relaxed) <= most {
            descent.search(patch, |disk, held, profit| {
                if proof.excess(disk.piece) - profit <= limit {
                    let key = (held.fingerprint, scene.sites_bind().then_some(disk.piece));
                    let kept = cheapest.entry(key).or_insert(disk);
                    if (disk.cost, disk.radius) < (kept.cost, kept.radius) {
                        *kept = disk;
                    }
                }
                if cheapest.len() > most { f64::INFINITY } else { quest.bar }
            })?;
        }
        count.fetch_add(cheapest.len(), Ordering::Relaxed);
        found.extend(cheapest);
        Ok(())
    })?;
    if count.into_inner() > most {
        return Ok(None);
    }
    found.par_sort_by(|(a_key, a), (b_key, b)| {
        a_key.cmp(b_key).then(a.cost.total_cmp(&b.cost)).then(a.radius.total_cmp(&b.radius))
    });
    found.dedup_by_key(|(key, _)| *key);
    Ok(Some(found.into_iter().map(|(_, disk)| scene.widened(disk)).collect()))
}

/// Balls such that every disk whose reduced cost is at most `limit` lies within one of them.
pub fn halos(
    scene: &Scene,
    rows: &Rows,
    proof: &Proof,
    limit: f64,
    fineness: f64,
) -> Stoppable<Vec<Halo>> {
    let quest = Quest { scene, rows, merit: Merit::Profit, bar: (-limit).next_down(), fineness };
    quest.over_patches(&proof.weights, true, |_, patch, found| {
        found.push(Halo::of(scene, &patch));
        Ok(())
    })
}
