//! What GeoJSON, TopoJSON, Esri JSON and Overpass JSON have in common.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use crate::geometry::Coord;
use crate::read::attributes::FEATURE_ID;
use crate::read::collect::{Attribute, Collector};
use crate::read::fault::quoted;

/// Any object of these formats. Members stay unparsed until its type says what they are.
#[derive(Deserialize)]
#[serde(expecting = "an object")]
pub(super) struct Object<'a> {
    #[serde(rename = "type")]
    pub kind: Option<String>,
    #[serde(borrow)]
    pub features: Option<Vec<&'a RawValue>>,
    pub geometry: Option<&'a RawValue>,
    pub geometries: Option<Vec<&'a RawValue>>,
    pub coordinates: Option<&'a RawValue>,
    pub arcs: Option<&'a RawValue>,
    pub objects: Option<&'a RawValue>,
    pub transform: Option<&'a RawValue>,
    pub elements: Option<Vec<&'a RawValue>>,
    pub remark: Option<Value>,
    #[serde(rename = "spatialReference")]
    pub spatial_reference: Option<Value>,
    #[serde(rename = "exceededTransferLimit")]
    exceeded: Option<Value>,
    #[serde(rename = "totalFeatures")]
    total: Option<Value>,
    #[serde(rename = "numberMatched")]
    matched: Option<Value>,
    links: Option<Value>,
    /// Esri's word for the properties.
    attributes: Option<&'a RawValue>,
    properties: Option<&'a RawValue>,
    id: Option<&'a RawValue>,
    crs: Option<Value>,
}

impl<'a> Object<'a> {
    /// In lower case.
    pub fn kind(&self) -> String {
        self.kind.as_deref().unwrap_or_default().trim().to_ascii_lowercase()
    }

    /// Whether it is a feature as ArcGIS servers write it.
    pub fn is_esri(&self) -> bool {
        let is_typed = |geometry: &RawValue| geometry.get().contains("\"type\"");
        self.kind.is_none() && self.geometry.map_or(self.attributes.is_some(), |it| !is_typed(it))
    }

    pub fn attributes(&self) -> Result<Vec<Attribute<'a>>, String> {
        // PHP writes an empty object as a list.
        let properties = self.properties.or(self.attributes).filter(|raw| raw.get() != "[]");
        let properties: BTreeMap<String, &RawValue> =
            properties.map(parse).transpose()?.unwrap_or_default();
        let named = properties.into_iter().map(|(name, value)| (name.into(), value));
        let all = named.chain(self.id.map(|id| (FEATURE_ID.into(), id)));
        all.map(|(name, value)| Ok((name, text_of(value)?))).collect()
    }

    /// How a server has said that it sent only some of the features.
    pub fn sign_of_more(&self, sent: usize) -> Option<String> {
        let inner = self.properties.and_then(|raw| parse::<Value>(raw).ok()).unwrap_or_default();
        let total = [&self.matched, &self.total].into_iter().find_map(|it| it.as_ref()?.as_u64());
        let mut links = self.links.iter().filter_map(Value::as_array).flatten();
        match total {
            _ if inner["exceededTransferLimit"] == true || self.exceeded == Some(true.into()) => {
                Some("says exceededTransferLimit".to_owned())
            }
            Some(total) => {
                (total > sent as u64).then(|| format!("sent {sent} of {total} features"))
            }
            None => {
                links.any(|link| link["rel"] == "next").then(|| "links to a next page".to_owned())
            }
        }
    }

    /// Passes on the `crs` member of the 2008 GeoJSON specification.
    pub fn state_crs(&self, collector: &mut Collector) -> Result<(), String> {
        if let Some(system) = &self.spatial_reference {
            state_esri_crs(system, collector)?;
        }
        let Some(crs) = &self.crs else { return Ok(()) };
        let named = [
            crs,
            &crs["properties"]["name"],
            &crs["properties"]["href"],
            &crs["properties"]["code"],
        ];
        let definition =
            match named.into_iter().find(|value| value.is_string() || value.is_number()) {
                Some(Value::String(name)) => name.clone(),
                other => other.unwrap_or(crs).to_string(),
            };
        collector.state_crs(&definition, "its crs member")
    }
}

pub(super) fn state_esri_crs(system: &Value, collector: &mut Collector) -> Result<(), String> {
    let code = ["wkid", "latestWkid"].into_iter().find_map(|name| system[name].as_u64());
    let wkt =
        || ["wkt", "wkt2"].into_iter().find_map(|name| system[name].as_str()).map(str::to_owned);
    let definition = code.map(|code| code.to_string()).or_else(wkt);
    definition.map_or(Ok(()), |definition| collector.state_crs(&definition, "its spatialReference"))
}

pub(super) fn text_of(value: &RawValue) -> Result<Cow<'_, str>, String> {
    match value.get() {
        "null" => Ok("".into()),
        text if text.starts_with('"') => parse::<String>(value).map(Cow::from),
        text => Ok(text.into()),
    }
}

/// The first two numbers of a position.
#[derive(Deserialize)]
#[serde(try_from = "Vec<Option<f64>>")]
pub(super) struct Position(pub Coord);

impl TryFrom<Vec<Option<f64>>> for Position {
    type Error = &'static str;

    fn try_from(numbers: Vec<Option<f64>>) -> Result<Self, Self::Error> {
        match numbers[..] {
            [Some(x), Some(y), ..] => Ok(Self([x, y])),
            [_, _, ..] => Err("a coordinate is null"),
            _ => Err("a position has fewer than two numbers"),
        }
    }
}

pub(super) fn coords(positions: Vec<Position>) -> Vec<Coord> {
    positions.into_iter().map(|position| position.0).collect()
}

/// Parses a part of the file. The error leaves out the line, which would count from that part.
pub(super) fn parse<'a, T: Deserialize<'a>>(raw: &'a RawValue) -> Result<T, String> {
    serde_json::from_str(raw.get())
        .map_err(|error| format!("{}, near {}", reason(&error), excerpt(raw.get(), &error)))
}

pub(super) fn reason(error: &serde_json::Error) -> String {
    let message = error.to_string();
    let reason = message.rsplit_once(" at line ").map_or(&*message, |(reason, _)| reason);
    reason.replace("f64", "a number").replace("a sequence", "a list").chars().take(200).collect()
}

pub(super) fn excerpt(text: &str, error: &serde_json::Error) -> String {
    let line = text.split('\n').nth(error.line().saturating_sub(1)).unwrap_or_default();
    let start = line.floor_char_boundary(error.column().saturating_sub(20));
    quoted(line[start..line.floor_char_boundary(start + 40)].trim())
}
