//! Heights on a grid of posts, whatever holds them.

use crate::error::Result;
use crate::geometry::Coord;

/// A grid of heights in a CRS of its own.
///
/// A post is the centre of a cell, and is named by its column and row: `[0.0, 0.0]` is the first
/// post, and `[0.5, 0.0]` lies midway to the next. Positions are WGS 84 or planar, as the problem is.
pub(crate) trait Raster: Send + Sync {
    /// The file or folder, as the user named it.
    fn name(&self) -> &str;

    /// Columns and rows. A mosaic of tiles may be vast, and mostly empty.
    fn size(&self) -> [usize; 2];

    /// Where a position lies among the posts, or beyond them. None if the CRS does not reach there.
    fn post_at(&self, position: Coord) -> Option<Coord>;

    /// The inverse of [`Self::post_at`].
    fn position_of(&self, post: Coord) -> Option<Coord>;

    /// The heights in metres of `size` columns and rows from the post `corner`, row by row.
    /// They are NaN where there is no data, as beyond the edges. A damaged file is an error.
    fn heights(&self, corner: [i64; 2], size: [usize; 2]) -> Result<Vec<f32>>;
}
