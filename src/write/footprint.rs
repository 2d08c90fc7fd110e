//! The ground that a radar watches, as rings to draw and as polygons for a GIS.

use std::f64::consts::{PI, TAU};

use geo::{
    BooleanOps, BoundingRect, LineString, MapCoordsInPlace, MultiPolygon, Polygon, Rect, Translate,
};

use crate::{
    geometry::{Coord, Frame, Point},
    problem::Problem,
    scene::sight::{Mast, Sight},
};

const CIRCLE_SIDES: usize = 180;

/// Longer ranges are drawn at this one, in metres: the flat map holds less than half the globe.
const LONGEST_DRAWN_RANGE: f64 = 5e6;

/// Whether nothing but range limits what a mast sees.
pub(crate) fn is_whole_disk(problem: &Problem, mast: &Mast) -> bool {
    let is_blocked = !problem.obstacles.is_empty() || problem.model.banks_block_sight;
    !is_blocked && mast.blind_range == 0.0 && mast.blanked.is_none()
}

/// Rings in users' coordinates that outline, by the even-odd rule, what a mast sees in `range`.
/// They need not repeat their first vertex.
pub(crate) fn footprint(problem: &Problem, mast: &Mast, range: f64) -> Vec<Vec<Coord>> {
    let frame = &problem.frame;
    let range = if frame.is_planar() { range } else { range.min(LONGEST_DRAWN_RANGE) };
    if range <= 0.0 {
        return Vec::new();
    }
    // The farthest target lies right on the circle, so the sides must pass outside it.
    let corner_range = range * 1.000_01 / (PI / CIRCLE_SIDES as f64).cos();
    if !is_whole_disk(problem, mast) {
        let open_ground = Sight::new(frame, Vec::new(), &[], None);
        let sight = problem.sight.as_ref().unwrap_or(&open_ground);
        let lower = |ring: Vec<Point>| ring.into_iter().map(|point| frame.lower(point)).collect();
        return sight.outline(mast, corner_range).into_iter().map(lower).collect();
    }
    vec![circle(frame, frame.lower(mast.position), corner_range, CIRCLE_SIDES)]
}

/// Positions at distance `range` from `centre`, anticlockwise from the east.
pub(crate) fn circle(frame: &Frame, centre: Coord, range: f64, count: usize) -> Vec<Coord> {
    let directions = (0..count).map(|step| (TAU * step as f64 / count as f64).sin_cos());
    if frame.is_planar() {
        let place = |(sin, cos)| [centre[0] + range * cos, centre[1] + range * sin];
        return directions.map(place).collect();
    }
    let local = Frame::around([centre]);
    let place = |(sin, cos): (f64, f64)| {
        // Lengths on the flat map grow away from its origin, so close in on the right one.
        let at = |length: f64| local.raise([length * cos, length * sin]);
        let length = (0..4).fold(range, |length, _| length * range / at(length).length().max(1e-9));
        local.lower(at(length))
    };
    directions.map(place).collect()
}

/// Moves a longitude by whole turns, to within half a turn of another.
pub(crate) fn unwrap_longitude(longitude: f64, near: f64) -> f64 {
    longitude - 360.0 * ((longitude - near) / 360.0).round()
}

/// Valid polygons for a footprint, cut at the 180th meridian as GeoPackage and KML readers expect.
pub(super) fn polygons(rings: &[Vec<Coord>], planar: bool) -> MultiPolygon {
    let rings = rings.iter().filter(|ring| ring.len() >= 3);
    if planar {
        return clip(rings.map(|ring| ring.clone().into()).collect(), f64::INFINITY);
    }
    let mut pieces: Vec<LineString> = Vec::new();
    for ring in rings.map(|ring| without_jumps(ring)) {
        let Some(bounds) = ring.bounding_rect() else { continue };
        let shows = |turn: &f64| bounds.min().x + turn < 180.0 && bounds.max().x + turn > -180.0;
        let turns = [0.0, -360.0, 360.0].into_iter().filter(shows);
        pieces.extend(turns.map(|turn| ring.translate(turn, 0.0)));
    }
    clip(pieces, 180.0)
}

/// The ring with longitudes that run on past 180 degrees. One round a pole is closed through it.
fn without_jumps(ring: &[Coord]) -> LineString {
    let [start, start_latitude] = ring[0];
    let mut end = start;
    let follow = |&[longitude, latitude]: &Coord| {
        end = unwrap_longitude(longitude, end);
        [end, latitude]
    };
    let mut line: Vec<Coord> = ring.iter().chain(&ring[..1]).map(follow).collect();
    if (end - start).abs() > 180.0 {
        let pole = 90.0_f64.copysign(start_latitude);
        line.extend([[end, pole], [start, pole]]);
    }
    line.into()
}

/// The area inside an odd number of the rings, where x is at most `half_width` either way.
fn clip(rings: Vec<LineString>, half_width: f64) -> MultiPolygon {
    let area: MultiPolygon = rings.into_iter().map(|ring| Polygon::new(ring, Vec::new())).collect();
    let Some(bounds) = area.bounding_rect() else { return area };
    let (low, high) = (bounds.min(), bounds.max());
    let margin = bounds.width().max(bounds.height()) / 8.0;
    let window = Rect::new(
        ((low.x - margin).max(-half_width), low.y - margin),
        ((high.x + margin).min(half_width), high.y + margin),
    );
    let mut clipped = area.intersection(&window.to_polygon());
    // The overlay rounds to a grid of its own, which may pass the edge of the world by a hair.
    let limit = |x: f64, limit: f64| x.clamp(-limit, limit);
    clipped
        .map_coords_in_place(|at| (limit(at.x, half_width), limit(at.y, half_width / 2.0)).into());
    clipped
}
