//! Jetties, gangways and footbridges. A map that leaves out the water under its bridges leaves it
//! out under these too, where they look like thin tongues of land.

use super::{
    outline::Outline,
    ring::{Ring, Span},
};
use crate::{
    geometry::Point,
    scene::river::edges::{cross, signed_area},
};

/// In metres: the most that one is wide on average, and where it leaves the bank.
const WIDEST: f64 = 10.0;
const WIDEST_ROOT: f64 = 15.0;
/// Nor is it wider than this share of the river, whatever the units.
const OF_RIVER: f64 = 0.1;
/// Its outline is between so many times as long as the widest root.
const LENGTHS: [f64; 2] = [3.0, 80.0];

pub(super) fn find(outline: &Outline) -> Vec<Span> {
    let scale = (OF_RIVER * outline.mean_width / WIDEST).min(1.0);
    let [shortest, longest] = LENGTHS.map(|roots| roots * WIDEST_ROOT * scale);
    // Land lies to the right of a ring, so its area is below 0.
    let is_thin = |area: f64, length: f64| {
        (shortest..=longest).contains(&length)
            && (0.0..WIDEST * scale * length / 2.0).contains(&-area)
    };
    let mut spans = Vec::new();
    for (number, ring) in outline.rings.iter().enumerate() {
        if is_thin(signed_area(&ring.points), ring.length()) {
            spans.push(Span { ring: number, from: 0.0, to: ring.length() });
            continue;
        }
        let mut passed = f64::NEG_INFINITY;
        for (first, &from) in ring.stations[..ring.points.len() - 1].iter().enumerate() {
            let reach = if from < passed { 0.0 } else { longest.min(ring.length() / 2.0) };
            let loops = loops(ring, first).take_while(|&(_, length, _)| length <= reach);
            let tongues = loops.filter(|&(root, length, area)| {
                root.length() <= WIDEST_ROOT * scale && is_thin(area, length)
            });
            if let Some((_, length, _)) = tongues.last() {
                passed = from + length;
                spans.push(Span { ring: number, from, to: passed });
            }
        }
    }
    spans
}

/// For each vertex after one: the way to it, the length of the ring between, and the area cut off.
fn loops(ring: &Ring, first: usize) -> impl Iterator<Item = (Point, f64, f64)> {
    let (count, start) = (ring.points.len() - 1, ring.points[first]);
    (first + 1..first + count).scan(
        (Point::default(), 0.0, 0.0),
        move |(last, length, area), at| {
            let next = ring.points[at % count] - start;
            (*length, *area) = (*length + last.distance(next), *area + cross(*last, next) / 2.0);
            *last = next;
            Some((next, *length, *area))
        },
    )
}
