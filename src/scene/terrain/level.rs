//! Estimates the water level: a low quantile across the channel, then a median along it.
//!
//! The quantile passes over the banks, boats and noise. The median passes over bridges, and keeps
//! the step at a lock.

use std::{ops::Range, sync::OnceLock};

use rstar::{RTree, primitives::GeomWithData};

use super::{ground::Ground, shore::Shoreline};
use crate::{
    geometry::{Coord, Point},
    scene::river::edges::{coord, left, length, unit},
};

/// Sections stand half the river's width apart, within these metres. Closer ones follow a lock
/// more closely, and smooth less.
const SPACINGS: [f64; 2] = [20.0, 250.0];
/// A section ends after so many metres of open water.
const LONGEST_SECTION: f64 = 1500.0;
/// The posts read in a section, and the share of them that lie below its level.
const SAMPLES: usize = 15;
const QUANTILE: f64 = 0.25;
/// So many sections on either side smooth each one.
const NEIGHBOURS: usize = 5;
/// Levels that differ by more metres than this are a step or an outlier, and are not averaged.
const STEP: f64 = 1.5;
/// The level at a place comes from at most so many sections.
const NEAREST: usize = 12;

pub(super) struct Gauge {
    pub spacing: f64,
    /// The distance between posts.
    cell: f64,
    sections: Vec<Section>,
    by_place: RTree<GeomWithData<Coord, usize>>,
}

/// A line across the water from one place on the shore.
struct Section {
    shore: Point,
    inward: Point,
    /// The sections of its ring.
    ring: Range<usize>,
    measured: OnceLock<Option<f64>>,
    smoothed: OnceLock<Option<f64>>,
}

impl Gauge {
    pub fn new(shoreline: &Shoreline, cell: f64) -> Self {
        let spacing = (shoreline.mean_width() / 2.0).max(cell).clamp(SPACINGS[0], SPACINGS[1]);
        let mut sections = Vec::new();
        for ring in shoreline.rings.iter().filter(|ring| !ring.is_empty()) {
            let count = (length(ring) / spacing).ceil().clamp(4.0, 1e6);
            let (pitch, first) = (length(ring) / count, sections.len());
            let mut ahead = pitch / 2.0;
            for edge in ring.windows(2) {
                let span = edge[0].distance(edge[1]);
                while ahead < span {
                    sections.push(Section {
                        shore: edge[0].toward(edge[1], ahead / span),
                        inward: left(unit(edge[1] - edge[0])),
                        ring: first..first + count as usize,
                        measured: OnceLock::new(),
                        smoothed: OnceLock::new(),
                    });
                    ahead += pitch;
                }
                ahead -= span;
            }
        }
        let entries =
            sections.iter().zip(0..).map(|(at, index)| GeomWithData::new(coord(at.shore), index));
        Self { spacing, cell, by_place: RTree::bulk_load(entries.collect()), sections }
    }

    /// Where two waters lie side by side the lower counts, since a level too high casts shadows.
    pub fn level(&self, shoreline: &Shoreline, ground: &Ground, place: Point) -> Option<f64> {
        let mut near = self.by_place.nearest_neighbor_iter_with_distance_2(coord(place)).peekable();
        let reach = near.peek()?.1.sqrt() + 1.5 * self.spacing;
        let near = near.take(NEAREST).take_while(|(_, squared)| *squared <= reach * reach);
        let levels =
            sorted(near.filter_map(|(entry, _)| self.smoothed(shoreline, ground, entry.data)));
        Some(mean_near(&levels, *levels.first()?))
    }

    fn smoothed(&self, shoreline: &Shoreline, ground: &Ground, index: usize) -> Option<f64> {
        let Section { ring, smoothed, .. } = &self.sections[index];
        *smoothed.get_or_init(|| {
            let width = ring.len().min(2 * NEIGHBOURS + 1);
            let first = index - ring.start + ring.len() - width / 2;
            let window =
                (first..first + width).map(|at| &self.sections[ring.start + at % ring.len()]);
            let levels = sorted(window.filter_map(|section| {
                *section.measured.get_or_init(|| self.measure(shoreline, ground, section))
            }));
            Some(mean_near(&levels, *levels.get(levels.len().saturating_sub(1) / 2)?))
        })
    }

    fn measure(&self, shoreline: &Shoreline, ground: &Ground, section: &Section) -> Option<f64> {
        let at = |distance: f64| section.shore + section.inward * distance;
        let width = LONGEST_SECTION * shoreline.edges.clear_share(at(1e-4), at(LONGEST_SECTION));
        let post = |distance| ground.nearest_post(at(distance));
        let across = (0..SAMPLES).map(|step| width * (step as f64 + 0.5) / SAMPLES as f64);
        let heights = sorted(across.filter_map(post));
        if heights.len() > SAMPLES / 2 {
            return Some(heights[(heights.len() as f64 * QUANTILE) as usize]);
        }
        // Lidar has no data on water, which then lies no higher than the nearest ground.
        let inland = || (0..6).map(|doublings| self.cell / 2.0 * f64::from(1 << doublings));
        let banks = [inland().find_map(|by| post(-by)), inland().find_map(|by| post(width + by))];
        heights.into_iter().chain(banks.into_iter().flatten()).reduce(f64::min)
    }
}

fn sorted(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values
}

/// The mean of the levels within a step of one of them.
fn mean_near(levels: &[f64], centre: f64) -> f64 {
    let near = || levels.iter().filter(|&&level| (level - centre).abs() <= STEP);
    near().sum::<f64>() / near().count() as f64
}
