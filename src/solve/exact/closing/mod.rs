//! Closes the gap between the relaxation and the best cover.
//!
//! A cheaper cover can use only disks whose reduced cost fits in that gap. The cheapest of them
//! are listed, the rest are bounded by how far they extend, and each stretch is searched alone.

mod branch;
mod pass;
mod state;
mod stretch;
mod sweep;
#[cfg(test)]
mod tests;

use rayon::prelude::*;

use self::{
    pass::Closed,
    stretch::{Horizon, Stretch, span},
    sweep::Beam,
};
use super::{
    mending::{self, Mended},
    pricing::{self, Proof},
    record::Record,
    relaxation::Relaxed,
    rows::{Column, Rows},
    scene::{Disk, Scene, Stoppable},
};
use crate::solve::instance::Ending;

/// A state has a layer of bits for each radar that a row needs, so high demands are not swept.
pub const GREATEST_SWEPT_DEMAND: u32 = 12;

/// These two keep a pass within about a gigabyte.
const MOST_ENTRIES: usize = 80_000_000;
const GREATEST_WIDTH: usize = 80_000;

/// The first pass's margin, as a share of a typical radar's cost, and its width.
const FIRST_MARGIN: f64 = 0.05;
const FIRST_WIDTH: usize = 200;

/// How hard the next pass tries.
struct Effort {
    beam: Beam,
    /// The margin shrinks until no more disks than this are listed.
    disks: usize,
    most_disks: usize,
}

/// A cover of the rows, made of these columns. A heuristic.
pub fn rounded(
    scene: &Scene,
    rows: &Rows,
    columns: Vec<Column>,
    proof: &Proof,
) -> Stoppable<Vec<Disk>> {
    let horizon = Horizon::new(0.0, rows.len(), columns.iter().map(span));
    let typical = typical_cost(columns.iter().map(|column| &column.disk));
    let beam = Beam { margin: 0.3 * typical, width: 15, room: f64::INFINITY };
    let stretches = Stretch::split(rows, proof, columns, &[horizon]);
    let sweep = |stretch| Ok(sweep::sweep(scene, stretch, beam)?.disks.unwrap_or_default());
    Ok(stretches.par_iter().map(sweep).collect::<Stoppable<Vec<_>>>()?.concat())
}

/// Searches, harder and harder, until the record is proven.
pub fn close(scene: &Scene, record: &mut Record, mut relaxed: Relaxed) -> Stoppable<()> {
    let mut effort = Effort::new(record, &relaxed.rows);
    while !record.is_proven() {
        // A cheaper cover wastes no more than this.
        let cheaper = record.cost - record.cost_step.unwrap_or(0.0);
        effort.beam.room = (cheaper - relaxed.proof.bound).max(0.0) + 3e-9 * record.cost;
        let listed = effort.list(scene, &relaxed)?;
        let closed = pass::run(scene, record, &mut relaxed, listed, effort.beam)?;
        record.raise_bound(relaxed.proof.bound + closed.iter().map(|at| at.waste).sum::<f64>());
        let disks: Vec<Disk> = closed.iter().flat_map(|at| &at.disks).copied().collect();
        let Mended { cover, missed } = mending::mended(scene, &disks)?;
        record.offer_cover(scene, &cover)?;

        let known = relaxed.rows.len();
        relaxed.rows = Rows::new(scene, relaxed.rows.targets.iter().copied().chain(missed));
        relaxed.proof.weights.resize(relaxed.rows.len(), 0.0);
        let has_new_rows = relaxed.rows.len() > known;
        relaxed.is_ordered &= !has_new_rows;
        let open: f64 = closed.iter().map(|at| at.open).sum();
        if !has_new_rows || open > 0.3 * (record.cost - record.bound()) {
            let can_go_on = effort.raise(&closed) || has_new_rows;
            if !can_go_on && !record.is_proven() {
                return Err(Ending::Exhausted);
            }
        }
    }
    Ok(())
}

/// The cost of the disk that an average unit of cost is spent on.
fn typical_cost<'a>(disks: impl Iterator<Item = &'a Disk> + Clone) -> f64 {
    let total: f64 = disks.clone().map(|disk| disk.cost).sum();
    if total > 0.0 { disks.map(|disk| disk.cost / total * disk.cost).sum() } else { 0.0 }
}

impl Effort {
    fn new(record: &Record, rows: &Rows) -> Self {
        let margin = FIRST_MARGIN * typical_cost(record.cover.iter());
        let rows_to_a_disk = 2 * rows.len() / record.cover.len().max(1);
        let most_disks = MOST_ENTRIES / (rows_to_a_disk + 40);
        let disks = (20 * rows.len()).max(20_000).min(most_disks);
        Self { beam: Beam { margin, width: FIRST_WIDTH, room: f64::INFINITY }, disks, most_disks }
    }

    /// The disks within the margin, which shrinks to what can be listed.
    fn list(
        &mut self,
        scene: &Scene,
        Relaxed { rows, proof, .. }: &Relaxed,
    ) -> Stoppable<Vec<Disk>> {
        self.beam.margin = self.beam.margin.min(self.beam.room);
        for attempt in 0..24 {
            if let Some(disks) =
                pricing::cheap_disks(scene, rows, proof, self.beam.margin, self.disks)?
            {
                // New rows bring new disks, which should not shrink the margin again.
                self.disks = self.disks.max(disks.len() * 3 / 2).min(self.most_disks);
                return Ok(disks);
            }
            self.beam.margin /= 2.0;
            if attempt >= 5 {
                // Ties fill the list, and no margin would be small enough.
                self.disks = (3 * self.disks).min(self.most_disks);
            }
        }
        Err(Ending::Exhausted)
    }

    /// False if there is no more effort to make.
    fn raise(&mut self, closed: &[Closed]) -> bool {
        let mean_open = closed.iter().map(|at| at.open).sum::<f64>() / closed.len() as f64;
        let is_crowded = closed.iter().any(|at| at.crowded && at.open > 0.1 * mean_open);
        let can_deepen = self.beam.margin < self.beam.room && self.disks < self.most_disks;
        let can_widen = self.beam.width < GREATEST_WIDTH;
        self.beam.margin *= 2.0;
        self.disks = (3 * self.disks).min(self.most_disks);
        if is_crowded || !can_deepen {
            self.beam.width = (3 * self.beam.width).min(GREATEST_WIDTH);
        }
        can_deepen || can_widen
    }
}
