//! Row generation: finds the targets that a fractional cover misses most.

use super::{
    covering::Covering,
    disk::Disk,
    space::{Cell, LEAF_SIZE, PointTree, kernels},
};

/// Misses are spaced as if the whole river were at least this many radii long.
const FEWEST_RADII: f64 = 20.0;

/// Smaller cells are not worth handing to another thread.
const PARALLEL_SIZE: usize = 1024;

/// Far from every disk, one of so many misses is measured.
const BARE_STRIDE: usize = 8;

/// A miss is as severe as its squared distance, in radii, exceeds this. So one on a rim counts too.
const RIM: f64 = 0.98;

/// A disk is kept in view this many radii out, to measure how far outside it a target lies.
const VIEW: f64 = 1.3;

/// Disks with a smaller share say little of how far outside the cover a target lies.
const TELLING_SHARE: f64 = 0.03;

/// A target that is short of cover.
#[derive(Clone, Copy)]
struct Miss {
    target: usize,
    severity: f64,
    /// Lesser misses within this distance are passed over.
    elbow_room: f64,
}

struct Separator<'a> {
    covering: &'a Covering<'a>,
    tolerance: f64,
    spacing: [f64; 2],
    usual_radius: f64,
}

/// Targets whose cover falls short by more than `tolerance`, worst first. Of those that lie
/// close together only the worst is given: `spacing` says how close, in radii, for slight misses
/// and for complete ones.
pub fn worst(
    covering: &Covering,
    shares: &[(Disk, f64)],
    tolerance: f64,
    spacing: [f64; 2],
) -> Vec<usize> {
    let all: Vec<_> = shares.iter().collect();
    let mut misses = Separator {
        covering,
        tolerance,
        spacing,
        usual_radius: covering.economical_radius.min(covering.extent / FEWEST_RADII),
    }
    .in_cell(covering.targets.root(), &all, 0.0);
    misses.sort_by(|a, b| b.severity.total_cmp(&a.severity));
    apart(covering, &Vec::from_iter(misses.iter().map(|miss| (miss.target, miss.elbow_room))))
}

/// Of some targets, each with its elbow room, those that lie in that of no earlier one that was taken.
pub fn apart(covering: &Covering, targets: &[(usize, f64)]) -> Vec<usize> {
    let points = targets.iter().map(|&(target, _)| covering.targets.point(target));
    let tree = PointTree::new(points.zip(0..).collect());
    let (mut is_crowded, mut taken) = (vec![false; targets.len()], Vec::new());
    for (index, &(target, room)) in targets.iter().enumerate() {
        if !is_crowded[index] {
            taken.push(target);
            tree.within(covering.targets.point(target), room, |near| {
                is_crowded[tree.origin[near] as usize] = true
            });
        }
    }
    taken
}

impl Separator<'_> {
    /// `sure` is the share of the disks that hold the whole cell, and are left out of `near`.
    fn in_cell(&self, cell: Cell, near: &[&(Disk, f64)], mut sure: f64) -> Vec<Miss> {
        let mut in_view = Vec::with_capacity(near.len());
        for &entry @ (disk, share) in near {
            let (least, most) = self.covering.targets.squared_span(cell, disk.centre);
            let squared = disk.radius * disk.radius;
            if most <= squared && !self.covering.has_sight() {
                sure += share;
            } else if least <= squared * VIEW * VIEW {
                in_view.push(entry);
            }
        }
        if sure >= f64::from(self.covering.max_demand) - self.tolerance {
            return Vec::new();
        }
        let Some([left, right]) = cell.halves() else { return self.in_leaf(cell, &in_view, sure) };
        let search = |half| self.in_cell(half, &in_view, sure);
        let (mut misses, more) = if cell.range().len() > PARALLEL_SIZE {
            rayon::join(|| search(left), || search(right))
        } else {
            (search(left), search(right))
        };
        misses.extend(more);
        misses
    }

    fn in_leaf(&self, cell: Cell, near: &[&(Disk, f64)], sure: f64) -> Vec<Miss> {
        let covering = self.covering;
        let points = covering.targets.axes(cell.range());
        let mut tallies = [sure; LEAF_SIZE];
        for (disk, share) in near {
            if covering.has_sight() {
                for (tally, target) in tallies.iter_mut().zip(cell.range()) {
                    if *tally < f64::from(covering.demands[target]) && covering.holds(disk, target)
                    {
                        *tally += share;
                    }
                }
            } else {
                kernels::tally_within(points, disk.centre, disk.radius, *share, &mut tallies);
            }
        }
        let mut misses: Vec<Miss> = (cell.range().zip(tallies))
            .map(|(target, tally)| (target, f64::from(covering.demands[target]) - tally))
            .filter(|&(_, shortfall)| shortfall > self.tolerance)
            // Where no disk is near, each miss needs a search of the banks, and a few will do.
            .step_by(if near.is_empty() && covering.has_many_targets() { BARE_STRIDE } else { 1 })
            .map(|(target, shortfall)| self.measured(target, shortfall, near))
            .collect();
        // Thinning a leaf here spares the sort of nearly every target of a dense river.
        misses.sort_by(|a, b| b.severity.total_cmp(&a.severity));
        if let Some(&Miss { target: worst, elbow_room, .. }) = misses.first() {
            let from = covering.targets.point(worst);
            misses.retain(|miss| {
                miss.target == worst
                    || covering.targets.point(miss.target).distance(from) > elbow_room
            });
        }
        misses
    }

    /// Severity is a rough measure of what the miss would cost to repair.
    fn measured(&self, target: usize, shortfall: f64, near: &[&(Disk, f64)]) -> Miss {
        let point = self.covering.targets.point(target);
        let (mut outside, mut nearest) = (VIEW * VIEW, None);
        for (disk, _) in near.iter().filter(|(_, share)| *share >= TELLING_SHARE) {
            let ratio = disk.centre.distance_squared(point) / (disk.radius * disk.radius);
            if ratio > 1.0 && ratio < outside {
                (outside, nearest) = (ratio, Some(*disk));
            }
        }
        let local = nearest.or_else(|| self.covering.cheapest_disk(target, |_| true));
        let (radius, cost) = local.map_or((0.0, 0.0), |disk| (disk.radius, disk.cost));
        let spacing = (self.spacing[1] * shortfall.min(1.0)).max(self.spacing[0]);
        Miss {
            target,
            severity: shortfall * (outside - RIM) * cost,
            elbow_room: spacing * radius.max(self.usual_radius),
        }
    }
}
