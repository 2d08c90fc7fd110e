//! Which of the files in an archive or a folder hold the data, by their names.

use crate::read::names::is_among;

/// Maps, tables, and files that beside either are mostly notes.
const TIERS: [&str; 3] = [
    "shp gpkg geojson topojson kml kmz gpx osm pbf wkt fgb",
    "csv tsv json geojsonl jsonl ndjson xyc xyz xlsx parquet geoparquet nmea nm4 ais ldb",
    "txt dat xml log",
];

/// Files that go with others, or that are for people.
const ASIDES: &str =
    "shx dbf prj cpg qix sbn sbx qpj qmd qml xml md pdf html htm crc gpkg-wal gpkg-shm";

fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// A file's name in two parts, the second in lower case. Packing adds nothing to it.
pub(super) fn split(path: &str) -> (&str, String) {
    let name = file_name(path);
    let name = [".gz", ".zst"].iter().find_map(|end| name.strip_suffix(end)).unwrap_or(name);
    let (stem, extension) = name.rsplit_once('.').unwrap_or((name, ""));
    (stem, extension.to_lowercase())
}

fn is_hidden(path: &str) -> bool {
    path.starts_with("__MACOSX") || file_name(path).starts_with('.')
}

pub(in crate::read) fn is_aside(path: &str) -> bool {
    let (stem, extension) = split(path);
    is_among(&extension, ASIDES) || is_among(&stem.to_lowercase(), "readme license licence")
}

/// The indices of the files of each tier.
pub(super) fn tiers(names: &[String]) -> [Vec<usize>; 3] {
    TIERS.map(|extensions| {
        let fits = |name: &str| !is_hidden(name) && is_among(&split(name).1, extensions);
        (0..names.len()).filter(|&index| fits(&names[index])).collect()
    })
}

pub(in crate::read) fn has_data(names: &[String]) -> bool {
    tiers(names)[..2].iter().any(|tier| !tier.is_empty())
}

/// The files of a folder to read, in order: its maps, tables and archives, or else all but notes.
pub(in crate::read) fn in_folder(names: &[String]) -> Vec<usize> {
    let is_data = |name: &str| {
        let extension = split(name).1;
        extension == "zip" || TIERS[..2].iter().any(|tier| is_among(&extension, tier))
    };
    let any = names.iter().any(|name| is_data(name));
    (0..names.len())
        .filter(|&it| if any { is_data(&names[it]) } else { !is_aside(&names[it]) })
        .collect()
}

/// The file that a user means by its path, by its name or, if that is enough, by its stem.
pub(in crate::read) fn named(names: &[String], wanted: &str) -> Option<usize> {
    let is = |name: &str| name.to_lowercase() == wanted.to_lowercase();
    let only = |indices: &[usize], part: fn(&str) -> &str| {
        let mut found = indices.iter().copied().filter(|&index| is(part(&names[index])));
        found.next().filter(|_| found.next().is_none())
    };
    let all: Vec<_> = (0..names.len()).collect();
    let by_stem = || tiers(names).iter().find_map(|tier| only(tier, |name| split(name).0));
    only(&all, |name| name).or_else(|| only(&all, file_name)).or_else(by_stem)
}
