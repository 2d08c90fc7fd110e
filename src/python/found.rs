//! A problem, and what was found for it.

use std::{borrow::Cow, path::PathBuf, sync::Arc};

use pyo3::prelude::*;
use serde_json::json;

use super::{control::Control, outcome::to_json, threads::Threads};
use crate::{
    Contrast, Plan, Search, Uncovered, Verdict,
    geometry::{Coord, Point, Polygon},
    settings::RunSettings,
    verify,
};

/// A plot of more targets is slow, and no clearer.
const MOST_TARGETS_DRAWN: usize = 50_000;

#[pyclass(frozen, module = "riparian._native")]
#[derive(Clone)]
pub(super) struct Problem {
    pub problem: Arc<crate::Problem>,
    pub search: Search,
    pub run: RunSettings,
}

impl Problem {
    fn threads(&self) -> Threads {
        Threads(self.run.threads)
    }

    pub fn found(&self, plan: Plan) -> Found {
        Found {
            of: self.clone(),
            plan: Arc::new(plan),
            verdict: None,
            beside: None,
            is_swept: false,
        }
    }

    pub fn compared(&self, plan: Plan, other: crate::Problem, contrast: Contrast) -> Found {
        let verdict = Some(contrast.verdicts()[0].clone());
        Found { verdict, beside: Some((other, contrast)), ..self.found(plan) }
    }
}

#[pymethods]
impl Problem {
    fn model(&self) -> String {
        to_json(&self.problem.scene.model)
    }

    fn warnings(&self) -> Vec<String> {
        self.problem.warnings().to_vec()
    }

    /// The water, the banks and the targets, in the plan file's coordinates.
    fn backdrop(&self) -> String {
        let (scene, frame) = (&self.problem.scene, &self.problem.scene.frame);
        let line = |line: &Vec<Point>| line.iter().map(|&at| frame.lower(at)).collect();
        let ring =
            |ring: &Vec<Coord>| ring.iter().map(|&at| frame.lower(frame.raise(at))).collect();
        let river = scene.river.iter();
        let banks: Vec<Vec<Coord>> = river.clone().flat_map(|it| &it.banks).map(line).collect();
        let water = river.flat_map(|river| &river.water).flat_map(|water| &water.polygons);
        let water: Vec<Polygon> = water.map(|rings| rings.iter().map(ring).collect()).collect();
        let parts = scene.parts();
        let targets = Vec::from_iter(parts.iter().flat_map(|part| &part.scene.targets.coords));
        let drawn = targets.iter().step_by(targets.len().div_ceil(MOST_TARGETS_DRAWN).max(1));
        let targets: (Vec<f64>, Vec<f64>) = drawn.map(|&&[x, y]| (x, y)).unzip();
        json!({"water": water, "banks": banks, "targets": targets}).to_string()
    }

    fn save_model(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        self.threads().run(py, || self.problem.save_model(path))
    }

    fn solve(&self, py: Python<'_>, control: &Control) -> PyResult<Found> {
        let search = control.watch(self.search.clone());
        self.threads().run(py, || Ok(self.found(self.problem.solve(&search)?)))
    }

    fn sweep(&self, py: Python<'_>, control: &Control) -> PyResult<Sweep> {
        let search = control.watch(self.search.clone());
        let sweep = self.threads().run(py, || self.problem.sweep_over(&self.run, &search))?;
        Ok(Sweep { of: self.clone(), sweep })
    }

    fn explain(
        &self,
        py: Python<'_>,
        plan: Option<&Found>,
        control: &Control,
    ) -> PyResult<Explanation> {
        let (plan, search) = (plan.map(|found| &*found.plan), control.watch(self.search.clone()));
        let found =
            self.threads().run(py, || self.problem.explain(plan, self.run.apart, &search))?;
        Ok(Explanation { of: self.clone(), found })
    }
}

/// A plan or, once it has been checked, the verdict on it.
#[pyclass(frozen, module = "riparian._native")]
pub(super) struct Found {
    of: Problem,
    plan: Arc<Plan>,
    verdict: Option<Verdict>,
    /// What it was compared with.
    beside: Option<(crate::Problem, Contrast)>,
    is_swept: bool,
}

impl Found {
    fn problem(&self) -> Cow<'_, crate::Problem> {
        match self.is_swept {
            true => Cow::Owned(self.of.problem.swept_to(&self.plan)),
            false => Cow::Borrowed(&self.of.problem),
        }
    }

    fn left_unseen(&self) -> Cow<'_, [Uncovered]> {
        match &self.verdict {
            Some(verdict) => verdict.missed().into(),
            None => self.problem().unwatched(&self.plan).into(),
        }
    }
}

#[pymethods]
impl Found {
    /// With a verdict, the radars are as the checker found them.
    fn plan_json(&self) -> String {
        let judged = self.verdict.as_ref().map(|verdict| verify::judged(&self.plan, verdict));
        judged.as_ref().unwrap_or(&self.plan).to_json()
    }

    fn to_json(&self) -> String {
        match (&self.beside, &self.verdict) {
            (Some((_, contrast)), _) => contrast.to_json(),
            (_, Some(verdict)) => verdict.to_json(),
            _ => self.plan.to_json(),
        }
    }

    fn unseen(&self, py: Python<'_>) -> PyResult<String> {
        self.of.threads().run(py, || Ok(to_json(&self.left_unseen())))
    }

    fn summary(&self) -> String {
        let beside = self.beside.as_ref().map(|it| format!("\n{}", it.1)).unwrap_or_default();
        match &self.verdict {
            Some(verdict) => format!("{}{verdict}{beside}", self.of.problem).trim_end().to_owned(),
            None => self.plan.to_string(),
        }
    }

    fn verify(&self, py: Python<'_>) -> PyResult<Self> {
        let verdict = self.of.threads().run(py, || Ok(self.problem().verify(&self.plan)))?;
        let (of, plan) = (self.of.clone(), Arc::clone(&self.plan));
        Ok(Self { of, plan, verdict: Some(verdict), beside: None, ..*self })
    }

    fn save(&self, py: Python<'_>, kind: &str, path: PathBuf) -> PyResult<()> {
        let (problem, plan) = (self.problem(), &self.plan);
        self.of.threads().run(py, || match kind {
            "map" => match &self.beside {
                Some((other, contrast)) => problem.save_comparison_map(contrast, other, path),
                None => problem.save_map(plan, self.verdict.as_ref(), path),
            },
            "coverage" => problem.save_coverage(plan, path),
            "gaps" => problem.save_gaps(plan, path),
            "uncovered" => problem.save_uncovered(&self.left_unseen(), path),
            _ => problem.save_plan(plan, path),
        })
    }
}

#[pyclass(frozen, module = "riparian._native")]
pub(super) struct Sweep {
    of: Problem,
    sweep: crate::Sweep,
}

#[pymethods]
impl Sweep {
    fn plans(&self) -> Vec<Found> {
        let found = |plan: &Plan| Found { is_swept: true, ..self.of.found(plan.clone()) };
        self.sweep.plans().map(|(_, plan)| found(plan)).collect()
    }

    fn to_json(&self) -> String {
        self.sweep.to_json()
    }

    fn summary(&self) -> String {
        self.sweep.to_string()
    }

    fn save(&self, py: Python<'_>, kind: &str, path: PathBuf) -> PyResult<()> {
        self.of.threads().run(py, || match kind {
            "map" => self.of.problem.save_sweep_map(&self.sweep, path),
            _ => self.of.problem.save_sweep(&self.sweep, path),
        })
    }
}

#[pyclass(frozen, module = "riparian._native")]
pub(super) struct Explanation {
    of: Problem,
    found: crate::Explanation,
}

#[pymethods]
impl Explanation {
    fn plan(&self) -> Found {
        self.of.found(self.found.plan().clone())
    }

    fn to_json(&self) -> String {
        self.found.to_json()
    }

    fn summary(&self) -> String {
        self.found.to_string()
    }

    fn save(&self, py: Python<'_>, kind: &str, path: PathBuf) -> PyResult<()> {
        self.of.threads().run(py, || match kind {
            "map" => self.of.problem.save_explanation_map(&self.found, path),
            _ => self.of.problem.save_explanation(&self.found, path),
        })
    }
}
