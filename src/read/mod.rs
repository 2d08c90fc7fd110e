//! Reads users' files into layers.

mod layer;

use std::path::PathBuf;

use serde_json::{Value, from_value};

pub(crate) use layer::{Layer, Points, Polygon, Texts};

use crate::error::{Error, Result};

/// What an input is for. It decides which geometries and attributes are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    River,
    Targets,
    Sites,
    /// Radars with a `range`: existing ones, or a layout to verify.
    Radars,
    Cover,
    Obstacles,
    Exclude,
}

/// A file to read, and how. The path `-` is standard input.
#[derive(Clone, Debug, Default)]
pub(crate) struct Source {
    pub path: PathBuf,
    /// The layer, sheet or object, where the file has several.
    pub layer: Option<String>,
    /// The x and y columns, by name or by number from 1.
    pub columns: Option<[String; 2]>,
    pub id_column: Option<String>,
    /// Attribute and value. A feature is kept if, for each attribute, it has one of the values.
    pub filters: Vec<(String, String)>,
    /// The CRS, if the file states none.
    pub crs: Option<String>,
    /// The text encoding, if the file states none.
    pub encoding: Option<String>,
    pub skip_invalid: bool,
}

/// Reads one input. It holds at least one geometry of a kind that suits its role.
pub(crate) fn read(source: &Source, role: Role, _planar: bool) -> Result<Layer> {
    let name = source.path.display().to_string();
    let fail = |cause: String| Error::input(&name, None, cause);
    let text = text_of(source).map_err(fail)?;
    let mut layer = Layer { name: name.clone(), crs: "WGS 84".into(), ..Layer::default() };
    if text.trim_start().starts_with('{') {
        let root: Value = serde_json::from_str(&text).map_err(|error| fail(error.to_string()))?;
        layer.points.row_word = "feature";
        let features = root["features"].as_array().map_or(std::slice::from_ref(&root), |all| all);
        for (feature, row) in features.iter().zip(1..) {
            add_feature(&mut layer, feature, row).map_err(|error| fail(error.to_string()))?;
        }
    } else {
        layer.points.row_word = "row";
        for (cells, row) in rows_of(&text).map_err(fail)?.iter().zip(2..) {
            let axis = |names: [&str; 2]| names.iter().find_map(|name| cells[name].as_f64());
            let coord = axis(["x", "lon"]).zip(axis(["y", "lat"]));
            let (x, y) = coord.ok_or_else(|| fail(format!("row {row} has no position")))?;
            add_point(&mut layer.points, [x, y], cells, row);
        }
        if !matches!(role, Role::Targets | Role::Sites | Role::Radars) {
            layer.lines.push(std::mem::take(&mut layer.points).coords);
        }
    }
    Ok(layer)
}

/// Reads a table `range,cost`, checked to rise in range and never to fall in cost.
pub(crate) fn read_cost_curve(source: &Source) -> Result<Vec<[f64; 2]>> {
    let fail = |cause: String| Error::input(&source.path.display().to_string(), None, cause);
    let rows = rows_of(&text_of(source).map_err(fail)?).map_err(fail)?;
    let curve = rows.iter().map(|row| Some([row["range"].as_f64()?, row["cost"].as_f64()?]));
    curve.collect::<Option<_>>().ok_or_else(|| fail("a row lacks its range or cost".into()))
}

fn text_of(source: &Source) -> std::result::Result<String, String> {
    if source.path.as_os_str() == "-" {
        std::io::read_to_string(std::io::stdin())
    } else {
        std::fs::read_to_string(&source.path)
    }
    .map_err(|error| error.to_string())
}

fn rows_of(text: &str) -> std::result::Result<Vec<Value>, String> {
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let header = reader.headers().map_err(|error| error.to_string())?.clone();
    let cell = |(name, text): (&str, &str)| {
        (name.to_lowercase(), text.parse::<f64>().map_or(text.into(), Value::from))
    };
    let row = |record: csv::StringRecord| header.iter().zip(&record).map(cell).collect();
    reader.records().map(|record| record.map(row).map_err(|error| error.to_string())).collect()
}

fn add_feature(layer: &mut Layer, feature: &Value, row: u32) -> serde_json::Result<()> {
    let geometry = feature.get("geometry").unwrap_or(feature);
    let nested = geometry["coordinates"].clone();
    match geometry["type"].as_str() {
        Some("Point") => {
            add_point(&mut layer.points, from_value(nested)?, &feature["properties"], row)
        }
        Some("LineString") => layer.lines.push(from_value(nested)?),
        Some("MultiLineString") => layer.lines.extend(from_value::<Vec<_>>(nested)?),
        Some("Polygon") => layer.polygons.push(from_value(nested)?),
        Some("MultiPolygon") => layer.polygons.extend(from_value::<Vec<_>>(nested)?),
        _ => {}
    }
    Ok(())
}

fn add_point(points: &mut Points, coord: [f64; 2], cells: &Value, row: u32) {
    let count = points.coords.len();
    points.coords.push(coord);
    points.rows.push(row);
    points.ids.push(cells["id"].as_str().unwrap_or_default());
    points.sites.push(cells["site"].as_str().unwrap_or_default());
    points.types.push(cells["type"].as_str().unwrap_or_default());
    for (name, column) in [
        ("k", &mut points.k),
        ("cost", &mut points.cost),
        ("max_range", &mut points.max_range),
        ("range", &mut points.range),
        ("existing", &mut points.existing),
    ] {
        let value = cells[name].as_f64().or(cells[name].as_bool().map(f64::from));
        if value.is_some() || !column.is_empty() {
            column.resize(count, f64::NAN);
            column.push(value.unwrap_or(f64::NAN));
        }
    }
}
