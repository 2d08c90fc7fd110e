//! The fairways of a study, as the rounds take them.

use super::{
    exact::Start,
    fairway,
    goal::Goal,
    instance::{Control, Ending, Instance, NoPlan, Solution},
};
use crate::{
    geometry::{Frame, Point},
    scene::Scene,
};

pub(crate) struct Waters<'a> {
    scene: &'a Scene,
    pub condition: u32,
}

impl<'a> Waters<'a> {
    pub fn of(scene: &'a Scene, condition: u32) -> Option<Self> {
        scene.fairway.as_ref().map(|_| Self { scene, condition })
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub instance: Instance<'a>,
    pub frame: &'a Frame,
    pub fairways: &'a [Waters<'a>],
    pub known: &'a [Spot],
    pub allow_uncovered: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Spot {
    pub position: Point,
    pub fairway: usize,
    pub demand: u32,
}

#[derive(Clone, Copy)]
pub(crate) struct Unserved {
    pub worst: Point,
    pub radius: f64,
    pub fairway: usize,
}

#[derive(Clone)]
pub(crate) struct Watch {
    pub solution: Solution,
    pub points: Vec<Spot>,
    pub left_out: Vec<Unserved>,
    pub resolution: Option<f64>,
}

pub(crate) enum Failure {
    Unserved(Vec<Unserved>),
    NoPlan(NoPlan),
}

/// The rounds take one fairway, and a plain cover.
pub(crate) fn solve(task: Task, goal: &Goal, _: Start, control: Control) -> Result<Watch, Failure> {
    let Task { instance, frame, allow_uncovered, known: _, .. } = task;
    let is_plain = goal.shares.is_empty() && goal.required.is_empty();
    let none = Failure::NoPlan(NoPlan { ending: Ending::Exhausted, bound: 0.0 });
    let ([Waters { scene, condition: 0 }], true, []) =
        (task.fairways, is_plain, instance.conditions)
    else {
        return Err(none);
    };
    let (k, existing, sight) = (scene.model.k(), &scene.existing[..], scene.sight.as_ref());
    let fairway = scene.fairway.as_ref().ok_or(none)?;
    let task = fairway::Task { instance, frame, fairway, k, existing, sight, allow_uncovered };
    let own = |all: Vec<fairway::Unserved>| {
        all.iter().map(|it| Unserved { worst: it.worst, radius: it.radius, fairway: 0 }).collect()
    };
    let watch = fairway::solve(task, control).map_err(|all| Failure::Unserved(own(all)))?;
    let ks = vec![k; watch.points.len()];
    let demands = scene.demands(&watch.points, &ks);
    let spot = |(&position, &demand)| Spot { position, fairway: 0, demand };
    Ok(Watch {
        points: watch.points.iter().zip(&*demands).map(spot).collect(),
        solution: watch.solution,
        left_out: own(watch.left_out),
        resolution: watch.resolution,
    })
}

pub(crate) fn unserved(task: Task) -> Vec<Unserved> {
    let at_once = Control { must_stop: &|| Some(Ending::Interrupted), ..Control::until_gap(1.0) };
    match solve(task, &Goal::default(), Start::default(), at_once) {
        Err(Failure::Unserved(stretches)) => stretches,
        _ => Vec::new(),
    }
}
