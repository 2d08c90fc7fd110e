//! Drops the radars that a cover can do without.

use rayon::prelude::*;
use rstar::{
    RTree,
    primitives::{GeomWithData, Rectangle},
};

use super::{
    duty::{Corner, Watcher},
    power::Circle,
    region::{ROOM, Region},
    supply::Supply,
};
use crate::solve::instance::{Instance, Placement};

/// More keep the threads busy, and fewer stop sooner after the first miss.
const PATCHES_AT_ONCE: usize = 16;

/// Drops spare radars, the dearest first, unless it `gives_up`.
pub(super) fn prune(
    region: Region,
    supply: &Supply,
    sample: Instance,
    radars: &[Placement],
    gives_up: &dyn Fn() -> bool,
) -> Option<Vec<Placement>> {
    let watchers = supply.watchers(radars);
    let watched = watched(sample, &watchers[..radars.len()]);
    let mut spare = surplus(sample, &watched);

    let mut order: Vec<usize> = (0..radars.len()).collect();
    order.sort_by(|&a, &b| supply.cost(&radars[b]).total_cmp(&supply.cost(&radars[a])));
    let mut kept = vec![true; watchers.len()];
    for radar in order {
        if gives_up() {
            return None;
        }
        kept[radar] = false;
        let others = watchers.iter().zip(&kept).filter_map(|(&other, &kept)| kept.then_some(other));
        if watched[radar].iter().all(|&target| spare[target] > 0)
            && is_spare(region, supply, watchers[radar].circle, &others.collect::<Vec<_>>())
        {
            watched[radar].iter().for_each(|&target| spare[target] -= 1);
        } else {
            kept[radar] = true;
        }
    }
    Some(radars.iter().zip(kept).filter_map(|(&radar, kept)| kept.then_some(radar)).collect())
}

/// The targets of the sample that lack radars.
pub(super) fn unserved(supply: &Supply, sample: Instance, radars: &[Placement]) -> Vec<usize> {
    let watched = watched(sample, &supply.watchers(radars)[..radars.len()]);
    let spares = surplus(sample, &watched).into_iter().enumerate();
    spares.filter_map(|(target, spare)| (spare < 0).then_some(target)).collect()
}

/// How many more radars each target has than it needs.
fn surplus(sample: Instance, watched: &[Vec<usize>]) -> Vec<i64> {
    let mut spare: Vec<i64> = sample.demands.iter().map(|&demand| -i64::from(demand)).collect();
    watched.iter().flatten().for_each(|&target| spare[target] += 1);
    spare
}

/// The targets that each radar watches.
fn watched(sample: Instance, radars: &[Watcher]) -> Vec<Vec<usize>> {
    let boxes = radars.iter().enumerate().map(|(radar, watcher)| {
        let Circle { centre, range } = watcher.circle;
        let corner = |way: f64| [centre.x, centre.y].map(|at| at + way * range);
        GeomWithData::new(Rectangle::from_corners(corner(-ROOM), corner(ROOM)), radar)
    });
    let tree = RTree::bulk_load(boxes.collect());
    let pairs = sample.targets.par_iter().enumerate().flat_map_iter(|(target, &point)| {
        (tree.locate_all_at_point([point.x, point.y]).map(|found| found.data))
            .filter(move |&radar| radars[radar].watches(Corner::at(point)))
            .map(move |radar| (radar, target))
    });
    let mut watched = vec![Vec::new(); radars.len()];
    pairs.collect::<Vec<_>>().into_iter().for_each(|(radar, target)| watched[radar].push(target));
    watched
}

/// Whether the others cover every patch that a circle touches.
fn is_spare(region: Region, supply: &Supply, circle: Circle, others: &[Watcher]) -> bool {
    let mut touched = region.touched_by(&[circle]);
    // A radar that is needed is mostly needed near its foot.
    touched.sort_by_key(|patch| patch.ball.centre.distance(circle.centre).to_bits());
    let is_covered =
        |patches| supply.misses(Region { patches, ..region }, others).iter().all(Vec::is_empty);
    touched.chunks(PATCHES_AT_ONCE).all(is_covered)
}
