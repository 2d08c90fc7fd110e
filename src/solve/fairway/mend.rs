//! Turns a cover of sample points into a cover of the whole fairway.

use std::collections::BTreeMap;

use super::{
    duty::{Corner, Duty, Watcher},
    region::Region,
    supply::Supply,
};
use crate::{geometry::Point, solve::instance::Placement};

/// A radar's worst point is kept in each of so many directions.
const DIRECTIONS: f64 = 64.0;
/// So many of the nearest sites that see a point are considered for a new radar.
const SITES_TRIED: usize = 8;
/// Holes shrink by a share at each pass, so this is reached only at the very limit of range.
const MOST_PASSES: i32 = 200;
/// Beside a radar that is at its limit, reaching just the worst point leaves ever thinner holes. After
/// so many passes, radars reach past it.
const PATIENT_PASSES: i32 = 20;
/// Shrinking one radar frees its neighbours to shrink, with less gained each time.
const TIGHTENINGS: usize = 3;
/// A radar reaches past a missed point by at least this share of a finest cell.
const LEAST_OVERSHOOT: f64 = 1e-4;
/// A radar whose cost would rise by more than this factor has met a limit or the next type.
const STEEP_RISE: f64 = 1.01;

pub(super) struct Mended {
    pub radars: Vec<Placement>,
    /// The worst points that the radars saw but did not reach.
    pub unreached: Vec<Point>,
    /// Points that too few of them saw.
    pub unseen: Vec<Point>,
}

/// Grows and adds radars until nothing is missed, unless it `gives_up` first. Fails with a point for
/// which that cannot be done.
pub(super) fn mend(
    region: Region,
    supply: &Supply,
    given: &[Placement],
    gives_up: &dyn Fn() -> bool,
) -> Result<Option<Mended>, Point> {
    let mut mender = Mender { region, supply, radars: given.to_vec() };
    let (mut unreached, mut unseen) = (Vec::new(), Vec::new());
    let (mut patches, mut holed) = (region.patches.to_vec(), Vec::new());
    for pass in 0.. {
        if gives_up() {
            return Ok(None);
        }
        let watchers = supply.watchers(&mender.radars);
        let mut misses = supply.misses(Region { patches: &patches, ..region }, &watchers);
        // Radars only grow from here on, so a patch that is covered stays so.
        let mut is_missed = misses.iter().map(|misses| !misses.is_empty());
        patches.retain(|_| is_missed.next() == Some(true));
        let misses: Vec<Duty> = misses.drain(..).flatten().collect();
        let worst = worst_misses(&misses, &watchers, region.sight.is_some());
        if pass == 0 {
            holed.clone_from(&patches);
            let (near, hidden): (Vec<&Duty>, _) =
                worst.iter().partition(|duty| duty.watcher.is_some());
            let point = |duty: &Duty| region.grid.frame.onto_surface(duty.corner.inside);
            [unreached, unseen] =
                [near, hidden].map(|duties| duties.into_iter().map(point).collect());
        }
        let before = mender.radars.clone();
        let boldness =
            if pass > PATIENT_PASSES { f64::from(pass - PATIENT_PASSES).exp2() } else { 0.0 };
        let grown = mender.grow(&misses, watchers.len(), boldness);
        let mut watchers = supply.watchers(&mender.radars);
        let mut left =
            worst.iter().filter(|duty| duty.watcher.is_none_or(|at| !grown[at])).peekable();
        // Under sight lines a duty may stand for its own point alone, so growing settles nothing.
        let open = left.peek().copied().or(worst.first().filter(|_| region.sight.is_some()));
        for duty in left {
            mender.fill(duty.corner, f64::from(pass).exp2(), &mut watchers)?;
        }
        // If nothing had to change, the misses were ties between radars, of which another holds.
        match open.filter(|_| mender.radars != before) {
            Some(duty) if pass == MOST_PASSES => return Err(duty.corner.inside),
            Some(_) => {}
            None => {
                let rounds = if pass == 0 || region.sight.is_some() { 1 } else { TIGHTENINGS };
                let holed = Region { patches: &holed, ..region };
                (0..rounds).take_while(|_| !gives_up()).for_each(|_| mender.tighten(holed, given));
                break;
            }
        }
    }
    Ok(Some(Mended { radars: mender.radars, unreached, unseen }))
}

/// Grows and adds radars until they watch these points of the fairway.
pub(super) fn serve(
    region: Region,
    supply: &Supply,
    given: &[Placement],
    points: &[Point],
) -> Result<Vec<Placement>, Point> {
    let mut mender = Mender { region, supply, radars: given.to_vec() };
    let mut watchers = supply.watchers(given);
    points.iter().try_for_each(|&point| mender.fill(Corner::at(point), 0.0, &mut watchers))?;
    Ok(mender.radars)
}

/// The radars with the range that makes up for flat cells, where that costs next to nothing.
pub(super) fn with_bulge(region: Region, supply: &Supply, radars: &[Placement]) -> Vec<Placement> {
    let widened = |&radar: &Placement| {
        let wider = Placement { reach: radar.reach + region.grid.bulge_allowance(), ..radar };
        if supply.cost(&wider) <= STEEP_RISE * supply.cost(&radar) { wider } else { radar }
    };
    radars.iter().map(widened).collect()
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

struct Mender<'a> {
    region: Region<'a>,
    supply: &'a Supply<'a>,
    radars: Vec<Placement>,
}

impl<'a> Mender<'a> {
    /// The distance from each planned radar to its farthest duty.
    fn needs<'d>(&self, duties: impl IntoIterator<Item = &'d Duty>) -> Vec<f64> {
        let mut needs = vec![0.0_f64; self.radars.len()];
        for duty in duties {
            if let Some(radar) = duty.watcher.filter(|&at| at < self.radars.len()) {
                needs[radar] =
                    needs[radar].max(self.radars[radar].position.distance(duty.corner.point));
            }
        }
        needs
    }

    /// Lets each radar that can meet all its duties do so, and go on by `boldness` times what it lacked.
    /// Says for each watcher whether it could.
    fn grow(&mut self, misses: &[Duty], watchers: usize, boldness: f64) -> Vec<bool> {
        let mut grown = vec![false; watchers];
        for (index, need) in self.needs(misses).into_iter().enumerate() {
            let radar = &mut self.radars[index];
            let bold = need + boldness * (need - radar.reach).max(0.0);
            let reach = bold.min(self.supply.longest_range(radar)).max(need).max(radar.reach);
            let wider = Placement { reach, ..*radar };
            grown[index] = self.supply.cost(&wider).is_finite();
            *radar = if grown[index] { wider } else { *radar };
        }
        grown
    }

    /// Shrinks each radar to its duties in the `holed` region, but not below the reach that it came
    /// with, which covers the rest.
    fn tighten(&mut self, holed: Region, given: &[Placement]) {
        let supply = self.supply;
        let least = |index: usize| given.get(index).map_or(0.0, |given| given.reach);
        let may_save = |(index, radar): (usize, &Placement)| {
            supply.cost(&Placement { reach: least(index), ..*radar }) < supply.cost(radar)
        };
        if !self.radars.iter().enumerate().any(may_save) {
            return;
        }
        let watchers = supply.watchers(&self.radars);
        let needs = self.needs(holed.duties(&watchers).iter().flatten());
        for (index, (radar, need)) in self.radars.iter_mut().zip(needs).enumerate() {
            radar.reach = need.min(watchers[index].circle.range).max(least(index));
        }
    }

    /// Brings a corner under k watchers, each time by the cheapest wider or new radar.
    ///
    /// Reaching only the corner would leave ever thinner holes, so they reach past it by `boldness`
    /// times what the nearest lacked.
    fn fill(
        &mut self,
        corner: Corner,
        boldness: f64,
        watchers: &mut Vec<Watcher<'a>>,
    ) -> Result<(), Point> {
        let (supply, point) = (self.supply, corner.point);
        for _ in watchers.iter().filter(|watcher| watcher.watches(corner)).count()..self.region.k {
            let is_short = |&at: &usize| {
                let Watcher { circle, eye } = watchers[at];
                !circle.holds(point)
                    && supply.is_near(circle.centre, point)
                    && eye.sees(corner.inside)
            };
            let short: Vec<usize> = (0..watchers.len()).filter(is_short).collect();
            let lacks = short
                .iter()
                .map(|&at| watchers[at].circle)
                .map(|circle| circle.centre.distance(point) - circle.range);
            let lack = lacks.reduce(f64::min).unwrap_or(0.0);
            let overshoot = boldness * lack.max(LEAST_OVERSHOOT * self.region.grid.finest);
            let reaching = |radar: Placement| {
                let distance = radar.position.distance(point);
                let reach = (distance + overshoot).min(supply.longest_range(&radar)).max(distance);
                Placement { reach, ..radar }
            };
            let wider = short.iter().filter_map(|&at| Some((at, self.radars.get(at)?)));
            let wider = wider.map(|(at, radar)| (Some(at), reaching(*radar), supply.cost(radar)));
            let offers = supply.seeing(corner).filter(|offer| {
                !supply.is_one_per_site()
                    || self.radars.iter().all(|radar| supply.site(radar) != supply.site(offer))
            });
            let new = offers.take(SITES_TRIED).map(|offer| (None, reaching(offer), 0.0));
            let priced =
                wider.chain(new).map(|(at, radar, paid)| (supply.cost(&radar) - paid, at, radar));
            let cheapest =
                priced.filter(|option| option.0.is_finite()).min_by(|a, b| a.0.total_cmp(&b.0));
            match cheapest {
                Some((_, Some(at), radar)) => {
                    (self.radars[at], watchers[at]) = (radar, supply.watcher(&radar))
                }
                Some((_, None, radar)) => {
                    watchers.insert(self.radars.len(), supply.watcher(&radar));
                    self.radars.push(radar);
                }
                None => return Err(corner.inside),
            }
        }
        Ok(())
    }
}
