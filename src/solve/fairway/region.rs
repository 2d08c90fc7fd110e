//! Finds the duties of some radars over the patches of a fairway.

use rayon::prelude::*;

use super::{
    duty::{Corner, Duty, Watcher},
    power::{self, Circle},
    shaded::Survey,
};
use crate::{
    geometry::Point,
    scene::{
        fairway::cells::{Ball, Grid, Patch},
        sight::Sight,
    },
};

/// Under sight lines a radar is thought of for points this many times as far as its range.
const GROWTH: f64 = 1.25;

/// Widens what is searched, so that rounding hides nothing.
pub(super) const ROOM: f64 = 1.001;

/// Patches of which every point needs `k` watchers.
#[derive(Clone, Copy)]
pub(super) struct Region<'a> {
    pub grid: &'a Grid<'a>,
    pub patches: &'a [&'a Patch],
    pub k: usize,
    pub sight: Option<&'a Sight>,
}

impl<'a> Region<'a> {
    pub fn touched_by(&self, circles: &[Circle]) -> Vec<&'a Patch> {
        let touches = |Ball { centre, radius }: Ball, circle: &Circle| {
            centre.distance(circle.centre) <= (radius + circle.range) * ROOM
        };
        let patches = self.patches.iter().copied();
        patches.filter(|patch| circles.iter().any(|circle| touches(patch.ball, circle))).collect()
    }

    /// The duties in each patch. The watchers cover the region if, and only if, they meet them all.
    pub fn duties(&self, watchers: &[Watcher]) -> Vec<Vec<Duty>> {
        self.descend(self.patches, watchers, &(0..watchers.len()).collect::<Vec<_>>())
    }

    fn descend(&self, patches: &[&Patch], watchers: &[Watcher], among: &[usize]) -> Vec<Vec<Duty>> {
        let ball = Ball::around(patches.iter().map(|patch| patch.ball));
        let among = &self.contenders(ball, watchers, among);
        match (patches, self.sight) {
            ([], _) => Vec::new(),
            ([patch], None) => vec![self.in_range(patch, watchers, among)],
            ([patch], Some(sight)) => {
                vec![Survey::new(self.grid, sight, self.k, watchers, among).of(patch)]
            }
            _ => {
                let halves = patches.par_chunks(patches.len().div_ceil(2));
                halves.flat_map_iter(|half| self.descend(half, watchers, among)).collect()
            }
        }
    }

    /// The watchers that may be among the k of least power somewhere in the ball. Under sight lines
    /// a nearer one may be blind there, so all count that nearly reach it.
    fn contenders(&self, ball: Ball, watchers: &[Watcher], among: &[usize]) -> Vec<usize> {
        let power = |watcher: usize, shift: f64, growth: f64| {
            let Circle { centre, range } = watchers[watcher].circle;
            (centre.distance(ball.centre) + shift).max(0.0).powi(2) - (growth * range).powi(2)
        };
        let (limit, growth) = if self.sight.is_some() {
            (0.0, GROWTH)
        } else if among.len() <= self.k {
            (f64::INFINITY, 1.0)
        } else {
            let mut highest: Vec<f64> =
                among.iter().map(|&at| power(at, ball.radius, 1.0)).collect();
            (*highest.select_nth_unstable_by(self.k - 1, f64::total_cmp).1, 1.0)
        };
        among.iter().copied().filter(|&at| power(at, -ball.radius, growth) <= limit).collect()
    }

    fn in_range(&self, patch: &Patch, watchers: &[Watcher], among: &[usize]) -> Vec<Duty> {
        let mut duties = Vec::new();
        let mut assign = |shape: &[Point], is_fairway: &dyn Fn(Point) -> bool| {
            let circles = among.iter().map(|&at| (at, watchers[at].circle));
            power::divide(shape, circles, self.k, |tile, leaders| {
                let corners = tile.0.iter().copied().filter(|&at| is_fairway(at)).map(Corner::at);
                duties.extend(corners.flat_map(|corner| Duty::all(corner, leaders, self.k)));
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
