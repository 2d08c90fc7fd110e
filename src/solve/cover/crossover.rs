//! Combines two full covers into one that costs no more than either.

use super::{disk::Disk, order::leader, space::PointTree};
use crate::solve::trace::Part;

pub const CROSSOVER: Part = Part("partition crossover");

/// Where the covers differ, takes the cheaper one for each group of overlapping disks. The disks
/// that hold one target all overlap, so the target is covered as in one of the two. Ties go to `one`.
pub fn best_of(one: &[Disk], other: &[Disk]) -> Vec<Disk> {
    let mut sided: Vec<(Disk, usize)> = [one, other]
        .iter()
        .zip(0..)
        .flat_map(|(cover, side)| cover.iter().map(move |&disk| (disk, side)))
        .collect();
    sided.sort_by_key(|(disk, _)| disk.key());
    let (mut chosen, mut differing) = (Vec::new(), Vec::new());
    for copies in sided.chunk_by(|a, b| a.0.key() == b.0.key()) {
        let (first, second) = copies.split_at(copies.partition_point(|&(_, side)| side == 0));
        let shared = first.len().min(second.len());
        chosen.extend(first[..shared].iter().map(|&(disk, _)| disk));
        differing.extend(first[shared..].iter().chain(&second[shared..]).copied());
    }
    // Copies of a disk would each meet all the copies of its neighbours.
    let kinds = || differing.chunk_by(|a, b| a.0 == b.0);
    let groups = overlapping(&kinds().map(|copies| copies[0].0).collect::<Vec<_>>());
    let groups: Vec<usize> =
        kinds().zip(groups).flat_map(|(copies, group)| copies.iter().map(move |_| group)).collect();
    let mut costs = vec![[0.0; 2]; differing.len()];
    for (&(disk, side), &group) in differing.iter().zip(&groups) {
        costs[group][side] += disk.cost;
    }
    let cheaper = |group: usize| usize::from(costs[group][1] < costs[group][0] * (1.0 - 1e-12));
    let winners =
        differing.iter().zip(&groups).filter(|&(&(_, side), &group)| side == cheaper(group));
    chosen.extend(winners.map(|(&(disk, _), _)| disk));
    chosen
}

/// For each disk, a number that it shares with every disk that it touches.
fn overlapping(disks: &[Disk]) -> Vec<usize> {
    let tree = PointTree::new(disks.iter().map(|disk| disk.centre).zip(0..).collect());
    let mut leaders: Vec<u32> = (0..disks.len() as u32).collect();
    for (disk, index) in disks.iter().zip(0..) {
        // Each pair is found from its larger disk.
        tree.within(disk.centre, 2.001 * disk.radius, |near| {
            let other = &disks[tree.origin[near] as usize];
            if disk.touches(other) {
                let joined = leader(&mut leaders, tree.origin[near]);
                leaders[joined as usize] = leader(&mut leaders, index);
            }
        });
    }
    (0..disks.len() as u32).map(|index| leader(&mut leaders, index) as usize).collect()
}
