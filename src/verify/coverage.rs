//! Which radars see which targets.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    network::{Network, Sensor},
    shapes::key,
    sight::SightLines,
    tolerance,
};
use crate::{
    error::{Error, Result, Uncovered},
    geometry::Point,
    plan::Radar,
    scene::{Scene, sight::Mast},
};

/// How often each target is seen by some list of radars.
pub(crate) struct Coverage<'a> {
    /// For each target, how many of the radars see it.
    pub seen: Vec<u32>,
    /// For each radar, how many targets no other radar sees.
    pub sole_targets: Vec<usize>,
    needed: &'a [u32],
    pub(super) network: Network,
    /// The same radars at their full ranges, whatever their separation. None unless that or
    /// detection is asked for.
    pub(super) full_ranges: Option<Network>,
    pub(super) sight: SightLines<'a>,
}

/// Fills in each radar's sole targets, unless a target is missed that is not in `left_out`.
pub(crate) fn confirm(scene: &Scene, radars: &mut [Radar], left_out: &[Uncovered]) -> Result<()> {
    let coverage = coverage(scene, radars);
    coverage.fill_in(radars);
    scene.unless_damaged(coverage.confirm(scene, left_out))
}

/// Counts only the radars given, so those that already stand must be among them.
pub(crate) fn coverage<'a>(scene: &'a Scene, radars: &[Radar]) -> Coverage<'a> {
    let sight = SightLines::new(scene);
    let network = Network::new(disks(scene, &sight, radars));
    let widen = |(&Sensor { mast, .. }, radar): (&Sensor, &Radar)| Sensor {
        mast,
        reach: tolerance::reach(&scene.frame, mast.position, radar.range),
    };
    let full_ranges = (!sight.detector.is_idle())
        .then(|| Network::new(network.disks.iter().zip(radars).map(widen).collect()));
    let sole: Vec<_> = radars.iter().map(|_| AtomicUsize::new(0)).collect();
    let count = |&target: &Point| {
        let (mut count, mut last) = (0, 0);
        network.each_seeing(&sight, target, |radar| (count, last) = (count + 1, radar));
        if count == 1 {
            sole[last].fetch_add(1, Ordering::Relaxed);
        }
        count
    };
    let seen = scene.targets.points.par_iter().map(count).collect();
    let sole_targets = sole.into_iter().map(AtomicUsize::into_inner).collect();
    Coverage { seen, sole_targets, needed: &scene.targets.k, network, full_ranges, sight }
}

impl Coverage<'_> {
    /// The targets, by rising index, that are seen by too few radars.
    pub fn missed(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.seen.len()).filter(|&target| self.seen[target] < self.needed[target])
    }

    /// Fails if a target is missed that is not in `left_out`.
    pub(super) fn confirm(&self, scene: &Scene, left_out: &[Uncovered]) -> Result<()> {
        let excused: FxHashSet<_> = left_out.iter().map(|left| key(left.position)).collect();
        let is_owed = |&target: &usize| !excused.contains(&key(scene.targets.coords[target]));
        self.missed().find(is_owed).map_or(Ok(()), |target| {
            Err(Error::internal(format!("the plan misses {}", scene.targets.id(target))))
        })
    }

    /// Gives the radars that were counted their sole targets and the height of their ground.
    pub(super) fn fill_in(&self, radars: &mut [Radar]) {
        for (index, radar) in radars.iter_mut().enumerate() {
            radar.sole_targets = self.sole_targets[index];
            radar.ground_height = self.sight.ground(&self.mast(index));
        }
    }

    /// Where a radar stands, with its blind range and blanked sector.
    pub fn mast(&self, radar: usize) -> Mast {
        self.network.disks[radar].mast
    }

    /// The radars, by rising index, that see a ground point.
    pub fn radars_seeing(&self, point: Point) -> Vec<usize> {
        let mut radars = Vec::new();
        self.network.each_seeing(&self.sight, point, |radar| radars.push(radar));
        radars.sort_unstable();
        radars
    }
}

/// Each radar with its own, or else the blind range and blanked sector of the mast that it stands on.
fn disks(scene: &Scene, sight: &SightLines, radars: &[Radar]) -> Vec<Sensor> {
    let sites = scene.sites.iter().map(|site| (false, &site.id, &site.mast));
    let standing = scene.existing.iter().map(|radar| (true, &radar.id, &radar.mast));
    let mut masts: FxHashMap<(bool, &str), Vec<&Mast>> = FxHashMap::default();
    for (existing, id, mast) in sites.chain(standing) {
        masts.entry((existing, id)).or_default().push(mast);
    }
    let disk = |radar: &Radar| {
        let position = scene.frame.lift(radar.position);
        let name = if radar.existing { Some(&radar.id) } else { radar.site.as_ref() };
        let named = name.and_then(|name| masts.get(&(radar.existing, name.as_str())));
        let offset = |mast: &Mast| mast.position.distance(position);
        let nearest = named.into_iter().flatten().min_by(|a, b| offset(a).total_cmp(&offset(b)));
        let known = nearest.map_or_else(Mast::default, |&&mast| mast);
        let radar_type = radar.radar_type.as_ref().and_then(|name| scene.model.type_named(name));
        let of_type = radar_type.and_then(|index| scene.model.catalogue[index].blind_range);
        let blind_range =
            [radar.blind_range, of_type].into_iter().flatten().fold(known.blind_range, f64::max);
        let mast = Mast {
            position,
            height: radar.mast_height,
            blind_range,
            blanked: radar.blanked.or(known.blanked),
            radar_type,
        };
        let range = sight.detector.resolved_range(&mast, radar.range);
        Sensor { mast, reach: tolerance::reach(&scene.frame, position, range) }
    };
    radars.iter().map(disk).collect()
}
