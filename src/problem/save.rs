//! Saves what was found for a problem, and never over one of its inputs.

use std::path::{Path, PathBuf};

use super::Problem;
use crate::{
    error::{Error, Result, Uncovered},
    plan::{Plan, explanation::Explanation, sweep::Sweep},
    report,
    settings::TRACKS,
    study::planning,
    verify::{Contrast, Verdict},
    write::{self, Output},
};

/// The extension of each path picks the format; [`Output`] lists them. A file is replaced whole
/// or not at all, and each method fails with [`Error::Output`](crate::Error::Output).
impl Problem {
    /// Finds now what would keep these files from being saved after a long search.
    pub fn check_outputs(&self, outputs: &[(Output, &Path)]) -> Result<()> {
        let has_tracks = self.scene.parts().iter().any(|it| it.scene.targets.traffic.is_some());
        if let Some((_, path)) = outputs.iter().find(|it| it.0 == Output::Gaps && !has_tracks) {
            let cause = format!("only {TRACKS} have gaps, and none were given");
            return Err(Error::output(path, self.scene.warnings.spelling.apply(&cause)));
        }
        let inputs: Vec<_> = self.input_paths.iter().map(PathBuf::as_path).collect();
        write::check(outputs, &inputs, self.scene.frame.is_planar())
    }

    /// Saves a plan for a GIS, a spreadsheet or a document.
    pub fn save_plan(&self, plan: &Plan, path: impl AsRef<Path>) -> Result<()> {
        let path = self.checked(Output::Plan, path.as_ref())?;
        write::plan(path, &self.scene, plan, report::picture)
    }

    /// Saves the table of which radars see each target.
    pub fn save_coverage(&self, plan: &Plan, path: impl AsRef<Path>) -> Result<()> {
        write::coverage(self.checked(Output::Coverage, path.as_ref())?, &self.scene, plan)
    }

    /// Saves what a plan, a verdict or [`Error::NoPlan`](crate::Error::NoPlan) lists as unseen.
    pub fn save_uncovered(&self, uncovered: &[Uncovered], path: impl AsRef<Path>) -> Result<()> {
        let path = self.checked(Output::Uncovered, path.as_ref())?;
        write::uncovered(path, uncovered, self.scene.frame.is_planar())
    }

    /// Saves every spell for which a plan's radars lose a vessel of the tracks, longest first.
    pub fn save_gaps(&self, plan: &Plan, path: impl AsRef<Path>) -> Result<()> {
        write::gaps(self.checked(Output::Gaps, path.as_ref())?, &self.scene, plan)
    }

    /// Saves the map of a plan, with the checker's findings if a verdict is given.
    pub fn save_map(
        &self,
        plan: &Plan,
        verdict: Option<&Verdict>,
        path: impl AsRef<Path>,
    ) -> Result<()> {
        let path = self.checked(Output::Report, path.as_ref())?;
        write::replace(path, |file| match verdict {
            Some(verdict) => report::verdict(file, &self.scene, plan, verdict),
            None => report::plan(file, &self.scene, plan),
        })
    }

    /// Saves the map of what [`compare`](Self::compare) found for this problem and `other`.
    pub fn save_comparison_map(
        &self,
        comparison: &Contrast,
        other: &Self,
        path: impl AsRef<Path>,
    ) -> Result<()> {
        let path = other.checked(Output::Report, self.checked(Output::Report, path.as_ref())?)?;
        write::replace(path, |file| {
            report::comparison(file, [&self.scene, &other.scene], comparison)
        })
    }

    /// Saves the integer programme of a problem with sites and point targets, for another solver.
    /// Fails with [`Error::Setting`](crate::Error::Setting) for any other problem, or one too large.
    pub fn save_model(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = self.checked(Output::Model, path.as_ref())?;
        let programme = self.scene.unless_damaged(planning::programme(&self.scene))?;
        write::replace(path, |file| programme.write(file))
    }

    /// Saves a sweep as JSON.
    pub fn save_sweep(&self, sweep: &Sweep, path: impl AsRef<Path>) -> Result<()> {
        write::text(self.checked(Output::Sweep, path.as_ref())?, &(sweep.to_json() + "\n"))
    }

    /// Saves the map of a sweep, on which any of its plans can be viewed.
    pub fn save_sweep_map(&self, sweep: &Sweep, path: impl AsRef<Path>) -> Result<()> {
        let path = self.checked(Output::Report, path.as_ref())?;
        write::replace(path, |file| report::sweep(file, &self.scene, sweep))
    }

    /// Saves an explanation as JSON, or its table of sites as CSV.
    pub fn save_explanation(&self, found: &Explanation, path: impl AsRef<Path>) -> Result<()> {
        write::explanation(self.checked(Output::Explanation, path.as_ref())?, found)
    }

    /// Saves the map of a plan with its explanation.
    pub fn save_explanation_map(&self, found: &Explanation, path: impl AsRef<Path>) -> Result<()> {
        let path = self.checked(Output::Report, path.as_ref())?;
        write::replace(path, |file| report::explanation(file, &self.scene, found))
    }

    fn checked<'a>(&self, output: Output, path: &'a Path) -> Result<&'a Path> {
        self.check_outputs(&[(output, path)]).map(|()| path)
    }
}
