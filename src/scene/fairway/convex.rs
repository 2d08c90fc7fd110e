//! Convex shapes, and cutting them.

use crate::{
    geometry::Point,
    scene::river::edges::{left, unit},
};

/// A convex polygon, a segment or a point, by its vertices in order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Convex(pub Vec<Point>);

/// The half of the flat map from which `outward`, a unit vector, points away.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HalfPlane {
    pub through: Point,
    pub outward: Point,
}

impl HalfPlane {
    /// All that lies to the right of a directed line.
    pub fn right_of(through: Point, direction: Point) -> Self {
        Self { through, outward: left(unit(direction)) }
    }

    /// How far outside a place lies.
    #[inline]
    pub fn excess(&self, place: Point) -> f64 {
        (place - self.through).dot(self.outward)
    }

    pub fn opposite(self) -> Self {
        Self { outward: self.outward * -1.0, ..self }
    }
}

impl Convex {
    /// The mean of the vertices.
    pub fn middle(&self) -> Point {
        let offsets = self.0.iter().fold(Point::default(), |sum, &at| sum + (at - self.0[0]));
        self.0.first().map_or(offsets, |&first| first + offsets * (self.0.len() as f64).recip())
    }

    /// The part where a linear function is not positive. It may have no vertex.
    pub fn part(&self, excess: impl Fn(Point) -> f64) -> Self {
        let mut vertices = Vec::with_capacity(self.0.len() + 1);
        for (index, &start) in self.0.iter().enumerate() {
            let end = self.0[(index + 1) % self.0.len()];
            let (from, to) = (excess(start), excess(end));
            vertices.extend((from <= 0.0).then_some(start));
            let is_way_back = self.0.len() == 2 && index == 1;
            if (from < 0.0 && to > 0.0 || from > 0.0 && to < 0.0) && !is_way_back {
                vertices.push(start.toward(end, from / (from - to)));
            }
        }
        Self(vertices)
    }

    /// The parts inside and outside.
    pub fn cut(&self, half: HalfPlane) -> [Self; 2] {
        [self.part(|at| half.excess(at)), self.part(|at| -half.excess(at))]
    }

    /// Whether some of it lies more than `margin` outside.
    #[inline]
    pub fn leaves(&self, half: HalfPlane, margin: f64) -> bool {
        self.0.iter().any(|&at| half.excess(at) > margin)
    }

    /// The two vertices that are farthest apart. It must have a vertex.
    pub fn diameter(&self) -> [Point; 2] {
        let pairs = self
            .0
            .iter()
            .enumerate()
            .flat_map(|(index, &a)| self.0[..index].iter().map(move |&b| [a, b]));
        let length = |[a, b]: &[Point; 2]| a.distance_squared(*b);
        pairs.max_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or([self.0[0]; 2])
    }
}
