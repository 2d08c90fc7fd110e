//! Greedy completion: grows and adds radars until a cover of the sample covers the fairways.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::{
    duty::{Corner, Duty, Watcher},
    region::Region,
    task::Spot,
};
use crate::{
    geometry::Point,
    scene::{cost::RANGE_SLACK, river::edges::coord},
    solve::instance::Placement,
};

/// A radar's worst point is kept in each of so many directions.
const DIRECTIONS: f64 = 64.0;
/// Of the unseen points in a square so many finest cells wide, one is kept. It is picked from the
/// second number of them, by how few of the third number of the nearest stands see it.
const UNSEEN: (f64, usize, usize) = (3.0, 4, 48);
/// More squares teach the sample more of one cover, but slow every later solve.
const SQUARES_TO_A_RADAR: usize = 8;
/// So many of the nearest stands that see a point are considered for a new radar.
const STANDS_TRIED: usize = 8;
/// Holes shrink by a share at each pass, so this is reached only at the very limit of range.
const MOST_PASSES: i32 = 200;
/// Beside a radar that is at its limit, reaching just the worst point leaves ever thinner holes. After
/// so many passes, radars reach past it.
const PATIENT_PASSES: i32 = 20;
/// A radar reaches past a missed point by at least this share of a finest cell.
const LEAST_OVERSHOOT: f64 = 1e-4;
/// A radar whose cost would rise by more than this factor has met a limit or the next type.
const STEEP_RISE: f64 = 1.01;

#[derive(Default)]
pub(super) struct Completion {
    pub radars: Vec<Placement>,
    /// The worst points that the given radars missed, and any that no radar could be found for.
    pub holes: Vec<Spot>,
    pub is_full: bool,
}

/// Is asked often, with the radars so far.
pub(super) type GivesUp<'a> = &'a dyn Fn(&[Placement]) -> bool;

impl Completion {
    /// Each region is searched for holes once those before it are covered.
    pub fn of(regions: &[Region], given: &[Placement], gives_up: GivesUp) -> Self {
        let mut this = Self { radars: given.to_vec(), ..Self::default() };
        this.is_full = regions.iter().all(|&region| this.cover(region, gives_up));
        this
    }

    fn cover(&mut self, region: Region, gives_up: GivesUp) -> bool {
        let (mut patches, has_sight) = (region.patches.to_vec(), region.sight().is_some());
        for pass in 0..MOST_PASSES {
            if gives_up(&self.radars) {
                return false;
            }
            let watchers = region.watchers(&self.radars);
            let misses = Region { patches: &patches, ..region }.misses(&watchers);
            // Radars only grow from here on, so a patch that is covered stays so.
            let mut is_missed = misses.iter().map(|misses| !misses.is_empty());
            patches.retain(|_| is_missed.next() == Some(true));
            let misses = misses.concat();
            let worst = worst_misses(&misses, &watchers, has_sight);
            if pass == 0 {
                self.holes.extend(hardest(region, &worst, self.radars.len()));
            }
            let before = self.radars.clone();
            let boldness =
                if pass > PATIENT_PASSES { f64::from(pass - PATIENT_PASSES).exp2() } else { 0.0 };
            let grown = self.grow(region, &misses, boldness);
            let is_left = |duty: &&Duty| duty.watcher.is_none_or(|at| grown.get(at) != Some(&true));
            let left = Vec::from_iter(worst.iter().filter(is_left).map(|duty| duty.corner));
            if !self.fill(region, &left, f64::from(pass).exp2(), gives_up) {
                return false;
            }
            // If nothing had to change, the misses were ties between radars, of which another holds.
            // Under sight lines a duty may stand for its own point alone, so growing settles nothing.
            if self.radars == before || left.is_empty() && !has_sight {
                return true;
            }
        }
        false
    }

    /// Lets each radar that can meet all its duties do so, and go on by `boldness` times what it lacked.
    /// Says for each whether it could.
    fn grow(&mut self, region: Region, misses: &[Duty], boldness: f64) -> Vec<bool> {
        let mut needs = vec![0.0_f64; self.radars.len()];
        for Duty { corner, watcher } in misses {
            if let Some(radar) = watcher.filter(|&at| at < self.radars.len()) {
                needs[radar] = needs[radar].max(self.radars[radar].position.distance(corner.point));
            }
        }
        let grow = |(radar, need): (&mut Placement, f64)| {
            let bold = need + boldness * (need - radar.reach).max(0.0);
            let reach = bold.min(region.supply.longest_range(radar)).max(need).max(radar.reach);
            let wider = Placement { reach, ..*radar };
            let can = region.supply.cost(&wider).is_finite()
                && region.watcher(&wider).circle.range * (1.0 + RANGE_SLACK) >= need;
            *radar = if can { wider } else { *radar };
            can
        };
        self.radars.iter_mut().zip(needs).map(grow).collect()
    }

    /// Brings corners under k watchers, and says whether all of them are.
    pub fn fill(&mut self, region: Region, corners: &[Corner], bold: f64, stop: GivesUp) -> bool {
        let (mut watchers, mut stuck) = (region.watchers(&self.radars), Vec::new());
        for &corner in corners {
            for _ in watchers.iter().filter(|watcher| watcher.watches(corner)).count()..region.k() {
                if stop(&self.radars) {
                    return false;
                }
                let Some((at, radar)) = self.cheapest(region, corner, bold, &watchers) else {
                    stuck.push(Duty { corner, watcher: None });
                    break;
                };
                if at == self.radars.len() {
                    self.radars.push(radar);
                    watchers.insert(at, region.watcher(&radar));
                }
                (self.radars[at], watchers[at]) = (radar, region.watcher(&radar));
            }
        }
        self.holes.extend(hardest(region, &stuck, self.radars.len()));
        stuck.is_empty()
    }

    /// The wider or new radar that watches a corner for least, and its index.
    ///
    /// Reaching only the corner would leave ever thinner holes, so it reaches past it by `boldness`
    /// times what the nearest lacked.
    fn cheapest(
        &self,
        region: Region,
        corner: Corner,
        boldness: f64,
        watchers: &[Watcher],
    ) -> Option<(usize, Placement)> {
        let (supply, point) = (region.supply, corner.point);
        let is_short = |(_, Watcher { circle, eye }): &(usize, &Watcher)| {
            !circle.holds(point)
                && circle.centre.distance(point) <= supply.longest
                && eye.suits(corner)
        };
        let short = Vec::from_iter(watchers.iter().enumerate().filter(is_short));
        let lacks = short.iter().map(|(_, it)| it.circle.centre.distance(point) - it.circle.range);
        let lack = lacks.reduce(f64::min).unwrap_or(0.0).max(LEAST_OVERSHOOT * region.grid.finest);
        let has_room = supply.room_beside(self.radars.iter().chain(region.fixed));
        let new = region.seeing(corner).filter(has_room).take(STANDS_TRIED);
        let wider = short.iter().filter_map(|&(at, _)| Some((at, *self.radars.get(at)?)));
        let priced = wider.chain(new.map(|offer| (self.radars.len(), offer))).map(|(at, radar)| {
            let distance = radar.position.distance(point);
            let reach =
                (distance + boldness * lack).min(supply.longest_range(&radar)).max(distance);
            let (radar, old) = (Placement { reach, ..radar }, self.radars.get(at));
            (supply.cost(&radar) - old.map_or(0.0, |old| supply.cost(old)), (at, radar))
        });
        Some(priced.filter(|it| it.0.is_finite()).min_by(|a, b| a.0.total_cmp(&b.0))?.1)
    }
}

/// For each radar and direction, the duty that it misses by most. Under sight lines, also all those
/// that no radar answers for.
fn worst_misses(misses: &[Duty], watchers: &[Watcher], has_sight: bool) -> Vec<Duty> {
    let mut worst = BTreeMap::new();
    for (index, duty) in misses.iter().enumerate() {
        let point = duty.corner.point;
        let offset = duty.watcher.map_or(point, |at| point - watchers[at].circle.centre);
        let direction =
            (offset.y.atan2(offset.x) / std::f64::consts::TAU * DIRECTIONS).floor() as i64;
        let key = if has_sight && duty.watcher.is_none() { index as i64 } else { direction };
        let entry = worst.entry((duty.watcher, key)).or_insert((offset.length(), *duty));
        if offset.length() > entry.0 {
            *entry = (offset.length(), *duty);
        }
    }
    worst.into_values().map(|(_, duty)| duty).collect()
}

/// The points that were seen but not reached, and of the others in each neighbourhood the one that
/// the fewest stands see, which rules out the most.
fn hardest(region: Region, misses: &[Duty], radars: usize) -> Vec<Spot> {
    let (mut points, mut squares) = (Vec::new(), BTreeMap::<_, Vec<Point>>::new());
    for duty in misses {
        let point = region.grid.frame.onto_surface(duty.corner.inside);
        let square = coord(point).map(|at| (at / (UNSEEN.0 * region.grid.finest)).floor() as i64);
        if duty.watcher.is_some() { &mut points } else { squares.entry(square).or_default() }
            .push(point);
    }
    let stride = squares.len().div_ceil(SQUARES_TO_A_RADAR * (radars + 4)).max(1);
    let squares = Vec::from_iter(squares.into_values().step_by(stride));
    points.par_extend(squares.into_par_iter().filter_map(|points| {
        let tried = points.iter().copied().step_by(points.len().div_ceil(UNSEEN.1));
        tried.min_by_key(|&point| region.viewers(point, UNSEEN.2))
    }));
    region.spots(points)
}

/// The radars with the range that makes up for flat cells, where that costs next to nothing.
pub(super) fn with_bulge(regions: &[Region], mut radars: Vec<Placement>) -> Vec<Placement> {
    let bulge = regions.iter().map(|region| region.grid.bulge_allowance()).fold(0.0, f64::max);
    for radar in radars.iter_mut().filter(|_| bulge > 0.0) {
        let (supply, wider) =
            (regions[0].supply, Placement { reach: radar.reach + bulge, ..*radar });
        if supply.cost(&wider) <= STEEP_RISE * supply.cost(radar) {
            *radar = wider;
        }
    }
    radars
}
