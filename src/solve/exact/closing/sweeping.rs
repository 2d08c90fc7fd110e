//! The sweep's turns: passes with ever wider margins and beams.

use super::{
    pass::{self, Closed},
    sweep::{Beam, GREATEST_SWEPT_DEMAND},
    turn::{self, GROWTH, Listing, MOST_ENTRIES},
};
use crate::solve::exact::{
    certificate::Relaxed,
    covering::{Covering, Stoppable},
    disk::{Disk, typical_cost},
    incumbent::Incumbent,
};

/// The first pass's margin, as a share of a typical radar's cost, and its width.
const FIRST_MARGIN: f64 = 0.05;
const FIRST_WIDTH: usize = 200;

/// Sight leaves the relaxation loose. With this gap a small margin proves nothing, so the first is
/// larger. If costs are alike to this share, dominance alone keeps the states few, and there is none.
const LOOSE: f64 = 0.03;
const LOOSE_MARGIN: f64 = 0.3;
const ALIKE: f64 = 0.05;

/// This keeps a pass within about a gigabyte.
const GREATEST_WIDTH: usize = 80_000;

/// The first pass lists so many disks for each row, or this many in all.
const DISKS_TO_A_ROW: usize = 20;
const FEWEST_DISKS: usize = 20_000;

/// About the nanoseconds that it takes to list a disk.
const LISTING_WORK: usize = 5000;

/// A pass that found new rows is repeated as it was, unless it left this share of the gap open.
const OPEN_SHARE: f64 = 0.3;

/// A crowded stretch widens the beam if it left open this share of what the average one did.
const TELLING_SHARE: f64 = 0.1;

pub struct Sweeping {
    pub relaxed: Relaxed,
    /// The next pass's.
    beam: Beam,
    /// A pass's margin shrinks until no more disks than this are listed.
    disks: usize,
    /// A guess at the next pass's work. None if there is no more effort to make.
    pub next: Option<usize>,
}

impl Sweeping {
    pub fn new(covering: &Covering, incumbent: &Incumbent, relaxed: Relaxed) -> Self {
        let typical = typical_cost(incumbent.cover.iter());
        let is_typical = |disk: &Disk| (disk.cost - typical).abs() <= ALIKE * typical;
        let is_loose = covering.has_sight()
            && incumbent.cost - relaxed.certificate.bound > LOOSE * incumbent.cost;
        let margin = match (is_loose, incumbent.cover.iter().all(is_typical)) {
            (false, _) => FIRST_MARGIN * typical,
            (true, false) => LOOSE_MARGIN * typical,
            (true, true) => f64::INFINITY,
        };
        Self {
            beam: Beam { margin, width: FIRST_WIDTH, room: f64::INFINITY, is_complete: true },
            disks: (DISKS_TO_A_ROW * relaxed.rows.len()).max(FEWEST_DISKS),
            next: (covering.max_demand <= GREATEST_SWEPT_DEMAND).then_some(0),
            relaxed,
        }
    }

    /// One pass, and its work.
    pub fn turn(&mut self, covering: &Covering, incumbent: &mut Incumbent) -> Stoppable<usize> {
        let room = turn::room(incumbent, &self.relaxed);
        let most_disks = turn::columns_in(MOST_ENTRIES, incumbent, &self.relaxed);
        let (margin, most) = (self.beam.margin.min(room), self.disks.min(most_disks));
        let listing = turn::list(covering, incumbent, &self.relaxed, margin, most)?;
        let is_ragged = covering.has_sight() && listing.markup > 0.0;
        let Listing { disks, margin, markup } =
            if is_ragged { listing.levelled() } else { listing };
        // New rows bring new disks, which should not shrink the margin again.
        self.disks = self.disks.max(disks.len() * 3 / 2);
        self.beam = Beam { margin, room, is_complete: markup == 0.0, ..self.beam };
        let listing_work = LISTING_WORK * (disks.len() + self.relaxed.rows.len());
        let closed = pass::run(covering, incumbent, &mut self.relaxed, disks, self.beam)?;
        let total = |part: fn(&Closed) -> f64| closed.iter().map(part).sum::<f64>();
        let bound = self.relaxed.certificate.bound + total(|at| at.waste);
        incumbent.raise_bound(bound.min(incumbent.cost) / (1.0 + markup));
        let at_true_cost = |&disk: &Disk| match is_ragged {
            true => covering.tight_disk(disk.piece, disk.centre, disk.radius * disk.radius),
            false => Some(disk),
        };
        let disks = Vec::from_iter(closed.iter().flat_map(|at| &at.disks).filter_map(at_true_cost));
        let known = self.relaxed.rows.len();
        self.relaxed = self.relaxed.with_rows(covering, turn::offer(covering, incumbent, &disks)?);
        let has_new_rows = self.relaxed.rows.len() > known;

        let work = listing_work + closed.iter().map(|at| at.work).sum::<usize>();
        self.next = Some(work);
        let open = total(|at| at.open);
        if !has_new_rows || open > OPEN_SHARE * (incumbent.cost - incumbent.bound()) {
            let tells =
                |at: &Closed| at.crowded && at.open > TELLING_SHARE * open / closed.len() as f64;
            let can_deepen = margin < room && self.disks < most_disks;
            let can_go_on = can_deepen || self.beam.width < GREATEST_WIDTH || has_new_rows;
            self.next = can_go_on.then_some(GROWTH * work);
            self.beam.margin *= 2.0;
            self.disks = (GROWTH * self.disks).min(most_disks);
            if closed.iter().any(tells) || !can_deepen {
                self.beam.width = (GROWTH * self.beam.width).min(GREATEST_WIDTH);
            }
        }
        Ok(work)
    }
}
