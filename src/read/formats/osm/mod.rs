//! OpenStreetMap data, as XML, as PBF or as the JSON of the Overpass API.

mod assemble;
#[cfg(feature = "osm-pbf")]
mod blocks;
mod element;
#[cfg(feature = "osm-pbf")]
mod messages;
#[cfg(feature = "osm-pbf")]
pub(super) mod pbf;
mod select;

use std::mem::take;

use super::json::{self, Object};
use super::xml::{self, Element as Tag, ancestor};
use crate::read::collect::Collector;
use crate::read::fault::{Fault, Outcome, quoted};
use element::{Element, Kind, Position};

/// Overpass sends what it has, and a remark, when a query runs out of time or memory.
fn check_remark(remark: &str) -> Outcome<()> {
    if remark.contains("error") {
        return Err(format!("the download is incomplete: Overpass says {}", quoted(remark)).into());
    }
    Ok(())
}

pub(super) fn read_json(root: &Object, collector: &mut Collector) -> Outcome<()> {
    check_remark(root.remark.as_ref().and_then(|remark| remark.as_str()).unwrap_or_default())?;
    let numbered = root.elements.iter().flatten().zip(1..);
    let elements = numbered
        .map(|(raw, number)| json::parse(raw).map_err(|cause| Fault::at("element", number, cause)));
    select::read(&elements.collect::<Outcome<Vec<_>>>()?, false, collector)
}

pub(super) fn read_xml(text: &str, collector: &mut Collector) -> Outcome<()> {
    let mut elements = Vec::new();
    let (mut current, mut member) = (Element::default(), Element::default());
    let mut newest = (Kind::Other, None, 0);
    xml::walk(text, |path, tag, text| {
        let position = || {
            tag.attribute("lat")
                .map(|_| tag.position().map(|[lon, lat]| Position { lon, lat }))
                .transpose()
        };
        match (ancestor(path, 0), tag.name()) {
            ("osm", "remark") => check_remark(text)?,
            ("member", "nd") => member.geometry.push(position()?),
            ("way", "nd") => {
                current.nodes.extend(tag.attribute("ref").map(|_| number(tag, "ref")).transpose()?);
                current.geometry.push(position()?);
            }
            (_, "center") => current.center = position()?,
            (_, "tag") => current.tags.extend(tag.attribute("k").zip(tag.attribute("v"))),
            (_, "member") => {
                let kind = Kind::named(&tag.attribute("type").unwrap_or_default());
                let role = tag.attribute("role").unwrap_or_default();
                current.members.push(Element {
                    kind,
                    id: number(tag, "ref")?,
                    role,
                    ..take(&mut member)
                });
            }
            ("osm", name) => {
                let (kind, content) = (Kind::named(name), take(&mut current));
                // A history file lists the versions of an element in order, and the last counts.
                let this = (kind, number(tag, "id").ok(), number(tag, "version").unwrap_or(0));
                let (before, id) = (std::mem::replace(&mut newest, this), this.1);
                if (before.0, before.1) == (kind, id) && before.2 < this.2 {
                    elements.pop_if(|last: &mut Element| (last.kind, Some(last.id)) == (kind, id));
                }
                // Editors and history files keep deleted elements.
                let has = |key, value| tag.attribute(key).is_some_and(|found| found == value);
                if kind != Kind::Other && !has("action", "delete") && !has("visible", "false") {
                    let (lon, lat) = position()?.map(|at| (at.lon, at.lat)).unzip();
                    elements.push(Element { kind, id: number(tag, "id")?, lon, lat, ..content });
                }
            }
            _ => {}
        }
        Ok(())
    })?;
    select::read(&elements, false, collector)
}

fn number(tag: &Tag, name: &str) -> Result<i64, String> {
    let text = tag.attribute(name).unwrap_or_default();
    text.parse().map_err(|_| {
        format!("the {name} {} of <{}> is not a whole number", quoted(&text), tag.name())
    })
}
