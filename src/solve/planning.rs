//! Runs a method on a scene, and makes a plan of what it gives.

use std::{borrow::Cow, time::Instant};

use super::{
    exact::{self, Start},
    fairway::{self, Task, Unserved, Watch},
    finish,
    instance::{Control, Ending, Instance, Solution},
    mps::Programme,
    proof,
    search::Search,
    service::{Service, StandIndex},
    shortfall::{Shortfall, subjects, tally},
    strip,
};
use crate::{
    error::{Error, ReasonKind, Result},
    plan::{Extent, Plan},
    scene::{Fairway, Scene, Stands},
    settings::{BUDGET, MAX_RADARS, Method, ONE_PER_SITE, SHARE},
};

/// What the targets need of new radars. It does not depend on any cost.
pub(crate) struct Needs<'a> {
    /// 0 for the targets in `left_out`.
    pub demands: Cow<'a, [u32]>,
    pub left_out: Vec<Shortfall>,
}

impl<'a> Needs<'a> {
    /// Fails if some target cannot be served, unless that is allowed.
    pub fn of(service: &Service<'a>, search: &Search) -> Result<Self> {
        let scene = service.scene;
        let mut demands = scene.demands(&scene.targets.points, &scene.targets.k);
        let mut left_out = service.shortfalls(&demands, search)?;
        if !left_out.is_empty() && !scene.model.allow_uncovered {
            left_out.extend(service.stretch_shortfalls(&unserved_stretches(scene)));
            return Err(service.no_plan(left_out, search));
        }
        for target in left_out.iter().filter_map(Shortfall::target) {
            demands.to_mut()[target] = 0;
        }
        Ok(Self { demands, left_out })
    }
}

/// A plan whose coverage the checker has yet to confirm.
pub(crate) fn plan(scene: &Scene, search: &Search) -> Result<Plan> {
    let (start, index) = (Instant::now(), StandIndex::default());
    let service = Service::new(scene, &index, &[]);
    search.check(scene)?;
    plan_at(&service, &scene.stands, &Needs::of(&service, search)?, search, start)
}

/// The integer programme that [`plan`] solves.
pub(crate) fn programme(scene: &Scene) -> Result<Programme<'_>> {
    Programme::check(scene)?;
    let index = StandIndex::default();
    let needs = Needs::of(&Service::new(scene, &index, &[]), &Search::default())?;
    Programme::new(scene, instance(scene, &scene.stands, &needs.demands), None)
}

/// `stands` are the scene's own, or the same at other costs.
pub(super) fn plan_at(
    service: &Service,
    stands: &Stands,
    needs: &Needs,
    search: &Search,
    start: Instant,
) -> Result<Plan> {
    let (scene, search) = (service.scene, &search.suited_to(service.scene));
    let instance = instance(scene, stands, &needs.demands);
    let mut cover = search.run(start, |control| cover(service, instance, search, control))?;
    let position = |index| scene.position_of(index, &cover.points);
    let proof = proof::if_asked(scene, &cover.points, search, start, |names, control| {
        let targets = [instance.targets, &cover.points].concat();
        let ks = vec![scene.model.k(); cover.points.len()];
        let demands = [instance.demands, &scene.demands(&cover.points, &ks)].concat();
        let instance = Instance { targets: &targets, demands: &demands, ..instance };
        proof::of_cover(instance, &mut cover.solution, names, control)
    });
    let mut plan = finish::plan(scene, stands, &cover.solution, search)?;
    plan.proof = proof;
    let weights = cover.solution.weights.iter();
    plan.weights = weights.map(|&(index, weight)| (position(index), weight)).collect();
    plan.resolution = cover.resolution;
    if !scene.targets.weights.is_empty() {
        let note = format!(
            "every target is to be watched, so weights matter only with {BUDGET}, {MAX_RADARS} or {SHARE}"
        );
        plan.warnings.push(scene.warnings.spelling.apply(&note));
    }
    let extent = |stretch: &Unserved| Extent {
        position: scene.frame.lower(stretch.worst),
        radius: stretch.radius,
    };
    plan.stretches = cover.left_out.iter().map(extent).collect();
    let left_out = [&needs.left_out[..], &service.stretch_shortfalls(&cover.left_out)].concat();
    if !left_out.is_empty() {
        let (subjects, tally) = (subjects(&left_out), tally(&left_out));
        plan.warnings
            .push(format!("the plan leaves out {subjects} that cannot be served ({tally})"));
        plan.uncovered = service.describe(&left_out);
    }
    Ok(plan)
}

pub(super) fn run(
    scene: &Scene,
    search: &Search,
    instance: Instance,
    start: Start,
    control: Control,
) -> Result<Solution> {
    match search.settings.method() {
        Method::Exact => exact::solve(instance, start, control)
            .or_else(|| (!scene.model.one_per_site).then(Solution::default))
            .ok_or_else(masts_clash),
        Method::StripDp => strip::dp(instance, scene.model.strip, control),
        Method::Approx => strip::approx(instance, scene.model.strip, control),
        Method::Piecewise => strip::piecewise(instance, &scene.frame, control),
    }
}

/// A taller mast may see less, so targets that can each be served may not all be.
fn masts_clash() -> Error {
    Error::refusal(ReasonKind::Conflict.because(format!(
        "no plan was found, though one may exist: each target can be served, but some need \
         different masts on the same site; give more sites, or leave out {ONE_PER_SITE}"
    )))
}

fn cover(
    service: &Service,
    instance: Instance,
    search: &Search,
    control: Control,
) -> Result<Watch> {
    let scene = service.scene;
    let Some(fairway) = &scene.fairway else {
        let solution = run(scene, search, instance, Start::default(), control)?;
        return Ok(Watch { solution, points: Vec::new(), left_out: Vec::new(), resolution: None });
    };
    fairway::solve(task(scene, instance, fairway), control)
        .map_err(|stretches| service.no_plan(service.stretch_shortfalls(&stretches), search))
}

/// The parts of the fairway, if there is one, that no plan can serve.
fn unserved_stretches(scene: &Scene) -> Vec<Unserved> {
    let Some(fairway) = &scene.fairway else { return Vec::new() };
    let instance = Instance { targets: &[], ..instance(scene, &scene.stands, &[]) };
    let at_once = Control { must_stop: &|| Some(Ending::Interrupted), ..Control::until_gap(1.0) };
    fairway::solve(task(scene, instance, fairway), at_once).err().unwrap_or_default()
}

pub(super) fn instance<'a>(
    scene: &'a Scene,
    stands: &'a Stands,
    demands: &'a [u32],
) -> Instance<'a> {
    let sight = scene.sight.as_ref().filter(|_| scene.has_sites());
    Instance::new(stands, &scene.law, &scene.targets.points, demands).under(sight)
}

fn task<'a>(scene: &'a Scene, instance: Instance<'a>, fairway: &'a Fairway) -> Task<'a> {
    let Scene { frame, existing, model, .. } = scene;
    Task {
        instance,
        frame,
        fairway,
        k: model.k(),
        existing,
        sight: scene.sight.as_ref(),
        allow_uncovered: model.allow_uncovered,
    }
}
