//! Obstacles that have a height: walls, buildings, woods and bridges.

use super::{
    GRAZE, Terrain,
    trace::{Lift, Trace},
};
use crate::{
    geometry::Point,
    scene::river::edges::{Edges, bounds, left, unit},
};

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
    edges: Edges,
    /// For each line of `edges`, its structure.
    owners: Vec<usize>,
    /// For each structure, an x beyond it.
    east: Vec<f64>,
}

impl Structures {
    pub fn new(all: Vec<Structure>) -> Self {
        let edges = Edges::new(all.iter().flat_map(|structure| &structure.outline));
        let owners =
            all.iter().zip(0..).flat_map(|(structure, at)| vec![at; structure.outline.len()]);
        let east = all.iter().map(|each| bounds(each.outline.iter().flatten().copied())[1].x + 1.0);
        Self { edges, owners: owners.collect(), east: east.collect(), all }
    }

    /// Takes a trace over the structures that its line meets just to one side (1 or -1), and gives
    /// what the bridges among them hide.
    pub fn follow(&self, terrain: &Terrain, trace: &mut Trace, side: f64) -> Vec<Band> {
        let mut bands = Vec::new();
        for (structure, span) in self.met(trace, side) {
            bands.extend(structure.follow(terrain, trace, span));
            if trace.antenna > trace.ceiling {
                break;
            }
        }
        bands
    }

    /// The spans of that line which lie in a polygon, and those of no length where it meets a line.
    pub fn met(&self, trace: &Trace, side: f64) -> Vec<(&Structure, [f64; 2])> {
        let (mut spans, trim) = (Vec::new(), TRIM / trace.along.length());
        if trim >= 0.5 {
            return spans;
        }
        let shift = left(unit(trace.along)) * (side * ASIDE);
        let (from, to) = (trace.at(trim) + shift, trace.at(1.0 - trim) + shift);
        let crossings = self.edges.crossings(from, to);
        let mut met: Vec<_> = crossings
            .map(|(share, edge)| (self.owners[edge.line], trim + share * (1.0 - 2.0 * trim)))
            .collect();
        met.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        for crossings in met.chunk_by(|a, b| a.0 == b.0) {
            let (index, shares) = (crossings[0].0, crossings.iter().map(|crossing| crossing.1));
            let structure = &self.all[index];
            let ends: Vec<f64> = if structure.is_polygon {
                self.encloses(index, from)
                    .then_some(0.0)
                    .into_iter()
                    .chain(shares)
                    .chain([1.0])
                    .collect()
            } else {
                shares.flat_map(|share| [share; 2]).collect()
            };
            spans.extend(ends.as_chunks().0.iter().map(|&span| (structure, span)));
        }
        spans
    }

    fn encloses(&self, index: usize, place: Point) -> bool {
        let beyond = Point::planar(self.east[index].max(place.x + 1.0), place.y);
        let crossed = self.edges.crossings(place, beyond);
        crossed.filter(|(_, edge)| self.owners[edge.line] == index).count() % 2 == 1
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
