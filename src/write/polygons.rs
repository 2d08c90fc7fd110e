//! Outlines as valid polygons for a GIS.

use geo::{
    BooleanOps, BoundingRect, LineString, MapCoordsInPlace, MultiPolygon, Polygon, Rect, Translate,
};

use crate::{geometry::Coord, scene::footprint::unwrap_longitude};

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
