//! Lists the candidate disks of a band on a single piece.
//!
//! Some cheapest plan uses only disks that are smallest for the rows they hold. On a segment such
//! a disk is centred at the foot of one row, or between the feet of two rows and equally far from
//! both. At a vertex it counts only if the row's distance along the bank is least there.

use super::band::{Band, Held};
use crate::{
    geometry::Point,
    solve::cover::{covering::Covering, disk::Disk, rows::Rows, space::Piece},
};

/// A foot this share of a segment past its end is still taken, lest rounding lose it at a vertex.
const OVERHANG: f64 = 1e-9;

#[derive(Clone, Copy)]
struct Entry {
    /// From the region's centre.
    distance: f64,
    point: Point,
    /// Where its foot falls on the segment's line, as a share of the segment.
    foot: f64,
    row: u32,
    weight: f64,
    /// The band's rows that are nearer than this one.
    before: Held,
}

/// Buffers for listing candidates.
#[derive(Default)]
pub struct Lister {
    entries: Vec<Entry>,
    distances: Vec<f64>,
}

impl Lister {
    /// Offers each candidate of `band`, which lies on the piece `index`, with what it holds.
    pub fn list(
        &mut self,
        (covering, rows): (&Covering, &Rows),
        band: &Band,
        index: u32,
        play: f64,
        offer: &mut impl FnMut(Disk, Held),
    ) {
        let piece = covering.piece(index);
        self.sort(covering, rows, band, index);
        let entries = &self.entries[..];
        let mut try_centre = |centre: Point, squared: f64| {
            let radius = squared.sqrt();
            let rounding = 1e-12 * radius + covering.blur;
            if radius + rounding >= band.radii[0] && radius - rounding <= band.radii[1] {
                let (held, squared) =
                    gather(entries, centre, radius + rounding, radius - play, play);
                if let Some(disk) = covering.tight_disk(index, centre, squared) {
                    offer(disk, held);
                }
            }
        };
        let [from, to] = band.region.part;
        let in_part = |share: f64| (from..=to).contains(&share.clamp(0.0, 1.0));
        let length_squared = piece.start.distance_squared(piece.end);
        for (position, entry) in entries.iter().enumerate() {
            if in_part(entry.foot) && is_local_minimum(piece, entry.point, entry.foot) {
                let centre = covering.foot(piece, entry.point);
                try_centre(centre, centre.distance_squared(entry.point));
            }
            if length_squared == 0.0 {
                continue;
            }
            let close = |other: &&Entry| other.distance - entry.distance <= 2.0 * play;
            for other in entries[position + 1..].iter().take_while(close) {
                let across = other.point - entry.point;
                let middle = (entry.point + other.point) * 0.5;
                let share =
                    (middle - piece.start).dot(across) / (piece.end - piece.start).dot(across);
                let between = (share - entry.foot) * (share - other.foot) <= 0.0;
                if in_part(share) && between {
                    let centre = piece.start.toward(piece.end, share.clamp(0.0, 1.0));
                    let [one, two] = [entry, other].map(|end| centre.distance_squared(end.point));
                    // Rounding may put a tie at a vertex off both of its segments.
                    let is_tie =
                        || (one.sqrt() - two.sqrt()).abs() <= 1e-12 * one.sqrt() + covering.blur;
                    if (0.0..=1.0).contains(&share) || is_tie() {
                        try_centre(centre, one.max(two));
                    }
                }
            }
        }
    }

    fn sort(&mut self, covering: &Covering, rows: &Rows, band: &Band, index: u32) {
        let Piece { start, end, .. } = *covering.piece(index);
        let length_squared = start.distance_squared(end);
        let along =
            if length_squared > 0.0 { (end - start) * length_squared.recip() } else { end - start };
        let undecided = &band.undecided;
        undecided.distances(band.region.centre, &mut self.distances);
        self.entries.clear();
        for (position, &distance) in self.distances.iter().enumerate() {
            let (point, row) = (undecided.point(position), undecided.rows[position]);
            if covering.sees(index, rows.targets[row as usize]) {
                let (foot, weight) = ((point - start).dot(along), undecided.weights[position]);
                self.entries.push(Entry { distance, point, foot, row, weight, before: band.held });
            }
        }
        self.entries.sort_unstable_by(|a, b| a.distance.total_cmp(&b.distance));
        let mut held = band.held;
        for entry in &mut self.entries {
            entry.before = held;
            held.add(entry.row, entry.weight);
        }
    }
}

/// False if a band lies on one segment, with the feet of all its undecided rows to one side. Rows
/// that nearly coincide stay undecided however a band is split, so nothing else would end it.
pub fn may_have_candidates(covering: &Covering, band: &Band) -> bool {
    let segment = covering.stands.piece(&band.region).filter(|(_, at)| at.start != at.end);
    let Some((_, piece)) = segment else { return true };
    let along = (piece.end - piece.start) * piece.start.distance_squared(piece.end).recip();
    let [from, to] = band.region.part;
    let (mut before, mut after) = (false, false);
    (0..band.undecided.len()).any(|index| {
        let point = band.undecided.point(index);
        let foot = (point - piece.start).dot(along);
        (before, after) = (before || foot <= to + OVERHANG, after || foot >= from - OVERHANG);
        (before && after)
            || ((from..=to).contains(&foot.clamp(0.0, 1.0)) && is_local_minimum(piece, point, foot))
    })
}

/// Whether no point of the bank beside the row's foot is nearer to it. A vertex between two
/// segments is left to the later one.
fn is_local_minimum(piece: &Piece, point: Point, foot: f64) -> bool {
    if foot > 1.0 + OVERHANG {
        return piece.is_last;
    }
    foot >= 0.0
        || piece
            .previous
            .is_none_or(|previous| (point - piece.start).dot(piece.start - previous) >= 0.0)
}

/// What a disk holds, and the squared distance of its farthest row. Rows that are nearer than
/// `surely` to the region's centre need no test.
fn gather(entries: &[Entry], centre: Point, radius: f64, surely: f64, play: f64) -> (Held, f64) {
    let first = entries.partition_point(|entry| entry.distance < surely).min(entries.len() - 1);
    let (mut held, mut farthest) = (entries[first].before, 0.0_f64);
    for entry in entries[first..].iter().take_while(|entry| entry.distance <= radius + play) {
        let squared = entry.point.distance_squared(centre);
        if squared <= radius * radius {
            held.add(entry.row, entry.weight);
            farthest = farthest.max(squared);
        }
    }
    (held, farthest)
}
