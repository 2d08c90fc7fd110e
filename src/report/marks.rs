//! Points on the sheet, merged with their neighbours where there are too many for the page.

use rayon::prelude::*;
use serde::Serialize;

use super::{
    path::Path,
    projection::{Bounds, Spot},
};

/// Longer ids and reasons are cut short.
const LONGEST_LABEL: usize = 300;
/// About what a mark's spot and amount take in the page.
const BYTES_PER_MARK: usize = 18;

/// Each mark is a real point, and stands for those in its cell of a grid.
#[derive(Default, PartialEq, Serialize)]
pub(super) struct Marks {
    pub spots: Path,
    pub labels: Vec<String>,
    /// How much each stands for.
    pub amounts: Vec<u64>,
    /// How many points there were.
    pub total: usize,
    /// The point that each mark is.
    #[serde(skip)]
    pub indices: Vec<usize>,
}

impl Marks {
    /// As many marks as fit in `budget` bytes, with neighbours on the sheet next to each other.
    pub fn new(
        spots: &[Spot],
        budget: usize,
        label: impl Fn(usize) -> String,
        amount: impl Fn(usize) -> u64,
    ) -> Self {
        let keyed = along_z_curve(spots);
        let mut limit = budget / BYTES_PER_MARK;
        loop {
            let mut marks = Self { total: spots.len(), ..Self::default() };
            let shift = cell_bits(&keyed, limit);
            let same_cell = |a: &(u64, usize), b: &(u64, usize)| {
                shift.is_some_and(|shift| (a.0 ^ b.0).unbounded_shr(shift) == 0)
            };
            for cell in keyed.chunk_by(same_cell) {
                // The first in the file, since the first along the curve would draw the grid.
                let index = cell.iter().map(|entry| entry.1).min().unwrap_or_default();
                marks.indices.push(index);
                marks.spots.0.push(spots[index]);
                marks.labels.push(shorten(label(index)));
                marks.amounts.push(cell.iter().map(|entry| amount(entry.1)).sum());
            }
            let bytes: usize = marks.labels.iter().map(|label| BYTES_PER_MARK + size(label)).sum();
            if bytes <= budget || marks.indices.len() <= 1 {
                return marks;
            }
            limit = marks.indices.len() * budget / bytes;
        }
    }

    pub fn hidden(&self) -> usize {
        self.total - self.indices.len()
    }
}

pub(super) fn shorten(mut label: String) -> String {
    if label.len() > LONGEST_LABEL {
        label.truncate(label.floor_char_boundary(LONGEST_LABEL));
        label.push('…');
    }
    label
}

/// The most bytes that a text takes in the page, where some characters are escaped.
pub(super) fn size(label: &str) -> usize {
    let is_escaped = |byte: &u8| matches!(byte, b'<' | b'"' | b'\\' | ..b' ');
    3 + label.len() + 5 * label.bytes().filter(is_escaped).count()
}

/// Each spot's Morton key with its index, sorted. Dropping a key's last bit doubles its cell.
fn along_z_curve(spots: &[Spot]) -> Vec<(u64, usize)> {
    let bounds = Bounds::of(spots.iter().copied());
    let excess = (u64::BITS - bounds.span().leading_zeros()).saturating_sub(u32::BITS);
    let key = |(index, spot): (usize, &Spot)| {
        let [x, y] = [0, 1].map(|axis| spread(((spot[axis] - bounds.0[axis]) >> excess) as u32));
        (x << 1 | y, index)
    };
    let mut keyed: Vec<_> = spots.par_iter().enumerate().map(key).collect();
    keyed.par_sort_unstable();
    keyed
}

/// Puts a zero before each bit.
fn spread(value: u32) -> u64 {
    [16, 8, 4, 2, 1].into_iter().fold(u64::from(value), |bits, width| {
        (bits | bits << width) & (u64::MAX / ((1 << width) + 1))
    })
}

/// The fewest bits to drop from the keys so that at most `limit` differ. None if all points fit.
fn cell_bits(keyed: &[(u64, usize)], limit: usize) -> Option<u32> {
    if keyed.len() <= limit {
        return None;
    }
    let mut merges_at = [0; u64::BITS as usize + 1];
    for pair in keyed.windows(2) {
        merges_at[(u64::BITS - (pair[0].0 ^ pair[1].0).leading_zeros()) as usize] += 1;
    }
    let mut cells = keyed.len();
    (0..=u64::BITS).find(|&bits| {
        cells -= merges_at[bits as usize];
        cells <= limit.max(1)
    })
}
