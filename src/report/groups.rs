//! Targets and cells of the fairway, grouped by the radars that see them, so that the page can count
//! exactly what switching radars off would lose, without holding them all.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::{
    backdrop::Backdrop,
    marks::{shorten, size},
    path::Path,
    projection::{Bounds, Spot},
};
use crate::{
    scene::{Scene, weighed::Weighed},
    text::significant,
    verify::Coverage,
};

/// If the groups are too many, targets with more than this many radars to spare go untracked.
const SPARE_LIMITS: [Option<usize>; 3] = [None, Some(8), Some(1)];
const BLOCK: usize = 1 << 15;
const BYTES_PER_GROUP: usize = 30;
const BYTES_PER_PATCH: usize = 60;
const BYTES_PER_RADAR: usize = 5;

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Groups {
    /// For each group: its targets' number, their k, then the radars that see them. The first
    /// holds the untracked targets, and has k = 0.
    rows: Vec<Vec<usize>>,
    /// For each group, the weight of its targets. Empty if each weighs 1.
    weights: Vec<f64>,
    /// For each group, what it holds of the fairway. Empty if there is none.
    patches: Vec<Option<Patch>>,
    pub targets: Tally,
    pub fairway: Tally,
    /// No point of the fairway is farther than this from the one that stands for it.
    resolution: Option<f64>,
    /// The groups of the targets' marks and then of the extra ones: a group, how many marks in a
    /// row are in it, and so on.
    runs: Vec<usize>,
    /// One target of each group that has no mark, so that even the smallest hole shows.
    extra_spots: Path,
    extra_labels: Vec<String>,
    /// Holes are exact while at most this many radars are off.
    #[serde(skip)]
    pub spare_limit: Option<usize>,
    /// For each radar, how many targets it sees.
    #[serde(skip)]
    pub seen: Vec<usize>,
    /// For each target, and then each cell, its group.
    #[serde(skip)]
    membership: Vec<u32>,
}

/// The area and length of some cells, the box round them, and the one nearest to its middle.
#[derive(Serialize)]
struct Patch(f64, Bounds, Spot);

#[derive(Clone, Copy, Default, Serialize)]
pub(super) struct Tally {
    pub total: f64,
    pub watched: f64,
}

impl Tally {
    pub fn share(self) -> f64 {
        if self.total > 0.0 { self.watched / self.total } else { 1.0 }
    }
}

impl Groups {
    pub fn new(scene: &Scene, backdrop: &Backdrop, coverage: &Coverage, budget: usize) -> Self {
        let weighed = scene.weighed();
        let attempt = |spare_limit: Option<usize>| {
            let is_last = Some(&spare_limit) == SPARE_LIMITS.last();
            Self::gather(&weighed, coverage, spare_limit, if is_last { usize::MAX } else { budget })
        };
        let mut groups = SPARE_LIMITS.into_iter().find_map(attempt).unwrap_or_default();
        groups.resolution = weighed.resolution;
        groups.attach_fairway(&weighed, backdrop);
        groups.attach(scene, backdrop);
        groups
    }

    /// None if the groups would take more than `budget` bytes.
    fn gather(
        Weighed { scene, own_targets, .. }: &Weighed,
        coverage: &Coverage,
        spare_limit: Option<usize>,
        budget: usize,
    ) -> Option<Self> {
        let seen = vec![0; coverage.sole_targets.len()];
        let mut groups = Self { rows: vec![vec![0, 0]], seen, spare_limit, ..Self::default() };
        let mut known: FxHashMap<(usize, Vec<usize>), usize> = FxHashMap::default();
        let mut bytes = 0;
        for block in scene.targets.points.chunks(BLOCK) {
            let seers: Vec<_> = block.par_iter().map(|&at| coverage.radars_seeing(at)).collect();
            for radars in seers {
                let target = groups.membership.len();
                let k = scene.targets.k[target] as usize;
                let is_own = usize::from(target < *own_targets);
                radars.iter().for_each(|&radar| groups.seen[radar] += is_own);
                let tally = if is_own == 1 { &mut groups.targets } else { &mut groups.fairway };
                tally.total += scene.targets.weight(target);
                tally.watched += if radars.len() >= k { scene.targets.weight(target) } else { 0.0 };
                let group = if spare_limit.is_some_and(|spare| radars.len() > k + spare) {
                    0
                } else {
                    *known.entry((k, radars)).or_insert_with_key(|(_, radars)| {
                        bytes += BYTES_PER_GROUP + BYTES_PER_RADAR * radars.len();
                        bytes += if is_own == 1 {
                            size(&shorten(scene.targets.id(target)))
                        } else {
                            BYTES_PER_PATCH
                        };
                        groups.rows.push([&[0, k], &radars[..]].concat());
                        groups.rows.len() - 1
                    })
                };
                groups.rows[group][0] += is_own;
                groups.membership.push(group as u32);
            }
            if bytes > budget {
                return None;
            }
        }
        Some(groups)
    }

    fn attach_fairway(&mut self, weighed: &Weighed, backdrop: &Backdrop) {
        if weighed.resolution.is_none() {
            return;
        }
        let cells = &weighed.scene.targets;
        let mut patches = vec![(0.0, Vec::new()); self.rows.len()];
        for (group, cell) in self.membership.drain(weighed.own_targets..).zip(weighed.own_targets..)
        {
            let (size, spots) = &mut patches[group as usize];
            *size += cells.weight(cell);
            spots.push(backdrop.projection.place(cells.coords[cell]));
        }
        let patch = |(size, spots): (f64, Vec<Spot>)| {
            let bounds = Bounds::of(spots.iter().copied());
            let offset = |spot: &Spot| -> i64 {
                (0..2)
                    .map(|axis| (spot[axis] - bounds.0[axis].midpoint(bounds.1[axis])).abs())
                    .sum()
            };
            Some(Patch(significant(size, 9), bounds, spots.into_iter().min_by_key(offset)?))
        };
        self.patches = patches.into_iter().map(patch).collect();
    }

    fn attach(&mut self, scene: &Scene, backdrop: &Backdrop) {
        let marks = &backdrop.targets;
        let membership = std::mem::take(&mut self.membership);
        if !scene.targets.weights.is_empty() {
            self.weights = vec![0.0; self.rows.len()];
            for (&group, weight) in membership.iter().zip(&scene.targets.weights) {
                self.weights[group as usize] += weight;
            }
        }
        let mut of_marks: Vec<u32> = marks.indices.iter().map(|&mark| membership[mark]).collect();
        let mut is_marked = vec![false; self.rows.len()];
        of_marks.iter().for_each(|&group| is_marked[group as usize] = true);
        for (target, &group) in membership.iter().enumerate() {
            if !std::mem::replace(&mut is_marked[group as usize], true) {
                of_marks.push(group);
                self.extra_spots.0.push(backdrop.projection.place(scene.targets.coords[target]));
                self.extra_labels.push(shorten(scene.targets.id(target)));
            }
        }
        let runs = of_marks.chunk_by(|a, b| a == b);
        self.runs = runs.flat_map(|run| [run[0] as usize, run.len()]).collect();
    }
}
