//! Draws a plan as a map: a page to explore, or a still picture.
//!
//! Both are drawn from a [`Backdrop`] for each requirement, and a [`Dossier`] of each plan.

mod attainment;
mod backdrop;
mod comparison;
mod costs;
mod course;
mod decisions;
mod detection;
mod dossier;
mod extras;
mod groups;
mod limits;
mod marks;
mod numbers;
pub(crate) mod page;
mod path;
mod picture;
mod png;
mod projection;
mod radars;
mod relief;
mod replay;
mod settings;
mod summary;
mod symbols;
mod view;

use std::io::{self, Write};

use backdrop::{Backdrop, Effort};
use course::Course;
use dossier::{Common, Dossier};
use page::Content;

use crate::{
    plan::{
        Plan,
        explanation::Explanation,
        sweep::{Sweep, Varied},
    },
    scene::Scene,
    verify::{self, Contrast, Verdict},
};

/// A plan, and why it is shown.
#[derive(Clone, Copy)]
struct Subject<'a> {
    plan: &'a Plan,
    verdict: Option<&'a Verdict>,
    /// In a comparison, what it is called.
    name: Option<&'a str>,
    /// If it is part of a sweep, what that varies, and its value here.
    swept: Option<(Varied, f64)>,
    /// The sweep, if it is of alternatives.
    alternatives: Option<&'a Sweep>,
    explanation: Option<&'a Explanation>,
}

impl<'a> From<&'a Plan> for Subject<'a> {
    fn from(plan: &'a Plan) -> Self {
        Self { plan, verdict: None, name: None, swept: None, alternatives: None, explanation: None }
    }
}

/// Writes the map of a plan.
pub(crate) fn plan(file: &mut dyn Write, scene: &Scene, plan: &Plan) -> io::Result<()> {
    page(file, scene, &[Subject::from(&*verify::complete(scene, plan))])
}

/// Writes what the page's `mount` takes, quickly. The heights are left out for a reader who has
/// them from another plan of this scene.
#[cfg(feature = "serve")]
pub(crate) fn live(
    file: &mut dyn Write,
    scene: &Scene,
    plan: &Plan,
    has_heights: bool,
) -> io::Result<()> {
    json(file, &[scene], &[Subject::from(plan)], None, Effort::Live { has_heights })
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

/// Writes the map of two networks or scenes side by side.
pub(crate) fn comparison(
    file: &mut dyn Write,
    studies: [&Scene; 2],
    found: &Contrast,
) -> io::Result<()> {
    let subjects = [0, 1].map(|side| Subject {
        verdict: Some(&found.verdicts[side]),
        name: Some(&found.names[side]),
        ..Subject::from(&found.plans[side])
    });
    page::write(file, |file| json(file, &studies, &subjects, Some(found), Effort::Report))
}

/// Writes a still picture of a plan as SVG. It shows the first requirement.
pub(crate) fn picture(file: &mut dyn Write, scene: &Scene, plan: &Plan) -> io::Result<()> {
    let backdrops = Backdrop::all(&[scene], &[plan], Effort::Report);
    let common = Common { home: scene, course: None, views: backdrops.len() };
    picture::write(file, &backdrops[0], &Dossier::new(scene, &backdrops, plan.into(), common))
}

fn page(file: &mut dyn Write, scene: &Scene, subjects: &[Subject]) -> io::Result<()> {
    page::write(file, |file| json(file, &[scene], subjects, None, Effort::Report))
}

/// There is one study for all subjects, or one for each.
fn json(
    file: &mut dyn Write,
    studies: &[&Scene],
    subjects: &[Subject],
    compared: Option<&Contrast>,
    effort: Effort,
) -> io::Result<()> {
    let plans: Vec<&Plan> = subjects.iter().map(|subject| subject.plan).collect();
    let (home, backdrops) = (studies[0], Backdrop::all(studies, &plans, effort));
    let (own, others) = backdrops.split_at(home.parts().len());
    let course = Course::new(home);
    let views = subjects.len() * own.len().max(others.len());
    let common = Common { home, course: course.as_ref(), views };
    let dossier = |(index, &subject): (usize, _)| match studies.get(index).filter(|_| index > 0) {
        Some(other) => Dossier::new(other, others, subject, common),
        None => Dossier::new(home, own, subject, common),
    };
    let plans: Vec<_> = subjects.iter().enumerate().map(dossier).collect();
    let comparison = compared.map(|found| comparison::side_by_side(found, home, &own[0]));
    let content = Content {
        study: home,
        course: common.course,
        backdrops: &backdrops,
        plans: &plans,
        comparison,
    };
    page::data(file, content)
}
