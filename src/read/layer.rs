//! What a reader gives back, whatever the format.

use crate::error::Reason;
use crate::{
    geometry::{Coord, MapGrid, Polygon},
    text::Texts,
};

/// The contents of one input, in WGS 84 longitude and latitude or, if planar, as written.
/// Every coordinate is finite.
#[derive(Clone, Debug, Default)]
pub(crate) struct Layer {
    /// The file, as the user named it.
    pub name: String,
    /// Which CRS was used and why, for people: `EPSG:28992 (from its .prj file)`.
    pub crs: String,
    /// That CRS, if it is projected.
    pub grid: Option<MapGrid>,
    /// Whether that is the CRS that the user gave.
    pub took_given_crs: bool,
    pub points: Points,
    pub lines: Vec<Vec<Coord>>,
    pub polygons: Vec<Polygon>,
    /// For each line read from a file, its first vertex, with the line's row and attributes.
    pub of_lines: Points,
    /// The same for each polygon.
    pub of_polygons: Points,
    pub columns: Columns,
    /// Of what it holds. Empty until the layer is loaded.
    pub digest: String,
    /// Rows dropped for having no valid position.
    pub skipped: usize,
    /// Rows dropped for lying outside the window.
    pub outside: usize,
    /// For a folder, each file that was read and the index of its first point.
    pub files: Vec<(String, usize)>,
    /// Where a few of the points would lie if the file were read another way, and which way.
    pub misreadings: Vec<(Vec<Coord>, String)>,
    pub warnings: Vec<Reason>,
}

impl Layer {
    pub fn positions(&self) -> impl Iterator<Item = Coord> + Clone {
        let lines = self.lines.iter().chain(self.polygons.iter().flatten());
        self.points.coords.iter().chain(lines.flatten()).copied()
    }
}

/// Which of a file's columns were read.
#[derive(Clone, Debug, Default)]
pub(crate) struct Columns {
    /// An attribute, such as `cost`, and its column.
    pub used: Vec<(&'static str, String)>,
    pub ignored: Vec<String>,
}

/// Points with their attributes, a column each. An attribute that no point has is empty.
#[derive(Clone, Debug, Default)]
pub(crate) struct Points {
    pub coords: Vec<Coord>,
    /// Each point's row or feature number in its file, from 1.
    pub rows: Vec<u32>,
    /// What `rows` counts: "row", "feature", "waypoint".
    pub row_word: &'static str,
    pub ids: Texts,
    pub names: Texts,
    /// In a layout, the site that a radar stands on.
    pub sites: Texts,
    /// In a layout, a radar's type.
    pub types: Texts,
    /// What is settled about a site, in the file's own words.
    pub statuses: Texts,
    // Numbers are NaN where the cell is empty. The reader has checked that they are in range.
    pub k: Vec<f64>,
    pub cost: Vec<f64>,
    pub max_range: Vec<f64>,
    pub range: Vec<f64>,
    /// In a layout, 1 for a radar that already stands.
    pub existing: Vec<f64>,
    pub blind_range: Vec<f64>,
    /// A blanked sector runs clockwise from one bearing to the other, in degrees from north.
    pub blank_from: Vec<f64>,
    pub blank_to: Vec<f64>,
    pub mast_height: Vec<f64>,
    pub weight: Vec<f64>,
    /// An obstacle's top above the ground, and the room under it.
    pub height: Vec<f64>,
    pub clearance: Vec<f64>,
    /// One for each point of tracks.
    pub reports: Vec<Report>,
}

/// What an AIS report says, beside its vessel and position. What it does not say is NaN.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Report {
    /// Seconds since 1970, if a date such as 03/04/2020 has its day first, and if its month.
    pub time: [f64; 2],
    /// In degrees from north.
    pub heading: f64,
    /// Length, width and height.
    pub size: [f64; 3],
}

impl Default for Report {
    fn default() -> Self {
        Self { time: [f64::NAN; 2], heading: f64::NAN, size: [f64::NAN; 3] }
    }
}
