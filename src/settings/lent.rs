//! Data that a caller lends in place of a file. The readers treat it by a file's rules.

// Only the Python package lends any.
#![cfg_attr(not(feature = "python"), allow(dead_code))]

use std::{fmt::Debug, sync::Arc};

use crate::text::Texts;

#[derive(Clone, Debug)]
pub(crate) enum Lent {
    Table(Arc<dyn Table>),
    Band(Arc<Band>),
}

/// Rows with named columns, of which only those that are read need be converted.
pub(crate) trait Table: Debug + Send + Sync {
    fn outline(&self) -> &Outline;
    /// The first rows of a column. The one after the last is the index.
    fn column(&self, index: usize, holds_ids: bool, rows: usize) -> Result<Cells, String>;
    /// None if columns hold the positions.
    fn geometry(&self, planar: bool) -> Result<Option<Placed>, String>;
}

#[derive(Debug)]
pub(crate) struct Outline {
    pub names: Vec<String>,
    pub rows: usize,
    /// Whether the rows have labels, to serve as ids if no column does.
    pub has_index: bool,
}

pub(crate) enum Cells {
    /// NaN where a cell is empty.
    Numbers(Vec<f64>),
    Integers(Vec<i64>),
    Texts(Texts),
}

pub(crate) struct Placed {
    pub geometry: Geometry,
    /// Its definition, and where that comes from.
    pub crs: Option<(String, &'static str)>,
}

/// One item for each row.
pub(crate) enum Geometry {
    Points(Vec<[f64; 2]>),
    /// Points or, where lines are wanted, the vertices of one.
    Vertices(Vec<[f64; 2]>),
    /// As well-known binary.
    Shapes(Vec<Option<Vec<u8>>>),
}

/// One band of a raster.
#[derive(Debug)]
pub(crate) struct Band {
    /// Columns and rows.
    pub size: [usize; 2],
    /// How many its raster has.
    pub bands: usize,
    pub has_eight_bits: bool,
    /// A cell's corner lies at x = a column + b row + c, and y = d column + e row + f.
    pub transform: Option<[f64; 6]>,
    pub crs: Option<String>,
    pub scale: f64,
    pub offset: f64,
    pub unit: Option<String>,
    pub cells: Box<dyn Windows>,
}

pub(crate) trait Windows: Debug + Send + Sync {
    /// Row by row, with NaN where there is no data.
    fn read(&self, corner: [usize; 2], size: [usize; 2]) -> Result<Vec<f64>, String>;
}
