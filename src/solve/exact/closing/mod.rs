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

pub use self::sweep::GREATEST_SWEPT_DEMAND;
use self::{
    pass::Closed,
    stretch::{Horizon, Stretch},
    sweep::Beam,
};
use super::{
    certificate::Certificate,
    certificate::Relaxed,
    covering::{Covering, Stoppable},
    disk::Disk,
    incumbent::Incumbent,
    mending::{self, Mended},
    pricing,
    rows::{Column, Rows},
};
use crate::solve::instance::Ending;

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
    covering: &Covering,
    rows: &Rows,
    columns: Vec<Column>,
    certificate: &Certificate,
) -> Stoppable<Vec<Disk>> {
    let horizon = Horizon::of_columns(covering, rows.len(), &columns);
    let typical = typical_cost(columns.iter().map(|column| &column.disk));
    let beam = Beam { margin: 0.3 * typical, width: 15, room: f64::INFINITY };
    let stretches = Stretch::split(rows, certificate, columns, &[horizon]);
    let sweep = |stretch| Ok(sweep::sweep(covering, stretch, beam)?.disks.unwrap_or_default());
    Ok(stretches.par_iter().map(sweep).collect::<Stoppable<Vec<_>>>()?.concat())
}

/// Searches, harder and harder, until the incumbent is proven.
pub fn close(
    covering: &Covering,
    incumbent: &mut Incumbent,
    mut relaxed: Relaxed,
) -> Stoppable<()> {
    let mut effort = Effort::new(incumbent, &relaxed.rows);
    while !incumbent.is_proven() {
        // A cheaper cover wastes no more than this.
        let cheaper = incumbent.cost - incumbent.cost_step.unwrap_or(0.0);
        effort.beam.room = (cheaper - relaxed.certificate.bound).max(0.0) + 3e-9 * incumbent.cost;
        let listed = effort.list(covering, &relaxed)?;
        let closed = pass::run(covering, incumbent, &mut relaxed, listed, effort.beam)?;
        incumbent
            .raise_bound(relaxed.certificate.bound + closed.iter().map(|at| at.waste).sum::<f64>());
        let disks: Vec<Disk> = closed.iter().flat_map(|at| &at.disks).copied().collect();
        let Mended { cover, missed } = mending::mended(covering, &disks)?;
        incumbent.offer_cover(covering, &cover)?;

        let known = relaxed.rows.len();
        relaxed.rows = Rows::new(covering, relaxed.rows.targets.iter().copied().chain(missed));
        relaxed.certificate.weights.resize(relaxed.rows.len(), 0.0);
        let has_new_rows = relaxed.rows.len() > known;
        relaxed.is_ordered &= !has_new_rows;
        let open: f64 = closed.iter().map(|at| at.open).sum();
        if !has_new_rows || open > 0.3 * (incumbent.cost - incumbent.bound()) {
            let can_go_on = effort.raise(&closed) || has_new_rows;
            if !can_go_on && !incumbent.is_proven() {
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
    fn new(incumbent: &Incumbent, rows: &Rows) -> Self {
        let margin = FIRST_MARGIN * typical_cost(incumbent.cover.iter());
        let rows_to_a_disk = 2 * rows.len() / incumbent.cover.len().max(1);
        let most_disks = MOST_ENTRIES / (rows_to_a_disk + 40);
        let disks = (20 * rows.len()).max(20_000).min(most_disks);
        Self { beam: Beam { margin, width: FIRST_WIDTH, room: f64::INFINITY }, disks, most_disks }
    }

    /// The disks within the margin, which shrinks to what can be listed.
    fn list(
        &mut self,
        covering: &Covering,
        Relaxed { rows, certificate, .. }: &Relaxed,
    ) -> Stoppable<Vec<Disk>> {
        self.beam.margin = self.beam.margin.min(self.beam.room);
        for attempt in 0..24 {
            if let Some(disks) =
                pricing::cheap_disks(covering, rows, certificate, self.beam.margin, self.disks)?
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
