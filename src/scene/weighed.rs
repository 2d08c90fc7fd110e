//! Turns a fairway into targets with weights, for plans that watch only part of it.

use std::borrow::Cow;

use rayon::prelude::*;

use super::{
    Scene,
    fairway::{
        Zone,
        cells::{Cell, Grid},
    },
    river::edges::coord,
    targets::File,
};
use crate::geometry::Point;

/// Nothing hides a cell from a free bank, and the search there slows with the square of their number.
const COARSENESS_ON_BANKS: f64 = 2.0;

/// A scene whose fairway has become targets, which follow its own.
pub(crate) struct Weighed<'a> {
    pub scene: Cow<'a, Scene>,
    /// How many of the targets are its own.
    pub own_targets: usize,
    /// No point of the fairway is farther than this from the target that stands for it.
    pub resolution: Option<f64>,
}

impl<'a> Weighed<'a> {
    /// The scene as it is, for a plan that watches its fairway whole.
    pub fn whole(scene: &'a Scene) -> Self {
        let own_targets = scene.targets.points.len();
        Self { scene: Cow::Borrowed(scene), own_targets, resolution: None }
    }
}

impl Scene {
    /// Each cell of the fairway is one target, which weighs the area and the length in the cell.
    pub fn weighed(&self) -> Weighed<'_> {
        let own_targets = self.targets.points.len();
        let Some(fairway) = &self.fairway else { return Weighed::whole(self) };
        let grid = Grid::new(&self.frame, fairway);
        let coarseness = if self.has_sites() { 1.0 } else { COARSENESS_ON_BANKS };
        let side = coarseness * grid.finest;
        let weigh = |grid: &Grid, k: u32, factor: f64| -> Vec<_> {
            let target =
                |cell: &Cell| (self.frame.lower(grid.probe(cell)), factor * weight(grid, cell), k);
            grid.cells(side).par_iter().map(target).collect()
        };
        let of_zone = |it: &Zone| weigh(&Grid::new(&self.frame, &it.fairway), it.k, it.weight);
        let cells = match &fairway.by_weight[..] {
            [] => weigh(&grid, self.model.k(), 1.0),
            zones => zones.iter().flat_map(of_zone).collect(),
        };
        let mut scene = Self { fairway: None, ..self.clone() };
        let targets = &mut scene.targets;
        targets.weights.resize(own_targets, 1.0);
        for (&(position, weight, k), row) in cells.iter().filter(|cell| cell.1 > 0.0).zip(1..) {
            targets.coords.push(position);
            targets.points.push(self.frame.lift(position));
            targets.k.push(k);
            targets.weights.push(weight);
            targets.rows.push(row);
        }
        targets.files.push(File { name: "fairway".into(), row_word: "cell", end: targets.k.len() });
        Weighed {
            scene: Cow::Owned(scene),
            own_targets,
            resolution: Some(coarseness * grid.resolution()),
        }
    }
}

/// The area and the length of the fairway in a cell, on the ground.
fn weight(grid: &Grid, cell: &Cell) -> f64 {
    let lines = cell.lines.iter().map(|&[start, end]| grid.raise(start).distance(grid.raise(end)));
    let [corner, east, _, north] = cell.corners().map(|corner| grid.raise(corner));
    let (east, north) = (east - corner, north - corner);
    let square = (east.dot(east) * north.dot(north) - east.dot(north).powi(2)).sqrt();
    lines.sum::<f64>() + if cell.has_area { square * filled_share(grid, cell) } else { 0.0 }
}

/// By Green's theorem, along the shores in the cell and the part of its east side that is inside.
fn filled_share(grid: &Grid, cell: &Cell) -> f64 {
    let [south_west, _, north_east, _] = cell.corners();
    let mut share = f64::from(grid.area.contains(coord(north_east)));
    let on_east_side = |at: Point| if at.x >= 1.0 - 1e-6 { at.y } else { 0.0 };
    for shore in &cell.shores {
        let [start, end] = shore.map(|at| (at - south_west) * cell.side.recip());
        share += f64::midpoint(start.x, end.x) * (end.y - start.y);
        share += on_east_side(start) - on_east_side(end);
    }
    share.clamp(0.0, 1.0)
}
