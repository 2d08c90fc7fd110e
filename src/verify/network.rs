//! Disks, indexed by where they reach.

use std::ops::ControlFlow;

use super::{
    boxes::{Bounds, Boxes},
    sight::SightLines,
};
use crate::{geometry::Point, scene::sight::Mast};

/// A radar in ground coordinates.
#[derive(Clone, Copy)]
pub(super) struct Sensor {
    pub mast: Mast,
    /// Its range, with the allowance for rounding.
    pub reach: f64,
}

impl Sensor {
    pub fn is_partly_blind(&self) -> bool {
        self.mast.is_blind()
    }

    #[inline]
    pub fn holds(&self, point: Point) -> bool {
        self.mast.position.distance_squared(point) <= self.reach * self.reach
    }

    #[inline]
    pub fn sees(&self, sight: &SightLines, point: Point) -> bool {
        self.holds(point) && sight.is_clear(&self.mast, point)
    }
}

pub(super) struct Network {
    pub disks: Vec<Sensor>,
    squares: Boxes,
}

impl Network {
    pub fn new(disks: Vec<Sensor>) -> Self {
        let entry = |(index, disk): (usize, &Sensor)| {
            let is_valid = disk.mast.position.length().is_finite() && disk.reach >= 0.0;
            is_valid.then(|| (index, square(disk.mast.position, disk.reach)))
        };
        let squares = Boxes::new(disks.iter().enumerate().filter_map(entry).collect());
        Self { disks, squares }
    }

    #[inline]
    pub fn each_seeing(&self, sight: &SightLines, point: Point, mut visit: impl FnMut(usize)) {
        self.squares.search([[point.x, point.y]; 2], |disk| {
            if self.disks[disk].sees(sight, point) {
                visit(disk);
            }
            ControlFlow::Continue(())
        });
    }

    /// How many of the disks see a point, counting no further than `enough`.
    pub fn count_seeing(&self, sight: &SightLines, point: Point, enough: u32) -> u32 {
        if !sight.has_heights() {
            return self.count(point, enough, |disk| disk.sees(sight, point));
        }
        // The shortest lines are the quickest to trace, and the likeliest to be clear.
        let mut near = Vec::from_iter(self.near(point, 0.0).into_iter().map(|at| &self.disks[at]));
        near.sort_by_key(|disk| disk.mast.position.distance_squared(point).to_bits());
        near.iter().filter(|disk| disk.sees(sight, point)).take(enough as usize).count() as u32
    }

    /// The same by range alone.
    pub fn count_holding(&self, point: Point, enough: u32) -> u32 {
        self.count(point, enough, |disk| disk.holds(point))
    }

    fn count(&self, point: Point, enough: u32, counts: impl Fn(&Sensor) -> bool) -> u32 {
        let mut count = 0;
        self.squares.search([[point.x, point.y]; 2], |disk| {
            if count == enough {
                return ControlFlow::Break(());
            }
            count += u32::from(counts(&self.disks[disk]));
            ControlFlow::Continue(())
        });
        count
    }

    /// Every disk that comes within `distance` of a point, and perhaps others.
    pub fn near(&self, point: Point, distance: f64) -> Vec<usize> {
        let mut disks = Vec::new();
        self.squares.search(square(point, distance), |disk| {
            disks.push(disk);
            ControlFlow::Continue(())
        });
        disks
    }
}

fn square(Point { x, y, .. }: Point, half: f64) -> Bounds {
    [[x - half, y - half], [x + half, y + half]]
}
