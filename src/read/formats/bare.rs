//! A small table that holds no positions, from any format, as delimited text.

use super::archive::Archive;
use super::choice::refuse_layer;
use super::format::Format;
use super::{geopackage, json_records, xlsx};
use crate::read::collect::Collector;
use crate::read::fault::Outcome;
use crate::read::input::Input;
use crate::read::table::split::tabbed;
use crate::read::{limits, text};

/// Of several sheets or layers, `suits` tells which is meant.
pub(in crate::read) fn text(
    input: Input,
    collector: &mut Collector,
    suits: &dyn Fn(&str) -> bool,
) -> Outcome<String> {
    let (format, request) = (Format::of(input.head())?, collector.request);
    if !matches!(format, Format::Zip | Format::GeoPackage) {
        refuse_layer(request)?;
    }
    match format {
        Format::Table => text::read_all(input, collector),
        Format::Json => {
            let json = text::read_all(input, collector)?;
            limits::check_brackets(&json)?;
            Ok(tabbed(&json_records::bare(&json)?))
        }
        Format::GeoPackage => geopackage::bare(input, request, suits),
        #[cfg(feature = "parquet")]
        Format::Parquet => Ok(tabbed(&super::parquet::bare(input)?)),
        Format::Zip => {
            let bytes = input.into_bytes()?;
            let mut archive = Archive::open(&bytes, request)?;
            if archive.is_workbook() {
                let measured = |_: &str| [Vec::new(), (0..limits::COLUMNS).collect()];
                return Ok(xlsx::sheet(&bytes, request, suits, measured)?.1);
            }
            let member = archive.only_table(request)?;
            collector.request.layer = None;
            text(member, collector, suits)
        }
        _ => Err("it is not a table; CSV, xlsx, JSON, Parquet or GeoPackage is needed here".into()),
    }
}
