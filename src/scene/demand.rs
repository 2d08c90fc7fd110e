//! How many new radars each target needs, once the existing ones are counted.

use std::borrow::Cow;

use rayon::prelude::*;

use super::{ExistingRadar, Scene};
use crate::{
    geometry::Point,
    scene::{cost::RANGE_SLACK, river::edges::bounds},
};

impl Scene {
    /// Lowers each point's `k` by the existing radars that see it.
    pub fn demands<'a>(&self, points: &[Point], k: &'a [u32]) -> Cow<'a, [u32]> {
        if self.existing.is_empty() {
            return Cow::from(k);
        }
        let mut radars: Vec<_> = self.existing.iter().collect();
        let group = Group::new(&mut radars);
        let remaining =
            |(&point, &k): (&Point, &u32)| group.remaining(point, k, &|it| self.sees(it, point));
        Cow::Owned(points.par_iter().zip(k).map(remaining).collect())
    }

    /// For each existing radar, the targets that it sees and that have no existing radar to spare.
    pub fn at_risk(&self) -> Vec<Vec<usize>> {
        let (points, k) =
            (&self.targets.points, Vec::from_iter(self.targets.k.iter().map(|k| k + 1)));
        let lacking = self.demands(points, &k);
        let own = |radar: &ExistingRadar| {
            (0..points.len())
                .filter(|&at| lacking[at] > 0 && self.sees(radar, points[at]))
                .collect()
        };
        self.existing.par_iter().map(own).collect()
    }

    fn sees(&self, radar: &ExistingRadar, point: Point) -> bool {
        radar.mast.position.distance(point) <= reach(radar)
            && self.sight.as_ref().is_none_or(|sight| sight.sees_from(&radar.mast, point))
    }
}

fn reach(radar: &ExistingRadar) -> f64 {
    radar.range * (1.0 + RANGE_SLACK)
}

/// Radars, halved again and again across their longer side. An R-tree cuts both ways alike, which
/// on a long thin river gives slivers that all overlap.
struct Group<'a> {
    /// The corners of a box round all that they reach.
    reached: [Point; 2],
    members: Members<'a>,
}

enum Members<'a> {
    Few(&'a [&'a ExistingRadar]),
    Halves(Box<[Group<'a>; 2]>),
}

impl<'a> Group<'a> {
    fn new(radars: &'a mut [&'a ExistingRadar]) -> Self {
        let reached = bounds(radars.iter().flat_map(|radar| {
            let corner = Point::planar(reach(radar), reach(radar));
            [radar.mast.position - corner, radar.mast.position + corner]
        }));
        if radars.len() <= 8 {
            return Self { reached, members: Members::Few(radars) };
        }
        let [low, high] = bounds(radars.iter().map(|radar| radar.mast.position));
        let along = |Point { x, y, .. }| if high.x - low.x >= high.y - low.y { x } else { y };
        let half = radars.len() / 2;
        radars.select_nth_unstable_by(half, |a, b| {
            along(a.mast.position).total_cmp(&along(b.mast.position))
        });
        let halves = <[_; 2]>::from(radars.split_at_mut(half)).map(Self::new);
        Self { reached, members: Members::Halves(Box::new(halves)) }
    }

    /// `k`, less the radars that see the point, and never below 0.
    fn remaining(&self, point: Point, k: u32, sees: &impl Fn(&ExistingRadar) -> bool) -> u32 {
        let [low, high] = self.reached;
        if k == 0 || !(low.x..=high.x).contains(&point.x) || !(low.y..=high.y).contains(&point.y) {
            return k;
        }
        match &self.members {
            Members::Few(radars) => {
                k - radars.iter().filter(|radar| sees(radar)).take(k as usize).count() as u32
            }
            Members::Halves(halves) => {
                halves.iter().fold(k, |k, half| half.remaining(point, k, sees))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::{Input, Place, Problem};

    #[test]
    fn demands_agree_with_trying_each_radar() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut at = || [random.f64() * 200.0, random.f64() * 50.0];
        let radars = (0..300).map(|index| Place::new(at()).range(f64::from(index % 12)));
        let builder = Problem::builder().strip(50.0).existing(Input::points(radars)).k(3);
        let problem =
            builder.targets(Input::points((0..2000).map(|_| at()))).build().unwrap().scene;
        let points = &problem.targets.points;
        for (&point, &demand) in points.iter().zip(&*problem.demands(points, &problem.targets.k)) {
            let radars = problem.existing.iter();
            let seeing = radars.filter(|radar| radar.mast.position.distance(point) <= radar.range);
            assert_eq!(demand as usize, 3_usize.saturating_sub(seeing.count()));
        }
    }
}
