//! Watches every point of lines and polygons.

mod best;
mod duty;
mod mend;
mod polish;
mod power;
mod prune;
mod region;
mod rounds;
mod sample;
mod servable;
mod shaded;
mod straight;
mod supply;
mod swaps;
mod table;
mod task;
#[cfg(test)]
mod tests;

use supply::Supply;
pub(crate) use task::{Task, Unserved};

use crate::{
    geometry::Point,
    scene::fairway::cells::Grid,
    solve::instance::{Control, Solution},
};

/// Radars that watch a whole fairway.
#[derive(Clone, Debug)]
pub(crate) struct Watch {
    /// Its weights index the instance's targets and then `points`.
    pub solution: Solution,
    /// The points of the fairway that served as targets.
    pub points: Vec<Point>,
    /// What `allow_uncovered` left out, worst first.
    pub left_out: Vec<Unserved>,
    /// The resolution to which sight was tested, over terrain.
    pub resolution: Option<f64>,
}

/// Finds the cheapest cover or, if there is none, the stretches at fault, worst first.
pub(crate) fn solve(task: Task, control: Control) -> Result<Watch, Vec<Unserved>> {
    let grid = Grid::new(task.frame, task.fairway);
    let supply = Supply::new(task);
    let (patches, left_out) = servable::divide(&grid, &supply);
    if !left_out.is_empty() && !task.allow_uncovered {
        return Err(left_out);
    }
    let patches: Vec<_> = patches.iter().collect();
    let region =
        region::Region { grid: &grid, patches: &patches, k: task.k as usize, sight: task.sight };
    let (solution, points) = rounds::run(region, &supply, control)
        .map_err(|worst| vec![Unserved { worst, radius: grid.resolution() }])?;
    let resolution = supply.has_terrain().then(|| grid.resolution());
    Ok(Watch { solution, points, left_out, resolution })
}
