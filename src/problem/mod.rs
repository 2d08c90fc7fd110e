//! The public face of the library. It calls the floors below, and holds no logic of its own.

mod activate;
mod builder;
mod decisions;
mod other;
mod project;
mod save;

use std::{fmt, path::PathBuf, time::Instant};

pub use activate::{Activator, Answer, Query};
pub use builder::Builder;
pub use project::Project;

use crate::{
    error::{Reason, Result, Uncovered},
    plan::{
        Plan,
        summary::{write_inputs, write_notes},
        sweep::{Sweep, Varied},
    },
    scene::Scene,
    settings::RunSettings,
    study::{self, search::Search},
    verify::{self, Contrast, Verdict},
};

/// Where radars may stand, what they cost and what they must watch.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) scene: Scene,
    /// The files that were read, which no output may replace.
    input_paths: Vec<PathBuf>,
    /// Whose link budgets a verdict lists.
    subjects: verify::Subjects,
}

impl Problem {
    fn new(scene: Scene, input_paths: Vec<PathBuf>, link_budget: Option<String>) -> Result<Self> {
        let subjects = link_budget.map(|name| verify::Subjects::find(&scene, &name)).transpose()?;
        Ok(Self { scene, input_paths, subjects: subjects.unwrap_or_default() })
    }

    /// Starts a problem with no inputs and the default settings.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// What the user should know about the inputs. Each plan repeats these.
    pub fn warnings(&self) -> &[String] {
        self.scene.warnings.texts()
    }

    /// The [`warnings`](Self::warnings), typed.
    pub fn warning_reasons(&self) -> &[Reason] {
        self.scene.warnings.reasons()
    }

    /// Finds a plan, and has the checker confirm its coverage.
    ///
    /// A search that is interrupted, or runs out of time, gives the best plan so far.
    ///
    /// # Errors
    /// [`NoPlan`](crate::Error::NoPlan) if something cannot be served,
    /// [`Setting`](crate::Error::Setting) if the method cannot solve this problem, and
    /// [`Interrupted`](crate::Error::Interrupted) if it was still finding out why no plan exists.
    pub fn solve(&self, search: &Search) -> Result<Plan> {
        let start = Instant::now();
        let mut plan = self.scene.unless_damaged(study::planning::plan(&self.scene, search))?;
        self.finish(&mut plan, search, start).map(|()| plan)
    }

    /// The same, starting from what earlier solves of the study have found.
    #[cfg(feature = "serve")]
    pub(crate) fn solve_from(
        &self,
        memory: &mut study::memory::Memory,
        search: &Search,
    ) -> Result<Plan> {
        let start = Instant::now();
        let mut plan = self.scene.unless_damaged(memory.plan(&self.scene, search))?;
        self.finish(&mut plan, search, start).map(|()| plan)
    }

    /// Solves the problem at each site cost, which takes the place of the model's. A site with a
    /// cost of its own keeps it. The time limit is for each plan, and an interrupted sweep gives
    /// the plans so far.
    ///
    /// With no site costs, seven are chosen, from a quarter to a thousand times the cost of
    /// reaching the middle of the river.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    pub fn sweep(&self, site_costs: &[f64], search: &Search) -> Result<Sweep> {
        self.swept(Varied::SiteCost, site_costs, search)
    }

    /// Finds the most that each budget can watch, in place of the model's own budget. With none,
    /// a dozen or more span from nothing to the full cover. Otherwise as [`sweep`](Self::sweep).
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    pub fn sweep_budgets(&self, budgets: &[f64], search: &Search) -> Result<Sweep> {
        self.swept(Varied::Budget, budgets, search)
    }

    /// The same as [`sweep_budgets`](Self::sweep_budgets), for limits on the number of new radars.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    pub fn sweep_radar_counts(&self, counts: &[u32], search: &Search) -> Result<Sweep> {
        let counts: Vec<f64> = counts.iter().map(|&count| count.into()).collect();
        self.swept(Varied::Radars, &counts, search)
    }

    /// Sweeps through whichever list was given.
    pub(crate) fn sweep_over(&self, run: &RunSettings, search: &Search) -> Result<Sweep> {
        if let Some(count) = run.alternatives {
            return self.alternatives(count, run.differ, run.apart, search);
        }
        match (&run.budgets[..], &run.radar_counts[..]) {
            ([], []) => self.sweep(&run.site_costs.concat(), search),
            ([], counts) => self.sweep_radar_counts(&counts.concat(), search),
            (budgets, _) => self.sweep_budgets(&budgets.concat(), search),
        }
    }

    /// The problem that one plan of a sweep solves.
    #[cfg(feature = "python")]
    pub(crate) fn swept_to(&self, plan: &Plan) -> Self {
        let scene = self.scene.swept_to(plan.model.as_ref().unwrap_or(&self.scene.model));
        Self {
            scene: scene.into_owned(),
            input_paths: self.input_paths.clone(),
            subjects: self.subjects.clone(),
        }
    }

    fn swept(&self, varied: Varied, values: &[f64], search: &Search) -> Result<Sweep> {
        self.finished(study::sweep::sweep(&self.scene, varied, values, search), search)
    }

    fn finished(&self, sweep: Result<Sweep>, search: &Search) -> Result<Sweep> {
        let mut sweep = self.scene.unless_damaged(sweep)?;
        sweep
            .plans
            .iter_mut()
            .try_for_each(|(_, plan)| self.finish(plan, search, Instant::now()))?;
        Ok(sweep)
    }

    /// Has the checker confirm a plan whose search began at `start`, and puts it in stages.
    fn finish(&self, plan: &mut Plan, search: &Search, start: Instant) -> Result<()> {
        verify::confirm_plan(&self.scene, plan)?;
        study::stages::order(plan, |radars| verify::sightings(&self.scene, radars), search, start);
        Ok(())
    }

    /// All that a plan leaves unseen: [`Plan::uncovered`], and then whatever it passes over for a
    /// budget, a count or a share.
    pub fn unwatched(&self, plan: &Plan) -> Vec<Uncovered> {
        verify::unwatched(&self.scene, plan)
    }

    /// Checks a plan's positions, coverage, cost, certificate and bound against this problem.
    ///
    /// Someone else's layout claims no cost and no bound, so it is priced, and judged on positions
    /// and coverage. The problem's existing radars count whether or not the plan lists them.
    pub fn verify(&self, plan: &Plan) -> Verdict {
        let mut verdict = verify::verify(&self.scene, plan);
        verdict.link_budgets = verify::link_budgets(&self.scene, &verdict.radars, &self.subjects);
        verdict
    }

    /// Checks two plans, each against its own problem, and finds what the second gains and loses of
    /// all that this problem watches. For two networks give one problem, and for two scenes one plan.
    ///
    /// # Errors
    /// [`Setting`](crate::Error::Setting) if only one of the problems is planar.
    pub fn compare(&self, plan: &Plan, other: &Self, other_plan: &Plan) -> Result<Contrast> {
        verify::compare([&self.scene, &other.scene], [plan, other_plan])
    }
}

/// The inputs that were read and the warnings about them, each list followed by an empty line.
impl fmt::Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_inputs(out, &self.scene.inputs, self.scene.frame.is_planar())?;
        write_notes(out, self.warnings())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::load::Input;

    #[test]
    fn a_new_plan_that_misses_its_fairway_is_not_given_out() {
        let line = Input::lines([vec![[0.0, 1.0], [8.0, 1.0]]]);
        let problem = Problem::builder().strip(4.0).cover(line).build().unwrap();
        let mut plan = problem.solve(&Search::default()).unwrap();
        plan.radars[0].range *= 0.999;
        let error = verify::confirm_plan(&problem.scene, &mut plan).unwrap_err();
        assert!(error.to_string().contains("the plan misses the fairway at"), "{error}");
    }
}
