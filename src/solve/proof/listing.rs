//! Lists the columns that stand for every disk within a margin of reduced cost.

use crate::solve::exact::{
    certificate::Certificate,
    covering::{Covering, Stoppable},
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
pub struct Listing {
    pub rows: Rows,
    pub certificate: Certificate,
    pub columns: Vec<Column>,
}

impl Listing {
    /// With no columns, which serves for a margin of 0.
    pub fn bare(covering: &Covering, rows: &Rows, certificate: &Certificate) -> Self {
        let rows = Rows::new(covering, rows.targets.iter().copied());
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
        let mut columns = undominated(covering, rows.len(), rows.columns(covering, &disks)?)?;
        let place = |Column { disk, .. }: &Column| {
            (disk.site, disk.centre.distance(covering.piece(disk.piece).start), disk.cost)
        };
        columns
            .sort_by(|a, b| place(a).partial_cmp(&place(b)).unwrap_or(std::cmp::Ordering::Equal));
        Ok(Some(Self { rows, certificate, columns }))
    }
}

/// The columns whose rows no other holds at the same cost or less, on the same site if sites bind.
fn undominated(
    covering: &Covering,
    rows: usize,
    mut columns: Vec<Column>,
) -> Stoppable<Vec<Column>> {
    columns
        .sort_by(|a, b| a.disk.cost.total_cmp(&b.disk.cost).then(b.rows.len().cmp(&a.rows.len())));
    let mut kept: Vec<Column> = Vec::new();
    // For each row, the kept columns that hold it, each with a mask that rules out most at a glance.
    let mut holders: Vec<Vec<(u128, usize)>> = vec![Vec::new(); rows];
    for (index, column) in columns.into_iter().enumerate() {
        if index % 256 == 0 {
            covering.check()?;
        }
        let mask = column.rows.iter().fold(0_u128, |mask, row| mask | 1 << (row % 128));
        let dominates = |&(other_mask, other): &(u128, usize)| {
            let Column { disk, rows } = &kept[other];
            mask & !other_mask == 0
                && (!covering.sites_bind() || disk.site == column.disk.site)
                && rows.last() >= column.rows.last()
                && column.rows.iter().all(|row| rows.binary_search(row).is_ok())
        };
        let rarest =
            column.rows.iter().map(|&row| &holders[row as usize]).min_by_key(|at| at.len());
        if !rarest.into_iter().flatten().any(dominates) {
            column.rows.iter().for_each(|&row| holders[row as usize].push((mask, kept.len())));
            kept.push(column);
        }
    }
    Ok(kept)
}
