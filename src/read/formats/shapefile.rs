//! Esri Shapefiles: geometry in `.shp`, indexed by `.shx`, with attributes in `.dbf`.

use std::path::Path;

use super::bytes::{Bytes, Field};
use super::dbase::Table;
use crate::geometry::Coord;
use crate::read::collect::Collector;
use crate::read::fault::{Fault, Outcome};
use crate::read::input::Input;
use crate::read::role::Role;
use crate::read::shapes::{self, Shapes};
use crate::read::stated::Stated;
use crate::read::text;

const HEADER_BYTES: usize = 100;

pub(super) fn refuse_side_file(input: &Input) -> Outcome<()> {
    let extension = input.path.as_deref().and_then(Path::extension).unwrap_or_default();
    if ["shx", "dbf", "prj", "cpg"].iter().any(|side| extension.eq_ignore_ascii_case(side)) {
        return Err("it is a side file of a Shapefile; name the .shp file".into());
    }
    Ok(())
}

/// Whether the file that starts so has geometry for the role. None if it is no Shapefile.
pub(super) fn suits(head: &[u8], role: Role) -> Option<bool> {
    Some(match head.strip_prefix(&[0, 0, 0x27, 0x0a])?.get(28)? % 10 {
        3 => role.takes_lines(),
        5 => role.takes_polygons(),
        _ => role.takes_points(),
    })
}

pub(super) fn read_from_disk(input: Input, collector: &mut Collector) -> Outcome<()> {
    let path = input.path.clone();
    let side_file = |extension: &str| {
        let spellings = [extension.to_owned(), extension.to_uppercase()];
        let mut paths =
            spellings.iter().filter_map(|extension| Some(path.as_ref()?.with_extension(extension)));
        let bytes = paths.find(|path| path.is_file()).map(|path| Input::open(&path)?.into_bytes());
        bytes.transpose().map_err(|fault| fault.within(&format!("its .{extension} file")))
    };
    read(&input.into_bytes()?, side_file, collector)
}

pub(super) fn read(
    main: &[u8],
    mut side_file: impl FnMut(&str) -> Outcome<Option<Vec<u8>>>,
    collector: &mut Collector,
) -> Outcome<()> {
    let corrupt = |detail| Fault::corrupt("Shapefile", detail);
    let records = records(main, side_file("shx")?.as_deref()).map_err(corrupt)?;
    collector.stated = Stated::Nothing;
    if let Some(definition) = side_file("prj")?.filter(|bytes| !bytes.trim_ascii().is_empty()) {
        collector.state_crs(&String::from_utf8_lossy(&definition), "its .prj file")?;
    }
    let page = side_file("cpg")?
        .and_then(|name| text::Charset::named(String::from_utf8_lossy(&name).trim()));
    let chosen = text::chosen_encoding(collector.request.source.encoding.as_deref())?;
    let attributes = side_file("dbf")?;
    let table =
        attributes.as_deref().map(|bytes| Table::open(bytes, page.or(chosen), records.len()));
    let mut table = table.transpose().map_err(|detail| Fault::corrupt(".dbf file", detail))?;
    if table.is_none() && collector.request.role.takes_points() {
        collector.warn("its .dbf file is missing, so its points have no ids or other attributes");
    }
    for (record, row) in records.into_iter().zip(1..) {
        let Some(attributes) = table.as_mut().map_or(Some(Vec::new()), Table::next_record) else {
            continue;
        };
        let shapes = shapes_in(record)
            .map_err(|detail| corrupt(detail).within(&format!("feature {row}")))?;
        collector.feature(row, shapes, &attributes)?;
    }
    if table.is_some_and(|table| table.guessed) {
        collector.warn(text::guessed_encoding());
    }
    Ok(())
}

/// What follows the header, up to the length that it declares in 16-bit words.
fn body(file: &[u8]) -> Field<&[u8]> {
    let words = Bytes::big_endian(file.get(24..).unwrap_or_default()).integer()?;
    file.get(HEADER_BYTES..words.saturating_mul(2)).ok_or("it is shorter than its header says")
}

/// The content of each record. The index is followed where there is one, since a file that was
/// edited in place keeps dead records between the live ones.
fn records<'a>(main: &'a [u8], index: Option<&[u8]>) -> Field<Vec<&'a [u8]>> {
    let content = |bytes: &mut Bytes<'a>| {
        bytes.integer()?;
        let words = bytes.integer()?;
        bytes.take(words.saturating_mul(2))
    };
    let mut bytes = Bytes::big_endian(body(main)?);
    let Some(index) = index else {
        return std::iter::from_fn(|| (!bytes.rest.is_empty()).then(|| content(&mut bytes)))
            .collect();
    };
    let entries = body(index).map_err(|_| "its .shx file is shorter than its header says")?;
    let indexed = entries.chunks(8).map(|entry| {
        let start = Bytes::big_endian(entry).integer()?.saturating_mul(2);
        content(&mut Bytes::big_endian(main.get(start..).unwrap_or_default()))
    });
    let records: Vec<_> = indexed.collect::<Field<_>>()?;
    let distinct = records.iter().map(|record| record.len()).sum::<usize>() <= main.len();
    if distinct { Ok(records) } else { Err("its .shx file lists records that overlap") }
}

/// The types with Z or M are 10 or 20 above the plain ones, and put those numbers last.
fn shapes_in(record: &[u8]) -> Field<Shapes> {
    let mut bytes = Bytes::little_endian(record);
    let mut shapes = Shapes::default();
    match bytes.integer()? {
        0 => {}
        1 | 11 | 21 => shapes.points = bytes.coords(1, 2)?,
        8 | 18 | 28 => {
            bytes.take(32)?;
            let count = bytes.integer()?;
            shapes.points = bytes.coords(count, 2)?;
        }
        3 | 13 | 23 => shapes.lines = parts(bytes)?,
        5 | 15 | 25 => shapes.polygons = shapes::from_wound_rings(parts(bytes)?),
        31 => return Err("it is a MultiPatch, a solid that has no outline on a map"),
        _ => return Err("its shape type is unknown"),
    }
    Ok(shapes)
}

fn parts(mut bytes: Bytes) -> Field<Vec<Vec<Coord>>> {
    bytes.take(32)?;
    let (part_count, point_count) = (bytes.integer()?, bytes.integer()?);
    let mut starts = (0..part_count).map(|_| bytes.integer()).collect::<Field<Vec<_>>>()?;
    starts.push(point_count);
    let coords = bytes.coords(point_count, 2)?;
    if starts[0] != 0 || !starts.is_sorted() {
        return Err("its parts are out of order");
    }
    Ok(starts.windows(2).map(|ends| coords[ends[0]..ends[1]].to_vec()).collect())
}
