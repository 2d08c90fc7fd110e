//! A set of disks: those centred in a region, with a radius in an interval.

use crate::{
    geometry::Point,
    solve::cover::{
        covering::Covering,
        disk::ROUNDING,
        rows::Rows,
        space::{
            StandRegion,
            kernels::{self, Axes},
            larger,
        },
    },
};

/// A band's radii are cut into a bin for each row, within limits. More prune better, but slower.
const FEWEST_BINS: usize = 4;
const MOST_BINS: usize = 32;

/// Runs of radii that lie closer than so many plays would share most rows, and stay one band.
const JOINED_PLAYS: f64 = 4.0;

/// How disks are ranked.
#[derive(Clone, Copy)]
pub enum Merit {
    /// Weight over cost.
    Ratio,
    /// Weight less cost.
    Profit,
}

impl Merit {
    #[inline]
    pub fn of(self, weight: f64, cost: f64) -> f64 {
        match self {
            Self::Ratio => weight / cost,
            Self::Profit => weight - cost,
        }
    }

    /// No disk of this cost or more passes the bar with less weight.
    #[inline]
    fn weight_needed(self, bar: f64, cost: f64) -> f64 {
        match self {
            Self::Ratio => bar * cost * (1.0 - ROUNDING),
            Self::Profit => bar + cost * (1.0 - ROUNDING),
        }
    }
}

/// What a set of rows amounts to.
#[derive(Clone, Copy, Default)]
pub struct Held {
    pub weight: f64,
    /// Tells sets apart: two differ in it with a chance of 1 - 2⁻¹²⁸.
    pub fingerprint: u128,
}

impl Held {
    #[inline]
    pub fn add(&mut self, row: u32, weight: f64) {
        const ODD: u128 = 0x9e37_79b9_7f4a_7c15_f39c_c060_5ced_c835;
        let mixed = (u128::from(row) + 1).wrapping_mul(ODD);
        self.weight += weight;
        self.fingerprint = self.fingerprint.wrapping_add((mixed ^ (mixed >> 67)).wrapping_mul(ODD));
    }
}

/// Rows, a vector for each attribute.
#[derive(Default)]
pub struct Undecided {
    x: Vec<f64>,
    y: Vec<f64>,
    z: Vec<f64>,
    pub weights: Vec<f64>,
    pub rows: Vec<u32>,
}

impl Undecided {
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    #[inline]
    pub fn point(&self, index: usize) -> Point {
        Point::new(self.x[index], self.y[index], self.z[index])
    }

    pub fn distances(&self, from: Point, out: &mut Vec<f64>) {
        out.resize(self.len(), 0.0);
        kernels::distances(Axes { x: &self.x, y: &self.y, z: &self.z }, from, out);
    }

    fn copy_from(&mut self, other: &Self, picks: &[u32]) {
        fn gather<T: Copy>(into: &mut Vec<T>, from: &[T], picks: &[u32]) {
            into.clear();
            into.extend(picks.iter().map(|&index| from[index as usize]));
        }
        gather(&mut self.x, &other.x, picks);
        gather(&mut self.y, &other.y, picks);
        gather(&mut self.z, &other.z, picks);
        gather(&mut self.weights, &other.weights, picks);
        gather(&mut self.rows, &other.rows, picks);
    }
}

/// Only disks with a row on their rim count: any other costs no less than the one it shrinks to.
#[derive(Default)]
pub struct Band {
    pub region: StandRegion,
    pub radii: [f64; 2],
    /// The rows that every disk of the band holds.
    pub held: Held,
    /// The rows that some may hold. Boxed, since bands are moved far more often than made.
    pub undecided: Box<Undecided>,
    /// No disk of the band has more merit.
    pub promise: f64,
}

impl Band {
    /// Every disk. Rows without weight are left out unless `all_rows`.
    pub fn whole(region: StandRegion, rows: &Rows, weights: &[f64], all_rows: bool) -> Self {
        let numbers = (0..rows.len() as u32).filter(|&row| all_rows || weights[row as usize] > 0.0);
        let numbers: Vec<u32> = numbers.collect();
        let axis = |of: fn(Point) -> f64| {
            numbers.iter().map(|&row| of(rows.points[row as usize])).collect()
        };
        let undecided = Box::new(Undecided {
            x: axis(|point| point.x),
            y: axis(|point| point.y),
            z: axis(|point| point.z),
            weights: numbers.iter().map(|&row| weights[row as usize]).collect(),
            rows: numbers,
        });
        let radii = [0.0, f64::INFINITY];
        Self { region, radii, held: Held::default(), undecided, promise: f64::INFINITY }
    }
}

/// The rows that can first come within reach in one slice of a band's radii.
#[derive(Clone, Copy)]
struct Bin {
    weight: f64,
    nearest: f64,
    farthest: f64,
}

/// Cuts bands down to the radii at which a disk could pass a bar.
pub struct Narrower<'a> {
    pub covering: &'a Covering<'a>,
    rows: &'a Rows,
    pub merit: Merit,
    distances: Vec<f64>,
    picks: Vec<u32>,
    bins: Vec<Bin>,
    /// Buffers of finished bands.
    #[expect(clippy::vec_box, reason = "the boxes are used again too")]
    pub spare: Vec<Box<Undecided>>,
}

impl<'a> Narrower<'a> {
    pub fn new(covering: &'a Covering<'a>, rows: &'a Rows, merit: Merit) -> Self {
        let (distances, picks, bins, spare) = Default::default();
        Self { covering, rows, merit, distances, picks, bins, spare }
    }

    /// Appends bands that take in every disk of `band` which is centred in `region`, has a radius
    /// within `radii`, and has more merit than `bar`.
    pub fn narrow(
        &mut self,
        band: &Band,
        region: &StandRegion,
        radii: [f64; 2],
        bar: f64,
        out: &mut Vec<Band>,
    ) {
        let (low, high) = (radii[0], radii[1].min(self.covering.greatest_reach(region.max_range)));
        if low > high {
            return;
        }
        band.undecided.distances(region.centre, &mut self.distances);
        let play = self.play(region, high);
        if self.covering.has_sight() {
            for (distance, &row) in self.distances.iter_mut().zip(&band.undecided.rows) {
                if *distance - play <= high
                    && !self.covering.may_see(region, self.rows.targets[row as usize])
                {
                    *distance = f64::INFINITY;
                }
            }
        }
        let count = band.undecided.len().clamp(FEWEST_BINS, MOST_BINS) as u32;
        let width = (high - low) / f64::from(count);
        let mut bins = std::mem::take(&mut self.bins);
        bins.clear();
        let empty = Bin { weight: 0.0, nearest: f64::INFINITY, farthest: f64::NEG_INFINITY };
        bins.resize(count as usize, empty);
        let per_width = width.recip();
        for (&distance, &weight) in self.distances.iter().zip(&band.undecided.weights) {
            if distance - play <= high {
                // The cast sends a negative number, and the NaN of a width of 0, to bin 0.
                let bin = &mut bins
                    [(((distance - play - low) * per_width) as u32).min(count - 1) as usize];
                bin.weight += weight;
                bin.nearest = if distance < bin.nearest { distance } else { bin.nearest };
                bin.farthest = larger(distance, bin.farthest);
            }
        }
        let (mut weight, mut reached) = (band.held.weight, f64::NEG_INFINITY);
        let mut run: Option<([f64; 2], f64)> = None;
        let mut needed = f64::NEG_INFINITY;
        // With sight every band of a site lists all the nearer rows, so one band is enough.
        let is_one_band = self.covering.has_sight() && region.radius == 0.0;
        let joined = if is_one_band { f64::INFINITY } else { JOINED_PLAYS * play };
        for (index, bin) in (0_u32..).zip(&bins) {
            let reached_before = reached;
            weight += bin.weight;
            reached = larger(reached, bin.farthest + play);
            // Cost does not fall, so most bins are ruled out by the cost of an earlier one.
            if weight < needed {
                continue;
            }
            let start = low + width * f64::from(index);
            let from =
                if reached_before >= start { start } else { larger(start, bin.nearest - play) };
            let end = if index + 1 == count { high } else { low + width * f64::from(index + 1) };
            let to = if reached < end { reached } else { end };
            if from > to {
                continue;
            }
            let cost = self.covering.least_cost(region, from);
            let promise = self.merit.of(weight, cost);
            needed = self.merit.weight_needed(bar, cost);
            if promise > bar {
                run = Some(match run {
                    Some(([first, last], best)) if from - last <= joined => {
                        ([first, to], best.max(promise))
                    }
                    finished => {
                        out.extend(finished.map(|run| self.cut(band, region, run, play)));
                        ([from, to], promise)
                    }
                });
            }
        }
        out.extend(run.map(|run| self.cut(band, region, run, play)));
        self.bins = bins;
    }

    /// How much a row's distance from a centre in the region can differ from its distance to the
    /// region's own, with room for rounding.
    pub fn play(&self, region: &StandRegion, radius: f64) -> f64 {
        region.radius + 1e-11 * (radius + region.radius) + 4.0 * self.covering.blur
    }

    fn cut(
        &mut self,
        band: &Band,
        region: &StandRegion,
        (radii, promise): ([f64; 2], f64),
        play: f64,
    ) -> Band {
        // A site may not see a row that is in range, so with sight none is ever surely held.
        let surely = if self.covering.has_sight() { f64::NEG_INFINITY } else { radii[0] - play };
        let mut held = band.held;
        self.picks.resize(self.distances.len(), 0);
        let mut kept = 0;
        for (index, &distance) in self.distances.iter().enumerate() {
            self.picks[kept] = index as u32;
            kept += usize::from((distance >= surely) & (distance <= radii[1] + play));
            if distance < surely {
                held.add(band.undecided.rows[index], band.undecided.weights[index]);
            }
        }
        let mut undecided = self.spare.pop().unwrap_or_default();
        undecided.copy_from(&band.undecided, &self.picks[..kept]);
        Band { region: *region, radii, held, undecided, promise }
    }
}
