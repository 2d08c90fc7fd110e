//! The CRS that the keys of a GeoTIFF name or spell out, by OGC 19-008r4.

use tiff_reader::Ifd;

use super::placement::Definition;
use super::vertical::{self, metres_in};
use crate::read::fault::Outcome;

const DIRECTORY: u16 = 34735;
const NUMBERS: u16 = 34736;
const TEXTS: u16 = 34737;

const MODEL: u16 = 1024;
const CELL_KIND: u16 = 1025;
const GEOGRAPHIC_CRS: u16 = 2048;
const DATUM: u16 = 2050;
const ELLIPSOID: u16 = 2056;
const SEMI_MAJOR_AXIS: u16 = 2057;
const SEMI_MINOR_AXIS: u16 = 2058;
const INVERSE_FLATTENING: u16 = 2059;
const PRIME_MERIDIAN: u16 = 2061;
const TO_WGS84: u16 = 2062;
const PROJECTED_CRS: u16 = 3072;
const PROJECTION: u16 = 3074;
const METHOD: u16 = 3075;
const LINEAR_UNIT: u16 = 3076;
const LINEAR_UNIT_SIZE: u16 = 3077;
const VERTICAL_CRS: u16 = 4096;
const VERTICAL_UNIT: u16 = 4099;

// Writers disagree on which of these keys holds a parameter, so any of them will do.
const LONGITUDE: &[u16] = &[3095, 3084, 3080, 3088];
const LATITUDE: &[u16] = &[3085, 3081, 3089];
const EASTING: &[u16] = &[3086, 3082, 3090];
const NORTHING: &[u16] = &[3087, 3083, 3091];
const SCALE: &[u16] = &[3092, 3093];
const FIRST_PARALLEL: &[u16] = &[3078];
const SECOND_PARALLEL: &[u16] = &[3079];
const AZIMUTH: &[u16] = &[3094];
const GRID_ANGLE: &[u16] = &[3096, 3094];

const USER_DEFINED: u32 = 32767;

pub(super) struct GeoKeys<'a> {
    /// Each a key, the tag that holds its value, a count, and the value or its place in that tag.
    entries: &'a [[u16; 4]],
    numbers: Vec<f64>,
    texts: &'a str,
}

impl<'a> GeoKeys<'a> {
    pub fn of(ifd: &'a Ifd) -> Self {
        let value = |code| ifd.tag(code).map(|tag| &tag.value);
        let directory = value(DIRECTORY).and_then(|value| value.as_u16_slice()).unwrap_or_default();
        Self {
            entries: directory.as_chunks().0.get(1..).unwrap_or_default(),
            numbers: value(NUMBERS).and_then(|value| value.as_f64_vec()).unwrap_or_default(),
            texts: value(TEXTS).and_then(|value| value.as_str()).unwrap_or_default(),
        }
    }

    fn code(&self, key: u16) -> Option<u32> {
        let entry = self.entries.iter().find(|entry| entry[..2] == [key, 0])?;
        Some(entry[3].into()).filter(|code| ![0, USER_DEFINED].contains(code))
    }

    fn numbers(&self, key: u16) -> Option<&[f64]> {
        let &[_, _, count, at] = self.entries.iter().find(|entry| entry[..2] == [key, NUMBERS])?;
        self.numbers.get(at.into()..)?.get(..count.into())
    }

    fn number(&self, keys: &[u16]) -> Option<f64> {
        keys.iter().find_map(|&key| self.numbers(key)?.first().copied())
    }

    /// Whether the file's coordinates are those of posts, rather than of cells' corners.
    pub fn has_point_cells(&self) -> bool {
        self.code(CELL_KIND) == Some(2)
    }

    pub fn has_vertical_crs(&self) -> bool {
        self.entries.iter().any(|entry| entry[0] == VERTICAL_CRS)
    }

    /// The metres up in a unit of height: below 0 for depths.
    pub fn height_unit(&self) -> Outcome<Option<f64>> {
        let of_crs = self.code(VERTICAL_CRS).map(|code| vertical::of_code(code).unwrap_or(1.0));
        let Some(code) = self.code(VERTICAL_UNIT) else { return Ok(of_crs) };
        let metres = metres_in(code)
            .ok_or_else(|| format!("its heights are in unit EPSG:{code}, which is not known"))?;
        Ok(Some(metres.copysign(of_crs.unwrap_or(1.0))))
    }

    pub fn definition(&self) -> Option<Definition> {
        let unit = self.number(&[LINEAR_UNIT_SIZE]).or(self.code(LINEAR_UNIT).and_then(metres_in));
        if let Some(code) = self.code(PROJECTED_CRS) {
            return Some(Definition::Named { text: format!("EPSG:{code}"), unit });
        }
        if let Some((_, wkt)) = self.texts.split_once("ESRI PE String = ") {
            return Some(Definition::text(wkt.split('|').next().unwrap_or(wkt)));
        }
        let is_projected = self.code(METHOD).or(self.code(PROJECTION)).is_some();
        if !is_projected && self.code(MODEL) != Some(2) {
            return None;
        }
        if let (true, None, Some(code)) = (is_projected, unit, self.code(LINEAR_UNIT)) {
            return Some(Definition::Unknown(format!("its unit EPSG:{code} is not known")));
        }
        // EPSG numbers most geographic CRSs after their datums.
        let by_datum = self.code(DATUM).filter(|code| (6120..7000).contains(code));
        let base = self.code(GEOGRAPHIC_CRS).or(by_datum.map(|datum| datum - 2000));
        let base = base.filter(|_| self.numbers(TO_WGS84).is_none() || self.ellipsoid().is_none());
        let projection = match (is_projected, base) {
            (true, _) => match self.projection(unit.unwrap_or(1.0)) {
                Ok(projection) => projection,
                Err(cause) => return Some(Definition::Unknown(cause)),
            },
            (false, Some(code)) => return Some(Definition::code(code)),
            (false, None) => "+proj=longlat".to_owned(),
        };
        Some(match (base, self.own_datum()) {
            (Some(base), _) => Definition::Projected { base, projection },
            (None, Some(datum)) => Definition::text(&format!("{projection} {datum}")),
            (None, None) => Definition::Unknown("they name no datum or ellipsoid".to_owned()),
        })
    }

    fn ellipsoid(&self) -> Option<String> {
        let flattening = self.number(&[INVERSE_FLATTENING]).filter(|&inverse| inverse > 0.0);
        let name = match (self.number(&[SEMI_MAJOR_AXIS]), flattening, self.code(ELLIPSOID)) {
            (Some(a), Some(inverse), _) => return Some(format!("+a={a} +rf={inverse}")),
            (Some(a), None, _) => {
                return Some(format!("+a={a} +b={}", self.number(&[SEMI_MINOR_AXIS]).unwrap_or(a)));
            }
            (.., Some(7001)) => "airy",
            (.., Some(7004)) => "bessel",
            (.., Some(7008)) => "clrk66",
            (.., Some(7019)) => "GRS80",
            (.., Some(7022)) => "intl",
            (.., Some(7024)) => "krass",
            (.., Some(7030)) => "WGS84",
            _ => return None,
        };
        Some(format!("+ellps={name}"))
    }

    fn own_datum(&self) -> Option<String> {
        let mut datum = self.ellipsoid()?;
        if let Some(meridian) = self.number(&[PRIME_MERIDIAN]).filter(|&degrees| degrees != 0.0) {
            datum += &format!(" +pm={meridian}");
        }
        if let Some(shift) = self.numbers(TO_WGS84) {
            let shift: Vec<_> = shift.iter().map(f64::to_string).collect();
            datum += &format!(" +towgs84={}", shift.join(","));
        }
        Some(datum)
    }

    /// A PROJ string with no ellipsoid.
    fn projection(&self, unit: f64) -> Result<String, String> {
        let method = match (self.code(METHOD), self.code(PROJECTION).unwrap_or(0)) {
            (Some(method), _) => method,
            (None, code @ (16001..=16060 | 16101..=16160)) => {
                let half = if code > 16100 { " +south" } else { "" };
                return Ok(format!("+proj=utm +zone={}{half} +to_meter={unit}", code % 100));
            }
            (None, code) => {
                return Err(format!("they name projection EPSG:{code} but omit its parameters"));
            }
        };
        let or_zero = |keys| self.number(keys).unwrap_or(0.0);
        let [longitude, latitude, first, second, azimuth, grid_angle] =
            [LONGITUDE, LATITUDE, FIRST_PARALLEL, SECOND_PARALLEL, AZIMUTH, GRID_ANGLE]
                .map(or_zero);
        let scale = self.number(SCALE).unwrap_or(1.0);
        let origin = format!("+lat_0={latitude} +lon_0={longitude}");
        let scaled = |name: &str| format!("{name} {origin} +k={scale}");
        let conic = |name: &str| format!("{name} {origin} +lat_1={first} +lat_2={second}");
        let oblique = format!(
            "omerc +lat_0={latitude} +lonc={longitude} +alpha={azimuth} +gamma={grid_angle} +k={scale}"
        );
        let shape = match method {
            1 => scaled("tmerc"),
            3 => oblique + " +no_uoff",
            9815 if [azimuth, grid_angle] == [90.0; 2] => scaled("somerc"),
            9815 => oblique,
            7 if first != 0.0 => format!("merc +lon_0={longitude} +lat_ts={first}"),
            7 => format!("merc +lon_0={longitude} +k={scale}"),
            8 => conic("lcc"),
            9 => format!("{} +lat_1={latitude}", scaled("lcc")),
            10 => format!("laea {origin}"),
            11 => conic("aea"),
            12 => format!("aeqd {origin}"),
            13 => conic("eqdc"),
            14 => scaled("stere"),
            15 if latitude.abs() == 90.0 => scaled("stere"),
            15 => format!(
                "stere +lat_0={} +lat_ts={latitude} +lon_0={longitude}",
                90_f64.copysign(latitude)
            ),
            16 => scaled("sterea"),
            17 => format!("eqc {origin} +lat_ts={first}"),
            18 => format!("cass {origin}"),
            22 => format!("poly {origin}"),
            24 => format!("sinu +lon_0={longitude}"),
            28 => format!("cea +lon_0={longitude} +lat_ts={first}"),
            _ => return Err(format!("projection method {method} is not known")),
        };
        let [x, y] = [EASTING, NORTHING].map(|keys| or_zero(keys) * unit);
        Ok(format!("+proj={shape} +x_0={x} +y_0={y} +to_meter={unit}"))
    }
}
