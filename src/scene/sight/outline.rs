//! The shape of what a mast sees.

use super::{Compass, Mast, Sight};
use crate::{geometry::Point, scene::river::edges::flat};

const RAYS: u32 = 360;
/// How often the angle between two rays is halved to find the edge of a shadow.
const HALVINGS: u32 = 6;
/// The outline may stray by this share of the range.
const TOLERANCE: f64 = 1e-3;

pub(super) fn rings(sight: &Sight, mast: &Mast, range: f64) -> Vec<Vec<Point>> {
    if range <= mast.blind_range {
        return Vec::new();
    }
    let view = View { sight, mast, range, compass: Compass::at(&sight.frame, mast.position) };
    let bearings = || (0..=RAYS).map(|ray| f64::from(ray % RAYS) * 360.0 / f64::from(RAYS));
    let rays: Vec<Ray> = bearings().map(|bearing| view.ray(bearing)).collect();
    let mut outer = vec![rays[0].end];
    for pair in rays.windows(2) {
        view.trace(pair[0], pair[1].end, 360.0 / f64::from(RAYS), HALVINGS, &mut outer);
    }
    outer.dedup();
    let blind = (mast.blind_range > 0.0)
        .then(|| bearings().map(|bearing| view.at(bearing, mast.blind_range)).collect());
    (outer.len() > 3).then_some([Some(outer), blind]).into_iter().flatten().flatten().collect()
}

#[derive(Clone, Copy)]
struct Ray {
    bearing: f64,
    end: Point,
}

struct View<'a> {
    sight: &'a Sight,
    mast: &'a Mast,
    range: f64,
    compass: Compass,
}

impl View<'_> {
    fn at(&self, bearing: f64, distance: f64) -> Point {
        let ahead = self.mast.position + self.compass.direction(bearing) * distance;
        self.sight.frame.onto_surface(ahead)
    }

    fn ray(&self, bearing: f64) -> Ray {
        let Sight { frame, walls, .. } = self.sight;
        let share = if self.mast.blanks(bearing) {
            0.0
        } else {
            let far = self.at(bearing, self.range);
            walls.seen_share(flat(frame, self.mast.position), flat(frame, far))
        };
        Ray { bearing, end: self.at(bearing, (share * self.range).max(self.mast.blind_range)) }
    }

    /// Adds the outline from `start` to `end`, which lies `angle` further round.
    fn trace(&self, start: Ray, end: Point, angle: f64, halvings: u32, ring: &mut Vec<Point>) {
        let middle = self.ray(start.bearing + angle / 2.0);
        let stray = middle.end.distance(start.end.toward(end, 0.5));
        if halvings > 0 && stray > TOLERANCE * self.range {
            self.trace(start, middle.end, angle / 2.0, halvings - 1, ring);
            self.trace(middle, end, angle / 2.0, halvings - 1, ring);
        } else {
            ring.push(end);
        }
    }
}
