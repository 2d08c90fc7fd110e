//! Closes the gap between the relaxation and the best cover.
//!
//! A cheaper cover can use only disks whose reduced cost fits in that gap. Two searches take turns
//! over the cheapest of them: a sweep along the river, and the core, which needs no order.

mod coring;
mod pass;
mod state;
mod stretch;
mod sweep;
mod sweeping;
#[cfg(test)]
mod tests;
mod turn;

use rayon::prelude::*;

pub use self::sweep::GREATEST_SWEPT_DEMAND;
use self::{
    coring::Coring,
    stretch::{Horizon, Stretch},
    sweep::Beam,
    sweeping::Sweeping,
};
use super::{
    certificate::{Certificate, Relaxed},
    covering::{Covering, Stoppable},
    disk::{Disk, typical_cost},
    incumbent::Incumbent,
    rows::{Column, Rows},
};
use crate::solve::instance::Ending;

/// The margin of a sweep that only rounds, as a share of a typical radar's cost, and its width.
const ROUNDING_MARGIN: f64 = 0.3;
const ROUNDING_WIDTH: usize = 15;

/// The search that lately closed more of the gap for its work gets this many times the other's.
const FAVOUR: usize = 4;

/// Every target becomes a row if there are at most so many for each. With sight any may be missed.
const ALL_ROWS: usize = 2;
const ALL_ROWS_WITH_SIGHT: usize = 5;

/// Within this gap the sweep mostly ends alone, so it is given so much work for each row first.
const NEAR_GAP: f64 = 0.003;
const HEAD_START: usize = 500_000;

/// The work that a search has taken, and the share of the gap that it lately closed for each unit.
#[derive(Clone, Copy, Default)]
struct Account {
    spent: usize,
    progress: f64,
}

/// Work is counted, never timed, so that every machine takes the same turns.
pub struct Closing<'a> {
    sweeping: Sweeping,
    coring: Coring<'a>,
    /// The sweep's, and then the core's.
    accounts: [Account; 2],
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
    let beam = Beam {
        margin: ROUNDING_MARGIN * typical,
        width: ROUNDING_WIDTH,
        room: f64::INFINITY,
        is_complete: false,
    };
    let stretches = Stretch::split(rows, certificate, columns, &[horizon]);
    let sweep = |stretch| Ok(sweep::sweep(covering, stretch, beam)?.disks.unwrap_or_default());
    Ok(stretches.par_iter().map(sweep).collect::<Stoppable<Vec<_>>>()?.concat())
}

impl<'a> Closing<'a> {
    pub fn new(covering: &Covering, incumbent: &Incumbent, mut relaxed: Relaxed) -> Self {
        // Each row that turns up late costs a turn.
        let most = if covering.has_sight() { ALL_ROWS_WITH_SIGHT } else { ALL_ROWS };
        if covering.targets.len() <= most * relaxed.rows.len() {
            relaxed = relaxed.with_rows(covering, 0..covering.targets.len());
        }
        let sweeping = Sweeping::new(covering, incumbent, relaxed);
        Self { sweeping, coring: Coring::new(), accounts: Default::default() }
    }

    /// Gives out turns until the incumbent is proven, or they have taken so much work.
    pub fn run(
        &mut self,
        covering: &Covering<'a>,
        incumbent: &mut Incumbent,
        work: usize,
    ) -> Stoppable<()> {
        while !incumbent.is_proven() && self.accounts[0].spent + self.accounts[1].spent < work {
            let [sweep, core] = self.accounts;
            let favours = if sweep.progress >= core.progress { [FAVOUR, 1] } else { [1, FAVOUR] };
            let is_near = incumbent.cost - incumbent.bound() <= NEAR_GAP * incumbent.cost;
            let head_start = if is_near || covering.has_sight() {
                HEAD_START * self.sweeping.relaxed.rows.len()
            } else {
                0
            };
            let is_core = match (self.sweeping.next, self.coring.next) {
                (None, None) => return Err(Ending::Exhausted),
                (Some(pass), Some(turn)) => {
                    (sweep.spent + pass).saturating_sub(head_start) / favours[0]
                        > (core.spent + turn) / favours[1]
                }
                (pass, _) => pass.is_none(),
            };
            let before = incumbent.cost - incumbent.bound();
            let taken = if is_core {
                self.coring.turn(covering, incumbent, &self.sweeping.relaxed)?
            } else {
                let taken = self.sweeping.turn(covering, incumbent)?;
                // A turn that is much shorter than a pass would go on making the core.
                self.coring.next = self.coring.next.map(|next| next.max(taken / 2));
                taken
            };
            let closed = 1.0 - (incumbent.cost - incumbent.bound()) / before;
            let account = &mut self.accounts[usize::from(is_core)];
            account.spent += taken;
            account.progress = f64::midpoint(account.progress, closed / taken as f64);
        }
        Ok(())
    }
}
