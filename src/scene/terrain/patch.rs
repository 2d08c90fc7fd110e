//! The posts of one surface under one square of the flat map.

use super::lattice::{Course, Index};
use crate::{
    geometry::{Coord, Point},
    scene::river::edges::{bounds, coord, point},
};

/// So many cells each way share a maximum. Fewer skip more closely, in more steps.
pub(super) const BLOCK: usize = 8;

/// Takes the flat map to columns and rows, near one place.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Affine {
    pub(super) place: Point,
    pub(super) post: Coord,
    /// The columns and rows in one unit east, and in one unit north.
    pub(super) axes: [Coord; 2],
}

impl Affine {
    #[inline]
    pub fn apply(&self, place: Point) -> Coord {
        let [column, row] = self.turn(place - self.place);
        [self.post[0] + column, self.post[1] + row]
    }

    #[inline]
    fn turn(&self, offset: Point) -> Coord {
        [0, 1].map(|axis| self.axes[0][axis] * offset.x + self.axes[1][axis] * offset.y)
    }

    #[inline]
    pub(super) fn course(&self, start: Point, along: Point) -> Course {
        Course::new(self.apply(start), self.turn(along))
    }

    pub(super) fn invert(&self, post: Coord) -> Point {
        let ([[a, b], [c, d]], [column, row]) =
            (self.axes, [post[0] - self.post[0], post[1] - self.post[1]]);
        let offset = Point::planar(column * d - row * c, row * a - column * b);
        self.place + offset * (a * d - b * c).recip()
    }
}

/// A window of posts, between which the surface is bilinear.
#[derive(Clone, Debug)]
pub(crate) struct Patch {
    pub to_grid: Affine,
    /// The corners of its raster, where that ends within the square.
    pub limits: Option<[Coord; 2]>,
    /// At least two each way.
    size: [usize; 2],
    /// Row by row, and NaN where there is no data.
    pub posts: Vec<f32>,
    /// The highest post of each block; infinite if one is missing.
    blocks: Vec<f32>,
    /// Infinite unless it has data throughout the square.
    pub(super) highest: f64,
}

impl Patch {
    pub(super) fn new(
        to_grid: Affine,
        size: [usize; 2],
        posts: Vec<f32>,
        limits: Option<[Coord; 2]>,
    ) -> Self {
        let mut blocks = Vec::new();
        for first_row in (0..size[1] - 1).step_by(BLOCK) {
            for first in (0..size[0] - 1).step_by(BLOCK) {
                let rows = posts.chunks(size[0]).skip(first_row).take(BLOCK + 1);
                let block = rows.flat_map(|row| &row[first..size[0].min(first + BLOCK + 1)]);
                let tops = block.map(|&post| if post.is_nan() { f32::INFINITY } else { post });
                blocks.push(tops.fold(f32::MIN, f32::max));
            }
        }
        let least = if limits.is_some() { f32::INFINITY } else { f32::MIN };
        let highest = blocks.iter().copied().fold(least, f32::max).into();
        Self { to_grid, limits, size, posts, blocks, highest }
    }

    /// A square of `cells` by `cells`, with the height that `height` gives at each post.
    pub(super) fn sampled(
        centre: Point,
        side: f64,
        cells: usize,
        height: impl Fn(Point) -> Option<f64>,
    ) -> Self {
        let scale = cells as f64 / side;
        let axes = [[scale, 0.0], [0.0, scale]];
        let to_grid = Affine { place: centre, post: [cells as f64 / 2.0; 2], axes };
        let size = [cells + 1; 2];
        let posts =
            places(to_grid, size).map(|place| height(place).map_or(f32::NAN, |at| at as f32));
        Self::new(to_grid, size, posts.collect(), None)
    }

    /// A copy in which `height` has filled some missing posts, if it can fill any.
    pub(super) fn filled(&self, height: impl Fn(Point) -> Option<f64>) -> Option<Self> {
        let (mut posts, mut is_changed) = (self.posts.clone(), false);
        for (post, place) in posts.iter_mut().zip(places(self.to_grid, self.size)) {
            if let Some(found) = post.is_nan().then(|| height(place)).flatten() {
                (*post, is_changed) = (found as f32, true);
            }
        }
        is_changed.then(|| Self::new(self.to_grid, self.size, posts, self.limits))
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>() + size_of::<f32>() * (self.posts.len() + self.blocks.len())
    }

    /// The nearest cell that it has, since rounding may take a line a hair outside.
    #[inline]
    pub fn cell(&self, [column, row]: Index) -> Cell {
        let [column, row] = [column.min(self.size[0] - 2), row.min(self.size[1] - 2)];
        let first = row * self.size[0] + column;
        let (near, far) = (&self.posts[first..first + 2], &self.posts[first + self.size[0]..][..2]);
        let posts = [near[0], near[1], far[0], far[1]].map(f64::from);
        Cell { corner: [f64::from(column as u32), f64::from(row as u32)], posts }
    }

    #[inline]
    pub(super) fn block_top(&self, [column, row]: Index) -> f64 {
        let columns = (self.size[0] - 1).div_ceil(BLOCK);
        let top = self.blocks.get(row * columns + column).filter(|_| column < columns);
        top.map_or(f64::INFINITY, |&top| top.into())
    }

    /// The highest post of the cells under a box, and whether it has data throughout the box.
    pub(super) fn highest_within(&self, [low, high]: [Point; 2]) -> (f64, bool) {
        let corners = [[low.x, low.y], [high.x, low.y], [low.x, high.y], [high.x, high.y]];
        let [low, high] = bounds(corners.map(|at| point(self.to_grid.apply(point(at))))).map(coord);
        let mut is_whole = self.limits.is_none_or(|[first, last]| {
            (0..2).all(|axis| first[axis] <= low[axis] && high[axis] <= last[axis])
        });
        let [columns, rows] = [0, 1].map(|axis| {
            let [first, last] = [low, high].map(|at| (at[axis] as usize).min(self.size[axis] - 2));
            first..last + 2
        });
        let mut highest = f32::MIN;
        for &post in rows.flat_map(|row| &self.posts[row * self.size[0]..][columns.clone()]) {
            (highest, is_whole) = (highest.max(post), is_whole && !post.is_nan());
        }
        (highest.into(), is_whole)
    }

    #[inline]
    pub(super) fn height(&self, place: Point) -> Option<f64> {
        let at = self.to_grid.apply(place);
        let is_within = self.limits.is_none_or(|[low, high]| {
            (0..2).all(|axis| low[axis] <= at[axis] && at[axis] <= high[axis])
        });
        let height = self.cell(at.map(|value| value as u32 as usize)).height(at);
        (is_within && !height.is_nan()).then_some(height)
    }
}

fn places(to_grid: Affine, [columns, rows]: [usize; 2]) -> impl Iterator<Item = Point> {
    (0..columns * rows)
        .map(move |at| to_grid.invert([(at % columns) as f64, (at / columns) as f64]))
}

/// The space between four posts.
#[derive(Clone, Copy)]
pub(crate) struct Cell {
    pub corner: Coord,
    /// At the corner, one column on, one row on, and both.
    pub posts: [f64; 4],
}

impl Cell {
    /// The coefficient of column times row. NaN if a post is missing.
    #[inline]
    pub(super) fn twist(&self) -> f64 {
        self.posts[0] - self.posts[1] - self.posts[2] + self.posts[3]
    }

    #[inline]
    pub(super) fn top(&self) -> f64 {
        self.posts.into_iter().fold(f64::MIN, |top, post| if post > top { post } else { top })
    }

    #[inline]
    pub(super) fn height(&self, at: Coord) -> f64 {
        let ([a, b, c, _], [x, y]) = (self.posts, [at[0] - self.corner[0], at[1] - self.corner[1]]);
        a + (b - a) * x + (c - a + self.twist() * x) * y
    }
}
