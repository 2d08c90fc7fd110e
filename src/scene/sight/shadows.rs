//! Cuts away from a convex shape all that walls, land and blind spots hide from a mast.
//!
//! Each edge casts a shadow between two rays and beyond a front. A place outside a shadow lies
//! outside one of those three, so one straight cut parts it from the shadow. With an allowance the
//! front is curved, and a straight line before it stands in, the closer the smaller the shape.

use super::{Compass, Mast, Sight, walls::Shore};
use crate::{
    geometry::Point,
    scene::{
        fairway::convex::{Convex, HalfPlane},
        river::edges::{Edge, Edges, coord, cross, flat, left, unit},
    },
};

/// A shape that is still not inside a circle after so many cuts is given up.
const MOST_CHORDS: usize = 16;

/// The direction of a blind sector's edge is taken over this share of the way to the shape.
const SECTOR_BASE: f64 = 0.5;

/// A shape of the flat map, being cut down to what some masts see of it.
#[derive(Clone, Debug)]
pub(crate) struct Clearing {
    pub shape: Convex,
    /// A place that stays in the shape.
    pub anchor: Point,
    /// What has been cut away, which others may see.
    pub offcuts: Vec<Convex>,
    /// Shadows may reach so far into the shape.
    pub margin: f64,
}

impl Sight {
    /// The mast of a stand, as far as flat sight goes.
    pub fn mast(&self, stand: usize) -> &Mast {
        &self.masts[stand]
    }

    /// Cuts the shape down to what a mast sees, heights apart. The mast must see the anchor.
    ///
    /// Returns false, and changes nothing, if the anchor is too near a shadow for a shape this large.
    pub fn clear(&self, mast: &Mast, clearing: &mut Clearing) -> bool {
        let (shape, offcuts) = (clearing.shape.clone(), clearing.offcuts.len());
        let eye = flat(&self.frame, mast.position);
        self.clear_blind_spots(mast, clearing);
        let walls = &self.walls;
        let mut cutter = Cutter { clearing, eye, shift: walls.shift() };
        let cleared = cutter.avoid(&walls.obstacles, walls.trim, 0.0)
            && walls.shore.as_ref().is_none_or(|shore| cutter.avoid_land(shore, walls.trim));
        if !cleared {
            clearing.shape = shape;
            clearing.offcuts.truncate(offcuts);
        }
        cleared
    }

    fn clear_blind_spots(&self, mast: &Mast, clearing: &mut Clearing) {
        if mast.blind_range == 0.0 && mast.blanked.is_none() {
            return;
        }
        let (frame, compass) = (&self.frame, Compass::at(&self.frame, mast.position));
        let (eye, offset) =
            (flat(frame, mast.position), frame.raise(coord(clearing.anchor)) - mast.position);
        let at = |bearing: f64, distance: f64| {
            flat(frame, mast.position + compass.direction(bearing) * distance)
        };
        let base =
            clearing.shape.0.iter().fold(0.0, |most, at| at.distance(eye).max(most)) * SECTOR_BASE;
        for bearing in mast.blanked.into_iter().flatten() {
            clearing.keep_side(eye, at(bearing, base) - eye);
        }
        if mast.blind_range > 0.0 {
            let bearing = compass.bearing(offset);
            let tangent = at(bearing + 90.0, mast.blind_range) - eye;
            clearing.keep(HalfPlane::right_of(at(bearing, mast.blind_range), tangent).opposite());
        }
    }
}

impl Clearing {
    fn keep(&mut self, half: HalfPlane) {
        if self.shape.leaves(half, self.margin) {
            let [inside, outside] = self.shape.cut(half);
            self.shape = if inside.0.is_empty() { Convex(vec![self.anchor]) } else { inside };
            self.offcuts.push(outside);
        }
    }

    /// Keeps the side of a line that the anchor is on.
    fn keep_side(&mut self, through: Point, direction: Point) {
        let half = HalfPlane::right_of(through, direction);
        self.keep(if half.excess(self.anchor) > 0.0 { half.opposite() } else { half });
    }
}

/// A part of an edge, as seen from the eye.
#[derive(Clone, Copy)]
struct Screen {
    /// What lies between the rays through its ends.
    wedge: [HalfPlane; 2],
    /// What lies beyond its line.
    beyond: HalfPlane,
}

struct Cutter<'a> {
    clearing: &'a mut Clearing,
    eye: Point,
    /// How far to the side a sight line may pass.
    shift: f64,
}

impl Cutter<'_> {
    fn avoid_land(&mut self, shore: &Shore, trim: f64) -> bool {
        let (eye, anchor, allowance) = (self.eye, self.clearing.anchor, shore.allowance + trim);
        if self.clearing.shape.0.iter().all(|at| at.distance(eye) <= 2.0 * allowance) {
            return true;
        }
        if let Some((water, outline)) = &shore.water {
            let ahead = if anchor == eye { Point::planar(1.0, 0.0) } else { unit(anchor - eye) };
            let start = eye + ahead * allowance;
            let is_wet = |aside: f64| water.contains(coord(start + left(ahead) * aside));
            if is_wet(self.shift) || is_wet(-self.shift) {
                // Sight lines start on water as far as the nearest shore on either hand.
                for edge in outline.near(eye, eye, allowance) {
                    for share in self.chord(edge, allowance).into_iter().flatten() {
                        if (0.0..=1.0).contains(&share) {
                            self.clearing.keep_side(eye, edge.start.toward(edge.end, share) - eye);
                        }
                    }
                }
            } else if anchor.distance(eye) <= 2.0 * allowance {
                return self.keep_within(2.0 * allowance);
            } else if !self.enter_by_a_cut(outline, allowance) {
                return false;
            }
        }
        self.avoid(&shore.banks, allowance, allowance)
    }

    fn keep_within(&mut self, radius: f64) -> bool {
        let (eye, clearing) = (self.eye, &mut *self.clearing);
        let chord = clearing.anchor.distance(eye).midpoint(radius);
        for _ in 0..MOST_CHORDS {
            let is_beyond = |at: &&Point| at.distance(eye) > radius + 2.0 * clearing.margin;
            let Some(&beyond) = clearing.shape.0.iter().find(is_beyond) else { return true };
            let outward = unit(beyond - eye);
            clearing.keep(HalfPlane { through: eye + outward * chord, outward });
        }
        false
    }

    /// Keeps what sight lines that start on land reach across the same edge of the water as the anchor.
    fn enter_by_a_cut(&mut self, outline: &Edges, allowance: f64) -> bool {
        let (eye, anchor) = (self.eye, self.clearing.anchor);
        let share = allowance / anchor.distance(eye);
        let crossed = outline.crossings(eye.toward(anchor, share), anchor.toward(eye, share));
        let screens = crossed.flat_map(|(_, edge)| self.screens(edge, allowance));
        let is_ahead = |screen: &Screen| screen.wedge.iter().all(|half| half.excess(anchor) <= 0.0);
        let Some(Screen { wedge, beyond }) = { screens }.find(is_ahead) else { return false };
        wedge.into_iter().for_each(|half| self.clearing.keep(half));
        // The cosine is largest straight ahead, which may lie between the vertices.
        let aside = HalfPlane::right_of(eye, beyond.outward);
        let spans_ahead =
            [aside, aside.opposite()].iter().all(|&half| self.clearing.shape.leaves(half, 0.0));
        let cosine = if spans_ahead {
            1.0
        } else {
            self.cosines(&self.clearing.shape, beyond).fold(0.0, f64::max)
        };
        let far =
            HalfPlane { through: beyond.through - beyond.outward * (allowance * cosine), ..beyond };
        let is_far = far.excess(anchor) <= 0.0;
        if is_far {
            self.clearing.keep(far);
        }
        is_far
    }

    /// Cuts away the shadows of edges. Sight lines start at `near` and end `allowance` short.
    fn avoid(&mut self, edges: &Edges, near: f64, allowance: f64) -> bool {
        let Clearing { shape, anchor, .. } = &*self.clearing;
        let radius = shape.0.iter().fold(0.0, |most, at| at.distance(*anchor).max(most));
        let flanks = self.flanks();
        let is_aside = |edge: &Edge, half: &HalfPlane| {
            half.excess(edge.start) > self.shift && half.excess(edge.end) > self.shift
        };
        let screens = (edges.near(self.eye, *anchor, radius))
            .filter(|edge| !flanks.iter().flatten().any(|half| is_aside(edge, half)))
            .flat_map(|edge| self.screens(edge, near));
        let cut = |screen| Some((self.parting(screen, allowance)?.excess(*anchor), screen));
        let mut screens: Vec<_> = screens.filter_map(cut).collect();
        // The nearest cut often makes the others needless.
        screens.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, screen) in screens {
            match self.parting(screen, allowance) {
                Some(half) if half.excess(self.clearing.anchor) > 0.0 => return false,
                Some(half) => self.clearing.keep(half),
                None => {}
            }
        }
        true
    }

    /// The half planes through the eye that just hold the shape, if all of it lies well ahead. An edge
    /// outside either casts no shadow on it.
    fn flanks(&self) -> Option<[HalfPlane; 2]> {
        let ahead = self.clearing.anchor - self.eye;
        let [mut least, mut most] = [0.0_f64; 2];
        for offset in self.clearing.shape.0.iter().map(|&at| at - self.eye) {
            let (along, aside) = (ahead.dot(offset), cross(ahead, offset));
            if along <= aside.abs() {
                return None;
            }
            [least, most] = [least.min(aside / along), most.max(aside / along)];
        }
        let flank = |slope: f64| HalfPlane::right_of(self.eye, ahead + left(ahead) * slope);
        Some([flank(most), flank(least).opposite()])
    }

    /// A half plane that the shadow of a screen stays out of, with the anchor as deep in it as may
    /// be. None if the shadow misses the shape.
    fn parting(&self, Screen { wedge, beyond }: Screen, allowance: f64) -> Option<HalfPlane> {
        let Clearing { shape, anchor, margin, .. } = &*self.clearing;
        let enters = |shape: &Convex, half: HalfPlane| shape.leaves(half.opposite(), *margin);
        if !(enters(shape, wedge[0]) && enters(shape, wedge[1]) && enters(shape, beyond)) {
            return None;
        }
        let behind = shape.part(|at| wedge[0].excess(at)).part(|at| wedge[1].excess(at));
        let cosine = self.cosines(&behind, beyond).fold(1.0, f64::min).max(0.0);
        let front =
            HalfPlane { through: beyond.through - beyond.outward * (allowance * cosine), ..beyond };
        let sides = [wedge[0], wedge[1], front];
        let deepest =
            sides.into_iter().max_by(|a, b| a.excess(*anchor).total_cmp(&b.excess(*anchor)));
        deepest.filter(|_| enters(&behind, front)).map(HalfPlane::opposite)
    }

    /// For each vertex, the cosine of the angle at which its sight line meets a line.
    fn cosines<'s>(
        &self,
        shape: &'s Convex,
        beyond: HalfPlane,
    ) -> impl Iterator<Item = f64> + use<'s> {
        let eye = self.eye;
        shape.0.iter().map(move |&at| -unit(at - eye).dot(beyond.outward))
    }

    /// The parts of an edge that lie farther than `near`, unless it is seen end on.
    fn screens(&self, edge: &Edge, near: f64) -> impl Iterator<Item = Screen> + use<> {
        let (eye, along) = (self.eye, edge.end - edge.start);
        let turn = cross(edge.start - eye, along);
        let parts = match self.chord(edge, near) {
            _ if turn.abs() <= self.shift * along.length() => [[0.0; 2]; 2],
            Some([enters, leaves]) => [[0.0, enters.min(1.0)], [leaves.max(0.0), 1.0]],
            None => [[0.0, 1.0], [0.0; 2]],
        };
        let Edge { start, end, .. } = *edge;
        parts.into_iter().filter(|[from, to]| from < to).map(move |shares| {
            let mut ends = shares.map(|share| start.toward(end, share));
            if turn < 0.0 {
                ends.reverse();
            }
            // The ends now run anticlockwise round the eye.
            let [first, second] = ends.map(|end| HalfPlane::right_of(eye, end - eye));
            Screen {
                wedge: [first.opposite(), second],
                beyond: HalfPlane::right_of(start, along * turn.signum()),
            }
        })
    }

    /// The shares of an edge's length at which its line enters and leaves a circle round the eye.
    fn chord(&self, edge: &Edge, radius: f64) -> Option<[f64; 2]> {
        let (along, offset) = (edge.end - edge.start, self.eye - edge.start);
        let length = along.length();
        let (foot, aside) = (offset.dot(along) / length, cross(offset, along).abs() / length);
        let half = ((radius - aside) * (radius + aside)).sqrt();
        (aside < radius).then(|| [(foot - half) / length, (foot + half) / length])
    }
}
