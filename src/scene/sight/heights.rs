//! Sight over heights for a list of stands, with one pass for all the masts of a site.

use std::{ops::Range, sync::Arc};

use rayon::prelude::*;

use super::{Mast, Sight};
use crate::{
    geometry::Point,
    scene::{
        Stand,
        river::edges::flat,
        terrain::{Hulls, Obstruction, Terrain},
    },
};

/// The stands that share a pass take one bit each of a word.
pub(super) const MOST_SIBLINGS: usize = u32::BITS as usize;

#[derive(Clone, Debug)]
pub(super) struct Heights {
    pub terrain: Arc<Terrain>,
    /// For each stand, its mast's height, and the stands and the ground of its site.
    masts: Vec<f64>,
    sites: Vec<(Range<usize>, Option<f64>)>,
}

impl Heights {
    pub fn new(terrain: Arc<Terrain>, stands: &[Stand]) -> Self {
        let sites = stands.chunk_by(|a, b| a.site == b.site);
        let sites: Vec<_> = sites.flat_map(|site| site.chunks(MOST_SIBLINGS)).collect();
        let feet: Vec<_> = sites.par_iter().map(|site| terrain.foot(site[0].position)).collect();
        let masts = stands.iter().map(|stand| stand.height.unwrap_or(0.0)).collect();
        let mut heights = Self { terrain, masts, sites: Vec::new() };
        for (site, foot) in sites.into_iter().zip(feet) {
            let siblings = heights.sites.len()..heights.sites.len() + site.len();
            heights.sites.resize(siblings.end, (siblings, foot));
        }
        heights
    }

    pub fn foot(&self, stand: usize) -> Option<f64> {
        self.sites[stand].1
    }

    /// A bit for each of some stands of one site.
    pub fn seen(&self, stands: Range<usize>, position: Point, target: Point) -> u32 {
        let foot = self.foot(stands.start);
        foot.map_or(0, |foot| self.terrain.seen(position, foot, &self.masts[stands], target))
    }

    pub fn sees_from(&self, mast: &Mast, target: Point) -> bool {
        let heights = [mast.height.unwrap_or(0.0)];
        let foot = self.terrain.foot(mast.position);
        foot.is_some_and(|foot| self.terrain.seen(mast.position, foot, &heights, target) == 1)
    }
}

impl Sight {
    /// Turns heights on. `stands` are those of its masts.
    pub fn over(self, terrain: Terrain, stands: &[Stand]) -> Self {
        Self { heights: Some(Heights::new(Arc::new(terrain), stands)), ..self }
    }

    /// Puts these hulls on the water, in place of any others.
    pub fn set_hulls(&mut self, hulls: Hulls) {
        if let Some(heights) = &mut self.heights {
            Arc::make_mut(&mut heights.terrain).hulls = Some(Arc::new(hulls));
        }
    }

    pub fn terrain(&self) -> Option<&Terrain> {
        self.heights.as_ref().map(|heights| &*heights.terrain)
    }

    /// The stands that share a pass with this one: with heights, up to 32 of its site.
    pub fn siblings(&self, stand: usize) -> Range<usize> {
        self.heights.as_ref().map_or(stand..stand + 1, |heights| heights.sites[stand].0.clone())
    }

    /// A bit for each of a stand's siblings that sees a target. A taller mast may see less.
    pub fn seen_from(&self, stand: usize, target: Point) -> u32 {
        self.seen_among(self.siblings(stand), target)
    }

    pub(super) fn seen_among(&self, stands: Range<usize>, target: Point) -> u32 {
        if let Some(detection) = self.detection.as_ref() {
            return self.detected_among(detection, stands, target);
        }
        let mast = &self.masts[stands.start];
        let seen = self.heights.as_ref().map_or(1, |all| all.seen(stands, mast.position, target));
        if seen != 0 && self.is_open(mast, target) { seen } else { 0 }
    }

    /// What a mast sees, for drawing. Missing ground hides what lies behind it, and is not reported.
    pub fn view_from<'a>(&'a self, mast: &'a Mast) -> impl Fn(Point) -> bool + 'a {
        let ground =
            self.terrain().and_then(|terrain| Some((terrain, terrain.foot(mast.position)?)));
        let heights = [mast.height.unwrap_or(0.0)];
        move |target| {
            self.is_in_reach(mast, target)
                && ground.is_some_and(|(terrain, foot)| {
                    terrain.seen_or_hole(mast.position, foot, &heights, target) == Ok(1)
                })
                && self.is_open(mast, target)
                && self.has_margin(mast, target)
        }
    }

    /// What hides a target from a mast, if heights alone do.
    pub fn obstruction(&self, mast: &Mast, target: Point) -> Option<Obstruction> {
        let terrain = self.terrain().filter(|_| self.is_open(mast, target))?;
        terrain.obstruction(mast.position, mast.height?, target)
    }

    /// Whether a mast would see a target but for heights.
    pub(super) fn is_open(&self, mast: &Mast, target: Point) -> bool {
        !mast.is_blind_to(&self.frame, target)
            && self.walls.let_through(flat(&self.frame, mast.position), flat(&self.frame, target))
    }
}
