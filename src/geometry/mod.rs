//! Positions, the frame that they are measured in, and shapes made of them.

mod contour;
mod frame;
mod map_grid;
mod near;
mod point;
mod raster;

pub(crate) use contour::contour;
pub(crate) use frame::Frame;
pub(crate) use map_grid::MapGrid;
pub(crate) use near::{BATCH, Memo, Near};
pub(crate) use point::{Coord, Point};
pub(crate) use raster::Raster;

/// An outer ring, then its holes. Rings are closed, but may be untidy in any other way.
pub(crate) type Polygon = Vec<Vec<Coord>>;

/// Lines and polygons, in users' coordinates.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shapes {
    pub lines: Vec<Vec<Coord>>,
    pub polygons: Vec<Polygon>,
}

/// What is wrong with a position that came through no reader.
pub(crate) fn position_fault([x, y]: Coord, planar: bool) -> Option<String> {
    if !x.is_finite() || !y.is_finite() {
        Some(format!("({x}, {y}) is not a position"))
    } else if !planar && (x.abs() > 180.0 || y.abs() > 90.0) {
        Some(format!("({x}, {y}) is not a longitude and a latitude; is the problem planar?"))
    } else {
        None
    }
}
