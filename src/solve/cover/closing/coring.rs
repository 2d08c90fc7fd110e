//! The core's turns. A core lasts from turn to turn, until a better one can be made.

use super::turn::{self, GROWTH, MOST_ENTRIES};
use crate::solve::{
    cover::{
        certificate::Relaxed,
        core::Core,
        covering::{Covering, Stoppable},
        incumbent::BestCover,
        listing::Listing,
    },
    mip::BRANCH_AND_CUT,
};

/// The first turn's work, and how many times more each later one has.
const FIRST_WORK: usize = 10_000_000;
const WORK_GROWTH: f64 = 1.5;

/// A core has this many matrix entries, or one for so much work of its first turn. It may
/// always have so many columns for each stand.
const FIRST_ENTRIES: usize = 100_000;
const WORK_TO_AN_ENTRY: usize = 2000;
const COLUMNS_TO_A_STAND: usize = 3;

/// A core takes about ten times the room of its listing.
const MOST_CORE_ENTRIES: usize = MOST_ENTRIES / 10;

/// A core is made anew once its turns have grown this many times, if it could list more, and once
/// the room has fallen to this share.
const OUTGROWN: usize = 8;
const STALE_ROOM: f64 = 0.5;

/// With sight any target may be the one that a cover misses, so a core starts with this many times the rows.
const ROWS_WITH_SIGHT: usize = 16;

/// The share of the gap asked for that the core may leave, lest rounding tip it over.
const GAP_SHARE: f64 = 0.99;

/// A core seeks its covers among the disks within at least this share of the room.
const LEAST_ROOM: f64 = 0.25;

struct ListedCore<'a> {
    core: Core<'a>,
    /// A cover with a disk that is not listed costs at least this.
    ceiling: f64,
    /// Whether a longer list would raise that.
    is_partial: bool,
    /// The room, and the turn's work, when it was made.
    room: f64,
    work: usize,
    /// The cost of its last cover that was offered.
    offered: f64,
}

pub struct Coring<'a> {
    /// None until the first turn.
    relaxed: Option<Relaxed>,
    listed: Option<ListedCore<'a>>,
    /// The next core has at least this many matrix entries.
    entries: usize,
    /// The next turn's work. None if the core can tell no more.
    pub next: Option<usize>,
}

impl<'a> Coring<'a> {
    pub fn new() -> Self {
        Self { relaxed: None, listed: None, entries: FIRST_ENTRIES, next: Some(FIRST_WORK) }
    }

    /// One turn, and its work. The first takes its rows from `given`.
    pub fn turn(
        &mut self,
        covering: &Covering<'a>,
        incumbent: &mut BestCover,
        given: &Relaxed,
    ) -> Stoppable<usize> {
        let work = self.next.unwrap_or(FIRST_WORK);
        let relaxed = self.relaxed.get_or_insert_with(|| {
            given.with_rows(covering, sample(covering, ROWS_WITH_SIGHT * given.rows.len()))
        });
        let room = turn::room(incumbent, relaxed);
        let is_fresh = |known: &ListedCore| {
            let is_stale = room < STALE_ROOM * known.room && known.core.is_branching();
            !(is_stale || (known.is_partial && work > OUTGROWN * known.work))
        };
        let mut listed = match self.listed.take().filter(is_fresh) {
            Some(known) => known,
            None => {
                self.entries = self.entries.max(work / WORK_TO_AN_ENTRY);
                ListedCore::new(covering, incumbent, relaxed, self.entries, work)?
            }
        };
        let ListedCore { core, ceiling, is_partial, offered, .. } = &mut listed;
        let slack = GAP_SHARE * incumbent.tolerance.gap() * incumbent.bound();
        let advanced = core.advance(covering, work, slack, incumbent.bound() + slack);
        incumbent.bound_better_plans(BRANCH_AND_CUT, core.bound().min(*ceiling));
        let cost = core.cost();
        let missed = if cost < offered.min(incumbent.value) {
            incumbent.offer_cover(core.finder, covering, &core.cover())?
        } else {
            Vec::new()
        };
        *offered = cost;
        advanced?;

        let known = relaxed.rows.len();
        if !missed.is_empty() {
            *relaxed =
                relaxed.with_rows(covering, missed.into_iter().chain(sample(covering, 2 * known)));
        }
        let is_over = core.is_spent() || core.bound() >= cost - slack;
        let can_grow = *is_partial && self.entries < MOST_CORE_ENTRIES;
        let must_grow = can_grow && (is_over || core.bound() >= *ceiling);
        if must_grow {
            self.entries *= GROWTH;
        }
        if relaxed.rows.len() == known {
            self.next = (!is_over || can_grow).then_some((work as f64 * WORK_GROWTH) as usize);
            self.listed = Some(listed).filter(|_| !is_over && !must_grow);
        }
        Ok(work)
    }
}

/// With sight, about `count` targets spread over them all. Without, none.
fn sample(covering: &Covering, count: usize) -> impl Iterator<Item = usize> + use<> {
    let targets = if covering.has_sight() { covering.targets.len() } else { 0 };
    (0..targets).step_by((targets / count.max(1)).max(1))
}

impl<'a> ListedCore<'a> {
    fn new(
        covering: &Covering<'a>,
        incumbent: &BestCover,
        relaxed: &Relaxed,
        entries: usize,
        work: usize,
    ) -> Stoppable<Self> {
        let columns_in =
            |entries: usize| turn::columns_in(entries.min(MOST_CORE_ENTRIES), incumbent, relaxed);
        let stands = if covering.has_sites() { covering.stands.pieces().len() } else { 0 };
        let most = columns_in(entries).max(COLUMNS_TO_A_STAND * stands).min(columns_in(usize::MAX));
        let room = turn::room(incumbent, relaxed);
        // Dearer disks need not be ruled out to prove the gap that was asked for.
        let needed = (room - incumbent.tolerance.gap() * GAP_SHARE * incumbent.bound())
            .max(LEAST_ROOM * room);
        let Listing { disks, margin } = turn::list(covering, incumbent, relaxed, needed, most)?;
        let unlisted = if margin < room { margin } else { f64::INFINITY };
        Ok(Self {
            core: Core::new(covering, relaxed, &disks, &incumbent.plan)?,
            ceiling: incumbent.tolerance.rounded_up(relaxed.certificate.bound + unlisted),
            is_partial: margin < needed,
            offered: f64::INFINITY,
            room,
            work,
        })
    }
}
