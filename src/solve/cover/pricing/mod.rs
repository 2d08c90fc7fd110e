//! Column generation: searches all the disks that can be drawn, without ever listing them all.

mod band;
mod candidates;
mod descent;

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use self::{
    band::{Held, Merit},
    descent::Subproblem,
};
use super::{
    certificate::Certificate,
    covering::{Covering, Stoppable},
    disk::{Disk, ROUNDING},
    rows::Rows,
    space::{Ball, StandRegion},
};

/// A patch is searched on only for a disk whose ratio exceeds 1 by this share more.
const BETTER_BY: f64 = 0.2;

/// Listing needs patches only to share out the work.
const LISTING_FINENESS: f64 = 0.25;

/// Pricing gives one disk for each patch of bank whose radius is this share of the disk's.
const FINENESS: f64 = 0.06;

/// A ball round every disk of a patch.
fn ball_round(covering: &Covering, patch: &band::Band) -> Ball {
    let radius = (patch.radii[1] + patch.region.radius) * (1.0 + ROUNDING) + 8.0 * covering.blur;
    Ball { centre: patch.region.centre, radius }
}

/// Finds, in each patch, the disk whose weight most exceeds its cost, to within the share
/// `tolerance`. Also turns the weights into a certificate, by lowering them where such disks lie.
pub fn price(
    covering: &Covering,
    rows: &Rows,
    weights: &[f64],
    tolerance: f64,
) -> Stoppable<(Vec<Disk>, Certificate)> {
    let (disks, weights, excesses) = if covering.one_per_site {
        let best = best_on_each_site(covering, rows, weights)?;
        let excesses = best.iter().map(|(disk, excess)| (disk.site, *excess)).collect();
        (best.into_iter().map(|(disk, _)| disk).collect(), weights.to_vec(), excesses)
    } else {
        let (disks, lowered) = best_in_each_patch(covering, rows, weights, 1.0 + tolerance)?;
        (disks, lowered, FxHashMap::default())
    };
    let worth: f64 = weights.iter().zip(&rows.demands).map(|(y, &k)| y * f64::from(k)).sum();
    let bound = worth - excesses.values().sum::<f64>();
    Ok((disks, Certificate { weights, excesses, bound }))
}

fn best_in_each_patch(
    covering: &Covering,
    rows: &Rows,
    weights: &[f64],
    margin: f64,
) -> Stoppable<(Vec<Disk>, Vec<f64>)> {
    let subproblem =
        Subproblem { covering, rows, merit: Merit::Ratio, bar: margin, fineness: FINENESS };
    let found = subproblem.over_patches(weights, false, |descent, patch, found| {
        let (ball, mut best) = (ball_round(covering, &patch), None);
        descent.search(patch, |disk, _, ratio| {
            // A disk that is barely better would not repay the search for it.
            let ceiling = ratio + BETTER_BY * (ratio - 1.0);
            best = Some((covering.widened(disk), ball, ceiling));
            ceiling
        })?;
        found.extend(best);
        Ok(())
    })?;
    let mut ceilings = vec![margin; rows.len()];
    for (_, ball, ceiling) in &found {
        rows.within(ball.centre, ball.radius, |row| {
            ceilings[row as usize] = ceiling.max(ceilings[row as usize]);
        });
    }
    let lowered = weights.iter().zip(ceilings).map(|(weight, ceiling)| weight / ceiling).collect();
    Ok((found.into_iter().map(|(disk, ..)| disk).collect(), lowered))
}

/// Each site's disk of largest excess, where that is positive.
fn best_on_each_site(
    covering: &Covering,
    rows: &Rows,
    weights: &[f64],
) -> Stoppable<Vec<(Disk, f64)>> {
    let subproblem = Subproblem { covering, rows, merit: Merit::Profit, bar: 0.0, fineness: 0.0 };
    let mut found = subproblem.over_patches(weights, false, |descent, patch, found| {
        descent.search(patch, |disk, _, excess| {
            found.push((covering.widened(disk), excess));
            0.0
        })
    })?;
    found.sort_by(|a, b| a.0.site.cmp(&b.0.site).then(b.1.total_cmp(&a.1)));
    found.dedup_by_key(|(disk, _)| disk.site);
    Ok(found)
}

/// Every candidate whose reduced cost is at most `limit`, unless another holds all its rows for no
/// more. None if there are more than `most`.
pub fn cheap_disks(
    covering: &Covering,
    rows: &Rows,
    certificate: &Certificate,
    limit: f64,
    most: usize,
) -> Stoppable<Option<Vec<Disk>>> {
    if let Some(ranges) = covering.fixed_ranges().filter(|_| covering.has_sight()) {
        let found = of_fixed_ranges(covering, rows, certificate, limit, &ranges)?;
        return Ok(Some(cheapest_of_each(covering, found)).filter(|disks| disks.len() <= most));
    }
    let count = AtomicUsize::new(0);
    let subproblem = Subproblem {
        covering,
        rows,
        merit: Merit::Profit,
        bar: (-limit).next_down(),
        fineness: LISTING_FINENESS,
    };
    let found = subproblem.over_patches(&certificate.weights, true, |descent, patch, found| {
        let mut cheapest = FxHashMap::<_, Disk>::default();
        if count.load(Ordering::Relaxed) <= most {
            descent.search(patch, |disk, held, profit| {
                if sure_excess(covering, certificate, disk.site) - profit <= limit {
                    let kept = cheapest.entry(likeness(covering, &disk, held)).or_insert(disk);
                    if (disk.cost, disk.radius) < (kept.cost, kept.radius) {
                        *kept = disk;
                    }
                }
                if cheapest.len() > most { f64::INFINITY } else { subproblem.bar }
            })?;
        }
        let mut cheapest = Vec::from_iter(cheapest);
        if cheapest.len() <= most && covering.has_sites() {
            // The largest disk of a stand does for all that cost the same.
            cheapest.sort_by(|(_, a), (_, b)| {
                a.piece.cmp(&b.piece).then(b.radius.total_cmp(&a.radius))
            });
            cheapest.dedup_by_key(|(_, disk)| (disk.piece, disk.cost));
        }
        count.fetch_add(cheapest.len(), Ordering::Relaxed);
        found.extend(cheapest);
        Ok(())
    })?;
    Ok((count.into_inner() <= most).then(|| cheapest_of_each(covering, found)))
}

/// With sight a region says little of its stands, so a few ranges are sooner tried on each.
fn of_fixed_ranges(
    covering: &Covering,
    rows: &Rows,
    certificate: &Certificate,
    limit: f64,
    ranges: &[f64],
) -> Stoppable<Vec<(Likeness, Disk)>> {
    let on_piece = |piece: u32| {
        covering.check()?;
        let centre = covering.piece(piece).start;
        let disks =
            ranges.iter().filter_map(|range| covering.tight_disk(piece, centre, range * range));
        let mut disks = Vec::from_iter(disks.map(|it| (covering.widened(it), Held::default())));
        let widest = disks.iter().map(|it| it.0.radius).fold(0.0, f64::max);
        rows.within(centre, widest, |row| {
            if covering.sees(piece, rows.targets[row as usize]) {
                let squared = rows.points[row as usize].distance_squared(centre);
                let holding = disks.iter_mut().filter(|it| squared <= it.0.radius * it.0.radius);
                holding.for_each(|(_, held)| held.add(row, certificate.weights[row as usize]));
            }
        });
        let if_cheap = |(disk, held): (Disk, Held)| {
            let waste = disk.cost + sure_excess(covering, certificate, disk.site) - held.weight;
            (waste <= limit && held.fingerprint != Held::default().fingerprint)
                .then(|| (likeness(covering, &disk, held), disk))
        };
        Ok(disks.into_iter().filter_map(if_cheap).collect())
    };
    let pieces = (0..covering.stands.pieces().len() as u32).into_par_iter();
    Ok(pieces.map(on_piece).collect::<Stoppable<Vec<Vec<_>>>>()?.concat())
}

/// The beam search charges a site's excess once its listed disks are passed over. A later disk on the same
/// stand repays that by covering their rows twice; one on another may not.
fn sure_excess(covering: &Covering, certificate: &Certificate, site: u32) -> f64 {
    if covering.stands.of_site(site).len() == 1 { certificate.excess(site) } else { 0.0 }
}

/// The same for disks of which the cheapest can stand for all.
type Likeness = (u128, Option<u32>);

fn likeness(covering: &Covering, disk: &Disk, held: Held) -> Likeness {
    (held.fingerprint, covering.sites_differ().then_some(disk.site))
}

fn cheapest_of_each(covering: &Covering, mut found: Vec<(Likeness, Disk)>) -> Vec<Disk> {
    found.par_sort_by(|(a_key, a), (b_key, b)| {
        a_key.cmp(b_key).then(a.cost.total_cmp(&b.cost)).then(a.radius.total_cmp(&b.radius))
    });
    found.dedup_by_key(|(key, _)| *key);
    found.into_iter().map(|(_, disk)| covering.widened(disk)).collect()
}

/// Regions and balls such that every disk whose reduced cost is at most `limit` stands in one of the
/// regions, and lies within its ball.
pub fn bounding_balls(
    covering: &Covering,
    rows: &Rows,
    certificate: &Certificate,
    limit: f64,
    fineness: f64,
) -> Stoppable<Vec<(StandRegion, Ball)>> {
    let subproblem =
        Subproblem { covering, rows, merit: Merit::Profit, bar: (-limit).next_down(), fineness };
    subproblem.over_patches(&certificate.weights, true, |_, patch, found| {
        found.push((patch.region, ball_round(covering, &patch)));
        Ok(())
    })
}
