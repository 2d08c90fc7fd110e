//! Finds the worst points of a fairway exactly.
//!
//! A point's power to a disk is its squared distance less the squared range, so the disk holds the
//! point if that is not positive. Two powers differ by a linear function, so the places where the
//! same k disks have the least power form convex pieces. A disk that holds a piece's vertices holds
//! all of it: only vertices need testing, and the worst point is one of them.

use rayon::prelude::*;

use super::cells::{Ball, Grid, Patch};
use crate::{geometry::Point, scene::cost::RANGE_SLACK};

/// Powers that differ by less than this share of their terms count as equal.
const TIE: f64 = 1e-13;

#[derive(Clone, Copy, Debug)]
pub(super) struct Disk {
    pub centre: Point,
    pub range: f64,
}

impl Disk {
    pub fn holds(&self, point: Point) -> bool {
        let rounding = 1e-15 * (point.x.abs() + point.y.abs());
        self.centre.distance(point) <= self.range * (1.0 + RANGE_SLACK) + rounding
    }

    fn power(&self, point: Point) -> f64 {
        self.centre.distance_squared(point) - self.range * self.range
    }
}

/// A vertex of a piece, and one of the k disks that answer for the piece.
#[derive(Clone, Copy, Debug)]
pub(super) struct Duty {
    pub point: Point,
    /// None where there are fewer than k disks.
    pub disk: Option<usize>,
}

impl Duty {
    pub fn is_met(&self, disks: &[Disk]) -> bool {
        self.disk.is_some_and(|disk| disks[disk].holds(self.point))
    }
}

/// Patches of which every point needs `k` disks.
#[derive(Clone, Copy)]
pub(super) struct Region<'a> {
    pub grid: &'a Grid<'a>,
    pub patches: &'a [Patch],
    pub k: usize,
}

impl Region<'_> {
    /// The disks cover the region if, and only if, they meet all these duties.
    pub fn duties(&self, disks: &[Disk]) -> Vec<Duty> {
        self.descend(self.patches, disks, &(0..disks.len()).collect::<Vec<_>>())
    }

    fn descend(&self, patches: &[Patch], disks: &[Disk], among: &[usize]) -> Vec<Duty> {
        let ball = Ball::around(patches.iter().map(|patch| patch.ball));
        match patches {
            [] => Vec::new(),
            [patch] => self.of_patch(patch, disks, &self.contenders(ball, disks, among)),
            _ => {
                let among = self.contenders(ball, disks, among);
                let halves = patches.par_chunks(patches.len().div_ceil(2));
                halves.map(|half| self.descend(half, disks, &among)).reduce(
                    Vec::new,
                    |mut all, half| {
                        all.extend(half);
                        all
                    },
                )
            }
        }
    }

    /// The disks that may be among the k of least power somewhere in the ball.
    fn contenders(&self, ball: Ball, disks: &[Disk], among: &[usize]) -> Vec<usize> {
        let power = |disk: usize, shift: f64| {
            let Disk { centre, range } = disks[disk];
            (centre.distance(ball.centre) + shift).max(0.0).powi(2) - range * range
        };
        if among.len() <= self.k {
            return among.to_vec();
        }
        let mut highest: Vec<f64> = among.iter().map(|&disk| power(disk, ball.radius)).collect();
        let limit = *highest.select_nth_unstable_by(self.k - 1, f64::total_cmp).1;
        among.iter().copied().filter(|&disk| power(disk, -ball.radius) <= limit).collect()
    }

    fn of_patch(&self, patch: &Patch, disks: &[Disk], among: &[usize]) -> Vec<Duty> {
        // Measuring from nearby keeps rounding small beside the ranges.
        let origin = patch.ball.centre;
        let moved =
            |&disk: &usize| (disk, Disk { centre: disks[disk].centre - origin, ..disks[disk] });
        let rivals: Vec<_> = among.iter().map(moved).collect();
        let mut duties = Vec::new();
        let mut assign = |shape: &[Point], is_fairway: &dyn Fn(Point) -> bool| {
            let whole = Piece {
                vertices: shape.iter().map(|&at| at - origin).collect(),
                rivals: rivals.clone(),
            };
            whole.divide(self.k, &mut |piece| {
                for point in
                    piece.vertices.iter().map(|&at| at + origin).filter(|&at| is_fairway(at))
                {
                    let disks = (0..self.k).map(|rank| piece.rivals.get(rank).map(|rival| rival.0));
                    duties.extend(disks.map(|disk| Duty { point, disk }));
                }
            });
        };
        // Where the shore cuts a piece of the square, the shore's own segments give the vertices.
        let Grid { frame, area, .. } = self.grid;
        let is_in_area = |at| patch.cell.shores.is_empty() || area.contains(frame.flatten(at));
        patch.square.iter().for_each(|square| assign(square, &is_in_area));
        patch.segments.iter().for_each(|segment| assign(segment, &|_| true));
        duties
    }
}

/// A segment or a convex polygon, and the numbered disks that contend for it.
struct Piece {
    vertices: Vec<Point>,
    rivals: Vec<(usize, Disk)>,
}

impl Piece {
    /// Visits pieces that tile this one, whose first `k` rivals have the least power throughout.
    fn divide(self, k: usize, visit: &mut dyn FnMut(&Self)) {
        let mut open = vec![self];
        while let Some(mut piece) = open.pop() {
            match piece.dispute(k) {
                Some([a, b]) => open.extend([piece.side(a, b), piece.side(b, a)]),
                None => visit(&piece),
            }
        }
    }

    /// Ranks the rivals at the middle, and drops those that never pass one of the first `k`.
    /// Gives the two whose order is most wrong somewhere else.
    fn dispute(&mut self, k: usize) -> Option<[Disk; 2]> {
        if self.rivals.len() <= k {
            return None;
        }
        let sum = self.vertices.iter().fold(Point::default(), |sum, &at| sum + at);
        let middle = sum * (self.vertices.len() as f64).recip();
        self.rivals
            .select_nth_unstable_by(k - 1, |a, b| a.1.power(middle).total_cmp(&b.1.power(middle)));
        let mut others = self.rivals.split_off(k);
        let (mut widest, mut pair) = (0.0, None);
        others.retain(|&(_, other)| {
            let mut contends = false;
            for &(_, leader) in &self.rivals {
                for &at in &self.vertices {
                    let terms = |disk: Disk| disk.centre.dot(disk.centre) + disk.range * disk.range;
                    let rounding = TIE * (terms(leader) + terms(other) + at.dot(at));
                    let lead = leader.power(at) - other.power(at) - rounding;
                    contends |= lead > 0.0;
                    if lead > widest {
                        (widest, pair) = (lead, Some([leader, other]));
                    }
                }
            }
            contends
        });
        self.rivals.append(&mut others);
        pair
    }

    /// The part where `near` has no more power than `far`.
    fn side(&self, near: Disk, far: Disk) -> Self {
        let excess = |at: Point| near.power(at) - far.power(at);
        let mut vertices = Vec::with_capacity(self.vertices.len() + 1);
        for (index, &start) in self.vertices.iter().enumerate() {
            let end = self.vertices[(index + 1) % self.vertices.len()];
            let (from, to) = (excess(start), excess(end));
            vertices.extend((from <= 0.0).then_some(start));
            let is_way_back = self.vertices.len() == 2 && index == 1;
            if (from < 0.0 && to > 0.0 || from > 0.0 && to < 0.0) && !is_way_back {
                vertices.push(start.toward(end, from / (from - to)));
            }
        }
        Self { vertices, rivals: self.rivals.clone() }
    }
}
