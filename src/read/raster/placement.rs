//! From a raster's posts to its CRS, and from there to WGS 84.

use crate::geometry::Coord;
use crate::read::crs::{Crs, Transform};

/// From columns and rows to coordinates.
#[derive(Clone, Copy)]
pub(super) struct Affine {
    /// The first post.
    pub first: Coord,
    /// The steps to the next column and to the next row.
    pub across: Coord,
    pub down: Coord,
}

impl Affine {
    pub fn north_up(first: Coord, [width, height]: [f64; 2]) -> Self {
        Self { first, across: [width, 0.0], down: [0.0, -height] }
    }

    /// For one that was given by the first cell's corner.
    pub fn centred(self) -> Self {
        Self { first: self.position([0.5, 0.5]), ..self }
    }

    pub fn scaled(self, factor: f64) -> Self {
        let [first, across, down] =
            [self.first, self.across, self.down].map(|xy| xy.map(|x| x * factor));
        Self { first, across, down }
    }

    /// A cell's area, negative when the rows run south.
    pub fn area(&self) -> f64 {
        self.across[0] * self.down[1] - self.across[1] * self.down[0]
    }

    pub fn position(&self, [column, row]: Coord) -> Coord {
        [0, 1].map(|axis| self.first[axis] + column * self.across[axis] + row * self.down[axis])
    }

    pub fn post(&self, position: Coord) -> Coord {
        let [x, y] = [position[0] - self.first[0], position[1] - self.first[1]];
        [x * self.down[1] - y * self.down[0], y * self.across[0] - x * self.across[1]]
            .map(|product| product / self.area())
    }
}

/// A CRS as a file states it.
#[derive(Clone, PartialEq)]
pub(super) enum Definition {
    /// What [`Crs::parse`] reads, and the metres in a unit if the file says that too.
    Named { text: String, unit: Option<f64> },
    /// A PROJ string with no ellipsoid, on the geographic CRS with an EPSG code.
    Projected { base: u32, projection: String },
    /// With why it cannot be used.
    Unknown(String),
}

impl Definition {
    pub fn code(code: u32) -> Self {
        Self::text(&format!("EPSG:{code}"))
    }

    pub fn text(text: &str) -> Self {
        Self::Named { text: text.to_owned(), unit: None }
    }

    pub fn parse(&self) -> Result<Crs, String> {
        match self {
            Self::Named { text, .. } => Crs::parse(text),
            Self::Projected { base, projection } => Crs::projected_from(*base, projection),
            Self::Unknown(cause) => Err(cause.clone()),
        }
    }
}

/// A CRS that is ready for use.
pub(super) struct System {
    pub label: String,
    /// The metres in a unit. None for degrees, and in a planar problem.
    pub unit: Option<f64>,
    /// None in a planar problem.
    transform: Option<Transform>,
}

impl System {
    pub fn planar() -> Self {
        Self { label: "planar".to_owned(), unit: None, transform: None }
    }

    pub fn near(crs: &Crs, example: Coord) -> Result<Self, String> {
        let unit = (!crs.is_geographic).then(|| crs.metres_per_unit());
        Ok(Self { label: crs.label.clone(), unit, transform: Some(crs.transform_near(example)?) })
    }

    pub fn is_in_degrees(&self) -> bool {
        self.transform.is_some() && self.unit.is_none()
    }

    pub fn caveat(&self) -> Option<&str> {
        self.transform.as_ref()?.caveat.as_deref()
    }

    /// Whether both put the positions round `example` in the same places, to a millimetre.
    pub fn agrees_with(&self, other: &Self, [x, y]: Coord) -> bool {
        let step = self.unit.map_or(0.25, |unit| 25e3 / unit);
        let agree = |coord: Coord| match (self.unproject(coord), other.unproject(coord)) {
            (Some(one), Some(other)) => (one[0] - other[0]).hypot(one[1] - other[1]) < 1e-8,
            _ => false,
        };
        [[x, y], [x + step, y], [x, y - step]].into_iter().all(agree)
    }

    /// A longitude comes out within half a turn of `middle`, as rasters may run past 180 degrees.
    pub fn project(&self, position: Coord, middle: Coord) -> Option<Coord> {
        let Some(transform) = &self.transform else { return Some(position) };
        let [x, y] =
            transform.from_wgs84(position).filter(|xy| xy.iter().all(|x| x.is_finite()))?;
        Some([if self.unit.is_none() { within_half_turn(x, middle[0]) } else { x }, y])
    }

    pub fn unproject(&self, coord: Coord) -> Option<Coord> {
        let Some(transform) = &self.transform else { return Some(coord) };
        let [x, y] =
            transform.to_wgs84(coord).filter(|[x, y]| x.abs() <= 540.0 && y.abs() <= 90.5)?;
        Some([if x.abs() > 180.0 { within_half_turn(x, 0.0) } else { x }, y])
    }
}

fn within_half_turn(longitude: f64, of: f64) -> f64 {
    longitude - 360.0 * ((longitude - of) / 360.0).round()
}
