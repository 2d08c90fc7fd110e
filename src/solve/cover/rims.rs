//! Finds the disks whose rims lie nearest to a point, among very many.

use rstar::{AABB, PointDistance, RTree, RTreeObject};

use super::disk::Disk;
use crate::geometry::Point;

/// A disk on the flat map, and its number.
struct Rim {
    centre: [f64; 2],
    radius: f64,
    number: usize,
}

impl Rim {
    fn new((number, disk): (usize, &Disk)) -> Self {
        Self { centre: [disk.centre.x, disk.centre.y], radius: disk.radius, number }
    }
}

impl RTreeObject for Rim {
    type Envelope = AABB<[f64; 2]>;

    #[inline]
    fn envelope(&self) -> Self::Envelope {
        let ([x, y], radius) = (self.centre, self.radius);
        AABB::from_bounds([x - radius, y - radius], [x + radius, y + radius])
    }
}

impl PointDistance for Rim {
    fn distance_2(&self, [x, y]: &[f64; 2]) -> f64 {
        let (across, up) = (x - self.centre[0], y - self.centre[1]);
        ((across * across + up * up).sqrt() - self.radius).max(0.0).powi(2)
    }
}

pub struct Rims(RTree<Rim>);

impl Rims {
    pub fn new(disks: &[Disk]) -> Self {
        Self(RTree::bulk_load(disks.iter().enumerate().map(Rim::new).collect()))
    }

    pub fn insert(&mut self, number: usize, disk: &Disk) {
        self.0.insert(Rim::new((number, disk)));
    }

    /// The numbers of the disks that hold a point, and then of the others, the nearest first.
    pub fn nearest(&self, point: Point) -> impl Iterator<Item = usize> {
        self.0.nearest_neighbor_iter([point.x, point.y]).map(|rim| rim.number)
    }
}
