//! The kinds of output, their formats, and the check that is made before solving.

use std::path::Path;

use super::{destination::Destination, features::Subject, geopackage};
use crate::error::{Error, Result};

/// What an output file is to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Output {
    /// A plan: `.geojson`, `.json`, `.csv`, `.kml`, `.gpkg` or `.svg`.
    Plan,
    /// The table of which radars see each target: `.csv`.
    Coverage,
    /// Targets that too few radars see: `.geojson`, `.json`, `.csv`, `.kml` or `.gpkg`.
    Uncovered,
    /// The map: `.html` or `.htm`.
    Report,
    /// The frontier of a sweep: `.json`.
    Sweep,
    /// The integer programme: `.mps`.
    Model,
    /// A project file: `.toml`.
    Project,
    /// The gaps in tracking: `.geojson`, `.json`, `.csv`, `.kml` or `.gpkg`.
    Gaps,
    /// An explanation: `.json`, or its table of sites as `.csv`.
    Explanation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Json,
    Csv,
    Kml,
    GeoPackage,
    Svg,
    Html,
    Mps,
    Toml,
}

const EXTENSIONS: [(&str, Format); 10] = [
    ("geojson", Format::Json),
    ("json", Format::Json),
    ("csv", Format::Csv),
    ("kml", Format::Kml),
    ("gpkg", Format::GeoPackage),
    ("svg", Format::Svg),
    ("html", Format::Html),
    ("htm", Format::Html),
    ("mps", Format::Mps),
    ("toml", Format::Toml),
];

/// The files that are read along with a `.shp`.
const SHAPEFILE_PARTS: [&str; 8] = ["shx", "dbf", "prj", "cpg", "SHX", "DBF", "PRJ", "CPG"];

impl Output {
    fn extensions(self) -> (&'static str, &'static [&'static str]) {
        match self {
            Self::Plan => ("a plan", &["geojson", "json", "csv", "kml", "gpkg", "svg"]),
            Self::Coverage => ("the coverage table", &["csv"]),
            Self::Uncovered => ("uncovered targets", &["geojson", "json", "csv", "kml", "gpkg"]),
            Self::Gaps => ("gaps", &["geojson", "json", "csv", "kml", "gpkg"]),
            Self::Report => ("the map", &["html", "htm"]),
            Self::Sweep => ("a sweep", &["json"]),
            Self::Explanation => ("an explanation", &["json", "csv"]),
            Self::Model => ("the integer programme", &["mps"]),
            Self::Project => ("a project", &["toml"]),
        }
    }

    /// The layers of a GeoPackage that it replaces.
    pub(super) fn subjects(self) -> &'static [Subject] {
        match self {
            Self::Plan => &[Subject::Radars, Subject::Coverage, Subject::Uncovered],
            Self::Gaps => &[Subject::Gaps],
            _ => &[Subject::Uncovered],
        }
    }

    /// The format that the path's extension asks for, if this output can take it.
    pub(super) fn format(self, path: &Path, planar: bool) -> Result<Format> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        let (subject, allowed) = self.extensions();
        let known =
            EXTENSIONS.iter().find(|(name, _)| extension == *name && allowed.contains(name));
        let cause = match known {
            Some((_, Format::Kml)) if planar => {
                "KML holds only longitude and latitude, and this problem is planar; \
                 use .gpkg, .geojson or .csv"
                    .to_owned()
            }
            Some(&(_, format)) => return Ok(format),
            None => format!(
                "the extension picks the format, and for {subject} it must be .{}",
                allowed.join(" or .")
            ),
        };
        Err(Error::output(path, cause))
    }
}

/// Finds, before any solving, each reason why these outputs could not or must not be written.
/// The input `-` is standard input. Nothing is left on disk.
pub(crate) fn check(outputs: &[(Output, &Path)], inputs: &[&Path], planar: bool) -> Result<()> {
    for (index, &(output, path)) in outputs.iter().enumerate() {
        let failed = |error| Error::output(path, error);
        let destination = Destination::find(path).map_err(failed)?;
        if let Some(input) = inputs.iter().find(|input| feeds(&destination, input)) {
            let cause = format!("that would overwrite the input {}", input.display());
            return Err(Error::output(path, cause));
        }
        if let Some((_, other)) = outputs[..index].iter().find(|(_, other)| destination.is(other)) {
            let cause = format!("another output, {}, is the same file", other.display());
            return Err(Error::output(path, cause));
        }
        if output.format(path, planar)? == Format::GeoPackage {
            geopackage::check(&destination, output.subjects()).map_err(failed)?;
        }
        destination.draft().map_err(failed)?;
    }
    Ok(())
}

fn feeds(destination: &Destination, input: &Path) -> bool {
    if input == Path::new("-") {
        return destination.is_standard_input();
    }
    let is_shapefile = input.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("shp"));
    let is_part = |part: &&str| destination.is(&input.with_extension(part));
    destination.is(input) || (is_shapefile && SHAPEFILE_PARTS.iter().any(is_part))
}
