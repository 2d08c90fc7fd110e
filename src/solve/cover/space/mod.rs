//! Spatial indexes, and the loops that measure distances.

pub mod kernels;
mod point_tree;
mod stand_tree;

pub use point_tree::{Ball, Cell, LEAF_SIZE, PointTree, larger};
pub use stand_tree::{Piece, StandRegion, StandTree};
