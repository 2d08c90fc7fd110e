//! The centres and radii among which one disk may choose.

use super::{
    border::Member,
    freedom::{Freedom, scatter},
};
use crate::{
    geometry::Point,
    solve::cover::{covering::Covering, disk::Disk},
};

/// A region gives one centre once its radius is within this share of a step.
const REGION_STEPS: f64 = 0.7;

/// A disk chooses among at most this many centres for each step.
const CENTRES_TO_A_STEP: usize = 8;

/// A radius, counted in steps from the least.
pub type Level = i16;

pub struct Choices {
    pub centres: Vec<Point>,
    pieces: Vec<u32>,
    pub levels: usize,
    least: f64,
    step: f64,
    /// By centre and then level, what the disk costs with all that hang from it.
    pub costs: Vec<f64>,
}

impl Choices {
    pub fn new(covering: &Covering, member: &Member, freedom: Freedom) -> Self {
        let Member { disk, play, .. } = *member;
        let steps = freedom.steps;
        let (pieces, centres) = places(covering, &disk, play, freedom);
        let step = play / (2 * steps) as f64;
        let least = (disk.radius - play).max(0.0) * (1.0 + 1e-12);
        let levels = 4 * steps + 1;
        let mut choices = Self { centres, pieces, levels, least, step, costs: Vec::new() };
        let floors = choices.levels_for(member.own.iter().copied());
        for ((centre, &piece), floor) in choices.centres.iter().zip(&choices.pieces).zip(floors) {
            let stand = covering.piece(piece);
            // It goes on holding the targets that lie deep inside it.
            let inner = ((centre.distance(disk.centre) / step).ceil() as usize).max(floor as usize);
            choices.costs.extend((0..levels).map(|level| {
                if level < inner {
                    return f64::INFINITY;
                }
                stand.stand_cost + covering.law.of(least + step * level as f64, stand.max_range)
            }));
        }
        choices
    }

    /// The least level that reaches this far, or `levels` if none does.
    #[inline(always)]
    fn level(&self, squared: f64) -> Level {
        let steps = (squared.sqrt() - self.least) / self.step;
        (steps + 1.0).clamp(0.0, self.levels as f64) as Level
    }

    pub fn level_at(&self, centre: usize, point: Point) -> Level {
        self.level(self.centres[centre].distance_squared(point))
    }

    /// For each centre, the least level that holds all the points.
    pub fn levels_for(&self, points: impl Iterator<Item = Point>) -> Vec<Level> {
        let mut farthest = vec![0.0; self.centres.len()];
        for point in points {
            for (farthest, centre) in farthest.iter_mut().zip(&self.centres) {
                let squared = centre.distance_squared(point);
                *farthest = if squared > *farthest { squared } else { *farthest };
            }
        }
        farthest.into_iter().map(|squared| self.level(squared)).collect()
    }

    /// The cheapest centre and level, given each centre's least level.
    pub fn cheapest(&self, floors: &[Level]) -> Option<(usize, Level)> {
        let (mut best, mut least) = (None, f64::INFINITY);
        for (centre, (costs, &floor)) in self.costs.chunks(self.levels).zip(floors).enumerate() {
            for (level, &cost) in (floor..).zip(&costs[floor as usize..]) {
                if cost < least {
                    (best, least) = (Some((centre, level)), cost);
                }
            }
        }
        best
    }

    pub fn disk(&self, covering: &Covering, (centre, level): (usize, Level)) -> Option<Disk> {
        let radius = self.least + self.step * f64::from(level);
        covering.tight_disk(self.pieces[centre], self.centres[centre], radius * radius)
    }
}

/// Places to stand within `play` of a disk's centre, about a step apart, with their pieces.
fn places(covering: &Covering, disk: &Disk, play: f64, freedom: Freedom) -> (Vec<u32>, Vec<Point>) {
    let spacing = play / freedom.steps as f64;
    let mut found = vec![(disk.piece, disk.centre)];
    let mut pending = Vec::from_iter(covering.stands.root().filter(|_| !covering.one_per_site));
    while let Some(region) = pending.pop() {
        if region.centre.distance(disk.centre) - region.radius > play {
            continue;
        }
        if region.radius > REGION_STEPS * spacing {
            pending.extend(covering.stands.halves(&region));
            continue;
        }
        let (index, piece) = covering.stands.first_piece(&region);
        let [from, to] = region.part;
        let centre = piece.start.toward(piece.end, from + (to - from) * scatter(freedom.seed, 0));
        if centre.distance(disk.centre) <= play {
            found.push((index, centre));
        }
    }
    // Sites can fill an area, and the work grows with the square of their number.
    let stride = found.len().div_ceil(CENTRES_TO_A_STEP * freedom.steps);
    found.into_iter().step_by(stride).unzip()
}
