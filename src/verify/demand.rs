//! What a point needs of new radars, and whether any plan could give it.

use std::sync::OnceLock;

use super::{
    network::{Disk, Network},
    shapes::Lines,
    sight::SightLines,
    tolerance,
};
use crate::{
    geometry::Point,
    problem::{ExistingRadar, Problem},
    scene::{Stand, Stands, cost::RANGE_SLACK, sight::Mast},
};

pub(super) struct Demand<'a> {
    pub problem: &'a Problem,
    pub sight: &'a SightLines<'a>,
    existing: Network,
    // Only a plan that leaves something out needs these.
    banks: OnceLock<Lines>,
    sites: OnceLock<Network>,
}

impl<'a> Demand<'a> {
    pub fn new(problem: &'a Problem, sight: &'a SightLines<'a>) -> Self {
        let disk = |&ExistingRadar { mast, range, .. }: &ExistingRadar| Disk {
            mast,
            reach: tolerance::reach(&problem.frame, mast.position, range),
        };
        let existing = Network::new(problem.existing.iter().map(disk).collect());
        Self { problem, sight, existing, banks: OnceLock::new(), sites: OnceLock::new() }
    }

    /// How many radars a point needs beyond the existing ones.
    pub fn remaining(&self, point: Point, k: u32) -> u32 {
        k - self.existing.count_seeing(self.sight, point, k)
    }

    /// Whether some plan sees a point `k` times.
    pub fn can_be_met(&self, point: Point, k: u32) -> bool {
        self.can_be_met_with_room(point, k, 0.0)
    }

    /// The same, if a radar on a free bank must have `room` of its range to spare.
    pub fn can_be_met_with_room(&self, point: Point, k: u32, room: f64) -> bool {
        let (law, remaining) = (&self.problem.law, self.remaining(point, k));
        match &self.problem.stands {
            _ if remaining == 0 => true,
            Stands::Banks { lines, max_range, .. } => {
                let (distance, _) = self.banks.get_or_init(|| Lines::new(lines)).nearest(point);
                distance.is_finite() && law.setting(distance + room, *max_range).is_some()
            }
            Stands::Sites { stands: sites, one_per_site } => {
                let widest = |(site, &mast): (&Stand, &Mast)| {
                    let reach = law.longest_range(site.max_range)? * (1.0 + RANGE_SLACK);
                    Some(Disk { mast, reach })
                };
                let disks = sites.iter().zip(&self.problem.masts).filter_map(widest);
                let network = self.sites.get_or_init(|| Network::new(disks.collect()));
                let needed = if *one_per_site { remaining } else { 1 };
                network.count_seeing(self.sight, point, needed) == needed
            }
        }
    }
}
