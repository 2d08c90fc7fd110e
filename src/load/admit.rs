//! Decides which targets belong to a problem, and counts those on land.

use rayon::prelude::*;

use super::plausible::Region;
use crate::{
    error::{Error, ReasonKind, Result},
    geometry::{Near, Point},
    scene::{Scene, Targets},
    settings::WITHIN,
    text::{count, length, percent, thousands},
};

/// What targets are measured against as they arrive.
#[derive(Clone, Debug)]
pub(crate) struct Gate {
    pub region: Option<Region>,
    /// The river's edges or else the sites, if `within` needs them.
    shore: Option<Near>,
}

impl Gate {
    pub fn new(scene: &Scene) -> Self {
        let shore = scene.model.within.map(|_| match &scene.river {
            Some(river) => Near::lines(river.banks.iter().chain(&river.cuts)),
            None => Near::points(scene.sites.iter().map(|site| site.mast.position)),
        });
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

/// None where the inputs do not tell water from land.
fn is_afloat(scene: &Scene, point: Point) -> Option<bool> {
    match scene.model.strip {
        Some(width) => (width > 0.0).then(|| (0.0..=width).contains(&point.y)),
        None => Some(scene.river.as_ref()?.water.as_ref()?.contains(scene.frame.flatten(point))),
    }
}

pub(super) fn admit_targets(scene: &mut Scene, gate: &Gate) -> Result<()> {
    if let Some((keep, limit)) = gate.keeps(scene, &scene.targets).zip(scene.model.within) {
        let dropped = keep.iter().filter(|&&kept| !kept).count();
        let place = if scene.river.is_some() { "the river" } else { "a site" };
        let near = format!("within {} of {place}", length(limit, scene.frame.is_planar()));
        if dropped == keep.len() && dropped > 0 {
            gate.check(&scene.targets)?;
            let file = scene.targets.origin(0).unwrap_or_default().0;
            return Err(Error::input(file, None, format!("no target is {near} ({WITHIN})")));
        } else if dropped > 0 {
            let (dropped, all) = (thousands(dropped), count(keep.len(), "target"));
            scene.warnings.add(
                ReasonKind::LeftOut,
                format!("{WITHIN} left out {dropped} of {all}, as not {near}"),
            );
            scene.targets.retain(&keep);
        }
    }
    gate.check(&scene.targets)?;
    count_on_land(scene);
    Ok(())
}

fn count_on_land(scene: &mut Scene) {
    let points = &scene.targets.points;
    let ashore = points.par_iter().filter(|&&at| is_afloat(scene, at) == Some(false)).count();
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
