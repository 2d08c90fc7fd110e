//! Ground coordinates, in which a straight line's length is the distance that the model means.

use crate::geometry::{Coord, Point};

const SEMI_MAJOR_AXIS: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 6.694_379_990_141_316e-3;

/// A chord this long sinks 0.2 mm below the ellipsoid.
const LONGEST_CHORD: f64 = 100.0;

/// Converts between users' positions, ground points and a flat map.
///
/// Ground points measure distance. The flat map decides what crosses or contains what: it is the
/// view from the Earth's centre, so a chord and the surface line above it are one straight line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Frame {
    /// Coordinates are used as they are.
    Planar,
    /// Earth-centred coordinates on WGS 84, moved and turned so that x is east, y is north and z
    /// is up at `origin`.
    Earth { origin: Point, axes: [Point; 3] },
}

impl Frame {
    /// A frame whose origin lies amid these longitudes and latitudes.
    pub fn around(positions: impl IntoIterator<Item = Coord>) -> Self {
        let sum = positions
            .into_iter()
            .fold(Point::default(), |sum, position| sum + earth_centred(position));
        let centre = if sum.length() > 0.0 { beneath(sum) } else { [0.0, 0.0] };
        let origin = earth_centred(centre);
        let up = origin * origin.length().recip();
        let (sin, cos) = centre[0].to_radians().sin_cos();
        let east = Point::new(-sin, cos, 0.0);
        let north = Point::new(-up.z * cos, -up.z * sin, up.x * cos + up.y * sin);
        Self::Earth { origin, axes: [east, north, up] }
    }

    pub fn is_planar(&self) -> bool {
        matches!(self, Self::Planar)
    }

    /// The ground point at a user's position.
    #[inline]
    pub fn lift(&self, position: Coord) -> Point {
        match self {
            Self::Planar => Point::planar(position[0], position[1]),
            Self::Earth { origin, axes } => {
                let offset = earth_centred(position) - *origin;
                Point::new(offset.dot(axes[0]), offset.dot(axes[1]), offset.dot(axes[2]))
            }
        }
    }

    /// The user's position for a ground point on or near the surface.
    pub fn lower(&self, point: Point) -> Coord {
        match self {
            Self::Planar => [point.x, point.y],
            Self::Earth { origin, axes } => {
                beneath(*origin + axes[0] * point.x + axes[1] * point.y + axes[2] * point.z)
            }
        }
    }

    /// Where a ground point lies on the flat map, whose units are metres at the origin.
    /// Meaningful within a quarter of the globe from the origin.
    #[inline]
    pub fn flatten(&self, point: Point) -> Coord {
        match self {
            Self::Planar => [point.x, point.y],
            Self::Earth { origin, .. } => {
                let radius = origin.length();
                let scale = radius / (radius + point.z);
                [point.x * scale, point.y * scale]
            }
        }
    }

    /// The ground point on the surface for a place on the flat map.
    pub fn raise(&self, flat: Coord) -> Point {
        self.onto_surface(Point::planar(flat[0], flat[1]))
    }

    /// The surface point in line with this one and the Earth's centre.
    pub fn onto_surface(&self, point: Point) -> Point {
        match self {
            Self::Planar => point,
            Self::Earth { .. } => self.lift(self.lower(point)),
        }
    }

    /// The same line with vertices added, so that its chords keep to the surface.
    pub fn drape(&self, line: &[Point]) -> Vec<Point> {
        if self.is_planar() {
            return line.to_vec();
        }
        let mut draped = Vec::with_capacity(line.len());
        for edge in line.windows(2) {
            let steps = (edge[0].distance(edge[1]) / LONGEST_CHORD).ceil();
            draped.push(edge[0]);
            draped.extend(
                (1..steps as usize)
                    .map(|step| self.onto_surface(edge[0].toward(edge[1], step as f64 / steps))),
            );
        }
        draped.extend(line.last());
        draped
    }
}

#[inline]
fn earth_centred([longitude, latitude]: Coord) -> Point {
    let (sin_lon, cos_lon) = longitude.to_radians().sin_cos();
    let (sin_lat, cos_lat) = latitude.to_radians().sin_cos();
    let normal = SEMI_MAJOR_AXIS / (1.0 - ECCENTRICITY_SQUARED * sin_lat * sin_lat).sqrt();
    Point::new(
        normal * cos_lat * cos_lon,
        normal * cos_lat * sin_lon,
        normal * (1.0 - ECCENTRICITY_SQUARED) * sin_lat,
    )
}

/// Where the ray from the Earth's centre through `point` meets the ellipsoid.
fn beneath(point: Point) -> Coord {
    let latitude = point.z.atan2(point.x.hypot(point.y) * (1.0 - ECCENTRICITY_SQUARED));
    [point.y.atan2(point.x).to_degrees(), latitude.to_degrees()]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distance_is_right_across_the_180th_meridian() {
        let (west, east) = ([179.995, 0.0], [-179.995, 0.0]);
        let frame = Frame::around([west, east]);
        assert!((frame.lift(west).distance(frame.lift(east)) - 1113.1949).abs() < 1e-3);
    }

    #[test]
    fn distance_is_right_across_the_pole() {
        let (near, far) = ([0.0, 89.995], [180.0, 89.995]);
        let frame = Frame::around([near, far]);
        assert!((frame.lift(near).distance(frame.lift(far)) - 1116.9398).abs() < 1e-3);
    }

    #[test]
    fn the_flat_map_leads_back_to_the_same_place() {
        let frame = Frame::around([[-90.0, 30.0]]);
        let point = frame.lift([-91.5, 33.25]);
        assert!(frame.raise(frame.flatten(point)).distance(point) < 1e-7);
    }
}
