//! Coordinate reference systems, from any of the ways to name one.

mod datum;
mod methods;
mod node;
mod proj_string;
mod registry;
mod transform;
mod wkt;

use std::{path::Path, sync::Arc};

use super::fault::quoted;
use super::input::Input;
use super::names::is_among;
use crate::geometry::{Coord, MapGrid};
use crate::settings::{COLUMNS, CRS};
use crate::text::inert;
use datum::{Area, Datum, Shift};
use proj_string::{is_shape, parameter, without_datum};
use registry::System;
use transform::Step;
pub(super) use transform::Transform;

/// The datums that PROJ strings name with `+datum=`, and the EPSG code of a CRS on each.
const PROJ_DATUMS: [(&str, &str); 10] = [
    ("WGS84", "4326"),
    ("NAD83", "4269"),
    ("NAD27", "4267"),
    ("GGRS87", "4121"),
    ("OSGB36", "4277"),
    ("potsdam", "4314"),
    ("hermannskogel", "4312"),
    ("carthage", "4223"),
    ("ire65", "4299"),
    ("nzgd49", "4272"),
];

/// In degrees: grids are often used this far beyond the area that they were made for.
const AREA_MARGIN: f64 = 1.0;

#[derive(Clone)]
pub(super) struct Crs {
    /// For people.
    pub label: String,
    pub is_geographic: bool,
    /// A PROJ string that leaves out what the datum says.
    projection: String,
    datum: Datum,
    area: Option<Area>,
}

impl Crs {
    pub fn wgs84() -> Self {
        let (label, projection) = ("WGS 84".into(), "+proj=longlat".into());
        Self { label, is_geographic: true, projection, datum: Datum::wgs84(), area: None }
    }

    /// A CRS as a user gives it, which may also name a `.prj` file.
    pub fn from_option(option: &str) -> Result<Self, String> {
        let parsed = if option.to_ascii_lowercase().ends_with(".prj") {
            let bytes = Input::open(Path::new(option)).and_then(Input::into_bytes);
            bytes
                .map_err(|fault| fault.cause)
                .and_then(|bytes| Self::parse(&String::from_utf8_lossy(&bytes)))
        } else {
            Self::parse(option)
        };
        parsed.map_err(|cause| inert(&format!("{CRS} {}: {cause}", quoted(option))))
    }

    /// A code in any of its spellings, a name, a PROJ string or WKT.
    pub fn parse(definition: &str) -> Result<Self, String> {
        let definition =
            definition.trim_matches(|c: char| c.is_whitespace() || "\u{feff}\0".contains(c));
        if definition.contains('[') {
            wkt::parse(definition, Self::new)
        } else if definition.contains("proj=") {
            Self::from_proj_string(definition)
        } else {
            Self::from_name(definition)
        }
    }

    fn from_name(name: &str) -> Result<Self, String> {
        let upper = name.to_ascii_uppercase().replace(' ', "");
        // A compound system names its horizontal part first.
        let first = upper.split(",CRS").nth(1).unwrap_or(&upper);
        let first = first.split(['+', '&']).next().unwrap_or_default();
        let last = first.rsplit([':', '/', '#', '=']).next().unwrap_or_default();
        let has_authority = first == last || first.contains("EPSG") || first.contains("ESRI");
        match (last, last.parse::<u32>()) {
            ("CRS84" | "CRS84H", _) => Ok(Self::wgs84()),
            ("CRS83", _) => Self::from_code(4269),
            ("CRS27", _) => Self::from_code(4267),
            (_, Ok(code)) if has_authority => Self::from_code(code),
            _ => Self::from_system(System::named(name).ok_or_else(|| {
                let name = quoted(name);
                format!("{name} is not an EPSG code, the name of a CRS, a PROJ string or WKT")
            })?),
        }
    }

    pub fn from_code(code: u32) -> Result<Self, String> {
        let code = match code {
            4326 => return Ok(Self { label: "EPSG:4326, WGS 84".into(), ..Self::wgs84() }),
            900_913 | 102_100 | 102_113 | 3785 => 3857,
            code => code,
        };
        Self::from_system(System::with_code(&code.to_string()).ok_or_else(|| {
            format!("EPSG:{code} is not a known map CRS; its WKT or PROJ string will do")
        })?)
    }

    fn from_system(System { code, name, datum, area, projection }: System) -> Result<Self, String> {
        let authority = if code.parse::<i16>().is_ok() { "EPSG" } else { "ESRI" };
        let crs = Self::new(format!("{authority}:{code}, {name}"), projection, datum)?;
        Ok(Self { area, ..crs })
    }

    /// A projection that names no ellipsoid, on the datum of the CRS with this code.
    pub fn projected_from(geographic: u32, projection: &str) -> Result<Self, String> {
        let base = Self::from_code(geographic)?;
        let label = format!("{} on {}", quoted(projection), base.label);
        Self::new(label, projection, base.datum)
    }

    fn from_proj_string(definition: &str) -> Result<Self, String> {
        let value = |key| parameter(definition, key);
        let mut datum = match value("datum") {
            Some(name) => {
                let known = PROJ_DATUMS.iter().find(|it| it.0.eq_ignore_ascii_case(name));
                let system = known.and_then(|(_, code)| System::with_code(code));
                system.ok_or(format!("the datum {} is unknown", quoted(name)))?.datum
            }
            None => Datum::wgs84(),
        };
        let shape: Vec<_> = definition.split_whitespace().filter(|it| is_shape(it)).collect();
        // A sphere under a named datum is a way to draw the map, and no other Earth.
        let is_sphere = value("R").is_some() || (value("a").is_some() && value("a") == value("b"));
        if !(shape.is_empty() || is_sphere && value("datum").is_some()) {
            datum.ellipsoid = shape.join(" ");
            let own = transform::build(&format!("+proj=longlat {}", datum.ellipsoid))?;
            datum.radius = own.ellipse_parameters().0;
        }
        match (value("towgs84"), value("nadgrids")) {
            (_, Some("@null")) => datum = Datum { ellipsoid: datum.ellipsoid, ..Datum::wgs84() },
            (Some(numbers), _) if !(is_sphere && datum::is_zero(numbers)) => {
                datum.shift = Shift::Stated(numbers.to_owned());
            }
            _ => {}
        }
        Self::new(quoted(definition), &without_datum(definition), datum)
    }

    fn new(label: String, projection: &str, datum: Datum) -> Result<Self, String> {
        // East comes first in every file, so an order of the axes alone has no meaning here.
        let words = projection.split_whitespace().filter(|word| !word.ends_with("axis=neu"));
        let projection = words.collect::<Vec<_>>().join(" ");
        Step::unproject(&projection, &datum.ellipsoid, datum.meridian)?;
        let method = parameter(&projection, "proj").unwrap_or_default();
        let is_geographic = is_among(method, "longlat latlong");
        Ok(Self { label, is_geographic, projection, datum, area: None })
    }

    /// Whether its datum is within a few metres of WGS 84 around a place.
    pub fn is_like_wgs84(&self, place: Coord) -> bool {
        let moved = self.transform_near(place).ok().and_then(|transform| transform.to_wgs84(place));
        moved.is_some_and(|[x, y]| (x - place[0]).hypot(y - place[1]) < 5e-5)
    }

    pub fn is_made_for(&self, place: Coord) -> bool {
        self.area.is_none_or(|area| area.distance(place) <= AREA_MARGIN)
    }

    pub fn grid(&self, transform: Transform) -> MapGrid {
        let from_wgs84 = Arc::new(move |position| transform.from_wgs84(position));
        MapGrid { name: inert(&self.label), from_wgs84 }
    }

    /// Whether its numbers are degrees from Greenwich.
    pub fn is_in_degrees(&self) -> bool {
        let value = |key| parameter(&self.projection, key);
        let has_greenwich = self.datum.meridian == 0.0 && value("pm").is_none();
        self.is_geographic && has_greenwich && value("to_degree").is_none_or(|unit| unit == "1")
    }

    /// The size of a projected CRS's unit.
    pub fn metres_per_unit(&self) -> f64 {
        transform::build(&self.projection).map_or(1.0, |proj| proj.to_meter())
    }

    /// The way to WGS 84 for positions around this one, since a datum shift may vary by region.
    pub fn transform_near(&self, example: Coord) -> Result<Transform, String> {
        let value = |key| parameter(&self.projection, key);
        let unit = value("to_degree").and_then(|unit| unit.parse().ok()).unwrap_or(1.0);
        let degrees_per_unit = self.is_geographic.then_some(unit);
        let mut transform = Transform { steps: Vec::new(), degrees_per_unit, caveat: None };
        if !self.is_geographic || self.datum.meridian != 0.0 || value("pm").is_some() {
            transform.steps.push(Step::unproject(
                &self.projection,
                &self.datum.ellipsoid,
                self.datum.meridian,
            )?);
        }
        let is_home = |coord| {
            let placed = self.area.zip(transform.to_wgs84(coord));
            placed.is_some_and(|(area, place)| area.distance(place) <= AREA_MARGIN)
        };
        let swapped = (!is_home(example) && is_home([example[1], example[0]])).then(|| {
            format!(
                "its positions lie outside the area of that CRS, and inside it with east and north \
                 swapped; in a table, {COLUMNS} X,Y sets their order"
            )
        });
        let (numbers, doubt) =
            self.datum.shift_near(transform.to_wgs84(example).unwrap_or_default());
        if let Some(numbers) = numbers {
            transform.steps.push(Step::shift(&self.datum.ellipsoid, &numbers)?);
        }
        transform.caveat = swapped.or(doubt).map(|caveat| format!("{}: {caveat}", self.label));
        Ok(transform)
    }
}
