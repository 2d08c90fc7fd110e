//! Moves positions between a CRS and WGS 84: through the projection, and then the datum shift.

use proj4rs::Proj;
use proj4rs::adaptors::transform_xy;

use super::proj_string::parameter;
use crate::geometry::Coord;
use crate::read::fault::quoted;

pub(super) fn build(definition: &str) -> Result<Proj, String> {
    Proj::from_proj_string(definition).map_err(|error| {
        format!("the projection {} is not supported ({error})", quoted(definition))
    })
}

/// One step towards WGS 84. Angles between steps are in radians.
pub(super) enum Step {
    Between(Box<[Proj; 2]>),
    Urban(Urban),
}

impl Step {
    /// From a projection to longitude and latitude on its own datum.
    pub fn unproject(projection: &str, ellipsoid: &str, meridian: f64) -> Result<Self, String> {
        let mut definition = format!("{projection} {ellipsoid}");
        if meridian != 0.0 {
            definition += &format!(" +pm={meridian}");
        }
        if parameter(projection, "proj") == Some("col_urban") {
            return Ok(Self::Urban(
                Urban::new(&definition).ok_or("the urban grid lacks a number")?,
            ));
        }
        let own = build(&definition)?;
        if own.is_geocent() || !own.has_inverse() {
            return Err("it is not a map CRS that can be turned into degrees".to_owned());
        }
        Ok(Self::Between(Box::new([own, build("+proj=longlat +ellps=WGS84")?])))
    }

    pub fn shift(ellipsoid: &str, numbers: &str) -> Result<Self, String> {
        let own = build(&format!("+proj=longlat {ellipsoid} +towgs84={numbers}"))?;
        Ok(Self::Between(Box::new([own, build("+proj=longlat +datum=WGS84")?])))
    }

    #[inline]
    pub fn take(&self, [x, y]: Coord, back: bool) -> Option<Coord> {
        match self {
            Self::Between(ends) => {
                let (from, to) = (&ends[usize::from(back)], &ends[usize::from(!back)]);
                transform_xy(from, to, x, y).ok().map(Coord::from)
            }
            Self::Urban(grid) if back => Some(grid.project([x, y])),
            Self::Urban(grid) => Some(grid.unproject([x, y])),
        }
    }
}

pub(in crate::read) struct Transform {
    pub(super) steps: Vec<Step>,
    /// For a geographic CRS.
    pub(super) degrees_per_unit: Option<f64>,
    /// Why positions may be off by more than a few metres.
    pub caveat: Option<String>,
}

impl Transform {
    /// From east and north in the CRS's own unit to longitude and latitude.
    #[inline]
    pub fn to_wgs84(&self, coord: Coord) -> Option<Coord> {
        let start = match self.degrees_per_unit {
            Some(unit) if self.steps.is_empty() => return Some(coord.map(|it| it * unit)),
            Some(unit) => coord.map(|it| (it * unit).to_radians()),
            None => coord,
        };
        let end = self.steps.iter().try_fold(start, |at, step| step.take(at, false))?;
        let [longitude, latitude] = end.map(f64::to_degrees);
        (longitude.abs() <= 540.0 && latitude.abs() <= 90.0).then_some([longitude, latitude])
    }

    #[inline]
    #[allow(clippy::wrong_self_convention)]
    pub fn from_wgs84(&self, coord: Coord) -> Option<Coord> {
        if let Some(unit) = self.degrees_per_unit.filter(|_| self.steps.is_empty()) {
            return Some(coord.map(|it| it / unit));
        }
        let start = coord.map(f64::to_radians);
        let end = self.steps.iter().rev().try_fold(start, |at, step| step.take(at, true))?;
        Some(self.degrees_per_unit.map_or(end, |unit| end.map(|it| it.to_degrees() / unit)))
    }
}

/// The Colombia Urban projection (EPSG method 1052), which proj4rs lacks: a plane at a city's height.
pub(super) struct Urban {
    origin: Coord,
    offset: Coord,
    /// Metres on the plane in a radian of arc, east and north.
    radii: Coord,
    /// How fast a parallel bends away from the x axis.
    bend: f64,
}

impl Urban {
    fn new(definition: &str) -> Option<Self> {
        let value = |key| parameter(definition, key)?.parse::<f64>().ok();
        let origin = [value("lon_0")?, value("lat_0")?].map(f64::to_radians);
        let (radius, height) = (value("a").unwrap_or(6_378_137.0), value("h_0")?);
        let flattening = value("rf").unwrap_or(298.257_222_101).recip();
        let eccentric = flattening * (2.0 - flattening);
        let root = (1.0 - eccentric * origin[1].sin().powi(2)).sqrt();
        let (normal, meridional) = (radius / root, radius * (1.0 - eccentric) / root.powi(3));
        Some(Self {
            origin,
            offset: [value("x_0")?, value("y_0")?],
            radii: [normal + height, meridional + height],
            bend: origin[1].tan() / (2.0 * normal * meridional),
        })
    }

    fn unproject(&self, [x, y]: Coord) -> Coord {
        let (x, y) = (x - self.offset[0], y - self.offset[1]);
        let latitude = self.origin[1] + y / self.radii[1] - self.bend * x * x;
        [self.origin[0] + x / (self.radii[0] * latitude.cos()), latitude]
    }

    fn project(&self, [longitude, latitude]: Coord) -> Coord {
        let x = (longitude - self.origin[0]) * self.radii[0] * latitude.cos();
        let y = (latitude - self.origin[1] + self.bend * x * x) * self.radii[1];
        [x + self.offset[0], y + self.offset[1]]
    }
}
