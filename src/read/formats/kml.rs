//! KML, as Google Earth and GDAL write it. Its folders serve as layers.

use std::mem::take;

use super::choice::choose_layer;
use super::xml::{self, Element, ancestor};
use crate::geometry::Coord;
use crate::geometry::Polygon;
use crate::read::collect::{Attribute, Collector};
use crate::read::fault::{Outcome, quoted};
use crate::read::names::key;
use crate::read::role::Role;
use crate::read::shapes::Shapes;

#[derive(Default)]
struct Placemark {
    shapes: Shapes,
    attributes: Vec<Attribute<'static>>,
    /// Why its geometry cannot be read.
    fault: Option<String>,
}

#[derive(Default)]
struct Document {
    placemarks: Vec<Placemark>,
    /// Each folder's name, and the placemarks that lie in it.
    folders: Vec<(String, std::ops::Range<usize>)>,
    /// For each depth, the name of the element open there and the placemarks before it.
    open: Vec<(String, usize)>,
    current: Placemark,
    rings: Polygon,
    track: Vec<Coord>,
    has_links: bool,
}

pub(super) fn read(text: &str, collector: &mut Collector) -> Outcome<()> {
    let request = collector.request;
    let mut document = Document::default();
    xml::walk(text, |path, element, text| {
        document.visit_folders(path, element, text);
        if let Err(cause) = document.visit(path, element, text, request.role) {
            document.current.fault.get_or_insert(cause);
        }
        Ok(())
    })?;
    let Document { placemarks, folders, has_links, .. } = document;
    if has_links {
        let cause = "it links to other files (NetworkLink), which are not followed";
        if placemarks.is_empty() {
            return Err(format!("{cause}; save their contents as KML").into());
        }
        collector.warn(cause);
    }
    let layers: Vec<_> = folders.iter().map(|(name, _)| (name.clone(), true)).collect();
    let wanted = match request.layer {
        Some(_) => Some(&layers[choose_layer(&layers, request)?].0),
        None if request.role == Role::Radars => {
            layers.iter().map(|(name, _)| name).find(|name| name.eq_ignore_ascii_case("radars"))
        }
        None => None,
    };
    let ranges: Vec<_> =
        folders.iter().filter(|(name, _)| Some(name) == wanted).map(|(_, range)| range).collect();
    collector.layer.points.row_word = "placemark";
    for ((index, placemark), row) in placemarks.into_iter().enumerate().zip(1..) {
        if wanted.is_some() && !ranges.iter().any(|range| range.contains(&index)) {
            continue;
        }
        match placemark.fault {
            None => collector.feature(row, placemark.shapes, &placemark.attributes)?,
            Some(cause) if request.role.takes_points() => {
                collector.invalid(&cause).map_err(|cause| collector.fault_at(row, cause))?
            }
            Some(cause) => return Err(collector.fault_at(row, cause)),
        }
    }
    Ok(())
}

impl Document {
    fn visit_folders(&mut self, path: &[Element], element: &Element, text: &str) {
        let count = self.placemarks.len();
        self.open.resize(path.len() + 1, (String::new(), count));
        let (name, first) = self.open.pop().unwrap_or_default();
        match (element.name(), self.open.last_mut()) {
            ("Folder" | "Document", _) if !name.is_empty() => {
                self.folders.push((name, first..count))
            }
            ("name", Some(parent)) => text.clone_into(&mut parent.0),
            _ => {}
        }
    }

    fn visit(
        &mut self,
        path: &[Element],
        element: &Element,
        text: &str,
        role: Role,
    ) -> Result<(), String> {
        let Placemark { shapes, attributes, .. } = &mut self.current;
        let mut note = |name: Option<String>| {
            attributes.extend(name.map(|name| (name.into(), text.to_owned().into())))
        };
        match (ancestor(path, 0), element.name()) {
            (_, "NetworkLink") => self.has_links = true,
            (_, "Placemark") => {
                add_described(attributes);
                self.placemarks.push(take(&mut self.current));
            }
            _ if !path.iter().any(|above| above.name() == "Placemark") => {}
            ("Placemark", name @ ("name" | "description")) => note(Some(name.to_owned())),
            ("Data", "value") => note(path.last().and_then(|data| data.attribute("name"))),
            (_, "SimpleData") => note(element.attribute("name")),
            ("Point", "coordinates") => shapes.points.extend(coordinates(text)?),
            ("LineString", "coordinates") => shapes.lines.push(coordinates(text)?),
            ("LinearRing", "coordinates") => match ancestor(path, 1) {
                "outerBoundaryIs" => self.rings.insert(0, coordinates(text)?),
                "innerBoundaryIs" => self.rings.push(coordinates(text)?),
                _ if role.takes_lines() => shapes.lines.push(coordinates(text)?),
                _ => shapes.polygons.push(vec![coordinates(text)?]),
            },
            (_, "Polygon") => shapes.polygons.push(take(&mut self.rings)),
            ("Track", "coord") if !text.is_empty() => {
                self.track.push(position(text, text.split_whitespace())?)
            }
            (_, "Track") if role == Role::Targets => shapes.points.append(&mut self.track),
            (_, "Track") => shapes.lines.push(take(&mut self.track)),
            _ => {}
        }
        Ok(())
    }
}

/// ArcGIS writes the attributes as an HTML table in the description. People write `cost: 4` there,
/// among other things, so such a line is offered as `description: cost` and not taken for `cost`.
fn add_described(attributes: &mut Vec<Attribute<'static>>) {
    let Some((_, html)) = attributes.iter().find(|(name, _)| name == "description") else { return };
    let (mut rows, mut lines) = (vec![Vec::<String>::new()], String::new());
    for part in format!("<>{html}").split('<').skip(1) {
        let (tag, text) = part.split_once('>').unwrap_or(("", part));
        let text = quick_xml::escape::unescape(text).unwrap_or(text.into());
        match (
            tag.split([' ', '/']).next().unwrap_or_default().to_lowercase().as_str(),
            rows.last_mut(),
        ) {
            ("tr", _) => rows.push(Vec::new()),
            ("td" | "th", Some(cells)) => cells.push(text.into_owned()),
            (_, Some(cells)) if !cells.is_empty() => {
                cells.iter_mut().rev().take(1).for_each(|it| *it += &text)
            }
            ("br" | "p" | "div" | "li", _) => lines += &format!("\n{text}"),
            _ => lines += &text,
        }
    }
    let table = rows.iter().filter_map(|cells| match &cells[..] {
        [name, value] => Some((name.trim().trim_end_matches(':').to_owned(), value.as_str())),
        _ => None,
    });
    let notes = lines.lines().filter_map(|line| line.split_once([':', '=']));
    let notes = notes.filter(|(name, _)| name.len() <= 20);
    let notes = notes.map(|(name, value)| (format!("description: {}", name.trim()), value));
    for (name, value) in table.chain(notes).take(200) {
        if attributes.iter().all(|(known, _)| key(known) != key(&name)) {
            attributes.push((name.into(), value.trim().replace("<Null>", "").into()));
        }
    }
}

/// Positions are parted by spaces and their numbers by commas, around which people put spaces too.
fn coordinates(text: &str) -> Result<Vec<Coord>, String> {
    let tight = text.split(',').map(str::trim).collect::<Vec<_>>().join(",");
    tight
        .split_whitespace()
        .map(|tuple| position(tuple, tuple.trim_end_matches(',').split(',')))
        .collect()
}

fn position<'a>(text: &str, numbers: impl Iterator<Item = &'a str>) -> Result<Coord, String> {
    match numbers.map(str::parse).collect::<Result<Vec<f64>, _>>().as_deref() {
        Ok(&[longitude, latitude] | &[longitude, latitude, _]) => Ok([longitude, latitude]),
        _ => Err(format!(
            "{} is not a longitude and a latitude, with or without a height",
            quoted(text)
        )),
    }
}
