//! What a map shows of one plan.

use serde::Serialize;

use super::{
    Subject,
    backdrop::Backdrop,
    extras::{Context, extras},
    groups::Groups,
    marks::Marks,
    path::{Path, simplify},
    projection::{Bounds, Spot},
    radars::{DrawnRadar, Outline},
    settings::settings,
    summary::Summary,
    symbols::VIEWSHED_WASH,
};
use crate::{
    error::Uncovered,
    plan::{Extent, sweep::Varied},
    scene::{Scene, viewshed},
    text::{count, thousands},
    verify,
};

// The plans of a sweep share these budgets.
const OUTLINE_VERTICES: usize = 200_000;
const GROUP_BYTES: usize = 1_500_000;
const UNCOVERED_BYTES: usize = 1_500_000;
const MOST_STRETCHES: usize = 20_000;
const WEIGHT_BYTES: usize = 400_000;

/// Weights are sent as whole parts of this total.
const WEIGHT_PARTS: f64 = 1e7;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct View<'a> {
    pub summary: Summary,
    swept: Option<(Varied, f64)>,
    pub radars: Vec<DrawnRadar<'a>>,
    groups: Groups,
    pub uncovered: Marks,
    /// The disks of fairway that the plan leaves out, each a centre and a radius.
    pub stretches: Vec<(Spot, f64)>,
    /// Rings round the water that radars reach but none sees, radar by radar.
    pub shadows: Vec<Vec<Path>>,
    weights: Marks,
    /// What the map shows at first.
    pub focus: Bounds,
    /// Thins the colour of coverage where many radars overlap, so that the river still shows.
    pub wash: f64,
    settings: Vec<(String, String)>,
    faults: Vec<&'a str>,
    warnings: Vec<&'a str>,
    /// What was left out to keep the page small.
    notes: Vec<String>,
    extras: serde_json::Map<String, serde_json::Value>,
}

impl<'a> View<'a> {
    /// `views` is how many plans the page will hold.
    pub fn new(scene: &'a Scene, backdrop: &Backdrop, subject: Subject<'a>, views: usize) -> Self {
        let (plan, projection) = (subject.plan, &backdrop.projection);
        let coverage = verify::coverage(scene, &plan.radars);
        let groups = Groups::new(scene, backdrop, &coverage, GROUP_BYTES / views);
        let drawn = plan.radars.len() * views;
        let mut radars = DrawnRadar::all(scene, projection, &plan.radars, &coverage, drawn);
        radars.iter_mut().zip(&groups.seen).for_each(|(radar, &seen)| radar.seen = seen);
        let masts: Vec<_> = (plan.radars.iter().enumerate())
            .map(|(at, radar)| (coverage.mast(at), radar.range))
            .collect();
        let shadows =
            viewshed::shadows(scene, &masts, drawn).into_iter().filter(|rings| !rings.is_empty());
        let mut shadows: Vec<_> = shadows.map(|rings| projection.place_rings(&rings)).collect();
        let moved = simplify_outlines(&mut radars, &mut shadows, OUTLINE_VERTICES / views);
        let uncovered = uncovered(scene, backdrop, subject, UNCOVERED_BYTES / views);
        let faults = subject.verdict.iter().flat_map(|verdict| verdict.faults());
        let unsaid =
            scene.warnings.texts().iter().filter(|warning| !plan.warnings.contains(warning));
        let mut notes = omissions(&uncovered, &groups);
        if scene.terrain().is_some() {
            let cells = viewshed::cells(drawn);
            notes.push(format!("Viewsheds are sampled {cells} times from a mast to its range, and may miss what is smaller."));
        }
        notes.extend(backdrop.simplification("Outlines of coverage", moved));
        Self {
            summary: Summary::new(scene, subject, coverage.missed().count(), uncovered.total),
            extras: extras(&Context {
                study: scene,
                part: 0,
                scene,
                subject,
                coverage: &coverage,
                backdrop,
                views,
            }),
            swept: subject.swept,
            wash: wash(scene, &coverage.seen),
            focus: focus(backdrop, &radars),
            stretches: stretches(backdrop, subject, MOST_STRETCHES / views),
            weights: weights(backdrop, subject, WEIGHT_BYTES / views),
            settings: settings(scene, plan),
            faults: faults.map(|fault| fault.message.as_str()).collect(),
            warnings: plan.warnings.iter().chain(unsaid).map(String::as_str).collect(),
            radars,
            groups,
            shadows,
            uncovered,
            notes,
        }
    }
}

fn simplify_outlines(radars: &mut [DrawnRadar], shadows: &mut [Vec<Path>], budget: usize) -> i64 {
    let shapes = radars.iter_mut().filter_map(|radar| match &mut radar.outline {
        Outline::Rings { rings } => Some(rings),
        Outline::Circle(..) => None,
    });
    simplify(&mut shapes.chain(shadows).collect::<Vec<_>>(), budget)
}

fn uncovered(scene: &Scene, backdrop: &Backdrop, subject: Subject, budget: usize) -> Marks {
    let all: Vec<Uncovered> = match subject.verdict {
        Some(verdict) => [&subject.plan.uncovered, verdict.missed()].concat(),
        None => verify::unwatched(scene, subject.plan),
    };
    let spots: Vec<Spot> =
        all.iter().map(|item| backdrop.projection.place(item.position)).collect();
    let label = |index: usize| format!("{}: {}", all[index].id, all[index].reason);
    Marks::new(&spots, budget, label, |_| 1)
}

fn wash(scene: &Scene, seen: &[u32]) -> f64 {
    let mean = seen.iter().copied().map(f64::from).sum::<f64>() / seen.len().max(1) as f64;
    let usual = if scene.terrain().is_some() { VIEWSHED_WASH } else { 1.0 };
    usual * (2.0 / mean.max(scene.model.k().into())).min(1.0)
}

fn stretches(backdrop: &Backdrop, subject: Subject, limit: usize) -> Vec<(Spot, f64)> {
    let disk = |stretch: &Extent| {
        let centre = backdrop.projection.place(stretch.position);
        (centre, (stretch.radius / backdrop.projection.unit_length(centre[1] as f64)).ceil())
    };
    let mut disks: Vec<_> = subject.plan.stretches.iter().map(disk).collect();
    disks.sort_by(|one, other| other.1.total_cmp(&one.1));
    disks.truncate(limit);
    disks
}

fn weights(backdrop: &Backdrop, subject: Subject, budget: usize) -> Marks {
    let weights = &subject.plan.weights;
    let total: f64 = weights.iter().map(|weight| weight.1).sum();
    let spots: Vec<Spot> =
        weights.iter().map(|weight| backdrop.projection.place(weight.0)).collect();
    let parts = |index: usize| ((weights[index].1 / total).min(1.0) * WEIGHT_PARTS).round() as u64;
    Marks::new(&spots, budget, |_| String::new(), parts)
}

fn omissions(uncovered: &Marks, groups: &Groups) -> Vec<String> {
    let mut notes = Vec::new();
    if uncovered.hidden() > 0 {
        notes.push(format!(
            "Of the {} uncovered points, {} are hidden, each close to one that is drawn.",
            thousands(uncovered.total),
            thousands(uncovered.hidden())
        ));
    }
    if let Some(limit) = groups.spare_limit {
        notes.push(format!(
            "Coverage overlaps so much that, with more than {} switched off, more targets may be \
             lost than are shown.",
            count(limit, "radar")
        ));
    }
    notes
}

/// What must be watched, the radars, and their coverage unless it dwarfs the rest.
fn focus(backdrop: &Backdrop, radars: &[DrawnRadar]) -> Bounds {
    let masts = radars.iter().map(|radar| radar.spot);
    let core = Bounds::of(masts.chain(backdrop.watched.iter().copied()));
    let scenery = backdrop.scenery.iter().flat_map(|layer| &layer.paths).flat_map(|path| &path.0);
    let span = Bounds::of(scenery.copied().chain([core.0, core.1])).span();
    let margin = if span > 0 { span } else { i64::from(i32::MAX) };
    let corners = radars.iter().map(DrawnRadar::bounds).flat_map(|bounds| [bounds.0, bounds.1]);
    Bounds::of(corners.map(|corner| core.confine(corner, margin)).chain([core.0, core.1]))
}
