//! Asks a planner for the best plan under further limits, and says how sure the answer is.

use std::time::Instant;

use super::{
    finish,
    planning::{Found, Planner},
    search::Search,
    service::{Service, StandIndex},
};
use crate::{
    error::{Error, ReasonKind, Result},
    geometry::Point,
    plan::explanation::Figure,
    scene::{Scene, Stand, cost::RANGE_SLACK},
    settings::{METHOD, Method, ONE_PER_SITE},
    solve::{
        cover::Start,
        goal::{Goal, Objective},
        instance::{Ending, Instance, NoPlan, Placement, Solution},
    },
};

pub(super) struct Inquiry<'a> {
    pub planner: Planner<'a>,
    /// Where a fairway's stretches may be left out, the cells of it that can be served. An answer
    /// that gave up some of them would not compare with the plan.
    cells: Vec<Duty<'a>>,
    index: StandIndex,
}

struct Duty<'a> {
    scene: &'a Scene,
    points: Vec<Point>,
    demands: Vec<u32>,
}

/// The figure is a cost or, where the most weight is sought, the weight that is missed.
#[derive(Clone)]
pub(super) struct Answer {
    pub figure: Figure,
    pub found: Option<Found>,
}

/// What an earlier solve passes on.
#[derive(Clone, Copy)]
pub(super) struct Hint<'a> {
    pub found: &'a Found,
    /// The figure is known to be no less.
    pub at_least: f64,
}

/// Refuses the methods that take no limits.
pub(super) fn check_method(search: &Search, what: &str) -> Result<()> {
    match search.settings.method() {
        Method::Exact => Ok(()),
        _ => Err(Error::refusal(
            ReasonKind::Conflict.because(format!("only {METHOD} exact can {what}")),
        )),
    }
}

impl<'a> Inquiry<'a> {
    pub fn new(scene: &'a Scene, search: &Search) -> Result<Self> {
        let (planner, index) = (Planner::new(scene, search)?.remembering(), StandIndex::default());
        let mut cells = Vec::new();
        for block in planner.rows.blocks.iter().filter(|block| !block.is_partial()) {
            let scene = block.part.scene;
            if scene.model.allow_uncovered && scene.fairway.is_some() && scene.has_sites() {
                let weighed = scene.weighed();
                let needs = Service::new(&weighed.scene, &index, &[]).servable_needs(search)?;
                let points = weighed.scene.targets.points.clone();
                cells.push(Duty { scene, points, demands: needs.demands });
            }
        }
        Ok(Self { planner, cells, index })
    }

    /// `step` is for the progress: which search this is, and of how many.
    pub fn ask(&self, goal: &Goal, hint: Hint, step: [usize; 2]) -> Result<Answer> {
        let (planner, began) = (&self.planner, Instant::now());
        let unknown = |bound: f64| Answer {
            figure: Figure::Bounded { at_least: bound.max(hint.at_least), at_most: None },
            found: None,
        };
        if planner.search.is_interrupted() {
            return Ok(unknown(0.0));
        }
        let stands = goal.allowed(&planner.scene.stands);
        let (mut goal, mut demands) = (goal.clone(), planner.rows.demands.clone());
        let Some(lost) = self.give_up(stands.list(), &mut goal, &mut demands)? else {
            return Ok(Answer { figure: Figure::Impossible, found: None });
        };
        let allowed = |radars: &[Placement]| -> Vec<Placement> {
            radars.iter().filter(|radar| stands.terms(radar.stand).1 >= 0.0).copied().collect()
        };
        let earlier = &hint.found.solution;
        let (radars, columns) = (allowed(&earlier.radars), allowed(&earlier.columns));
        let bound = if goal.objective == Objective::LeastCost { hint.at_least } else { 0.0 };
        let start = Start { radars: &radars, columns: &columns, bound, ..Start::from(earlier) };
        let instance = Instance { demands: &demands, ..planner.instance(&stands) };
        let (search, weight) = (planner.search.at_step(step), planner.rows.servable() - lost);
        let solved = search.run_until(search.settings.time_limit(), weight, began, |control| {
            planner.solve_on(instance, &goal, start, Some(hint.found), control)
        });
        match solved {
            Ok(Ok(mut found)) => {
                let solution = &mut found.solution;
                solution.missed += lost;
                if goal.objective == Objective::MostWeight && lost > 0.0 {
                    solution.least_missed = Some(solution.least_missed.unwrap_or(0.0) + lost);
                    solution.bound = None;
                }
                Ok(Answer {
                    figure: self.figure(&goal, solution, hint.at_least)?,
                    found: Some(found),
                })
            }
            Ok(Err(NoPlan { ending: Ending::Proven, .. })) | Err(Error::NoPlan { .. }) => {
                Ok(Answer { figure: Figure::Impossible, found: None })
            }
            Ok(Err(NoPlan { bound, .. })) => {
                Ok(unknown(if bound.is_finite() { bound } else { 0.0 }))
            }
            Err(Error::Interrupted) => Ok(unknown(0.0)),
            Err(error) => Err(error),
        }
    }

    /// `at_least` is a bound that is known apart from the solution.
    pub fn figure(&self, goal: &Goal, solution: &Solution, at_least: f64) -> Result<Figure> {
        let (value, bound) = match goal.objective {
            Objective::MostWeight => (solution.missed, solution.least_missed),
            Objective::LeastCost => {
                let cost = self.cost(solution)?;
                (cost, finish::bound(solution, cost)?)
            }
        };
        Ok(self.judged(goal, value, bound.unwrap_or(0.0).max(at_least)))
    }

    /// The figure of a plan of this value, where none is below `bound`.
    pub fn judged(&self, goal: &Goal, value: f64, bound: f64) -> Figure {
        let at_least = bound.min(value);
        let whole = match goal.objective {
            Objective::MostWeight => self.planner.rows.servable() - at_least,
            Objective::LeastCost => value,
        };
        match value - at_least <= self.planner.search.gap_allowed() * whole {
            true => Figure::Proven { value, at_least },
            false => Figure::Bounded { at_least, at_most: Some(value) },
        }
    }

    fn cost(&self, solution: &Solution) -> Result<f64> {
        let scene = self.planner.scene;
        solution.radars.iter().try_fold(0.0, |sum, radar| {
            Ok(sum + finish::radar(scene, &scene.stands, radar, String::new())?.cost)
        })
    }

    /// Takes the demand from the rows that only barred stands can serve, and their weight from what
    /// their shares may miss. Gives that weight, unless one of them must be watched.
    fn give_up(
        &self,
        stands: &[Stand],
        goal: &mut Goal,
        demands: &mut [u32],
    ) -> Result<Option<f64>> {
        let Planner { scene, rows, .. } = &self.planner;
        let before = scene.stands.list();
        let is_barred = |(now, before): (&Stand, &Stand)| now.max_range < before.max_range;
        let barred: Vec<bool> = stands.iter().zip(before).map(is_barred).collect();
        for Duty { scene, points, demands } in &self.cells {
            if !self.lost(scene, &barred, points, demands)?.is_empty() {
                return Ok(None);
            }
        }
        let mut weight = 0.0;
        for block in &rows.blocks {
            let (scene, own) = (&*block.weighed.scene, &demands[block.rows.clone()]);
            for target in self.lost(scene, &barred, &scene.targets.points, own)? {
                let row = block.rows.start + target;
                let share = goal.shares.iter_mut().find(|share| share.targets.contains(&row));
                let Some(share) = share.filter(|share| share.spare >= goal.weights[row]) else {
                    return Ok(None);
                };
                share.spare -= goal.weights[row];
                weight += goal.weights[row];
                demands[row] = 0;
            }
        }
        let is_lost = |run: &std::ops::Range<usize>| demands[run.clone()].iter().all(|&it| it == 0);
        Ok((!goal.runs.iter().any(is_lost)).then_some(weight))
    }

    /// The points, by index, that cannot be served without the `barred` stands.
    fn lost(
        &self,
        scene: &Scene,
        barred: &[bool],
        points: &[Point],
        demands: &[u32],
    ) -> Result<Vec<usize>> {
        let stands = scene.stands.list().iter().zip(barred).filter(|(_, is_barred)| **is_barred);
        let reach = |(stand, _): (&Stand, _)| {
            Some((stand.position, scene.law.longest_range(stand.max_range)?))
        };
        let disks: Vec<(Point, f64)> = stands.filter_map(reach).collect();
        let is_near = |&at: &usize| {
            let holds =
                |disk: &(Point, f64)| disk.0.distance(points[at]) * (1.0 - RANGE_SLACK) <= disk.1;
            demands[at] > 0 && disks.iter().any(holds)
        };
        let near: Vec<usize> = (0..points.len()).filter(is_near).collect();
        let (points, demands): (Vec<_>, Vec<_>) =
            near.iter().map(|&at| (points[at], demands[at])).unzip();
        let service = Service::new(scene, &self.index, barred).forgiving();
        let lost = service.unserved(&points, &demands, &self.planner.search)?;
        Ok(lost.into_iter().map(|at| near[at]).collect())
    }
}

/// Why no other plan compares with the best one, if that leaves something out where masts clash.
pub(super) fn incomparable(best: &Found) -> Option<String> {
    (best.solution.bound.is_none() && best.solution.least_missed.is_none()).then(|| {
        format!("no full cover was found with {ONE_PER_SITE}, so other plans cannot be compared")
    })
}

/// The sites, by rising index, that lie within `apart` of any of these.
pub(super) fn sites_near(scene: &Scene, sites: &[usize], apart: f64) -> Vec<usize> {
    let position = |site: usize| scene.sites[site].mast.position;
    let is_near =
        |&at: &usize| sites.iter().any(|&it| position(it).distance(position(at)) <= apart);
    (0..scene.sites.len()).filter(is_near).collect()
}

/// The site of each radar that has one.
pub(super) fn sites_of(scene: &Scene, solution: &Solution) -> Vec<usize> {
    solution
        .radars
        .iter()
        .filter_map(|radar| Some(scene.stands.list()[radar.stand?].site))
        .collect()
}
