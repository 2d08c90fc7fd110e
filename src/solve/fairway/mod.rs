//! Watches every point of lines and polygons, by row generation.
//!
//! A fairway is a covering problem with a row for each of its points. It is cut into patches, and
//! those that no plan can serve are set aside ([`servable`]). Each round ([`rounds`]) then
//!
//! 1. solves for a [`sample`] of the points, whose bound holds for the whole;
//! 2. finds the holes in that cover exactly ([`region`], [`power`], and under sight [`shaded`]), and
//!    fills them greedily ([`completion`]). The worst of them join the sample;
//! 3. under sight, makes the cover cheaper a few radars at a time ([`neighbourhoods`]), on a
//!    [`table`] of who sees what.
//!
//! Several fairways share one sample, each under its own condition. The hardest is searched for holes
//! first, so one that it implies shows none, and adds next to no rows.

mod best;
mod completion;
mod duty;
mod neighbourhoods;
mod power;
mod region;
mod rounds;
mod sample;
mod servable;
mod shaded;
mod straight;
mod supply;
mod table;
mod tally;
mod task;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;

use rayon::prelude::*;

pub(crate) use self::task::{Failure, Spot, Task, Unserved, Watch, Waters};
use self::{
    completion::{Completion, with_bulge},
    region::{Region, Test},
    sample::Sample,
    supply::Supply,
};
use crate::{
    scene::fairway::cells::Grid,
    solve::{
        cover::Start,
        goal::{Goal, Objective, Quota},
        instance::{Control, Placement, Solution},
    },
};

/// A fairway's hardness is judged at so many points, by so many of the stands nearest to each.
const HARDNESS: [usize; 2] = [64, 100];

/// Finds the cheapest plan for a goal that also covers the fairways.
pub(crate) fn solve(
    task: Task,
    goal: &Goal,
    start: Start,
    control: Control,
) -> Result<Watch, Failure> {
    debug_assert_eq!(goal.objective, Objective::LeastCost);
    divided(task, &goal.quotas, |regions, left_out| {
        if !left_out.is_empty() && !task.allow_uncovered {
            return Err(Failure::Unserved(left_out));
        }
        let mut sample = Sample::new(task);
        let solution =
            rounds::run(regions, &mut sample, goal, start, control).map_err(Failure::NoPlan)?;
        Ok(Watch { solution, points: sample.spots, left_out, resolution: resolution(regions) })
    })
}

/// The parts of the fairways that no plan can serve.
pub(crate) fn unserved(task: Task) -> Vec<Unserved> {
    divided(task, &[], |_, left_out| left_out)
}

/// About so many points of each fairway, spread evenly.
pub(crate) fn spread(task: Task, count: usize) -> Vec<Spot> {
    let mut sample = Sample::new(Task { known: &[], ..task });
    divided(task, &[], |regions, _| {
        regions.iter().for_each(|&region| sample.spread(region, count, f64::INFINITY));
    });
    sample.spots
}

/// The radars after greedy completion, with no bound, and whether they cover all that can be served.
pub(crate) fn completed(task: Task, goal: &Goal, radars: &[Placement]) -> (Watch, bool) {
    divided(task, &goal.quotas, |regions, left_out| {
        let Completion { radars, is_full, .. } = Completion::of(regions, radars, &|_| false);
        let solution = Solution { radars: with_bulge(regions, radars), ..Solution::default() };
        (Watch { solution, points: Vec::new(), left_out, resolution: resolution(regions) }, is_full)
    })
}

/// Works on what can be served of each fairway, the hardest first, and on what cannot.
fn divided<T>(task: Task, quotas: &[Quota], work: impl FnOnce(&[Region], Vec<Unserved>) -> T) -> T {
    let supply = &Supply::new(task.instance.stands, task.instance.law, quotas);
    let grids = Vec::from_iter(task.fairways.iter().map(|it| Grid::new(task.frame, it.fairway)));
    let whole = Vec::from_iter((task.fairways.iter().zip(&grids).enumerate()).map(
        |(fairway, (&waters, grid))| Region {
            supply,
            waters,
            fairway,
            grid,
            patches: &[],
            fixed: &[],
            test: Test::SightButForSpecks,
        },
    ));
    let (patches, left_out): (Vec<_>, Vec<_>) =
        whole.par_iter().map(|&it| servable::divide(it)).unzip();
    let patches = Vec::from_iter(patches.iter().map(Vec::from_iter));
    let mut regions =
        Vec::from_iter(whole.iter().zip(&patches).map(|(&it, patches)| Region { patches, ..it }));
    regions.sort_by_cached_key(|region| {
        let tried = region.patches.iter().step_by(region.patches.len() / HARDNESS[0] + 1);
        let viewers =
            tried.map(|patch| region.viewers(region.grid.probe(&patch.cell), HARDNESS[1]));
        let count = viewers.len().max(1);
        (Reverse(region.k()), HARDNESS[0] * viewers.sum::<usize>() / count)
    });
    work(&regions, left_out.concat())
}

fn resolution(regions: &[Region]) -> Option<f64> {
    let over_terrain = regions.iter().filter(|region| region.waters.has_terrain());
    over_terrain.map(|region| region.grid.resolution()).reduce(f64::max)
}
