//! What masts see over the ground, and the water that they do not, as rings.

use std::f64::consts::PI;

use rayon::prelude::*;

use super::{
    Scene,
    footprint::{circle, drawn_range},
    sight::{Mast, Sight},
};
use crate::geometry::{Coord, Frame, Point, contour};

/// The sight lines that the outlines of one drawing share. More give finer outlines, later.
const SIGHT_LINES: f64 = 3e6;
/// Within these bounds, the cells of an outline's grid from its mast to its range.
const CELLS: [f64; 2] = [24.0, 160.0];

/// Outlines are sampled so many times from a mast to its range, in a drawing of so many radars.
pub(crate) fn cells(radars: usize) -> usize {
    (SIGHT_LINES / (PI * radars as f64)).sqrt().clamp(CELLS[0], CELLS[1]) as usize
}

/// Rings in users' coordinates round what a mast sees within `range`.
pub(super) fn viewshed(
    frame: &Frame,
    sight: &Sight,
    mast: &Mast,
    range: f64,
    radars: usize,
) -> Vec<Vec<Coord>> {
    rings_round(frame, mast.position, range, radars, sight.view_from(mast))
}

/// For each mast, rings round the water within its range that no mast sees. Empty with heights
/// off. `radars` is how many the drawing holds.
pub(crate) fn shadows(scene: &Scene, masts: &[(Mast, f64)], radars: usize) -> Vec<Vec<Vec<Coord>>> {
    let Some((sight, terrain)) = scene.sight.as_ref().zip(scene.terrain()) else {
        return Vec::new();
    };
    // What is seen but not detected lies in no shadow.
    let plain: Vec<_> =
        masts.iter().map(|&(it, range)| (Mast { radar_type: None, ..it }, range)).collect();
    let shadow = |&(mast, range): &(Mast, f64)| {
        let range = scene.useful_range(&mast, range);
        let gap = |other: &Mast| other.position.distance(mast.position);
        let mut near: Vec<_> =
            plain.iter().filter(|(other, reach)| gap(other) <= range + reach).collect();
        near.sort_by(|one, other| gap(&one.0).total_cmp(&gap(&other.0)));
        let views: Vec<_> = near
            .iter()
            .map(|(other, reach)| (other.position, *reach, sight.view_from(other)))
            .collect();
        let is_seen = |point: Point| {
            views.iter().any(|(from, reach, sees)| from.distance(point) <= *reach && sees(point))
        };
        let range = drawn_range(&scene.frame, range);
        rings_round(&scene.frame, mast.position, range, radars, |point| {
            terrain.is_water(point) && !is_seen(point)
        })
    };
    masts
        .par_iter()
        .filter(|(mast, range)| scene.useful_range(mast, *range) > 0.0)
        .map(shadow)
        .collect()
}

fn rings_round(
    frame: &Frame,
    centre: Point,
    range: f64,
    radars: usize,
    holds: impl Fn(Point) -> bool,
) -> Vec<Vec<Coord>> {
    let compass = circle(frame, frame.lower(centre), range, 4);
    let [east, north] =
        [0, 1].map(|way| (frame.lift(compass[way]) - frame.lift(compass[way + 2])) * 0.5);
    let place = |[x, y]: Coord| centre + east * x + north * y;
    let rings = contour(cells(radars), |at| holds(frame.onto_surface(place(at))));
    rings
        .into_iter()
        .map(|ring| ring.into_iter().map(|at| frame.lower(place(at))).collect())
        .collect()
}
