//! How many new radars each target needs, once the existing ones are counted.

use std::borrow::Cow;

use rayon::prelude::*;
use rstar::{
    RTree,
    primitives::{GeomWithData, Rectangle},
};

use super::{ExistingRadar, Problem};
use crate::{cost::RANGE_SLACK, geometry::Point};

/// Farther than any two positions lie apart, and short enough that the tree's areas stay finite.
const ANYWHERE: f64 = 1e18;

impl Problem {
    /// Lowers each point's `k` by the existing radars that see it.
    pub(crate) fn demands<'a>(&self, points: &[Point], k: &'a [u32]) -> Cow<'a, [u32]> {
        if self.existing.is_empty() {
            return Cow::from(k);
        }
        let reach = |radar: &ExistingRadar| radar.range * (1.0 + RANGE_SLACK);
        // A bulk load cuts both ways alike, which on a long thin river gives slivers that overlap.
        let mut tree = RTree::new();
        for radar in &self.existing {
            let (Point { x, y, .. }, half) = (radar.mast.position, reach(radar).min(ANYWHERE));
            let square = Rectangle::from_corners([x - half, y - half], [x + half, y + half]);
            tree.insert(GeomWithData::new(square, radar));
        }
        let remaining = |(&point, &k): (&Point, &u32)| {
            let seeing = tree.locate_all_at_point([point.x, point.y]).filter(|square| {
                let radar = square.data;
                radar.mast.position.distance(point) <= reach(radar)
                    && self.sight.as_ref().is_none_or(|sight| sight.sees_from(&radar.mast, point))
            });
            k - seeing.take(k as usize).count() as u32
        };
        Cow::Owned(points.par_iter().zip(k).map(remaining).collect())
    }
}
