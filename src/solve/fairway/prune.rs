//! Drops the radars that a cover can do without.

use rayon::prelude::*;
use rstar::{
    RTree,
    primitives::{GeomWithData, Rectangle},
};

use super::{
    power::{Disk, Region},
    supply::Supply,
};
use crate::solve::instance::{Instance, Placement};

/// Drops spare radars, the dearest first. `sample` holds every target that needs a sight line.
pub(super) fn prune(
    region: Region,
    supply: &Supply,
    sample: Instance,
    radars: &[Placement],
) -> Vec<Placement> {
    let disks = supply.disks(radars);
    let watched = watched(supply, sample, radars, &disks);
    let mut spare = surplus(sample, &watched);

    let mut order: Vec<usize> = (0..radars.len()).collect();
    order.sort_by(|&a, &b| supply.cost(&radars[b]).total_cmp(&supply.cost(&radars[a])));
    let mut kept = vec![true; disks.len()];
    for radar in order {
        kept[radar] = false;
        let others = disks.iter().zip(&kept).filter_map(|(&disk, &kept)| kept.then_some(disk));
        if watched[radar].iter().all(|&target| spare[target] > 0)
            && is_spare(region, disks[radar], others)
        {
            watched[radar].iter().for_each(|&target| spare[target] -= 1);
        } else {
            kept[radar] = true;
        }
    }
    radars.iter().zip(kept).filter_map(|(&radar, kept)| kept.then_some(radar)).collect()
}

/// Whether every target of the sample has the radars that it needs.
pub(super) fn serves(supply: &Supply, sample: Instance, radars: &[Placement]) -> bool {
    let watched = watched(supply, sample, radars, &supply.disks(radars));
    surplus(sample, &watched).iter().all(|&spare| spare >= 0)
}

/// How many more radars each target has than it needs.
fn surplus(sample: Instance, watched: &[Vec<usize>]) -> Vec<i64> {
    let mut spare: Vec<i64> = sample.demands.iter().map(|&demand| -i64::from(demand)).collect();
    watched.iter().flatten().for_each(|&target| spare[target] += 1);
    spare
}

/// The targets that each radar watches.
fn watched(
    supply: &Supply,
    sample: Instance,
    radars: &[Placement],
    disks: &[Disk],
) -> Vec<Vec<usize>> {
    let boxes = disks[..radars.len()].iter().enumerate().map(|(radar, disk)| {
        let corner = |way: f64| [disk.centre.x, disk.centre.y].map(|at| at + way * disk.range);
        GeomWithData::new(Rectangle::from_corners(corner(-1.001), corner(1.001)), radar)
    });
    let tree = RTree::bulk_load(boxes.collect());
    let pairs = sample.targets.par_iter().enumerate().flat_map_iter(|(target, &point)| {
        (tree.locate_all_at_point([point.x, point.y]).map(|found| found.data))
            .filter(move |&radar| disks[radar].holds(point) && supply.sees(&radars[radar], point))
            .map(move |radar| (radar, target))
    });
    let mut watched = vec![Vec::new(); radars.len()];
    pairs.collect::<Vec<_>>().into_iter().for_each(|(radar, target)| watched[radar].push(target));
    watched
}

/// Whether the other disks cover every patch that this one touches.
fn is_spare(region: Region, disk: Disk, others: impl Iterator<Item = Disk>) -> bool {
    let others: Vec<Disk> = others.collect();
    let mut touched = region.patches.chunks(1).filter(|patch| {
        patch[0].ball.centre.distance(disk.centre) <= (patch[0].ball.radius + disk.range) * 1.001
    });
    touched.all(|patches| {
        Region { patches, ..region }.duties(&others).iter().all(|duty| duty.is_met(&others))
    })
}
