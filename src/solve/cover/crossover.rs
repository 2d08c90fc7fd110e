//! Combines two covers into one that costs no more than either.

use rustc_hash::FxHashMap;

use super::{covering::Covering, disk::Disk, order::leader};
use crate::solve::trace::Part;

pub const CROSSOVER: Part = Part("partition crossover");

/// Where the covers differ, takes the cheaper one for each group of disks. Those that one target
/// depends on are in one group, so the target is covered as in one of the two. Ties go to `one`.
pub fn best_of(covering: &Covering, one: &[Disk], other: &[Disk]) -> Vec<Disk> {
    if !covering.control.trace.allows(CROSSOVER) {
        return other.to_vec();
    }
    let sided = [one, other].into_iter().zip(0..);
    let mut sided =
        Vec::from_iter(sided.flat_map(|(all, side)| all.iter().map(move |&it| (it, side))));
    sided.sort_by_key(|(disk, _)| disk.key());
    let (mut chosen, mut differing) = (Vec::new(), Vec::<(Disk, usize)>::new());
    for copies in sided.chunk_by(|a, b| a.0.key() == b.0.key()) {
        let (first, second) = copies.split_at(copies.partition_point(|&(_, side)| side == 0));
        let shared = first.len().min(second.len());
        chosen.extend(first[..shared].iter().map(|&(disk, _)| disk));
        differing.extend(first[shared..].iter().chain(&second[shared..]).copied());
    }
    let groups = groups(covering, &chosen, &Vec::from_iter(differing.iter().map(|it| it.0)));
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

/// For each disk, a number that it shares with every other on its site, or on a target that the
/// `shared` ones leave short.
fn groups(covering: &Covering, shared: &[Disk], disks: &[Disk]) -> Vec<usize> {
    let mut needs = covering.demands.clone();
    for disk in shared {
        covering.each_held(disk, |target| needs[target] = needs[target].saturating_sub(1));
    }
    let mut leaders = Vec::from_iter(0..disks.len() as u32);
    let (mut holders, mut tenants) = (vec![None; needs.len()], FxHashMap::default());
    for (disk, index) in disks.iter().zip(0..) {
        // The newest disk leads its group.
        let mut join = |other: Option<u32>| {
            other.inspect(|&other| {
                let joined = leader(&mut leaders, other);
                leaders[joined as usize] = index;
            });
        };
        join(tenants.insert(disk.site, index).filter(|_| covering.one_per_site));
        covering.each_held(disk, |target| {
            join(holders[target].replace(index).filter(|_| needs[target] > 0));
        });
    }
    (0..disks.len() as u32).map(|index| leader(&mut leaders, index) as usize).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::{
        cover::{disk::total_cost, repair, samples::SeededRiver},
        instance::Control,
    };

    #[test]
    fn the_cross_of_two_covers_is_a_cover_and_often_cheaper_than_both() {
        let mut cheaper = 0;
        for seed in 0..48 {
            let sample = SeededRiver::new(seed, 200, 150.0);
            let sample = if seed % 2 == 0 { sample } else { sample.with_masts(seed, false) };
            let covering = Covering::new(sample.instance(), Control::until_gap(0.0));
            let [one, other] = [0, 1].map(|first| {
                let targets = (first..covering.targets.len()).step_by(7);
                let given = targets.filter_map(|target| covering.cheapest_disk(target, |_| true));
                repair::first_cover(&covering, &Vec::from_iter(given)).unwrap()
            });
            let crossed = best_of(&covering, &one, &other);
            for (target, &demand) in covering.demands.iter().enumerate() {
                let holding = crossed.iter().filter(|disk| covering.holds(disk, target));
                assert!(holding.count() >= demand as usize, "seed {seed}");
            }
            let least = total_cost(&one).min(total_cost(&other));
            assert!(total_cost(&crossed) <= least + 1e-9, "seed {seed}");
            cheaper += usize::from(total_cost(&crossed) < least - 1e-9);
        }
        assert!(cheaper > 12, "only {cheaper} were cheaper");
    }
}
