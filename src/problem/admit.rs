//! Decides which targets belong to a problem, and counts those on land.

use rayon::prelude::*;

use super::{Problem, Targets, near::Near, plausible::Region};
use crate::{
    error::{Error, Result},
    geometry::Point,
    text::{count, length, percent, thousands},
};

/// What targets are measured against as they arrive.
#[derive(Clone, Debug)]
pub(crate) struct Gate {
    pub region: Option<Region>,
    /// The river's edges or else the sites, if `--within` needs them.
    shore: Option<Near>,
}

impl Gate {
    pub fn new(problem: &Problem) -> Self {
        let shore = problem.model.within.map(|_| match &problem.river {
            Some(river) => Near::lines(river.banks.iter().chain(&river.cuts)),
            None => Near::points(problem.masts.iter().map(|mast| mast.position)),
        });
        Self { region: Region::of(problem), shore }
    }

    /// For each target, whether `--within` keeps it. None without that option.
    pub fn keeps(&self, problem: &Problem, targets: &Targets) -> Option<Vec<bool>> {
        let (shore, limit) = self.shore.as_ref().zip(problem.model.within)?;
        let afloat = |index: usize| problem.is_afloat(targets.points[index]) == Some(true);
        Some(shore.within(&targets.points, limit, afloat))
    }

    pub fn check(&self, targets: &Targets) -> Result<()> {
        self.region.as_ref().map_or(Ok(()), |region| region.check_targets(targets))
    }
}

impl Problem {
    /// None where the inputs do not tell water from land.
    fn is_afloat(&self, point: Point) -> Option<bool> {
        match self.strip {
            Some(width) => (width > 0.0).then(|| (0.0..=width).contains(&point.y)),
            None => Some(self.river.as_ref()?.water.as_ref()?.contains(self.frame.flatten(point))),
        }
    }

    pub(super) fn admit_targets(&mut self, gate: &Gate) -> Result<()> {
        if let Some((keep, limit)) = gate.keeps(self, &self.targets).zip(self.model.within) {
            let dropped = keep.iter().filter(|&&kept| !kept).count();
            let place = if self.river.is_some() { "the river" } else { "a site" };
            let near = format!("within {} of {place}", length(limit, self.frame.is_planar()));
            if dropped == keep.len() && dropped > 0 {
                gate.check(&self.targets)?;
                let file = self.targets.origin(0).unwrap_or_default().0;
                return Err(Error::input(file, None, format!("no target is {near} (--within)")));
            } else if dropped > 0 {
                let (dropped, all) = (thousands(dropped), count(keep.len(), "target"));
                self.warnings.push(format!("--within left out {dropped} of {all}, as not {near}"));
                self.targets.retain(&keep);
            }
        }
        gate.check(&self.targets)?;
        self.count_on_land();
        Ok(())
    }

    fn count_on_land(&mut self) {
        let points = &self.targets.points;
        let ashore = points.par_iter().filter(|&&at| self.is_afloat(at) == Some(false)).count();
        if ashore > 0 {
            self.warnings.push(format!(
                "{} of {} ({}) {} on land, and covered like the others",
                thousands(ashore),
                count(points.len(), "target"),
                percent(ashore as f64 / points.len() as f64),
                if ashore == 1 { "is" } else { "are" },
            ));
        }
    }
}
