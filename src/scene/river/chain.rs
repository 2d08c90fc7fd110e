//! Joins pieces of line, given in any order and direction, end to end.

use rstar::{RTree, primitives::GeomWithData};
use rustc_hash::FxHashSet;

use super::edges::{coord, point};
use crate::geometry::{Coord, Point};

/// Each end considers this many of the nearest ends, itself included.
const NEIGHBOURS: usize = 6;

pub(super) fn is_closed(line: &[Point]) -> bool {
    line.first() == line.last()
}

/// A key under which equal places fall together.
pub(super) fn key(place: Point) -> [u64; 3] {
    // Adding zero turns -0 into 0.
    [place.x, place.y, place.z].map(|value| (value + 0.0).to_bits())
}

/// The lines that have a length, each once, and without repeated vertices.
pub(super) fn distinct<'a>(lines: impl Iterator<Item = &'a Vec<Coord>>) -> Vec<Vec<Point>> {
    let mut known = FxHashSet::default();
    let tidied = lines.filter_map(|line| {
        let mut line: Vec<Point> = line.iter().copied().map(point).collect();
        line.dedup();
        let forward: Vec<_> = line.iter().copied().map(key).collect();
        let backward = forward.iter().rev().copied().collect();
        (line.len() > 1 && known.insert(forward.min(backward))).then_some(line)
    });
    tidied.collect()
}

/// Joins ends that are at most `gap` apart, the nearest first.
pub(super) fn chain(pieces: Vec<Vec<Point>>, gap: f64) -> Vec<Vec<Point>> {
    let (mut lines, mut open): (Vec<_>, Vec<_>) =
        pieces.into_iter().partition(|line| is_closed(line));
    let partners = partners(&open, gap);
    // Start from the loose ends, so that whatever remains is a ring.
    let loose = (0..partners.len()).filter(|&end| partners[end].is_none());
    for first in loose.chain(0..partners.len()) {
        let mut line = Vec::new();
        let mut entry = Some(first);
        while let Some(end) = entry.filter(|end| !open[end / 2].is_empty()) {
            let mut piece = std::mem::take(&mut open[end / 2]);
            if end % 2 == 1 {
                piece.reverse();
            }
            line.append(&mut piece);
            entry = partners[end ^ 1];
        }
        if let Some(&start) = line.first() {
            line.extend(entry.map(|_| start));
            line.dedup();
            lines.push(line);
        }
    }
    lines
}

/// For each end, the end that it joins. Piece `n` has the ends `2n` and `2n + 1`.
fn partners(pieces: &[Vec<Point>], gap: f64) -> Vec<Option<usize>> {
    let ends: Vec<Point> =
        pieces.iter().flat_map(|piece| [piece[0], piece[piece.len() - 1]]).collect();
    let numbered = ends.iter().enumerate().map(|(end, &at)| GeomWithData::new(coord(at), end));
    let tree = RTree::bulk_load(numbered.collect());
    let mut pairs = Vec::new();
    for (end, &at) in ends.iter().enumerate() {
        let near = tree.nearest_neighbor_iter(coord(at)).take(NEIGHBOURS);
        pairs.extend(
            near.map(|other| (at.distance(ends[other.data]), end, other.data))
                .filter(|&(distance, end, other)| distance <= gap && end != other),
        );
    }
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut partners = vec![None; ends.len()];
    for (_, end, other) in pairs {
        if partners[end].is_none() && partners[other].is_none() {
            (partners[end], partners[other]) = (Some(other), Some(end));
        }
    }
    partners
}
