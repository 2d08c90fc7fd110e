//! A reader for each format.
//!
//! To add a format, write a file here that feeds a [`Collector`], and name it in [`Format`].

mod archive;
pub(super) mod bare;
mod bytes;
mod choice;
mod dbase;
mod esri_json;
#[cfg(feature = "flatgeobuf")]
mod flatgeobuf;
pub(super) mod foreign;
mod format;
mod geojson;
mod geopackage;
mod gpx;
pub(super) mod guard;
mod json;
mod json_file;
mod json_records;
mod kml;
mod land_boundary;
pub(super) mod lent;
pub(super) mod members;
pub(crate) mod nmea;
mod number_format;
mod osm;
#[cfg(feature = "parquet")]
mod parquet;
mod shapefile;
mod topojson;
mod wkb;
mod wkt;
mod xlsx;
pub(super) mod xml;

use super::collect::Collector;
use super::fault::Outcome;
use super::input::Input;
use format::{Format, read_as};

pub(super) fn read(input: Input, collector: &mut Collector) -> Outcome<()> {
    shapefile::refuse_side_file(&input)?;
    let path = input.path.as_ref().map_or("FILE".to_owned(), |path| path.display().to_string());
    foreign::refuse(input.head(), &path, collector.request)?;
    match Format::of(input.head())? {
        Format::Zip => archive::read(&input.into_bytes()?, collector),
        format => read_as(format, input, collector),
    }
}
