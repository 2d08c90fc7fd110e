//! The best cover and the best bound so far.

use rustc_hash::FxHashSet;

use super::{
    certificate::Certificate,
    covering::{Covering, Stoppable},
    crossover,
    disk::Disk,
    disk::total_cost,
    repair,
    rows::Rows,
};
use crate::solve::instance::Control;

/// A gap of 0 means this: a few times the error of summing costs and of the tolerance on ties.
const ROUNDING_GAP: f64 = 2e-10;

pub struct Incumbent<'a> {
    control: Control<'a>,
    /// The instance's demands are this many times the covering's. Costs and bounds are for one copy.
    copies: u32,
    pub cover: Vec<Disk>,
    pub cost: f64,
    bound: f64,
    /// The best weights, by target, and the bound that they prove alone.
    pub certificate: Vec<(usize, f64)>,
    certified: f64,
    /// A number of which every cost is a whole multiple.
    pub cost_step: Option<f64>,
}

fn sites_differ(cover: &[Disk]) -> bool {
    cover.iter().map(|disk| disk.site).collect::<FxHashSet<_>>().len() == cover.len()
}

impl<'a> Incumbent<'a> {
    pub fn new(covering: &Covering<'a>, cover: Vec<Disk>, copies: u32) -> Self {
        let incumbent = Self {
            control: covering.control,
            cost: total_cost(&cover),
            bound: 0.0,
            certificate: Vec::new(),
            certified: 0.0,
            // A cover need not be made of copies, so only the cost of the whole comes in steps.
            cost_step: covering.cost_step().map(|step| step / f64::from(copies)),
            copies,
            cover,
        };
        incumbent.report();
        incumbent
    }

    pub fn bound(&self) -> f64 {
        self.bound.min(self.cost)
    }

    /// The share of the cost by which the bound may fall short. It is a little less than was
    /// asked, so that writing the positions down cannot tip a plan over the limit.
    pub fn gap(&self) -> f64 {
        (self.control.gap * (1.0 - 1e-4)).max(ROUNDING_GAP)
    }

    pub fn is_proven(&self) -> bool {
        self.cost - self.bound <= self.gap() * self.cost
    }

    /// The least possible cost at or above `bound`.
    pub fn rounded_up(&self, bound: f64) -> f64 {
        self.cost_step.map_or(bound, |step| (bound * (1.0 - 1e-9) / step).ceil() * step).max(bound)
    }

    pub fn raise_bound(&mut self, bound: f64) {
        debug_assert!(!bound.is_nan());
        self.bound = self.bound.max(self.rounded_up(bound));
        self.report();
    }

    pub fn offer_certificate(&mut self, rows: &Rows, certificate: &Certificate) {
        debug_assert!(certificate.weights.iter().all(|&weight| weight >= 0.0));
        debug_assert!(
            certificate.bound <= self.cost * (1.0 + 1e-6) + 1e-9,
            "a cover beats the bound"
        );
        if certificate.bound > self.certified {
            let weighted = rows.targets.iter().copied().zip(certificate.weights.iter().copied());
            self.certificate = weighted.filter(|&(_, weight)| weight > 0.0).collect();
            self.certified = certificate.bound;
            self.raise_bound(certificate.bound);
        }
    }

    /// Keeps the parts of a full cover that are cheaper than the best so far.
    pub fn offer_cover(&mut self, covering: &Covering, cover: &[Disk]) -> Stoppable<()> {
        let crossed = crossover::best_of(&self.cover, cover);
        let Some(cover) = repair::trimmed(covering, &crossed)? else { return Ok(()) };
        debug_assert!(!covering.one_per_site || sites_differ(&cover));
        let cost = total_cost(&cover);
        if cost < self.cost {
            (self.cover, self.cost) = (cover, cost);
            self.report();
        }
        Ok(())
    }

    /// The same incumbent for the demands of the instance, with every disk repeated.
    pub fn for_all_copies(self) -> Self {
        let copies = self.copies as usize;
        let cover: Vec<Disk> =
            self.cover.iter().flat_map(|&disk| std::iter::repeat_n(disk, copies)).collect();
        let times = f64::from(self.copies);
        Self {
            cost: total_cost(&cover),
            bound: self.bound * times,
            certified: self.certified * times,
            cost_step: self.cost_step.map(|step| step * times),
            copies: 1,
            cover,
            ..self
        }
    }

    fn report(&self) {
        let times = f64::from(self.copies);
        self.control.report(self.cost * times, self.bound() * times);
    }
}
