//! Facts in text: GDAL's metadata, and the `.aux.xml`, `.prj` and world files beside a raster.

use super::grid::Facts;
use super::member::Member;
use super::placement::{Affine, Definition};
use super::vertical::height_unit;
use crate::read::fault::{Outcome, quoted};
use crate::read::formats::xml;
use crate::read::names::{is_among, key};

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

/// What metadata of no fixed form says of the heights, such as that from netCDF.
#[derive(Default)]
struct Items {
    of_band: Facts,
    of_file: Facts,
}

impl Items {
    fn take(&mut self, name: &str, text: &str, is_of_band: bool) {
        let name = key(name.rsplit('#').next().unwrap_or(name));
        let of = ["unittype", "units", "unit"].iter().find_map(|end| name.strip_suffix(end));
        let is_vertical = |of| is_among(of, "z vertical vert height elevation elev altitude");
        match of {
            Some(of) if is_of_band && (of.is_empty() || is_vertical(of)) => {
                self.of_band.take_unit(text);
            }
            Some(of) if is_vertical(of) => self.of_file.take_unit(text),
            // The file's own may be those of its positions, such as degrees.
            Some("") => self.of_file.unit = self.of_file.unit.or(height_unit(text)),
            _ => self.of_band.is_depth |= name == "positive" && key(text) == "down",
        }
    }

    fn facts(self) -> Facts {
        self.of_band.or(self.of_file)
    }
}

/// The XML that GDAL keeps in a TIFF's tag.
pub(super) fn gdal_metadata(text: &str, band: usize) -> Outcome<Facts> {
    let (mut facts, mut items) = (Facts::default(), Items::default());
    let walked = xml::walk(text.trim_end_matches('\0'), |_, item, text| {
        let sample = item.attribute("sample");
        if sample.is_none() || sample == Some(band.to_string()) {
            match item.attribute("role").filter(|_| sample.is_some()).as_deref() {
                Some("scale") => facts.scale = finite("scale", text)?,
                Some("offset") => facts.offset = finite("offset", text)?,
                Some("unittype") => facts.take_unit(text),
                _ => {
                    items.take(&item.attribute("name").unwrap_or_default(), text, sample.is_some())
                }
            }
        }
        Ok(())
    });
    // Some writers leave it malformed, which matters only if it says something about the heights.
    if text.contains("role=") {
        walked?;
    }
    Ok(facts.or(items.facts()))
}

fn auxiliary(text: &str, band: usize) -> Outcome<Facts> {
    let (mut facts, mut items) = (Facts::default(), Items::default());
    xml::walk(text, |path, element, text| {
        let is_in_band =
            path.get(1).and_then(|it| it.attribute("band")) == Some((band + 1).to_string());
        let is_ours = path.len() == 2 && is_in_band;
        match element.name() {
            "SRS" if path.len() == 1 && !text.is_empty() => {
                facts.crs = Some((Definition::text(text), "its .aux.xml"));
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
            "MDI" if is_in_band || path.len() == 2 => {
                items.take(&element.attribute("key").unwrap_or_default(), text, is_in_band);
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(facts.or(items.facts()))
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

fn projection_file(text: &str) -> Facts {
    let upper = text.to_uppercase();
    let (definition, unit) = match text.trim() {
        "" => return Facts::default(),
        _ if upper.trim_start().starts_with("PROJECTION") => arc_info(&upper),
        text => (Definition::text(text), None),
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
