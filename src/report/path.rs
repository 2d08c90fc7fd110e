//! Lines and rings on the sheet, simplified only as far as the page's size demands.

use geo::{LineString, Simplify};
use rayon::prelude::*;
use serde::{Serialize, Serializer};

use super::projection::{Bounds, Spot};

/// Spots in order. They are serialised as a flat list of steps, which takes half the digits.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Path(pub Vec<Spot>);

impl Serialize for Path {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let before = std::iter::once(&[0, 0]).chain(&self.0);
        let step = |(spot, before): (&Spot, &Spot)| [spot[0] - before[0], spot[1] - before[1]];
        serializer.collect_seq(self.0.iter().zip(before).flat_map(step))
    }
}

impl FromIterator<Spot> for Path {
    fn from_iter<I: IntoIterator<Item = Spot>>(spots: I) -> Self {
        Self(spots.into_iter().collect())
    }
}

impl Path {
    fn simplify(&mut self, tolerance: i64) {
        if Bounds::of(self.0.iter().copied()).span() < tolerance {
            return self.0.clear();
        }
        let line: LineString = self.0.iter().map(|spot| spot.map(|value| value as f64)).collect();
        let kept = line.simplify_idx(tolerance as f64);
        self.0 = kept.into_iter().map(|index| self.0[index]).collect();
    }
}

/// Brings the shapes down to `budget` vertices in all. Returns how many units a line may have
/// moved, or 0 if they were left to within rounding.
pub(super) fn simplify(shapes: &mut [&mut Vec<Path>], budget: usize) -> i64 {
    let mut tolerance = 1;
    loop {
        shapes.par_iter_mut().for_each(|paths| {
            paths.par_iter_mut().for_each(|path| path.simplify(tolerance));
            paths.retain(|path| !path.0.is_empty());
        });
        // A path's brackets and first spot take about as much room as two more vertices.
        let size = shapes.iter().flat_map(|paths| paths.iter()).map(|path| path.0.len() + 2);
        if size.sum::<usize>() <= budget {
            return 2 * (tolerance - 1);
        }
        tolerance *= 2;
    }
}
