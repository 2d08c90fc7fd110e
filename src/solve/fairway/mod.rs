//! Watches every point of lines and polygons.

mod mend;
mod power;
mod prune;
mod rounds;
mod sample;
mod servable;
mod supply;
#[cfg(test)]
mod tests;

use supply::Supply;

use crate::{
    geometry::{Frame, Point},
    scene::{
        ExistingRadar, Fairway,
        fairway::cells::{self, Grid},
    },
    solve::instance::{Control, Instance, Solution},
};

/// A fairway to watch, together with point targets.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    /// Its targets can all be served, and its demands allow for the existing radars.
    pub instance: Instance<'a>,
    pub frame: &'a Frame,
    pub fairway: &'a Fairway,
    /// The radars that each point of the fairway needs, existing ones included.
    pub k: u32,
    pub existing: &'a [ExistingRadar],
    pub allow_uncovered: bool,
}

/// A connected part of the fairway that no plan can serve. A long one is given in pieces.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stretch {
    /// A point of it that cannot be served: the one farthest from anywhere that a radar may stand.
    pub worst: Point,
    /// All of the stretch lies within this distance of `worst`.
    pub radius: f64,
}

/// Radars that watch a whole fairway.
#[derive(Clone, Debug)]
pub(crate) struct Cover {
    /// Its weights index the instance's targets and then `points`.
    pub solution: Solution,
    /// The points of the fairway that served as targets.
    pub points: Vec<Point>,
    /// What `allow_uncovered` left out, worst first.
    pub left_out: Vec<Stretch>,
    /// The resolution to which sight was tested, where it applies.
    pub resolution: Option<f64>,
}

/// Finds the cheapest cover or, if there is none, the stretches at fault, worst first.
pub(crate) fn solve(task: Task, control: Control) -> Result<Cover, Vec<Stretch>> {
    let grid = Grid::new(task.frame, task.fairway);
    let supply = Supply::new(task);
    let (patches, left_out) = servable::divide(&grid, &supply);
    if !left_out.is_empty() && !task.allow_uncovered {
        return Err(left_out);
    }
    let region = power::Region { grid: &grid, patches: &patches, k: task.k as usize };
    let (solution, points) = rounds::run(region, &supply, control)
        .map_err(|worst| vec![Stretch { worst, radius: grid.resolution() }])?;
    let resolution = task.instance.sight.map(|_| grid.resolution());
    Ok(Cover { solution, points, left_out, resolution })
}
