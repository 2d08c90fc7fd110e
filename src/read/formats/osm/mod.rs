//! OpenStreetMap data, as XML, as PBF or as the JSON of the Overpass API.

mod assemble;
#[cfg(feature = "osm-pbf")]
pub(super) mod pbf;
mod select;

use std::collections::BTreeMap;
use std::mem::take;

use serde::Deserialize;

use super::json::{self, Object};
use super::xml::{self, Element as Tag, ancestor};
use crate::geometry::Coord;
use crate::read::collect::Collector;
use crate::read::fault::{Fault, Outcome, quoted};

#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq, Eq, Hash)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Node,
    Way,
    Relation,
    #[default]
    #[serde(other)]
    Other,
}

impl Kind {
    const NAMED: [(&str, Self); 3] =
        [("node", Self::Node), ("way", Self::Way), ("relation", Self::Relation)];

    fn named(name: &str) -> Self {
        Self::NAMED.iter().find(|(known, _)| *known == name).map_or(Self::Other, |(_, kind)| *kind)
    }

    fn name(self) -> &'static str {
        Self::NAMED.iter().find(|(_, kind)| *kind == self).map_or("element", |(name, _)| name)
    }
}

#[derive(Clone, Copy, Deserialize)]
struct Position {
    lon: f64,
    lat: f64,
}

impl Position {
    fn coord(self) -> Coord {
        [self.lon, self.lat]
    }
}

/// A node, way or relation, or a member of a relation, with the fields of Overpass JSON.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Element {
    #[serde(rename = "type")]
    kind: Kind,
    #[serde(alias = "ref")]
    id: i64,
    lon: Option<f64>,
    lat: Option<f64>,
    center: Option<Position>,
    nodes: Vec<i64>,
    /// The positions that `out geom` writes in place, with gaps where it was clipped.
    geometry: Vec<Option<Position>>,
    members: Vec<Element>,
    role: String,
    tags: BTreeMap<String, String>,
}

impl Element {
    fn tag(&self, key: &str) -> &str {
        self.tags.get(key).map_or("", String::as_str)
    }

    fn position(&self) -> Option<Coord> {
        self.lon.zip(self.lat).map(Coord::from).or(self.center.map(Position::coord))
    }

    fn label(&self) -> String {
        let name = self.tags.get("name").map(|name| format!(" ({})", quoted(name)));
        format!("{} {}{}", self.kind.name(), self.id, name.unwrap_or_default())
    }
}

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
