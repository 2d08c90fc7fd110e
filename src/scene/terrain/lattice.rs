//! Square cells: a store that fills as they are visited, and the walk along a line through them.

use std::{ops::ControlFlow, sync::OnceLock};

use crate::geometry::Coord;

/// A column and a row.
pub(crate) type Index = [usize; 2];

/// A part of a line, as shares of its length.
pub(super) type Span = [f64; 2];

/// The bits of a column or a row that each level of the store takes.
const LEVEL_BITS: usize = 6;
/// How many columns and rows a lattice has.
pub(super) const WIDTH: usize = 1 << (3 * LEVEL_BITS);

/// A vast grid of values, each made when first asked for and then read without a lock.
pub(super) struct Lattice<T>(Level<Level<Level<Box<T>>>>);

impl<T> Lattice<T> {
    pub fn new() -> Self {
        Self(Level::new())
    }

    #[inline]
    pub fn get(&self, index: Index, make: impl FnOnce() -> T) -> &T {
        let region = self.0.slot(index, 2).get_or_init(Level::new);
        let district = region.slot(index, 1).get_or_init(Level::new);
        district.slot(index, 0).get_or_init(|| Box::new(make()))
    }
}

struct Level<T>(Box<[OnceLock<T>]>);

impl<T> Level<T> {
    fn new() -> Self {
        Self((0..1 << (2 * LEVEL_BITS)).map(|_| OnceLock::new()).collect())
    }

    #[inline]
    fn slot(&self, index: Index, level: usize) -> &OnceLock<T> {
        let [column, row] = index.map(|at| (at >> (level * LEVEL_BITS)) % (1 << LEVEL_BITS));
        &self.0[row << LEVEL_BITS | column]
    }
}

/// A straight line across a grid of unit cells.
#[derive(Clone, Copy)]
pub(super) struct Course {
    pub start: Coord,
    pub step: Coord,
    /// The reciprocal of `step`.
    pace: Coord,
}

impl Course {
    #[inline]
    pub fn new(start: Coord, step: Coord) -> Self {
        Self { start, step, pace: step.map(f64::recip) }
    }

    /// The same line across cells that are `factor` times as wide.
    #[inline]
    pub fn coarser(&self, factor: f64) -> Self {
        Self {
            start: self.start.map(|value| value / factor),
            step: self.step.map(|value| value / factor),
            pace: self.pace.map(|value| value * factor),
        }
    }

    #[inline]
    pub fn at(&self, share: f64) -> Coord {
        [self.start[0] + self.step[0] * share, self.start[1] + self.step[1] * share]
    }

    /// The part of a span that lies in a box. It is empty, but still within the span, if none does.
    pub fn clip(&self, [from, to]: Span, [low, high]: [Coord; 2]) -> Span {
        let (mut first, mut last) = (from, to);
        for axis in 0..2 {
            let [a, b] = [low, high].map(|side| (side[axis] - self.start[axis]) * self.pace[axis]);
            (first, last) = (first.max(a.min(b)), last.min(a.max(b)));
        }
        if first < last { [first, last] } else { [to, to] }
    }

    /// Visits the cells that a span passes through, in order, by Amanatides and Woo's traversal.
    /// The span must keep to columns and rows from 0 up.
    #[inline]
    pub fn walk(
        &self,
        [mut from, to]: Span,
        mut visit: impl FnMut(Index, Span) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut cell = self.at(from).map(|value| value as i32);
        let way = self.pace.map(|pace| if pace > 0.0 { 1 } else { -1 });
        let mut exit = [0, 1].map(|axis| {
            let side = f64::from(cell[axis] + i32::from(way[axis] > 0));
            let share = (side - self.start[axis]) * self.pace[axis];
            if self.step[axis] == 0.0 { f64::INFINITY } else { share }
        });
        loop {
            let is_sideways = exit[0] < exit[1];
            let next = if is_sideways { exit[0] } else { exit[1] };
            let end = if next < to { next } else { to };
            if end > from {
                visit(cell.map(|at| at.max(0) as usize), [from, end])?;
                from = end;
            }
            if end == to {
                return ControlFlow::Continue(());
            }
            if is_sideways {
                cell[0] += way[0];
                exit[0] += self.pace[0].abs();
            } else {
                cell[1] += way[1];
                exit[1] += self.pace[1].abs();
            }
        }
    }
}
