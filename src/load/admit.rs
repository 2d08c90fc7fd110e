//! Decides which targets belong to a problem, and counts those on land.

use rayon::prelude::*;

use super::plausible::Region;
use crate::{
    error::{Error, ReasonKind, Result},
    geometry::{Near, Point},
    scene::{Scene, Strays, Targets},
    settings::WITHIN,
    text::{count, length, percent, significant, thousands},
};

/// A stray lies so many times as far from the shore as the median target. Less would blame quays.
const STRAY_FACTOR: f64 = 10.0;
/// If they are commoner than one in so many, they are traffic and no strays.
const TARGETS_PER_STRAY: usize = 3;
/// So many targets tell the median well enough.
const SAMPLE: usize = 1000;

/// What targets are measured against as they arrive.
#[derive(Clone, Debug)]
pub(crate) struct Gate {
    pub region: Option<Region>,
    /// The river's edges or else the sites, if `within` needs them.
    shore: Option<Near>,
}

impl Gate {
    pub fn new(scene: &Scene) -> Self {
        let shore = scene.model.within.map(|_| shore(scene));
        Self { region: Region::of(scene), shore }
    }

    /// For each target, whether `within` keeps it. None without that option.
    pub fn keeps(&self, scene: &Scene, targets: &Targets) -> Option<Vec<bool>> {
        let (shore, limit) = self.shore.as_ref().zip(scene.model.within)?;
        let afloat = |index: usize| is_afloat(scene, targets.points[index]) == Some(true);
        Some(shore.within(&targets.points, limit, afloat))
    }

    pub fn check(&self, targets: &Targets) -> Result<()> {
        self.region.as_ref().map_or(Ok(()), |region| region.check_targets(targets))
    }
}

/// The river's edges or else the sites.
fn shore(scene: &Scene) -> Near {
    match &scene.river {
        Some(river) => Near::lines(river.banks.iter().chain(&river.cuts)),
        None => Near::points(scene.sites.iter().map(|site| site.mast.position)),
    }
}

/// None where the inputs do not tell water from land.
fn is_afloat(scene: &Scene, point: Point) -> Option<bool> {
    match scene.model.strip {
        Some(width) => (width > 0.0).then(|| (0.0..=width).contains(&point.y)),
        None => scene.river.as_ref()?.is_afloat(scene.frame.flatten(point)),
    }
}

/// `earlier` counts the targets that were dropped as their files were read.
pub(super) fn admit_targets(scene: &mut Scene, gate: &Gate, earlier: usize) -> Result<()> {
    if let Some((keep, limit)) = gate.keeps(scene, &scene.targets).zip(scene.model.within) {
        let dropped = earlier + keep.iter().filter(|&&kept| !kept).count();
        let all = earlier + keep.len();
        let place = if scene.river.is_some() { "the river" } else { "a site" };
        let near = format!("within {} of {place}", length(limit, scene.frame.is_planar()));
        if dropped == all && dropped > 0 {
            gate.check(&scene.targets)?;
            let file = scene.targets.origin(0).unwrap_or_default().0;
            return Err(Error::input(file, None, format!("no target is {near} ({WITHIN})")));
        } else if dropped > 0 {
            let (dropped, all) = (thousands(dropped), count(all, "target"));
            scene.warnings.add(
                ReasonKind::LeftOut,
                format!("{WITHIN} left out {dropped} of {all}, as not {near}"),
            );
            scene.targets.retain(&keep);
        }
    }
    gate.check(&scene.targets)?;
    let points = scene.targets.points.par_iter();
    let afloat: Vec<_> = points.map(|&point| is_afloat(scene, point)).collect();
    count_on_land(scene, afloat.iter().filter(|&&afloat| afloat == Some(false)).count());
    if scene.has_stands() && afloat.iter().any(|&afloat| afloat != Some(true)) {
        scene.strays = strays(scene, &afloat);
    }
    Ok(())
}

fn strays(scene: &Scene, afloat: &[Option<bool>]) -> Strays {
    let (points, shore) = (&scene.targets.points, shore(scene));
    let sample = points.iter().step_by(points.len() / SAMPLE + 1);
    let mut distances: Vec<f64> = sample.map(|&point| shore.distance(point)).collect();
    distances.sort_by(f64::total_cmp);
    let limit = significant(STRAY_FACTOR * distances[(distances.len() - 1) / 2], 1);
    let near = shore.within(points, limit, |index| afloat[index] == Some(true));
    let far: Vec<usize> = (0..points.len()).filter(|&index| !near[index]).collect();
    if far.len() * TARGETS_PER_STRAY > points.len() {
        return Strays::default();
    }
    let mut targets: Vec<_> =
        far.into_par_iter().map(|at| (at, shore.distance(points[at]))).collect();
    targets.sort_by(|a, b| b.1.total_cmp(&a.1));
    Strays { targets, limit }
}

fn count_on_land(scene: &mut Scene, ashore: usize) {
    let points = &scene.targets.points;
    if ashore > 0 {
        scene.warnings.add(
            ReasonKind::Doubtful,
            format!(
                "{} of {} ({}) {} on land, and covered like the others",
                thousands(ashore),
                count(points.len(), "target"),
                percent(ashore as f64 / points.len() as f64),
                if ashore == 1 { "is" } else { "are" },
            ),
        );
    }
}
