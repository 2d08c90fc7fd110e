//! Targets grouped by the radars that see them, so that the page can count exactly what switching
//! radars off would lose, without holding every target.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::{
    backdrop::Backdrop,
    marks::{shorten, size},
    path::Path,
};
use crate::{scene::Scene, verify::Coverage};

/// If the groups are too many, targets with more than this many radars to spare go untracked.
const SPARE_LIMITS: [Option<usize>; 3] = [None, Some(8), Some(1)];
const BLOCK: usize = 1 << 15;
const BYTES_PER_GROUP: usize = 30;
const BYTES_PER_RADAR: usize = 5;

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Groups {
    /// For each group: its targets' number, their k, then the radars that see them. The first
    /// holds the untracked targets, and has k = 0.
    rows: Vec<Vec<usize>>,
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
    /// For each target, its group.
    #[serde(skip)]
    membership: Vec<u32>,
}

impl Groups {
    pub fn new(scene: &Scene, backdrop: &Backdrop, coverage: &Coverage, budget: usize) -> Self {
        let attempt = |spare_limit: Option<usize>| {
            let is_last = Some(&spare_limit) == SPARE_LIMITS.last();
            Self::gather(scene, coverage, spare_limit, if is_last { usize::MAX } else { budget })
        };
        let mut groups = SPARE_LIMITS.into_iter().find_map(attempt).unwrap_or_default();
        groups.attach(scene, backdrop);
        groups
    }

    /// None if the groups would take more than `budget` bytes.
    fn gather(
        scene: &Scene,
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
                radars.iter().for_each(|&radar| groups.seen[radar] += 1);
                let group = if spare_limit.is_some_and(|spare| radars.len() > k + spare) {
                    0
                } else {
                    *known.entry((k, radars)).or_insert_with_key(|(_, radars)| {
                        bytes += BYTES_PER_GROUP + BYTES_PER_RADAR * radars.len();
                        bytes += size(&shorten(scene.targets.id(target)));
                        groups.rows.push([&[0, k], &radars[..]].concat());
                        groups.rows.len() - 1
                    })
                };
                groups.rows[group][0] += 1;
                groups.membership.push(group as u32);
            }
            if bytes > budget {
                return None;
            }
        }
        Some(groups)
    }

    fn attach(&mut self, scene: &Scene, backdrop: &Backdrop) {
        let marks = &backdrop.targets;
        let membership = std::mem::take(&mut self.membership);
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
