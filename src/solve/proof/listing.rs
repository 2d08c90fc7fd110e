//! Lists the columns that stand for every disk within a margin of reduced cost.

use crate::solve::cover::{
    certificate::Certificate,
    covering::{Covering, Stoppable},
    dominance::dominators,
    pricing,
    rows::{Column, Rows, reordered},
};

/// These keep a listing within a few hundred megabytes.
const MOST_DISKS: usize = 1_000_000;
const MOST_ENTRIES: usize = 40_000_000;

/// One disk in so many tells how many rows they hold.
const SAMPLED: usize = 64;

/// Margins are raised by this share of the sums that they come from, lest rounding lose a disk.
pub const ROOM: f64 = 1e-9;

/// Rows in order along the river, their weights, and columns in order of place.
pub struct Stated {
    pub rows: Rows,
    pub certificate: Certificate,
    pub columns: Vec<Column>,
}

impl Stated {
    /// With no columns, which serves for a margin of 0.
    pub fn bare(covering: &Covering, rows: &Rows, certificate: &Certificate) -> Self {
        let rows = Rows::of_each(covering, rows.targets.clone());
        Self { rows, certificate: certificate.clone(), columns: Vec::new() }
    }

    /// None if the disks are too many. Unless `costs_count`, every column is listed as free.
    pub fn new(
        covering: &Covering,
        (rows, certificate): (&Rows, &Certificate),
        margin: f64,
        costs_count: bool,
    ) -> Stoppable<Option<Self>> {
        let Some(mut disks) =
            pricing::cheap_disks(covering, rows, certificate, margin, MOST_DISKS)?
        else {
            return Ok(None);
        };
        // Many disks widen to the same one.
        disks.sort_by_key(|disk| disk.key());
        disks.dedup();
        disks.iter_mut().filter(|_| !costs_count).for_each(|disk| disk.cost = 0.0);
        let mut entries = 0;
        for disk in disks.iter().step_by(SAMPLED) {
            rows.within(disk.centre, disk.radius, |_| entries += SAMPLED);
        }
        if entries > MOST_ENTRIES {
            return Ok(None);
        }
        let Self { mut rows, mut certificate, .. } = Self::bare(covering, rows, certificate);
        let guides = disks.iter().step_by(1 + disks.len() / (4 * rows.len() + 1));
        let order = rows.put_in_order(&Vec::from_iter(guides.copied()), &[]);
        certificate.weights = reordered(&certificate.weights, &order);
        let mut columns = rows.columns(covering, &disks)?;
        let mut dominators = dominators(covering, &columns, covering.sites_differ())?.into_iter();
        columns.retain(|_| dominators.next() == Some(None));
        let place = |Column { disk, .. }: &Column| {
            (disk.site, disk.centre.distance(covering.piece(disk.piece).start), disk.cost)
        };
        columns
            .sort_by(|a, b| place(a).partial_cmp(&place(b)).unwrap_or(std::cmp::Ordering::Equal));
        Ok(Some(Self { rows, certificate, columns }))
    }
}
