//! The questions that follow a plan.

use std::time::Instant;

use super::Problem;
use crate::{
    error::Result,
    load::statuses,
    plan::{Plan, explanation::Explanation, sweep::Sweep},
    settings::{APART, SITE_SPACING, SITES, units::check_amount},
    study::{alternatives::alternatives, explain::Explainer, search::Search},
    verify,
};

impl Problem {
    /// The same problem with these required and forbidden sites in place of those that it was
    /// built with. Nothing is read again, and a `status` column still holds.
    ///
    /// # Errors
    /// [`Setting`](crate::Error::Setting) for an unknown id, a site in both lists, or a required
    /// one that can hold no radar.
    pub fn settled(&self, require: &[String], forbid: &[String]) -> Result<Self> {
        let mut problem = self.clone();
        statuses::resettle(&mut problem.scene, require, forbid).map(|()| problem)
    }

    /// Tells what each site of a plan is worth, and what the last of its coverage costs. With no
    /// plan it explains the best one. An unused site within `apart` of a site cannot stand in for it.
    ///
    /// The time limit is for each figure. One that is cut short has its bounds, and so has each
    /// that an interruption leaves unsought.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    pub fn explain(
        &self,
        plan: Option<&Plan>,
        apart: Option<f64>,
        search: &Search,
    ) -> Result<Explanation> {
        apart.map_or(Ok(()), |apart| check_amount(&APART.to_string(), apart))?;
        let (scene, start, mut notes) = (&self.scene, Instant::now(), Vec::new());
        let mut judged = |plan: &Plan| {
            let verdict = self.verify(plan);
            let fault = verdict.faults().first();
            notes.extend(
                fault.map(|it| format!("the plan does not pass its check: {}", it.message)),
            );
            let warnings = self.warnings().to_vec();
            Plan { warnings, inputs: scene.inputs.clone(), ..verify::judged(plan, &verdict) }
        };
        let (explainer, plan) = match plan {
            Some(plan) if !scene.has_stands() => (None, judged(plan)),
            _ => {
                let (explainer, mut best) = scene.unless_damaged(Explainer::new(scene, search))?;
                if plan.is_none() {
                    self.finish(&mut best, search, start)?;
                }
                (Some(explainer), plan.map_or(best, judged))
            }
        };
        let sightings = verify::sightings(scene, &plan.radars);
        let mut explanation = Explanation::new(scene, plan, &sightings, apart);
        if !scene.has_sites() {
            let note = format!("only a site can be replaced, so give {SITES} or {SITE_SPACING}");
            notes.push(scene.warnings.spelling.apply(&note));
        }
        explanation.notes.extend(notes);
        let watched = sightings.watched(|_| true);
        let searched = explainer.map_or(Ok(()), |it| it.complete(&mut explanation, watched));
        scene.unless_damaged(searched.map(|()| explanation))
    }

    /// The best plan and `count` more. Each is the best in which, for each earlier plan of *m* new
    /// radars, at most ⌊(1 − `differ`) *m*⌋ stand within `apart` of any of those. By default `differ`
    /// is a half, and `apart` a fifth of the best plan's median range.
    ///
    /// There are fewer if no more exist, or if the time limit, which is for each, finds none. A
    /// plan's own bound and status hold among all plans; the sweep's JSON has those among the plans
    /// that differ.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve), and [`Setting`](crate::Error::Setting) without sites.
    pub fn alternatives(
        &self,
        count: u32,
        differ: Option<f64>,
        apart: Option<f64>,
        search: &Search,
    ) -> Result<Sweep> {
        self.finished(alternatives(&self.scene, count, (differ, apart), search), search)
    }
}
