//! A convex outline around the river, so that most of a large archive can be dropped as it is read.

use std::f64::consts::TAU;

use super::crs::Crs;
use super::layer::Layer;
use crate::geometry::Coord;

/// More sides fit a river more closely, and slow the test of a point that is near it.
const SIDES: usize = 16;

/// The least that a degree of latitude spans.
const METRES_PER_DEGREE: f64 = 110_500.0;

/// In metres: covers the shift of a datum, which is settled only once the file has been read.
const SLACK: f64 = 2_000.0;

/// What lies outside is surely too far. What lies inside must still be measured.
#[derive(Clone, Debug)]
pub(crate) struct Window {
    /// Each side's outward direction, and how far along it the side lies.
    sides: [(Coord, f64); SIDES],
    /// For degrees: the longitude from which east is counted, and how far a degree east goes.
    meridian: Option<(f64, f64)>,
}

impl Window {
    /// Holds all that is within `distance` of the layers, or between their parts. None where the
    /// globe would bend it too much.
    pub fn around(layers: &[Layer], distance: f64, planar: bool) -> Option<Self> {
        let coords = || layers.iter().flat_map(|layer| layer.positions());
        let first = coords().next()?;
        if planar {
            return Some(Self::holding(coords(), None).widened(distance));
        }
        let reach = (distance + SLACK) / METRES_PER_DEGREE;
        let poleward = coords().fold(0.0, |most, at| at[1].abs().max(most));
        let tight = Self::holding(coords(), Some((first[0], 1.0)));
        let extent = tight.extent();
        // A straight edge on the ground bows towards the pole.
        let bow = extent * extent.to_radians() / 8.0;
        let top = poleward + reach + bow;
        let meridian = Some((first[0], top.to_radians().cos()));
        (top < 80.0 && extent + reach < 25.0)
            .then(|| Self::holding(coords(), meridian).widened(reach + bow))
    }

    fn holding(coords: impl Iterator<Item = Coord>, meridian: Option<(f64, f64)>) -> Self {
        let sides = std::array::from_fn(|side| {
            let (north, east) = (TAU * side as f64 / SIDES as f64).sin_cos();
            ([east, north], f64::NEG_INFINITY)
        });
        let mut window = Self { sides, meridian };
        for coord in coords {
            let at = window.flat(coord);
            window.sides.iter_mut().for_each(|(way, far)| *far = far.max(along(*way, at)));
        }
        window
    }

    fn widened(mut self, distance: f64) -> Self {
        self.sides.iter_mut().for_each(|(_, far)| *far += distance + 1e-9 * (distance + far.abs()));
        self
    }

    fn extent(&self) -> f64 {
        let widths = (0..SIDES / 2).map(|side| self.sides[side].1 + self.sides[side + SIDES / 2].1);
        widths.fold(0.0, f64::max)
    }

    #[inline]
    fn flat(&self, [x, y]: Coord) -> Coord {
        let Some((meridian, scale)) = self.meridian else { return [x, y] };
        let east = x - meridian;
        [if east.abs() > 180.0 { east - 360_f64.copysign(east) } else { east } * scale, y]
    }

    /// The same outline in the numbers of a file.
    pub(super) fn in_crs(&self, crs: &Crs) -> Option<Self> {
        if crs.is_in_degrees() {
            return Some(self.clone());
        }
        let ((meridian, scale), transform) = (self.meridian?, crs.transform_near([0.0; 2]).ok()?);
        let corner = |side: usize| {
            let [([a, b], p), ([c, d], q)] = [side, side + 1].map(|side| self.sides[side % SIDES]);
            [
                meridian + (p * d - q * b) / (a * d - b * c) / scale,
                (a * q - c * p) / (a * d - b * c),
            ]
        };
        let outline = (0..SIDES * 8).map(|step| {
            let (from, to, share) =
                (corner(step / 8), corner(step / 8 + 1), (step % 8) as f64 / 8.0);
            transform.from_wgs84([0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis])))
        });
        let window = Self::holding(outline.collect::<Option<Vec<_>>>()?.into_iter(), None);
        let margin = window.extent() / 100.0;
        (!crs.is_geographic).then(|| window.widened(margin))
    }

    /// What is no position at all is not excluded, so that it can be reported.
    #[inline]
    pub(super) fn excludes(&self, coord: Coord) -> bool {
        let at = self.flat(coord);
        self.is_position(coord) && self.sides.iter().any(|&(way, far)| along(way, at) > far)
    }

    #[inline]
    fn is_position(&self, [x, y]: Coord) -> bool {
        if self.meridian.is_some() {
            x.abs() <= 180.0 && y.abs() <= 90.0
        } else {
            (x + y).is_finite()
        }
    }

    /// Whether it excludes all of the box between two corners.
    #[cfg(feature = "parquet")]
    pub(super) fn excludes_box(&self, [low, high]: [Coord; 2]) -> bool {
        let corners = [low, [low[0], high[1]], [high[0], low[1]], high].map(|at| self.flat(at));
        // The box may wrap around the far side of the globe.
        let is_sound = low[0] <= high[0] && corners[0][0] <= corners[3][0];
        let is_beyond = |&(way, far): &(Coord, f64)| {
            (is_sound || way[0].abs() < 1e-9) && corners.iter().all(|&at| along(way, at) > far)
        };
        self.is_position(low) && self.is_position(high) && self.sides.iter().any(is_beyond)
    }
}

#[inline]
fn along(way: Coord, at: Coord) -> f64 {
    way[0] * at[0] + way[1] * at[1]
}
