//! The hulls of each moment, and the sight lines that they cut.
//!
//! No two targets that hulls may hide share a position. So a position names its moment, here as in
//! a plan's certificate, and a method needs to know nothing of time.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{GRAZE, Terrain, trace::Trace};
use crate::{
    geometry::{Coord, Frame, Point},
    scene::river::edges::{coord, point},
};

/// A line may cut so many metres into a hull's side, so that touching does not block.
pub(crate) const TOUCH: f64 = 1e-6;

/// In metres. Sight lines come in the order of their targets' places, so targets are looked up by
/// squares this wide, whose tables stay in the processor's cache.
const SQUARE: f64 = 512.0;

/// A box on the flat map.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(align(64))]
pub(crate) struct Hull {
    pub centre: Coord,
    /// The unit vector towards its bow.
    pub ahead: Coord,
    /// Half its length and half its width.
    pub half: [f64; 2],
    /// Above the surface at its centre.
    pub height: f64,
    pub vessel: u32,
    /// The index of its moment, among those at which a vessel is under way.
    pub moment: u32,
}

pub(crate) struct Hulls {
    /// By moment, and then along `axis`.
    all: Vec<Hull>,
    /// For each moment its first hull, and last their number.
    starts: Vec<usize>,
    /// By square, and then by ground point.
    targets: FxHashMap<[i32; 2], FxHashMap<[u64; 2], Place>>,
    /// The axis of the flat map along which the hulls are spread the most.
    pub axis: usize,
    /// No hull reaches farther from its centre.
    radius: f64,
}

/// Where a target is among the hulls.
#[derive(Clone, Copy)]
struct Place {
    /// The index of its moment.
    moment: u32,
    /// How many hulls of that moment lie before it along the axis.
    rank: u32,
}

fn square_of(target: Point) -> [i32; 2] {
    [target.x, target.y].map(|value| (value / SQUARE) as i32)
}

impl std::fmt::Debug for Hulls {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Hulls").field("count", &self.all.len()).finish_non_exhaustive()
    }
}

impl Hulls {
    /// Each of the `targets` is a ground point and the index of its moment, which is below `moments`.
    pub fn new(
        frame: &Frame,
        mut all: Vec<Hull>,
        moments: usize,
        targets: &[(Point, u32)],
    ) -> Self {
        let spread = |axis: usize| -> f64 {
            let mean = all.iter().map(|hull| hull.centre[axis]).sum::<f64>() / all.len() as f64;
            all.iter().map(|hull| (hull.centre[axis] - mean).abs()).sum()
        };
        let axis = usize::from(spread(1) > spread(0));
        all.par_sort_unstable_by(|a, b| {
            let along = || a.centre[axis].total_cmp(&b.centre[axis]);
            a.moment.cmp(&b.moment).then_with(along).then(a.vessel.cmp(&b.vessel))
        });
        let start = |moment| all.partition_point(|hull| (hull.moment as usize) < moment);
        let starts = (0..=moments).map(start).collect();
        let radius = all.iter().map(|hull| hull.half[0].hypot(hull.half[1])).fold(0.0, f64::max);
        let mut hulls = Self { all, starts, targets: FxHashMap::default(), axis, radius };
        let place = |&(target, moment): &(Point, u32)| {
            let along = frame.flatten(target)[axis];
            let rank = hulls.at(moment).partition_point(|hull| hull.centre[axis] < along) as u32;
            Place { moment, rank }
        };
        let places: Vec<_> = targets.par_iter().map(place).collect();
        for (&(target, _), place) in targets.iter().zip(places) {
            hulls.targets.entry(square_of(target)).or_default().insert(Self::key(target), place);
        }
        hulls
    }

    pub fn key(target: Point) -> [u64; 2] {
        [target.x, target.y].map(|value| (value + 0.0).to_bits())
    }

    pub fn all(&self) -> &[Hull] {
        &self.all
    }

    fn at(&self, moment: u32) -> &[Hull] {
        &self.all[self.starts[moment as usize]..self.starts[moment as usize + 1]]
    }

    fn place(&self, target: Point) -> Option<Place> {
        self.targets.get(&square_of(target))?.get(&Self::key(target)).copied()
    }

    /// Those of a target's moment, along the axis. There are none for any other point.
    pub fn beside(&self, target: Point) -> &[Hull] {
        self.place(target).map_or(&[], |place| self.at(place.moment))
    }

    /// Those that a line from a target crosses, each with the span inside it.
    #[inline]
    fn along(
        &self,
        target: Point,
        [from, way]: [Coord; 2],
    ) -> impl Iterator<Item = ([f64; 2], &Hull)> {
        let split = |place: Place| self.at(place.moment).split_at(place.rank as usize);
        let ((before, after), axis) =
            (self.place(target).map(split).unwrap_or_default(), self.axis);
        let low = from[axis] + way[axis].min(0.0) - self.radius;
        let high = from[axis] + way[axis].max(0.0) + self.radius;
        let before = before.iter().rev().take_while(move |hull| hull.centre[axis] >= low);
        let after = after.iter().take_while(move |hull| hull.centre[axis] <= high);
        before.chain(after).filter_map(move |hull| Some((hull.crossing(from, way)?, hull)))
    }
}

impl Terrain {
    /// For each hull that the line to a target crosses, the span inside it and the height of its top.
    #[inline]
    pub(super) fn hulls_met(
        &self,
        trace: &Trace,
        target: Point,
    ) -> impl Iterator<Item = ([f64; 2], f64)> + use<'_> {
        let (line, water) =
            ([trace.start, trace.along].map(coord), trace.target - self.rules.target_height);
        let met = self.hulls.iter().flat_map(move |hulls| hulls.along(target, line));
        met.map(move |(span, hull)| {
            (span, self.surface_at(point(hull.centre)).map_or(water, |it| it.0) + hull.height)
        })
    }

    #[inline]
    pub(super) fn pass_hulls(&self, trace: &mut Trace, target: Point) {
        self.hulls_met(trace, target).for_each(|([from, to], top)| {
            // Over a top that is below the target, the Earth's curve makes one share the worst.
            let worst = ((trace.target - top).max(0.0) / trace.bulge).sqrt();
            trace.pass(worst.clamp(from, to), top - GRAZE);
        });
    }
}

impl Hull {
    /// The shares of a line between which it is inside, unless it starts within the outline.
    #[inline]
    fn crossing(&self, from: Coord, along: Coord) -> Option<[f64; 2]> {
        let [x, y] = self.ahead;
        let turned = |[east, north]: Coord| [east * x + north * y, north * x - east * y];
        let start = turned([from[0] - self.centre[0], from[1] - self.centre[1]]);
        let way = turned(along);
        let aside = (start[0] * way[1] - start[1] * way[0]).abs();
        if aside > self.half[0] * way[1].abs() + self.half[1] * way[0].abs()
            || (0..2).all(|axis| start[axis].abs() <= self.half[axis] + TOUCH)
        {
            return None;
        }
        let [mut first, mut last] = [0.0_f64, 1.0];
        for axis in 0..2 {
            let half = self.half[axis] - TOUCH;
            let [a, b] = [-half, half].map(|side| (side - start[axis]) / way[axis]);
            (first, last) = (first.max(a.min(b)), last.min(a.max(b)));
        }
        (first < last).then_some([first, last])
    }
}
