//! Finds the duties in one patch under sight lines.
//!
//! The radars that see the middle of a convex shape cut it down to what they all see, and share
//! that out by power. The offcuts are treated likewise. Where that leaves a corner unmet, either it
//! is truly missed or the shape is halved. Flat sight is thus settled at every point. Over terrain,
//! a radar that sees the middle and the corners of a small shape is taken to see all of it.

use std::collections::VecDeque;

use super::{
    duty::{Corner, Duty, Watcher},
    power::{self, Circle},
    task::Waters,
};
use crate::{
    geometry::Point,
    scene::{
        fairway::{
            cells::{Grid, Patch},
            convex::{Convex, HalfPlane},
        },
        river::edges::{flat, unit},
        sight::Clearing,
    },
};

/// Sight at a corner is judged this share of the way to the middle of its tile.
const INSET: f64 = 1e-4;

/// A shadow may reach into what counts as seen by this share of the grid's hairline.
const MARGIN: f64 = 0.1;

/// Beyond k, so many more radars may cut a shape. More give smaller shapes, and fewer more halving.
const SPARE_VIEWERS: usize = 2;

/// A shape with a point that is truly missed is halved down to so many finest cells across.
const MISSED_CELLS: f64 = 2.0;

/// Over terrain, shapes on the edge of a shadow are halved down to this share of a finest cell.
const TERRAIN_CELLS: f64 = 0.4;

/// After so many shapes in one patch, the rest are judged by their corners and middles alone.
const MOST_SHAPES: usize = 50_000;

pub(super) struct Survey<'a> {
    grid: &'a Grid<'a>,
    k: usize,
    watchers: &'a [Watcher<'a>],
    among: &'a [usize],
    is_flat: bool,
    /// Shapes of the flat map that are still to be settled.
    open: VecDeque<Convex>,
    taken: usize,
    duties: Vec<Duty>,
}

impl<'a> Survey<'a> {
    pub fn new(
        grid: &'a Grid,
        waters: Waters,
        watchers: &'a [Watcher],
        among: &'a [usize],
    ) -> Self {
        let (k, is_flat) = (waters.k as usize, !waters.has_terrain());
        let (open, duties) = Default::default();
        Self { grid, k, watchers, among, is_flat, open, taken: 0, duties }
    }

    pub fn duties(mut self, patch: &Patch) -> Vec<Duty> {
        if !self.is_flat {
            self.duties = self.of_corner(Corner::at(self.grid.probe(&patch.cell)));
        }
        // A patch whose probe is hidden needs another radar, and is surveyed once it has that.
        if self.duties.iter().all(|duty| duty.watcher.is_some()) {
            self.open.extend(patch.shapes(self.grid).iter().cloned());
        }
        while let Some(shape) = self.open.pop_front() {
            self.taken += 1;
            self.settle(shape);
        }
        self.duties
    }

    fn settle(&mut self, shape: Convex) {
        let (anchor, margin) = (shape.middle(), MARGIN * self.grid.hairline);
        let mut clearing = Clearing { shape, anchor, offcuts: Vec::new(), margin };
        let middle = self.grid.raise(clearing.anchor);
        let (mut viewers, mut ground) = (Vec::new(), Convex::default());
        let has_room = self.taken < MOST_SHAPES;
        for viewer in self.seeing(middle).take_while(|_| has_room) {
            let (cuts, eye) = (clearing.offcuts.len(), self.watchers[viewer].eye);
            let is_cleared = eye.clear(&mut clearing);
            if ground.0.is_empty() || clearing.offcuts.len() > cuts {
                ground = self.raised(&clearing.shape);
            }
            if is_cleared
                && (self.is_flat || corners(&ground).all(|corner| eye.sees(corner.inside)))
            {
                viewers.push(viewer);
            }
            let holds_all = |viewer: &&usize| {
                ground.0.iter().all(|&at| self.watchers[**viewer].circle.holds(at))
            };
            if viewers.len() == self.k + SPARE_VIEWERS
                || viewers.iter().filter(holds_all).count() == self.k
            {
                break;
            }
        }
        if ground.0.is_empty() {
            ground = self.raised(&clearing.shape);
        }
        self.open.extend(clearing.offcuts);
        let watchers = self.watchers;
        let circles = viewers.into_iter().map(|viewer| (viewer, watchers[viewer].circle));
        power::divide(&ground.0, circles, self.k, |tile, leaders| self.judge(tile, leaders));
    }

    fn raised(&self, shape: &Convex) -> Convex {
        Convex(shape.0.iter().map(|&at| self.grid.raise(at)).collect())
    }

    /// The watchers that see a point, by rising power.
    fn seeing(&self, point: Point) -> impl Iterator<Item = usize> + use<'a> {
        let (watchers, mut order) = (self.watchers, self.among.to_vec());
        let power = |at: usize| watchers[at].circle.power(point);
        order.sort_by(|&a, &b| power(a).total_cmp(&power(b)));
        order.into_iter().filter(move |&at| watchers[at].eye.sees(point))
    }

    fn of_corner(&self, corner: Corner) -> Vec<Duty> {
        let leaders: Vec<usize> = self.seeing(corner.inside).take(self.k).collect();
        Duty::all(corner, &leaders, self.k).collect()
    }

    /// The points of a tile, `size` across, where rims that cross it could leave a hole between them.
    fn between_rims(&self, tile: &Convex, size: f64) -> Vec<Corner> {
        let (middle, mut points) = (tile.middle(), Vec::new());
        let circle = |at: usize| (at, self.watchers[at].circle);
        let crosses = |&&at: &&usize| {
            let Circle { centre, range } = self.watchers[at].circle;
            (centre.distance(middle) - range).abs() <= size
        };
        if self.among.iter().filter(crosses).count() > 1 {
            let circles = self.seeing(middle).map(circle);
            power::divide(&tile.0, circles, self.k, |part, _| points.extend(corners(part)));
        }
        points
    }

    /// The `leaders` see all of the tile, but others may see some of it.
    fn judge(&mut self, tile: &Convex, leaders: &[usize]) {
        let (watchers, k, start) = (self.watchers, self.k, self.duties.len());
        self.duties.extend(corners(tile).flat_map(|corner| Duty::all(corner, leaders, k)));
        let is_met = |duties: &[Duty]| duties.iter().all(|duty| duty.is_met(watchers));
        if is_met(&self.duties[start..]) {
            return;
        }
        // The leaders' duties stand if no other radar is better placed for a corner that they miss.
        let mut missed = self.duties[start..].chunks(k).filter(|duties| !is_met(duties));
        let is_leader =
            |duty: &Duty| duty.watcher.is_some_and(|watcher| leaders.contains(&watcher));
        if missed.all(|duties| self.of_corner(duties[0].corner).iter().all(is_leader)) {
            return;
        }
        self.duties.truncate(start);

        let shape = Convex(tile.0.iter().map(|&at| flat(self.grid.frame, at)).collect());
        let [first, last] = shape.diameter();
        let (size, finest, hairline) = (first.distance(last), self.grid.finest, self.grid.hairline);
        let along = HalfPlane::right_of(first, last - first);
        let is_thin = shape.0.len() > 2
            && [along, along.opposite()].iter().all(|&half| !shape.leaves(half, hairline / 4.0));
        let is_least = size <= if self.is_flat { hairline / 2.0 } else { TERRAIN_CELLS * finest };
        let is_last = is_least || is_thin || self.taken >= MOST_SHAPES;
        if is_last || self.is_flat && size <= MISSED_CELLS * finest {
            let points = corners(tile).chain([Corner::at(tile.middle())]);
            let points =
                points.chain(if is_last { self.between_rims(tile, size) } else { Vec::new() });
            let duties: Vec<Duty> = points.flat_map(|corner| self.of_corner(corner)).collect();
            if is_last || !is_met(&duties) {
                return self.duties.extend(duties);
            }
        }
        self.open.extend(
            shape.cut(HalfPlane { through: first.toward(last, 0.5), outward: unit(last - first) }),
        );
    }
}

fn corners(tile: &Convex) -> impl Iterator<Item = Corner> {
    let middle = tile.middle();
    tile.0
        .iter()
        .map(move |&point| Corner { inside: point.toward(middle, INSET), ..Corner::at(point) })
}
