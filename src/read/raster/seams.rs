//! Closes the gaps between tiles of different grids, whose posts do not meet.

use std::sync::Arc;

use super::mosaic::Mosaic;
use crate::error::Result;
use crate::geometry::{Coord, Raster};

/// A mosaic with one more post round each tile, as high as the tile's outermost. It comes after
/// every true raster, and so counts only where none of them has data.
pub(super) struct Widened(pub Arc<Mosaic>);

impl Raster for Widened {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn size(&self) -> [usize; 2] {
        self.0.size().map(|posts| posts + 2)
    }

    fn post_at(&self, position: Coord) -> Option<Coord> {
        Some(self.0.post_at(position)?.map(|at| at + 1.0))
    }

    fn position_of(&self, post: Coord) -> Option<Coord> {
        self.0.position_of(post.map(|at| at - 1.0))
    }

    fn heights(&self, corner: [i64; 2], size: [usize; 2]) -> Result<Vec<f32>> {
        let corner = corner.map(|at| at.saturating_sub(1));
        let (width, first) = (size[0] + 2, corner.map(|at| at.saturating_sub(1)));
        let own = self.0.heights(first, [width, size[1] + 2])?;
        let tiles = self.0.extents_meeting(first, [width, size[1] + 2]);
        let at = |post: [i64; 2]| {
            own[(post[1] - first[1]) as usize * width + (post[0] - first[0]) as usize]
        };
        let height = |index: usize| {
            let post = [corner[0] + (index % size[0]) as i64, corner[1] + (index / size[0]) as i64];
            let nearest = |[low, high]: &[[i64; 2]; 2]| {
                [0, 1].map(|axis| post[axis].clamp(low[axis], high[axis] - 1))
            };
            let steps = |to: &[i64; 2]| [0, 1].map(|axis| (to[axis] - post[axis]).abs());
            let beside = tiles.iter().map(nearest).filter(|to| steps(to).iter().all(|&it| it <= 1));
            beside.min_by_key(|to| steps(to)[0] + steps(to)[1]).map_or(f32::NAN, at)
        };
        Ok((0..size[0] * size[1]).map(height).collect())
    }
}
