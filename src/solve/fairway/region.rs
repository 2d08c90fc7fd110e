//! Some patches of one fairway: who can watch them, and what given radars miss there.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{
    duty::{Corner, Duty, Eye, Watcher},
    power::{self, Circle},
    shaded::Survey,
    supply::Supply,
    task::{Spot, Waters},
};
use crate::{
    geometry::Point,
    scene::{
        ExistingRadar,
        fairway::cells::{Ball, Grid, Patch},
        sight::Sight,
    },
    solve::instance::Placement,
};

/// Under sight lines a radar is thought of for points this many times as far as its range.
const GROWTH: f64 = 1.25;

/// What a point must have to count as watched.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Test {
    Range,
    Sight,
    /// Specks that no plan can serve, too fine to have been left out, need only be in range.
    SightButForSpecks,
}

#[derive(Clone, Copy)]
pub(super) struct Region<'a> {
    pub supply: &'a Supply<'a>,
    /// The fairway, and its index in the task.
    pub waters: Waters<'a>,
    pub fairway: usize,
    pub grid: &'a Grid<'a>,
    pub patches: &'a [&'a Patch],
    /// Radars of the plan that watch too, but are not to be changed.
    pub fixed: &'a [Placement],
    pub test: Test,
}

impl<'a> Region<'a> {
    pub fn k(&self) -> usize {
        self.waters.k as usize
    }

    pub fn sight(&self) -> Option<&'a Sight> {
        self.waters.sight.filter(|_| self.test != Test::Range)
    }

    pub fn touched_by(&self, circles: &[Circle]) -> Vec<&'a Patch> {
        let patches = self.patches.iter().copied();
        patches.filter(|patch| circles.iter().any(|circle| circle.touches(patch.ball))).collect()
    }

    pub fn watcher(&self, radar: &Placement) -> Watcher<'a> {
        let Circle { centre, range } = self.supply.circle(radar);
        let seen = self.waters.sight.zip(radar.stand);
        let range = seen.map_or(range, |(sight, at)| sight.useful_range(sight.mast(at), range));
        Watcher { circle: Circle { centre, range }, eye: self.eye(radar) }
    }

    pub fn eye(&self, radar: &Placement) -> Eye<'a> {
        self.sight().zip(radar.stand).map_or(Eye::Open, |(sight, stand)| Eye::Stand(sight, stand))
    }

    /// The radars in their order, and then the fixed and the existing ones.
    pub fn watchers(&self, radars: &[Placement]) -> Vec<Watcher<'a>> {
        let planned = radars.iter().chain(self.fixed).map(|radar| self.watcher(radar));
        planned.chain(self.existing()).collect()
    }

    fn existing(&self) -> impl Iterator<Item = Watcher<'a>> {
        self.waters.existing.iter().map(|ExistingRadar { mast, range, .. }| {
            let range = self.waters.sight.map_or(*range, |sight| sight.useful_range(mast, *range));
            let eye = self.sight().map_or(Eye::Open, |sight| Eye::Mast(sight, mast));
            Watcher { circle: Circle { centre: mast.position, range }, eye }
        })
    }

    /// How many radars one place can give to a point.
    pub fn radars_per_place(&self) -> usize {
        if self.supply.is_one_per_site() { 1 } else { self.k() }
    }

    /// The offers that can watch a corner.
    pub fn seeing(&self, corner: Corner) -> impl Iterator<Item = Placement> {
        self.supply.offers(corner.point).filter(move |radar| self.eye(radar).suits(corner))
    }

    /// How many of the `tried` nearest stands see a point.
    pub fn viewers(&self, point: Point, tried: usize) -> usize {
        self.supply.offers(point).take(tried).filter(|radar| self.eye(radar).sees(point)).count()
    }

    /// How many radars a point needs besides the existing ones.
    fn demand(&self, corner: Corner) -> u32 {
        let watching = self.existing().filter(|watcher| watcher.watches(corner));
        self.waters.k - watching.take(self.k()).count() as u32
    }

    /// The nearest offers, each on a site of its own, that give a corner all that it needs. None if
    /// no plan does.
    pub fn service(&self, corner: Corner) -> Option<Vec<Placement>> {
        let places = (self.demand(corner) as usize).div_ceil(self.radars_per_place());
        let mut sites = FxHashSet::default();
        let apart = self.seeing(corner).filter(|radar| sites.insert(self.supply.site(radar)));
        Some(apart.take(places).collect::<Vec<_>>()).filter(|found| found.len() == places)
    }

    pub fn can_serve(&self, corner: Corner) -> bool {
        self.service(corner).is_some()
    }

    /// Those of some points that a plan both must and can serve.
    pub fn spots(&self, points: impl IntoParallelIterator<Item = Point>) -> Vec<Spot> {
        let spot = |position| {
            let (corner, fairway) = (Corner::at(position), self.fairway);
            let spot = Spot { position, fairway, demand: self.demand(corner) };
            (spot.demand > 0 && self.can_serve(corner)).then_some(spot)
        };
        points.into_par_iter().filter_map(spot).collect()
    }

    /// For each patch, the duties that are not met.
    pub fn misses(&self, watchers: &[Watcher]) -> Vec<Vec<Duty>> {
        let is_owed = |duty: &Duty| self.test == Test::Sight || self.can_serve(duty.corner);
        self.each_patch(watchers, |patch, among| {
            let mut duties = Vec::new();
            if self.sight().is_some() {
                duties = Survey::new(self.grid, self.waters, watchers, among).duties(patch);
                duties.retain(|duty| !duty.is_met(watchers) && is_owed(duty));
            }
            // Range is tested at every point, though sight may have passed over some.
            if duties.is_empty() {
                duties = self.duties(patch, watchers, among);
                duties.retain(|duty| !duty.is_met(watchers));
            }
            duties
        })
    }

    /// Visits each patch with the watchers that contend for it.
    fn each_patch(
        &self,
        watchers: &[Watcher],
        visit: impl Fn(&Patch, &[usize]) -> Vec<Duty> + Sync,
    ) -> Vec<Vec<Duty>> {
        let (all, size) = (Vec::from_iter(0..watchers.len()), self.patches.len().isqrt().max(1));
        let runs = self.patches.par_chunks(size).flat_map(|run| {
            let ball = Ball::around(run.iter().map(|patch| patch.ball));
            let (among, visit) = (self.contenders(ball, watchers, &all), &visit);
            run.par_iter().map(move |at| visit(at, &self.contenders(at.ball, watchers, &among)))
        });
        runs.collect()
    }

    /// The watchers that may be among the k of least power somewhere in the ball. Under sight lines
    /// a nearer one may be blind there, so all count that nearly reach it.
    fn contenders(&self, ball: Ball, watchers: &[Watcher], among: &[usize]) -> Vec<usize> {
        let power = |watcher: usize, shift: f64, growth: f64| {
            let Circle { centre, range } = watchers[watcher].circle;
            (centre.distance(ball.centre) + shift).max(0.0).powi(2) - (growth * range).powi(2)
        };
        let (limit, growth) = if self.sight().is_some() {
            (0.0, GROWTH)
        } else if among.len() <= self.k() {
            (f64::INFINITY, 1.0)
        } else {
            let mut highest = Vec::from_iter(among.iter().map(|&at| power(at, ball.radius, 1.0)));
            (*highest.select_nth_unstable_by(self.k() - 1, f64::total_cmp).1, 1.0)
        };
        among.iter().copied().filter(|&at| power(at, -ball.radius, growth) <= limit).collect()
    }

    fn duties(&self, patch: &Patch, watchers: &[Watcher], among: &[usize]) -> Vec<Duty> {
        let (k, mut duties) = (self.k(), Vec::new());
        let mut assign = |shape: &[Point], is_fairway: &dyn Fn(Point) -> bool| {
            let circles = among.iter().map(|&at| (at, watchers[at].circle));
            power::divide(shape, circles, k, |tile, leaders| {
                let corners = tile.0.iter().copied().filter(|&at| is_fairway(at));
                let corners = corners.map(|at| Corner { needs_sight: false, ..Corner::at(at) });
                duties.extend(corners.flat_map(|corner| Duty::all(corner, leaders, k)));
            });
        };
        // Where the shore cuts a tile of the square, the shore's own segments give the vertices.
        let Grid { frame, area, .. } = self.grid;
        let is_in_area = |at| patch.cell.shores.is_empty() || area.contains(frame.flatten(at));
        patch.square.iter().for_each(|square| assign(square, &is_in_area));
        patch.segments.iter().for_each(|segment| assign(segment, &|_| true));
        duties
    }
}
