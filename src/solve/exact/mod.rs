//! The exact method: a first cover, then the linear relaxation, then a search that closes the gap.
//!
//! `docs/method.md` gives the mathematics.

mod closing;
mod crossover;
mod layout;
mod lp;
mod mending;
mod missed;
mod order;
mod pricing;
mod recentre;
mod record;
mod refit;
mod relaxation;
mod rounding;
mod rows;
#[cfg(test)]
mod samples;
mod scene;
mod selection;
mod space;
mod working_set;

use rustc_hash::{FxHashMap, FxHashSet};

use self::{
    record::Record,
    relaxation::Relaxed,
    scene::{Disk, Scene, Stoppable},
};
use crate::solve::instance::{Control, Ending, Instance, Placement, Solution};

/// What an earlier solve of a similar instance found.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hints<'a> {
    /// Targets, by index, that are likely to carry weight.
    pub targets: &'a [usize],
    /// Radars that are likely to be useful, standing where this instance allows.
    pub radars: &'a [Placement],
}

/// Finds the cheapest cover on the current rayon pool. No radar of it can be removed.
pub(crate) fn solve(instance: Instance, hints: Hints, control: Control) -> Solution {
    let mut scene = Scene::new(instance, control);
    // Demands in proportion have the same best weights, and copies of a cover are easier to find
    // than one that interlaces. Only the last search needs the true demands.
    let copies = scene.common_demand();
    scene.change_demands(|demand| demand / copies);
    let hinted = hinted_disks(&scene, hints.radars);
    let mut record = Record::new(&scene, layout::first_cover(&scene, &hinted), copies);
    let relaxed = relax(&scene, &mut record, hinted_rows(&scene, hints.targets), hinted);
    scene.change_demands(|demand| demand * copies);
    let mut record = record.for_all_copies();
    let searched = relaxed.and_then(|relaxed| match relaxed {
        Some(relaxed) => closing::close(&scene, &mut record, relaxed.for_copies(copies)),
        None => Ok(()),
    });
    let placement = |disk: &Disk| Placement {
        position: disk.centre,
        reach: disk.radius,
        stand: scene.piece(disk.piece).site.map(|site| site as usize),
    };
    let by_origin =
        |&(target, weight): &(usize, f64)| (scene.targets.origin[target] as usize, weight);
    Solution {
        radars: record.cover.iter().map(placement).collect(),
        bound: Some(record.bound()),
        weights: record.certificate.iter().map(by_origin).collect(),
        ending: searched.err().filter(|_| !record.is_proven()).unwrap_or(Ending::Proven),
    }
}

/// None if the first cover needs no proof.
fn relax(
    scene: &Scene,
    record: &mut Record,
    rows: Vec<usize>,
    disks: Vec<Disk>,
) -> Stoppable<Option<Relaxed>> {
    if record.is_proven() {
        return Ok(None);
    }
    scene.check()?;
    relaxation::solve(scene, record, rows, disks).map(Some)
}

fn hinted_rows(scene: &Scene, hinted: &[usize]) -> Vec<usize> {
    let hinted: FxHashSet<usize> = hinted.iter().copied().collect();
    let origins = scene.targets.origin.iter().enumerate();
    origins
        .filter(|&(_, &origin)| hinted.contains(&(origin as usize)))
        .map(|(target, _)| target)
        .collect()
}

fn hinted_disks(scene: &Scene, radars: &[Placement]) -> Vec<Disk> {
    let pieces = scene.stands.pieces().iter().zip(0..);
    let by_site: FxHashMap<usize, u32> =
        pieces.filter_map(|(piece, index)| Some((piece.site? as usize, index))).collect();
    let disk = |radar: &Placement| {
        let nearest = || scene.stands.nearest(radar.position);
        let piece = radar.stand.map_or_else(nearest, |site| by_site.get(&site).copied())?;
        let centre = scene.foot(scene.piece(piece), radar.position);
        scene.tight_disk(piece, centre, radar.reach * radar.reach).map(|disk| scene.widened(disk))
    };
    radars.iter().filter_map(disk).collect()
}
