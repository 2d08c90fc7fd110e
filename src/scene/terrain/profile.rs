//! The surface along a sight line, piece by piece, for the radio path over it.

use std::ops::ControlFlow::{self, Continue};

use super::{
    Terrain,
    lattice::Span,
    patch::{BLOCK, Patch},
    trace::Trace,
};
use crate::geometry::Point;

/// A parabola, by its heights at the start, the middle and the end of a span of the line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub span: [f64; 2],
    pub heights: [f64; 3],
}

/// From the target, at share 0, to the mast. The Earth's curve is not in its heights.
#[derive(Default)]
pub(crate) struct Profile {
    /// The ground and the water, with all that stands on them.
    pub pieces: Vec<Piece>,
    /// The top of each bridge, at each of its sides.
    pub decks: Vec<Piece>,
}

/// A sight line, before any profile of it is drawn.
pub(crate) struct Line<'a> {
    terrain: &'a Terrain,
    target: Point,
    trace: Trace,
    /// Of the shoreline, at the target.
    winding: i32,
}

impl Terrain {
    /// None if the target has no ground.
    pub fn line(&self, mast: Point, target: Point) -> Option<Line<'_>> {
        let (trace, winding) = self.trace(mast, target)?;
        Some(Line { terrain: self, target, trace, winding })
    }
}

impl Line<'_> {
    pub fn target_height(&self) -> f64 {
        self.trace.target
    }

    /// The sides on which the line may pass an obstacle that it touches, or just one if it meets none.
    pub fn sides(&self) -> &'static [f64] {
        let meets = |side| !self.terrain.structures.met(self.terrain, &self.trace, side).is_empty();
        let is_open = self.terrain.structures().is_empty() || !(meets(1.0) || meets(-1.0));
        if is_open { &[0.0] } else { &[1.0, -1.0] }
    }

    /// Leaves out holes, and any span of which `is_idle` holds, given a height that nothing in it passes.
    pub fn profile(&self, side: f64, is_idle: impl Fn(Span, f64) -> bool) -> Profile {
        let Self { terrain, trace, .. } = self;
        let mut drawing = Drawing { trace, is_idle, profile: Profile::default() };
        let mut solids = Vec::new();
        let met =
            if side == 0.0 { Vec::new() } else { terrain.structures.met(terrain, trace, side) };
        for (structure, span) in met {
            let edges = span.into_iter().filter_map(|share| {
                let top = terrain.base_at(trace.at(share))?.0 + structure.height;
                Some(Piece { span: [share; 2], heights: [top; 3] })
            });
            match structure.clearance {
                Some(_) => drawing.profile.decks.extend(edges),
                None if span[0] < span[1] => solids.push((span, structure.height)),
                None => drawing.profile.pieces.extend(edges),
            }
        }
        for (span, top) in terrain.hulls_met(trace, self.target) {
            let edges = span.map(|share| Piece { span: [share; 2], heights: [top; 3] });
            drawing.profile.pieces.extend(edges);
        }
        let (rules, mut winding) = (&terrain.rules, self.winding);
        let open = rules.allowance / trace.length;
        let mut cuts: Vec<f64> = solids.iter().flat_map(|solid| solid.0).collect();
        cuts.extend([open, 1.0 - open].into_iter().filter(|_| rules.land_height > 0.0));
        let Some(course) = terrain.course(trace.start, trace.along) else { return drawing.profile };
        let _ = course.walk([0.0, 1.0], |index, [mut from, to]| {
            let square = terrain.square(index);
            while from < to {
                let (shore, change) =
                    square.shore.next_crossing(trace.start, trace.along, [from, to]);
                let is_water = winding > 0;
                while from < shore {
                    let end = cuts.iter().copied().filter(|&cut| cut > from).fold(shore, f64::min);
                    let middle = from.midpoint(end);
                    let is_covered = !is_water && open < middle && middle < 1.0 - open;
                    let natural = if is_covered { rules.land_height } else { rules.rise(is_water) };
                    let over =
                        solids.iter().filter(|([from, to], _)| *from < middle && middle < *to);
                    let lift = over.map(|solid| solid.1).fold(natural, f64::max);
                    if !(drawing.is_idle)([from, end], terrain.highest(square, is_water) + lift) {
                        drawing.add(&terrain.layers_of(square, is_water), [from, end], lift)?;
                    }
                    from = end;
                }
                (from, winding) = (shore, winding + change);
            }
            Continue(())
        });
        drawing.profile
    }
}

struct Drawing<'a, F> {
    trace: &'a Trace,
    is_idle: F,
    profile: Profile,
}

impl<F: Fn(Span, f64) -> bool> Drawing<'_, F> {
    fn add(&mut self, layers: &[Patch], [from, to]: Span, lift: f64) -> ControlFlow<()> {
        let Some((patch, below)) = layers.split_first().filter(|_| from < to) else {
            return Continue(());
        };
        let course = patch.to_grid.course(self.trace.start, self.trace.along);
        let span = patch.limits.map_or([from, to], |limits| course.clip([from, to], limits));
        self.add(below, [from, span[0]], lift)?;
        self.add(below, [span[1], to], lift)?;
        course.coarser(BLOCK as f64).walk(span, |block, span| {
            if (self.is_idle)(span, patch.block_top(block) + lift) {
                return Continue(());
            }
            course.walk(span, |index, span @ [from, to]| {
                let cell = patch.cell(index);
                if cell.twist().is_nan() {
                    return self.add(below, span, lift);
                }
                if !(self.is_idle)(span, cell.top() + lift) {
                    let heights = [from, from.midpoint(to), to];
                    let heights = heights.map(|share| cell.height(course.at(share)) + lift);
                    self.profile.pieces.push(Piece { span, heights });
                }
                Continue(())
            })
        })
    }
}
