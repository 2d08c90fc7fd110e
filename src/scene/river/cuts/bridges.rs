//! Cuts on the two sides of a gap, where the water under a bridge was left out.

use rayon::prelude::*;

use super::{
    outline::Outline,
    ring::{Ring, Run, Span},
};
use crate::{
    geometry::Point,
    scene::river::edges::{Edge, signed_area},
};

/// The widest gap, in metres.
const WIDEST: f64 = 80.0;
/// Piers may take a side this share of its length off the straight.
const BOW: f64 = 0.15;
/// A slip of water between two bridges is at most this share of their length wide.
const SLIP: f64 = 0.08;
/// An island's shore is at least so many times as long as a bridge to it.
const ISLAND: f64 = 8.0;
/// An arm of the river is at least this share of the mean width.
const ARM: f64 = 0.15;
/// This share of a length is taken for rounding.
const ROUNDING: f64 = 1e-9;

/// Adds to `spans`, and gives the two sides of each gap.
pub(super) fn find(outline: &Outline, runs: &[Run], spans: &mut Vec<Span>) -> Vec<[Run; 2]> {
    let is_new = |run: &Run, spans: &[Span]| {
        spans.iter().all(|span| span.overlap(run.span, &outline.rings) < 0.5 * run.chord())
    };
    let bridge = |run: &Run| {
        let (far_side, slips) = far_side(outline, run)?;
        (!is_jetty(outline, run, &far_side) && is_deep(outline, run))
            .then_some(([*run, far_side], slips))
    };
    let straight = runs.par_iter().filter(|run| run.bow <= BOW);
    let mut gaps = Vec::new();
    for (sides, slips) in straight.filter_map(bridge).collect::<Vec<_>>() {
        let new = sides.map(|side| is_new(&side, spans).then_some(side.span));
        gaps.extend(new.iter().any(Option::is_some).then_some(sides));
        spans.extend(new.into_iter().flatten().chain(slips));
    }
    gaps
}

/// The edges of a jetty that run close beside a bridge, as those of a footbridge do.
pub(super) fn beside(outline: &Outline, gaps: &[[Run; 2]], jetty: Span) -> Vec<Span> {
    let is_close = |at: Point| {
        let mut sides = gaps.iter().flatten();
        sides.any(|side| at.distance(at.onto_segment(side.start, side.end)) <= SLIP * side.chord())
    };
    let (path, mut from) = (outline.path(jetty), jetty.from);
    let close = path.windows(2).filter_map(|edge| {
        let span = Span { from, to: from + edge[0].distance(edge[1]), ..jetty };
        from = span.to;
        edge.iter().copied().all(is_close).then_some(span)
    });
    let close: Vec<_> = close.collect();
    outline.rings[jetty.ring].merge(&close, ROUNDING * jetty.length())
}

/// A bridge parts the water into two polygons, unless it spans one arm beside an island.
fn is_jetty(outline: &Outline, near: &Run, far: &Run) -> bool {
    let lap = outline.rings[near.span.ring].length();
    let way_round = |from: &Run, to: &Run| (to.span.from - from.span.to).rem_euclid(lap);
    near.span.ring == far.span.ring
        && (way_round(near, far).min(way_round(far, near)) < ISLAND * near.chord()
            || near.chord() < ARM * outline.mean_width
            || near.start.distance(far.end) > 0.4 * near.chord())
}

/// Two channels that run side by side also face each other, but neither is deep.
fn is_deep(outline: &Outline, run: &Run) -> bool {
    outline.depth(run.start, run.end, run.inward(), run.chord()) >= 0.4 * run.chord()
}

/// The run that faces this one across a narrow gap, corner to corner, and the slips of water that
/// lie in the gap where several bridges stand side by side.
fn far_side(outline: &Outline, run: &Run) -> Option<(Run, Vec<Span>)> {
    let chord = run.chord();
    let widest = if outline.frame.is_planar() { 0.5 * chord } else { WIDEST.min(1.5 * chord) };
    let (middle, outward) = (run.start.toward(run.end, 0.5), run.inward() * -1.0);
    let from = middle - outward * (run.bow * chord);
    let to = middle + outward * widest;
    let hits = outline.edges.crossings(from, to).filter(|(_, edge)| !edge.faces(outward));
    let mut hits: Vec<_> = hits.collect();
    hits.sort_by(|a, b| a.0.total_cmp(&b.0));
    let is_slip = |ring: &Ring| {
        ring.length() < 3.0 * chord
            && (0.0..SLIP * chord * chord).contains(&signed_area(&ring.points))
    };
    let slips = hits.iter().take_while(|hit| is_slip(&outline.rings[hit.1.line]));
    let whole = |ring: usize| Span { ring, from: 0.0, to: outline.rings[ring].length() };
    let slips: Vec<Span> = slips.map(|hit| whole(hit.1.line)).collect();
    let &(share, edge) = hits.get(slips.len())?;
    Some((facing_run(outline, run, edge, from.toward(to, share))?, slips))
}

/// The run through `hit`, a point of `edge`, whose corners lie opposite those of `run`.
fn facing_run(outline: &Outline, run: &Run, edge: &Edge, hit: Point) -> Option<Run> {
    let (ring, chord) = (&outline.rings[edge.line], run.chord());
    let middle = run.start.toward(run.end, 0.5);
    let station = ring.stations[edge.index] + edge.start.distance(hit);
    let corner_facing = |corner: Point, way: f64| {
        let wanted = corner + (hit - middle);
        let corners = ring.corners_within(station, chord);
        let ahead = corners.map(|at| ((at - station) * way).rem_euclid(ring.length()));
        let near = ahead.filter(|&ahead| ahead <= chord).map(|ahead| station + ahead * way);
        let misses = near.map(|at| (ring.at(at).distance(wanted), at));
        let (miss, at) = misses.min_by(|a, b| a.0.total_cmp(&b.0))?;
        (miss <= 0.2 * chord + 0.5 * hit.distance(middle)).then_some(at)
    };
    let (from, to) = (corner_facing(run.end, -1.0)?, corner_facing(run.start, 1.0)?);
    let far = ring.run(Span { ring: edge.line, from, to }, 0.15, 0.02)?;
    (far.bow <= BOW && far.inward().dot(run.inward()) <= -0.9).then_some(far)
}
