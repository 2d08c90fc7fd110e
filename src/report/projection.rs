//! Puts positions on the sheet: a plane of whole units, with x to the east and y to the south.

use serde::Serialize;

use super::path::Path;
use crate::{
    geometry::{Coord, Frame, Point},
    scene::footprint::unwrap_longitude,
};

/// A place on the sheet.
pub(super) type Spot = [i64; 2];

/// The sphere of Web Mercator, which online backgrounds use.
const RADIUS: f64 = 6_378_137.0;
const MERCATOR_UNIT: f64 = 0.1;
/// Nearer the poles than this, Mercator distorts too much and the flat map takes over.
const MERCATOR_LATITUDE_LIMIT: f64 = 82.0;
/// How many units span a problem on the flat map.
const FLAT_UNITS: f64 = 2e7;
/// Spots and their differences stay exact as JavaScript numbers.
const FARTHEST: f64 = 1e15;

#[derive(Clone, Copy, Serialize)]
pub(super) struct Projection {
    #[serde(skip)]
    frame: Frame,
    /// That of the ground points which it is given. Another study on the same sheet has its own.
    #[serde(skip)]
    source: Frame,
    pub planar: bool,
    pub mercator: bool,
    /// The sheet's origin, in Web Mercator metres or on the flat map.
    origin: Coord,
    /// A unit's length, in the same measure.
    unit: f64,
}

impl Projection {
    /// A sheet that suits these ground points.
    pub fn new(frame: Frame, points: impl Iterator<Item = Point>) -> Self {
        let (mut low, mut high) = ([f64::INFINITY; 2], [f64::NEG_INFINITY; 2]);
        for flat in points.map(|point| frame.flatten(point)) {
            low = [low[0].min(flat[0]), low[1].min(flat[1])];
            high = [high[0].max(flat[0]), high[1].max(flat[1])];
        }
        if low[0] > high[0] {
            (low, high) = ([0.0; 2], [0.0; 2]);
        }
        let middle = [low[0].midpoint(high[0]), low[1].midpoint(high[1])];
        let position = |flat| frame.lower(frame.raise(flat));
        let is_temperate = |flat| position(flat)[1].abs() < MERCATOR_LATITUDE_LIMIT;
        let planar = frame.is_planar();
        if !planar && [middle, low, high].into_iter().all(is_temperate) {
            let origin = mercator(position(middle));
            return Self {
                frame,
                source: frame,
                planar,
                mercator: true,
                origin,
                unit: MERCATOR_UNIT,
            };
        }
        let span = (high[0] - low[0]).max(high[1] - low[1]);
        let unit = if span > 0.0 { span / FLAT_UNITS } else { 1e-3 };
        Self { frame, source: frame, planar, mercator: false, origin: middle, unit }
    }

    pub fn for_frame(self, source: Frame) -> Self {
        Self { source, ..self }
    }

    /// The spot for a user's position.
    pub fn place(&self, [x, y]: Coord) -> Spot {
        let [x, y] = if self.mercator {
            mercator([unwrap_longitude(x, (self.origin[0] / RADIUS).to_degrees()), y])
        } else {
            self.frame.flatten(self.frame.lift([x, y]))
        };
        [x - self.origin[0], self.origin[1] - y]
            .map(|offset| (offset / self.unit).round().clamp(-FARTHEST, FARTHEST) as i64)
    }

    pub fn place_rings(&self, rings: &[Vec<Coord>]) -> Vec<Path> {
        rings.iter().map(|ring| ring.iter().map(|&at| self.place(at)).collect()).collect()
    }

    pub fn place_point(&self, point: Point) -> Spot {
        self.place(self.source.lower(point))
    }

    pub fn place_flat(&self, [x, y]: Coord) -> Spot {
        self.place_point(Point::planar(x, y))
    }

    /// The ground point under a place on the sheet.
    pub fn ground(&self, [x, y]: [f64; 2]) -> Point {
        let [x, y] = [self.origin[0] + x * self.unit, self.origin[1] - y * self.unit];
        if self.mercator {
            self.frame.lift([x / RADIUS, (y / RADIUS).sinh().atan()].map(f64::to_degrees))
        } else {
            self.frame.raise([x, y])
        }
    }

    /// The length on the ground of one unit, at this y of the sheet.
    pub fn unit_length(&self, y: f64) -> f64 {
        if self.mercator {
            self.unit / ((self.origin[1] - y * self.unit) / RADIUS).cosh()
        } else {
            self.unit
        }
    }
}

fn mercator([longitude, latitude]: Coord) -> Coord {
    let latitude = latitude.clamp(-89.9, 89.9).to_radians();
    [RADIUS * longitude.to_radians(), RADIUS * latitude.tan().asinh()]
}

/// The least and the greatest corner of a box on the sheet.
#[derive(Clone, Copy, Default, Serialize)]
pub(super) struct Bounds(pub Spot, pub Spot);

impl Bounds {
    pub fn of(spots: impl IntoIterator<Item = Spot>) -> Self {
        let join = |Self(low, high), Self(other, _)| {
            Self(
                [low[0].min(other[0]), low[1].min(other[1])],
                [high[0].max(other[0]), high[1].max(other[1])],
            )
        };
        spots.into_iter().map(|spot| Self(spot, spot)).reduce(join).unwrap_or_default()
    }

    pub fn size(&self) -> [i64; 2] {
        [self.1[0] - self.0[0], self.1[1] - self.0[1]]
    }

    pub fn span(&self) -> i64 {
        self.size()[0].max(self.size()[1])
    }

    /// The nearest spot that lies within `margin` of the box.
    pub fn confine(&self, spot: Spot, margin: i64) -> Spot {
        [0, 1].map(|axis| spot[axis].clamp(self.0[axis] - margin, self.1[axis] + margin))
    }
}
