//! The rings of the water, with an index of their edges.

use geo::{
    Buffer, LineString, Winding,
    buffer::{BufferStyle, LineJoin},
};

use super::ring::{Ring, Span};
use crate::{
    geometry::{Frame, Point, Polygon},
    scene::river::{
        area::Area,
        edges::{Edges, coord},
    },
};

/// Merging polygons moves the ends of a span by less than this share of its length.
const ROUNDING: f64 = 1e-3;
/// As a share of the mean width: more than merging rounds off, and less than any map shows.
const HAIR: f64 = 1e-4;

/// The outline of the water on the flat map.
pub(super) struct Outline<'a> {
    pub frame: &'a Frame,
    pub rings: Vec<Ring>,
    pub edges: Edges,
    pub mean_width: f64,
}

impl<'a> Outline<'a> {
    pub fn new(frame: &'a Frame, water: &Area) -> Self {
        let rings: Vec<Ring> = water.rings().map(Ring::new).collect();
        let edges = Edges::new(rings.iter().map(|ring| &ring.points));
        Self { frame, rings, edges, mean_width: water.mean_width() }
    }

    pub fn path(&self, span: Span) -> Vec<Point> {
        self.rings[span.ring].path(span.from, span.to)
    }

    /// What some spans bound, one after another, and a hair more, so that it leaves no seam in the water.
    pub fn enclosed(&self, spans: &[Span]) -> Vec<Polygon> {
        let mut ring: LineString = spans.iter().flat_map(|&it| self.path(it)).map(coord).collect();
        ring.close();
        ring.make_ccw_winding();
        let style = BufferStyle::new(HAIR * self.mean_width).line_join(LineJoin::Bevel);
        let grown = geo::Polygon::new(ring, Vec::new()).buffer_with_style(style);
        grown
            .iter()
            .map(|it| vec![it.exterior().coords().map(|at| [at.x, at.y]).collect()])
            .collect()
    }

    /// The span that lies where one of another outline does, if there is one.
    pub fn span_like(&self, span: Span, other: &Outline) -> Option<Span> {
        let room = ROUNDING * span.length();
        let station = |at: f64| {
            let place = other.rings[span.ring].at(at);
            let near = self.edges.near(place, place, room).filter(|it| it.distance(place) <= room);
            let edge = near.min_by(|a, b| a.distance(place).total_cmp(&b.distance(place)))?;
            Some((
                edge.line,
                self.rings[edge.line].stations[edge.index] + edge.start.distance(place),
            ))
        };
        let ((ring, from), (last, to)) = (station(span.from)?, station(span.to)?);
        let length = (to - from).rem_euclid(self.rings[ring].length());
        (ring == last && (length - span.length()).abs() <= 2.0 * room).then_some(Span {
            ring,
            from,
            to: from + length,
        })
    }

    /// How far the water reaches from a chord in the given direction, up to `limit`: the median
    /// of several rays, so that an island or a pier does not decide it.
    pub fn depth(&self, from: Point, to: Point, direction: Point, limit: f64) -> f64 {
        let mut depths = [0.15, 0.3, 0.5, 0.7, 0.85].map(|share| {
            let start = from.toward(to, share);
            let hits = self.edges.crossings(start, start + direction * limit);
            let shores = hits.filter(|(_, edge)| edge.faces(direction));
            limit * shores.fold(1.0, |least, (share, _)| share.min(least))
        });
        depths.sort_by(f64::total_cmp);
        depths[2]
    }
}
