//! Draws a plan as a map: a page to explore, or a still picture.
//!
//! Both are drawn from a [`Scene`], which is the problem, and a [`View`] of each plan.

mod groups;
mod marks;
mod numbers;
mod page;
mod path;
mod picture;
mod projection;
mod radars;
mod scene;
mod settings;
mod summary;
mod symbols;
mod view;

use std::{
    io::{self, Write},
    path::Path,
};

use scene::Scene;
use view::View;

use crate::{
    error::{Error, Result},
    plan::Plan,
    problem::Problem,
    verify::Verdict,
    write,
};

/// A plan, and why it is shown.
#[derive(Clone, Copy)]
struct Subject<'a> {
    plan: &'a Plan,
    verdict: Option<&'a Verdict>,
    /// Its site cost, if it is part of a sweep.
    site_cost: Option<f64>,
}

impl<'a> From<&'a Plan> for Subject<'a> {
    fn from(plan: &'a Plan) -> Self {
        Self { plan, verdict: None, site_cost: None }
    }
}

/// Saves the map of a plan.
pub(crate) fn plan(path: &Path, problem: &Problem, plan: &Plan) -> Result<()> {
    save(path, problem, &[Subject::from(&*write::complete(problem, plan))])
}

/// Saves the map of a checked plan or layout, with what it misses.
pub(crate) fn verdict(
    path: &Path,
    problem: &Problem,
    plan: &Plan,
    verdict: &Verdict,
) -> Result<()> {
    let judged = write::judged(plan, verdict);
    save(path, problem, &[Subject { plan: &judged, verdict: Some(verdict), site_cost: None }])
}

/// Saves the map of a sweep: each site cost with its plan, by rising site cost.
pub(crate) fn sweep(path: &Path, problem: &Problem, plans: &[(f64, &Plan)]) -> Result<()> {
    if plans.is_empty() {
        return Err(Error::output(path, "the sweep holds no plan to draw"));
    }
    let subject = |&(cost, plan)| Subject { plan, verdict: None, site_cost: Some(cost) };
    save(path, problem, &plans.iter().map(subject).collect::<Vec<_>>())
}

/// Writes a still picture of a plan as SVG.
pub(crate) fn picture(file: &mut dyn Write, problem: &Problem, plan: &Plan) -> io::Result<()> {
    let scene = Scene::new(problem, &[plan]);
    picture::write(file, &scene, &View::new(problem, &scene, plan.into(), 1))
}

fn save(path: &Path, problem: &Problem, subjects: &[Subject]) -> Result<()> {
    write::page(path, |file| {
        let plans: Vec<&Plan> = subjects.iter().map(|subject| subject.plan).collect();
        let scene = Scene::new(problem, &plans);
        let view = |&subject| View::new(problem, &scene, subject, subjects.len());
        page::write(file, &scene, &subjects.iter().map(view).collect::<Vec<_>>())
    })
}
