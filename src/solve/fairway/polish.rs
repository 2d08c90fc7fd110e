//! Makes a cover of a fairway with sight cheaper, a few neighbouring radars at a time. A heuristic.
//!
//! Each cover of the table that the search finds is tested on the fairway itself, and the points
//! that it misses join the sample. So the sample learns the hard places far sooner than from
//! whole solves.

use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    mend::{Mended, mend},
    region::Region,
    sample::Sample,
    supply::Supply,
    swaps::{self, Ladder, Swaps},
    table::Table,
};
use crate::{
    geometry::Point,
    solve::{
        exact::views::Views,
        instance::{Control, Placement},
    },
};

/// The table leaves out radars that cost this many times the dearest of the first cover.
const DEAREST: f64 = 1.5;

/// The share of the gap asked for that the table may lose by dropping points.
const SLACK: f64 = 0.5;

/// So many radars are searched together, for each that a point needs.
const GROUP: usize = 12;

/// A search ends after so many steps without a gain, and a group after so many searches.
const PATIENCE: usize = 400;
const MOST_SEARCHES: usize = 12;

/// A gain counts if it is this share of the gap asked for, and at least the second of the cost.
const LEAST_GAIN: (f64, f64) = (0.25, 1e-3);

pub(super) struct Polisher<'a> {
    region: Region<'a>,
    supply: &'a Supply<'a>,
    control: Control<'a>,
    pub table: Table<'a>,
    random: Rng,
}

/// The rows that some radars must hold, since the others do not.
struct Share {
    rows: Vec<usize>,
    demands: Vec<u32>,
    /// The stands that see any of them and are free, each with its ladder.
    stands: Vec<usize>,
    ladders: Vec<Ladder>,
}

impl<'a> Polisher<'a> {
    pub fn new(
        region: Region<'a>,
        supply: &'a Supply<'a>,
        views: &'a Views,
        control: Control<'a>,
        cover: &[Placement],
    ) -> Self {
        let dearest = cover.iter().map(|radar| supply.cost(radar)).fold(0.0, f64::max);
        let table = Table::new(supply, views, DEAREST * dearest, SLACK * control.gap);
        Self { region, supply, control, table, random: Rng::with_seed(0) }
    }

    /// Works once on every radar of a full cover, which stays one.
    pub fn pass(&mut self, sample: &mut Sample, mut cover: Vec<Placement>) -> Vec<Placement> {
        let mut waiting: Vec<Point> = cover.iter().map(|radar| radar.position).collect();
        self.random.shuffle(&mut waiting);
        while let Some(centre) = waiting.pop().filter(|_| (self.control.must_stop)().is_none()) {
            let distance = |radar: &Placement| radar.position.distance(centre);
            cover.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
            let size = (GROUP * self.region.k).min(swaps::MOST_RADARS / 2).min(cover.len());
            // The outer half of a group is searched again, with its other neighbours.
            let inner = cover.get(size / 2).map_or(f64::INFINITY, distance);
            waiting.retain(|place| place.distance(centre) > inner);
            let (group, others) = cover.split_at(size);
            cover = self.improved(sample, group, others);
        }
        cover
    }

    /// The whole cover, with the cheapest radars found in place of a group.
    fn improved(
        &mut self,
        sample: &mut Sample,
        group: &[Placement],
        others: &[Placement],
    ) -> Vec<Placement> {
        let (supply, gain) = (self.supply, (LEAST_GAIN.0 * self.control.gap).max(LEAST_GAIN.1));
        let (mut best, mut last) = ([others, group].concat(), group.to_vec());
        let mut weights = FxHashMap::<usize, f64>::default();
        self.table.extend(sample, self.control);
        for _ in (0..MOST_SEARCHES).take_while(|_| (self.control.must_stop)().is_none()) {
            let share = self.share(sample, group, others);
            let start: Vec<_> =
                last.iter().filter_map(|radar| share.on_ladder(supply, radar)).collect();
            let known = share.rows.iter().map(|row| weights.get(row).copied().unwrap_or(1.0));
            let mut search = Swaps::new(&share.ladders, &share.demands, known, &start);
            let limit = supply.total_cost(&best) - supply.total_cost(others);
            let Some(found) = search.run(limit, gain, PATIENCE, &mut self.random) else { break };
            weights.extend(share.rows.iter().copied().zip(search.weights()));
            last = found.into_iter().map(|radar| share.placement(sample, radar)).collect();

            let Ok(Some(mended)) = self.tested(group, &last, others) else { break };
            if supply.total_cost(&mended.radars) < supply.total_cost(&best) {
                best = mended.radars;
            }
            sample.add(mended.unreached);
            sample.add_hardest(self.region, &mended.unseen);
            let lost =
                supply.total_cost(&best) - supply.total_cost(others) - supply.total_cost(&last);
            if !self.table.extend(sample, self.control) || lost <= gain * limit {
                break;
            }
        }
        best
    }

    /// Mends the cover in which `new` radars replace a group. It can have holes only where one has
    /// shrunk or gone.
    fn tested(
        &self,
        group: &[Placement],
        new: &[Placement],
        others: &[Placement],
    ) -> Result<Option<Mended>, Point> {
        let mut heirs: Vec<_> = new.iter().map(|radar| (radar.stand, self.range(radar))).collect();
        let is_lost = |old: &&Placement| {
            let heir = heirs.iter().position(|&new| new.0 == old.stand && new.1 >= self.range(old));
            heir.map(|heir| heirs.swap_remove(heir)).is_none()
        };
        let circles = group.iter().filter(is_lost).map(|old| self.supply.watcher(old).circle);
        let patches = self.region.touched_by(&circles.collect::<Vec<_>>());
        let region = Region { patches: &patches, ..self.region };
        mend(region, self.supply, &[others, new].concat(), &|| (self.control.must_stop)().is_some())
    }

    fn range(&self, radar: &Placement) -> f64 {
        self.supply.watcher(radar).circle.range
    }

    /// The rows within a group's range that the others leave short, and by how much.
    fn left_to(
        &self,
        sample: &Sample,
        group: &[Placement],
        others: &[Placement],
    ) -> (Vec<usize>, Vec<u32>) {
        let (supply, instance) = (self.supply, sample.instance());
        let circles = |radars: &[Placement]| -> Vec<_> {
            radars.iter().map(|radar| (radar.stand, supply.watcher(radar).circle)).collect()
        };
        let (own, standing) = (circles(group), circles(others));
        let (mut rows, mut demands) = (Vec::new(), Vec::new());
        for (row, viewers) in self.table.rows() {
            let point = instance.targets[row];
            if own.iter().any(|(_, circle)| circle.holds(point)) {
                let sees =
                    |stand| viewers.binary_search_by_key(&stand, |at| Some(at.stand)).is_ok();
                let held = standing.iter().filter(|(stand, at)| at.holds(point) && sees(*stand));
                let demand = instance.demands[row].saturating_sub(held.count() as u32);
                rows.extend((demand > 0).then_some(row));
                demands.extend((demand > 0).then_some(demand));
            }
        }
        (rows, demands)
    }

    fn share(&self, sample: &Sample, group: &[Placement], others: &[Placement]) -> Share {
        let (rows, demands) = self.left_to(sample, group, others);
        let (supply, stands) = (self.supply, sample.instance().stands.list());
        let mut rungs = vec![Vec::new(); stands.len()];
        for (number, &row) in (0..).zip(&rows) {
            self.table.viewers(row).iter().for_each(|at| rungs[at.stand].push((number, at.cost)));
        }
        let site = |stand: usize| supply.is_one_per_site().then_some(stands[stand].site);
        let taken: FxHashSet<_> = others.iter().filter_map(|radar| site(radar.stand?)).collect();
        let ladder = |(stand, mut rungs): (usize, Vec<(u32, f64)>)| {
            rungs.sort_by(|a, b| a.1.total_cmp(&b.1));
            let is_free = !site(stand).is_some_and(|site| taken.contains(&site));
            (is_free && !rungs.is_empty()).then(|| (stand, Ladder { site: site(stand), rungs }))
        };
        let (stands, ladders) = rungs.into_iter().enumerate().filter_map(ladder).unzip();
        Share { rows, demands, stands, ladders }
    }
}

impl Share {
    fn on_ladder(&self, supply: &Supply, radar: &Placement) -> Option<swaps::Radar> {
        let (ladder, paid) = (self.stands.binary_search(&radar.stand?).ok()?, supply.cost(radar));
        let rungs = self.ladders[ladder].rungs.partition_point(|rung| rung.1 <= paid);
        Some(swaps::Radar { ladder, rungs })
    }

    fn placement(&self, sample: &Sample, radar: swaps::Radar) -> Placement {
        let (instance, stand) = (sample.instance(), self.stands[radar.ladder]);
        let position = instance.stands.list()[stand].position;
        let held = self.ladders[radar.ladder].rungs[..radar.rungs].iter();
        let points = held.map(|rung| instance.targets[self.rows[rung.0 as usize]]);
        let reach = points.map(|point| point.distance(position)).fold(0.0, f64::max);
        Placement { position, reach, stand: Some(stand) }
    }
}
