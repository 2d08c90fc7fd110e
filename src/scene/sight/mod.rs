//! What a radar can see, range apart.

mod compass;
mod detecting;
mod heights;
mod outline;
mod shadows;
#[cfg(test)]
mod tests;
mod walls;

use std::sync::Arc;

use compass::Compass;
use heights::Heights;
pub(crate) use shadows::Clearing;
use walls::{Shore, Walls};

use crate::{
    geometry::Shapes,
    geometry::{Frame, Point},
    scene::river::{
        Area, River,
        edges::{flat, flat_line},
    },
    scene::{Stand, detection::Detection},
    settings::Model,
};

/// In metres: more than a mast's usual setback, and than most errors in ships' positions.
const DEFAULT_ALLOWANCE: f64 = 75.0;

/// In degrees: a bearing this near to the edge of a sector is on it, whatever rounding says.
pub(crate) const SECTOR_EDGE: f64 = 1e-7;

/// A mast, and where it is blind.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Mast {
    pub position: Point,
    /// Of the antenna above the ground. None with heights off, and on a site that offers a choice.
    pub height: Option<f64>,
    /// Nothing nearer than this is seen.
    pub blind_range: f64,
    /// Nothing is seen clockwise from the first bearing to the second, in degrees from north.
    pub blanked: Option<[f64; 2]>,
    /// The index in the catalogue of the radar on it.
    pub radar_type: Option<usize>,
}

impl Mast {
    /// The same with a radar of the catalogue, which is blind at least as far as its type is.
    pub fn carrying(self, radar_type: Option<usize>, model: &Model) -> Self {
        let own = radar_type.and_then(|index| model.catalogue[index].blind_range).unwrap_or(0.0);
        Self { radar_type, blind_range: self.blind_range.max(own), ..self }
    }

    pub fn is_blind(&self) -> bool {
        self.blind_range > 0.0 || self.blanked.is_some()
    }

    fn is_too_near(&self, target: Point) -> bool {
        let offset = target - self.position;
        offset.dot(offset) < self.blind_range * self.blind_range
    }

    fn is_blind_to(&self, frame: &Frame, target: Point) -> bool {
        let offset = target - self.position;
        self.is_too_near(target)
            || self.blanked.is_some()
                && self.blanks(match self.blanked.filter(|_| offset.length() == 0.0) {
                    // Its own foot is on every bearing, and so on the edge.
                    Some([from, _]) => from,
                    None => Compass::at(frame, self.position).bearing(offset),
                })
    }

    /// Whether a bearing lies strictly inside the blanked sector.
    fn blanks(&self, bearing: f64) -> bool {
        self.blanked.is_some_and(|[from, to]| {
            let past = (bearing - from).rem_euclid(360.0);
            let width = (to - from).rem_euclid(360.0);
            to - from >= 360.0 || SECTOR_EDGE < past && past < width - SECTOR_EDGE
        })
    }
}

/// The sight lines of a list of masts.
#[derive(Clone, Debug)]
pub(crate) struct Sight {
    frame: Frame,
    masts: Vec<Mast>,
    walls: Walls,
    heights: Option<Heights>,
    detection: Option<Arc<Detection>>,
}

impl Sight {
    /// `masts` are the sites, in their order. `banks` gives the river whose land blocks sight,
    /// and the allowance.
    pub fn new(
        frame: &Frame,
        masts: Vec<Mast>,
        obstacles: &[Shapes],
        banks: Option<(&River, f64)>,
    ) -> Self {
        let outlines: Vec<Vec<Point>> = obstacles
            .iter()
            .flat_map(|layer| layer.lines.iter().chain(layer.polygons.iter().flatten()))
            .map(|line| line.iter().map(|&at| flat(frame, frame.lift(at))).collect())
            .collect();
        let shore = banks.map(|(river, allowance)| {
            let banks: Vec<_> = river.banks.iter().map(|bank| flat_line(frame, bank)).collect();
            Shore::new(&banks, river.water.clone(), allowance)
        });
        Self {
            frame: *frame,
            masts,
            walls: Walls::new(frame, &outlines, shore),
            heights: None,
            detection: None,
        }
    }

    /// The allowance for a user who names none. Planar units need not be metres, so there it
    /// shrinks with the river.
    pub fn default_allowance(frame: &Frame, river: Option<&River>) -> f64 {
        if let Some(river) = river.filter(|_| frame.is_planar()) {
            DEFAULT_ALLOWANCE.min(river.water.as_ref().map_or(0.0, Area::mean_width) / 3.0)
        } else {
            DEFAULT_ALLOWANCE
        }
    }

    /// Replaces the sites, and keeps what blocks them.
    pub fn set_masts(&mut self, masts: Vec<Mast>, stands: &[Stand]) {
        self.masts = masts;
        self.heights = self.heights.take().map(|heights| Heights::new(heights.terrain, stands));
    }

    pub fn sees(&self, stand: usize, target: Point) -> bool {
        self.seen_among(stand..stand + 1, target) == 1
    }

    /// The same test for a mast that is no site, such as an existing radar.
    pub fn sees_from(&self, mast: &Mast, target: Point) -> bool {
        self.is_in_reach(mast, target)
            && self.heights.as_ref().is_none_or(|heights| heights.sees_from(mast, target))
            && self.is_open(mast, target)
            && self.has_margin(mast, target)
    }

    /// Rings that outline, by the even-odd rule, what a mast sees within `range`. For drawing.
    pub fn outline(&self, mast: &Mast, range: f64) -> Vec<Vec<Point>> {
        outline::rings(self, mast, range)
    }
}
