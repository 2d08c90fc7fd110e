//! The targets that stand for a fairway.

use rustc_hash::FxHashSet;

use super::{
    region::Region,
    task::{Spot, Task},
};
use crate::{
    geometry::Point,
    scene::river::edges::{coord, flat},
    solve::instance::Instance,
};

/// The share of an even spread that goes inside the area. The worst points are mostly on its edge.
const INSIDE_SHARE: f64 = 0.25;

/// Radars of less than so many widths of the area leave their holes inside it. Points close together
/// on its edge would then only draw swarms of tiny radars.
const SHORT_RANGE: f64 = 1.5;

/// The point targets, followed by spots of the fairways. It only grows, so indices last.
pub(super) struct Sample<'a> {
    pub task: Task<'a>,
    pub spots: Vec<Spot>,
    targets: Vec<Point>,
    demands: Vec<u32>,
    conditions: Vec<u32>,
    known: FxHashSet<(usize, [u64; 2])>,
}

fn key(spot: &Spot) -> (usize, [u64; 2]) {
    (spot.fairway, coord(spot.position).map(f64::to_bits))
}

impl<'a> Sample<'a> {
    pub fn new(task: Task<'a>) -> Self {
        let instance = task.instance;
        let (targets, demands) = (instance.targets.to_vec(), instance.demands.to_vec());
        let conditions = (0..targets.len()).map(|target| instance.condition(target)).collect();
        let (spots, known) = Default::default();
        let mut sample = Self { task, spots, targets, demands, conditions, known };
        task.known.iter().for_each(|&spot| sample.push(spot));
        sample
    }

    pub fn instance(&self) -> Instance<'_> {
        let Self { targets, demands, conditions, .. } = self;
        Instance { targets, demands, conditions, ..self.task.instance }
    }

    /// The row of the first spot.
    pub fn first_spot(&self) -> usize {
        self.task.instance.targets.len()
    }

    /// Adds the spots that are new, and gives their number.
    pub fn add(&mut self, spots: impl IntoIterator<Item = Spot>) -> usize {
        let before = self.spots.len();
        for spot in spots {
            if !self.known.contains(&key(&spot)) {
                self.push(spot);
            }
        }
        self.spots.len() - before
    }

    fn push(&mut self, spot: Spot) {
        self.known.insert(key(&spot));
        self.targets.push(spot.position);
        self.demands.push(spot.demand);
        self.conditions.push(self.task.condition(&spot));
        self.spots.push(spot);
    }

    /// Fills the holes between the points so far, up to about `count` spread evenly. `range` is that of
    /// a typical radar.
    pub fn spread(&mut self, region: Region, count: usize, range: f64) {
        let cells = || region.patches.iter().map(|patch| &patch.cell);
        let segments = || cells().flat_map(|cell| cell.segments());
        let length: f64 = segments().map(|&[start, end]| start.distance(end)).sum();
        let area = region.grid.area.measures().0;
        let inside = (area / (INSIDE_SHARE * count as f64)).sqrt();
        let is_short = range * length < SHORT_RANGE * 2.0 * area;
        let spacing = (length / count as f64).max(if is_short { inside } else { 0.0 });
        let along = segments().flat_map(|&[start, end]| {
            let steps = (2.0 * start.distance(end) / spacing).ceil().max(1.0);
            (0..=steps as usize).map(move |step| start.toward(end, step as f64 / steps))
        });
        self.thin(region, along, spacing);

        let lattice = cells().filter(|cell| cell.has_area).flat_map(|cell| {
            let (steps, [corner, ..]) =
                ((cell.side / inside).ceil().clamp(1.0, 1e3), cell.corners());
            let offset = move |step: usize| (step as f64 + 0.5) * cell.side / steps;
            let row = move |y| {
                (0..steps as usize).map(move |x| corner + Point::planar(offset(x), offset(y)))
            };
            (0..steps as usize).flat_map(row)
        });
        self.thin(region, lattice.filter(|&at| region.grid.area.contains(coord(at))), inside);
    }

    /// Adds places on the flat map, at most one to each square of side `spacing` that is empty.
    fn thin(&mut self, region: Region, places: impl Iterator<Item = Point>, spacing: f64) {
        let square = |at: Point| coord(at).map(|value| (value / spacing).floor() as i64);
        let present = self.spots.iter().filter(|spot| spot.fairway == region.fairway);
        let mut taken =
            FxHashSet::from_iter(present.map(|it| square(flat(region.grid.frame, it.position))));
        let places = places.filter(|&at| taken.insert(square(at)));
        self.add(region.spots(Vec::from_iter(places.map(|at| region.grid.raise(at)))));
    }
}
