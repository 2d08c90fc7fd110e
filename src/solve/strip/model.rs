//! A strip in its own coordinates: places along it, and distances from its banks.

use std::ops::Range;

use crate::scene::{Stands, cost::CostLaw};

/// A disk holds a target this share outside it, so that rounding cannot break a tie.
pub(super) const TIE: f64 = 1e-12;

/// A target. Lists of spots are always sorted by `along`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct StripSpot {
    pub along: f64,
    /// The distance from each bank's line.
    pub off: [f64; 2],
    /// Its weight in a certificate, or 0.
    pub weight: f64,
}

impl StripSpot {
    pub fn nearer_bank(&self) -> usize {
        usize::from(self.off[1] < self.off[0])
    }
}

/// Sorts spots so that the order in which they came leaves no trace.
pub(super) fn sort(spots: &mut [StripSpot]) {
    rayon::slice::ParallelSliceMut::par_sort_unstable_by(spots, |a, b| {
        let off = |bank: usize| a.off[bank].total_cmp(&b.off[bank]);
        a.along.total_cmp(&b.along).then_with(|| off(0)).then_with(|| off(1))
    });
}

/// The terms on which a radar may stand somewhere.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Terms {
    pub site_cost: f64,
    pub max_range: f64,
}

impl Terms {
    /// The terms on the banks, or at one of the stands.
    pub fn of(stands: &Stands, stand: Option<usize>) -> Self {
        let (site_cost, max_range) = stands.terms(stand);
        Self { site_cost, max_range }
    }

    /// The cost of a radar that reaches `distance`; infinite where none does.
    #[inline]
    pub fn cost(self, law: &CostLaw, distance: f64) -> f64 {
        self.site_cost + law.of(distance, self.max_range)
    }

    /// The radius and the cost of the cheapest radar that reaches `distance`.
    #[inline]
    pub fn radar(self, law: &CostLaw, distance: f64) -> Option<(f64, f64)> {
        let setting = law.setting(distance, self.max_range)?;
        Some((setting.range.max(distance), self.site_cost + setting.cost))
    }
}

/// A place on a bank.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Centre {
    pub bank: usize,
    /// The place is `anchor + shift`. Keeping them apart keeps ties exact far from the origin.
    pub anchor: f64,
    pub shift: f64,
    pub terms: Terms,
    pub stand: Option<usize>,
}

impl Centre {
    pub fn along(&self) -> f64 {
        self.anchor + self.shift
    }

    #[inline]
    pub fn distance_squared(&self, spot: &StripSpot) -> f64 {
        ((spot.along - self.anchor) - self.shift).powi(2) + spot.off[self.bank].powi(2)
    }

    #[inline]
    pub fn distance(&self, spot: &StripSpot) -> f64 {
        self.distance_squared(spot).sqrt()
    }
}

/// A radar on a strip.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct BankDisk {
    pub centre: Centre,
    pub radius: f64,
    pub cost: f64,
}

impl BankDisk {
    #[inline]
    pub fn holds(&self, spot: &StripSpot) -> bool {
        self.centre.distance_squared(spot) <= (self.radius * (1.0 + TIE)).powi(2)
    }

    /// The spots that lie abreast of this disk, which include all that it holds.
    pub fn abreast(&self, spots: &[StripSpot]) -> Range<usize> {
        let reach = self.radius * (1.0 + 2.0 * TIE);
        let ahead = |spot: &StripSpot| (spot.along - self.centre.anchor) - self.centre.shift;
        spots.partition_point(|spot| ahead(spot) < -reach)
            ..spots.partition_point(|spot| ahead(spot) <= reach)
    }
}

pub(super) fn total_cost(disks: &[BankDisk]) -> f64 {
    disks.iter().fold(0.0, |sum, disk| sum + disk.cost)
}

/// Where radars may stand on one line.
#[derive(Clone, Debug, Default)]
pub(super) struct Bank {
    /// Sorted, disjoint stretches where a radar may stand anywhere.
    pub spans: Vec<[f64; 2]>,
    /// Sorted single places: sites, and those ends of spans at which a smallest disk may stand.
    pub posts: Vec<Centre>,
}

/// One bank, or two parallel ones.
#[derive(Clone, Debug)]
pub(super) struct Strip<'a> {
    pub banks: Vec<Bank>,
    pub law: &'a CostLaw,
    /// The terms on spans. No post offers a lower site cost or a longer range.
    pub best_terms: Terms,
}

impl Strip<'_> {
    /// The cheapest disk at `centre` that reaches `distance`, if any does.
    #[inline]
    pub fn disk(&self, centre: Centre, distance: f64) -> Option<BankDisk> {
        let (radius, cost) = centre.terms.radar(self.law, distance)?;
        Some(BankDisk { centre, radius, cost })
    }

    /// No disk that reaches `distance` costs less.
    #[inline]
    pub fn least_cost(&self, distance: f64) -> f64 {
        self.best_terms.cost(self.law, distance)
    }

    /// The place `anchor + shift`, if a span of the bank includes it.
    pub fn on_span(&self, bank: usize, anchor: f64, shift: f64) -> Option<Centre> {
        let spans = &self.banks[bank].spans;
        let along = anchor + shift;
        let span = spans.get(spans.partition_point(|span| span[1] < along))?;
        let centre = Centre { bank, anchor, shift, terms: self.best_terms, stand: None };
        (span[0] <= along).then_some(centre)
    }

    /// The cheapest disk that holds `spot`, if one costs less than `ceiling`.
    pub fn cheapest_disk(&self, spot: &StripSpot, mut ceiling: f64) -> Option<BankDisk> {
        let mut cheapest = None;
        // Tells whether a place farther from the spot might still do better.
        let mut offer = |centre: &Centre| {
            let distance = centre.distance(spot);
            if self.least_cost(distance) >= ceiling {
                return false;
            }
            if let Some(disk) = self.disk(*centre, distance).filter(|disk| disk.cost < ceiling) {
                (cheapest, ceiling) = (Some(disk), disk.cost);
            }
            true
        };
        for (index, bank) in self.banks.iter().enumerate() {
            if let Some(centre) = self.on_span(index, spot.along, 0.0) {
                offer(&centre);
                continue;
            }
            let split = bank.posts.partition_point(|post| post.anchor < spot.along);
            bank.posts[split..].iter().all(&mut offer);
            bank.posts[..split].iter().rev().all(&mut offer);
        }
        cheapest
    }
}
