//! Follows a sight line over the ground, to find the lowest antenna that sees its target.
//!
//! The line runs from the target, at share s = 0, to the mast, at s = 1. With the target at height T
//! and a bulge of B s (1 - s), ground of height z asks for an antenna of T + (z - T) / s + B (1 - s).
//! Within a cell z is a parabola in s, so that has at most one peak there. Squares, blocks and
//! cells whose highest post lies below the line so far are passed over.

use std::ops::ControlFlow::{self, Break, Continue};

use super::{
    GRAZE, Terrain,
    lattice::{Course, Span},
    patch::{BLOCK, Cell, Patch},
};
use crate::geometry::Point;

/// A hole shorter than this share of a line is rounding.
const SLIVER: f64 = 1e-9;

#[derive(Clone, Copy)]
pub(super) struct Trace {
    /// The target, and the way from there to the mast, on the flat map.
    pub start: Point,
    pub along: Point,
    /// On the ground.
    pub length: f64,
    /// The height of the target.
    pub target: f64,
    pub bulge: f64,
    /// The lowest antenna that clears all that has been passed, and the share that set it.
    pub antenna: f64,
    pub crest: f64,
    /// The trace stops once `antenna` is above this.
    pub ceiling: f64,
    /// Where it first met no ground.
    pub hole: Option<f64>,
}

/// What stands on the surface along a part of the line.
#[derive(Clone, Copy)]
pub(super) enum Lift {
    /// The water's rise, and the land height away from the ends.
    Land,
    Everywhere(f64),
}

impl Trace {
    #[inline]
    pub fn at(&self, share: f64) -> Point {
        self.start + self.along * share
    }

    /// The antenna whose line passes at this height above the datum.
    #[inline]
    pub fn antenna_for(&self, share: f64, height: f64) -> f64 {
        self.target + (height - self.target) / share + self.bulge * (1.0 - share)
    }

    #[inline]
    pub fn pass(&mut self, share: f64, height: f64) {
        let antenna = self.antenna_for(share, height);
        if antenna > self.antenna {
            (self.antenna, self.crest) = (antenna, share);
        }
    }

    /// Whether the line so far surely stays above a height.
    #[inline]
    pub fn clears(&self, [from, to]: Span, height: f64) -> bool {
        let slope = self.antenna - self.target - self.bulge;
        let rise = |share: f64| share * (slope + self.bulge * share);
        let room = height - self.target + 0.25 * self.bulge * (to - from) * (to - from);
        rise(from) >= room && rise(to) >= room
    }

    /// Passes over a span of the line, at whose start the shoreline has this winding.
    pub fn follow(&mut self, terrain: &Terrain, span: Span, mut winding: i32, raised: Lift) {
        let (everywhere, land, rise) = match raised {
            Lift::Land => (0.0, terrain.rules.land_height, terrain.rules.water_rise),
            Lift::Everywhere(height) => (height, 0.0, 0.0),
        };
        let lift = everywhere - GRAZE;
        let Some(course) = terrain.course(self.start, self.along) else {
            self.hole = Some(1.0);
            return;
        };
        let _ = course.walk(span, |index, [mut from, to]| {
            let square = terrain.square(index);
            while from < to {
                let (end, change) = square.shore.next_crossing(self.start, self.along, [from, to]);
                let is_water = winding > 0;
                let highest = terrain.highest(square, is_water);
                let mut over = |span: Span, lift: f64| {
                    if span[0] >= span[1] || self.clears(span, highest + lift) {
                        return Continue(());
                    }
                    self.over_layers(&terrain.layers_of(square, is_water), span, lift)
                };
                over([from, end], if is_water { lift + rise } else { lift })?;
                if !is_water && land > 0.0 {
                    let open = terrain.rules.allowance / self.length;
                    let span = [from.max(open), end.min(1.0 - open)];
                    if span[0] < span[1] {
                        self.over_layers(&terrain.layers_of(square, false), span, lift + land)?;
                    }
                }
                (from, winding) = (end, winding + change);
            }
            Continue(())
        });
    }

    fn over_layers(&mut self, layers: &[Patch], [from, to]: Span, lift: f64) -> ControlFlow<()> {
        let Some((patch, below)) = layers.split_first() else {
            if to - from > SLIVER {
                self.hole.get_or_insert(from.midpoint(to));
            }
            return Continue(());
        };
        let course = patch.to_grid.course(self.start, self.along);
        let span = patch.limits.map_or([from, to], |limits| course.clip([from, to], limits));
        for outside in [[from, span[0]], [span[1], to]] {
            if outside[0] < outside[1] {
                self.over_layers(below, outside, lift)?;
            }
        }
        course.coarser(BLOCK as f64).walk(span, |block, span| {
            if self.clears(span, patch.block_top(block) + lift) {
                return Continue(());
            }
            course.walk(span, |index, span| {
                let cell = patch.cell(index);
                if cell.twist().is_nan() {
                    return self.over_layers(below, span, lift);
                }
                if !self.clears(span, cell.top() + lift) {
                    self.over_cell(&cell, &course, span, lift);
                }
                if self.antenna > self.ceiling { Break(()) } else { Continue(()) }
            })
        })
    }

    #[inline]
    fn over_cell(&mut self, cell: &Cell, course: &Course, [from, to]: Span, lift: f64) {
        let height = |share: f64| cell.height(course.at(share)) + lift;
        let (first, last) = (height(from), height(to));
        self.pass(from, first);
        self.pass(to, last);
        // With z = a + b s + c s², the peak lies where s² = (a - T) / (c - B).
        let c = cell.twist() * course.step[0] * course.step[1];
        let a = first - (last - first) / (to - from) * from + c * from * to;
        let squared = (a - self.target) / (c - self.bulge);
        if from * from < squared && squared < to * to {
            let peak = squared.sqrt();
            self.pass(peak, height(peak));
        }
    }
}
