//! The best cover and the best bound so far.

use super::{
    crossover, layout, missed,
    pricing::Proof,
    rows::Rows,
    scene::{Disk, Scene, Stoppable},
};

/// A gap of 0 means this: a few times the error of summing costs and of the tolerance on ties.
const ROUNDING_GAP: f64 = 2e-10;

/// Of the targets that a cover misses, those within this many radii of a worse one make no row.
const SPACING: f64 = 0.02;

pub struct Record<'a> {
    scene: &'a Scene<'a>,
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
    pub fn new(scene: &'a Scene<'a>, cover: Vec<Disk>) -> Self {
        let cost = total_cost(&cover);
        (scene.control.progress)(cost, 0.0);
        let (certificate, cost_step) = (Vec::new(), scene.cost_step());
        Self { scene, cover, cost, bound: 0.0, certificate, certified: 0.0, cost_step }
    }

    pub fn bound(&self) -> f64 {
        self.bound.min(self.cost)
    }

    /// The share of the cost by which the bound may fall short. It is a little less than was
    /// asked, so that writing the positions down cannot tip a plan over the limit.
    pub fn gap(&self) -> f64 {
        (self.scene.control.gap * (1.0 - 1e-4)).max(ROUNDING_GAP)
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
        (self.scene.control.progress)(self.cost, self.bound());
    }

    pub fn offer_proof(&mut self, rows: &Rows, proof: &Proof) {
        if proof.bound > self.certified {
            let weighted = rows.targets.iter().copied().zip(proof.weights.iter().copied());
            self.certificate = weighted.filter(|&(_, weight)| weight > 0.0).collect();
            self.certified = proof.bound;
            self.raise_bound(proof.bound);
        }
    }

    /// Makes a full cover of `disks` and keeps it if it is the cheapest yet. Gives back the
    /// targets that the disks miss most.
    pub fn offer_disks(&mut self, disks: &[Disk]) -> Stoppable<Vec<usize>> {
        let whole: Vec<(Disk, f64)> = disks.iter().map(|&disk| (disk, 1.0)).collect();
        let worst = missed::worst(self.scene, &whole, 0.5, [SPACING; 2]);
        let repaired = layout::repaired(self.scene, disks, &worst)?;
        let cover = layout::repaired(self.scene, &crossover::best_of(&self.cover, &repaired), &[])?;
        let cost = total_cost(&cover);
        if cost < self.cost {
            (self.cover, self.cost) = (cover, cost);
            (self.scene.control.progress)(cost, self.bound());
        }
        Ok(worst)
    }
}
