//! OGC GeoPackage: an SQLite database with a table for each layer.

use rusqlite::limits::Limit;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, MAIN_DB, OpenFlags, OptionalExtension, Statement};

use super::bytes::{Bytes, Field};
use super::choice::choose_layer;
use super::wkb;
use crate::read::collect::{Attribute, Collector};
use crate::read::crs::Crs;
use crate::read::fault::{Fault, Outcome, quoted};
use crate::read::input::Input;
use crate::read::limits;
use crate::read::request::Request;
use crate::read::role::Role;
use crate::read::shapes::Shapes;
use crate::read::stated::Stated;
use crate::read::table::split::tabbed;

struct FeatureTable {
    name: String,
    column: String,
    kind: String,
    system: i64,
}

impl From<rusqlite::Error> for Fault {
    fn from(error: rusqlite::Error) -> Self {
        Self::corrupt("GeoPackage", error)
    }
}

pub(super) fn read(input: Input, collector: &mut Collector) -> Outcome<()> {
    let (database, size) = open(input)?;
    if !is_table(&database, "gpkg_geometry_columns")?
        || !is_table(&database, "gpkg_spatial_ref_sys")?
    {
        return Err(
            "it is an SQLite database, but no GeoPackage of points, lines or polygons; GDAL converts \
             SpatiaLite with: ogr2ogr converted.gpkg FILE".into()
        );
    }
    let tables = feature_tables(&database)?;
    let role = collector.request.role;
    let layers: Vec<_> =
        tables.iter().map(|table| (table.name.clone(), suits(&table.kind, role))).collect();
    let table = &tables[choose_layer(&layers, collector.request)?];
    collector.stated = Stated::Nothing;
    if let Some(definition) = definition(&database, table.system)? {
        collector.state_crs(&definition, "the GeoPackage")?;
    }
    read_features(&database, table, size, collector)
        .map_err(|fault| fault.within(&format!("layer {}", quoted(&table.name))))
}

/// The database and its size in bytes.
fn open(input: Input) -> Outcome<(Connection, u64)> {
    // While a GIS has the file open, the latest edits are in a log beside it.
    let logged = input.path.clone().and_then(|path| {
        let length = path
            .with_file_name(format!("{}-wal", path.file_name()?.to_str()?))
            .metadata()
            .ok()?
            .len();
        (length > 0).then_some((path, length))
    });
    let mut bytes = input.into_bytes()?;
    let size = bytes.len() as u64 + logged.as_ref().map_or(0, |(_, length)| *length);
    let database = if let Some((path, _)) = logged {
        Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY)?
    } else {
        // SQLite opens no copy in memory that is marked as having such a log.
        if let Some(versions @ [2, 2]) = bytes.get_mut(18..20) {
            versions.fill(1);
        }
        let mut database = Connection::open_in_memory()?;
        database.deserialize_read_exact(MAIN_DB, &bytes[..], bytes.len(), true)?;
        database
    };
    database.set_limit(Limit::SQLITE_LIMIT_LENGTH, i32::try_from(size).unwrap_or(i32::MAX))?;
    database.execute_batch("PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON")?;
    Ok((database, size))
}

/// Views are not read: one is a program, and may never end.
fn is_table(database: &Connection, name: &str) -> Outcome<bool> {
    let query = "SELECT 1 FROM sqlite_master WHERE type = 'table' AND rootpage > 0 AND name = ?1 COLLATE NOCASE";
    Ok(database.prepare(query)?.exists([name])?)
}

fn feature_tables(database: &Connection) -> Outcome<Vec<FeatureTable>> {
    let query = "SELECT table_name, column_name, geometry_type_name, srs_id FROM gpkg_geometry_columns LIMIT 100000";
    let mut statement = database.prepare(query)?;
    let tables = statement.query_map([], |row| {
        Ok(FeatureTable {
            name: row.get(0)?,
            column: row.get(1)?,
            kind: row.get(2)?,
            system: row.get(3)?,
        })
    })?;
    Ok(tables.collect::<Result<_, _>>()?)
}

fn suits(kind: &str, role: Role) -> bool {
    match kind.to_ascii_uppercase().trim_start_matches("MULTI") {
        "POINT" => role.takes_points(),
        "LINESTRING" | "CURVE" | "COMPOUNDCURVE" => role.takes_lines(),
        "POLYGON" | "SURFACE" | "CURVEPOLYGON" => role.takes_polygons(),
        _ => true,
    }
}

/// The EPSG code if it is a known one, and otherwise the WKT. None if the CRS is undefined.
fn definition(database: &Connection, system: i64) -> Outcome<Option<String>> {
    let query = "SELECT organization, organization_coordsys_id, definition FROM gpkg_spatial_ref_sys WHERE srs_id = ?1";
    let found =
        database.query_row(query, [system], |row| Ok((row.get(0)?, row.get(1)?, row.get(2)?)));
    let Some((authority, code, wkt)): Option<(String, i64, String)> = found.optional()? else {
        return Ok(None);
    };
    // What WKT 1 cannot say is in a column that an extension adds.
    let query = "SELECT definition_12_063 FROM gpkg_spatial_ref_sys WHERE srs_id = ?1";
    let newer = || database.query_row(query, [system], |row| row.get(0)).unwrap_or_default();
    let wkt = if wkt.contains('[') { wkt } else { newer() };
    let is_epsg = authority.eq_ignore_ascii_case("EPSG") && code > 0;
    let is_known = Crs::parse(&code.to_string()).is_ok();
    let has_wkt = system > 0
        && wkt.contains('[')
        && !wkt.starts_with("LOCAL_CS")
        && !wkt.starts_with("ENGCRS");
    Ok(if is_epsg && (is_known || !has_wkt) {
        Some(format!("EPSG:{code}"))
    } else {
        has_wkt.then_some(wkt)
    })
}

/// A query for all of a table, and the names of its columns.
fn select_all<'a>(database: &'a Connection, table: &str) -> Outcome<(Statement<'a>, Vec<String>)> {
    let statement =
        database.prepare(&format!("SELECT * FROM \"{}\"", table.replace('"', "\"\"")))?;
    // The names come from a query, since rusqlite panics on a column name that is not UTF-8.
    let mut listing = database.prepare("SELECT name FROM pragma_table_xinfo(?1)")?;
    let names = listing.query_map([table], |row| row.get(0))?.collect::<Result<_, _>>()?;
    Ok((statement, names))
}

/// The text of the table that the user names, or of the only one whose header suits.
pub(super) fn bare(
    input: Input,
    request: Request,
    suits: &dyn Fn(&str) -> bool,
) -> Outcome<String> {
    let (database, size) = open(input)?;
    let query = "SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage > 0 \
                 AND name NOT GLOB 'gpkg_*' AND name NOT GLOB 'rtree_*' AND name NOT GLOB 'sqlite_*'";
    let mut layers = Vec::new();
    for name in database.prepare(query)?.query_map([], |row| row.get::<_, String>(0))? {
        let name = name?;
        let header = tabbed(&[select_all(&database, &name)?.1]);
        layers.push((name, suits(&header)));
    }
    let (mut statement, names) = select_all(&database, &layers[choose_layer(&layers, request)?].0)?;
    let (mut text, mut rows) = (tabbed(std::slice::from_ref(&names)), statement.query([])?);
    while let Some(row) = rows.next()? {
        let cells = (0..names.len()).map(|index| row.get_ref(index).map(text_of));
        text += &tabbed(&[cells.collect::<Result<_, _>>()?]);
        limits::check_expansion(size, text.len() as u64)?;
    }
    Ok(text)
}

fn read_features(
    database: &Connection,
    table: &FeatureTable,
    size: u64,
    collector: &mut Collector,
) -> Outcome<()> {
    if !is_table(database, &table.name)? {
        return Err("it is missing, or a view; save it as a layer of its own".into());
    }
    let (mut statement, names) = select_all(database, &table.name)?;
    let mut rows = statement.query([])?;
    let (mut number, mut bytes_read) = (0, 0);
    while let Some(row) = rows.next()? {
        number += 1;
        let mut shapes = Shapes::default();
        let mut attributes: Vec<Attribute> = Vec::new();
        for (index, name) in names.iter().enumerate() {
            let value = row.get_ref(index)?;
            bytes_read += 1 + value.as_bytes().map_or(0, <[u8]>::len) as u64;
            if !name.eq_ignore_ascii_case(&table.column) {
                attributes.push((name.into(), text_of(value).into()));
            } else if value != ValueRef::Null {
                let parsed = geometry(value.as_bytes().unwrap_or_default(), &mut shapes);
                parsed.map_err(|why| {
                    collector.fault_at(number, format!("the geometry cannot be read: {why}"))
                })?;
            }
        }
        limits::check_expansion(size, bytes_read)?;
        limits::check_positions(number as usize)?;
        collector.feature(number, shapes, &attributes)?;
    }
    Ok(())
}

fn text_of(value: ValueRef) -> String {
    match value {
        ValueRef::Null | ValueRef::Blob(_) => String::new(),
        ValueRef::Integer(number) => number.to_string(),
        ValueRef::Real(number) => number.to_string(),
        ValueRef::Text(text) => String::from_utf8_lossy(text).into_owned(),
    }
}

/// A header of eight bytes and a bounding box, whose size is in the flags, come before the WKB.
fn geometry(blob: &[u8], shapes: &mut Shapes) -> Field<()> {
    let mut bytes = Bytes::little_endian(blob);
    let [b'G', b'P', _, flags, ..] = bytes.array::<8>()? else {
        return Err("it lacks the GeoPackage header");
    };
    bytes.take(
        *[0, 32, 48, 48, 64].get(usize::from(flags >> 1 & 7)).ok_or("its header is corrupt")?,
    )?;
    wkb::parse(&mut bytes, shapes, 0)
}
