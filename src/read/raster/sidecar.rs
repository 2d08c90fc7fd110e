//! Facts in text: GDAL's metadata, and the `.aux.xml`, `.prj` and world files beside a raster.

use super::grid::Facts;
use super::member::Member;
use super::placement::{Affine, Definition};
use crate::read::fault::{Outcome, quoted};
use crate::read::formats::xml;
use crate::settings::HEIGHT_UNIT;

pub(super) const FOOT: f64 = 0.3048;
pub(super) const US_FOOT: f64 = 1200.0 / 3937.0;

/// A raster's own facts with those beside it, in the order that GDAL trusts them.
pub(super) fn complete(own: Facts, member: &Member, band: usize) -> Outcome<Facts> {
    let read = |extension: &str, parse: &dyn Fn(&str) -> Outcome<Facts>| -> Outcome<Facts> {
        let facts = member.sidecar_text(extension)?.map(|text| parse(&text)).transpose();
        Ok(facts.map_err(|fault| fault.within(&format!("its .{extension}")))?.unwrap_or_default())
    };
    let mut facts = read("aux.xml", &|text| auxiliary(text, band))?.or(own);
    if facts.crs.is_none() {
        facts = facts.or(read("prj", &|text| Ok(projection_file(text)))?);
    }
    for extension in ["tfw", "tifw", "wld"] {
        if facts.affine.is_none() {
            facts = facts.or(read(extension, &world_file)?);
        }
    }
    Ok(facts)
}

pub(super) fn number(text: &str) -> Option<f64> {
    let text = text.trim().replace(',', ".");
    if text.contains('#') { Some(f64::NAN) } else { text.parse().ok() }
}

fn finite(name: &str, text: &str) -> Outcome<Option<f64>> {
    let value = number(text).filter(|value| value.is_finite());
    Ok(Some(value.ok_or_else(|| format!("its {name} {} is not a number", quoted(text)))?))
}

/// The metres in a unit of height, however it is spelt.
pub(super) fn height_unit(name: &str) -> Option<f64> {
    let words = name.trim().to_lowercase();
    let first = words.split([' ', '.']).next().unwrap_or_default();
    let has = |parts: &[&str]| parts.iter().any(|part| words.contains(part));
    let parts = [
        ("mm", "millimet", 0.001),
        ("cm", "centimet", 0.01),
        ("dm", "decimet", 0.1),
        ("km", "kilomet", 1e3),
    ];
    match parts.into_iter().find(|&(short, long, _)| first == short || has(&[long])) {
        Some((.., metres)) => Some(metres),
        None if has(&["foot", "feet", "ft"]) => Some(if has(&["us"]) { US_FOOT } else { FOOT }),
        None => (first == "m" || has(&["metre", "meter", "masl", "mnap"])).then_some(1.0),
    }
}

impl Facts {
    /// The user's unit overrules the file's.
    pub fn settle_unit(&mut self, given: Option<f64>) -> Outcome<()> {
        if let (None, Some(name)) = (given, self.other_unit.as_deref().map(quoted)) {
            let remedy = format!("if they are heights, give {HEIGHT_UNIT}");
            return Err(
                format!("its values are in {name}, which is no unit of height; {remedy}").into()
            );
        }
        self.unit = given.or(self.unit);
        Ok(())
    }

    pub fn take_unit(&mut self, name: &str) {
        self.unit = height_unit(name);
        let is_blank =
            ["", "none", "unknown", "unspecified"].contains(&name.to_lowercase().as_str());
        self.other_unit = (self.unit.is_none() && !is_blank).then(|| name.to_owned());
    }
}

/// The XML that GDAL keeps in a TIFF's tag.
pub(super) fn gdal_metadata(text: &str, band: usize) -> Outcome<Facts> {
    let mut facts = Facts::default();
    // Some writers leave it malformed, which matters only if it says something about the heights.
    if !text.contains("role=") {
        return Ok(facts);
    }
    xml::walk(text.trim_end_matches('\0'), |_, item, text| {
        if item.attribute("sample") == Some(band.to_string()) {
            match item.attribute("role").as_deref() {
                Some("scale") => facts.scale = finite("scale", text)?,
                Some("offset") => facts.offset = finite("offset", text)?,
                Some("unittype") => facts.take_unit(text),
                _ => {}
            }
        }
        Ok(())
    })?;
    Ok(facts)
}

fn auxiliary(text: &str, band: usize) -> Outcome<Facts> {
    let mut facts = Facts::default();
    xml::walk(text, |path, element, text| {
        let is_ours = path.len() == 2 && path[1].attribute("band") == Some((band + 1).to_string());
        match element.name() {
            "SRS" if path.len() == 1 && !text.is_empty() => {
                facts.crs = Some((Definition::text(text), "its .aux.xml"));
                facts.unit = facts.unit.or(vertical_unit(text));
            }
            "GeoTransform" if path.len() == 1 => {
                let [x, a, b, y, d, e] = six_numbers(text.split(','))?;
                facts.affine =
                    Some(Affine { first: [x, y], across: [a, d], down: [b, e] }.centred());
            }
            "NoDataValue" if is_ours => facts.no_data = number(text),
            "Scale" if is_ours => facts.scale = finite("scale", text)?,
            "Offset" if is_ours => facts.offset = finite("offset", text)?,
            "UnitType" if is_ours => facts.take_unit(text),
            _ => {}
        }
        Ok(())
    })?;
    Ok(facts)
}

fn six_numbers<'a>(words: impl Iterator<Item = &'a str>) -> Outcome<[f64; 6]> {
    let numbers: Option<Vec<f64>> = words.map(number).collect();
    numbers
        .and_then(|numbers| numbers.try_into().ok())
        .ok_or("six numbers must place the raster".into())
}

fn world_file(text: &str) -> Outcome<Facts> {
    let [a, d, b, e, x, y] = six_numbers(text.split_whitespace())?;
    Ok(Facts {
        affine: Some(Affine { first: [x, y], across: [a, d], down: [b, e] }),
        ..Facts::default()
    })
}

/// The unit of the vertical part of some WKT.
fn vertical_unit(wkt: &str) -> Option<f64> {
    let start = ["VERTCS[", "VERT_CS[", "VERTCRS["].into_iter().find_map(|word| wkt.find(word))?;
    let (_, unit) = wkt[start..].split_once("UNIT[")?;
    number(unit.split([',', ']']).nth(1)?)
}

fn projection_file(text: &str) -> Facts {
    let upper = text.to_uppercase();
    let (definition, unit) = match text.trim() {
        "" => return Facts::default(),
        _ if upper.trim_start().starts_with("PROJECTION") => arc_info(&upper),
        text => (Definition::text(text), vertical_unit(text)),
    };
    Facts { crs: Some((definition, "its .prj")), unit, ..Facts::default() }
}

/// The keys and values that ArcGIS writes beside a grid, and the unit of height.
fn arc_info(text: &str) -> (Definition, Option<f64>) {
    let value = |key: &str| {
        text.lines().find_map(|line| line.trim().strip_prefix(key)).unwrap_or("").trim()
    };
    let base = match value("DATUM") {
        "WGS84" => Some(4326),
        "NAD83" => Some(4269),
        "NAD27" => Some(4267),
        _ => None,
    };
    let zone = value("ZONE").parse::<i8>().ok().filter(|_| value("UNITS") == "METERS");
    let is_shifted = |key| number(value(key)).is_some_and(|shift| shift != 0.0);
    let definition = match (value("PROJECTION"), base, zone) {
        ("GEOGRAPHIC", Some(base), _) if ["", "DD"].contains(&value("UNITS")) => {
            Definition::code(base)
        }
        ("UTM", Some(base), Some(zone)) if !is_shifted("XSHIFT") && !is_shifted("YSHIFT") => {
            let half = if zone < 0 { " +south" } else { "" };
            Definition::Projected {
                base,
                projection: format!("+proj=utm +zone={}{half}", zone.unsigned_abs()),
            }
        }
        _ => Definition::Unknown(
            "it is in ArcInfo's old form, which is read only for degrees and UTM".into(),
        ),
    };
    (definition, height_unit(value("ZUNITS")))
}
