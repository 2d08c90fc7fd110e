//! Finds the radar that comes nearest to detecting a point which none does.

use super::service::Service;
use crate::{
    geometry::Point,
    scene::detection::{Antenna, Detection, Shortcoming},
    text::length,
};

/// The radar is sought on so many of the nearest sites that see the point.
const SITES_TRIED: usize = 8;

/// A radar that has a point in range and in sight, and what it lacks.
#[derive(Clone, Copy, Debug)]
pub(super) struct NearMiss {
    radar_type: usize,
    /// None on the banks.
    stand: Option<usize>,
    pub shortcoming: Shortcoming,
}

impl Service<'_> {
    pub(super) fn near_miss(&self, point: Point) -> Option<NearMiss> {
        let model = &self.scene.model;
        if !model.asks_detection() {
            return None;
        }
        let found = match self.scene.has_sites() {
            true => self.misses_from_sites(point)?,
            false => self.misses_from_banks(point),
        };
        let ((radar_type, stand), shortcoming) = Shortcoming::slightest(found.into_iter())?;
        Some(NearMiss { radar_type, stand, shortcoming })
    }

    fn misses_from_sites(&self, point: Point) -> Option<Vec<Miss>> {
        let sight = self.scene.sight.as_ref()?;
        let of_site = |site| {
            let seeing = sight.in_sight(self.stands_of(site), point);
            let miss = |stand: usize| {
                let radar_type = self.sites()[stand].radar_type?;
                Some(((radar_type, Some(stand)), sight.shortcoming(stand, point)?))
            };
            seeing.filter(|&stand| self.in_full_range(stand, point)).filter_map(miss).collect()
        };
        let each = self.sites_in_full_range(point).map(of_site);
        Some(each.filter(|it: &Vec<_>| !it.is_empty()).take(SITES_TRIED).flatten().collect())
    }

    fn misses_from_banks(&self, point: Point) -> Vec<Miss> {
        let (model, distance) = (&self.scene.model, self.distance(point));
        let (detection, target) = (Detection::new(model), Point::planar(distance, 0.0));
        let miss = |radar_type: usize| {
            let antenna = Antenna { radar_type, height: 0.0 };
            Some((
                (radar_type, None),
                detection.shortcoming(None, Point::default(), antenna, target)?,
            ))
        };
        let reaches = |&index: &usize| {
            (distance..=model.range_limit()).contains(&model.catalogue[index].range)
        };
        (0..model.catalogue.len()).filter(reaches).filter_map(miss).collect()
    }

    /// `type X on a mast of 20 m at site S1`.
    pub(super) fn radar_in_words(&self, miss: &NearMiss) -> String {
        let name = &self.scene.model.catalogue[miss.radar_type].name;
        let Some(stand) = miss.stand else { return format!("type {name} on the nearest bank") };
        let height = self.sites()[stand].height.map(|it| length(it, false));
        let mast = height.map(|it| format!(" on a mast of {it}")).unwrap_or_default();
        format!("type {name}{mast} at site {}", self.scene.site_of(stand).id)
    }
}

/// A type and its stand, and what they lack.
type Miss = ((usize, Option<usize>), Shortcoming);
