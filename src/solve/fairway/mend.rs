//! Turns a cover of sample points into a cover of the whole fairway.

use std::collections::BTreeMap;

use super::{
    cells::Ball,
    power::{Disk, Duty, Region},
    supply::Supply,
};
use crate::{geometry::Point, solve::instance::Placement};

/// A disk's worst point is kept in each of so many directions.
const DIRECTIONS: f64 = 64.0;
/// So many of the nearest sites are considered for a new radar.
const SITES_TRIED: usize = 8;
/// Holes shrink by a share at each pass, so this is reached only at the very limit of range.
const MOST_PASSES: i32 = 200;
const TIGHTENINGS: usize = 3;

pub(super) struct Mended {
    pub radars: Vec<Placement>,
    /// The worst points that the radars missed before.
    pub missed: Vec<Point>,
}

/// Grows and adds radars until nothing is missed. Fails with a point for which that cannot be done.
pub(super) fn mend(region: Region, supply: &Supply, given: &[Placement]) -> Result<Mended, Point> {
    let mut mender = Mender { region, supply, radars: given.to_vec() };
    let (mut missed, mut stuck) = (Vec::new(), None);
    for pass in 0..MOST_PASSES {
        let disks = supply.disks(&mender.radars);
        let duties = region.duties(&disks);
        let worst = worst_misses(&duties, &disks);
        if pass == 0 {
            missed = worst.iter().map(|duty| region.grid.frame.onto_surface(duty.point)).collect();
        }
        let before = mender.radars.clone();
        let grown = mender.grow(&duties, &disks);
        let mut disks = supply.disks(&mender.radars);
        stuck = None;
        for duty in worst.iter().filter(|duty| duty.disk.is_none_or(|disk| !grown[disk])) {
            let overshoot = mender.overshoot(duty.point, &disks) * f64::from(pass).exp2();
            stuck = Some(duty.point);
            mender.fill(duty.point, overshoot, &mut disks)?;
        }
        // If nothing had to change, the misses were ties between disks, of which another holds.
        stuck = stuck.filter(|_| mender.radars != before);
        if stuck.is_none() {
            (0..if pass == 0 { 1 } else { TIGHTENINGS }).for_each(|_| mender.tighten(given));
            mender.allow_for_bulge();
            break;
        }
    }
    stuck.map_or(Ok(Mended { radars: mender.radars, missed }), Err)
}

/// For each disk and direction, the duty that it misses by most.
fn worst_misses(duties: &[Duty], disks: &[Disk]) -> Vec<Duty> {
    let mut worst = BTreeMap::new();
    for duty in duties.iter().filter(|duty| !duty.is_met(disks)) {
        let offset = duty.disk.map_or(duty.point, |disk| duty.point - disks[disk].centre);
        let direction =
            (offset.y.atan2(offset.x) / std::f64::consts::TAU * DIRECTIONS).floor() as i32;
        let entry = worst.entry((duty.disk, direction)).or_insert((offset.length(), *duty));
        if offset.length() > entry.0 {
            *entry = (offset.length(), *duty);
        }
    }
    worst.into_values().map(|(_, duty)| duty).collect()
}

struct Mender<'a> {
    region: Region<'a>,
    supply: &'a Supply<'a>,
    radars: Vec<Placement>,
}

impl Mender<'_> {
    /// The distance from each planned radar to its farthest duty.
    fn needs(&self, duties: &[Duty]) -> Vec<f64> {
        let mut needs = vec![0.0_f64; self.radars.len()];
        for duty in duties {
            if let Some(radar) = duty.disk.filter(|&disk| disk < self.radars.len()) {
                needs[radar] = needs[radar].max(self.radars[radar].position.distance(duty.point));
            }
        }
        needs
    }

    /// Lets each radar that can meet all its duties do so. Says for each disk whether it could.
    fn grow(&mut self, duties: &[Duty], disks: &[Disk]) -> Vec<bool> {
        let mut grown = vec![false; disks.len()];
        for (index, need) in self.needs(duties).into_iter().enumerate() {
            let radar = &mut self.radars[index];
            let wider = Placement { reach: radar.reach.max(need), ..*radar };
            grown[index] = self.supply.cost(&wider).is_finite();
            *radar = if grown[index] { wider } else { *radar };
        }
        grown
    }

    /// Shrinks each radar to its duties, but not below the reach that it came with.
    fn tighten(&mut self, given: &[Placement]) {
        let needs = self.needs(&self.region.duties(&self.supply.disks(&self.radars)));
        for (index, (radar, need)) in self.radars.iter_mut().zip(needs).enumerate() {
            radar.reach =
                need.min(radar.reach).max(given.get(index).map_or(0.0, |given| given.reach));
        }
    }

    fn allow_for_bulge(&mut self) {
        for radar in &mut self.radars {
            let wider =
                Placement { reach: radar.reach + self.region.grid.bulge_allowance(), ..*radar };
            // Not where that would pass a limit or call for the next type.
            if self.supply.cost(&wider) <= 1.01 * self.supply.cost(radar) {
                *radar = wider;
            }
        }
    }

    /// How far to reach past a missed point. Reaching only the point would leave ever thinner holes.
    fn overshoot(&self, point: Point, disks: &[Disk]) -> f64 {
        let missing = disks.iter().filter(|disk| !disk.holds(point));
        let shortfall =
            missing.map(|disk| disk.centre.distance(point) - disk.range).reduce(f64::min);
        shortfall.unwrap_or(0.0).max(1e-4 * self.region.grid.finest)
    }

    /// Brings a point within k disks, each time by the cheapest wider or new radar.
    fn fill(&mut self, point: Point, overshoot: f64, disks: &mut Vec<Disk>) -> Result<(), Point> {
        let supply = self.supply;
        let reaching = |radar: Placement| {
            let distance = radar.position.distance(point);
            let reach = (distance + overshoot).min(supply.longest_range(&radar)).max(distance);
            Placement { reach, ..radar }
        };
        for _ in disks.iter().filter(|disk| disk.holds(point)).count()..self.region.k {
            let short =
                self.radars.iter().enumerate().filter(|&(index, _)| !disks[index].holds(point));
            let wider =
                short.map(|(index, radar)| (Some(index), reaching(*radar), supply.cost(radar)));
            let offers = supply.offers(Ball { centre: point, radius: 0.0 }).filter(|offer| {
                !supply.is_one_per_site()
                    || self.radars.iter().all(|radar| supply.site(radar) != supply.site(offer))
            });
            let new = offers.take(SITES_TRIED).map(|offer| (None, reaching(offer), 0.0));
            let priced = wider
                .chain(new)
                .map(|(index, radar, paid)| (supply.cost(&radar) - paid, index, radar));
            let cheapest =
                priced.filter(|option| option.0.is_finite()).min_by(|a, b| a.0.total_cmp(&b.0));
            match cheapest.ok_or(point)? {
                (_, Some(index), radar) => {
                    (self.radars[index], disks[index]) = (radar, supply.disk(&radar))
                }
                (_, None, radar) => {
                    disks.insert(self.radars.len(), supply.disk(&radar));
                    self.radars.push(radar);
                }
            }
        }
        Ok(())
    }
}
