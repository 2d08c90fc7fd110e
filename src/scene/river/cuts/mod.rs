//! Tells the edges where water was cut from its banks. Files do not say which is which, so these
//! are heuristics, one to a file.

mod bridges;
mod clip_box;
mod ends;
mod jetties;
mod outline;
mod ring;
mod seams;
#[cfg(test)]
mod tests;

use outline::Outline;
use ring::Span;

use super::area::Area;
use crate::geometry::{Frame, Point, Polygon};

/// An outline in its parts, on the flat map.
#[derive(Default)]
pub(super) struct Parts {
    pub banks: Vec<Vec<Point>>,
    pub cuts: Vec<Vec<Point>>,
    /// The gaps that were left in the water for bridges and jetties, and how many are jetties.
    pub decks: Vec<Polygon>,
    pub jetties: usize,
}

/// `water` is the union of `polygons`.
pub(super) fn separate(frame: &Frame, water: &Area, polygons: &[Polygon]) -> Parts {
    let outline = Outline::new(frame, water);
    let runs = ring::runs(&outline.rings);
    let mut spans = seams::find(&outline, polygons);
    spans.extend(clip_box::find(&outline));
    let gaps = bridges::find(&outline, &runs, &mut spans);
    let jetties = if gaps.is_empty() { Vec::new() } else { jetties::find(&outline) };
    spans.extend(jetties.iter().flat_map(|&jetty| bridges::beside(&outline, &gaps, jetty)));
    let decks = gaps.iter().flat_map(|sides| outline.enclosed(&sides.map(|side| side.span)));
    let decks: Vec<_> =
        decks.chain(jetties.iter().flat_map(|&it| outline.enclosed(&[it]))).collect();
    // Between a bridge and the edge of a map, a short reach is no channel until they are joined.
    let ends = if decks.is_empty() {
        ends::find(&outline, &runs)
    } else {
        let whole = Outline::new(frame, &water.with(&decks));
        let found = ends::find(&whole, &ring::runs(&whole.rings)).into_iter();
        found.filter_map(|(span, width)| Some((outline.span_like(span, &whole)?, width))).collect()
    };
    let along_ends = clip_box::in_line(&outline, ends.iter().map(|&(end, _)| end));
    for (end, width) in ends {
        // A run that only adds a quay to a known cut closes no more of the channel.
        let known: f64 = spans.iter().map(|span| span.overlap(end, &outline.rings)).sum();
        if known < 0.7 * width {
            spans.push(end);
        }
    }
    spans.extend(along_ends);

    let mut by_ring: Vec<Vec<Span>> = vec![Vec::new(); outline.rings.len()];
    spans.into_iter().for_each(|span| by_ring[span.ring].push(span));
    let (mut banks, mut cuts) = (Vec::new(), Vec::new());
    for (ring, spans) in outline.rings.iter().zip(by_ring) {
        let [kept, cut] = ring.split(&spans);
        banks.extend(kept);
        cuts.extend(cut);
    }
    Parts { banks, cuts, decks, jetties: jetties.len() }
}
