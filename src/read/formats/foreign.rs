//! Formats that are known and not read, each with the command that converts it.

use super::format::Format;
use crate::read::fault::Outcome;
use crate::read::names::is_among;
use crate::read::request::Request;
use crate::read::role::Role;

struct Foreign {
    what: &'static str,
    extensions: &'static str,
    /// Tells it from the start of its text, in lower case and without spaces.
    starts: fn(&str) -> bool,
    /// What `ogr2ogr` needs to convert it.
    options: &'static str,
}

const CHART: &str = "an S-57 chart";
const LINEAR: &str = "-nlt CONVERT_TO_LINEAR ";

#[rustfmt::skip]
const FOREIGN: [Foreign; 12] = [
    Foreign { what: "a DXF drawing", extensions: "dxf", options: LINEAR, starts: |text| {
        text.starts_with("0section2") || text.starts_with("autocadbinarydxf")
            || (text.starts_with("999") && text.contains("0section2"))
    } },
    Foreign { what: "a DWG drawing (a recent one must first be saved as DXF)", extensions: "dwg", options: LINEAR, starts: |text| text.starts_with("ac10") && text.contains('\0') },
    Foreign { what: "a MicroStation drawing", extensions: "dgn", options: LINEAR, starts: |_| false },
    Foreign { what: "a MapInfo file", extensions: "mif", options: "", starts: |text| {
        text.starts_with("!table!version") || (text.starts_with("version") && text.contains("charset\""))
    } },
    Foreign { what: "an Esri file geodatabase", extensions: "gdb", options: LINEAR, starts: |_| false },
    Foreign { what: "an Esri personal geodatabase", extensions: "mdb", options: "", starts: |text| text.contains("\0standardjetdb") },
    Foreign { what: CHART, extensions: "000", options: "-skipfailures ", starts: |text| {
        text.get(5..9) == Some("3le1") && text.contains("dsid")
    } },
    Foreign { what: "GML", extensions: "gml", options: LINEAR, starts: |text| {
        let is_read = ["<kml", "<gpx", "exceptionreport"].iter().any(|root| text.contains(root));
        text.starts_with('<') && text.contains("opengis.net/gml") && !is_read
    } },
    Foreign { what: "an Arc/Info export", extensions: "e00", options: "", starts: |_| false },
    Foreign { what: "a SpatiaLite database", extensions: "spatialite", options: "", starts: |_| false },
    Foreign { what: "an OpenDocument spreadsheet", extensions: "ods", options: "", starts: |text| text.contains("mimetypeapplication/vnd.oasis.opendocument.spreadsheet") },
    Foreign { what: "an Arrow file", extensions: "arrow feather", options: "", starts: |text| text.starts_with("arrow1\0") },
];

impl Foreign {
    fn refusal(&self, verb: &str, path: &str, request: Request) -> Outcome<()> {
        let is_plain = path.chars().all(|c| c.is_alphanumeric() || "/._-".contains(c));
        let path =
            if is_plain { path.to_owned() } else { format!("'{}'", path.replace('\'', "'\\''")) };
        // A chart's water is its depth areas and its dredged areas.
        let layer = match (self.what, request.role) {
            (CHART, Role::River | Role::Cover) => {
                " DEPARE DRGARE -nln water -addfields -nlt MULTIPOLYGON"
            }
            _ => "",
        };
        let Self { what, options, .. } = self;
        Err(format!(
            "it {verb} {what}, which cannot be read; GDAL converts it with: ogr2ogr {options}converted.gpkg {path}{layer}"
        )
        .into())
    }
}

/// The format that a path's extension names, or that of a folder in it, and the path up to there.
fn by_name(path: &str) -> Option<(&'static Foreign, &str)> {
    let folder = path.to_ascii_lowercase().find(".gdb/").map(|at| &path[..at + 4]);
    let path = folder.unwrap_or(path);
    let extension = path.rsplit_once('.')?.1.to_ascii_lowercase();
    Some((FOREIGN.iter().find(|it| is_among(&extension, it.extensions))?, path))
}

pub(super) fn refuse(head: &[u8], path: &str, request: Request) -> Outcome<()> {
    let mut text = String::from_utf8_lossy(&head[..head.len().min(2000)]).to_ascii_lowercase();
    text.retain(|c| !c.is_whitespace() && c != '\u{feff}');
    let by_content = FOREIGN.iter().find(|it| (it.starts)(&text)).map(|it| (it, path));
    // A name may mislead, so it counts only for what is neither text nor packed.
    let is_unknown = || Format::of(head).is_err() || path.ends_with(".e00");
    let found = by_content.or_else(|| by_name(path).filter(|_| is_unknown()));
    found.map_or(Ok(()), |(foreign, path)| foreign.refusal("is", path, request))
}

/// Refuses an archive or a folder for the first such file in it. `prefix` makes a path of a name.
pub(in crate::read) fn refuse_members(
    names: &[String],
    prefix: &str,
    request: Request,
) -> Outcome<()> {
    // `.tab` is also a table of text, but then has no `.map` beside it.
    let is_mapinfo = names.iter().any(|name| name.to_ascii_lowercase().ends_with(".map"));
    names.iter().try_for_each(|name| {
        let path = format!("{prefix}{name}");
        match by_name(&path) {
            Some((foreign, path)) => foreign.refusal("holds", path, request),
            None if is_mapinfo && name.to_ascii_lowercase().ends_with(".tab") => {
                refuse(b"!table!version", &path, request)
            }
            None => Ok(()),
        }
    })
}
