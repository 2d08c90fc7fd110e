//! Row dominance before any matrix is written: a target is implied by one that needs as many radars,
//! if every disk that holds that one holds it too.
//!
//! Under sight each pass over the targets asks about every one. Where they crowd few stands with a
//! few ranges each, nearly all are implied, and a few sight lines show it.

use rayon::prelude::*;

use super::{covering::Covering, disk::Disk};
use crate::{scene::cost::CostLaw, solve::trace::Part};

const ROW_DOMINANCE: Part = Part("row dominance");

/// Only targets within one stretch of so many are compared.
const STRETCH: usize = 1 << 14;

/// It pays where there are so many targets to each stand, and at most so many stands reach a target.
const TARGETS_TO_A_STAND: usize = 20;
const MOST_IN_REACH: usize = 400;

/// A target, and for each stand that sees it the least disk that holds it.
struct Kept {
    target: usize,
    holders: Vec<Disk>,
}

/// The instance's demands, less those of implied targets. None where that would not pay.
pub fn lesser_demands(covering: &Covering) -> Option<Vec<u32>> {
    let (count, trace) = (covering.targets.len(), covering.control.trace);
    let firsts = || (0..count).step_by(STRETCH);
    let pays = covering.has_sight()
        && covering.has_many_targets()
        && matches!(covering.law, CostLaw::Types(_) | CostLaw::Included)
        && covering.check().is_ok()
        && count >= TARGETS_TO_A_STAND * covering.stands.pieces().len()
        && firsts().all(|target| in_reach(covering, target).len() <= MOST_IN_REACH);
    (pays && trace.allows(ROW_DOMINANCE)).then(|| {
        let stretches = Vec::from_iter(firsts().map(|first| first..count.min(first + STRETCH)));
        let kept = || stretches.into_par_iter().flat_map_iter(|all| unimplied(covering, all));
        let mut demands = vec![0; covering.instance.demands.len()];
        for target in trace.timed(ROW_DOMINANCE, || kept().collect::<Vec<_>>()) {
            demands[covering.targets.origin[target] as usize] = covering.demands[target];
        }
        demands
    })
}

/// Those of the targets that no other implies, and all that there is no time to look at.
fn unimplied(covering: &Covering, targets: std::ops::Range<usize>) -> Vec<usize> {
    let implies = |Kept { target, holders }: &Kept, other: usize| {
        let point = covering.targets.point(other);
        // Distances come first, since they trace nothing.
        covering.demands[*target] >= covering.demands[other]
            && holders.iter().all(|it| it.centre.distance_squared(point) <= it.radius * it.radius)
            && holders.iter().all(|it| covering.sees(it.piece, other))
    };
    let (mut kept, mut unseen) = (Vec::<Kept>::new(), targets);
    while covering.check_now_and_then(unseen.start).is_ok()
        && let Some(target) = unseen.next()
    {
        // The one that implied its neighbour is tried first.
        if let Some(at) = kept.iter().rposition(|hard| implies(hard, target)) {
            kept[at..].rotate_left(1);
            continue;
        }
        let mut holders = in_reach(covering, target);
        holders.retain(|disk| covering.sees(disk.piece, target));
        let new = Kept { target, holders };
        kept.retain(|easy| easy.holders.len() < new.holders.len() || !implies(&new, easy.target));
        kept.push(new);
    }
    kept.into_iter().map(|it| it.target).chain(unseen).collect()
}

/// For each stand that can reach a target, the least disk that does, with all the range it pays for.
fn in_reach(covering: &Covering, target: usize) -> Vec<Disk> {
    let (point, stands) = (covering.targets.point(target), &covering.stands);
    let (mut disks, mut pending) = (Vec::new(), Vec::from_iter(stands.root()));
    while let Some(region) = pending.pop() {
        let distance = region.centre.distance(point) - region.radius - covering.blur;
        if let Some((index, piece)) = stands.piece(&region) {
            let disk = covering.tight_disk(index, piece.start, piece.start.distance_squared(point));
            disks.extend(disk.map(|disk| covering.widened(disk)));
        } else if distance <= covering.greatest_reach(region.max_range) {
            pending.extend(stands.halves(&region));
        }
    }
    disks
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solve::{
        cover::{repair, samples::SeededRiver},
        instance::{Control, Instance},
    };

    #[test]
    fn a_cover_of_the_few_that_are_kept_covers_all() {
        for seed in 0..24 {
            let sample = SeededRiver::new(seed, 3000, 10.0).with_masts(seed, false).with_types();
            let all = Covering::new(sample.instance(), Control::until_gap(0.0));
            let (kept, mut demands) = (unimplied(&all, 0..3000), vec![0; 3000]);
            assert!(kept.len() < 1000, "seed {seed}: {} are kept", kept.len());
            kept.iter().for_each(|&at| demands[all.targets.origin[at] as usize] = all.demands[at]);
            let few = Covering::new(Instance { demands: &demands, ..all.instance }, all.control);
            let cover = repair::first_cover(&few, &[]).unwrap();
            for (target, &demand) in all.demands.iter().enumerate() {
                let holding = cover.iter().filter(|&&disk| all.holds(&all.widened(disk), target));
                assert!(holding.count() >= demand as usize, "seed {seed}");
            }
        }
    }
}
