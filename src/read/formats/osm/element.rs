//! Nodes, ways and relations.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::geometry::Coord;
use crate::read::fault::quoted;

#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq, Eq, Hash)]
#[serde(rename_all = "lowercase")]
pub(super) enum Kind {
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

    pub fn named(name: &str) -> Self {
        Self::NAMED.iter().find(|(known, _)| *known == name).map_or(Self::Other, |(_, kind)| *kind)
    }

    pub fn name(self) -> &'static str {
        Self::NAMED.iter().find(|(_, kind)| *kind == self).map_or("element", |(name, _)| name)
    }
}

#[derive(Clone, Copy, Deserialize)]
pub(super) struct Position {
    pub lon: f64,
    pub lat: f64,
}

impl Position {
    pub fn coord(self) -> Coord {
        [self.lon, self.lat]
    }
}

/// A node, way or relation, or a member of a relation, with the fields of Overpass JSON.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Element {
    #[serde(rename = "type")]
    pub kind: Kind,
    #[serde(alias = "ref")]
    pub id: i64,
    pub lon: Option<f64>,
    pub lat: Option<f64>,
    pub center: Option<Position>,
    pub nodes: Vec<i64>,
    /// The positions that `out geom` writes in place, with gaps where it was clipped.
    pub geometry: Vec<Option<Position>>,
    pub members: Vec<Element>,
    pub role: String,
    pub tags: BTreeMap<String, String>,
}

impl Element {
    pub fn tag(&self, key: &str) -> &str {
        self.tags.get(key).map_or("", String::as_str)
    }

    pub fn position(&self) -> Option<Coord> {
        self.lon.zip(self.lat).map(Coord::from).or(self.center.map(Position::coord))
    }

    pub fn label(&self) -> String {
        let name = self.tags.get("name").map(|name| format!(" ({})", quoted(name)));
        format!("{} {}{}", self.kind.name(), self.id, name.unwrap_or_default())
    }
}
