//! A surveyor's grid, whatever defines it.

use std::{fmt, sync::Arc};

use super::Coord;

/// A projected CRS, as far as it takes to give positions in it.
#[derive(Clone)]
pub(crate) struct MapGrid {
    pub name: String,
    /// From longitude and latitude to east and north, in the grid's own unit.
    pub from_wgs84: Arc<dyn Fn(Coord) -> Option<Coord> + Send + Sync>,
}

impl MapGrid {
    /// To a thousandth of the unit.
    pub fn place(&self, positions: &[Coord]) -> Vec<Option<Coord>> {
        let place = |&position: &Coord| (self.from_wgs84)(position);
        positions.iter().map(|at| Some(place(at)?.map(|it| (it * 1e3).round() / 1e3))).collect()
    }
}

impl fmt::Debug for MapGrid {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.name)
    }
}
