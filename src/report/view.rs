//! What a map shows of one plan under one requirement.

use rustc_hash::FxHashSet;
use serde::Serialize;

use super::{
    Subject,
    attainment::{Attainment, Unseen},
    backdrop::{Backdrop, Effort},
    extras::{Context, extras},
    groups::Groups,
    marks::Marks,
    path::{Path, simplify},
    projection::{Bounds, Spot},
    radars::{DrawnRadar, Outline},
    symbols::VIEWSHED_WASH,
};
use crate::{
    error::Uncovered,
    plan::{Extent, Plan},
    scene::{Part, Scene, viewshed},
    text::{count, thousands},
    verify,
};

// The plans of a sweep share these budgets.
const OUTLINE_VERTICES: usize = 200_000;
const GROUP_BYTES: usize = 1_500_000;
const UNCOVERED_BYTES: usize = 1_500_000;
const MOST_STRETCHES: usize = 20_000;
const WEIGHT_BYTES: usize = 400_000;

/// A live map's outlines are as coarse, and as quick, as those of a plan with so many radars.
const LIVE_RADARS: usize = 200;

/// Weights are sent as whole parts of this total.
const WEIGHT_PARTS: f64 = 1e7;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct View<'a> {
    /// The index of its backdrop.
    scene: usize,
    pub attainment: Attainment,
    pub radars: Vec<DrawnRadar<'a>>,
    groups: Groups,
    pub uncovered: Marks,
    /// For each of those marks, the radars that do see it. Empty if one is all that any needs.
    uncovered_seers: Vec<Vec<usize>>,
    /// The disks of fairway that the plan leaves out, each a centre and a radius.
    pub stretches: Vec<(Spot, f64)>,
    /// Rings round the water that radars reach but none sees, radar by radar.
    pub shadows: Vec<Vec<Path>>,
    weights: Marks,
    #[serde(skip)]
    pub focus: Bounds,
    /// Thins the colour of coverage where many radars overlap, so that the river still shows.
    pub wash: f64,
    /// What was left out to keep the page small.
    notes: Vec<String>,
    extras: serde_json::Map<String, serde_json::Value>,
}

impl<'a> View<'a> {
    /// `views` is how many the page will hold.
    pub fn new(
        study: &'a Scene,
        part: usize,
        backdrop: &Backdrop,
        subject: Subject<'a>,
        views: usize,
    ) -> Self {
        let (plan, projection) = (subject.plan, &backdrop.projection);
        let requirement = study.parts()[part];
        let (scene, own) = (requirement.scene, plan.under(requirement.name));
        let coverage = verify::coverage(scene, &plan.radars);
        let groups = Groups::new(scene, backdrop, &coverage, GROUP_BYTES / views);
        let least = if backdrop.effort == Effort::Report { 0 } else { LIVE_RADARS };
        let drawn = (plan.radars.len() * views).max(least);
        let mut radars = DrawnRadar::all(scene, projection, &plan.radars, &coverage, drawn);
        radars.iter_mut().zip(&groups.seen).for_each(|(radar, &seen)| radar.seen = seen);
        let masts: Vec<_> = (plan.radars.iter().enumerate())
            .map(|(at, radar)| (coverage.mast(at), radar.range))
            .collect();
        let shadows =
            viewshed::shadows(scene, &masts, drawn).into_iter().filter(|rings| !rings.is_empty());
        let mut shadows: Vec<_> = shadows.map(|rings| projection.place_rings(&rings)).collect();
        let moved = simplify_outlines(&mut radars, &mut shadows, OUTLINE_VERTICES / views);
        let (left, unseen) = unseen(requirement, &own, subject);
        let spots: Vec<Spot> = left.iter().map(|item| projection.place(item.position)).collect();
        let label = |index: usize| format!("{}: {}", left[index].id, left[index].reason);
        let uncovered = Marks::new(&spots, UNCOVERED_BYTES / views, label, |_| 1);
        let needs_more = scene.each_k().any(|k| k > 1);
        let seers = |&index: &usize| coverage.radars_seeing(scene.frame.lift(left[index].position));
        let uncovered_seers = uncovered.indices.iter().filter(|_| needs_more).map(seers).collect();
        let mut notes = omissions(&uncovered, &groups);
        if scene.terrain().is_some() {
            let cells = viewshed::cells(drawn);
            notes.push(format!("Viewsheds are sampled {cells} times from a mast to its range, and may miss what is smaller."));
        }
        notes.extend(backdrop.simplification("Outlines of coverage", moved));
        Self {
            scene: backdrop.index,
            attainment: Attainment::new(requirement, subject, (&coverage, &groups), unseen),
            extras: extras(&Context {
                study,
                scene,
                subject,
                coverage: &coverage,
                backdrop,
                views,
            }),
            wash: wash(scene, &coverage.seen),
            focus: focus(backdrop, &radars),
            stretches: stretches(backdrop, &own, MOST_STRETCHES / views),
            weights: weights(backdrop, subject, WEIGHT_BYTES / views),
            uncovered_seers,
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

fn unseen(
    Part { name, scene, .. }: Part,
    own: &Plan,
    subject: Subject,
) -> (Vec<Uncovered>, Unseen) {
    let missed = subject.verdict.iter().flat_map(|verdict| verdict.missed());
    let missed: Vec<_> = missed.filter(|it| it.requirement.as_deref() == name).cloned().collect();
    let faulty = missed.len();
    let all = match subject.verdict {
        // What the plan wrongly lists as beyond any radar is among the missed as well.
        Some(_) => {
            let known: FxHashSet<_> =
                missed.iter().map(|it| it.position.map(f64::to_bits)).collect();
            let is_new = |left: &&Uncovered| !known.contains(&left.position.map(f64::to_bits));
            let listed: Vec<_> = own.uncovered.iter().filter(is_new).cloned().collect();
            listed.into_iter().chain(missed).collect()
        }
        None => verify::unwatched(scene, own),
    };
    let counts = Unseen { all: all.len(), faulty };
    (all, counts)
}

fn wash(scene: &Scene, seen: &[u32]) -> f64 {
    let mean = seen.iter().copied().map(f64::from).sum::<f64>() / seen.len().max(1) as f64;
    let usual = if scene.terrain().is_some() { VIEWSHED_WASH } else { 1.0 };
    usual * (2.0 / mean.max(scene.model.k().into())).min(1.0)
}

fn stretches(backdrop: &Backdrop, plan: &Plan, limit: usize) -> Vec<(Spot, f64)> {
    let disk = |stretch: &Extent| {
        let centre = backdrop.projection.place(stretch.position);
        (centre, (stretch.radius / backdrop.projection.unit_length(centre[1] as f64)).ceil())
    };
    let mut disks: Vec<_> = plan.stretches.iter().map(disk).collect();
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
    let margin = match span {
        0 => i64::from(i32::MAX),
        // The range that reaches a stray would bring it back.
        _ if backdrop.has_strays => span / 20,
        _ => span,
    };
    let corners = radars.iter().map(DrawnRadar::bounds).flat_map(|bounds| [bounds.0, bounds.1]);
    Bounds::of(corners.map(|corner| core.confine(corner, margin)).chain([core.0, core.1]))
}
