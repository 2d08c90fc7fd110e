//! Obstacles that have a height: walls, buildings, woods and bridges.

use std::ops::ControlFlow::{Break, Continue};

use super::{
    GRAZE, Terrain,
    blocks::Blocks,
    trace::{Lift, Trace},
};
use crate::{
    geometry::Point,
    scene::river::edges::{Edge, Edges, bounds, cross, left, unit},
};

/// An outline of more vertices than this gets an index of its own.
const FEW_VERTICES: usize = 32;

/// As for obstacles with no height, so many metres of each end of a line may touch anything,
/// and the line may pass this far to either side.
pub(crate) const TRIM: f64 = 1e-3;
pub(crate) const ASIDE: f64 = 1e-6;

/// An obstacle on the flat map.
#[derive(Clone, Debug)]
pub(crate) struct Structure {
    /// One line, or the rings of a polygon.
    pub outline: Vec<Vec<Point>>,
    pub is_polygon: bool,
    /// Of its top above the surface.
    pub height: f64,
    /// Sight passes below this height.
    pub clearance: Option<f64>,
}

/// The antennas strictly between two heights, which a bridge hides the target from.
#[derive(Clone, Copy)]
pub(super) struct Band {
    pub antennas: [f64; 2],
    pub share: f64,
}

impl Band {
    pub fn hides(&self, antenna: f64) -> bool {
        self.antennas[0] < antenna && antenna < self.antennas[1]
    }
}

pub(super) struct Structures {
    pub all: Vec<Structure>,
    extents: Vec<Extent>,
    blocks: Blocks,
}

/// The circle round a structure, and the index of a long outline.
struct Extent {
    centre: Point,
    radius: f64,
    edges: Option<Box<Edges>>,
}

impl Structures {
    pub fn new(all: Vec<Structure>) -> Self {
        let boxes: Vec<_> =
            all.iter().map(|it| bounds(it.outline.iter().flatten().copied())).collect();
        let extent = |(Structure { outline, .. }, &[low, high]): (&Structure, &[Point; 2])| {
            let is_long = outline.iter().map(Vec::len).sum::<usize>() > FEW_VERTICES;
            let edges = is_long.then(|| Box::new(Edges::new(outline)));
            Extent { centre: low.toward(high, 0.5), radius: low.distance(high) / 2.0 + TRIM, edges }
        };
        Self {
            extents: all.iter().zip(&boxes).map(extent).collect(),
            blocks: Blocks::new(&boxes),
            all,
        }
    }

    /// Takes a trace over the structures that its line meets just to one side (1 or -1), and gives
    /// what the bridges among them hide. Those that the line so far clears are passed over.
    pub fn follow(&self, terrain: &Terrain, trace: &mut Trace, side: f64) -> Vec<Band> {
        let mut bands = Vec::new();
        self.each_span(terrain, trace, side, |trace, structure, span| {
            bands.extend(structure.follow(terrain, trace, span));
        });
        bands
    }

    /// The spans of that line which lie in a polygon, and those of no length where it meets a line.
    pub fn met(&self, terrain: &Terrain, trace: &Trace, side: f64) -> Vec<(&Structure, [f64; 2])> {
        let mut spans = Vec::new();
        let mut lowest = Trace { antenna: f64::NEG_INFINITY, ..*trace };
        self.each_span(terrain, &mut lowest, side, |_, structure, span| {
            spans.push((structure, span))
        });
        spans
    }

    fn each_span<'a>(
        &'a self,
        terrain: &Terrain,
        trace: &mut Trace,
        side: f64,
        mut visit: impl FnMut(&mut Trace, &'a Structure, [f64; 2]),
    ) {
        let trim = TRIM / trace.along.length();
        if trim >= 0.5 {
            return;
        }
        let way = unit(trace.along);
        let shift = left(way) * (side * ASIDE);
        let line = [trace.at(trim) + shift, trace.at(1.0 - trim) + shift];
        let (mut met, mut shares) = (Vec::new(), Vec::new());
        let height = |index: usize| self.all[index].height;
        self.blocks.walk(terrain, trace, height, |trace, index| {
            let Extent { centre, radius, .. } = self.extents[index];
            if cross(way, centre - trace.start).abs() > radius || met.contains(&index) {
                return Continue(());
            }
            met.push(index);
            shares.clear();
            self.each_crossing(index, line, |share| shares.push(trim + share * (1.0 - 2.0 * trim)));
            shares.sort_unstable_by(f64::total_cmp);
            let structure = &self.all[index];
            if !structure.is_polygon {
                shares.iter().for_each(|&share| visit(trace, structure, [share; 2]));
            } else if !shares.is_empty() {
                if self.encloses(index, line[0]) {
                    shares.insert(0, 0.0);
                }
                shares.push(1.0);
                shares.as_chunks().0.iter().for_each(|&span| visit(trace, structure, span));
            }
            if trace.antenna > trace.ceiling { Break(()) } else { Continue(()) }
        });
    }

    fn each_crossing(&self, index: usize, [from, to]: [Point; 2], visit: impl FnMut(f64)) {
        if let Some(edges) = &self.extents[index].edges {
            return edges.crossings(from, to).map(|(share, _)| share).for_each(visit);
        }
        let pairs = self.all[index].outline.iter().flat_map(|line| line.windows(2));
        let edges = pairs.map(|pair| Edge { start: pair[0], end: pair[1], line: 0, index: 0 });
        edges.filter_map(|edge| edge.crossing(from, to)).for_each(visit);
    }

    fn encloses(&self, index: usize, place: Point) -> bool {
        let (Extent { centre, radius, .. }, mut is_inside) = (&self.extents[index], false);
        if centre.distance(place) <= *radius {
            let beyond = Point::planar(centre.x + radius + 1.0, place.y);
            self.each_crossing(index, [place, beyond], |_| is_inside = !is_inside);
        }
        is_inside
    }
}

impl Structure {
    /// A solid follows the ground. A bridge's deck runs straight from one side to the other.
    fn follow(&self, terrain: &Terrain, trace: &mut Trace, span: [f64; 2]) -> Option<Band> {
        let surface = |share| terrain.base_at(trace.at(share));
        let (Some((first, winding)), Some((last, _))) = (surface(span[0]), surface(span[1])) else {
            trace.hole.get_or_insert(span[0]);
            return None;
        };
        let Some(clearance) = self.clearance else {
            trace.pass(span[0], first + self.height - GRAZE);
            trace.follow(terrain, span, winding, Lift::Everywhere(self.height));
            return None;
        };
        let antennas = |height: f64| {
            [trace.antenna_for(span[0], first + height), trace.antenna_for(span[1], last + height)]
        };
        let (under, over) = (antennas(clearance + GRAZE), antennas(self.height - GRAZE));
        let antennas = [under[0].min(under[1]), over[0].max(over[1])];
        Some(Band { antennas, share: span[0].midpoint(span[1]) })
    }
}
