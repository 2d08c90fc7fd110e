//! Finds the water that bank lines enclose.

use rustc_hash::FxHashMap;

use super::{
    chain::{chain, is_closed, key},
    edges::{Edges, bounds, coord, flat, length, signed_area},
    slabs::Slabs,
    union::union,
};
use crate::geometry::{Frame, Point, Polygon};

/// Pieces this many metres apart still form one bank.
const GAP: f64 = 2.0;
/// The same in planar coordinates, as a share of the extent.
const PLANAR_GAP: f64 = 1e-4;
/// Banks may cross each other here and there, but not round more than this share of the water.
const TWISTED_SHARE: f64 = 0.05;
/// How many places on a ring are tested to tell whether it lies inside another.
const SAMPLES: usize = 16;

/// The water between two banks or inside closed outlines, less the outlines within those; none if
/// the lines leave it in doubt. Lines and polygons are in the user's coordinates.
pub(super) fn water(frame: &Frame, lines: &[Vec<Point>]) -> Vec<Polygon> {
    let flatten =
        |line: &Vec<Point>| line.iter().map(|&at| flat(frame, frame.lift(coord(at)))).collect();
    let lines: Vec<Vec<Point>> = lines.iter().map(flatten).collect();
    let [low, high] = bounds(lines.iter().flatten().copied());
    let gap = if frame.is_planar() { low.distance(high) * PLANAR_GAP } else { GAP };
    let (mut rings, open): (Vec<_>, Vec<_>) =
        chain(lines, gap).into_iter().partition(|line| is_closed(line));
    match &open[..] {
        [] => {}
        [first, second] if let Some(ring) = between(first, second) => rings.push(ring),
        _ => return Vec::new(),
    }
    let lower =
        |ring: &Vec<Point>| ring.iter().map(|&at| frame.lower(frame.raise(coord(at)))).collect();
    nest(&rings)
        .iter()
        .map(|polygon| polygon.iter().map(|&ring| lower(&rings[ring])).collect())
        .collect()
}

/// Whether the lines are all closed and some share an edge, as the outlines of polygons do.
pub(super) fn are_adjoining_outlines(lines: &[Vec<Point>]) -> bool {
    let mut owners = FxHashMap::default();
    lines.iter().all(|line| is_closed(line))
        && lines.iter().enumerate().any(|(number, line)| {
            line.windows(2).any(|edge| {
                let (start, end) = (key(edge[0]), key(edge[1]));
                *owners.entry((start.min(end), start.max(end))).or_insert(number) != number
            })
        })
}

/// The ring round the water between two lines, if they run side by side.
fn between(first: &[Point], second: &[Point]) -> Option<Vec<Point>> {
    let (start, end) = (*first.first()?, *first.last()?);
    let (mut from, mut to) = (*second.first()?, *second.last()?);
    let mut ring = [first, second].concat();
    if end.distance(to) + from.distance(start) < end.distance(from) + to.distance(start) {
        ring[first.len()..].reverse();
        (from, to) = (to, from);
    }
    ring.push(start);

    let banks = Edges::new([first, second]);
    let is_mouth = |a: Point, b: Point| {
        a.distance(b) <= length(first).min(length(second))
            && banks.crossings(a.toward(b, 0.05), a.toward(b, 0.95)).next().is_none()
    };
    let merged = union(&[vec![ring.iter().copied().map(coord).collect()]]);
    let area_of =
        |ring: &Vec<_>| signed_area(&ring.iter().copied().map(super::point).collect::<Vec<_>>());
    let surface: f64 = merged.iter().flatten().map(area_of).sum();
    let is_untwisted = signed_area(&ring).abs() > surface * (1.0 - 2.0 * TWISTED_SHARE);
    (is_mouth(end, from) && is_mouth(to, start) && is_untwisted).then_some(ring)
}

/// Groups rings, by index, into polygons: a ring in water is an island, and one on that a lake.
fn nest(rings: &[Vec<Point>]) -> Vec<Vec<usize>> {
    let surfaces: Vec<f64> = rings.iter().map(|ring| signed_area(ring).abs()).collect();
    let mut order: Vec<usize> = (0..rings.len()).collect();
    order.sort_by(|&a, &b| surfaces[b].total_cmp(&surfaces[a]));
    let mut polygons: Vec<Vec<usize>> = Vec::new();
    // Larger rings, each with its polygon if it holds water.
    let mut placed: Vec<(Slabs, Option<usize>)> = Vec::new();
    for index in order {
        let ring = &rings[index];
        let holds = |slabs: &Slabs| {
            let mut edges = ring.windows(2).step_by(ring.len().div_ceil(SAMPLES));
            edges.all(|edge| slabs.contains(coord(edge[0])))
        };
        let water = placed.iter().rev().find(|(slabs, _)| holds(slabs)).and_then(|around| around.1);
        match water {
            Some(polygon) => polygons[polygon].push(index),
            None => polygons.push(vec![index]),
        }
        let slabs = Slabs::new([&ring.iter().copied().map(coord).collect()]);
        placed.push((slabs, water.is_none().then(|| polygons.len() - 1)));
    }
    polygons
}
