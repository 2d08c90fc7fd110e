//! What a known cover pays for each stretch, which rules out dearer disks.
//!
//! If a disk costs more than those disks of a known cover that serve the same targets, swapping it
//! for them gives a cheaper plan. So no cheapest plan holds it, whatever the cost of range.

use std::ops::Range;

use super::model::{BankDisk, Centre, Strip, StripSpot};

/// Keeps a disk whose cost only rounding sets above its ceiling.
const MARGIN: f64 = 1e-10;

/// Narrowing a post's window takes about as long as visiting this many of its spots.
const NARROWING_COST: usize = 32;

pub(super) struct Ceilings<'a> {
    strip: &'a Strip<'a>,
    spots: &'a [StripSpot],
    /// For each index, the cost of the disks whose first spot, and whose last spot, comes before it.
    begun: Vec<f64>,
    finished: Vec<f64>,
    /// No spot is nearer to a bank.
    least_off: f64,
}

impl<'a> Ceilings<'a> {
    /// `cover` must hold every spot.
    pub fn new(strip: &'a Strip, spots: &'a [StripSpot], cover: &[BankDisk]) -> Self {
        let mut begun = vec![0.0; spots.len() + 1];
        let mut finished = begun.clone();
        let mut served = vec![false; spots.len()];
        for disk in cover {
            let mut own = disk.abreast(spots).filter(|&index| {
                disk.holds(&spots[index]) && !std::mem::replace(&mut served[index], true)
            });
            if let Some(first) = own.next() {
                begun[first + 1] += disk.cost;
                finished[own.last().unwrap_or(first) + 1] += disk.cost;
            }
        }
        debug_assert!(served.iter().all(|&served| served));
        for index in 0..spots.len() {
            begun[index + 1] += begun[index];
            finished[index + 1] += finished[index];
        }
        let least_off = spots.iter().flat_map(|spot| spot.off).fold(f64::INFINITY, f64::min);
        Self { strip, spots, begun, finished, least_off }
    }

    /// No disk of a cheapest plan that serves only these spots costs more.
    pub fn of(&self, spots: Range<usize>) -> f64 {
        self.begun[spots.end] * (1.0 + MARGIN) - self.finished[spots.start]
    }

    /// All the spots that a disk of a cheapest plan can serve, if the first of them is `first`.
    pub fn window_from(&self, first: usize) -> Range<usize> {
        let start = self.spots[first].along;
        self.narrowed(first..self.spots.len(), 1, |window, ceiling| {
            let affordable = |spot: &StripSpot| {
                self.strip.least_cost(self.with_off((spot.along - start) / 2.0)) <= ceiling
            };
            first..first + self.spots[window].partition_point(affordable).max(1)
        })
    }

    /// All the spots that a disk of a cheapest plan can serve from `post`.
    pub fn window_round(&self, post: &Centre) -> Range<usize> {
        self.narrowed(0..self.spots.len(), NARROWING_COST, |window, ceiling| {
            let affordable = |spot: &StripSpot| {
                post.terms.cost(self.strip.law, self.with_off(spot.along - post.anchor)) <= ceiling
            };
            let spots = &self.spots[window.clone()];
            let start = spots.partition_point(|spot| spot.along < post.anchor && !affordable(spot));
            let end = spots.partition_point(|spot| spot.along < post.anchor || affordable(spot));
            window.start + start..window.start + end.max(start)
        })
    }

    /// The least distance to a spot that is `ahead` along the strip, rounded down.
    fn with_off(&self, ahead: f64) -> f64 {
        (ahead * ahead + self.least_off * self.least_off).sqrt() * (1.0 - MARGIN)
    }

    /// A narrower window has a smaller ceiling, which may narrow it again. Stopping at a gain of
    /// fewer than `least_gain` spots leaves it too wide, never too narrow.
    fn narrowed(
        &self,
        mut window: Range<usize>,
        least_gain: usize,
        narrow: impl Fn(Range<usize>, f64) -> Range<usize>,
    ) -> Range<usize> {
        loop {
            let narrower = narrow(window.clone(), self.of(window.clone()));
            if window.len() - narrower.len() < least_gain {
                return narrower;
            }
            window = narrower;
        }
    }
}
