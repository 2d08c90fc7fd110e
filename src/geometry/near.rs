//! Distances from very many points to banks or sites.
//!
//! Neighbours mostly have the same answer for the same reason. So each cell of a grid remembers
//! the last reason found in it, and a point goes to the tree only if that reason fails for it.

use rayon::prelude::*;
use rstar::{AABB, PointDistance, RTree, RTreeObject};

use super::Point;

/// The fewest points for which it pays to start an empty [`Memo`].
pub(crate) const BATCH: usize = 1 << 16;

/// A segment, or a point as a segment of no length.
#[derive(Clone, Copy, Debug)]
struct Segment {
    ends: [Point; 2],
    index: usize,
}

fn array(point: Point) -> [f64; 3] {
    [point.x, point.y, point.z]
}

impl RTreeObject for Segment {
    type Envelope = AABB<[f64; 3]>;

    /// Building a tree calls this for every comparison, and `from_corners` is several times slower.
    #[inline]
    fn envelope(&self) -> Self::Envelope {
        let [a, b] = self.ends;
        let lower = [a.x.min(b.x), a.y.min(b.y), a.z.min(b.z)];
        AABB::from_bounds(lower, [a.x.max(b.x), a.y.max(b.y), a.z.max(b.z)])
    }
}

impl PointDistance for Segment {
    fn distance_2(&self, &[x, y, z]: &[f64; 3]) -> f64 {
        let point = Point::new(x, y, z);
        point.distance_squared(point.onto_segment(self.ends[0], self.ends[1]))
    }
}

/// Lines or points, indexed by position.
#[derive(Clone, Debug)]
pub(crate) struct Near(RTree<Segment>);

impl Near {
    pub fn lines<'a>(lines: impl IntoIterator<Item = &'a Vec<Point>>) -> Self {
        let edges = lines.into_iter().flat_map(|line| line.windows(2));
        Self::new(edges.map(|edge| [edge[0], edge[1]]))
    }

    pub fn points(points: impl IntoIterator<Item = Point>) -> Self {
        Self::new(points.into_iter().map(|point| [point; 2]))
    }

    fn new(segments: impl Iterator<Item = [Point; 2]>) -> Self {
        Self(RTree::bulk_load(
            segments.zip(0..).map(|(ends, index)| Segment { ends, index }).collect(),
        ))
    }

    /// Infinite if there is nothing.
    pub fn distance(&self, point: Point) -> f64 {
        self.nearest(point).map_or(f64::INFINITY, |(_, distance)| distance)
    }

    fn nearest(&self, point: Point) -> Option<(&Segment, f64)> {
        let segment = self.0.nearest_neighbor(array(point))?;
        Some((segment, segment.distance_2(&array(point)).sqrt()))
    }

    /// The nearest point of any segment, and that segment's index.
    pub fn foot(&self, point: Point) -> Option<(Point, usize)> {
        let segment = self.0.nearest_neighbor(array(point))?;
        Some((point.onto_segment(segment.ends[0], segment.ends[1]), segment.index))
    }

    /// Each segment's index and distance, the nearest first.
    pub fn by_distance(&self, point: Point) -> impl Iterator<Item = (usize, f64)> {
        let segments = self.0.nearest_neighbor_iter_with_distance_2(array(point));
        segments.map(|(segment, squared)| (segment.index, squared.sqrt()))
    }

    /// A side for the cells of a [`Memo`] about ranges of this length.
    pub(crate) fn cell_side(&self, range: f64) -> f64 {
        if self.0.size() == 0 {
            return 1.0;
        }
        let bounds = self.0.root().envelope();
        let [low, high] = [bounds.lower(), bounds.upper()];
        let extent = (high[0] - low[0]).hypot(high[1] - low[1]);
        if range.is_finite() { (range / 2.0).max(extent / 4096.0) } else { extent / 256.0 }
    }

    /// For each point, whether it lies within `limit` or else is `excused`.
    pub fn within(
        &self,
        points: &[Point],
        limit: f64,
        excused: impl Fn(usize) -> bool + Sync,
    ) -> Vec<bool> {
        let new_memo = || Memo::new(points.len(), self.cell_side(limit));
        let judge = |memo: &mut Memo<Option<(Segment, Point, f64)>>,
                     (index, &point): (usize, &Point)| {
            let known = memo.at(point);
            if let Some((segment, probe, clearance)) = known {
                if segment.distance_2(&array(point)).sqrt() <= limit {
                    return true;
                } else if *clearance - probe.distance(point) > limit * (1.0 + 1e-9) {
                    return excused(index);
                }
            }
            excused(index) || {
                *known = self.nearest(point).map(|(&segment, distance)| (segment, point, distance));
                known.is_some_and(|(.., distance)| distance <= limit)
            }
        };
        points.par_iter().enumerate().with_min_len(BATCH).map_init(new_memo, judge).collect()
    }
}

/// A slot for each cell of a grid. Cells may share a slot, so what it holds is only a guess.
pub(crate) struct Memo<T> {
    slots: Vec<T>,
    cells_per_unit: f64,
}

impl<T: Clone + Default> Memo<T> {
    pub fn new(points: usize, cell_side: f64) -> Self {
        let slots = vec![T::default(); points.clamp(1, 1 << 14).next_power_of_two()];
        Self { slots, cells_per_unit: cell_side.recip() }
    }

    pub fn at(&mut self, point: Point) -> &mut T {
        let [x, y] = [point.x, point.y].map(|value| (value * self.cells_per_unit) as i64 as u64);
        let hash = (x.wrapping_mul(0x9E37_79B9) ^ y).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40;
        let slot = hash as usize & (self.slots.len() - 1);
        &mut self.slots[slot]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn remembered_answers_agree_with_measuring_each_point() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut point = || Point::planar(random.f64() * 100.0 - 50.0, random.f64() * 100.0);
        let line: Vec<_> = (0..6).map(|_| point()).collect();
        let points: Vec<_> = (0..20_000).map(|_| point()).collect();
        let near = Near::lines([&line]);
        for limit in [0.0, 2.0, 15.0] {
            let reaches = |&point: &Point| {
                line.windows(2)
                    .any(|edge| point.distance(point.onto_segment(edge[0], edge[1])) <= limit)
            };
            let expected: Vec<_> = points.iter().map(reaches).collect();
            assert_eq!(near.within(&points, limit, |_| false), expected);
        }
    }
}
