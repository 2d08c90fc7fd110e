//! Closes the gap between the relaxation and the best cover.
//!
//! A cheaper cover can use only disks whose reduced cost fits in that gap. Three searches take turns
//! over the cheapest of them: a beam search along the river, label setting, and the core, which needs no order.

mod beam;
mod beam_search;
mod coring;
mod labelling;
mod pass;
mod state;
mod stretch;
#[cfg(test)]
mod tests;
mod turn;

use rayon::prelude::*;

pub use self::beam::GREATEST_BEAM_DEMAND;
use self::{
    beam::Beam,
    beam_search::{BEAM_SEARCH, BeamSearch, is_far},
    coring::Coring,
    labelling::{LABEL_SETTING, Labelling},
    stretch::{Horizon, Stretch},
};
use super::{
    certificate::{Certificate, Relaxed},
    covering::{Covering, Stoppable},
    disk::{Disk, typical_cost},
    incumbent::BestCover,
    rows::{Column, Rows},
};
use crate::solve::instance::Ending;

/// The width of a beam search that only rounds, and its margin as a share of a typical radar's cost.
const ROUNDING_WIDTH: usize = 15;
const ROUNDING_MARGIN: f64 = 0.3;

/// The search that lately closed more of the gap for its work gets this many times the work of another.
const FAVOUR: usize = 4;

/// Every target becomes a row if there are at most so many for each. With sight any may be missed.
const ALL_ROWS: usize = 2;
const ALL_ROWS_WITH_SIGHT: usize = 5;

/// The search that suits a gap is given so much work for each row first.
const HEAD_START: usize = 500_000;

/// Label setting gains nothing until it has found its rows, and where each needs one radar nothing
/// else closes a loose gap.
const LABELS_HEAD_START: usize = 3_000_000;

/// Beyond this gap the weights tell the beam search too little, and label setting has the head start.
const LOOSE_GAP: f64 = 0.02;

#[derive(Clone, Copy, PartialEq)]
enum Engine {
    Beam,
    Labels,
    Core,
}

/// The work that a search has taken, and the share of the gap that it lately closed for each unit.
#[derive(Clone, Copy, Default)]
struct Turns {
    spent: usize,
    progress: f64,
}

/// Work is counted, never timed, so that every machine takes the same turns.
pub struct Closing<'a> {
    beam_search: BeamSearch,
    labelling: Labelling,
    coring: Coring<'a>,
    /// For each search.
    accounts: [Turns; 3],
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
        leaps: false,
    };
    let stretches = Stretch::split(rows, certificate, columns, &[horizon]);
    let cover = |stretch| Ok(beam::search(covering, stretch, beam)?.disks.unwrap_or_default());
    Ok(stretches.par_iter().map(cover).collect::<Stoppable<Vec<_>>>()?.concat())
}

impl<'a> Closing<'a> {
    pub fn new(covering: &Covering, incumbent: &BestCover, mut relaxed: Relaxed) -> Self {
        // Each row that turns up late costs a turn.
        let most = if covering.has_sight() { ALL_ROWS_WITH_SIGHT } else { ALL_ROWS };
        if covering.targets.len() <= most * relaxed.rows.len() {
            relaxed = relaxed.with_rows(covering, 0..covering.targets.len());
        }
        let labelling = Labelling::new(covering);
        let beam_search = BeamSearch::new(covering, incumbent, relaxed);
        Self { beam_search, labelling, coring: Coring::new(), accounts: Default::default() }
    }

    /// Gives out turns until the incumbent is proven, or they have taken so much work.
    pub fn run(
        &mut self,
        covering: &Covering<'a>,
        incumbent: &mut BestCover,
        work: usize,
    ) -> Stoppable<()> {
        while !incumbent.is_proven()
            && self.accounts.iter().map(|at| at.spent).sum::<usize>() < work
        {
            let search = self.next_search(covering, incumbent).ok_or(Ending::Exhausted)?;
            let (before, trace) = (incumbent.value - incumbent.bound(), covering.control.trace);
            let taken = match search {
                Engine::Beam => {
                    trace.timed(BEAM_SEARCH, || self.beam_search.turn(covering, incumbent))?
                }
                Engine::Labels => {
                    let relaxed = &self.beam_search.relaxed;
                    trace.timed(LABEL_SETTING, || {
                        self.labelling.turn(covering, incumbent, relaxed)
                    })?
                }
                Engine::Core => self.coring.turn(covering, incumbent, &self.beam_search.relaxed)?,
            };
            if search != Engine::Core {
                // A turn that is much shorter than a pass would go on making the core.
                self.coring.next = self.coring.next.map(|next| next.max(taken / 2));
            }
            let closed = 1.0 - (incumbent.value - incumbent.bound()) / before;
            let account = &mut self.accounts[search as usize];
            account.spent += taken;
            account.progress = f64::midpoint(account.progress, closed / taken as f64);
        }
        Ok(())
    }

    /// The search that would then have had least of its due. None if all are spent.
    fn next_search(&self, covering: &Covering, incumbent: &BestCover) -> Option<Engine> {
        let Relaxed { rows, certificate, .. } = &self.beam_search.relaxed;
        let is_loose = incumbent.value - certificate.bound > LOOSE_GAP * incumbent.value;
        let mut searches = [
            (Engine::Beam, self.beam_search.next, !is_far(incumbent) && !is_loose),
            (Engine::Labels, self.labelling.next, is_loose),
            (Engine::Core, self.coring.next, false),
        ];
        // Ties go to the first.
        searches.sort_by_key(|&(.., has_head_start)| !has_head_start);
        let progress = |search: Engine| self.accounts[search as usize].progress;
        let open =
            || searches.iter().filter_map(|&(search, next, leads)| Some((search, next?, leads)));
        let (favourite, ..) =
            open().reduce(|a, b| if progress(b.0) > progress(a.0) { b } else { a })?;
        let load = |&(search, next, leads): &(Engine, usize, bool)| {
            let is_lone = search == Engine::Labels && covering.max_demand == 1;
            let head_start = if is_lone { LABELS_HEAD_START } else { HEAD_START };
            let head_start = if leads { head_start * rows.len() } else { 0 };
            let total = (self.accounts[search as usize].spent + next).saturating_sub(head_start);
            total / if search == favourite { FAVOUR } else { 1 }
        };
        open().min_by_key(load).map(|(search, ..)| search)
    }
}
