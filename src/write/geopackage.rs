//! GeoPackage 1.3, with a table for each layer.

use std::io::{self, Write};

use geo::{BoundingRect, CoordsIter, MultiPoint, MultiPolygon, Rect};
use rusqlite::{Connection, MAIN_DB, params, params_from_iter, types::Value as Sql};

use super::features::{Geometry, Kind, Layer, Subject, Value};

const WGS_84: i32 = 4326;
const UNDEFINED_CARTESIAN: i32 = -1;

// Geometry codes of well-known binary.
const POINT: u32 = 1;
const POLYGON: u32 = 3;
const MULTIPOLYGON: u32 = 6;
const LITTLE_ENDIAN: u8 = 1;

pub(super) fn write(file: &mut dyn Write, layers: &[Layer], planar: bool) -> io::Result<()> {
    let system = if planar { UNDEFINED_CARTESIAN } else { WGS_84 };
    let mut database = build(layers, system).map_err(io::Error::other)?;
    file.write_all(&database.serialize(MAIN_DB).map_err(io::Error::other)?)
}

fn build(layers: &[Layer], system: i32) -> rusqlite::Result<Connection> {
    let mut database = Connection::open_in_memory()?;
    database.execute_batch(include_str!("geopackage.sql"))?;
    let transaction = database.transaction()?;
    for layer in layers {
        create(&transaction, layer, system)?;
        fill(&transaction, layer, system)?;
    }
    transaction.commit()?;
    Ok(database)
}

fn create(database: &Connection, layer: &Layer, system: i32) -> rusqlite::Result<()> {
    let name = layer.subject.name();
    let shape = if layer.subject == Subject::Coverage { "MULTIPOLYGON" } else { "POINT" };
    let column = |(name, kind): &(&str, Kind)| match kind {
        Kind::Text => format!(r#""{name}" TEXT"#),
        Kind::Number => format!(r#""{name}" DOUBLE"#),
        Kind::Count => format!(r#""{name}" INTEGER"#),
        Kind::Flag => format!(r#""{name}" BOOLEAN"#),
    };
    let columns = layer.columns.iter().map(column).collect::<Vec<_>>().join(", ");
    let key = "fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL";
    database.execute(&format!("CREATE TABLE {name} ({key}, geom {shape}, {columns})"), [])?;
    let (low, high) = extent(layer).map(|extent| (extent.min(), extent.max())).unzip();
    let ((west, south), (east, north)) =
        (low.map(|at| at.x_y()).unzip(), high.map(|at| at.x_y()).unzip());
    database.execute(
        "INSERT INTO gpkg_contents (table_name, data_type, identifier, min_x, min_y, max_x, max_y, \
         srs_id) VALUES (?1, 'features', ?1, ?2, ?3, ?4, ?5, ?6)",
        params![name, west, south, east, north, system],
    )?;
    let register = "INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, ?, 0, 0)";
    database.execute(register, params![name, shape, system]).map(drop)
}

fn fill(database: &Connection, layer: &Layer, system: i32) -> rusqlite::Result<()> {
    let (name, places) = (layer.subject.name(), ", ?".repeat(layer.columns.len()));
    let mut insert = database.prepare(&format!("INSERT INTO {name} VALUES (NULL, ?{places})"))?;
    for feature in &layer.features {
        let geometry = Sql::Blob(encode(&feature.geometry, system));
        let values = feature.values.iter().map(|&value| match value {
            Value::Missing => Sql::Null,
            Value::Text(text) => Sql::Text(text.to_owned()),
            Value::Number(number) => Sql::Real(number),
            Value::Count(count) => Sql::Integer(count as i64),
            Value::Flag(flag) => Sql::Integer(flag.into()),
        });
        insert.execute(params_from_iter([geometry].into_iter().chain(values)))?;
    }
    Ok(())
}

fn extent(layer: &Layer) -> Option<Rect> {
    let bounds = layer.features.iter().filter_map(|feature| match &feature.geometry {
        Geometry::Point(position) => Some(Rect::new(*position, *position)),
        Geometry::Area(polygons) => polygons.bounding_rect(),
    });
    bounds.flat_map(|bounds| [bounds.min(), bounds.max()]).collect::<MultiPoint>().bounding_rect()
}

/// The GeoPackage header (version 1, no envelope), then well-known binary.
fn encode(geometry: &Geometry, system: i32) -> Vec<u8> {
    let mut blob = vec![b'G', b'P', 0, LITTLE_ENDIAN];
    blob.extend(system.to_le_bytes());
    match geometry {
        Geometry::Point(position) => {
            begin(&mut blob, POINT);
            blob.extend(position.map(f64::to_le_bytes).as_flattened());
        }
        Geometry::Area(polygons) => encode_area(&mut blob, polygons),
    }
    blob
}

fn encode_area(blob: &mut Vec<u8>, polygons: &MultiPolygon) {
    let count = |count: usize| (count as u32).to_le_bytes();
    begin(blob, MULTIPOLYGON);
    blob.extend(count(polygons.0.len()));
    for polygon in polygons {
        begin(blob, POLYGON);
        blob.extend(count(1 + polygon.interiors().len()));
        for ring in std::iter::once(polygon.exterior()).chain(polygon.interiors()) {
            blob.extend(count(ring.coords_count()));
            blob.extend(ring.coords().flat_map(|at| [at.x, at.y]).flat_map(f64::to_le_bytes));
        }
    }
}

fn begin(blob: &mut Vec<u8>, code: u32) {
    blob.push(LITTLE_ENDIAN);
    blob.extend(code.to_le_bytes());
}
