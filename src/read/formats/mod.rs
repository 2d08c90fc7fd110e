//! Tells a file's format from its content, and hands it to the reader for that format.
//!
//! To add a format, write a file here that feeds a [`Collector`], and name it in [`Format`].

mod archive;
mod bytes;
mod dbase;
mod esri_json;
#[cfg(feature = "flatgeobuf")]
mod flatgeobuf;
pub(super) mod foreign;
mod geojson;
mod geopackage;
mod gpx;
#[cfg(any(feature = "flatgeobuf", feature = "osm-pbf", feature = "parquet"))]
mod guard;
mod json;
mod json_records;
mod kml;
mod land_boundary;
pub(super) mod lent;
pub(super) mod members;
pub(crate) mod nmea;
mod osm;
#[cfg(feature = "parquet")]
mod parquet;
mod shapefile;
mod topojson;
mod wkb;
pub(super) mod wkt;
mod xlsx;
pub(super) mod xml;

use super::collect::Collector;
use super::fault::{Fault, Outcome, listed, quoted};
use super::input::Input;
use super::{Request, table, text};
use crate::settings::{COLUMNS, LAYER};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Format {
    Table,
    /// GeoJSON, TopoJSON, Esri or Overpass JSON, or plain records.
    Json,
    Kml,
    Gpx,
    Osm,
    Wkt,
    Shapefile,
    GeoPackage,
    FlatGeobuf,
    Parquet,
    OsmPbf,
    Nmea,
    LandBoundary,
    /// KMZ, xlsx, or any of the others zipped.
    Zip,
}

/// Formats that are often tried, by how they start, and what to do instead.
const REFUSED: [(&[u8], &str); 10] = [
    (b"\xd0\xcf\x11\xe0", "it is an old or encrypted Office file; save it as xlsx or CSV"),
    (b"%PDF", "it is a PDF document, not map data"),
    (b"II*\0", "it is a TIFF image; only vector data can be read"),
    (b"7z\xbc\xaf", "it is packed with 7-Zip; unpack it first"),
    (b"Rar!", "it is packed with RAR; unpack it first"),
    (b"\xfd7zXZ", "it is packed with xz; unpack it first"),
    (b"BZh91AY", "it is packed with bzip2; unpack it first"),
    (b"\x28\xb5\x2f\xfd", "it is packed with Zstandard; unpack it first"),
    (b"\x1f\x8b", "it is packed twice over; unpack it once"),
    (b"version https://git-lfs", "it is a Git LFS pointer, not the data; run git lfs pull"),
];

impl Format {
    fn of(head: &[u8]) -> Outcome<Self> {
        if let Some((_, cause)) = REFUSED.iter().find(|(start, _)| head.starts_with(start)) {
            return Err((*cause).into());
        }
        match head {
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Ok(Self::Zip),
            [0, 0, 0x27, 0x0a, ..] => Ok(Self::Shapefile),
            _ if head.starts_with(b"SQLite format 3\0") => Ok(Self::GeoPackage),
            [b'f', b'g', b'b', 3, ..] => Ok(Self::FlatGeobuf),
            [b'P', b'A', b'R', b'1', ..] => Ok(Self::Parquet),
            _ if head.get(6..15) == Some(b"OSMHeader") => Ok(Self::OsmPbf),
            _ => Self::of_text(
                &text::marked_encoding(head).unwrap_or(encoding_rs::UTF_8).decode(head).0,
            ),
        }
    }

    fn of_text(head: &str) -> Outcome<Self> {
        let start = json::without_preamble(head);
        let binary = head.bytes().filter(|byte| matches!(byte, 0..=8 | 14..=25)).count();
        let opens_list =
            |rest: &str| rest.trim_start().starts_with(['{', '[', ']']) || rest.is_empty();
        if nmea::is_log(head) {
            Ok(Self::Nmea)
        } else if binary > 4 + head.len() / 20 {
            Err("it is not text, nor any of the formats that can be read: Shapefile (.shp), GeoPackage, FlatGeobuf, Parquet, OpenStreetMap PBF, xlsx, KMZ or zip".into())
        } else if start.starts_with('{') && !start[1..].starts_with(|c: char| c.is_ascii_hexdigit())
            || start.strip_prefix('[').is_some_and(opens_list)
        {
            Ok(Self::Json)
        } else if start.starts_with('<') {
            match xml::root_name(start)?.as_str() {
                "kml" | "Document" | "Folder" | "Placemark" => Ok(Self::Kml),
                "gpx" => Ok(Self::Gpx),
                "osm" => Ok(Self::Osm),
                "html" | "HTML" => {
                    Err("it is a web page, not map data; the download may have failed".into())
                }
                root => Err(format!(
                    "it is XML with the root {}, not KML, GPX or OpenStreetMap",
                    quoted(root)
                )
                .into()),
            }
        } else if wkt::starts_geometry(start) {
            Ok(Self::Wkt)
        } else if land_boundary::starts(head) {
            Ok(Self::LandBoundary)
        } else {
            Ok(Self::Table)
        }
    }
}

pub(super) fn read(input: Input, collector: &mut Collector) -> Outcome<()> {
    shapefile::refuse_side_file(&input)?;
    let path = input.path.as_ref().map_or("FILE".to_owned(), |path| path.display().to_string());
    foreign::refuse(input.head(), &path, collector.request)?;
    read_as(Format::of(input.head())?, input, collector)
}

fn read_as(format: Format, input: Input, collector: &mut Collector) -> Outcome<()> {
    use Format::{GeoPackage, Gpx, Json, Kml, Parquet, Table, Zip};
    if !matches!(format, Json | Kml | Gpx | GeoPackage | Zip) {
        refuse_layer(collector.request)?;
    }
    if !matches!(format, Table | Json | Parquet | Zip) {
        refuse_columns(collector.request)?;
    }
    match format {
        Format::Table => table::read(input, collector),
        Format::Json => json::read(text::read_all(input, collector)?, collector),
        Format::Kml => kml::read(&text::read_all(input, collector)?, collector),
        Format::Gpx => gpx::read(&text::read_all(input, collector)?, collector),
        Format::Osm => osm::read_xml(&text::read_all(input, collector)?, collector),
        Format::Wkt => wkt::read(&text::read_all(input, collector)?, collector),
        Format::Shapefile => shapefile::read_from_disk(input, collector),
        Format::GeoPackage => geopackage::read(input, collector),
        Format::Zip => archive::read(&input.into_bytes()?, collector),
        Format::Nmea => nmea::read(input, collector),
        Format::LandBoundary => land_boundary::read(&text::read_all(input, collector)?, collector),
        #[cfg(feature = "flatgeobuf")]
        Format::FlatGeobuf => flatgeobuf::read(&input.into_bytes()?, collector),
        #[cfg(feature = "osm-pbf")]
        Format::OsmPbf => osm::pbf::read(&input.into_bytes()?, collector),
        #[cfg(feature = "parquet")]
        Format::Parquet => parquet::read(input, collector),
        #[allow(unreachable_patterns)]
        _ => {
            Err(format!("it is {format:?}, and this build lacks the feature that reads it").into())
        }
    }
}

/// The text of a table that holds no positions, from a text file or a workbook.
pub(super) fn table_text(input: Input, collector: &mut Collector) -> Outcome<String> {
    match Format::of(input.head())? {
        Format::Table => {
            refuse_layer(collector.request).and_then(|()| text::read_all(input, collector))
        }
        Format::Zip => {
            let bytes = input.into_bytes()?;
            archive::Archive::open(&bytes, collector.request)?;
            Ok(xlsx::sheet(&bytes, collector.request, |text| !text.trim().is_empty())?.1)
        }
        _ => Err("it is not a table; CSV or xlsx is needed here".into()),
    }
}

fn refuse_layer(request: Request) -> Outcome<()> {
    match request.layer {
        Some(name) => {
            Err(format!("{LAYER} {} does not apply: this format has no layers", quoted(name))
                .into())
        }
        None => Ok(()),
    }
}

fn refuse_columns(request: Request) -> Outcome<()> {
    match request.source.columns {
        Some(_) => {
            Err(format!("{COLUMNS} applies to tables, and this file has geometries of its own")
                .into())
        }
        None => Ok(()),
    }
}

/// Picks the layer that the user names, or else the only one that suits the role.
fn choose_layer(layers: &[(String, bool)], request: Request) -> Outcome<usize> {
    let all = || listed(layers.iter().map(|(name, _)| name));
    let named = |wanted: &str| {
        let exact = layers.iter().position(|(name, _)| name == wanted);
        exact.or_else(|| {
            layers.iter().position(|(name, _)| name.to_lowercase() == wanted.to_lowercase())
        })
    };
    if let Some(wanted) = request.layer {
        return named(wanted).ok_or_else(|| {
            format!("it has no layer {} for {LAYER}; it has: {}", quoted(wanted), all()).into()
        });
    }
    let suited: Vec<_> = (0..layers.len()).filter(|&index| layers[index].1).collect();
    match suited[..] {
        [index] => Ok(index),
        // Reading the only layer tells best what is wrong with it.
        [] if layers.len() == 1 => Ok(0),
        [] => {
            let needs = request.role.needs();
            Err(Fault::barren(format!("{needs}, and no layer has those; it has: {}", all())))
        }
        _ => named(request.role.layer_name()).filter(|index| suited.contains(index)).ok_or_else(
            || {
                let names = listed(suited.iter().map(|&index| &layers[index].0));
                format!("several of its layers might be meant: {names}; choose one with {LAYER}")
                    .into()
            },
        ),
    }
}
