//! Clips lines, and walks along them.

use rustc_hash::FxHashSet;

use super::{
    Area,
    chain::{is_closed, key},
    edges::{Edges, coord, flat, length},
};
use crate::geometry::{Frame, Point};

/// The parts of `lines` that do not lie inside `area`. What lies on its edge is kept.
pub(crate) fn outside(frame: &Frame, lines: &[Vec<Point>], area: &Area) -> Vec<Vec<Point>> {
    let clip = Clip { frame, area, outline: Edges::new(area.rings()) };
    lines.iter().flat_map(|line| clip.line(line)).collect()
}

struct Clip<'a> {
    frame: &'a Frame,
    area: &'a Area,
    outline: Edges,
}

impl Clip<'_> {
    fn line(&self, line: &[Point]) -> Vec<Vec<Point>> {
        let mut parts: Vec<Vec<Point>> = Vec::new();
        for [start, end] in line.windows(2).flat_map(|edge| self.edge(edge[0], edge[1])) {
            match parts.last_mut() {
                Some(part) if part.last() == Some(&start) => part.push(end),
                _ => parts.push(vec![start, end]),
            }
        }
        // A ring's first vertex is no reason to break it.
        if let [first, .., last] = &mut parts[..]
            && last.last() == first.first()
        {
            last.extend(&first[1..]);
            parts.swap_remove(0);
        }
        parts
    }

    fn edge(&self, start: Point, end: Point) -> Vec<[Point; 2]> {
        let (from, to) = (flat(self.frame, start), flat(self.frame, end));
        let rounding =
            if self.frame.is_planar() { 1e-14 * (from.length() + to.length()) } else { 1e-7 };
        let mut stops = vec![from, to];
        for edge in self.outline.near(from, to, rounding) {
            stops.extend(edge.crossing(from, to).map(|share| from.toward(to, share)));
            let foot = edge.start.onto_segment(from, to);
            stops.extend((foot.distance(edge.start) <= rounding).then_some(foot));
        }
        stops.retain(|&stop| stop.distance(from).min(stop.distance(to)) > rounding);
        stops.sort_by(|a, b| a.distance(from).total_cmp(&b.distance(from)));
        stops.dedup_by(|a, b| a.distance(*b) <= rounding);

        let inner = stops.into_iter().map(|stop| (stop, self.frame.raise(coord(stop))));
        let stops: Vec<_> = [(from, start)].into_iter().chain(inner).chain([(to, end)]).collect();
        let kept = stops.windows(2).filter(|pair| {
            let middle = pair[0].0.toward(pair[1].0, 0.5);
            let mut near = self.outline.near(middle, middle, rounding);
            !self.area.contains(coord(middle)) || near.any(|edge| edge.distance(middle) <= rounding)
        });
        kept.map(|pair| [pair[0].1, pair[1].1]).collect()
    }
}

/// Surface points, one every `spacing` along each line from its start. No place is given twice.
pub(crate) fn spaced(frame: &Frame, lines: &[Vec<Point>], spacing: f64) -> Vec<Point> {
    let mut points = Vec::new();
    for line in lines {
        // A point that falls on the end, but for rounding, is wanted unless that is the start.
        let steps =
            length(line) / spacing * if is_closed(line) { 1.0 - 1e-12 } else { 1.0 + 1e-12 };
        let mut distances = (0..=steps as usize).map(|step| step as f64 * spacing).peekable();
        let mut walked = 0.0;
        for edge in line.windows(2) {
            let (before, span) = (walked, edge[0].distance(edge[1]));
            walked += span;
            while let Some(distance) = distances.next_if(|&distance| distance < walked) {
                points.push(edge[0].toward(edge[1], (distance - before) / span));
            }
        }
        points.extend(distances.next().and(line.last()));
    }
    let mut known = FxHashSet::default();
    points.retain(|&point| known.insert(key(point)));
    points.into_iter().map(|point| frame.onto_surface(point)).collect()
}
