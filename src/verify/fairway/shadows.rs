//! Finds a point in every shadow that flat sight leaves on a fairway.
//!
//! The edges of the radars' views cut the fairway into faces, each seen by the same radars
//! throughout. Every face borders on a part of an edge between two crossings, so the points just
//! beside the middle of each such part stand for all of it.

use rayon::prelude::*;

use super::views::{View, point};
use crate::{
    geometry::{Coord, Frame, Point},
    scene::Fairway,
    verify::{Coverage, network::Network, shapes::Edges},
};

/// In hairlines: how far a traced edge may stray, how far beside it the points lie, and how far
/// round a point all must be hidden for it to count.
const ACCURACY: f64 = 0.5;
const BESIDE: f64 = 2.5;
const AROUND: f64 = 1.0;

/// Ground points that are hidden, with all that lies within a `hairline` of them.
pub(super) fn find(
    frame: &Frame,
    fairway: &Fairway,
    hairline: f64,
    (coverage, waived): (&Coverage, &Network),
    is_hidden: impl Fn(Point) -> bool + Sync,
) -> Vec<Point> {
    let flat = |line: &Vec<Point>| line.iter().map(|&at| frame.flatten(at)).collect();
    let lines: Vec<Vec<Coord>> = fairway.lines.iter().map(flat).collect();
    let rings = || fairway.area.polygons.iter().flatten();
    let borders = Edges::new(rings().chain(&lines));
    let matters = |at: Point, within: f64| {
        fairway.area.contains([at.x, at.y])
            || borders.distance([at.x, at.y]) <= within + BESIDE * hairline
    };
    let radars =
        coverage.network.disks.iter().map(|&sensor| (sensor, coverage.sight.barriers.as_ref()));
    let sensors: Vec<_> = radars.chain(waived.disks.iter().map(|&sensor| (sensor, None))).collect();
    let outlines = sensors.into_par_iter().flat_map_iter(|(sensor, barriers)| {
        let eye = point(frame.flatten(sensor.mast.position));
        let horizon = 2.0
            * rings()
                .chain(&lines)
                .flatten()
                .fold(0.0, |most, &at| eye.distance(point(at)).max(most));
        let (sight, accuracy) = (&coverage.sight, ACCURACY * hairline);
        let view = View { frame, sight, barriers, sensor, horizon, accuracy, matters: &matters };
        if eye.length().is_finite() && sensor.reach > 0.0 { view.outline() } else { Vec::new() }
    });
    let mut edges: Vec<Vec<Coord>> =
        outlines.map(|ends| ends.map(|at| [at.x, at.y]).to_vec()).collect();
    edges.extend(rings().cloned());
    let all = Edges::new(&edges);

    let is_shadow = |&at: &Point| {
        let around = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]];
        let mut around = around.into_iter().map(|way| at + point(way) * (AROUND * hairline));
        around.all(|at| is_hidden(frame.raise([at.x, at.y])))
    };
    let edges = if fairway.area.polygons.is_empty() { Vec::new() } else { segments(&edges) };
    let beside = edges.into_par_iter().flat_map_iter(|edge| {
        let along = point(edge[1]) - point(edge[0]);
        let aside = Point::planar(-along.y, along.x) * (BESIDE * hairline / along.length());
        middles(edge, &all).flat_map(move |middle| [middle + aside, middle - aside])
    });
    let on_lines = segments(&lines).into_par_iter().flat_map_iter(|edge| middles(edge, &all));
    let in_area = beside.filter(|at| fairway.area.contains([at.x, at.y]));
    in_area.chain(on_lines).filter(is_shadow).map(|at| frame.raise([at.x, at.y])).collect()
}

fn segments(lines: &[Vec<Coord>]) -> Vec<[Coord; 2]> {
    let ends = lines.iter().flat_map(|line| line.windows(2));
    ends.filter(|ends| ends[0] != ends[1]).map(|ends| [ends[0], ends[1]]).collect()
}

/// The middles of the parts into which the others cut an edge.
fn middles(edge: [Coord; 2], others: &Edges) -> impl Iterator<Item = Point> + use<> {
    let [from, to] = edge.map(point);
    let mut shares: Vec<f64> = others.crossings(edge).into_iter().map(|found| found.0).collect();
    shares.extend([0.0, 1.0]);
    shares.sort_by(f64::total_cmp);
    shares.dedup();
    (1..shares.len()).map(move |index| from.toward(to, shares[index - 1].midpoint(shares[index])))
}
