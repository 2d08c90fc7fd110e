//! Tells a file's format from its content, and calls its reader.

use super::choice::{refuse_columns, refuse_layer};
use super::{geopackage, gpx, json_file, kml, land_boundary, nmea, osm, shapefile, wkt, xml};
use crate::read::collect::Collector;
use crate::read::fault::{Outcome, quoted};
use crate::read::input::Input;
use crate::read::wkt::starts_geometry;
use crate::read::{table, text};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Format {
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
    pub fn of(head: &[u8]) -> Outcome<Self> {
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
        let start = text::without_preamble(head);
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
        } else if starts_geometry(start) {
            Ok(Self::Wkt)
        } else if land_boundary::starts(head) {
            Ok(Self::LandBoundary)
        } else {
            Ok(Self::Table)
        }
    }
}

/// Reads anything but an archive, whose members come here one by one.
pub(super) fn read_as(format: Format, input: Input, collector: &mut Collector) -> Outcome<()> {
    use Format::{GeoPackage, Gpx, Json, Kml, Parquet, Table};
    if !matches!(format, Json | Kml | Gpx | GeoPackage) {
        refuse_layer(collector.request)?;
    }
    if !matches!(format, Table | Json | Parquet) {
        refuse_columns(collector.request)?;
    }
    match format {
        Format::Table => table::read(input, collector),
        Format::Json => json_file::read(text::read_all(input, collector)?, collector),
        Format::Kml => kml::read(&text::read_all(input, collector)?, collector),
        Format::Gpx => gpx::read(&text::read_all(input, collector)?, collector),
        Format::Osm => osm::read_xml(&text::read_all(input, collector)?, collector),
        Format::Wkt => wkt::read(&text::read_all(input, collector)?, collector),
        Format::Shapefile => shapefile::read_from_disk(input, collector),
        Format::GeoPackage => geopackage::read(input, collector),
        Format::Zip => Err("it is an archive within an archive; unpack it first".into()),
        Format::Nmea => nmea::read(input, collector),
        Format::LandBoundary => land_boundary::read(&text::read_all(input, collector)?, collector),
        #[cfg(feature = "flatgeobuf")]
        Format::FlatGeobuf => super::flatgeobuf::read(&input.into_bytes()?, collector),
        #[cfg(feature = "osm-pbf")]
        Format::OsmPbf => osm::pbf::read(&input.into_bytes()?, collector),
        #[cfg(feature = "parquet")]
        Format::Parquet => super::parquet::read(input, collector),
        #[allow(unreachable_patterns)]
        _ => {
            Err(format!("it is {format:?}, and this build lacks the feature that reads it").into())
        }
    }
}
