//! Sight for radars of the catalogue's types, which must also resolve and detect what they see.

use std::{ops::Range, sync::Arc};

use super::{Mast, Sight, heights::MOST_SIBLINGS};
use crate::{
    geometry::Point,
    scene::detection::{Antenna, Detection, Shortcoming},
};

impl Mast {
    pub fn antenna(&self) -> Option<Antenna> {
        Some(Antenna { radar_type: self.radar_type?, height: self.height.unwrap_or(0.0) })
    }
}

impl Sight {
    pub fn detecting(self, detection: Detection) -> Self {
        Self { detection: Some(Arc::new(detection)), ..self }
    }

    /// The part of a range within which a mast's type may watch anything under these conditions.
    pub fn useful_range(&self, mast: &Mast, range: f64) -> f64 {
        let typed = self.detection.as_ref().zip(mast.radar_type);
        typed.map_or(range, |(detection, radar_type)| range.min(detection.reach(radar_type)))
    }

    /// A bit for each of some stands of one site, which all have types. They share one trace.
    pub(super) fn detected_among(
        &self,
        detection: &Detection,
        stands: Range<usize>,
        target: Point,
    ) -> u32 {
        let masts = &self.masts[stands.clone()];
        let (position, mut wanted) = (masts[0].position, 0);
        let distance = position.distance(target);
        let mut antennas = [Antenna { radar_type: 0, height: 0.0 }; MOST_SIBLINGS];
        for (bit, mast) in masts.iter().enumerate() {
            let Some(antenna) = mast.antenna() else { continue };
            let is_wanted =
                detection.reaches(antenna.radar_type, distance) && !mast.is_too_near(target);
            (antennas[bit], wanted) = (antenna, wanted | u32::from(is_wanted) << bit);
        }
        if wanted == 0 {
            return 0;
        }
        // They differ only in what has been tested, so one that is wanted stands for all.
        let is_open = || self.is_open(&masts[wanted.trailing_zeros() as usize], target);
        let Some(heights) = &self.heights else { return if is_open() { wanted } else { 0 } };
        let seen = wanted & heights.seen(stands.clone(), position, target);
        let Some(foot) = heights.foot(stands.start).filter(|_| seen != 0 && is_open()) else {
            return 0;
        };
        detection.detected(
            &heights.terrain,
            (position, foot),
            &antennas[..masts.len()],
            seen,
            target,
        )
    }

    pub(super) fn is_in_reach(&self, mast: &Mast, target: Point) -> bool {
        let typed = self.detection.as_ref().zip(mast.radar_type);
        typed
            .is_none_or(|(all, radar_type)| all.reaches(radar_type, mast.position.distance(target)))
    }

    /// Whether a mast has margin enough on a target that it has in reach and in sight.
    pub(super) fn has_margin(&self, mast: &Mast, target: Point) -> bool {
        let typed = self.detection.as_ref().zip(mast.antenna());
        typed.zip(self.terrain()).is_none_or(|((detection, antenna), terrain)| {
            terrain.foot(mast.position).is_some_and(|foot| {
                detection.detected(terrain, (mast.position, foot), &[antenna], 1, target) == 1
            })
        })
    }

    /// Some stands of one site, cut into those that share a pass.
    pub fn passes(&self, stands: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let pass = move |start: usize| (start < stands.end).then(|| self.siblings(start));
        std::iter::successors(pass(stands.start), move |last| pass(last.end))
    }

    /// Those of a site's stands that have a target in sight, whatever their types make of it.
    pub fn in_sight(&self, stands: Range<usize>, target: Point) -> impl Iterator<Item = usize> {
        self.passes(stands).flat_map(move |pass| {
            let (first, position) = (pass.start, self.masts[pass.start].position);
            let seen =
                self.heights.as_ref().map_or(1, |it| it.seen(pass.clone(), position, target));
            pass.filter(move |&it| {
                seen >> (it - first) & 1 == 1 && self.is_open(&self.masts[it], target)
            })
        })
    }

    /// What keeps a stand from watching a target that it has in sight, if its type does.
    pub fn shortcoming(&self, stand: usize, target: Point) -> Option<Shortcoming> {
        let (detection, mast) = (self.detection.as_ref()?, &self.masts[stand]);
        detection.shortcoming(self.terrain(), mast.position, mast.antenna()?, target)
    }
}
