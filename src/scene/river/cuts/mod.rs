//! Tells the edges where water was cut from its banks. Files do not say which is which, so these
//! are heuristics, one to a file.

mod bridges;
mod clip_box;
mod ends;
mod ring;
mod seams;
#[cfg(test)]
mod tests;

use ring::{Ring, Span};

use super::{Area, edges::Edges};
use crate::geometry::{Frame, Point, Polygon};

/// The outline of the water on the flat map.
struct Outline<'a> {
    frame: &'a Frame,
    rings: Vec<Ring>,
    edges: Edges,
    mean_width: f64,
}

impl Outline<'_> {
    /// How far the water reaches from a chord in the given direction, up to `limit`: the median
    /// of several rays, so that an island or a pier does not decide it.
    fn depth(&self, from: Point, to: Point, direction: Point, limit: f64) -> f64 {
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

/// The banks and the cuts of `water`, which is the union of `polygons`, on the flat map.
pub(super) fn separate(
    frame: &Frame,
    water: &Area,
    polygons: &[Polygon],
) -> (Vec<Vec<Point>>, Vec<Vec<Point>>) {
    let rings: Vec<Ring> = water.rings().map(Ring::new).collect();
    let edges = Edges::new(rings.iter().map(|ring| &ring.points));
    let outline = Outline { frame, rings, edges, mean_width: water.mean_width() };

    let runs = ring::runs(&outline.rings);
    let mut spans = seams::find(&outline, polygons);
    spans.extend(clip_box::find(&outline));
    bridges::find(&outline, &runs, &mut spans);
    ends::find(&outline, &runs, &mut spans);

    let mut by_ring: Vec<Vec<Span>> = vec![Vec::new(); outline.rings.len()];
    spans.into_iter().for_each(|span| by_ring[span.ring].push(span));
    let (mut banks, mut cuts) = (Vec::new(), Vec::new());
    for (ring, spans) in outline.rings.iter().zip(by_ring) {
        let [kept, cut] = ring.split(&spans);
        banks.extend(kept);
        cuts.extend(cut);
    }
    (banks, cuts)
}
