//! GeoPackage 1.3, with a table for each layer.

use std::io::{self, Read, Write};

use geo::{BoundingRect, CoordsIter, MultiPoint, MultiPolygon, Rect};
use rusqlite::{Connection, params, params_from_iter, types::Value as Sql};

use super::{
    destination::Destination,
    features::{Geometry, Kind, Layer, Subject, Value},
};

const WGS_84: i32 = 4326;
const UNDEFINED_CARTESIAN: i32 = -1;

// Geometry codes of well-known binary.
const POINT: u32 = 1;
const POLYGON: u32 = 3;
const MULTIPOLYGON: u32 = 6;
const LITTLE_ENDIAN: u8 = 1;

/// Tables that say something of another table, by its `table_name`.
const REGISTERS: [&str; 6] = [
    "gpkg_metadata_reference",
    "gpkg_data_columns",
    "gpkg_extensions",
    "gpkg_ogr_contents",
    "gpkg_geometry_columns",
    "gpkg_contents",
];

/// Puts the layers in place of the tables of `replaced`, and keeps all else that the file holds.
pub(super) fn save(
    destination: &Destination,
    layers: &[Layer],
    replaced: &[Subject],
    planar: bool,
) -> io::Result<()> {
    let mut draft = destination.draft()?;
    let is_new = !copy_database(destination, &mut draft)?;
    let edit = || {
        let mut database = Connection::open(draft.path())?;
        if is_new {
            database
                .execute_batch("PRAGMA application_id = 0x47504B47; PRAGMA user_version = 10300")?;
        }
        // The draft is thrown away on any failure, and flushed once on success.
        database.execute_batch("PRAGMA synchronous = OFF")?;
        let transaction = database.transaction()?;
        transaction.execute_batch(include_str!("geopackage.sql"))?;
        for &subject in replaced {
            if is_ours(&transaction, subject)? == Some(true) {
                remove(&transaction, subject.name())?;
            }
        }
        let system = if planar { UNDEFINED_CARTESIAN } else { WGS_84 };
        for layer in layers {
            create(&transaction, layer, system)?;
            fill(&transaction, layer, system)?;
        }
        transaction.commit()?;
        database.close().map_err(|(_, error)| error)
    };
    edit().map_err(io::Error::other)?;
    destination.put(draft)
}

/// Refuses a file in which a layer of the user's own has a name that `subjects` need.
pub(super) fn check(destination: &Destination, subjects: &[Subject]) -> io::Result<()> {
    // Even reading a database can leave files beside it, so a copy is read.
    let mut copy = destination.draft()?;
    if !copy_database(destination, &mut copy)? {
        return Ok(());
    }
    let database = Connection::open(copy.path()).map_err(io::Error::other)?;
    for &subject in subjects {
        if is_ours(&database, subject).map_err(io::Error::other)? == Some(false) {
            return Err(io::Error::other(format!(
                "it has a layer \"{}\" that riparian did not write; rename that, or choose another file",
                subject.name()
            )));
        }
    }
    Ok(())
}

/// False if there is no file yet, or one that is no database.
fn copy_database(destination: &Destination, draft: &mut impl Write) -> io::Result<bool> {
    const START: &[u8] = b"SQLite format 3\0";
    let Some(mut old) = destination.open()? else { return Ok(false) };
    let mut start = Vec::new();
    (&mut old).take(START.len() as u64).read_to_end(&mut start)?;
    Ok(start == START && io::copy(&mut START.chain(old), draft)? > 0)
}

/// Whether riparian wrote the table of this name. None if there is none.
fn is_ours(database: &Connection, subject: Subject) -> rusqlite::Result<Option<bool>> {
    let mut query = database.prepare("SELECT name FROM pragma_table_info(?)")?;
    let columns = query.query_map([subject.name()], |row| row.get(0))?;
    let columns: Vec<String> = columns.collect::<rusqlite::Result<_>>()?;
    let mark = if matches!(subject, Subject::Uncovered | Subject::Gaps) {
        "reason"
    } else {
        "sole_targets"
    };
    let has = |name: &&str| columns.iter().any(|column| column == name);
    Ok((!columns.is_empty()).then(|| ["fid", "geom", "id", mark].iter().all(has)))
}

/// Drops a table, with the spatial index and the entries that a GIS may have added for it.
fn remove(database: &Connection, name: &str) -> rusqlite::Result<()> {
    database
        .execute_batch(&format!("DROP TABLE {name}; DROP TABLE IF EXISTS rtree_{name}_geom"))?;
    for register in REGISTERS {
        if database.table_exists(None, register)? {
            database.execute(&format!("DELETE FROM {register} WHERE table_name = ?"), [name])?;
        }
    }
    Ok(())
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
