//! Traces the edge of what one radar sees on the flat map, ray by ray.

use std::f64::consts::TAU;

use crate::{
    geometry::{Coord, Frame, Point},
    verify::{
        network::Sensor,
        shapes::Edges,
        sight::{Barriers, SightLines},
    },
};

/// So many rays are cast besides those past the corners of walls.
const EVEN_RAYS: u32 = 64;

/// Each step brings a length or a bearing on the map a thousand times nearer to the one meant.
const CORRECTIONS: usize = 3;

/// A ray is seen from its first stop to its second, and again from its third to its fourth.
#[derive(Clone, Copy)]
struct Ray {
    angle: f64,
    stops: [Point; 4],
}

pub(super) struct View<'a> {
    pub frame: &'a Frame,
    pub sight: &'a SightLines<'a>,
    pub barriers: Option<&'a Barriers>,
    pub sensor: Sensor,
    /// Nothing farther than this on the map is of interest.
    pub horizon: f64,
    /// How far the outline may stray.
    pub accuracy: f64,
    /// Whether anything of interest lies within a distance of a place.
    pub matters: &'a (dyn Fn(Point, f64) -> bool + Sync),
}

pub(super) fn point([x, y]: Coord) -> Point {
    Point::planar(x, y)
}

fn direction(angle: f64) -> Point {
    Point::planar(angle.cos(), angle.sin())
}

impl View<'_> {
    /// Segments that include the edge of the view, wherever that matters.
    pub fn outline(&self) -> Vec<[Point; 2]> {
        let sector =
            self.sensor.mast.blanked.map(|bearings| bearings.map(|bearing| self.angle_of(bearing)));
        let step = self.accuracy / self.farthest() / 4.0;
        let corners = self.corners().into_iter().chain(sector.into_iter().flatten());
        let mut angles: Vec<f64> = corners.flat_map(|angle| [angle - step, angle + step]).collect();
        angles.extend((0..EVEN_RAYS).map(|ray| f64::from(ray) * TAU / f64::from(EVEN_RAYS)));
        angles.iter_mut().for_each(|angle| *angle = angle.rem_euclid(TAU));
        angles.sort_by(f64::total_cmp);
        angles.push(TAU);
        let rays: Vec<Ray> = angles.into_iter().map(|angle| self.ray(angle)).collect();
        let mut segments = Vec::new();
        rays.windows(2).for_each(|pair| self.trace(pair[0], pair[1], &mut segments));
        segments
    }

    fn eye(&self) -> Point {
        point(self.frame.flatten(self.sensor.mast.position))
    }

    /// The map nowhere doubles a length.
    fn farthest(&self) -> f64 {
        self.horizon.min(self.sensor.reach * if self.frame.is_planar() { 1.0 } else { 2.0 })
    }

    /// The angles at which a shadow may begin or end.
    fn corners(&self) -> Vec<f64> {
        let (eye, mut angles) = (self.eye(), Vec::new());
        let Some(Barriers { obstacles, land, trim }) = self.barriers else { return angles };
        let shores = land.iter().flat_map(|land| {
            [Some(&land.banks), land.water.as_ref()]
                .into_iter()
                .flatten()
                .map(|edges| (edges, trim + land.allowance))
        });
        for (edges, start) in shores.chain([(obstacles, *trim)]) {
            for [from, to] in edges.within([eye.x, eye.y], self.farthest()) {
                let (from, to) = (point(from) - eye, point(to) - eye);
                let is_in_view = |corner: &Point| {
                    let (way, length) = (*corner * corner.length().recip(), corner.length());
                    let line = [start, length - self.accuracy]
                        .map(|far| eye + way * far)
                        .map(|at| [at.x, at.y]);
                    length > start && (length <= start + self.accuracy || !edges.meet(line))
                };
                let corners = [from, to]
                    .into_iter()
                    .filter(is_in_view)
                    .chain(circle_crossings(from, to, start));
                angles.extend(corners.map(|corner| corner.y.atan2(corner.x)));
            }
        }
        angles.sort_by(f64::total_cmp);
        angles.dedup();
        angles
    }

    /// The angle on the map of a true bearing.
    fn angle_of(&self, bearing: f64) -> f64 {
        (0..CORRECTIONS).fold((90.0 - bearing).to_radians(), |angle, _| {
            let off = self
                .sight
                .bearing(self.sensor.mast.position, self.ground(angle, self.farthest() / 2.0))
                - bearing;
            angle + ((off + 180.0).rem_euclid(360.0) - 180.0).to_radians()
        })
    }

    fn ground(&self, angle: f64, length: f64) -> Point {
        let at = self.eye() + direction(angle) * length;
        self.frame.raise([at.x, at.y])
    }

    /// The length on the map of a distance on the ground.
    fn on_map(&self, angle: f64, distance: f64) -> f64 {
        if self.frame.is_planar() || distance == 0.0 || distance >= self.horizon {
            return distance.min(self.horizon);
        }
        let shortfall =
            |length| distance / self.ground(angle, length).distance(self.sensor.mast.position);
        (1..CORRECTIONS).fold(distance, |length, _| length * shortfall(length))
    }

    fn ray(&self, angle: f64) -> Ray {
        let (eye, way, mast) = (self.eye(), direction(angle), &self.sensor.mast);
        let is_blanked = |sector| {
            self.sight.is_blanked(sector, mast.position, self.ground(angle, self.farthest() / 2.0))
        };
        let range = if mast.blanked.is_some_and(is_blanked) {
            0.0
        } else {
            self.on_map(angle, self.sensor.reach)
        };
        // A sight line that starts at `start` and ends as far short is blocked from here on.
        let blocked = |edges: &Edges, start: f64| {
            let line = [start, range].map(|far| eye + way * far).map(|at| [at.x, at.y]);
            let share = (start < range)
                .then(|| edges.crossings(line).into_iter().map(|found| found.0).reduce(f64::min))
                .flatten();
            share.map_or(range, |share| (2.0 * start + share * (range - start)).min(range))
        };
        let mut stops = [range; 3];
        if let Some(Barriers { obstacles, land, trim }) = self.barriers {
            if let Some(land) = land {
                let start = trim + land.allowance;
                stops = [blocked(&land.banks, start); 3];
                let first = eye + way * start;
                if let Some(water) =
                    land.water.as_ref().filter(|water| !water.enclose([first.x, first.y]))
                {
                    // From land, a sight line reaches water only across a cut. A bank is an edge
                    // of the water too, and rounding must not make it look like one.
                    let entry = blocked(water, start);
                    stops = if entry + self.accuracy < stops[2] {
                        [2.0 * start, entry, stops[2]]
                    } else {
                        [2.0 * start; 3]
                    };
                }
            }
            let limit = blocked(obstacles, *trim);
            stops = stops.map(|stop| stop.min(limit));
        }
        let blind = self.on_map(angle, mast.blind_range);
        Ray {
            angle,
            stops: [blind, stops[0], stops[1], stops[2]].map(|stop| eye + way * stop.max(blind)),
        }
    }

    fn trace(&self, first: Ray, last: Ray, segments: &mut Vec<[Point; 2]>) {
        let mut chords: Vec<(usize, [Point; 2])> =
            (0..4).map(|stop| (stop, [first.stops[stop], last.stops[stop]])).collect();
        chords.dedup_by_key(|chord| chord.1);
        let is_wide = (last.angle - first.angle) * self.farthest() > self.accuracy;
        let middle = is_wide.then(|| self.ray(first.angle.midpoint(last.angle)));
        let mut strays = false;
        chords.retain(|&(stop, [from, to])| {
            let stray = middle.map_or(0.0, |ray| {
                ray.stops[stop].distance(ray.stops[stop].onto_segment(from, to))
            });
            let matters = from != to
                && (self.matters)(from.toward(to, 0.5), from.distance(to) / 2.0 + 2.0 * stray);
            strays |= matters && stray > self.accuracy;
            matters
        });
        match middle.filter(|_| strays) {
            Some(middle) => [[first, middle], [middle, last]]
                .into_iter()
                .for_each(|[a, b]| self.trace(a, b, segments)),
            None => segments.extend(chords.into_iter().map(|chord| chord.1)),
        }
    }
}

/// Where a segment crosses a circle round the origin.
fn circle_crossings(from: Point, to: Point, radius: f64) -> impl Iterator<Item = Point> {
    let (length, foot) = (from.distance(to), -from.dot(to - from) / from.distance_squared(to));
    let aside = from.toward(to, foot).length();
    let half = ((radius - aside) * (radius + aside)).sqrt() / length;
    [foot - half, foot + half]
        .into_iter()
        .filter(|share| (0.0..=1.0).contains(share))
        .map(move |share| from.toward(to, share))
}
