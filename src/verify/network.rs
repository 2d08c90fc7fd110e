//! Disks, indexed by where they reach.

use std::ops::ControlFlow;

use rstar::{
    AABB, RTree,
    primitives::{GeomWithData, Rectangle},
};

use super::sight::SightLines;
use crate::{geometry::Point, sight::Mast};

/// A radar in ground coordinates.
#[derive(Clone, Copy)]
pub(super) struct Disk {
    pub mast: Mast,
    /// Its range, with the allowance for rounding.
    pub reach: f64,
}

impl Disk {
    pub fn is_partly_blind(&self) -> bool {
        self.mast.blind_range > 0.0 || self.mast.blanked.is_some()
    }

    #[inline]
    fn holds(&self, point: Point) -> bool {
        self.mast.position.distance_squared(point) <= self.reach * self.reach
    }

    #[inline]
    fn sees(&self, sight: &SightLines, point: Point) -> bool {
        self.holds(point) && sight.is_clear(&self.mast, point)
    }
}

pub(super) struct Network {
    pub disks: Vec<Disk>,
    squares: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
}

impl Network {
    pub fn new(disks: Vec<Disk>) -> Self {
        let square = |(index, disk): (usize, &Disk)| {
            // The tree takes areas of its boxes, which must not overflow.
            let (Point { x, y, .. }, half) = (disk.mast.position, disk.reach.min(1e100));
            let square = Rectangle::from_corners([x - half, y - half], [x + half, y + half]);
            ((x + y).is_finite() && disk.reach >= 0.0).then(|| GeomWithData::new(square, index))
        };
        let squares = RTree::bulk_load(disks.iter().enumerate().filter_map(square).collect());
        Self { disks, squares }
    }

    #[inline]
    pub fn each_seeing(&self, sight: &SightLines, point: Point, mut visit: impl FnMut(usize)) {
        let _ = self.squares.locate_all_at_point_int([point.x, point.y], |square| {
            if self.disks[square.data].sees(sight, point) {
                visit(square.data);
            }
            ControlFlow::<()>::Continue(())
        });
    }

    /// How many of the disks see a point, counting no further than `enough`.
    pub fn count_seeing(&self, sight: &SightLines, point: Point, enough: u32) -> u32 {
        self.count(point, enough, |disk| disk.sees(sight, point))
    }

    /// The same by range alone.
    pub fn count_holding(&self, point: Point, enough: u32) -> u32 {
        self.count(point, enough, |disk| disk.holds(point))
    }

    fn count(&self, point: Point, enough: u32, counts: impl Fn(&Disk) -> bool) -> u32 {
        let mut count = 0;
        let _ = self.squares.locate_all_at_point_int([point.x, point.y], |square| {
            if count == enough {
                return ControlFlow::Break(());
            }
            count += u32::from(counts(&self.disks[square.data]));
            ControlFlow::Continue(())
        });
        count
    }

    /// Every disk that comes within `distance` of a point, and perhaps others.
    pub fn near(&self, Point { x, y, .. }: Point, distance: f64) -> impl Iterator<Item = usize> {
        let window = AABB::from_corners([x - distance, y - distance], [x + distance, y + distance]);
        self.squares.locate_in_envelope_intersecting(window).map(|square| square.data)
    }
}
