//! The checker's own test of what a mast can see, by the rule in docs/field.md.

use super::{
    detection::{Detector, Levels},
    heights::Heights,
    shapes::Edges,
};
use crate::{
    geometry::{Coord, Frame, Point},
    scene::{
        Scene,
        detection::Shortcoming,
        sight::{Mast, SECTOR_EDGE},
        terrain::{Hindrance, Obstruction},
    },
};

pub(super) struct SightLines<'a> {
    frame: &'a Frame,
    /// None if no line or land blocks anything.
    pub barriers: Option<Barriers>,
    heights: Option<Heights<'a>>,
    pub detector: Detector<'a>,
}

impl<'a> SightLines<'a> {
    pub fn new(scene: &'a Scene) -> Self {
        let blocked = !scene.walls.is_empty() || scene.model.banks_block_sight;
        Self {
            frame: &scene.frame,
            barriers: blocked.then(|| Barriers::new(scene)),
            heights: scene.terrain().map(Heights::new),
            detector: Detector::new(&scene.frame, &scene.model),
        }
    }

    pub fn has_heights(&self) -> bool {
        self.heights.is_some()
    }

    /// Whether a mast watches a target, range apart.
    #[inline]
    pub fn is_clear(&self, mast: &Mast, target: Point) -> bool {
        self.detector.may_watch(mast, target)
            && self.is_in_sight(mast, target)
            && self.heights.as_ref().is_none_or(|it| self.detector.detects(it, mast, target))
    }

    /// The gains and losses on a target, if the mast has it in sight and a margin is asked for.
    pub fn levels(&self, mast: &Mast, target: Point) -> Option<Levels> {
        let heights = self.heights.as_ref().filter(|_| self.is_in_sight(mast, target))?;
        self.detector.levels(heights, mast, target)
    }

    /// What keeps a mast from watching a target that it has in sight, if its type does.
    pub fn shortcoming(&self, mast: &Mast, target: Point) -> Option<Shortcoming> {
        let is_asked = mast.radar_type.is_some() && self.is_in_sight(mast, target);
        is_asked.then(|| self.detector.shortcoming(self.heights.as_ref(), mast, target))?
    }

    /// The same as [`is_clear`](Self::is_clear), whatever the radar's type.
    #[inline]
    pub fn is_in_sight(&self, mast: &Mast, target: Point) -> bool {
        let sees =
            |heights: &Heights| heights.sees(mast.position, mast.height.unwrap_or(0.0), target);
        self.is_open(mast, target) && self.heights.as_ref().is_none_or(sees)
    }

    /// What hides a target from a mast, if heights alone do.
    pub fn obstruction(&self, mast: &Mast, target: Point) -> Option<Obstruction> {
        let heights = self.heights.as_ref().filter(|_| self.is_open(mast, target))?;
        heights.obstruction(mast.position, mast.height?, target)
    }

    /// The vessel whose hull hides a target from a mast, if that is what does.
    pub fn hull_hiding(&self, mast: &Mast, target: Point) -> Option<u32> {
        let found = self.obstruction(mast, target).filter(|it| it.hindrance == Hindrance::Hull)?;
        let share = mast.position.distance(found.place) / mast.position.distance(target);
        let line = [mast.position, target].map(|end| self.frame.flatten(end));
        let off = |[from, to]: [f64; 2]| (from - share).max(share - to);
        let hulls = self.heights.as_ref()?.hulls_along(line, target);
        Some(hulls.min_by(|a, b| off(a.0).total_cmp(&off(b.0)))?.1.vessel)
    }

    /// The height that a mast stands on, to the centimetre.
    pub fn ground(&self, mast: &Mast) -> Option<f64> {
        Some((self.heights.as_ref()?.foot(mast.position)? * 100.0).round() / 100.0)
    }

    /// Which of the flat rules hides a target from a mast, for people.
    pub fn barrier(&self, mast: &Mast, target: Point) -> Option<&'static str> {
        let is_blanked = |sector| self.is_blanked(sector, mast.position, target);
        (!self.is_open(mast, target)).then(|| match () {
            () if mast.position.distance(target) < mast.blind_range => "it lies in the blind range",
            () if mast.blanked.is_some_and(is_blanked) => "it lies in the blanked sector",
            () => "land or an obstacle hides it",
        })
    }

    #[inline]
    fn is_open(&self, mast: &Mast, target: Point) -> bool {
        let flat = |point| self.frame.flatten(point);
        mast.position.distance_squared(target) >= mast.blind_range * mast.blind_range
            && !mast.blanked.is_some_and(|sector| self.is_blanked(sector, mast.position, target))
            && self.barriers.as_ref().is_none_or(|all| all.admit(flat(mast.position), flat(target)))
    }

    pub fn is_blanked(&self, [from, to]: [f64; 2], mast: Point, target: Point) -> bool {
        if target == mast {
            return to - from >= 360.0;
        }
        let turn = (self.bearing(mast, target) - from).rem_euclid(360.0);
        to - from >= 360.0
            || (turn > SECTOR_EDGE && turn < (to - from).rem_euclid(360.0) - SECTOR_EDGE)
    }

    pub fn bearing(&self, mast: Point, target: Point) -> f64 {
        let Point { x, y, z } = target - mast;
        let Frame::Earth { origin, axes } = self.frame else { return x.atan2(y).to_degrees() };
        let offset = axes[0] * x + axes[1] * y + axes[2] * z;
        let at = *origin + axes[0] * mast.x + axes[1] * mast.y + axes[2] * mast.z;
        let (sin_lon, cos_lon) = at.y.atan2(at.x).sin_cos();
        let (sin_lat, cos_lat) = at.z.atan2(at.x.hypot(at.y)).sin_cos();
        let east = offset.y * cos_lon - offset.x * sin_lon;
        let north = offset.z * cos_lat - (offset.x * cos_lon + offset.y * sin_lon) * sin_lat;
        east.atan2(north).to_degrees()
    }
}

/// Obstacles and land, on the flat map.
pub(super) struct Barriers {
    pub obstacles: Edges,
    pub land: Option<Land>,
    /// What is taken off each end of a sight line, so that touching does not block.
    pub trim: f64,
}

pub(super) struct Land {
    pub banks: Edges,
    pub water: Option<Edges>,
    pub allowance: f64,
}

impl Barriers {
    fn new(scene: &Scene) -> Self {
        let frame = &scene.frame;
        let outlines: Vec<Vec<Coord>> = (scene.walls.iter())
            .flat_map(|layer| layer.polygons.iter().flatten().chain(&layer.lines))
            .map(|line| line.iter().map(|&at| frame.flatten(frame.lift(at))).collect())
            .collect();
        let river = scene.river.as_ref().filter(|_| scene.model.banks_block_sight);
        let banks: Vec<Vec<Coord>> = (river.iter().flat_map(|river| &river.banks))
            .map(|bank| bank.iter().map(|&at| frame.flatten(at)).collect())
            .collect();
        let values = outlines.iter().chain(&banks).flatten().flatten();
        let largest = values.fold(0.0, |largest: f64, value| largest.max(value.abs()));
        let land = river.map(|river| Land {
            banks: Edges::new(&banks),
            water: river.water.as_ref().map(Edges::around),
            allowance: scene.model.sight_allowance.unwrap_or(0.0),
        });
        let trim = if frame.is_planar() { 1e-9 * largest } else { 1e-3 };
        Self { obstacles: Edges::new(&outlines), land, trim }
    }

    fn admit(&self, from: Coord, to: Coord) -> bool {
        let length = (to[0] - from[0]).hypot(to[1] - from[1]);
        let [x, y] = [(to[0] - from[0]) / length, (to[1] - from[1]) / length];
        [1e-3 * self.trim, -1e-3 * self.trim].into_iter().any(|aside| {
            let copy = |trim: f64| {
                let start = [from[0] + trim * x - aside * y, from[1] + trim * y + aside * x];
                let end = [to[0] - trim * x - aside * y, to[1] - trim * y + aside * x];
                (length > 2.0 * trim).then_some([start, end])
            };
            let hides =
                |land: &Land| copy(self.trim + land.allowance).is_some_and(|line| land.hides(line));
            !copy(self.trim).is_some_and(|line| self.obstacles.meet(line))
                && !self.land.as_ref().is_some_and(hides)
        })
    }
}

impl Land {
    fn hides(&self, line: [Coord; 2]) -> bool {
        self.banks.meet(line)
            || self.water.as_ref().is_some_and(|water| !water.enclose(line[0]) && !water.meet(line))
    }
}
