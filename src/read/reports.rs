//! The columns that make a point an AIS report: its time, and its vessel's heading and size.

use super::fault::quoted;
use super::layer::Report;
use super::names::{key, words};
use super::number::{self, Mark};
use super::{time, unit};
use crate::settings::{COLUMN, SKIP_INVALID};

/// Usual names of the vessel's column, as keys, with the most telling first. A plain `id` may
/// number the rows.
pub(super) const VESSELS: &str = "mmsi mmsinumber mmsino sourcemmsi ssvid userid vesselid shipid \
    craftid trackid trajectoryid eni imo vessel ship callsign id vesselname shipname name";
pub(super) const VESSEL_NAMES: &str = "vesselname shipname name";

/// Each attribute, and the usual names of its column. A length's may end in its unit.
pub(super) const ATTRIBUTES: [(&str, &str); 10] = [
    (
        "time",
        "basedatetime timestamp datetime datetimeutc timestamputc timeutc utc time tstamp ts \
         msgtime positiontime positiontimestamp dtposutc tagblocktimestamp rxtime receivedat \
         epoch unixtime t",
    ),
    ("date", "date dateutc day"),
    ("heading", "heading trueheading hdg headingdeg headingdegrees"),
    ("length", "length loa shiplength vessellength lengthoverall"),
    ("width", "width beam breadth shipwidth vesselwidth"),
    ("height", "height shipheight vesselheight"),
    ("to_bow", "tobow a dima dimbow dimensiona dimensiontobow sizea"),
    ("to_stern", "tostern b dimb dimstern dimensionb dimensiontostern sizeb"),
    ("to_port", "toport c dimc dimport dimensionc dimensiontoport sizec"),
    ("to_starboard", "tostarboard d dimd dimstarboard dimensiond dimensiontostarboard sized"),
];
const TIME: usize = 0;
const DATE: usize = 1;
const HEADING: usize = 2;
const SIZES: usize = 3;
const SIDES: usize = 6;

/// In metres. No ship is as large, so more stands for "not available".
const LARGEST_SIZE: [f64; 3] = [700.0, 125.0, 150.0];

/// dBASE, and so a Shapefile, cuts a column's name to this many letters.
const CUT_NAME: usize = 10;

/// Where a report's attributes are among some columns.
#[derive(Debug)]
pub(super) struct ReportColumns {
    /// For each of [`ATTRIBUTES`], its column and the metres in its unit.
    columns: [Option<(usize, f64)>; ATTRIBUTES.len()],
    skips_invalid: bool,
}

impl ReportColumns {
    /// `chosen` gives the column, or the lack of one, that the user has named for an attribute.
    pub fn new(
        names: &[String],
        chosen: impl Fn(&str) -> Option<Option<usize>>,
        skips_invalid: bool,
    ) -> Result<Self, String> {
        let bare = |name: &String| {
            let mut parts: Vec<_> = words(name).collect();
            let is_unit = |word: &String| unit::metres_in(word).is_some();
            let has_unit = parts.len() > 1 && parts.pop_if(|word| is_unit(word)).is_some();
            if has_unit { parts.concat() } else { key(name) }
        };
        let keys: Vec<_> = names.iter().map(bare).collect();
        let column = |(attribute, usual): (&str, &str)| {
            let is_named = |at: usize, name: &str| {
                keys[at] == name
                    || (names[at].len() == CUT_NAME
                        && keys[at].len() >= 8
                        && name.starts_with(&keys[at]))
            };
            let named = |name| (0..names.len()).find(|&at| is_named(at, name));
            let index = chosen(attribute).unwrap_or_else(|| usual.split(' ').find_map(named))?;
            Some((index, 1.0))
        };
        let mut columns = ATTRIBUTES.map(column);
        if columns[TIME].is_none() {
            columns[TIME] = columns[DATE].take();
        }
        // One letter is a telling name only beside the other three.
        if columns[SIDES..].contains(&None) {
            let sides = columns.iter_mut().zip(ATTRIBUTES).skip(SIDES);
            sides.filter(|it| chosen(it.1.0).is_none()).for_each(|(column, _)| *column = None);
        }
        for (index, scale) in columns[SIZES..].iter_mut().flatten() {
            let name = &names[*index];
            let stated = unit::stated_in(name).map_err(|why| format!("{} {why}", quoted(name)))?;
            *scale = stated.unwrap_or(1.0);
        }
        Ok(Self { columns, skips_invalid })
    }

    pub fn used(&self) -> impl Iterator<Item = (&'static str, usize)> {
        ATTRIBUTES.iter().zip(self.columns).filter_map(|(it, column)| Some((it.0, column?.0)))
    }

    pub fn read<'a>(
        &self,
        names: &[String],
        cell: &impl Fn(usize) -> &'a str,
        mark: Mark,
    ) -> Result<Report, String> {
        let given = |attribute: usize| {
            let (index, scale) = self.columns[attribute]?;
            Some((index, cell(index), scale)).filter(|it| !is_not_available(it.1))
        };
        let explain = |index: usize, why| format!("{} {} {why}", names[index], quoted(cell(index)));
        let mut report = Report::default();
        if let Some((index, text, _)) = given(TIME) {
            let apart = given(DATE).and_then(|(_, date, _)| time::parse_apart(date, text));
            // A time of day such as 140530 would pass for a count of seconds.
            match apart.filter(|_| text.len() < 10).or_else(|| time::parse(text)).or(apart) {
                Some(time) => report.time = time,
                None if self.skips_invalid => {}
                None => {
                    let why = format!(
                        "is no time such as 2020-06-30T14:05:30Z, nor seconds since 1970; {COLUMN} \
                         time=NAME names another column, and {SKIP_INVALID} drops such rows"
                    );
                    return Err(explain(index, &*why));
                }
            }
        }
        let number = |attribute: usize| {
            let Some((index, text, scale)) = given(attribute) else { return Ok(f64::NAN) };
            let value = match attribute {
                HEADING => number::decimal(text.trim_end_matches('°'), mark),
                _ => number::length(text, mark, scale),
            };
            value.or_else(|why| match self.skips_invalid {
                true => Ok(f64::NAN),
                false => Err(format!("{} {} {why}", names[index], quoted(text))),
            })
        };
        // AIS says 511 for a heading that is not available, and 0 for a size.
        report.heading =
            Some(number(HEADING)?).filter(|it| (0.0..=360.0).contains(it)).unwrap_or(f64::NAN);
        for (measure, largest) in LARGEST_SIZE.into_iter().enumerate() {
            let mut size = number(SIZES + measure)?;
            if measure < 2 && (size.is_nan() || size <= 0.0) {
                size = number(SIDES + 2 * measure)? + number(SIDES + 2 * measure + 1)?;
            }
            report.size[measure] = if 0.0 < size && size <= largest { size } else { f64::NAN };
        }
        Ok(report)
    }
}

fn is_not_available(cell: &str) -> bool {
    let words = ["unknown", "undefined", "not available", "NaT"];
    number::is_missing(cell) || words.iter().any(|word| cell.eq_ignore_ascii_case(word))
}
