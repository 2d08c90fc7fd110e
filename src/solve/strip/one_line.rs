//! The recurrence for sites on one line, where the state is only the number of targets covered.
//!
//! The disks of a plan serve runs of consecutive targets, in the order of their centres. So the
//! sites take turns from left to right, each offering every run that is longest for its radius.
//! A stack lists those runs in one pass, which makes O(nm) for n targets and m sites.

use std::ops::Range;

use super::{
    ceilings::Ceilings,
    halt::Halt,
    model::{BankDisk, Centre, Strip, StripSpot},
};
use crate::solve::instance::Control;

/// An estimate looks at so many posts.
const SAMPLED_POSTS: usize = 64;

/// The last disk of a cover of the first so many spots.
#[derive(Clone, Copy, Default)]
struct Last {
    /// The number of spots that the other disks cover.
    before: usize,
    post: usize,
    distance: f64,
}

/// About how many spots [`solve`] would visit.
pub(super) fn steps(posts: &[Centre], ceilings: &Ceilings) -> usize {
    let stride = posts.len() / SAMPLED_POSTS + 1;
    let sampled: usize =
        posts.iter().step_by(stride).map(|post| ceilings.window_round(post).len()).sum();
    sampled * stride
}

pub(super) fn solve(
    strip: &Strip,
    posts: &[Centre],
    spots: &[StripSpot],
    ceilings: &Ceilings,
    control: Control,
) -> Result<Vec<BankDisk>, Halt> {
    // For each count, the cheapest known cover of at least that many spots.
    let mut costs = vec![f64::INFINITY; spots.len() + 1];
    let mut lasts = vec![Last::default(); spots.len() + 1];
    costs[0] = 0.0;
    for (index, post) in posts.iter().enumerate() {
        Halt::check(control)?;
        let window = ceilings.window_round(post);
        longest_runs(post, spots, window.clone(), |run, squared| {
            let paid = costs[run.start];
            if paid + post.terms.site_cost < costs[run.end] {
                let distance = squared.sqrt();
                let cost = paid + post.terms.cost(strip.law, distance);
                if cost < costs[run.end] {
                    costs[run.end] = cost;
                    lasts[run.end] = Last { before: run.start, post: index, distance };
                }
            }
        });
        for count in window.rev() {
            if costs[count + 1] < costs[count] {
                (costs[count], lasts[count]) = (costs[count + 1], lasts[count + 1]);
            }
        }
    }
    let mut disks = Vec::new();
    let mut count = spots.len();
    while count > 0 {
        let last = lasts[count];
        let disk = strip.disk(posts[last.post], last.distance).filter(|_| costs[count].is_finite());
        disks.push(disk.ok_or(Halt::Rounding)?);
        count = last.before;
    }
    Ok(disks)
}

/// For each spot of the window, gives the longest run round it that has no farther spot, and the
/// square of its distance.
fn longest_runs(
    post: &Centre,
    spots: &[StripSpot],
    window: Range<usize>,
    mut visit: impl FnMut(Range<usize>, f64),
) {
    let mut open: Vec<(usize, f64)> = Vec::with_capacity(window.len() + 1);
    let distances = spots[window.clone()].iter().map(|spot| post.distance_squared(spot));
    for (index, squared) in (window.start..).zip(distances.chain([f64::INFINITY])) {
        let mut start = index;
        while let Some((first, nearer)) = open.pop_if(|last| last.1 <= squared) {
            visit(first..index, nearer);
            start = first;
        }
        open.push((start, squared));
    }
}
