//! What a certificate's weights earn on targets that may be left out.
//!
//! At any price of missed weight, a target earns the less of what its own weight is worth and what
//! its radars hold, and all that may be missed is paid for. The best price is that of a fractional
//! knapsack, so a certificate need not state one for each share.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::{
    geometry::Coord,
    verify::{demand::Demand, shapes::key},
};

/// Each step of the search for the best price keeps two thirds of its interval.
const STEPS: usize = 120;

/// A target that lies where the certificate has weight.
struct Claim {
    /// The number of that position.
    place: usize,
    demand: f64,
    weight: f64,
}

pub(super) struct Claims {
    /// The certificate's weight at each position.
    held: Vec<f64>,
    /// By position, and then by falling demand, which earns most.
    claims: Vec<Claim>,
}

impl Claims {
    /// `weights` are the targets', and 0 for what no plan can serve.
    pub fn new(placed: &[(Coord, f64)], demand: &Demand, weights: &[f64]) -> Self {
        let places: FxHashMap<_, usize> = placed.iter().map(|at| key(at.0)).zip(0..).collect();
        let targets = &demand.scene.targets;
        let claim = |(target, &weight): (usize, &f64)| {
            let place = *places.get(&key(targets.coords[target])).filter(|_| weight > 0.0)?;
            let k = demand.remaining(targets.points[target], targets.k[target]);
            (k > 0).then_some(Claim { place, demand: k.into(), weight })
        };
        let mut claims: Vec<_> = weights.par_iter().enumerate().filter_map(claim).collect();
        claims.par_sort_by(|a, b| a.place.cmp(&b.place).then(b.demand.total_cmp(&a.demand)));
        Self { held: placed.iter().map(|at| at.1).collect(), claims }
    }

    /// The least that the radars of a plan hold, once that is divided by `load`, together with
    /// `charged` for each unit of weight that it misses, if it misses at most `spare`.
    pub fn earned(&self, load: f64, charged: f64, spare: f64) -> f64 {
        let at = |price: f64| {
            let owed = if price > charged && spare > 0.0 { (price - charged) * spare } else { 0.0 };
            self.earned_at(load, price) - owed
        };
        let worth = |claim: &Claim| self.held[claim.place] * claim.demand / claim.weight;
        let (mut low, mut high) = (charged, self.claims.iter().map(worth).fold(0.0, f64::max));
        if spare == 0.0 {
            return at(f64::INFINITY);
        } else if spare.is_infinite() || high <= low {
            return at(low);
        }
        for _ in 0..STEPS {
            let third = (high - low) / 3.0;
            match at(low + third) < at(high - third) {
                true => low += third,
                false => high -= third,
            }
        }
        at(low).max(at(high))
    }

    fn earned_at(&self, load: f64, price: f64) -> f64 {
        let mut earned = 0.0;
        for claims in self.claims.chunk_by(|a, b| a.place == b.place) {
            let mut left = self.held[claims[0].place] / load;
            for claim in claims {
                let taken = left.min(price * claim.weight / claim.demand);
                left -= taken;
                earned += taken * claim.demand;
            }
        }
        earned
    }
}
