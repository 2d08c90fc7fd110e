//! The incumbent of a full cover, with its certificate.

use std::ops::{Deref, DerefMut};

use rustc_hash::FxHashSet;

use super::{
    certificate::Certificate,
    covering::{Covering, Stoppable},
    crossover,
    disk::{Disk, total_cost},
    repair::{self, GREEDY},
    rows::Rows,
};
use crate::solve::{
    incumbent::{Incumbent, Tolerance, Unit},
    instance::LabelHints,
    trace::Part,
};

pub const COLUMN_GENERATION: Part = Part("column generation");

pub(crate) struct BestCover<'a> {
    incumbent: Incumbent<'a, Vec<Disk>>,
    /// The best weights, by target, and the bound that they prove alone.
    pub certificate: Vec<(usize, f64)>,
    certified: f64,
    pub label_hints: LabelHints,
}

impl<'a> Deref for BestCover<'a> {
    type Target = Incumbent<'a, Vec<Disk>>;

    fn deref(&self) -> &Self::Target {
        &self.incumbent
    }
}

impl DerefMut for BestCover<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.incumbent
    }
}

fn sites_differ(cover: &[Disk]) -> bool {
    cover.iter().map(|disk| disk.site).collect::<FxHashSet<_>>().len() == cover.len()
}

impl<'a> BestCover<'a> {
    /// The instance's demands are so many `copies` of the covering's.
    pub fn new(covering: &Covering<'a>, cover: Vec<Disk>, copies: u32) -> Self {
        // A cover need not be made of copies, so only the cost of the whole comes in steps.
        let unit = Unit(covering.cost_step().map(|step| step / f64::from(copies)));
        let tolerance = Tolerance { gap: covering.control.gap, unit, ..Tolerance::default() };
        let (mut incumbent, cost) =
            (Incumbent::new(tolerance, covering.control), total_cost(&cover));
        incumbent.copies = copies;
        incumbent.offer(GREEDY, cover, [cost; 2]);
        Self {
            incumbent,
            certificate: Vec::new(),
            certified: 0.0,
            label_hints: LabelHints::default(),
        }
    }

    pub fn offer_certificate(&mut self, rows: &Rows, certificate: &Certificate) {
        debug_assert!(certificate.weights.iter().all(|&weight| weight >= 0.0));
        if certificate.bound > self.certified {
            let weighted = rows.targets.iter().copied().zip(certificate.weights.iter().copied());
            self.certificate = weighted.filter(|&(_, weight)| weight > 0.0).collect();
            self.certified = certificate.bound;
            self.raise_bound(COLUMN_GENERATION, certificate.bound);
        }
    }

    /// Repairs some disks, and keeps the parts of that cover which are cheaper than the best so far.
    /// Gives the targets that the disks missed most.
    pub fn offer_cover(
        &mut self,
        part: Part,
        covering: &Covering,
        disks: &[Disk],
    ) -> Stoppable<Vec<usize>> {
        let (cover, missed) = repair::repaired(covering, disks)?;
        if let Some(cover) =
            repair::trimmed(covering, &crossover::best_of(covering, &self.plan, &cover))?
        {
            debug_assert!(!covering.one_per_site || sites_differ(&cover));
            let cost = total_cost(&cover);
            self.offer(part, cover, [cost; 2]);
        }
        Ok(missed)
    }

    /// The same for the demands of the instance, with every disk repeated.
    pub fn for_all_copies(mut self) -> Self {
        let copies = self.copies as usize;
        self.certified *= copies as f64;
        self.plan = self.plan.iter().flat_map(|&disk| std::iter::repeat_n(disk, copies)).collect();
        self.count_all_copies();
        self
    }
}
