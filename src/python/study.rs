//! The keywords of one call, by the way that a project file's keys take.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use pyo3::prelude::*;

use super::{
    activator::Activator,
    control::Control,
    found::{Found, Problem},
    named::{Keywords, Named},
    outcome::raised,
    threads::Threads,
};
use crate::{
    Error, Output, Project,
    error::Result,
    settings::{self, Given, Options, REQUIREMENT, Scope},
    write,
};

pub(super) const SCOPES: [Scope; 5] =
    [Scope::PLAN, Scope::VERIFY, Scope::SWEEP, Scope::EXPLAIN, Scope::ACTIVATE];

#[pyclass(frozen, module = "riparian._native")]
pub(super) struct Study {
    /// Those of the call over those of the project file, idle ones too.
    options: Options,
    file: Option<PathBuf>,
    project: Project,
    notes: Vec<String>,
}

impl Study {
    fn of(
        command: &str,
        given: &Keywords,
        requirements: &[(String, Keywords)],
        file: Option<PathBuf>,
    ) -> Result<Self> {
        let mut own = given.options()?;
        for (name, keywords) in requirements {
            let options = keywords.options().map_err(|error| error.in_requirement(name))?;
            own.add(REQUIREMENT, Given::Requirement(name.clone(), options))?;
        }
        let saved = file.as_deref().map(settings::read_project).transpose()?;
        let options = saved.unwrap_or_default().overridden_by(own.clone());
        let scope = SCOPES.iter().find(|scope| scope.command == command);
        let scope = scope.ok_or_else(|| Error::internal(format!("{command} is no command")))?;
        let (mut settings, notes) = scope.settle(options.clone(), &own)?;
        given.lend(&mut settings);
        for ((_, keywords), (_, settings)) in requirements.iter().zip(&mut settings.requirements) {
            keywords.lend(settings);
        }
        Ok(Self { options, file, project: Project(settings), notes })
    }

    fn threads(&self) -> Threads {
        Threads(self.project.0.run.threads)
    }

    fn problem(&self, problem: crate::Problem) -> Problem {
        let (search, run) = (self.project.search(), self.project.0.run.clone());
        Problem { problem: Arc::new(problem), search, run }
    }
}

#[pymethods]
impl Study {
    #[new]
    fn new(
        command: &str,
        given: Bound<'_, PyAny>,
        requirements: Vec<(String, Bound<'_, PyAny>)>,
        project: Option<PathBuf>,
    ) -> PyResult<Self> {
        let each = requirements.into_iter().map(|(name, own)| Ok((name, Keywords::new(&own)?)));
        let requirements: Vec<_> = each.collect::<PyResult<_>>()?;
        Self::of(command, &Keywords::new(&given)?, &requirements, project).map_err(raised)
    }

    fn notes(&self) -> Vec<String> {
        self.notes.clone()
    }

    fn save_project(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        self.threads().run(py, || {
            let own = self.project.0.requirements.iter().flat_map(|(_, own)| &own.inputs);
            let mut sources = self.project.0.inputs.iter().chain(own).map(|(_, source)| source);
            if let Some(source) = sources.find(|source| source.lent.is_some()) {
                let cause = format!("a project names files, so it cannot hold {}", source.name());
                return Err(Error::output(&path, cause));
            }
            let read: Vec<&Path> = self.file.as_deref().into_iter().collect();
            write::check(&[(Output::Project, &path)], &read, false)?;
            write::text(&path, &settings::write_project(&self.options, &path)?)
        })
    }

    fn build(&self, py: Python<'_>) -> PyResult<Problem> {
        self.threads().run(py, || Ok(self.problem(self.project.builder().build()?)))
    }

    fn build_with_plan(
        &self,
        py: Python<'_>,
        plan: Option<Bound<'_, PyAny>>,
    ) -> PyResult<(Problem, Found)> {
        let named = plan.as_ref().map(Named::new).transpose()?;
        self.threads().run(py, || {
            let input = named.map(Named::input).transpose()?;
            let (problem, plan) = self.project.builder().build_with_plan(input)?;
            let problem = self.problem(problem);
            let found = problem.found(plan);
            Ok((problem, found))
        })
    }

    fn compare(
        &self,
        py: Python<'_>,
        plan: Option<Bound<'_, PyAny>>,
        other: Bound<'_, PyAny>,
    ) -> PyResult<(Problem, Found)> {
        let (named, other) = (plan.as_ref().map(Named::new).transpose()?, Named::new(&other)?);
        self.threads().run(py, || {
            let (input, builder) = (named.map(Named::input).transpose()?, self.project.builder());
            let (other, its_plan, [first, second]) =
                builder.build_other(self.file.as_deref(), input.as_ref(), other.input()?)?;
            let (problem, plan) = builder.build_with_plan(input)?;
            let contrast = problem.compare(&plan, &other, &its_plan)?.named(first, second);
            let problem = self.problem(problem);
            let found = problem.compared(plan, other, contrast);
            Ok((problem, found))
        })
    }

    fn activator(&self, py: Python<'_>, control: &Control) -> PyResult<Activator> {
        let (search, threads) = (control.watch(self.project.search()), self.threads());
        threads.run(py, || Ok(Activator::new(self.project.builder().activator(search)?, threads)))
    }
}
