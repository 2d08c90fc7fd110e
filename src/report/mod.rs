//! Draws a plan as a map: a page to explore, or a still picture.
//!
//! Both are drawn from a [`Backdrop`], which is the problem, and a [`View`] of each plan.

mod backdrop;
mod decisions;
mod extras;
mod groups;
mod marks;
mod numbers;
pub(crate) mod page;
mod path;
mod picture;
mod png;
mod projection;
mod radars;
mod relief;
mod settings;
mod summary;
mod symbols;
mod view;
mod watched;

use std::{
    borrow::Cow,
    io::{self, Write},
};

use backdrop::Backdrop;
use view::View;

use crate::{
    plan::{
        Plan,
        explanation::Explanation,
        sweep::{Sweep, Varied},
    },
    scene::Scene,
    verify::{self, Verdict},
};

/// A plan, and why it is shown.
#[derive(Clone, Copy)]
struct Subject<'a> {
    plan: &'a Plan,
    verdict: Option<&'a Verdict>,
    /// If it is part of a sweep, what that varies, and its value here.
    swept: Option<(Varied, f64)>,
    /// The sweep, if it is of alternatives.
    alternatives: Option<&'a Sweep>,
    explanation: Option<&'a Explanation>,
}

impl<'a> From<&'a Plan> for Subject<'a> {
    fn from(plan: &'a Plan) -> Self {
        Self { plan, verdict: None, swept: None, alternatives: None, explanation: None }
    }
}

/// Writes the map of a plan.
pub(crate) fn plan(file: &mut dyn Write, scene: &Scene, plan: &Plan) -> io::Result<()> {
    page(file, scene, &[Subject::from(&*verify::complete(scene, plan))])
}

/// Writes what the page's `mount` takes, for a plan or a checked layout, as JSON.
#[allow(dead_code)]
pub(crate) fn data(
    file: &mut dyn Write,
    scene: &Scene,
    plan: &Plan,
    verdict: Option<&Verdict>,
) -> io::Result<()> {
    let plan = match verdict {
        Some(verdict) => Cow::Owned(verify::judged(plan, verdict)),
        None => verify::complete(scene, plan),
    };
    json(file, scene, &[Subject { verdict, ..Subject::from(&*plan) }])
}

/// Writes the map of a checked plan or layout, with what it misses.
pub(crate) fn verdict(
    file: &mut dyn Write,
    scene: &Scene,
    plan: &Plan,
    verdict: &Verdict,
) -> io::Result<()> {
    let judged = verify::judged(plan, verdict);
    page(file, scene, &[Subject { verdict: Some(verdict), ..Subject::from(&judged) }])
}

/// Writes the map of a sweep, with each of its plans.
pub(crate) fn sweep(file: &mut dyn Write, scene: &Scene, sweep: &Sweep) -> io::Result<()> {
    if sweep.plans.is_empty() {
        return Err(io::Error::other("the sweep holds no plan to draw"));
    }
    let alternatives = sweep.alternatives.is_some().then_some(sweep);
    let subject = |(value, plan)| Subject {
        swept: Some((sweep.varied, value)),
        alternatives,
        ..Subject::from(plan)
    };
    page(file, scene, &sweep.plans().map(subject).collect::<Vec<_>>())
}

/// Writes the map of a plan with its explanation.
pub(crate) fn explanation(
    file: &mut dyn Write,
    scene: &Scene,
    found: &Explanation,
) -> io::Result<()> {
    page(file, scene, &[Subject { explanation: Some(found), ..Subject::from(found.plan()) }])
}

/// Writes a still picture of a plan as SVG.
pub(crate) fn picture(file: &mut dyn Write, scene: &Scene, plan: &Plan) -> io::Result<()> {
    let backdrop = Backdrop::new(scene, &[plan]);
    picture::write(file, &backdrop, &View::new(scene, &backdrop, plan.into(), 1))
}

fn page(file: &mut dyn Write, scene: &Scene, subjects: &[Subject]) -> io::Result<()> {
    page::write(file, |file| json(file, scene, subjects))
}

fn json(file: &mut dyn Write, scene: &Scene, subjects: &[Subject]) -> io::Result<()> {
    let plans: Vec<&Plan> = subjects.iter().map(|subject| subject.plan).collect();
    let backdrop = Backdrop::new(scene, &plans);
    let view = |&subject| View::new(scene, &backdrop, subject, subjects.len());
    page::data(file, &backdrop, &subjects.iter().map(view).collect::<Vec<_>>())
}
