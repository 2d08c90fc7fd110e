//! Where radars may stand, and how far they could reach from there.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{
    duty::{Corner, Duty, Eye, Watcher},
    power::Circle,
    region::Region,
    task::Task,
};
use crate::{
    geometry::{Near, Point},
    scene::{Stands, cost::RANGE_SLACK, fairway::cells::Ball},
    solve::instance::Placement,
};

pub(super) struct Supply<'a> {
    pub task: Task<'a>,
    /// The edges of the banks, or the stands.
    near: Near,
    /// The longest range anywhere.
    longest: f64,
}

impl<'a> Supply<'a> {
    pub fn new(task: Task<'a>) -> Self {
        let (near, limit) = match task.instance.stands {
            Stands::Banks { lines, max_range, .. } => (Near::lines(lines), *max_range),
            Stands::Sites { stands, .. } => (
                Near::points(stands.iter().map(|stand| stand.position)),
                stands.iter().fold(0.0, |most, stand| stand.max_range.max(most)),
            ),
        };
        Self { task, near, longest: task.instance.law.longest_range(limit).unwrap_or(0.0) }
    }

    fn terms(&self, radar: &Placement) -> (f64, f64) {
        self.task.instance.stands.terms(radar.stand)
    }

    pub fn has_terrain(&self) -> bool {
        self.task.sight.is_some_and(|sight| sight.terrain().is_some())
    }

    /// Infinite if the radar cannot reach so far.
    pub fn cost(&self, radar: &Placement) -> f64 {
        let (site_cost, limit) = self.terms(radar);
        site_cost + self.task.instance.law.of(radar.reach, limit)
    }

    pub fn total_cost(&self, radars: &[Placement]) -> f64 {
        radars.iter().map(|radar| self.cost(radar)).sum()
    }

    /// The range of the radar that an average unit of cost is spent on.
    pub fn typical_range(&self, radars: &[Placement]) -> f64 {
        let weighted = |radar| self.cost(radar) * self.watcher(radar).circle.range;
        radars.iter().map(weighted).sum::<f64>() / self.total_cost(radars)
    }

    pub fn longest_range(&self, radar: &Placement) -> f64 {
        self.task.instance.law.longest_range(self.terms(radar).1).unwrap_or(0.0)
    }

    pub fn watcher(&self, radar: &Placement) -> Watcher<'a> {
        let setting = self.task.instance.law.setting(radar.reach, self.terms(radar).1);
        let circle =
            Circle { centre: radar.position, range: setting.map_or(0.0, |setting| setting.range) };
        Watcher { circle, eye: self.eye(radar) }
    }

    pub fn eye(&self, radar: &Placement) -> Eye<'a> {
        self.task
            .sight
            .zip(radar.stand)
            .map_or(Eye::Open, |(sight, stand)| Eye::Stand(sight, stand))
    }

    /// The radars in their order, and then the existing ones.
    pub fn watchers(&self, radars: &[Placement]) -> Vec<Watcher<'a>> {
        radars.iter().map(|radar| self.watcher(radar)).chain(self.existing()).collect()
    }

    fn existing(&self) -> impl Iterator<Item = Watcher<'a>> {
        self.task.existing.iter().map(|radar| Watcher {
            circle: Circle { centre: radar.mast.position, range: radar.range },
            eye: self.task.sight.map_or(Eye::Open, |sight| Eye::Mast(sight, &radar.mast)),
        })
    }

    /// For each patch, the duties that are not met. Under sight lines a patch may hold specks, too
    /// fine to have been left out, that no plan can serve. They are passed over.
    pub fn misses(&self, region: Region, watchers: &[Watcher]) -> Vec<Vec<Duty>> {
        let is_owed = |duty: &Duty| region.sight.is_none() || self.can_serve(duty.corner);
        let mut duties = region.duties(watchers);
        duties
            .par_iter_mut()
            .for_each(|duties| duties.retain(|duty| !duty.is_met(watchers) && is_owed(duty)));
        duties
    }

    pub fn site(&self, radar: &Placement) -> Option<usize> {
        radar.stand.map(|stand| self.task.instance.stands.list()[stand].site)
    }

    pub fn is_one_per_site(&self) -> bool {
        matches!(self.task.instance.stands, Stands::Sites { one_per_site: true, .. })
    }

    /// How many radars one place can give to a point.
    pub fn radars_per_place(&self) -> usize {
        if self.is_one_per_site() { 1 } else { self.task.k as usize }
    }

    /// Radars that just reach a point, whatever their limits, nearest first: one on each stand, or
    /// one on the nearest bank.
    pub fn nearest(&self, point: Point) -> impl Iterator<Item = Placement> {
        let (foot, stands) = match self.task.instance.stands {
            Stands::Banks { .. } => (self.near.foot(point), None),
            Stands::Sites { stands, .. } => {
                let nearest = self.near.by_distance(point);
                (None, Some(nearest.map(|(stand, _)| (stands[stand].position, Some(stand)))))
            }
        };
        let places =
            foot.map(|(foot, _)| (foot, None)).into_iter().chain(stands.into_iter().flatten());
        places.map(move |(position, stand)| Placement {
            position,
            reach: position.distance(point),
            stand,
        })
    }

    /// Whether the longest range of all spans two points.
    pub fn is_near(&self, first: Point, second: Point) -> bool {
        first.distance(second) * (1.0 - RANGE_SLACK) <= self.longest
    }

    /// Those of [`nearest`](Self::nearest) that can reach some of a ball, each set to do no more.
    pub fn offers(&self, ball: Ball) -> impl Iterator<Item = Placement> {
        self.nearest(ball.centre)
            .map(move |radar| Placement { reach: (radar.reach - ball.radius).max(0.0), ..radar })
            .take_while(|radar| radar.reach * (1.0 - RANGE_SLACK) <= self.longest)
            .filter(|radar| self.cost(radar).is_finite())
    }

    /// The offers that can watch a corner.
    pub fn seeing(&self, corner: Corner) -> impl Iterator<Item = Placement> {
        let offers = self.offers(Ball { centre: corner.point, radius: 0.0 });
        offers.filter(move |radar| self.eye(radar).sees(corner.inside))
    }

    /// How many radars a point of the fairway needs besides the existing ones.
    pub fn demand(&self, corner: Corner) -> u32 {
        let watching = self.existing().filter(|watcher| watcher.watches(corner));
        self.task.k - watching.take(self.task.k as usize).count() as u32
    }

    /// The nearest offers, each on a site of its own, that give a corner all that it needs. None if
    /// no plan does.
    pub fn service(&self, corner: Corner) -> Option<Vec<Placement>> {
        let places = (self.demand(corner) as usize).div_ceil(self.radars_per_place());
        let mut sites = FxHashSet::default();
        let apart = self.seeing(corner).filter(|radar| sites.insert(self.site(radar)));
        Some(apart.take(places).collect::<Vec<_>>()).filter(|found| found.len() == places)
    }

    pub fn can_serve(&self, corner: Corner) -> bool {
        self.service(corner).is_some()
    }
}
