//! The disks that a cheapest plan may use: each is smallest for the targets that it serves.

use std::ops::Range;

use rayon::prelude::*;

use super::{
    ceilings::Ceilings,
    halt::Halt,
    held::held,
    model::{BankDisk, Centre, Strip, StripSpot, TIE},
};
use crate::solve::{bits::Bits, instance::Control};

/// Families are listed so many at a time, between looks at the clock and the memory.
const BATCH: usize = 64;

/// An estimate looks at so many spots.
const SAMPLED_SPOTS: usize = 128;

#[derive(Debug)]
pub(super) struct Candidate {
    pub disk: BankDisk,
    pub held: Bits,
    /// Two spots on its edge, or one twice. Past the first, a smaller disk would do.
    pub pins: [usize; 2],
}

impl Candidate {
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.held.words)
    }
}

/// Disks that share a post, or the spot that bounds them on the left.
#[derive(Clone)]
struct Family<'a> {
    bank: usize,
    root: Root<'a>,
    /// All the spots that they may serve.
    window: Range<usize>,
    /// No useful one costs more.
    ceiling: f64,
}

#[derive(Clone, Copy)]
enum Root<'a> {
    Post(&'a Centre),
    Left(usize),
}

/// The candidates that are under their ceilings and that `keep` accepts, by their first spot.
pub(super) fn list(
    strip: &Strip,
    spots: &[StripSpot],
    ceilings: &Ceilings,
    keep: impl Fn(&Candidate) -> bool + Sync,
    control: Control,
) -> Result<Vec<Candidate>, Halt> {
    let (mut candidates, mut bytes) = (Vec::new(), 0);
    for families in families(strip, spots, ceilings).chunks(BATCH) {
        Halt::check(control)?;
        let listed = candidates.len();
        candidates.par_extend(families.par_iter().flat_map_iter(|family| {
            family.disks(strip, spots).into_iter().filter_map(|(disk, pins)| {
                let held = held(&disk, spots, family.window.clone());
                let first = held.first()?;
                let is_cheap = disk.cost <= ceilings.of(first..held.end);
                Some(Candidate { disk, held, pins }).filter(|found| is_cheap && keep(found))
            })
        }));
        bytes += candidates[listed..].iter().map(Candidate::bytes).sum::<usize>();
        Halt::check_memory(bytes as f64)?;
    }
    candidates.par_sort_by_cached_key(|candidate| candidate.held.first());
    Ok(candidates)
}

fn families<'a>(strip: &'a Strip, spots: &[StripSpot], ceilings: &Ceilings) -> Vec<Family<'a>> {
    let mut families = Vec::new();
    for (bank, places) in strip.banks.iter().enumerate() {
        families.extend(places.posts.iter().map(|post| {
            let window = ceilings.window_round(post);
            Family { bank, root: Root::Post(post), ceiling: ceilings.of(window.clone()), window }
        }));
        if places.spans.is_empty() {
            continue;
        }
        let mut by_left: Vec<Option<Family>> = vec![None; spots.len()];
        for first in 0..spots.len() {
            let window = ceilings.window_from(first);
            let ceiling = ceilings.of(window.clone());
            for left in window.clone().filter(|&left| may_bound(&spots[first], &spots[left], bank))
            {
                let new = Family { bank, root: Root::Left(left), window: window.clone(), ceiling };
                let family = by_left[left].get_or_insert(new);
                family.window.end = family.window.end.max(window.end);
                family.ceiling = family.ceiling.max(ceiling);
            }
        }
        families.extend(by_left.into_iter().flatten());
    }
    families
}

impl Family<'_> {
    /// Its disks, each with its pins.
    fn disks(&self, strip: &Strip, spots: &[StripSpot]) -> Vec<(BankDisk, [usize; 2])> {
        let mut disks = Vec::new();
        let mut offer = |centre: Centre, pins: [usize; 2]| {
            let distance = centre.distance(&spots[pins[0]]).max(centre.distance(&spots[pins[1]]));
            let disk = strip.disk(centre, distance).filter(|disk| disk.cost <= self.ceiling);
            disks.extend(disk.map(|disk| (disk, pins)));
        };
        match self.root {
            Root::Post(post) => {
                self.window.clone().rev().for_each(|index| offer(*post, [index; 2]));
                // A radar type serves many distances, and stays of use up to the last spot at one.
                disks.sort_by(|a, b| a.0.radius.total_cmp(&b.0.radius));
                disks.dedup_by_key(|(disk, _)| disk.radius);
            }
            Root::Left(index) => {
                // A smallest disk stands abreast of one spot, or between two that are on its edge.
                let (left, bank) = (&spots[index], self.bank);
                for (other, right) in spots[..self.window.end].iter().enumerate().skip(index) {
                    let apart = right.along - left.along;
                    let rise =
                        (right.off[bank] - left.off[bank]) * (right.off[bank] + left.off[bank]);
                    let between =
                        (rise.abs() < apart * apart).then(|| (apart + rise / apart) / 2.0);
                    let shift = if other == index { Some(0.0) } else { between };
                    if let Some(centre) =
                        shift.and_then(|shift| strip.on_span(bank, left.along, shift))
                    {
                        offer(centre, [index, other]);
                    }
                }
            }
        }
        disks
    }
}

/// Whether a disk with `spot` on its left half can hold `first`, which is no farther right. Moving
/// the centre to the right only loses ground there, so the disk abreast of `spot` decides.
fn may_bound(first: &StripSpot, spot: &StripSpot, bank: usize) -> bool {
    let squared = (spot.along - first.along).powi(2) + first.off[bank].powi(2);
    squared <= (spot.off[bank] * (1.0 + TIE)).powi(2)
}

/// About how many pairs there are of a spot and a candidate that may open at it.
pub(super) fn openings(strip: &Strip, spots: &[StripSpot], ceilings: &Ceilings) -> f64 {
    let tallest = spots.iter().map(|spot| spot.off[spot.nearer_bank()]).fold(0.0, f64::max);
    let stride = spots.len() / SAMPLED_SPOTS + 1;
    let openings = (0..spots.len()).step_by(stride).map(|first| {
        let spots = &spots[ceilings.window_from(first)];
        let near = &spots[..spots.partition_point(|spot| spot.along <= spots[0].along + tallest)];
        let families = strip.banks.iter().enumerate().map(|(index, bank)| {
            let place =
                |spot: &StripSpot| bank.posts.partition_point(|post| post.anchor < spot.along);
            let posts = bank.posts.len().min(place(&spots[spots.len() - 1]) - place(&spots[0]) + 2);
            let left = near.iter().filter(|spot| may_bound(&spots[0], spot, index));
            // Posts beyond one for each spot mostly repeat the same sets.
            posts.min(near.len()) + if bank.spans.is_empty() { 0 } else { left.count() }
        });
        families.sum::<usize>() * spots.len()
    });
    (openings.sum::<usize>() * stride) as f64
}
