//! Large neighbourhood search: makes a cover cheaper, a few neighbouring radars at a time. A heuristic.
//!
//! Row weighting finds a cheaper cover of the table's rows, which is then completed on the fairway
//! itself, and whose holes become rows. So the sample learns the hard places far sooner than from
//! whole solves. Groups whose circles do not meet are searched at once.

use std::collections::BTreeMap;

use fastrand::Rng;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{
    completion::Completion,
    power::Circle,
    region::Region,
    sample::Sample,
    table::{Viewer, ViewerTable},
    task::Spot,
};
use crate::{
    geometry::Point,
    scene::fairway::cells::Ball,
    solve::{
        instance::{Control, Placement, Visibility},
        row_weighting::{Choice, Effort, Ladder, RowWeighting},
    },
};

/// So many radars are searched together, for each that a point needs.
const GROUP: usize = 12;

/// A group is searched at most so many times.
const MOST_TURNS: u64 = 12;

/// A search has this work for each entry of its table, which counts as having so many more ladders.
const WORK_TO_AN_ENTRY: usize = 30;
const MORE_LADDERS: usize = 2000;

/// A gain counts if it is this share of the gap asked for, and at least the second of the cost.
const LEAST_GAIN: (f64, f64) = (0.1, 1e-3);

pub(super) struct Neighbourhoods<'a> {
    regions: &'a [Region<'a>],
    /// The sites whose radars stay.
    required: &'a [usize],
    control: Control<'a>,
    table: ViewerTable<'a>,
    random: Rng,
}

/// The rows that a group must hold, since the fixed radars do not.
#[derive(Default)]
struct Neighbourhood {
    points: Vec<Point>,
    demands: Vec<u32>,
    /// For each stand, the rows that it sees and the cost of reaching each.
    seen: BTreeMap<usize, Vec<(f64, u32)>>,
}

impl<'a> Neighbourhoods<'a> {
    pub fn new(
        regions: &'a [Region<'a>],
        sight: &'a dyn Visibility,
        required: &'a [usize],
        control: Control<'a>,
    ) -> Self {
        let table = ViewerTable::new(regions[0].supply, sight);
        Self { regions, required, control, table, random: Rng::with_seed(0) }
    }

    /// Works once on every radar of a full cover, which stays one, unless it stands where a `settled`
    /// one does.
    pub fn pass(
        &mut self,
        sample: &mut Sample,
        mut cover: Vec<Placement>,
        settled: &[Placement],
    ) -> Vec<Placement> {
        self.table.extend(sample, &cover, self.control);
        let settled = FxHashSet::from_iter(settled.iter().map(|radar| radar.stand));
        let moved = cover.iter().filter(|radar| !settled.contains(&radar.stand));
        let mut waiting = Vec::from_iter(moved.map(|radar| radar.position));
        self.random.shuffle(&mut waiting);
        while !waiting.is_empty() && self.control.check().is_ok() {
            let (mut groups, seed) = (self.groups(&mut waiting, &mut cover), self.random.u64(..));
            let beside = |groups: &[Vec<Placement>], own: usize| {
                [&cover[..], &groups[..own].concat(), &groups[own + 1..].concat()].concat()
            };
            let improve =
                |at: usize| self.improved(sample, &groups[at], &beside(&groups, at), seed);
            let results: Vec<_> =
                (0..groups.len()).into_par_iter().with_max_len(1).map(improve).collect();
            for (at, (radars, holes)) in results.into_iter().enumerate() {
                if self.table.supply.has_room_for(&[&beside(&groups, at)[..], &radars].concat()) {
                    groups[at] = radars;
                }
                let new = holes.into_iter().filter(|(spot, _)| sample.add([*spot]) > 0);
                self.table.viewers.extend(new.map(|(_, viewers)| viewers));
            }
            cover.extend(groups.concat());
        }
        cover
    }

    /// Takes groups that lie apart out of a cover, and the places that they settle out of `waiting`.
    fn groups(&self, waiting: &mut Vec<Point>, cover: &mut Vec<Placement>) -> Vec<Vec<Placement>> {
        let (supply, mut groups) = (self.table.supply, Vec::new());
        let is_free =
            |it: &Placement| !supply.site(it).is_some_and(|at| self.required.contains(&at));
        let mut free = Vec::from_iter(cover.extract_if(.., |radar| is_free(radar)));
        let size = GROUP * self.regions[0].k();
        let (mut taken, mut later) = (Vec::<Circle>::new(), Vec::new());
        while let Some(centre) = waiting.pop() {
            let distance = |radar: &Placement| radar.position.distance(centre);
            let size = size.min(free.len());
            if size < free.len() {
                free.select_nth_unstable_by(size, |a, b| distance(a).total_cmp(&distance(b)));
            }
            free[..size].sort_by(|a, b| distance(a).total_cmp(&distance(b)));
            let circles = Vec::from_iter(free[..size].iter().map(|radar| supply.circle(radar)));
            if circles.iter().any(|&own| taken.iter().any(|other| other.touches(own.into()))) {
                later.push(centre);
                continue;
            }
            // The outer half of a group is searched again, with its other neighbours.
            let inner = if size < free.len() { distance(&free[size / 2]) } else { f64::INFINITY };
            waiting.retain(|place| place.distance(centre) > inner);
            later.retain(|place: &Point| place.distance(centre) > inner);
            taken.extend(circles);
            groups.push(free[..size].to_vec());
        }
        // Radars may be alike, so each member takes one.
        for member in groups.iter().flatten() {
            free.iter().position(|radar| radar == member).map(|at| free.swap_remove(at));
        }
        cover.extend(free);
        *waiting = later;
        groups
    }

    /// The cheapest radars found in place of a group, and the holes that were met on the way.
    fn improved(
        &self,
        sample: &Sample,
        group: &[Placement],
        fixed: &[Placement],
        seed: u64,
    ) -> (Vec<Placement>, Vec<(Spot, Vec<Viewer>)>) {
        let (supply, control, instance) = (self.table.supply, self.control, sample.instance());
        let circles = Vec::from_iter(group.iter().map(|radar| supply.circle(radar)));
        let ball = Ball::around(circles.iter().map(|&circle| circle.into()));
        let around = Circle { centre: ball.centre, range: ball.radius };
        let nearby = Vec::from_iter(self.regions.iter().map(|it| it.touched_by(&[around])));
        let (mut subproblem, has_room) = (Neighbourhood::default(), supply.room_beside(fixed));
        let near =
            Vec::from_iter(fixed.iter().filter(|it| around.touches(supply.circle(it).into())));
        let add_row = |subproblem: &mut Neighbourhood, point, demand: u32, viewers: &[Viewer]| {
            let is_held = |radar: &&&Placement| {
                supply.circle(radar).holds(point)
                    && viewers.binary_search_by_key(&radar.stand, |it| Some(it.stand)).is_ok()
            };
            subproblem.add(
                point,
                demand.saturating_sub(near.iter().filter(is_held).count() as u32),
                viewers,
            );
        };
        for (row, viewers) in self.table.viewers.iter().enumerate() {
            let point = instance.targets[row];
            if !viewers.is_empty()
                && around.holds(point)
                && circles.iter().any(|it| it.holds(point))
            {
                add_row(&mut subproblem, point, instance.demands[row], viewers);
            }
        }
        let gain = (LEAST_GAIN.0 * control.gap).max(LEAST_GAIN.1);
        let (mut best, mut last, mut holes) = (group.to_vec(), group.to_vec(), Vec::new());
        let mut earlier = None;
        for turn in (0..MOST_TURNS).take_while(|_| control.check().is_ok()) {
            let (offers, mut search) = subproblem.search(self, &has_room, &last, seed ^ turn);
            earlier.iter().for_each(|earlier| search.inherit(earlier));
            let entries: usize = search.ladders.iter().map(|it| it.rows.len()).sum();
            let entries = entries + MORE_LADDERS * entries / offers.len().max(1);
            let effort = Effort { work: WORK_TO_AN_ENTRY * entries, enough: 0.0, gain };
            let limit = supply.total_cost(&best);
            let Some(found) = search.run(limit, effort, control) else { break };
            last = Vec::from_iter(found.into_iter().map(|Choice { ladder, rungs }| {
                let (offer, rows) = (offers[ladder], search.ladders[ladder].up_to(rungs).0.iter());
                let reaches =
                    rows.map(|&row| subproblem.points[row as usize].distance(offer.position));
                Placement { reach: reaches.fold(0.0, f64::max), ..offer }
            }));
            earlier = Some(search);

            // There can be holes only where a radar has shrunk or gone.
            let lost = self.lost(group, &last);
            let patches = Vec::from_iter(
                self.regions
                    .iter()
                    .zip(&nearby)
                    .map(|(&region, patches)| Region { patches, ..region }.touched_by(&lost)),
            );
            let regions = self.regions.iter().zip(&patches);
            let regions =
                Vec::from_iter(regions.map(|(&it, patches)| Region { patches, fixed, ..it }));
            let gives_up =
                |radars: &[_]| supply.total_cost(radars) >= limit || control.check().is_err();
            let completion = Completion::of(&regions, &last, &gives_up);
            if completion.is_full && supply.total_cost(&completion.radars) < limit {
                best = completion.radars;
            }
            let known = subproblem.points.len();
            for spot in completion.holes {
                let viewers =
                    self.table.trace(spot.position, sample.task.condition(&spot), spot.demand);
                add_row(&mut subproblem, spot.position, spot.demand, &viewers);
                holes.push((spot, viewers));
            }
            if subproblem.points.len() == known
                || supply.total_cost(&best) - supply.total_cost(&last) <= gain * limit
            {
                break;
            }
        }
        (best, holes)
    }

    /// The circles of the `old` radars that no new one takes over.
    fn lost(&self, old: &[Placement], new: &[Placement]) -> Vec<Circle> {
        let (supply, mut heirs) = (self.table.supply, new.to_vec());
        let is_lost = |old: &&Placement| {
            let range = supply.circle(old).range;
            let is_heir =
                |new: &Placement| new.stand == old.stand && supply.circle(new).range >= range;
            heirs.iter().position(is_heir).map(|heir| heirs.swap_remove(heir)).is_none()
        };
        old.iter().filter(is_lost).map(|old| supply.circle(old)).collect()
    }
}

impl Neighbourhood {
    fn add(&mut self, point: Point, demand: u32, viewers: &[Viewer]) {
        if demand > 0 {
            let row = self.points.len() as u32;
            viewers
                .iter()
                .for_each(|it| self.seen.entry(it.stand).or_default().push((it.cost, row)));
            self.points.push(point);
            self.demands.push(demand);
        }
    }

    /// A search that starts from some radars, and for each of its ladders a radar on that stand.
    fn search(
        &mut self,
        all: &Neighbourhoods,
        has_room: &dyn Fn(&Placement) -> bool,
        start: &[Placement],
        seed: u64,
    ) -> (Vec<Placement>, RowWeighting) {
        let supply = all.table.supply;
        let ladders = self.seen.iter_mut().filter_map(|(&stand, seen)| {
            let position = supply.stands.list()[stand].position;
            let offer =
                Some(Placement { position, reach: 0.0, stand: Some(stand) }).filter(has_room)?;
            seen.sort_by(|a, b| a.0.total_cmp(&b.0));
            let is_last = |&at: &usize| seen.get(at + 1).is_none_or(|next| next.0 > seen[at].0);
            let rungs = (0..seen.len()).filter(is_last).map(|at| (at + 1, seen[at].0)).collect();
            let site = supply.site(&offer).filter(|_| supply.is_one_per_site());
            Some((offer, Ladder { site, rows: seen.iter().map(|it| it.1).collect(), rungs }))
        });
        let mut ladders = Vec::from_iter(ladders);
        // The stands that hold a row for least are tried most.
        ladders.sort_by_cached_key(|(_, ladder)| {
            ladder.rungs.iter().map(|&(held, cost)| (cost / held as f64).to_bits()).min()
        });
        let (offers, ladders): (Vec<_>, Vec<_>) = ladders.into_iter().unzip();
        let start = Vec::from_iter(start.iter().filter_map(|radar| {
            let ladder = offers.iter().position(|offer| offer.stand == radar.stand)?;
            let rungs = ladders[ladder].rungs.partition_point(|it| it.1 <= supply.cost(radar));
            (rungs > 0).then_some(Choice { ladder, rungs })
        }));
        (offers, RowWeighting::new(ladders, &self.demands, &start, seed))
    }
}
