//! Turns a cover of some targets into a cover of all.

use super::model::{BankDisk, Strip, StripSpot};

/// How many disks on each side of a target may grow to reach it.
const NEIGHBOURS: usize = 2;

/// The indices of the spots that no disk holds.
pub(super) fn missed(spots: &[StripSpot], disks: &[BankDisk]) -> Vec<usize> {
    let mut held = vec![false; spots.len()];
    for disk in disks {
        for index in disk.abreast(spots) {
            held[index] |= disk.holds(&spots[index]);
        }
    }
    (0..spots.len()).filter(|&index| !held[index]).collect()
}

pub(super) fn sort(disks: &mut [BankDisk]) {
    disks.sort_by(|a, b| a.centre.along().total_cmp(&b.centre.along()));
}

/// The indices of the sorted disks whose centres are next to `along`.
pub(super) fn neighbours(disks: &[BankDisk], along: f64) -> std::ops::Range<usize> {
    let after = disks.partition_point(|disk| disk.centre.along() < along);
    after.saturating_sub(NEIGHBOURS)..disks.len().min(after + NEIGHBOURS)
}

/// Grows a nearby disk or adds a new one, whichever is cheaper, for each spot that the sorted
/// `disks` miss. None if some spot is out of every reach.
pub(super) fn completed(
    strip: &Strip,
    spots: &[StripSpot],
    disks: &[BankDisk],
) -> Option<Vec<BankDisk>> {
    let mut cover = disks.to_vec();
    for spot in missed(spots, disks).into_iter().map(|index| &spots[index]) {
        let latest = cover.len().saturating_sub(NEIGHBOURS).max(disks.len())..cover.len();
        let near = neighbours(disks, spot.along).chain(latest);
        if near.clone().any(|index| cover[index].holds(spot)) {
            continue;
        }
        let grown = near.filter_map(|index| {
            let BankDisk { centre, cost, .. } = cover[index];
            strip.disk(centre, centre.distance(spot)).map(|disk| (disk.cost - cost, index, disk))
        });
        let grown = grown.min_by(|a, b| a.0.total_cmp(&b.0));
        match strip.cheapest_disk(spot, grown.map_or(f64::INFINITY, |(extra, ..)| extra)) {
            Some(disk) => cover.push(disk),
            None => grown.map(|(_, index, disk)| cover[index] = disk)?,
        }
    }
    Some(cover)
}
