//! A radar as the search sees it.

use crate::geometry::Point;

/// A share that is well above the rounding error of a distance or of a sum of costs.
pub const ROUNDING: f64 = 1e-9;

/// A radar that could be built.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Disk {
    pub centre: Point,
    /// A point is held if its squared distance is at most the square of this, with no tolerance.
    pub radius: f64,
    pub cost: f64,
    /// Where it stands, as an index into the stand tree's pieces.
    pub piece: u32,
    /// Its piece's [`site`](super::space::Piece::site).
    pub site: u32,
}

pub type DiskKey = (u32, [u64; 4]);

impl Disk {
    /// Equal only for equal disks.
    pub fn key(&self) -> DiskKey {
        (self.piece, [self.centre.x, self.centre.y, self.centre.z, self.radius].map(f64::to_bits))
    }

    /// False only if no point can lie in both.
    pub fn touches(&self, other: &Self) -> bool {
        self.centre.distance(other.centre) <= (self.radius + other.radius) * (1.0 + ROUNDING)
    }
}

pub fn total_cost(disks: &[Disk]) -> f64 {
    disks.iter().map(|disk| disk.cost).sum()
}

/// The cost of the disk that an average unit of cost is spent on.
pub fn typical_cost<'a>(disks: impl Iterator<Item = &'a Disk> + Clone) -> f64 {
    let total: f64 = disks.clone().map(|disk| disk.cost).sum();
    if total > 0.0 { disks.map(|disk| disk.cost / total * disk.cost).sum() } else { 0.0 }
}
