//! Turns any set of disks into a full cover from which no radar can be removed.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{
    recentre::cheaper_disk,
    record::total_cost,
    scene::{Disk, Scene, Stoppable},
    space::LEAF_SIZE,
};

/// Growing a disk tends to mend the misses nearby too, so it may cost this many times a new one.
const GROWTH_PREFERENCE: f64 = 4.0;

/// Recentring gains little after this many passes.
const MOST_PASSES: usize = 3;

/// The most disks that are recentred at once.
const BATCH: usize = 16;

/// Disks, and how well they cover every target.
struct Layout<'a> {
    scene: &'a Scene<'a>,
    disks: Vec<Disk>,
    /// For each target, the disks that hold it less its demand.
    spare: Vec<i32>,
    /// The pieces that can take no further radar.
    taken: FxHashSet<u32>,
}

/// A full cover, made quickly from `given` disks and new ones. A heuristic.
pub fn first_cover(scene: &Scene, given: &[Disk]) -> Vec<Disk> {
    let mut layout = Layout::new(scene, given);
    // Radars for the targets that are dearest to reach take in many of the others.
    let stride = if scene.has_many_targets() { 4 * LEAF_SIZE } else { 4 };
    let mut sample: Vec<(f64, usize)> = (0..scene.targets.len())
        .into_par_iter()
        .step_by(stride)
        .filter_map(|target| Some((scene.cheapest_disk(target, |_| true)?.cost, target)))
        .collect();
    sample.sort_by(|a, b| b.0.total_cmp(&a.0));
    for target in sample.into_iter().map(|(_, target)| target).chain(0..scene.targets.len()) {
        layout.serve(target, given.len(), true);
    }
    layout.trim();
    layout.disks
}

/// A full cover without its needless radars and range.
pub fn trimmed(scene: &Scene, cover: &[Disk]) -> Stoppable<Vec<Disk>> {
    Ok(Layout::mended(scene, cover, &[])?.disks)
}

/// A full cover that stays close to `disks`, which miss the `worst` targets most.
pub fn repaired(scene: &Scene, disks: &[Disk], worst: &[usize]) -> Stoppable<Vec<Disk>> {
    let mut layout = Layout::mended(scene, disks, worst)?;
    for _ in 0..MOST_PASSES {
        let before = total_cost(&layout.disks);
        layout.recentre()?;
        layout.trim();
        if total_cost(&layout.disks) > before * (1.0 - 0.1 * scene.control.gap) {
            break;
        }
    }
    Ok(layout.disks)
}

/// How many of the first disks lie apart from each other, up to a batch.
fn count_apart(disks: &[Disk]) -> usize {
    let most = disks.len().min(BATCH);
    (1..most).find(|&end| disks[..end].iter().any(|disk| disk.touches(&disks[end]))).unwrap_or(most)
}

impl<'a> Layout<'a> {
    fn new(scene: &'a Scene<'a>, disks: &[Disk]) -> Self {
        let spare = scene.demands.iter().map(|&demand| -(demand as i32)).collect();
        let mut layout = Self { scene, disks: Vec::new(), spare, taken: FxHashSet::default() };
        let mut largest_first = disks.to_vec();
        largest_first.sort_by(|a, b| b.radius.total_cmp(&a.radius));
        for disk in largest_first {
            if !layout.taken.contains(&disk.piece) {
                layout.add(disk);
            }
        }
        layout
    }

    fn mended(scene: &'a Scene<'a>, disks: &[Disk], worst: &[usize]) -> Stoppable<Self> {
        let mut layout = Self::new(scene, disks);
        for target in worst.iter().copied().chain(0..scene.targets.len()) {
            if layout.spare[target] < 0 {
                scene.check()?;
                layout.serve(target, layout.disks.len(), false);
            }
        }
        layout.trim();
        Ok(layout)
    }

    fn add(&mut self, disk: Disk) {
        if self.scene.one_per_site {
            self.taken.insert(disk.piece);
        }
        self.count(&disk, None, 1);
        self.disks.push(disk);
    }

    /// Adds `change` to the count of the targets that `outer` holds and `inner` does not.
    fn count(&mut self, outer: &Disk, inner: Option<&Disk>, change: i32) {
        let ring =
            [inner.map_or(-1.0, |disk| disk.radius * disk.radius), outer.radius * outer.radius];
        let (scene, spare) = (self.scene, &mut self.spare);
        scene.targets.in_ring(outer.centre, ring, &mut |run| {
            if scene.has_sight() {
                run.filter(|&target| scene.sees(outer.piece, target))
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
            let fresh = self.scene.cheapest_disk(target, |piece| !self.taken.contains(&piece));
            let growable = if self.scene.one_per_site { self.disks.len() } else { growable };
            let limit = fresh.map_or(f64::INFINITY, |disk| {
                disk.cost * if generous { 1.0 } else { GROWTH_PREFERENCE }
            });
            match (self.cheapest_growth(target, growable, limit), fresh) {
                (Some((index, grown)), _) => {
                    let before = std::mem::replace(&mut self.disks[index], grown);
                    self.count(&grown, Some(&before), 1);
                }
                (None, Some(disk)) if generous => {
                    let disk = self.economical(disk);
                    let copies = if self.scene.one_per_site { 1 } else { -self.spare[target] };
                    (0..copies).for_each(|_| self.add(disk));
                }
                (None, Some(disk)) => self.add(self.scene.widened(disk)),
                // Only if the instance has no plan, which the check of every plan then reports.
                (None, None) => return,
            }
        }
    }

    fn cheapest_growth(&self, target: usize, among: usize, limit: f64) -> Option<(usize, Disk)> {
        let point = self.scene.targets.point(target);
        let (mut best, mut least) = (None, limit);
        for (index, disk) in self.disks.iter().enumerate().take(among) {
            let squared = disk.centre.distance_squared(point);
            if squared > disk.radius * disk.radius
                && let Some(grown) = self.scene.tight_disk(disk.piece, disk.centre, squared)
                && grown.cost - disk.cost < least
                && self.scene.sees(disk.piece, target)
            {
                least = grown.cost - disk.cost;
                best = Some((index, self.scene.widened(grown)));
            }
        }
        best
    }

    /// The disk grown to the radius at which a length of river costs least.
    fn economical(&self, disk: Disk) -> Disk {
        let radii = std::iter::successors(Some(self.scene.extent), |radius| Some(radius / 1.25));
        let per_length = |disk: &Disk| disk.cost / disk.radius;
        let best = radii
            .take(100)
            .take_while(|&radius| radius > disk.radius)
            .filter_map(|radius| self.scene.tight_disk(disk.piece, disk.centre, radius * radius))
            .fold(disk, |best, other| {
                if per_length(&other) < per_length(&best) * (1.0 - 1e-9) { other } else { best }
            });
        self.scene.widened(best)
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
        if self.scene.one_per_site {
            self.taken = disks.iter().map(|disk| disk.piece).collect();
        }
        self.disks = disks;
    }

    /// Moves each disk to where the targets that depend on it cost least to hold.
    fn recentre(&mut self) -> Stoppable<()> {
        let mut start = 0;
        while start < self.disks.len() {
            self.scene.check()?;
            // Disks that share no target cannot leave one to each other, so they can move at once.
            let batch = &self.disks[start..start + count_apart(&self.disks[start..])];
            let moves: Vec<_> = batch.par_iter().map(|disk| self.better_placed(disk)).collect();
            for (index, &moved) in (start..).zip(&moves) {
                let disk = self.disks[index];
                if let Some(moved) = moved.filter(|moved| self.may_move(&disk, moved.piece)) {
                    self.count(&disk, None, -1);
                    self.count(&moved, None, 1);
                    if self.taken.remove(&disk.piece) {
                        self.taken.insert(moved.piece);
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
        self.scene.targets.within(disk.centre, disk.radius, |target| {
            if self.depends(target, disk) {
                dependants.push(target);
            }
        });
        let free = |piece| self.may_move(disk, piece);
        cheaper_disk(self.scene, &dependants, disk.centre, disk.cost * (1.0 - 1e-7), free)
    }

    fn may_move(&self, disk: &Disk, piece: u32) -> bool {
        piece == disk.piece || !self.taken.contains(&piece)
    }

    /// Whether a target within the disk's radius would be short of cover without it.
    fn depends(&self, target: usize, disk: &Disk) -> bool {
        self.spare[target] <= 0 && self.scene.sees(disk.piece, target)
    }

    fn needed_part(&self, disk: &Disk) -> Option<Disk> {
        let depends = |target: usize| self.depends(target, disk);
        let squared = self.scene.targets.farthest(disk.centre, disk.radius, depends)?;
        let tight = self.scene.tight_disk(disk.piece, disk.centre, squared);
        Some(tight.filter(|tight| tight.radius < disk.radius).unwrap_or(*disk))
    }
}
