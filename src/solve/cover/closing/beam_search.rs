//! The beam search's turns: passes with ever wider margins and beams.

use super::{
    beam::{Beam, GREATEST_BEAM_DEMAND},
    pass::{self, Closed},
    turn::{self, GROWTH, LISTING_WORK, MOST_ENTRIES},
};
use crate::solve::{
    cover::{
        certificate::Relaxed,
        covering::{Covering, Stoppable},
        disk::typical_cost,
        incumbent::BestCover,
        listing::Listing,
    },
    trace::Part,
};

pub const BEAM_SEARCH: Part = Part("beam search");

/// The first pass's margin, as a share of a typical radar's cost, and its width.
const FIRST_MARGIN: f64 = 0.05;
const FIRST_WIDTH: usize = 200;

/// A margin takes in the whole room if that is at most this many times as large.
const WHOLE_ROOM: f64 = 2.0;

/// Within this gap the beam search mostly ends alone.
const NEAR_GAP: f64 = 0.003;
/// This keeps a pass within about a gigabyte.
const GREATEST_WIDTH: usize = 80_000;

/// The first pass lists so many disks for each row, or this many in all.
const DISKS_TO_A_ROW: usize = 20;
const FEWEST_DISKS: usize = 20_000;

/// A pass that found new rows is repeated as it was, unless it left this share of the gap open.
const OPEN_SHARE: f64 = 0.3;

/// A crowded stretch widens the beam if it left open this share of what the average one did.
const TELLING_SHARE: f64 = 0.1;

pub struct BeamSearch {
    pub relaxed: Relaxed,
    /// The next pass's.
    beam: Beam,
    /// A pass's margin shrinks until no more disks than this are listed.
    disks: usize,
    /// A guess at the next pass's work. None if there is no more effort to make.
    pub next: Option<usize>,
}

pub fn is_far(incumbent: &BestCover) -> bool {
    incumbent.value - incumbent.bound() > NEAR_GAP * incumbent.value
}

impl BeamSearch {
    pub fn new(covering: &Covering, incumbent: &BestCover, relaxed: Relaxed) -> Self {
        let margin = FIRST_MARGIN * typical_cost(incumbent.plan.iter());
        Self {
            beam: Beam { margin, width: FIRST_WIDTH, room: f64::INFINITY, leaps: true },
            disks: (DISKS_TO_A_ROW * relaxed.rows.len()).max(FEWEST_DISKS),
            next: (covering.max_demand <= GREATEST_BEAM_DEMAND
                && covering.control.trace.allows(BEAM_SEARCH))
            .then_some(0),
            relaxed,
        }
    }

    /// One pass, and its work.
    pub fn turn(&mut self, covering: &Covering, incumbent: &mut BestCover) -> Stoppable<usize> {
        let room = turn::room(incumbent, &self.relaxed);
        let most_disks = turn::columns_in(MOST_ENTRIES, incumbent, &self.relaxed);
        // A pass over the whole room needs no horizons, so it is worth a longer list.
        let (margin, most) = match room <= WHOLE_ROOM * self.beam.margin {
            true => {
                (room, (self.disks as f64 * (room / self.beam.margin).max(1.0).powi(2)) as usize)
            }
            false => (self.beam.margin, self.disks),
        };
        let most = most.min(most_disks);
        let Listing { disks, margin } =
            turn::list(covering, incumbent, &self.relaxed, margin, most)?;
        // New rows bring new disks, which should not shrink the margin again.
        self.disks = self.disks.max(disks.len() * 3 / 2);
        self.beam = Beam { margin, room, ..self.beam };
        let listing_work = LISTING_WORK * (disks.len() + self.relaxed.rows.len());
        let closed = pass::run(covering, incumbent, &mut self.relaxed, disks, self.beam)?;
        let total = |part: fn(&Closed) -> f64| closed.iter().map(part).sum::<f64>();
        let bound = self.relaxed.certificate.bound + total(|at| at.waste);
        incumbent.bound_better_plans(BEAM_SEARCH, bound);
        let disks = Vec::from_iter(closed.iter().flat_map(|at| &at.disks).copied());
        let known = self.relaxed.rows.len();
        self.relaxed =
            self.relaxed.with_rows(covering, incumbent.offer_cover(BEAM_SEARCH, covering, &disks)?);
        let has_new_rows = self.relaxed.rows.len() > known;

        let work = listing_work + closed.iter().map(|at| at.work).sum::<usize>();
        self.next = Some(work);
        let open = total(|at| at.open);
        if !has_new_rows || open > OPEN_SHARE * (incumbent.value - incumbent.bound()) {
            let tells =
                |at: &Closed| at.crowded && at.open > TELLING_SHARE * open / closed.len() as f64;
            let can_deepen = margin < room && self.disks < most_disks;
            let can_go_on = can_deepen || self.beam.width < GREATEST_WIDTH || has_new_rows;
            self.next = can_go_on.then_some(GROWTH * work);
            self.beam.margin *= 2.0;
            self.disks = (GROWTH * self.disks).min(most_disks);
            if closed.iter().any(tells) || !can_deepen {
                self.beam.width = (GROWTH * self.beam.width).min(GREATEST_WIDTH);
                // Far from the goal, states fill whatever room they are given.
                self.next =
                    self.next.map(|work| if is_far(incumbent) { GROWTH * work } else { work });
            }
        }
        Ok(work)
    }
}
