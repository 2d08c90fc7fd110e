//! Shares a convex shape out among circles.
//!
//! A point's power to a circle is its squared distance less the squared range, so the circle holds
//! the point if that is not positive. Two powers differ by a linear function, so the places where
//! the same k circles have the least power form convex tiles. A circle that holds a tile's vertices
//! holds all of it: only vertices need testing, and the worst point is one of them.

use crate::{
    geometry::Point,
    scene::{
        cost::RANGE_SLACK,
        fairway::{cells::Ball, convex::Convex},
    },
};

/// Powers that differ by less than this share of their terms count as equal.
const TIE: f64 = 1e-13;

/// What rounding may move a point, as a share of its coordinates.
const ROUNDING: f64 = 1e-15;

/// Widens what is searched, so that rounding hides nothing.
pub(super) const ROOM: f64 = 1.001;

#[derive(Clone, Copy, Debug)]
pub(super) struct Circle {
    pub centre: Point,
    pub range: f64,
}

impl From<Circle> for Ball {
    fn from(Circle { centre, range }: Circle) -> Self {
        Self { centre, radius: range }
    }
}

impl Circle {
    pub fn holds(&self, point: Point) -> bool {
        let rounding = ROUNDING * (point.x.abs() + point.y.abs());
        self.centre.distance(point) <= self.range * (1.0 + RANGE_SLACK) + rounding
    }

    /// False only if it holds none of the ball.
    pub fn touches(&self, ball: Ball) -> bool {
        self.centre.distance(ball.centre) <= (self.range + ball.radius) * ROOM
    }

    pub fn power(&self, point: Point) -> f64 {
        self.centre.distance_squared(point) - self.range * self.range
    }
}

/// Visits tiles that make up a shape, each with the numbers of the circles, `k` if there are so
/// many, that have the least power throughout it.
pub(super) fn divide(
    shape: &[Point],
    circles: impl Iterator<Item = (usize, Circle)>,
    k: usize,
    mut visit: impl FnMut(&Convex, &[usize]),
) {
    // Measuring from nearby keeps rounding small beside the ranges.
    let Some(&origin) = shape.first() else { return };
    let moved = |(number, circle): (usize, Circle)| {
        (number, Circle { centre: circle.centre - origin, ..circle })
    };
    let shape = Convex(shape.iter().map(|&at| at - origin).collect());
    let mut open = vec![Tile { shape, rivals: circles.map(moved).collect() }];
    while let Some(mut tile) = open.pop() {
        if let Some([a, b]) = tile.dispute(k) {
            open.extend([tile.side(a, b), tile.side(b, a)]);
        } else {
            tile.shape.0.iter_mut().for_each(|at| *at = *at + origin);
            let leaders: Vec<usize> = tile.rivals.iter().take(k).map(|rival| rival.0).collect();
            visit(&tile.shape, &leaders);
        }
    }
}

/// A shape, and the numbered circles that contend for it.
struct Tile {
    shape: Convex,
    rivals: Vec<(usize, Circle)>,
}

impl Tile {
    /// Ranks the rivals at the middle, and drops those that never pass one of the first `k`.
    /// Gives the two whose order is most wrong somewhere else.
    fn dispute(&mut self, k: usize) -> Option<[Circle; 2]> {
        if self.rivals.len() <= k {
            return None;
        }
        let middle = self.shape.middle();
        self.rivals
            .select_nth_unstable_by(k - 1, |a, b| a.1.power(middle).total_cmp(&b.1.power(middle)));
        let mut others = self.rivals.split_off(k);
        let (mut widest, mut pair) = (0.0, None);
        others.retain(|&(_, other)| {
            let mut contends = false;
            for &(_, leader) in &self.rivals {
                for &at in &self.shape.0 {
                    let terms = |Circle { centre, range }| centre.dot(centre) + range * range;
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
    fn side(&self, near: Circle, far: Circle) -> Self {
        Self {
            shape: self.shape.part(|at| near.power(at) - far.power(at)),
            rivals: self.rivals.clone(),
        }
    }
}
