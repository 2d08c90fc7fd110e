//! What the masts of one place see, and why they see no more.

use super::{
    EARTH_RADIUS, GRAZE, Hindrance, Obstruction, Terrain,
    structures::Band,
    trace::{Lift, Trace},
};
use crate::{geometry::Point, scene::river::edges::flat};

impl Terrain {
    /// Which masts see a target, as one bit for each of at most 32 `heights`. They stand at the
    /// ground point `mast`, whose [`foot`](Self::foot) is given.
    pub fn seen(&self, mast: Point, foot: f64, heights: &[f64], target: Point) -> u32 {
        self.seen_or_hole(mast, foot, heights, target).unwrap_or_else(|hole| {
            self.note_hole(hole);
            0
        })
    }

    /// The same, or the ground point with no data that alone hides the target, which is not noted.
    pub fn seen_or_hole(
        &self,
        mast: Point,
        foot: f64,
        heights: &[f64],
        target: Point,
    ) -> Result<u32, Point> {
        let those = |sees: &dyn Fn(f64) -> bool| {
            heights.iter().rev().fold(0, |bits, height| bits << 1 | u32::from(sees(foot + height)))
        };
        let Some((mut trace, winding)) = self.trace(mast, target) else { return Ok(0) };
        let steepest = self.steepest_antenna(&trace);
        (trace.antenna, trace.ceiling) = (f64::INFINITY, f64::NEG_INFINITY);
        for antenna in heights.iter().map(|height| foot + height).filter(|&at| at <= steepest) {
            (trace.antenna, trace.ceiling) =
                (trace.antenna.min(antenna), trace.ceiling.max(antenna));
        }
        self.pass_hulls(&mut trace, target);
        // Most hidden lines pass through a hill midway.
        if let Some((middle, _)) = self.surface_at(trace.at(0.5)) {
            trace.pass(0.5, middle - GRAZE);
        }
        if trace.antenna <= trace.ceiling {
            trace.follow(self, [0.0, 1.0], winding, Lift::Land);
        }
        let open = those(&|antenna| trace.antenna <= antenna && antenna <= steepest);
        let mut seen = if self.structures.all.is_empty() { open } else { 0 };
        for side in [1.0, -1.0] {
            if seen != open {
                let mut past = trace;
                let bands = self.structures.follow(self, &mut past, side);
                trace.hole = past.hole;
                seen |= open
                    & those(&|at| past.antenna <= at && !bands.iter().any(|band| band.hides(at)));
            }
        }
        match trace.hole {
            Some(share) if seen != 0 => Err(self.frame.onto_surface(target.toward(mast, share))),
            _ => Ok(seen),
        }
    }

    /// What hides a target from a mast of this height, if anything does.
    pub fn obstruction(&self, mast: Point, height: f64, target: Point) -> Option<Obstruction> {
        let unknown = |place| {
            Some(Obstruction {
                hindrance: Hindrance::NoGround,
                place,
                surface: None,
                mast_needed: None,
            })
        };
        let Some(foot) = self.foot(mast) else { return unknown(mast) };
        let Some((mut ground, winding)) = self.trace(mast, target) else { return unknown(target) };
        let (antenna, steepest) = (foot + height, self.steepest_antenna(&ground));
        ground.antenna = foot;
        ground.follow(self, [0.0, 1.0], winding, Lift::Land);
        let bare = ground.antenna;
        self.pass_hulls(&mut ground, target);
        let [left, right] = [1.0, -1.0].map(|side| {
            let mut trace = ground;
            let bands = self.structures.follow(self, &mut trace, side);
            let lowest = lowest_clear(trace.antenna.max(antenna.min(steepest)), &bands);
            (lowest, trace, bands)
        });
        let (lowest, trace, bands) = if left.0 <= right.0 { left } else { right };
        let place = |share| self.frame.raise([trace.at(share).x, trace.at(share).y]);
        let (hindrance, share) = if antenna < trace.antenna {
            let from_end = trace.crest.min(1.0 - trace.crest) * trace.length;
            let is_covered =
                self.rules.land_height > 0.0 && from_end >= self.rules.allowance * 0.999;
            // A crest on the shoreline is the bank's.
            let is_water = [-1e-7, 1e-7].iter().all(|by| self.is_water(place(trace.crest + by)));
            let hindrance = match () {
                () if trace.antenna > ground.antenna => Hindrance::Structure,
                () if ground.antenna > bare => Hindrance::Hull,
                () if is_covered && !is_water => Hindrance::LandHeight,
                () if self.is_smooth(is_water) => Hindrance::Horizon,
                () => Hindrance::Ground,
            };
            (hindrance, trace.crest)
        } else if let Some(band) = bands.iter().find(|band| band.hides(antenna)) {
            (Hindrance::Structure, band.share)
        } else if antenna > steepest {
            (Hindrance::TooSteep, 0.0)
        } else {
            return unknown(place(trace.hole?));
        };
        let is_possible = lowest <= steepest && lowest.is_finite() && trace.hole.is_none();
        let place = place(share);
        let mast_needed = is_possible.then_some(lowest - foot);
        Some(Obstruction { hindrance, place, surface: self.foot(place), mast_needed })
    }

    /// A trace that has yet to start, and the winding of the shoreline at its target.
    #[inline]
    pub(super) fn trace(&self, mast: Point, target: Point) -> Option<(Trace, i32)> {
        let (start, length) = (flat(&self.frame, target), mast.distance(target));
        let (surface, winding) = self.surface_at(start)?;
        let trace = Trace {
            start,
            along: flat(&self.frame, mast) - start,
            length,
            target: surface + self.rules.target_height,
            bulge: length * length / (2.0 * self.rules.refraction * EARTH_RADIUS),
            antenna: f64::NEG_INFINITY,
            crest: 1.0,
            ceiling: f64::INFINITY,
            hole: None,
        };
        Some((trace, winding))
    }

    /// The highest antenna that can look down to the target.
    #[inline]
    fn steepest_antenna(&self, trace: &Trace) -> f64 {
        self.steepest
            .map_or(f64::INFINITY, |slope| trace.target - trace.bulge + slope * trace.length)
    }
}

/// The lowest antenna from this one up that no band hides.
fn lowest_clear(mut antenna: f64, bands: &[Band]) -> f64 {
    while let Some(band) = bands.iter().find(|band| band.hides(antenna)) {
        antenna = band.antennas[1];
    }
    antenna
}
