//! Cuts a fairway into square cells of the flat map.

use std::sync::OnceLock;

use super::{
    Fairway,
    convex::{Convex, HalfPlane},
};
use crate::{
    geometry::{Frame, Point},
    scene::river::{
        Area,
        edges::{bounds, coord, flat_line, length, point},
    },
};

/// About so many of the finest cells fill the area.
const AREA_CELLS: f64 = 30_000.0;
/// About so many of them line the lines and the shores.
const LINE_CELLS: f64 = 20_000.0;
/// Where sight does not matter, cells are so many times wider than the finest.
const COARSENESS: f64 = 16.0;
/// The Earth's surface bulges only centimetres over a cell this many metres wide.
const WIDEST_ON_EARTH: f64 = 1000.0;
/// The tightest that the surface curves, in metres.
const EARTH_RADIUS: f64 = 6.35e6;
/// A hairline in metres, or in planar coordinates as a share of the extent and of the largest one.
const HAIRLINE_ON_EARTH: f64 = 1e-3;
const HAIRLINE_SHARES: [f64; 2] = [1e-7, 1e-9];
/// A shore this share of a hairline from the edge of a shape does not cut it.
const SHORE_ROUNDING: f64 = 1e-5;

/// A closed square, and what it holds of the fairway.
#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub centre: Point,
    pub side: f64,
    /// The parts of the lines that lie in it.
    pub lines: Vec<[Point; 2]>,
    /// The parts of the area's outline that lie in it.
    pub shores: Vec<[Point; 2]>,
    pub has_area: bool,
}

impl Cell {
    pub fn corners(&self) -> [Point; 4] {
        [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]]
            .map(|way| self.centre + point(way) * self.side)
    }

    pub fn segments(&self) -> impl Iterator<Item = &[Point; 2]> {
        self.lines.iter().chain(&self.shores)
    }

    /// The part of a segment that lies in the square.
    fn clip(&self, &[start, end]: &[Point; 2]) -> Option<[Point; 2]> {
        let (mut from, mut to) = (0.0_f64, 1.0_f64);
        let (offset, along) = (coord(start - self.centre), coord(end - start));
        for axis in 0..2 {
            if along[axis] == 0.0 {
                // A hair more than half, so that rounding loses no line between two cells.
                (offset[axis].abs() <= self.side * 0.500_001).then_some(())?;
            } else {
                let [low, high] =
                    [-0.5, 0.5].map(|way| (way * self.side - offset[axis]) / along[axis]);
                (from, to) = (from.max(low.min(high)), to.min(low.max(high)));
            }
        }
        (from <= to).then(|| [start.toward(end, from), end.toward(start, 1.0 - to)])
    }
}

/// A cell in ground coordinates.
#[derive(Debug)]
pub(crate) struct Patch {
    pub cell: Cell,
    /// If it holds any of the area.
    pub square: Option<[Point; 4]>,
    pub segments: Vec<[Point; 2]>,
    pub ball: Ball,
    shapes: OnceLock<Vec<Convex>>,
}

impl Patch {
    /// See [`Grid::shapes`].
    pub fn shapes(&self, grid: &Grid) -> &[Convex] {
        self.shapes.get_or_init(|| grid.shapes(&self.cell))
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Ball {
    pub centre: Point,
    pub radius: f64,
}

impl From<Point> for Ball {
    fn from(centre: Point) -> Self {
        Self { centre, radius: 0.0 }
    }
}

impl Ball {
    pub fn around(balls: impl Iterator<Item = Self> + Clone) -> Self {
        let [low, high] = bounds(balls.clone().map(|ball| ball.centre));
        let height = balls.clone().next().map_or(0.0, |ball| ball.centre.z);
        let centre = low.toward(high, 0.5) + Point::new(0.0, 0.0, height);
        let radius =
            balls.fold(0.0, |most, ball| (centre.distance(ball.centre) + ball.radius).max(most));
        Self { centre, radius }
    }
}

pub(crate) struct Grid<'a> {
    pub frame: &'a Frame,
    pub area: &'a Area,
    root: Cell,
    /// The side of the cells in which sight is tested, and by which stretches are left out.
    pub finest: f64,
    /// The width below which a shadow counts as rounding.
    pub hairline: f64,
}

impl<'a> Grid<'a> {
    pub fn new(frame: &'a Frame, fairway: &'a Fairway) -> Self {
        let lines: Vec<_> = fairway.lines.iter().map(|line| flat_line(frame, line)).collect();
        let rings: Vec<_> = fairway.area.rings().collect();
        let [low, high] = bounds(lines.iter().chain(&rings).flatten().copied());
        let extent = (high.x - low.x).max(high.y - low.y).max(0.0);
        let (surface, perimeter) = fairway.area.measures();
        let course = lines.iter().map(|line| length(line)).sum::<f64>() + perimeter / 2.0;
        let finest = (surface / AREA_CELLS).sqrt().max(course / LINE_CELLS).max(extent * 1e-9);
        let finest = if finest > 0.0 { finest } else { 1.0 };
        let side = finest * (extent / finest + 2.0).log2().ceil().exp2();
        let root = Cell {
            // Off centre, so that straight lines seldom run along the sides of cells.
            centre: low + point([0.5 * side - 0.37 * finest; 2]),
            side,
            lines: segments(&lines),
            shores: segments(&rings),
            has_area: !rings.is_empty(),
        };
        let largest =
            [low.x, low.y, high.x, high.y].into_iter().fold(0.0, |most, at| at.abs().max(most));
        let hairline = match frame.is_planar() {
            true => (HAIRLINE_SHARES[0] * extent).max(HAIRLINE_SHARES[1] * largest),
            false => HAIRLINE_ON_EARTH,
        };
        Self { frame, area: &fairway.area, root, finest, hairline }
    }

    pub fn resolution(&self) -> f64 {
        self.finest * std::f64::consts::SQRT_2
    }

    /// The side of cells that need only be flat.
    pub fn coarse(&self) -> f64 {
        let widest = if self.frame.is_planar() { f64::INFINITY } else { WIDEST_ON_EARTH };
        (COARSENESS * self.finest).min(widest).max(self.finest)
    }

    /// The range that makes up for taking cells as flat, though the surface bulges over them.
    pub fn bulge_allowance(&self) -> f64 {
        let bulge = self.coarse().powi(2) / (4.0 * EARTH_RADIUS);
        if self.frame.is_planar() { 0.0 } else { (bulge / 100.0).max(1e-4) }
    }

    /// The cells no wider than `side` that hold any of the fairway, with neighbours close together.
    pub fn cells(&self, side: f64) -> Vec<Cell> {
        let (mut cells, mut open) = (Vec::new(), vec![self.root.clone()]);
        while let Some(cell) = open.pop() {
            if cell.side > side {
                open.extend(self.quarters(&cell));
            } else if cell.has_area || !cell.lines.is_empty() {
                cells.push(cell);
            }
        }
        cells
    }

    pub fn quarters(&self, cell: &Cell) -> impl Iterator<Item = Cell> {
        let quarters = cell.corners().into_iter().map(|corner| {
            let centre = cell.centre.toward(corner, 0.5);
            let mut quarter = Cell {
                centre,
                side: cell.side / 2.0,
                lines: Vec::new(),
                shores: Vec::new(),
                has_area: false,
            };
            quarter.lines = cell.lines.iter().filter_map(|line| quarter.clip(line)).collect();
            quarter.shores = cell.shores.iter().filter_map(|shore| quarter.clip(shore)).collect();
            quarter.has_area = !quarter.shores.is_empty() || self.area.contains(coord(centre));
            quarter
        });
        quarters.filter(|quarter| quarter.has_area || !quarter.lines.is_empty())
    }

    /// A point of the fairway in the cell, as near its centre as may be.
    pub fn probe(&self, cell: &Cell) -> Point {
        let feet = cell.segments().map(|&[start, end]| cell.centre.onto_segment(start, end));
        let nearest =
            feet.min_by(|a, b| a.distance(cell.centre).total_cmp(&b.distance(cell.centre)));
        let is_inside = self.area.contains(coord(cell.centre));
        self.raise(nearest.filter(|_| !is_inside).unwrap_or(cell.centre))
    }

    /// A probe for each finest cell. No point of the fairway is farther than the resolution from one.
    pub fn probes(&self) -> Vec<Point> {
        self.cells(self.finest).iter().map(|cell| self.probe(cell)).collect()
    }

    /// Convex shapes of the flat map that make up what a cell holds of the fairway.
    pub fn shapes(&self, cell: &Cell) -> Vec<Convex> {
        let mut shapes: Vec<_> = cell.lines.iter().map(|line| Convex(line.to_vec())).collect();
        let shores =
            cell.shores.iter().filter(|[from, to]| from != to).map(|ends| Convex(ends.to_vec()));
        let mut open = Vec::from_iter(
            cell.has_area.then(|| (Convex(cell.corners().to_vec()), shores.collect::<Vec<_>>())),
        );
        let margin = SHORE_ROUNDING * self.hairline;
        while let Some((shape, mut shores)) = open.pop() {
            // The longest shore has the surest direction, and leaves the fewest slivers.
            let length = |shore: &Convex| shore.0[0].distance_squared(shore.0[1]);
            let longest = (0..shores.len())
                .max_by(|&a, &b| length(&shores[a]).total_cmp(&length(&shores[b])));
            let Some(Convex(ends)) = longest.map(|longest| shores.swap_remove(longest)) else {
                let is_inside = cell.shores.is_empty() || self.area.contains(coord(shape.middle()));
                shapes.extend(is_inside.then_some(shape));
                continue;
            };
            let right = HalfPlane::right_of(ends[0], ends[1] - ends[0]);
            if !(shape.leaves(right, margin) && shape.leaves(right.opposite(), margin)) {
                open.push((shape, shores));
                continue;
            }
            for half in [right, right.opposite()] {
                let part = |whole: &Convex| whole.part(|at| half.excess(at));
                let inside = shores.iter().filter(|shore| shore.leaves(half.opposite(), margin));
                open.push((
                    part(&shape),
                    inside.map(part).filter(|shore| shore.0.len() == 2).collect(),
                ));
            }
        }
        shapes
    }

    pub fn raise(&self, flat: Point) -> Point {
        self.frame.raise(coord(flat))
    }

    pub fn patch(&self, cell: Cell) -> Patch {
        let square = cell.has_area.then(|| cell.corners().map(|corner| self.raise(corner)));
        let segments: Vec<_> =
            cell.segments().map(|ends| ends.map(|end| self.raise(end))).collect();
        let vertices = square.iter().flatten().chain(segments.iter().flatten());
        let ball = Ball::around(vertices.map(|&vertex| vertex.into()));
        Patch { cell, square, segments, ball, shapes: OnceLock::new() }
    }
}

fn segments(lines: &[Vec<Point>]) -> Vec<[Point; 2]> {
    lines.iter().flat_map(|line| line.windows(2).map(|edge| [edge[0], edge[1]])).collect()
}
