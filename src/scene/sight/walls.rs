//! The edges that block sight lines, on the flat map.

use crate::{
    geometry::{Frame, Point},
    scene::river::{
        Area,
        edges::{Edges, coord, left, point, unit},
    },
};

/// A sight line is shifted sideways by this share of what is trimmed from its ends. The shift is
/// the smaller so that a mast in a sharp corner still looks out of it.
const SHIFT_PER_TRIM: f64 = 1e-3;

/// Land that blocks sight.
#[derive(Clone, Debug)]
pub(super) struct Shore {
    pub banks: Edges,
    /// The water with its outline, which also runs across the cuts.
    pub water: Option<(Area, Edges)>,
    pub allowance: f64,
}

impl Shore {
    pub fn new(banks: &[Vec<Point>], water: Option<Area>, allowance: f64) -> Self {
        let water = water.map(|water| {
            let rings = water.polygons.iter().flatten();
            let outline =
                Edges::new(rings.map(|ring| ring.iter().copied().map(point).collect::<Vec<_>>()));
            (water, outline)
        });
        Self { banks: Edges::new(banks), water, allowance }
    }

    fn is_dry(&self, from: Point, to: Point) -> bool {
        self.water.as_ref().is_some_and(|(water, outline)| {
            !water.contains(coord(from)) && outline.crossings(from, to).next().is_none()
        })
    }
}

#[derive(Clone, Debug)]
pub(super) struct Walls {
    pub obstacles: Edges,
    pub shore: Option<Shore>,
    /// So much of each end of a sight line may touch anything.
    pub trim: f64,
    is_empty: bool,
}

impl Walls {
    pub fn new(frame: &Frame, outlines: &[Vec<Point>], shore: Option<Shore>) -> Self {
        let obstacles = Edges::new(outlines);
        let trim = if frame.is_planar() {
            let edges = obstacles.iter().chain(shore.iter().flat_map(|shore| shore.banks.iter()));
            let ends = edges.flat_map(|edge| [edge.start, edge.end]);
            1e-9 * ends.fold(0.0, |largest, end| end.x.abs().max(end.y.abs()).max(largest))
        } else {
            1e-3
        };
        Self { is_empty: outlines.is_empty() && shore.is_none(), obstacles, shore, trim }
    }

    /// How far to either side a sight line may pass.
    pub fn shift(&self) -> f64 {
        self.trim * SHIFT_PER_TRIM
    }

    /// Whether the line from a mast to a target is clear just to its left or just to its right.
    pub fn let_through(&self, mast: Point, target: Point) -> bool {
        if self.is_empty {
            return true;
        }
        let Some([from, to]) = trimmed(mast, target, self.trim) else { return true };
        let shift = left(unit(target - mast)) * self.shift();
        let mut sides = Sides { shifts: [shift, shift * -1.0], clear: [true; 2] };
        sides.cross(&self.obstacles, from, to);
        if let Some(shore) = &self.shore
            && let Some([from, to]) = trimmed(from, to, shore.allowance)
        {
            sides.cross(&shore.banks, from, to);
            return sides.still_clear().any(|shift| !shore.is_dry(from + shift, to + shift));
        }
        sides.still_clear().next().is_some()
    }

    /// The share of the way to `far` up to which targets are seen. It heeds no grazing.
    pub fn seen_share(&self, mast: Point, far: Point) -> f64 {
        let distance = mast.distance(far);
        let past = |skipped: f64, edges: &Edges| {
            let share = (skipped / distance).min(1.0);
            share + (1.0 - share) * edges.clear_share(mast.toward(far, share), far)
        };
        let over_water = self.shore.as_ref().map_or(1.0, |shore| {
            let (skipped, share) = (self.trim + shore.allowance, shore.allowance / distance);
            let start = mast.toward(far, skipped / distance);
            share + if shore.is_dry(start, start) { share } else { past(skipped, &shore.banks) }
        });
        past(self.trim, &self.obstacles).min(over_water)
    }
}

/// The two shifted copies of a sight line.
struct Sides {
    shifts: [Point; 2],
    clear: [bool; 2],
}

impl Sides {
    fn cross(&mut self, walls: &Edges, from: Point, to: Point) {
        let mut near = walls.near(from, to, self.shifts[0].length());
        while self.clear != [false; 2]
            && let Some(wall) = near.next()
        {
            for (clear, &shift) in self.clear.iter_mut().zip(&self.shifts) {
                *clear &= wall.crossing(from + shift, to + shift).is_none();
            }
        }
    }

    fn still_clear(&self) -> impl Iterator<Item = Point> {
        self.shifts.into_iter().zip(self.clear).filter_map(|(shift, clear)| clear.then_some(shift))
    }
}

/// What is left of a segment once `length` is taken from each end.
fn trimmed(from: Point, to: Point, length: f64) -> Option<[Point; 2]> {
    let share = length / from.distance(to);
    (share < 0.5).then(|| [from.toward(to, share), to.toward(from, share)])
}
