//! The targets that stand for a fairway.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{duty::Corner, region::Region, supply::Supply};
use crate::{
    geometry::Point,
    scene::{
        fairway::cells::Ball,
        river::edges::{coord, flat},
    },
    solve::instance::Instance,
};

/// The share of an even spread that goes inside the area. The worst points are mostly on its edge.
const INSIDE_SHARE: f64 = 0.25;

/// Radars of less than so many widths of the area leave their holes inside it. Points close together
/// on its edge would then only draw swarms of tiny radars.
const SHORT_RANGE: f64 = 1.5;

/// Of the unseen points in a square so many finest cells wide, one joins the sample.
const UNSEEN_CELLS: f64 = 3.0;
/// It is picked from so many of them, by how few of so many of the nearest stands see it.
const UNSEEN_TRIED: usize = 12;
const STANDS_TRIED: usize = 100;

/// The point targets, followed by points of the fairway. It only grows, so indices last.
pub(super) struct Sample<'a> {
    supply: &'a Supply<'a>,
    targets: Vec<Point>,
    demands: Vec<u32>,
    known: FxHashSet<[u64; 2]>,
}

impl<'a> Sample<'a> {
    pub fn new(supply: &'a Supply<'a>) -> Self {
        let Instance { targets, demands, .. } = supply.task.instance;
        Self {
            supply,
            targets: targets.to_vec(),
            demands: demands.to_vec(),
            known: FxHashSet::default(),
        }
    }

    pub fn instance(&self) -> Instance<'_> {
        Instance { targets: &self.targets, demands: &self.demands, ..self.supply.task.instance }
    }

    pub fn len(&self) -> usize {
        self.targets.len()
    }

    pub fn fairway_points(&self) -> &[Point] {
        &self.targets[self.supply.task.instance.targets.len()..]
    }

    /// Adds the points that are new and that a plan both must and can serve. Gives their number.
    pub fn add(&mut self, mut points: Vec<Point>) -> usize {
        points.retain(|point| self.known.insert([point.x.to_bits(), point.y.to_bits()]));
        let supply = self.supply;
        let demands = points.into_par_iter().map(|point| (point, supply.demand(Corner::at(point))));
        let wanted: Vec<_> = demands
            .filter(|&(point, demand)| demand > 0 && supply.can_serve(Corner::at(point)))
            .collect();
        self.targets.extend(wanted.iter().map(|wanted| wanted.0));
        self.demands.extend(wanted.iter().map(|wanted| wanted.1));
        wanted.len()
    }

    /// Adds from each neighbourhood the point that the fewest stands see, which rules out the most.
    pub fn add_hardest(&mut self, region: Region, points: &[Point]) {
        let mut squares: BTreeMap<_, Vec<Point>> = BTreeMap::new();
        for &point in points {
            let square =
                coord(point).map(|at| (at / (UNSEEN_CELLS * region.grid.finest)).floor() as i64);
            squares.entry(square).or_default().push(point);
        }
        let supply = self.supply;
        let viewers = |&centre: &Point| {
            let offers = supply.offers(Ball { centre, radius: 0.0 }).take(STANDS_TRIED);
            offers.filter(|radar| supply.eye(radar).sees(centre)).count()
        };
        let hardest = squares.into_par_iter().filter_map(|(_, points)| {
            points.iter().copied().step_by(points.len().div_ceil(UNSEEN_TRIED)).min_by_key(viewers)
        });
        self.add(hardest.collect());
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
        let present = self.fairway_points().iter().map(|&at| square(flat(region.grid.frame, at)));
        let mut taken: FxHashSet<_> = present.collect();
        self.add(
            places.filter(|&at| taken.insert(square(at))).map(|at| region.grid.raise(at)).collect(),
        );
    }
}
