//! What some radars give each row of the sample, and which of them a cover can do without.

use rayon::prelude::*;
use rstar::{
    RTree,
    primitives::{GeomWithData, Rectangle},
};

use super::{power::ROOM, region::Region, supply::Supply};
use crate::solve::{
    goal::Goal,
    instance::{Instance, Placement},
};

/// More keep the threads busy, and fewer stop sooner after the first miss.
const PATCHES_AT_ONCE: usize = 16;

pub(super) struct Tally {
    pub radars: Vec<Placement>,
    /// The rows that each radar watches.
    watched: Vec<Vec<usize>>,
    /// How many more radars each row has than it needs.
    pub spare: Vec<i64>,
}

impl Tally {
    pub fn new(supply: &Supply, sample: Instance, radars: Vec<Placement>) -> Self {
        let circles = Vec::from_iter(radars.iter().map(|radar| supply.circle(radar)));
        let boxes = circles.iter().enumerate().map(|(radar, it)| {
            let corner = |way: f64| [it.centre.x, it.centre.y].map(|at| at + way * it.range);
            GeomWithData::new(Rectangle::from_corners(corner(-ROOM), corner(ROOM)), radar)
        });
        let tree = RTree::bulk_load(boxes.collect());
        let watches = |radar: usize, row: usize| {
            circles[radar].holds(sample.targets[row])
                && radars[radar].stand.is_none_or(|stand| sample.sees(stand, row))
        };
        let pairs = sample.targets.par_iter().enumerate().flat_map_iter(|(row, point)| {
            let near = tree.locate_all_at_point([point.x, point.y]);
            near.map(move |found| (found.data, row)).filter(|&(radar, row)| watches(radar, row))
        });
        let mut watched = vec![Vec::new(); radars.len()];
        let mut spare = Vec::from_iter(sample.demands.iter().map(|&demand| -i64::from(demand)));
        for (radar, row) in pairs.collect::<Vec<_>>() {
            watched[radar].push(row);
            spare[row] += 1;
        }
        Self { radars, watched, spare }
    }

    /// The weight of those of some rows that have so many radars to spare.
    fn weight(&self, goal: &Goal, rows: impl Iterator<Item = usize>, is: fn(i64) -> bool) -> f64 {
        rows.filter(|&row| is(self.spare[row])).filter_map(|row| goal.weights.get(row)).sum()
    }

    pub fn missed_weight(&self, goal: &Goal) -> f64 {
        self.weight(goal, 0..goal.weights.len(), |spare| spare < 0)
    }

    /// Whether the radars keep those of a goal's limits that more or wider ones can break.
    pub fn keeps(&self, goal: &Goal, supply: &Supply) -> bool {
        let loss = |rows: &Vec<usize>| self.weight(goal, rows.iter().copied(), |spare| spare == 0);
        supply.has_room_for(&self.radars)
            && goal.max_radars.is_none_or(|most| self.radars.len() <= most as usize)
            && goal.budget.is_none_or(|most| supply.total_cost(&self.radars) <= most)
            && goal.max_loss.is_none_or(|most| {
                let mut losses = self.watched.iter().chain(most.existing).map(loss);
                losses.all(|loss| loss <= most.weight * (1.0 + 1e-12))
            })
    }

    /// Drops the radars that a full cover can do without, the dearest first, until told to stop.
    pub fn drop_redundant(&mut self, regions: &[Region], goal: &Goal, stop: &dyn Fn() -> bool) {
        let supply = regions[0].supply;
        let mut order = Vec::from_iter(0..self.radars.len());
        order.sort_by(|&a, &b| {
            supply.cost(&self.radars[b]).total_cmp(&supply.cost(&self.radars[a]))
        });
        // A weighed row that is left with nothing to spare would be lost with one more radar.
        let reserve = |row: usize| i64::from(goal.max_loss.is_some() && row < goal.weights.len());
        let mut kept = vec![true; order.len()];
        for index in order {
            let (radar, rows) = (self.radars[index], &self.watched[index]);
            let others = (0..kept.len()).filter(|&at| kept[at] && at != index);
            if rows.iter().all(|&row| self.spare[row] > reserve(row))
                && !supply.site(&radar).is_some_and(|site| goal.required.contains(&site))
                && !stop()
                && is_redundant(regions, radar, &Vec::from_iter(others.map(|at| self.radars[at])))
            {
                std::mem::take(&mut self.watched[index]).iter().for_each(|&at| self.spare[at] -= 1);
                kept[index] = false;
            }
        }
        let mut kept = kept.into_iter();
        self.radars.retain(|_| kept.next() == Some(true));
    }
}

/// Whether the others cover every patch that a radar touches.
fn is_redundant(regions: &[Region], radar: Placement, others: &[Placement]) -> bool {
    regions.iter().all(|&region| {
        let mut touched = region.touched_by(&[region.supply.circle(&radar)]);
        // A radar that is needed is mostly needed near its foot.
        touched.sort_by_key(|patch| patch.ball.centre.distance(radar.position).to_bits());
        let watchers = region.watchers(others);
        let misses = |patches| Region { patches, ..region }.misses(&watchers).concat();
        touched.chunks(PATCHES_AT_ONCE).all(|patches| misses(patches).is_empty())
    })
}
