//! The best cover and the best bound so far.

use super::{
    crossover, layout,
    pricing::Proof,
    rows::Rows,
    scene::{Disk, Scene, Stoppable},
};
use crate::solve::instance::Control;

/// A gap of 0 means this: a few times the error of summing costs and of the tolerance on ties.
const ROUNDING_GAP: f64 = 2e-10;

pub struct Record<'a> {
    control: Control<'a>,
    /// The instance's demands are this many times the scene's. Costs and bounds are for one copy.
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

pub fn total_cost(disks: &[Disk]) -> f64 {
    disks.iter().map(|disk| disk.cost).sum()
}

impl<'a> Record<'a> {
    pub fn new(scene: &Scene<'a>, cover: Vec<Disk>, copies: u32) -> Self {
        let record = Self {
            control: scene.control,
            cost: total_cost(&cover),
            bound: 0.0,
            certificate: Vec::new(),
            certified: 0.0,
            // A cover need not be made of copies, so only the cost of the whole comes in steps.
            cost_step: scene.cost_step().map(|step| step / f64::from(copies)),
            copies,
            cover,
        };
        record.report();
        record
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
        self.bound = self.bound.max(self.rounded_up(bound));
        self.report();
    }

    pub fn offer_proof(&mut self, rows: &Rows, proof: &Proof) {
        if proof.bound > self.certified {
            let weighted = rows.targets.iter().copied().zip(proof.weights.iter().copied());
            self.certificate = weighted.filter(|&(_, weight)| weight > 0.0).collect();
            self.certified = proof.bound;
            self.raise_bound(proof.bound);
        }
    }

    /// Keeps the parts of a full cover that are cheaper than the best so far.
    pub fn offer_cover(&mut self, scene: &Scene, cover: &[Disk]) -> Stoppable<()> {
        let cover = layout::trimmed(scene, &crossover::best_of(&self.cover, cover))?;
        let cost = total_cost(&cover);
        if cost < self.cost {
            (self.cover, self.cost) = (cover, cost);
            self.report();
        }
        Ok(())
    }

    /// The same record for the demands of the instance, with every disk repeated.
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
        (self.control.progress)(self.cost * times, self.bound() * times);
    }
}
