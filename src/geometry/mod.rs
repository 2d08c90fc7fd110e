//! Positions, the frame that they are measured in, and shapes made of them.

mod frame;
mod point;
mod raster;

pub(crate) use frame::Frame;
pub(crate) use point::{Coord, Point};
pub(crate) use raster::Raster;

/// An outer ring, then its holes. Rings are closed, but may be untidy in any other way.
pub(crate) type Polygon = Vec<Vec<Coord>>;
