//! Joins a vessel's reports into legs, without those that cannot be true.

use std::cmp::Reverse;

use super::reports::Fix;
use crate::settings::units::KNOT;

/// In seconds. Between reports farther apart, nothing is known of a vessel.
pub(super) const LONGEST_LEG: f64 = 600.0;

/// No vessel is faster, and AIS can state little more.
pub(super) const IMPOSSIBLE_SPEED: f64 = 100.0 * KNOT;

/// In seconds. Times are rounded, and receivers' clocks differ.
const CLOCK_ERROR: f64 = 2.0;

/// A report is tried on so many of the latest chains, which bounds the work where all are false.
const CHAINS_TRIED: usize = 8;

/// What was made of one vessel's reports.
#[derive(Default)]
pub(super) struct Track {
    /// The indices of each leg's two reports, in the order of time.
    pub legs: Vec<[u32; 2]>,
    pub repeats: usize,
    pub jumps: usize,
}

impl Track {
    /// `fixes` are in the order of time.
    pub fn new(fixes: &mut [Fix]) -> Self {
        fill_sizes(fixes);
        let (mut track, mut start) = (Self::default(), 0);
        for voyage in fixes.chunk_by(|a, b| b.time - a.time <= LONGEST_LEG) {
            let kept = true_chains(voyage);
            track.jumps += voyage.len() - kept.iter().map(Vec::len).sum::<usize>();
            for mut chain in kept {
                track.repeats += chain.len();
                chain.dedup_by_key(|at| voyage[*at].time);
                track.repeats -= chain.len();
                let legs = chain.array_windows().map(|ends: &[usize; 2]| ends.map(|it| start + it));
                track.legs.extend(legs.map(|ends| ends.map(|end| end as u32)));
            }
            start += voyage.len();
        }
        track.legs.sort_unstable();
        track
    }
}

/// A size that a report lacks is the one that the vessel gave last, or else first.
fn fill_sizes(fixes: &mut [Fix]) {
    for measure in 0..3 {
        let first = fixes.iter().map(|fix| fix.size[measure]).find(|size| !size.is_nan());
        let Some(mut known) = first else { continue };
        for size in fixes.iter_mut().map(|fix| &mut fix.size[measure]) {
            known = if size.is_nan() { known } else { *size };
            *size = known;
        }
    }
}

/// Each report goes on the chain from which it is the slowest sail, or starts one if all are
/// impossible. A vessel is in one place at a time, so of chains that overlap the longest is true.
fn true_chains(voyage: &[Fix]) -> Vec<Vec<usize>> {
    let mut chains: Vec<Vec<usize>> = Vec::new();
    let mut recent: Vec<usize> = Vec::new();
    for (index, fix) in voyage.iter().enumerate() {
        let speeds = recent.iter().enumerate().filter_map(|(place, &chain)| {
            let last = &voyage[*chains[chain].last()?];
            let (metres, seconds) = (last.point.distance(fix.point), fix.time - last.time);
            let speed = metres / (seconds + CLOCK_ERROR);
            (seconds <= LONGEST_LEG && speed <= IMPOSSIBLE_SPEED).then_some((place, speed))
        });
        let chain = match speeds.min_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((place, _)) => recent.remove(place),
            None => {
                chains.push(Vec::new());
                chains.len() - 1
            }
        };
        chains[chain].push(index);
        recent.insert(0, chain);
        recent.truncate(CHAINS_TRIED);
    }
    if chains.len() > 1 {
        let times = |chain: &[usize]| [chain[0], chain[chain.len() - 1]].map(|at| voyage[at].time);
        chains.retain(|chain| times(chain)[0] < times(chain)[1]);
        chains.sort_by_key(|chain| Reverse(chain.len()));
        // The spans of those kept, in the order of time.
        let mut taken: Vec<[f64; 2]> = Vec::new();
        chains.retain(|chain| {
            let [from, to] = times(chain);
            let next = taken.partition_point(|span| span[1] <= from);
            let is_free = taken.get(next).is_none_or(|span| to <= span[0]);
            if is_free {
                taken.insert(next, [from, to]);
            }
            is_free
        });
    }
    chains
}
