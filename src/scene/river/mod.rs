//! Turns lines and polygons into water, banks and cuts.

mod along;
mod area;
mod chain;
mod cuts;
pub(crate) mod edges;
mod enclose;
mod slabs;
#[cfg(test)]
pub(crate) mod tests;
mod union;

pub(crate) use along::{outside, spaced};
pub(crate) use area::Area;
use cuts::Parts;
use edges::{coord, flat, length, point};

use crate::{
    geometry::Shapes,
    geometry::{Coord, Frame, Point, Polygon},
};

/// Cuts whose ends are this many metres apart at most are the two sides of a gap.
const WIDEST_GAP: f64 = 100.0;

/// A river in ground coordinates.
#[derive(Clone, Debug, Default)]
pub(crate) struct River {
    /// Draped lines; a closed ring repeats its first vertex.
    pub banks: Vec<Vec<Point>>,
    /// Edges where the water was cut, and which are left out of `banks`. Longest first.
    pub cuts: Vec<Vec<Point>>,
    /// None where the lines given do not tell water from land.
    pub water: Option<Area>,
    /// The gaps that maps leave in the water under bridges and jetties, on the flat map.
    pub decks: Area,
    /// How many of them are jetties.
    pub jetties: usize,
}

impl River {
    pub fn new(frame: &Frame, layers: &[Shapes], keep_cuts: bool) -> Self {
        let mut lines =
            chain::chain(chain::distinct(layers.iter().flat_map(|layer| &layer.lines)), 0.0);
        let mut polygons: Vec<Polygon> =
            layers.iter().flat_map(|layer| layer.polygons.iter().cloned()).collect();
        let mut enclosed = enclose::water(frame, &lines);
        if !keep_cuts && enclose::are_adjoining_outlines(&lines) {
            lines.clear();
            polygons.append(&mut enclosed);
        }

        let area = Area::merge(frame, &polygons);
        let Parts { mut banks, cuts, decks, jetties } = if keep_cuts {
            Parts { banks: area.rings().collect(), ..Parts::default() }
        } else {
            cuts::separate(frame, &area, &polygons)
        };
        banks.extend(lines.iter().map(|line| {
            line.iter().map(|&at| flat(frame, frame.lift(coord(at)))).collect::<Vec<_>>()
        }));
        let mut cuts = on_ground(frame, &cuts);
        cuts.sort_by(|a, b| length(b).total_cmp(&length(a)));

        let water = if enclosed.is_empty() {
            area
        } else {
            Area::merge(frame, &[polygons, enclosed].concat())
        };
        Self {
            banks: on_ground(frame, &banks),
            cuts,
            water: (!water.polygons.is_empty()).then_some(water),
            decks: Area::default().with(&decks),
            jetties,
        }
    }

    /// Whether a place on the flat map is on the water, if only under a bridge. None if that is unknown.
    pub fn is_afloat(&self, place: Coord) -> Option<bool> {
        Some(self.water.as_ref()?.contains(place) || self.decks.contains(place))
    }

    /// The water with its gaps closed: those under bridges, and any between two cuts that face
    /// each other.
    pub fn unbroken(&self, frame: &Frame) -> Option<Area> {
        let (water, mut gaps) = (self.water.as_ref()?, self.decks.polygons.clone());
        let limit = if frame.is_planar() { water.mean_width() / 2.0 } else { f64::INFINITY };
        let leads_to = |one: &[Point], other: &[Point]| {
            let ends = one.last().zip(other.first());
            ends.is_some_and(|(end, &start)| end.distance(start) <= WIDEST_GAP.min(limit))
        };
        for (index, one) in self.cuts.iter().enumerate() {
            let earlier = self.cuts[..index].iter();
            for other in earlier.filter(|other| leads_to(one, other) && leads_to(other, one)) {
                let ring = one.iter().chain(other).chain(one.first());
                gaps.push(vec![ring.map(|&at| frame.flatten(at)).collect()]);
            }
        }
        Some(if gaps.is_empty() { water.clone() } else { water.with(&gaps) })
    }
}

fn on_ground(frame: &Frame, lines: &[Vec<Point>]) -> Vec<Vec<Point>> {
    let raised = |line: &Vec<Point>| line.iter().map(|&at| frame.raise(coord(at))).collect();
    lines.iter().map(raised).map(|line: Vec<Point>| frame.drape(&line)).collect()
}

/// How many lines have no length and polygons no area, and so give no bank.
pub(crate) fn collapsed_shapes(layer: &Shapes) -> usize {
    let lines = layer.lines.iter().filter(|line| line.iter().all(|at| *at == line[0]));
    let polygons = layer.polygons.iter().filter_map(|rings| rings.first()).filter(|ring| {
        let from_first = |at| point(at) - point(ring[0]);
        ring.windows(2).all(|edge| edges::cross(from_first(edge[0]), from_first(edge[1])) == 0.0)
    });
    lines.count() + polygons.count()
}
