//! Cuts where a channel simply stops: at a border, or at the end of a download.

use rayon::prelude::*;

use super::{
    outline::Outline,
    ring::{Ring, Run, Span, turn},
};
use crate::{
    geometry::Point,
    scene::river::edges::{cross, unit},
};

/// A straight run strays from its chord by no more than this share of it, or half as much if it
/// has many bends.
const STRAIGHT: f64 = 0.04;
/// A run this straight needs detail in only one of the banks beside it.
const NEARLY_STRAIGHT: f64 = 0.12;
/// The banks on the two sides of a cut differ in direction by no more than this, in degrees.
const FLARE: f64 = 50.0;
/// A cut narrower than this share of the mean width may be the head of a dock.
const WIDE: f64 = 0.6;
/// A cut narrower than this share of the mean width is not worth leaving out.
const NARROW: f64 = 0.1;
/// A dock opens into wider water within so many of its widths.
const DOCK_LENGTH: f64 = 12.0;
/// A crooked cut has at most so many straight legs.
const MOST_LEGS: usize = 3;
/// Its legs are so many times longer than the edges of the banks beside it.
const LEG_PER_EDGE: f64 = 2.5;

/// Each with the width of the channel that it closes.
pub(super) fn find(outline: &Outline, runs: &[Run]) -> Vec<(Span, f64)> {
    let closed_width = |run: &Run| {
        let (ring, width) = (&outline.rings[run.span.ring], channel_width(outline, run)?);
        let is_cut = is_drawn_with_a_ruler(ring, run)
            && (width >= WIDE * outline.mean_width || runs_on(ring, run, width));
        is_cut.then_some((run.span, width))
    };
    let long = runs.par_iter().filter(|run| run.chord() >= NARROW * outline.mean_width);
    long.filter_map(closed_width).collect()
}

/// The width of the channel that the run closes, if it closes one.
fn channel_width(outline: &Outline, run: &Run) -> Option<f64> {
    let (ring, chord) = (&outline.rings[run.span.ring], run.chord());
    let behind = |chords: f64| {
        [ring.at(run.span.from - chords * chord), ring.at(run.span.to + chords * chord)]
    };
    let [first, second] = behind(1.25);
    let sides = [unit(first - run.start), unit(second - run.end)];
    let axis = unit(sides[0] + sides[1]);
    let width = cross(run.end - run.start, axis);
    let is_open = |[from, to]: [Point; 2]| {
        let mut crossed = outline.edges.crossings(from.toward(to, 0.25), from.toward(to, 0.75));
        cross(to - from, axis) >= 0.3 * width && crossed.all(|(_, edge)| edge.line != run.span.ring)
    };
    let is_channel = sides[0].dot(sides[1]) >= FLARE.to_radians().cos()
        && width >= 0.35 * chord
        && ring.length() >= 5.0 * chord
        && is_open([first, second])
        && outline.depth(run.start, run.end, axis, 2.0 * width) >= 1.1 * width;
    is_channel.then_some(width)
}

/// Whether the channel behind a run keeps its width for longer than a dock would.
fn runs_on(ring: &Ring, run: &Run, width: f64) -> bool {
    let reach = DOCK_LENGTH * width;
    let is_beside = |from: f64, to: f64, station: f64| {
        let (place, bank) = (ring.at(station), ring.path(from, to));
        place.distance(run.start) >= reach / 2.0
            && bank
                .windows(2)
                .any(|edge| place.distance(place.onto_segment(edge[0], edge[1])) <= 3.0 * width)
    };
    let Span { from, to, .. } = run.span;
    ring.length() >= 2.0 * reach
        && is_beside(to, to + 1.5 * reach, from - reach)
        && is_beside(from - 1.5 * reach, from, to + reach)
}

/// Whether a run is straight, or is a few long legs between banks drawn in far more detail.
fn is_drawn_with_a_ruler(ring: &Ring, run: &Run) -> bool {
    let Span { from, to, .. } = run.span;
    let joints = [vec![run.start], bends(&ring.path(from, to)), vec![run.end]].concat();
    if joints.len() > MOST_LEGS + 1 {
        return run.bow <= STRAIGHT / 2.0;
    }
    let legs = joints.windows(2).map(|leg| leg[0].distance(leg[1]));
    let (shortest, beside) = (legs.fold(f64::INFINITY, f64::min), 3.0 * run.chord());
    let [before, after] = [ring.path(from - beside, from), ring.path(to, to + beside)]
        .map(|bank| shortest * bends(&bank).len() as f64 >= LEG_PER_EDGE * beside);
    run.bow <= STRAIGHT || before && after || (before || after) && run.bow <= NEARLY_STRAIGHT
}

fn bends(path: &[Point]) -> Vec<Point> {
    path.windows(3).filter(|at| turn(at[0], at[1], at[2]).abs() > 2.0).map(|at| at[1]).collect()
}
