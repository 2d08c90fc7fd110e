//! Turns any set of disks into a full cover from which no radar can be removed.

use std::hash::BuildHasher;

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{
    covering::{Covering, Stoppable},
    disk::{Disk, total_cost},
    one_centre::cheaper_disk,
    separation,
};
use crate::solve::trace::Part;

pub const GREEDY: Part = Part("greedy");
const RELOCATION: Part = Part("relocation");

/// A gain below this share of the gap asked for is not worth another pass.
const SLIGHT_GAIN: f64 = 0.1;
/// Of the targets that a cover misses, those within this many radii of a worse one are not named.
const SPACING: f64 = 0.02;

/// A new disk tries so many radii, each this many times the next.
const RADII: usize = 100;
const RADIUS_STEP: f64 = 1.25;

/// A disk moves only to save this share of its cost.
const LEAST_SAVING: f64 = 1e-7;

/// Growing a disk tends to repair the misses nearby too, so it may cost this many times a new one.
const GROWTH_PREFERENCE: f64 = 4.0;

/// Relocation gains little after this many passes.
const MOST_PASSES: usize = 3;

/// The most disks that are relocated at once.
const BATCH: usize = 16;

/// After this many forced changes of stand, a draft is given up.
const MOST_FORCED: usize = 1000;

/// A cover in the making: disks, and how well they cover every target.
struct PartialCover<'a> {
    covering: &'a Covering<'a>,
    disks: Vec<Disk>,
    /// For each target, the disks that hold it less its demand.
    spare: Vec<i32>,
    /// The sites that can take no further radar.
    taken: FxHashSet<u32>,
    /// How often a stand was changed at the expense of other targets.
    forced: usize,
}

/// A full cover, made quickly from `given` disks and new ones. A heuristic, which can fail
/// only where the stands of a site exclude each other and none sees all that the others do.
pub fn first_cover(covering: &Covering, given: &[Disk]) -> Option<Vec<Disk>> {
    let (disks, is_full) = greedy(covering, given);
    is_full.then_some(disks)
}

/// The same disks, and whether they are a full cover.
pub fn greedy(covering: &Covering, given: &[Disk]) -> (Vec<Disk>, bool) {
    let mut draft = PartialCover::new(covering, given);
    for target in 0..covering.targets.len() {
        draft.serve(target, given.len(), true);
    }
    let is_full = draft.settle();
    draft.trim();
    (draft.disks, is_full)
}

/// A full cover without its needless radars and range, unless the disks cannot be made one.
pub fn trimmed(covering: &Covering, cover: &[Disk]) -> Stoppable<Option<Vec<Disk>>> {
    let (draft, is_full) = PartialCover::repaired(covering, cover, &[])?;
    Ok(is_full.then_some(draft.disks))
}

/// A cover that stays close to `disks`, and the targets that those miss most. It is full wherever
/// [`first_cover`] cannot fail.
pub fn repaired(covering: &Covering, disks: &[Disk]) -> Stoppable<(Vec<Disk>, Vec<usize>)> {
    let whole = Vec::from_iter(disks.iter().map(|&disk| (disk, 1.0)));
    let missed = separation::worst(covering, &whole, 0.5, [SPACING; 2]);
    if missed.is_empty() {
        return Ok((disks.to_vec(), missed));
    }
    let (mut draft, _) = PartialCover::repaired(covering, disks, &missed)?;
    let trace = covering.control.trace;
    for _ in (0..MOST_PASSES).filter(|_| trace.allows(RELOCATION)) {
        let before = total_cost(&draft.disks);
        trace.timed(RELOCATION, || draft.relocate())?;
        draft.trim();
        if total_cost(&draft.disks) > before * (1.0 - SLIGHT_GAIN * covering.control.gap) {
            break;
        }
    }
    Ok((draft.disks, missed))
}

/// How many of the first disks lie apart from each other, up to a batch.
fn count_apart(disks: &[Disk]) -> usize {
    let most = disks.len().min(BATCH);
    (1..most).find(|&end| disks[..end].iter().any(|disk| disk.touches(&disks[end]))).unwrap_or(most)
}

impl<'a> PartialCover<'a> {
    fn new(covering: &'a Covering<'a>, disks: &[Disk]) -> Self {
        let spare = covering.demands.iter().map(|&demand| -(demand as i32)).collect();
        let mut draft =
            Self { covering, disks: Vec::new(), spare, taken: FxHashSet::default(), forced: 0 };
        let mut largest_first = disks.to_vec();
        largest_first.sort_by(|a, b| b.radius.total_cmp(&a.radius));
        for disk in largest_first {
            if !draft.taken.contains(&disk.site) {
                draft.add(disk);
            }
        }
        draft
    }

    fn repaired(
        covering: &'a Covering<'a>,
        disks: &[Disk],
        worst: &[usize],
    ) -> Stoppable<(Self, bool)> {
        let mut draft = Self::new(covering, disks);
        for target in worst.iter().copied().chain(0..covering.targets.len()) {
            if draft.spare[target] < 0 {
                covering.check()?;
                draft.serve(target, draft.disks.len(), false);
            }
        }
        let is_full = draft.settle();
        draft.trim();
        Ok((draft, is_full))
    }

    fn add(&mut self, disk: Disk) {
        if self.covering.one_per_site {
            self.taken.insert(disk.site);
        }
        self.count(&disk, None, 1);
        self.disks.push(disk);
    }

    /// Adds `change` to the count of the targets that `outer` holds and `inner` does not.
    fn count(&mut self, outer: &Disk, inner: Option<&Disk>, change: i32) {
        let ring =
            [inner.map_or(-1.0, |disk| disk.radius * disk.radius), outer.radius * outer.radius];
        let (covering, spare) = (self.covering, &mut self.spare);
        covering.targets.in_ring(outer.centre, ring, &mut |run| {
            if covering.has_sight() {
                run.filter(|&target| covering.sees(outer.piece, target))
                    .for_each(|target| spare[target] += change);
            } else {
                spare[run].iter_mut().for_each(|spare| *spare += change);
            }
        });
    }

    /// Meets a target's demand, by growing some of the first `growable` disks or by adding disks.
    /// New ones are `generous` when the targets round about are still to be served.
    fn serve(&mut self, target: usize, growable: usize, generous: bool) {
        while self.spare[target] < 0 {
            let fresh = self.covering.cheapest_disk(target, |piece| self.is_free(piece));
            let growable = if self.covering.one_per_site { self.disks.len() } else { growable };
            let limit = fresh.map_or(f64::INFINITY, |disk| {
                disk.cost * if generous { 1.0 } else { GROWTH_PREFERENCE }
            });
            match (self.cheapest_growth(target, growable, limit), fresh) {
                (Some((index, grown)), _) => self.replace(index, grown),
                (None, Some(disk)) if generous => {
                    let disk = self.economical(disk);
                    let copies = if self.covering.one_per_site { 1 } else { -self.spare[target] };
                    (0..copies).for_each(|_| self.add(disk));
                }
                (None, Some(disk)) => self.add(self.covering.widened(disk)),
                (None, None) => match self.forced_growth(target) {
                    Some((index, grown)) => self.replace(index, grown),
                    None => return,
                },
            }
        }
    }

    /// Serves the targets that forced growth has left short. False if some still are.
    fn settle(&mut self) -> bool {
        let mut settled = 0;
        while settled < self.forced {
            settled = self.forced;
            (0..self.spare.len()).for_each(|target| self.serve(target, self.disks.len(), false));
        }
        self.spare.iter().all(|&spare| spare >= 0)
    }

    fn replace(&mut self, index: usize, disk: Disk) {
        let before = std::mem::replace(&mut self.disks[index], disk);
        if before.piece == disk.piece {
            self.count(&disk, Some(&before), 1);
        } else {
            self.count(&before, None, -1);
            self.count(&disk, None, 1);
        }
    }

    /// The disks that could stand in for one that misses a target: as large, on any stand of its
    /// site, and reaching the target, though they may not see it.
    fn growths(&self, disk: &Disk, target: usize) -> impl Iterator<Item = Disk> {
        let covering = self.covering;
        let squared = disk.centre.distance_squared(covering.targets.point(target));
        let stands =
            if covering.holds(disk, target) { &[] } else { covering.stands.of_site(disk.site) };
        let (centre, squared) = (disk.centre, squared.max(disk.radius * disk.radius));
        stands.iter().filter_map(move |&piece| covering.tight_disk(piece, centre, squared))
    }

    fn cheapest_growth(&self, target: usize, among: usize, limit: f64) -> Option<(usize, Disk)> {
        let (mut best, mut least) = (None, limit);
        for (index, disk) in self.disks[..among].iter().enumerate() {
            for grown in self.growths(disk, target) {
                if grown.cost - disk.cost < least
                    && self.covering.sees(grown.piece, target)
                    && (grown.piece == disk.piece || !self.loses_a_dependant(disk, grown.piece))
                {
                    least = grown.cost - disk.cost;
                    best = Some((index, self.covering.widened(grown)));
                }
            }
        }
        best
    }

    fn loses_a_dependant(&self, disk: &Disk, piece: u32) -> bool {
        let is_lost = |target| self.depends(target, disk) && !self.covering.sees(piece, target);
        self.covering.targets.farthest(disk.centre, disk.radius, is_lost).is_some()
    }

    /// Where every site that sees a target is in use, one changes its stand whatever it then
    /// misses. The choice goes round, so that two targets cannot take one site from each other for ever.
    fn forced_growth(&mut self, target: usize) -> Option<(usize, Disk)> {
        let growths =
            self.disks.iter().enumerate().flat_map(|(index, disk)| {
                self.growths(disk, target).map(move |grown| (index, grown))
            });
        let growths: Vec<_> =
            growths.filter(|(_, grown)| self.covering.sees(grown.piece, target)).collect();
        if growths.is_empty() || self.forced >= MOST_FORCED {
            return None;
        }
        self.forced += 1;
        Some(growths[FxBuildHasher.hash_one(self.forced) as usize % growths.len()])
    }

    /// The disk grown to the radius at which a length of river costs least.
    fn economical(&self, disk: Disk) -> Disk {
        let radii =
            std::iter::successors(Some(self.covering.extent), |radius| Some(radius / RADIUS_STEP));
        let per_length = |disk: &Disk| disk.cost / disk.radius;
        let best = radii
            .take(RADII)
            .take_while(|&radius| radius > disk.radius)
            .filter_map(|radius| self.covering.tight_disk(disk.piece, disk.centre, radius * radius))
            .fold(disk, |best, other| {
                if per_length(&other) < per_length(&best) * (1.0 - 1e-9) { other } else { best }
            });
        self.covering.widened(best)
    }

    /// Shrinks each disk to the targets that depend on it, and drops those on which none does.
    fn trim(&mut self) {
        let mut disks = std::mem::take(&mut self.disks);
        // Removal goes first, or a shrunk disk would leave targets to one that could have gone.
        disks.sort_by(|a, b| a.radius.total_cmp(&b.radius));
        disks.retain(|disk| {
            self.needed_part(disk).is_some() || {
                self.count(disk, None, -1);
                false
            }
        });
        for disk in disks.iter_mut().rev() {
            if let Some(needed) = self.needed_part(disk) {
                self.count(disk, Some(&needed), -1);
                *disk = needed;
            }
        }
        if self.covering.one_per_site {
            self.taken = disks.iter().map(|disk| disk.site).collect();
        }
        self.disks = disks;
    }

    /// Moves each disk to where the targets that depend on it cost least to hold.
    fn relocate(&mut self) -> Stoppable<()> {
        let mut start = 0;
        while start < self.disks.len() {
            self.covering.check()?;
            // Disks that share no target cannot leave one to each other, so they can move at once.
            let batch = &self.disks[start..start + count_apart(&self.disks[start..])];
            let moves: Vec<_> = batch.par_iter().map(|disk| self.better_placed(disk)).collect();
            for (index, &moved) in (start..).zip(&moves) {
                let disk = self.disks[index];
                if let Some(moved) = moved.filter(|moved| self.may_move(&disk, moved.piece)) {
                    self.count(&disk, None, -1);
                    self.count(&moved, None, 1);
                    if self.taken.remove(&disk.site) {
                        self.taken.insert(moved.site);
                    }
                    self.disks[index] = moved;
                }
            }
            start += moves.len();
        }
        Ok(())
    }

    fn better_placed(&self, disk: &Disk) -> Option<Disk> {
        let mut dependants = Vec::new();
        self.covering.targets.within(disk.centre, disk.radius, |target| {
            if self.depends(target, disk) {
                dependants.push(target);
            }
        });
        let free = |piece| self.may_move(disk, piece);
        cheaper_disk(
            self.covering,
            &dependants,
            disk.centre,
            disk.cost * (1.0 - LEAST_SAVING),
            free,
        )
    }

    fn may_move(&self, disk: &Disk, piece: u32) -> bool {
        self.covering.piece(piece).site == disk.site || self.is_free(piece)
    }

    fn is_free(&self, piece: u32) -> bool {
        !self.taken.contains(&self.covering.piece(piece).site)
    }

    /// Whether a target within the disk's radius would be short of cover without it.
    fn depends(&self, target: usize, disk: &Disk) -> bool {
        self.spare[target] <= 0 && self.covering.sees(disk.piece, target)
    }

    fn needed_part(&self, disk: &Disk) -> Option<Disk> {
        let depends = |target: usize| self.depends(target, disk);
        let squared = self.covering.targets.farthest(disk.centre, disk.radius, depends)?;
        let tight = self.covering.tight_disk(disk.piece, disk.centre, squared);
        Some(tight.filter(|tight| tight.radius < disk.radius).unwrap_or(*disk))
    }
}
