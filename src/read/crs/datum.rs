//! A datum, and the shift from it to WGS 84 that suits a place.

use super::transform::Step;
use crate::geometry::Coord;
use crate::text::number;

/// In metres: a shift that may be further off than this gets a warning.
const TOLERANCE: f64 = 5.0;

/// In metres: less than the tolerance, since PROJ may also take a way that the table lacks.
const TOLERATED_SPREAD: f64 = 4.0;

const WGS84_RADIUS: f64 = 6_378_137.0;

const LOCAL_SHIFT: &str = "a CRS with TOWGS84 or +towgs84 supplies a local shift";

/// West, south, east and north, in degrees. It may cross the 180th meridian.
#[derive(Clone, Copy, Debug)]
pub(super) struct Area([f64; 4]);

impl Area {
    pub fn parse<'a>(words: &mut impl Iterator<Item = &'a str>) -> Option<Self> {
        let mut next = || words.next()?.parse().ok();
        Some(Self([next()?, next()?, next()?, next()?]))
    }

    fn width(self) -> f64 {
        let [west, _, east, _] = self.0;
        if east < west { east - west + 360.0 } else { east - west }
    }

    fn size(self) -> f64 {
        self.width() * (self.0[3].to_radians().sin() - self.0[1].to_radians().sin())
    }

    /// In degrees, and 0 within it.
    pub fn distance(self, [longitude, latitude]: Coord) -> f64 {
        let [west, south, _, north] = self.0;
        let along = (longitude - west).rem_euclid(360.0);
        let across = (along - self.width()).clamp(0.0, 360.0 - along);
        across.max(south - latitude).max(latitude - north)
    }
}

#[derive(Clone, Debug)]
pub(super) enum Shift {
    /// The three or seven numbers of `+towgs84`.
    Stated(String),
    /// Those that the registry lists, each for its area. There may be none.
    Listed(&'static str),
}

/// One of the shifts that the registry lists.
struct Regional {
    area: Area,
    /// In metres, and infinite if unknown.
    accuracy: f64,
    numbers: Vec<&'static str>,
}

impl Regional {
    fn parse(text: &'static str) -> Option<Self> {
        let mut words = text.split(' ');
        let area = Area::parse(&mut words)?;
        let accuracy = words.next()?.parse().ok().filter(|&metres| metres >= 0.0);
        let mut numbers: Vec<_> = words.collect();
        // The table has no scale, which moves nothing along the ground.
        numbers.extend((numbers.len() > 3).then_some("0"));
        Some(Self { area, accuracy: accuracy.unwrap_or(f64::INFINITY), numbers })
    }

    fn is_slight(&self) -> bool {
        self.numbers.iter().all(|it| it.parse().is_ok_and(|it: f64| it.abs() < TOLERANCE))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Datum {
    /// The ellipsoid's semi-major axis, in metres.
    pub radius: f64,
    /// The ellipsoid, as words of a PROJ string.
    pub ellipsoid: String,
    /// In degrees east of Greenwich.
    pub meridian: f64,
    pub shift: Shift,
}

impl Datum {
    pub fn new(radius: f64, inverse_flattening: f64, meridian: f64) -> Self {
        let ellipsoid = match inverse_flattening {
            0.0 => format!("+R={radius}"),
            _ => format!("+a={radius} +rf={inverse_flattening}"),
        };
        Self { radius, ellipsoid, meridian, shift: Shift::Listed("") }
    }

    pub fn wgs84() -> Self {
        Self::new(WGS84_RADIUS, 298.257_223_563, 0.0)
    }

    /// Datums on GRS 80 and WGS 84 are, with few exceptions, centred on the Earth as WGS 84 is.
    fn is_modern(&self) -> bool {
        self.radius == WGS84_RADIUS
    }

    /// The numbers for `+towgs84` around a longitude and latitude, and any reason for doubt.
    pub fn shift_near(&self, place: Coord) -> (Option<String>, Option<String>) {
        let (numbers, doubt) = match &self.shift {
            Shift::Stated(numbers) => (Some(numbers.clone()), None),
            Shift::Listed(listed) => self.choose(listed, place),
        };
        let is_needed = |numbers: &String| !(self.is_modern() && is_zero(numbers));
        (numbers.filter(is_needed), doubt.map(|doubt| format!("{doubt}; {LOCAL_SHIFT}")))
    }

    /// As PROJ does: the most accurate shift that holds at the place, and then the most local.
    fn choose(&self, listed: &'static str, place: Coord) -> (Option<String>, Option<String>) {
        let rank = |it: &Regional| [it.area.distance(place), it.accuracy, it.area.size()];
        let best = listed
            .split(';')
            .filter_map(Regional::parse)
            .reduce(|best, other| if rank(&other) < rank(&best) { other } else { best });
        let Some(best) = best else {
            let doubt = "the shift from its datum to WGS 84 is unknown, so positions may be \
                         hundreds of metres off beside other files";
            return (None, (!self.is_modern()).then(|| doubt.to_owned()));
        };
        let doubt = match best.accuracy {
            _ if self.is_modern() && best.is_slight() => None,
            _ if best.area.distance(place) > 0.0 => Some(
                "the shift from its datum to WGS 84 is known only for other places, so positions \
                 may be hundreds of metres off"
                    .to_owned(),
            ),
            ..=TOLERANCE => Some(self.spread(listed, &best, place))
                .filter(|&metres| metres > TOLERATED_SPREAD)
                .map(|metres| {
                    format!(
                        "EPSG lists several shifts from its datum to WGS 84 for this place, so \
                         positions may be {metres:.0} m off"
                    )
                }),
            ..999.0 => Some(format!(
                "the best shift from its datum to WGS 84 that needs no grid may be {} m off",
                number(best.accuracy)
            )),
            _ => Some(
                "the shift from its datum to WGS 84 is of unknown accuracy, and may be tens of \
                 metres off"
                    .to_owned(),
            ),
        };
        (Some(best.numbers.join(",")), doubt)
    }

    /// In metres, how far from the best shift the other good ones put a place.
    fn spread(&self, listed: &'static str, best: &Regional, place: Coord) -> f64 {
        let moved = |shift: &Regional| {
            Step::shift(&self.ellipsoid, &shift.numbers.join(","))
                .ok()?
                .take(place.map(f64::to_radians), false)
        };
        let rivals = listed.split(';').filter_map(Regional::parse);
        let rivals = rivals.filter(|it| it.accuracy <= TOLERANCE && it.area.distance(place) == 0.0);
        let apart = rivals.filter_map(|rival| {
            let ([x, y], [other_x, other_y]) = (moved(best)?, moved(&rival)?);
            Some(WGS84_RADIUS * ((x - other_x) * y.cos()).hypot(y - other_y))
        });
        apart.fold(0.0, f64::max)
    }
}

pub(super) fn is_zero(numbers: &str) -> bool {
    numbers.split(',').all(|number| number.parse() == Ok(0.0))
}
