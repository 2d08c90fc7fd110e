//! Makes covers from the relaxation's shares while its rounds go on. These are heuristics.

use std::collections::VecDeque;

use super::{
    certificate::Certificate,
    closing::{self, GREATEST_BEAM_DEMAND},
    completion::completed,
    covering::{Covering, Stoppable},
    disk::Disk,
    incumbent::BestCover,
    lp::Fractional,
    rows::{Column, Rows},
};
use crate::solve::trace::Part;

pub const ROUNDING: Part = Part("rounding");
const RECOMBINATION: Part = Part("recombination");

/// The fewest and the most rounds from one cover to the next.
const ROUNDS_BETWEEN: [usize; 2] = [3, 12];

/// Rounds over this many matrix entries for each target take a few times as long as a cover does.
const ENTRIES_TO_A_TARGET: usize = 18;

/// While the last cover lies this share above the programme, the next is due after fewer entries.
const FAR_GAP: f64 = 0.1;
const FAR_ENTRIES_TO_A_TARGET: usize = 4;

/// More targets hardly slow a cover, since only those near a rim are looked at one by one.
const MOST_TARGETS_FELT: usize = 2_000_000;

const COVERS_REMEMBERED: usize = 10;

/// A cover is chosen from this many of the programme's disks for each radar.
const LIKELY_TO_A_RADAR: usize = 15;

#[derive(Default)]
pub struct Rounding {
    /// Since the last cover.
    rounds: usize,
    entries: usize,
    is_far: bool,
    /// Each is good in some stretches and poor in others.
    recent: VecDeque<Vec<Disk>>,
}

impl Rounding {
    /// Counts a round, and says whether it is time for a cover.
    pub fn is_due(&mut self, covering: &Covering, rows: &Rows, columns: &[Column]) -> bool {
        self.rounds += 1;
        self.entries += columns.iter().map(|column| column.rows.len()).sum::<usize>();
        let targets = covering.targets.len().min(MOST_TARGETS_FELT);
        let to_a_target = if self.is_far { FAR_ENTRIES_TO_A_TARGET } else { ENTRIES_TO_A_TARGET };
        let is_large = rows.are_many() || covering.has_many_targets();
        let is_cheap = is_large && self.entries >= to_a_target * targets;
        self.rounds >= ROUNDS_BETWEEN[usize::from(!is_cheap)]
    }

    /// Offers a cover near the shares, and then one pieced together from the recent ones.
    pub fn offer(
        &mut self,
        covering: &Covering,
        incumbent: &mut BestCover,
        rows: &Rows,
        (columns, solution): (&[Column], &Fractional),
        certificate: &Certificate,
    ) -> Stoppable<()> {
        (self.rounds, self.entries) = (0, 0);
        if covering.max_demand > GREATEST_BEAM_DEMAND {
            let disks = nearest_whole_shares(covering, columns, solution);
            return incumbent.offer_cover(ROUNDING, covering, &completed(covering, &disks)?.cover);
        }
        let cheapest_of = |disks: Vec<Disk>, best: &[Disk]| {
            let columns = rows.columns(covering, &[&disks, best].concat())?;
            completed(covering, &closing::rounded(covering, rows, columns, certificate)?)
        };
        let likely = most_likely(columns, solution, LIKELY_TO_A_RADAR * incumbent.plan.len());
        let cover = cheapest_of(likely, &incumbent.plan)?.cover;
        incumbent.offer_cover(ROUNDING, covering, &cover)?;
        self.is_far = incumbent.value > (1.0 + FAR_GAP) * solution.value;
        self.recent.push_front(cover);
        self.recent.truncate(COVERS_REMEMBERED);
        if self.recent.len() > 1
            && !incumbent.is_proven()
            && covering.control.trace.allows(RECOMBINATION)
        {
            let recent = self.recent.iter().flatten().copied().collect();
            let pieced = cheapest_of(recent, &incumbent.plan)?.cover;
            incumbent.offer_cover(RECOMBINATION, covering, &pieced)?;
        }
        Ok(())
    }
}

fn most_likely(columns: &[Column], solution: &Fractional, count: usize) -> Vec<Disk> {
    let mut ranked: Vec<_> = columns.iter().zip(&solution.shares).collect();
    ranked.sort_by(|a, b| b.1.total_cmp(a.1));
    ranked.iter().take(count).map(|(column, _)| column.disk).collect()
}

fn nearest_whole_shares(
    covering: &Covering,
    columns: &[Column],
    solution: &Fractional,
) -> Vec<Disk> {
    let copies = |(column, share): (&Column, &f64)| {
        std::iter::repeat_n(column.disk, (share.round() as usize).min(covering.max_demand as usize))
    };
    columns.iter().zip(&solution.shares).flat_map(copies).collect()
}
