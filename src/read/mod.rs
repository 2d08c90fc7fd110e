//! Reads users' files into layers.

mod layer;

use std::path::PathBuf;

pub(crate) use layer::{Layer, Points, Polygon, Texts};

use crate::error::{Error, Result};

/// What an input is for. It decides which geometries and attributes are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    River,
    Targets,
    Sites,
    /// Radars with a `range`: existing ones, or a layout to verify.
    Radars,
    Cover,
    Obstacles,
    Exclude,
}

/// A file to read, and how. The path `-` is standard input.
#[derive(Clone, Debug, Default)]
pub(crate) struct Source {
    pub path: PathBuf,
    /// The layer, sheet or object, where the file has several.
    pub layer: Option<String>,
    /// The x and y columns, by name or by number from 1.
    pub columns: Option<[String; 2]>,
    pub id_column: Option<String>,
    /// Attribute and value. A feature is kept if, for each attribute, it has one of the values.
    pub filters: Vec<(String, String)>,
    /// The CRS, if the file states none.
    pub crs: Option<String>,
    /// The text encoding, if the file states none.
    pub encoding: Option<String>,
    pub skip_invalid: bool,
}

/// Reads one input. It holds at least one geometry of a kind that suits its role.
pub(crate) fn read(source: &Source, _role: Role, _planar: bool) -> Result<Layer> {
    Err(Error::input(&source.path.display().to_string(), None, "no reader yet"))
}

/// Reads a table `range,cost`, checked to rise in range and never to fall in cost.
pub(crate) fn read_cost_curve(source: &Source) -> Result<Vec<[f64; 2]>> {
    Err(Error::input(&source.path.display().to_string(), None, "no reader yet"))
}
