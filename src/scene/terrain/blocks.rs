//! Finds the structures that may reach up to a sight line.
//!
//! The flat map is cut into blocks, and those into plots. Each learns what stands on it, and how
//! high, when a line first passes.

use std::ops::ControlFlow::{self, Continue};

use rstar::{
    AABB, RTree,
    primitives::{GeomWithData, Rectangle},
};

use super::{
    Terrain,
    lattice::{self, Course, Index, Lattice},
    trace::Trace,
};
use crate::{
    geometry::{Coord, Point},
    scene::river::edges::{bounds, coord, point},
};

/// The side of a plot, in metres. Smaller ones follow a slope more closely, in more steps.
const PLOT: f64 = 32.0;
/// A block has so many plots each way.
const PLOTS: usize = 8;
/// Boxes grow by so many metres, for rounding and for lines that pass just aside.
const MARGIN: f64 = 0.01;

pub(super) struct Blocks {
    boxes: RTree<GeomWithData<Rectangle<Coord>, u32>>,
    /// The corner of the first plot, the side of each, and how many span all boxes.
    origin: Point,
    side: f64,
    size: Coord,
    blocks: Lattice<Block>,
}

struct Block {
    /// Nothing on it is higher.
    top: f64,
    /// Row by row. None at all where nothing stands.
    plots: Vec<Plot>,
}

struct Plot {
    /// The highest ground.
    ground: f64,
    /// The height and the number of each structure whose box meets it, the tallest first.
    structures: Box<[(f32, u32)]>,
}

impl Blocks {
    pub fn new(boxes: &[[Point; 2]]) -> Self {
        let margin = point([MARGIN; 2]);
        let grown = boxes.iter().zip(0..).filter(|([low, high], _)| low.x <= high.x);
        let grown = grown.map(|(&[low, high], number)| ([low - margin, high + margin], number));
        let [origin, end] = bounds(grown.clone().flat_map(|(corners, _)| corners));
        let extent = end - origin;
        let side = PLOT.max(extent.x.max(extent.y) / lattice::WIDTH as f64);
        let entry = |([low, high], number): ([Point; 2], u32)| {
            GeomWithData::new(Rectangle::from_corners(coord(low), coord(high)), number)
        };
        let boxes = RTree::bulk_load(grown.map(entry).collect());
        Self { boxes, origin, side, size: coord(extent * side.recip()), blocks: Lattice::new() }
    }

    /// Visits, from the target on and perhaps more than once, each structure that the line of a
    /// trace does not surely clear by then.
    #[inline]
    pub fn walk(
        &self,
        terrain: &Terrain,
        trace: &mut Trace,
        height: impl Fn(usize) -> f64,
        mut visit: impl FnMut(&mut Trace, usize) -> ControlFlow<()>,
    ) {
        if self.boxes.size() == 0 {
            return;
        }
        let scale = self.side.recip();
        let course =
            Course::new(coord((trace.start - self.origin) * scale), coord(trace.along * scale));
        let span = course.clip([0.0, 1.0], [[0.0; 2], self.size]);
        if span[0] == span[1] {
            return;
        }
        let _ = course.coarser(PLOTS as f64).walk(span, |index, span| {
            let block = self.blocks.get(index, || self.block(terrain, index, &height));
            if block.plots.is_empty() || trace.clears(span, block.top) {
                return Continue(());
            }
            course.walk(span, |plot, span| {
                // Rounding may take the line a hair into the next block.
                let [column, row] = [0, 1]
                    .map(|axis| plot[axis].saturating_sub(index[axis] * PLOTS).min(PLOTS - 1));
                let plot = &block.plots[row * PLOTS + column];
                for &(height, number) in &plot.structures {
                    if trace.clears(span, plot.ground + f64::from(height)) {
                        break;
                    }
                    visit(trace, number as usize)?;
                }
                Continue(())
            })
        });
    }

    fn block(&self, terrain: &Terrain, index: Index, height: &dyn Fn(usize) -> f64) -> Block {
        let corners = |first: Index, plots: usize| {
            [0, plots].map(|by| self.origin + point(first.map(|at| (at + by) as f64)) * self.side)
        };
        let first = index.map(|at| at * PLOTS);
        let [low, high] = corners(first, PLOTS).map(coord);
        let mut lists = Vec::new();
        for entry in self.boxes.locate_in_envelope_intersecting(AABB::from_corners(low, high)) {
            let [from, to] = [entry.geom().lower(), entry.geom().upper()].map(|corner| {
                [0, 1]
                    .map(|axis| (((corner[axis] - low[axis]) / self.side) as usize).min(PLOTS - 1))
            });
            let height = (height(entry.data as usize) as f32).next_up();
            lists.resize(PLOTS * PLOTS, Vec::new());
            for row in lists.chunks_mut(PLOTS).take(to[1] + 1).skip(from[1]) {
                row[from[0]..=to[0]].iter_mut().for_each(|list| list.push((height, entry.data)));
            }
        }
        let plot = |(at, mut structures): (usize, Vec<(f32, u32)>)| {
            let corners = corners([first[0] + at % PLOTS, first[1] + at / PLOTS], 1);
            structures.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
            let ground = if structures.is_empty() { 0.0 } else { terrain.highest_within(corners) };
            Plot { ground, structures: structures.into() }
        };
        let plots: Vec<Plot> = lists.into_iter().enumerate().map(plot).collect();
        let tops =
            plots.iter().filter_map(|it| Some(it.ground + f64::from(it.structures.first()?.0)));
        Block { top: tops.fold(f64::NEG_INFINITY, f64::max), plots }
    }
}
