//! A k-d tree whose cells are contiguous runs of points.

use std::ops::Range;

use rayon::prelude::*;

use super::kernels::Axes;
use crate::geometry::Point;

pub const LEAF_SIZE: usize = 32;

/// Smaller cells are not worth handing to another thread.
const PARALLEL_SIZE: usize = 4096;

/// A region to search, which unlike a disk is no radar.
#[derive(Clone, Copy)]
pub struct Ball {
    pub centre: Point,
    pub radius: f64,
}

/// Points in an order of the tree's own; `origin` gives the index that each came with.
#[derive(Default)]
pub struct PointTree {
    x: Vec<f64>,
    y: Vec<f64>,
    z: Vec<f64>,
    pub origin: Vec<u32>,
    /// The lowest and highest corner of each cell, in heap order.
    boxes: Vec<[Point; 2]>,
}

/// A node of the tree.
#[derive(Clone, Copy)]
pub struct Cell {
    node: usize,
    start: usize,
    end: usize,
}

impl Cell {
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }

    pub fn halves(self) -> Option<[Self; 2]> {
        let Self { node, start, end } = self;
        let middle = start + (end - start) / 2;
        (end - start > LEAF_SIZE).then_some([
            Self { node: 2 * node + 1, start, end: middle },
            Self { node: 2 * node + 2, start: middle, end },
        ])
    }
}

impl PointTree {
    pub fn new(mut points: Vec<(Point, u32)>) -> Self {
        arrange(&mut points);
        let mut tree = Self {
            x: points.par_iter().with_min_len(PARALLEL_SIZE).map(|(at, _)| at.x).collect(),
            y: points.par_iter().with_min_len(PARALLEL_SIZE).map(|(at, _)| at.y).collect(),
            z: points.par_iter().with_min_len(PARALLEL_SIZE).map(|(at, _)| at.z).collect(),
            origin: points.iter().map(|&(_, origin)| origin).collect(),
            boxes: vec![bounds([]); 2 * points.len().div_ceil(LEAF_SIZE).next_power_of_two()],
        };
        tree.measure(tree.root());
        tree
    }

    fn measure(&mut self, cell: Cell) -> [Point; 2] {
        self.boxes[cell.node] = match cell.halves() {
            Some(halves) => bounds(halves.map(|half| self.measure(half)).into_iter().flatten()),
            None => bounds(cell.range().map(|index| self.point(index))),
        };
        self.boxes[cell.node]
    }

    pub fn len(&self) -> usize {
        self.origin.len()
    }

    pub fn root(&self) -> Cell {
        Cell { node: 0, start: 0, end: self.len() }
    }

    #[inline]
    pub fn point(&self, index: usize) -> Point {
        Point::new(self.x[index], self.y[index], self.z[index])
    }

    #[inline]
    pub fn axes(&self, range: Range<usize>) -> Axes<'_> {
        Axes { x: &self.x[range.clone()], y: &self.y[range.clone()], z: &self.z[range] }
    }

    /// The least and the greatest squared distance from a point to a cell's box. Rounding is
    /// monotonic, so the squared distance computed for any point of the cell lies between them.
    #[inline]
    pub fn squared_span(&self, cell: Cell, from: Point) -> (f64, f64) {
        let [low, high] = self.boxes[cell.node];
        let (below, above) = (low - from, from - high);
        let outside = |a: f64, b: f64| larger(larger(a, b), 0.0);
        let near = Point::new(
            outside(below.x, above.x),
            outside(below.y, above.y),
            outside(below.z, above.z),
        );
        let far = Point::new(
            larger(-below.x, -above.x),
            larger(-below.y, -above.y),
            larger(-below.z, -above.z),
        );
        (near.dot(near), far.dot(far))
    }

    /// Visits, in runs, the points whose squared distance from `centre` is above `inner` and at
    /// most `outer`.
    pub fn in_ring(
        &self,
        centre: Point,
        [inner, outer]: [f64; 2],
        visit: &mut impl FnMut(Range<usize>),
    ) {
        self.in_ring_of(self.root(), centre, [inner, outer], visit);
    }

    fn in_ring_of(
        &self,
        cell: Cell,
        centre: Point,
        ring @ [inner, outer]: [f64; 2],
        visit: &mut impl FnMut(Range<usize>),
    ) {
        let (near, far) = self.squared_span(cell, centre);
        if near > outer || far <= inner {
        } else if near > inner && far <= outer {
            visit(cell.range());
        } else if let Some(halves) = cell.halves() {
            halves.into_iter().for_each(|half| self.in_ring_of(half, centre, ring, visit));
        } else {
            let mut held = 0_u64;
            for (bit, index) in cell.range().enumerate() {
                let squared = self.point(index).distance_squared(centre);
                held |= u64::from((squared > inner) & (squared <= outer)) << bit;
            }
            while held != 0 {
                let first = held.trailing_zeros() as usize;
                let end = first + (held >> first).trailing_ones() as usize;
                visit(cell.start + first..cell.start + end);
                held &= u64::MAX << end;
            }
        }
    }

    /// Visits the points within `radius` of `centre`.
    pub fn within(&self, centre: Point, radius: f64, mut visit: impl FnMut(usize)) {
        self.in_ring(centre, [-1.0, radius * radius], &mut |run| run.for_each(&mut visit));
    }

    /// The greatest squared distance from `centre` to an accepted point within `radius`.
    pub fn farthest(
        &self,
        centre: Point,
        radius: f64,
        accept: impl Fn(usize) -> bool,
    ) -> Option<f64> {
        let (limit, mut best) = (radius * radius, -1.0);
        let mut pending = vec![self.root()];
        while let Some(cell) = pending.pop() {
            let (near, far) = self.squared_span(cell, centre);
            if near > limit || far <= best {
                continue;
            }
            if let Some([left, right]) = cell.halves() {
                let reach = |half| self.squared_span(half, centre).1;
                pending.extend(if reach(left) < reach(right) {
                    [left, right]
                } else {
                    [right, left]
                });
                continue;
            }
            for index in cell.range() {
                let squared = self.point(index).distance_squared(centre);
                if squared > best && squared <= limit && accept(index) {
                    best = squared;
                }
            }
        }
        (best >= 0.0).then_some(best)
    }
}

/// `f64::max` without its care for NaN, which costs three instructions more.
#[inline(always)]
pub fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The lowest and highest corner of the box round these points.
pub fn bounds(points: impl IntoIterator<Item = Point>) -> [Point; 2] {
    let far = Point::new(f64::INFINITY, f64::INFINITY, f64::INFINITY);
    points.into_iter().fold([far, far * -1.0], |[low, high], at| {
        [
            Point::new(low.x.min(at.x), low.y.min(at.y), low.z.min(at.z)),
            Point::new(high.x.max(at.x), high.y.max(at.y), high.z.max(at.z)),
        ]
    })
}

/// Puts the lower half of `items` first, along the axis on which a sample of them spreads most.
pub fn halve<T>(items: &mut [T], position: impl Fn(&T) -> Point) {
    let [low, high] = bounds(items.iter().step_by(1 + items.len() / 24).map(&position));
    let size = high - low;
    let middle = items.len() / 2;
    if size.x >= size.y.max(size.z) {
        items.select_nth_unstable_by(middle, |a, b| position(a).x.total_cmp(&position(b).x));
    } else if size.y >= size.z {
        items.select_nth_unstable_by(middle, |a, b| position(a).y.total_cmp(&position(b).y));
    } else {
        items.select_nth_unstable_by(middle, |a, b| position(a).z.total_cmp(&position(b).z));
    }
}

fn arrange(points: &mut [(Point, u32)]) {
    if points.len() <= LEAF_SIZE {
        return;
    }
    halve(points, |&(at, _)| at);
    let (left, right) = points.split_at_mut(points.len() / 2);
    if left.len() >= PARALLEL_SIZE {
        rayon::join(|| arrange(left), || arrange(right));
    } else {
        arrange(left);
        arrange(right);
    }
}
