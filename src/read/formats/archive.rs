//! Zip archives: KMZ, workbooks, zipped Shapefiles and any other format zipped.

use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use super::{Format, choose_layer, read_as, refuse_columns, shapefile, xlsx};
use crate::read::collect::Collector;
use crate::read::fault::{Fault, Outcome, listed};
use crate::read::input::Input;
use crate::read::{Request, limits};

const MAP_EXTENSIONS: [&str; 8] =
    ["shp", "gpkg", "geojson", "topojson", "kml", "gpx", "osm", "wkt"];
/// Beside a map these are mostly notes, so they count only where there is none.
const OTHER_EXTENSIONS: [&[&str]; 2] =
    [&["csv", "tsv", "json", "geojsonl", "xyc", "xyz"], &["txt", "dat", "xml"]];

pub(super) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// By index in the archive.
    names: Vec<String>,
}

fn corrupt(error: impl std::fmt::Display) -> Fault {
    format!("the zip archive is cut short, corrupt or of a kind that cannot be read ({error})")
        .into()
}

impl<'a> Archive<'a> {
    /// Unpacks every member once, to no place, since the sizes that an archive declares may lie.
    pub fn open(bytes: &'a [u8]) -> Outcome<Self> {
        let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(corrupt)?;
        let names =
            zip.file_names_raw().map(|name| String::from_utf8_lossy(name).into_owned()).collect();
        let mut unpacked = 0;
        for index in 0..zip.len() {
            let mut member = zip.by_index(index).map_err(corrupt)?;
            while let count @ 1.. =
                io::copy(&mut member.by_ref().take(1 << 20), &mut io::sink()).map_err(corrupt)?
            {
                unpacked += count;
                limits::check_expansion(bytes.len() as u64, unpacked)?;
                limits::check_document(unpacked)?;
            }
        }
        Ok(Self { zip, names })
    }

    fn member(&mut self, name: &str, most: u64) -> Outcome<Option<Vec<u8>>> {
        let Some(index) = self.names.iter().position(|other| other.eq_ignore_ascii_case(name))
        else {
            return Ok(None);
        };
        let mut bytes = Vec::new();
        self.zip
            .by_index(index)
            .map_err(corrupt)?
            .take(most)
            .read_to_end(&mut bytes)
            .map_err(corrupt)?;
        Ok(Some(bytes))
    }

    /// The members that may hold the data, each without its extension and with it.
    fn candidates(&self) -> Vec<(String, String)> {
        let with = |extensions: &[&str]| -> Vec<_> {
            let visible = self
                .names
                .iter()
                .filter(|name| !name.starts_with("__MACOSX") && !file_name(name).starts_with('.'));
            let split = visible.filter_map(|name| Some((name, name.rsplit_once('.')?)));
            let known = split.filter(|(_, (_, extension))| {
                extensions.contains(&extension.to_lowercase().as_str())
            });
            known.map(|(name, (stem, _))| (stem.to_owned(), name.clone())).collect()
        };
        let mut tiers = [&MAP_EXTENSIONS[..]].into_iter().chain(OTHER_EXTENSIONS).map(with);
        tiers.find(|members| !members.is_empty()).unwrap_or_default()
    }
}

fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

pub(super) fn read(bytes: &[u8], collector: &mut Collector) -> Outcome<()> {
    let mut archive = Archive::open(bytes)?;
    if archive.names.iter().any(|name| name.eq_ignore_ascii_case("xl/workbook.xml")) {
        return xlsx::read(bytes, collector);
    }
    let candidates = archive.candidates();
    // The layer is a member, unless the only member has layers of its own, as in a KMZ.
    let (stem, name) = match &candidates[..] {
        [only]
            if [".kml", ".gpkg", ".gpx", ".topojson"]
                .iter()
                .any(|end| only.1.to_lowercase().ends_with(end)) =>
        {
            only
        }
        _ => &candidates[choose_member(&mut archive, &candidates, collector.request)?],
    };
    let input = Input::from_bytes(archive.member(name, u64::MAX)?.unwrap_or_default())?;
    let read = || match Format::of(input.head())? {
        Format::Shapefile => {
            refuse_columns(collector.request)?;
            let side_file =
                |extension: &str| archive.member(&format!("{stem}.{extension}"), u64::MAX);
            shapefile::read(&input.into_bytes()?, side_file, collector)
        }
        Format::Zip => Err("it is an archive within an archive; unpack it first".into()),
        format => read_as(format, input, collector),
    };
    read().map_err(|fault| fault.within(name))
}

fn choose_member(
    archive: &mut Archive,
    candidates: &[(String, String)],
    request: Request,
) -> Outcome<usize> {
    if candidates.is_empty() {
        return Err(format!(
            "the archive holds no format that can be read; it has: {}",
            listed(&archive.names)
        )
        .into());
    }
    let mut layers = Vec::new();
    for (stem, name) in candidates {
        let head = archive.member(name, 100)?.unwrap_or_default();
        let is_unique =
            candidates.iter().filter(|other| file_name(&other.0) == file_name(stem)).count() == 1;
        let label = if is_unique { file_name(stem) } else { name };
        layers.push((label.to_owned(), shapefile::suits(&head, request.role).unwrap_or(true)));
    }
    choose_layer(&layers, request)
}
