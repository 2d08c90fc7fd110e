//! All that a report says of one plan, with a view of it under each requirement.

use serde::Serialize;

use super::{
    Subject,
    backdrop::Backdrop,
    costs::Costs,
    course::Course,
    limits::limits,
    projection::Bounds,
    settings::{Row, inputs, settings},
    summary::Summary,
    view::View,
};
use crate::{
    geometry::Coord,
    plan::sweep::Varied,
    scene::{Scene, river::edges},
    text::{count, length, significant},
};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Dossier<'a> {
    /// In a comparison, what it is called.
    name: Option<&'a str>,
    pub summary: Summary,
    swept: Option<(Varied, f64)>,
    pub parts: Vec<View<'a>>,
    /// What the map shows at first.
    pub focus: Bounds,
    /// For each radar, its distance along the river.
    along: Vec<Option<f64>>,
    /// For each radar, its east and north in the study's grid.
    grid: Vec<Option<Coord>>,
    costs: Costs,
    settings: Vec<Row>,
    inputs: Vec<Row>,
    limits: Vec<&'static str>,
    /// What the checker says of each of its checks.
    checks: Vec<(&'static str, Vec<String>)>,
    faults: Vec<&'a str>,
    warnings: Vec<String>,
}

/// What the plans of one page share.
#[derive(Clone, Copy)]
pub(super) struct Common<'a> {
    /// The study that gives the page its grid.
    pub home: &'a Scene,
    pub course: Option<&'a Course>,
    /// How many views the page holds.
    pub views: usize,
}

impl<'a> Dossier<'a> {
    /// `backdrops` are those of the study's parts.
    pub fn new(
        study: &'a Scene,
        backdrops: &[Backdrop],
        subject: Subject<'a>,
        page: Common,
    ) -> Self {
        let plan = subject.plan;
        let view = |(part, backdrop)| View::new(study, part, backdrop, subject, page.views);
        let parts: Vec<View> = backdrops.iter().enumerate().map(view).collect();
        let positions: Vec<Coord> = plan.radars.iter().map(|radar| radar.position).collect();
        let along = |course: &Course| -> Vec<_> {
            let along = |&at: &Coord| course.along(page.home.frame.lift(at));
            positions.iter().map(|at| Some(significant(along(at)?, 7))).collect()
        };
        let costs = Costs::new(study, plan);
        let faults = subject.verdict.iter().flat_map(|verdict| verdict.faults());
        Self {
            name: subject.name,
            summary: Summary::new(study, subject, &parts, &costs),
            swept: subject.swept,
            focus: Bounds::of(parts.iter().flat_map(|view| [view.focus.0, view.focus.1])),
            along: page.course.map(along).unwrap_or_default(),
            grid: page.home.grid.as_ref().map(|grid| grid.place(&positions)).unwrap_or_default(),
            settings: settings(study, subject),
            inputs: inputs(study),
            limits: limits(study),
            checks: subject.verdict.map(|verdict| verdict.all_findings()).unwrap_or_default(),
            faults: faults.map(|fault| fault.message.as_str()).collect(),
            warnings: notes(study, subject),
            parts,
            costs,
        }
    }
}

/// Every note that the terminal gives.
fn notes(study: &Scene, Subject { plan, verdict, .. }: Subject) -> Vec<String> {
    let cuts = study.river.iter().flat_map(|river| &river.cuts);
    let lengths: Vec<_> = cuts.map(|cut| edges::length(cut)).collect();
    let cuts = lengths.first().filter(|_| !plan.cuts.is_empty()).map(|&longest| {
        let (cuts, longest) = (count(lengths.len(), "cut"), length(longest, plan.planar));
        format!("the river's outline has {cuts} across the water, up to {longest} long, where no radar stands")
    });
    let all = (study.label.notes.iter().chain(study.warnings.texts()).chain(&plan.warnings))
        .chain(&cuts)
        .chain(verdict.iter().flat_map(|verdict| &verdict.notes));
    let mut notes = Vec::new();
    for note in all {
        if !notes.contains(note) {
            notes.push(note.clone());
        }
    }
    notes
}
