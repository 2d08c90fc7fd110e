//! Radars on the sheet, each with the outline of what it watches.

use rayon::prelude::*;
use serde::{Serialize, Serializer};

use super::{
    path::Path,
    projection::{Bounds, Projection, Spot},
};
use crate::{
    plan::Radar,
    scene::{
        Scene,
        footprint::{circle, footprint, is_whole_disk},
    },
    text::significant,
    verify::Coverage,
};

/// Up to this range, in metres, Mercator shows a circle as a circle to a ten-thousandth.
const LONGEST_ROUND_RANGE: f64 = 30e3;

pub(super) struct DrawnRadar<'a> {
    pub radar: &'a Radar,
    pub spot: Spot,
    pub outline: Outline,
    /// How many targets it sees.
    pub seen: usize,
    /// With heights on, those of its mast and of the ground under it.
    heights: [Option<f64>; 2],
}

#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum Outline {
    /// How far south of the mast its centre is, and its radius.
    Circle(i64, i64),
    Rings {
        rings: Vec<Path>,
    },
}

impl<'a> DrawnRadar<'a> {
    /// `drawn` is how many radars the whole page holds.
    pub fn all(
        scene: &Scene,
        projection: &Projection,
        radars: &'a [Radar],
        coverage: &Coverage,
        drawn: usize,
    ) -> Vec<Self> {
        let draw = |(index, radar): (usize, &'a Radar)| {
            let (spot, mast) = (projection.place(radar.position), coverage.mast(index));
            let is_round =
                projection.planar || (projection.mercator && radar.range <= LONGEST_ROUND_RANGE);
            let outline = if is_round && is_whole_disk(scene, &mast) {
                let compass =
                    circle(&scene.frame, radar.position, scene.useful_range(&mast, radar.range), 4);
                let [north, south] = [1, 3].map(|point| projection.place(compass[point])[1]);
                Outline::Circle(north.midpoint(south) - spot[1], (south - north).abs() / 2)
            } else {
                Outline::Rings {
                    rings: projection.place_rings(&footprint(scene, &mast, radar.range, drawn)),
                }
            };
            let ground = scene.terrain().and_then(|terrain| terrain.foot(mast.position));
            Self { radar, spot, outline, seen: 0, heights: [mast.height, ground] }
        };
        radars.par_iter().enumerate().map(draw).collect()
    }

    /// The box round the mast and all that it watches.
    pub fn bounds(&self) -> Bounds {
        let [x, y] = self.spot;
        match &self.outline {
            &Outline::Circle(shift, radius) => {
                Bounds([x - radius, y + shift - radius], [x + radius, y + shift + radius])
            }
            Outline::Rings { rings } => {
                Bounds::of(rings.iter().flat_map(|ring| &ring.0).chain([&self.spot]).copied())
            }
        }
    }
}

/// A row rather than an object, since a sweep may hold a hundred thousand.
impl Serialize for DrawnRadar<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Radar { id, position, range, cost, site, radar_type, existing, .. } = self.radar;
        let position = position.map(|value| significant(value, 11));
        let [range, cost] = [range, cost].map(|&value| significant(value, 12));
        let (spot, outline, seen) = (self.spot, &self.outline, self.seen);
        let heights = self.heights.map(|height| Some(significant(height?, 6)));
        (id, position, range, cost, site, radar_type, existing, spot, outline, seen, heights)
            .serialize(serializer)
    }
}
