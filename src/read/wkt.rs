//! Well-known text.

use std::str::FromStr;

use wkt::Wkt;
use wkt::types::{LineString, Point, Polygon};

use super::collect::Collector;
use super::fault::quoted;
use super::limits;
use super::number::is_missing;
use super::shapes::Shapes;
use crate::geometry::Coord;

const KEYWORDS: [&str; 7] = [
    "POINT",
    "LINESTRING",
    "POLYGON",
    "MULTIPOINT",
    "MULTILINESTRING",
    "MULTIPOLYGON",
    "GEOMETRYCOLLECTION",
];

fn strip_word<'a>(text: &'a str, word: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(word.len())?;
    start.eq_ignore_ascii_case(word).then(|| rest.trim_start())
}

/// Splits off the `SRID=4326;` that PostGIS puts first.
fn split_srid(text: &str) -> (Option<&str>, &str) {
    match strip_word(text, "SRID=").and_then(|rest| rest.split_once(';')) {
        Some((code, rest)) => (Some(code), rest.trim_start()),
        None => (None, text),
    }
}

pub(super) fn starts_geometry(text: &str) -> bool {
    // A column may be called `Point (name)`.
    let is_content = |rest: &str| {
        let rest = rest.trim_start();
        !rest.starts_with(char::is_alphabetic)
            || KEYWORDS.iter().chain(&["EMPTY", "NAN"]).any(|word| strip_word(rest, word).is_some())
    };
    KEYWORDS.iter().filter_map(|keyword| strip_word(split_srid(text).1, keyword)).any(|rest| {
        let rest = rest.trim_start_matches(['Z', 'M', 'z', 'm']).trim_start();
        rest.strip_prefix('(').is_some_and(is_content) || strip_word(rest, "EMPTY").is_some()
    })
}

pub(super) fn is_one_geometry(text: &str) -> bool {
    starts_geometry(text) && text.ends_with(')') && first_length(text) == text.len()
}

/// The length of the first geometry: up to its last bracket, or to the word `EMPTY`.
pub(super) fn first_length(text: &str) -> usize {
    let mut depth = 0;
    let ends = |(at, byte): (usize, u8)| {
        depth += i64::from(byte == b'(') - i64::from(byte == b')');
        let is_empty = || at >= 4 && text.as_bytes()[at - 4..=at].eq_ignore_ascii_case(b"EMPTY");
        depth <= 0 && (byte == b')' || is_empty())
    };
    text.bytes().enumerate().position(ends).map_or(text.len(), |at| at + 1)
}

/// Parses one geometry, and passes on any CRS that it names.
pub(super) fn parse(text: &str, collector: &mut Collector) -> Result<Shapes, String> {
    let mut shapes = Shapes::default();
    if is_missing(text) {
        return Ok(shapes);
    }
    let (code, geometry) = split_srid(text);
    if let Some(code) = code.filter(|&code| code != "0") {
        collector.state_crs(code, "its SRID")?;
    }
    let invalid = |why: &str| format!("{} is not valid WKT ({why})", quoted(text));
    if geometry.contains(['"', '[', ']', '{', '}']) || first_length(geometry) < geometry.len() {
        return Err(invalid("it holds more than a geometry"));
    }
    limits::check_brackets(geometry)?;
    // The parser has no NaN, which writers put for an unknown height. As x or y it is refused later.
    let mut geometry = with_dimension(geometry);
    if ["NaN", "nan", "NAN"].iter().any(|word| geometry.contains(word)) {
        geometry = geometry.to_ascii_uppercase().replace("NAN", "1e999");
    }
    gather(&Wkt::from_str(&geometry).map_err(invalid)?, &mut shapes);
    Ok(shapes)
}

/// Adds the `Z` or `ZM` that PostGIS and older writers leave out.
fn with_dimension(text: &str) -> String {
    let Some((keyword, body)) = text.split_once('(') else { return text.to_owned() };
    let first = body.split([',', ')']).next().unwrap_or_default().replace('(', " ");
    let is_plain = KEYWORDS[..6].iter().any(|plain| keyword.trim().eq_ignore_ascii_case(plain));
    match first.split_whitespace().count() {
        3 if is_plain => format!("{keyword} Z ({body}"),
        4 if is_plain => format!("{keyword} ZM ({body}"),
        _ => text.to_owned(),
    }
}

fn gather(geometry: &Wkt<f64>, shapes: &mut Shapes) {
    let position = |coord: &wkt::types::Coord<f64>| {
        [coord.x, coord.y].map(|value| if value.is_finite() { value } else { f64::NAN })
    };
    let point = |point: &Point<f64>| point.coord().map(position);
    let line =
        |line: &LineString<f64>| -> Vec<Coord> { line.coords().iter().map(position).collect() };
    let polygon = |polygon: &Polygon<f64>| polygon.rings().iter().map(line).collect::<Vec<_>>();
    match geometry {
        Wkt::Point(one) => shapes.points.extend(point(one)),
        Wkt::LineString(one) => shapes.lines.push(line(one)),
        Wkt::Polygon(one) => shapes.polygons.push(polygon(one)),
        Wkt::MultiPoint(all) => shapes.points.extend(all.points().iter().filter_map(point)),
        Wkt::MultiLineString(all) => shapes.lines.extend(all.line_strings().iter().map(line)),
        Wkt::MultiPolygon(all) => shapes.polygons.extend(all.polygons().iter().map(polygon)),
        Wkt::GeometryCollection(all) => {
            all.geometries().iter().for_each(|part| gather(part, shapes))
        }
    }
}
