//! The paper's recurrence over a pair of disks, one on each bank, factored and pruned.
//!
//! Among disks centred on one line, the tallest at each place holds whatever the others hold there,
//! and each is tallest on one stretch. So on each bank the disks of a plan take turns, whatever
//! their radii and ties. A pair of disks runs on until it meets a target that neither holds. There
//! one bank opens a new disk and the other keeps its own, so only the kept disk is state.

use std::{mem::size_of, ops::Range, rc::Rc};

use super::{
    budget::Budget,
    held::Held,
    model::{Disk, Spot, Strip},
    openings::{Opening, Openings, may_bound_on_the_left},
    rounds::Halt,
};
use crate::solve::instance::Control;

/// The most memory that the tables may take, in bytes.
pub(super) const MEMORY_LIMIT: f64 = 2e9;

const SAMPLED_SPOTS: usize = 128;

/// A cover of all the spots before some spot, as its last disk and the step before that.
#[derive(Clone)]
struct Arrival {
    cost: f64,
    last: Rc<Opening>,
    before: Option<usize>,
}

/// The covers that stop short at one spot.
#[derive(Default)]
struct Stop {
    cheapest: Option<Arrival>,
    /// For each bank, covers with a disk there that holds later spots.
    keeping: [Vec<(Arrival, Rc<Opening>)>; 2],
}

/// A cover worth extending.
struct State {
    cost: f64,
    step: Option<usize>,
    kept: Option<Rc<Opening>>,
}

struct Table {
    /// One for each spot, and a last one for full covers.
    stops: Vec<Stop>,
    /// A disk, and the step before it.
    steps: Vec<(Disk, Option<usize>)>,
    /// The number of entries in all `keeping` lists.
    waiting: usize,
    /// One past the farthest stop reached.
    frontier: usize,
}

pub(super) fn solve(
    strip: &Strip,
    spots: &[Spot],
    budget: &Budget,
    control: Control,
) -> Result<Vec<Disk>, Halt> {
    let stops = (0..=spots.len()).map(|_| Stop::default()).collect();
    let mut table = Table { stops, steps: Vec::new(), waiting: 0, frontier: 1 };
    for first in 0..spots.len() {
        Halt::check(control)?;
        let window = budget.window_from(first);
        let entry_bytes = entry_bytes(&window);
        let openings = Openings { strip, spots, budget, window };
        let states = table.states(first, control)?;
        for (bank, states) in states.iter().enumerate().take(strip.banks.len()) {
            if !states.is_empty() {
                table.extend(first, states, openings.on(bank, control)?, control)?;
            }
        }
        let bytes = (table.waiting + table.steps.len()) as f64 * entry_bytes;
        if bytes > MEMORY_LIMIT {
            return Err(Halt::Memory(bytes));
        }
    }
    table.cheapest_cover().ok_or(Halt::Rounding)
}

fn entry_bytes(window: &Range<usize>) -> f64 {
    (size_of::<(Arrival, Rc<Opening>)>() + size_of::<Opening>() + window.len() / 8) as f64
}

/// The bytes needed if each disk that can open at a spot stays in the table.
pub(super) fn estimate(strip: &Strip, spots: &[Spot], budget: &Budget) -> f64 {
    let tallest = spots.iter().map(|spot| spot.off[spot.nearer_bank()]).fold(0.0, f64::max);
    let stride = spots.len() / SAMPLED_SPOTS + 1;
    let bytes = (0..spots.len()).step_by(stride).map(|first| {
        let window = budget.window_from(first);
        let spots = &spots[window.clone()];
        let near = &spots[..spots.partition_point(|spot| spot.along <= spots[0].along + tallest)];
        let disks = strip.banks.iter().enumerate().map(|(index, bank)| {
            let place = |spot: &Spot| bank.posts.partition_point(|post| post.anchor < spot.along);
            let posts = bank.posts.len().min(place(&spots[spots.len() - 1]) - place(&spots[0]) + 2);
            let left = near.iter().filter(|spot| may_bound_on_the_left(&spots[0], spot, index));
            // Posts beyond one for each spot mostly repeat the same sets.
            posts.min(near.len()) + if bank.spans.is_empty() { 0 } else { left.count() }
        });
        (disks.sum::<usize>() * spots.len()) as f64 * entry_bytes(&window)
    });
    bytes.sum::<f64>() * stride as f64
}

impl Table {
    /// For each bank, the covers to extend at `spot` with a disk there, cheapest first.
    ///
    /// A cover is dropped if another is no dearer and keeps a disk that holds as much, or if
    /// another has come as far and could buy the kept disk with the difference.
    fn states(&mut self, spot: usize, control: Control) -> Result<[Vec<State>; 2], Halt> {
        let Stop { cheapest, keeping } = std::mem::take(&mut self.stops[spot]);
        let ahead =
            self.stops[spot..self.frontier.max(spot)].iter().flat_map(|stop| &stop.cheapest);
        let mut least = ahead.map(|arrival| arrival.cost).fold(f64::INFINITY, f64::min);
        let bare = match cheapest {
            Some(arrival) if arrival.cost < least => Some((arrival.cost, self.record(&arrival))),
            _ => (spot == 0).then_some((0.0, None)),
        };
        least = bare.map_or(least, |(cost, _)| cost);

        let mut states = [Vec::new(), Vec::new()];
        for (mut keeping, states) in keeping.into_iter().rev().zip(&mut states) {
            self.waiting -= keeping.len();
            keeping.retain(|(arrival, kept)| arrival.cost < least + kept.disk.cost);
            keeping.sort_by(|a, b| a.0.cost.total_cmp(&b.0.cost));
            states.extend(bare.map(|(cost, step)| State { cost, step, kept: None }));
            for (count, (arrival, kept)) in keeping.into_iter().enumerate() {
                if count % 256 == 255 {
                    Halt::check(control)?;
                }
                let mut cheaper = states.iter().rev().flat_map(|state| &state.kept);
                if !cheaper.any(|other| other.held.includes(&kept.held, spot)) {
                    let step = self.record(&arrival);
                    states.push(State { cost: arrival.cost, step, kept: Some(kept) });
                }
            }
        }
        Ok(states)
    }

    fn record(&mut self, arrival: &Arrival) -> Option<usize> {
        self.steps.push((arrival.last.disk, arrival.before));
        Some(self.steps.len() - 1)
    }

    /// Adds each opening to each state. Both lists come cheapest first, so for a given disk a
    /// partner is of use only if the pair gets farther than all the pairs before it.
    fn extend(
        &mut self,
        spot: usize,
        states: &[State],
        openings: Vec<Opening>,
        control: Control,
    ) -> Result<(), Halt> {
        let nothing = Held::default();
        let mut farthest_with_kept = vec![spot; states.len()];
        for (count, opening) in openings.into_iter().map(Rc::new).enumerate() {
            if count % 64 == 0 {
                Halt::check(control)?;
            }
            let mut farthest_with_opening = spot;
            for (state, farthest_with_kept) in states.iter().zip(&mut farthest_with_kept) {
                let kept = state.kept.as_ref();
                let stop =
                    opening.held.first_outside(kept.map_or(&nothing, |kept| &kept.held), spot);
                let cost = state.cost + opening.disk.cost;
                let arrival = || Arrival { cost, last: Rc::clone(&opening), before: state.step };
                if stop > farthest_with_opening {
                    farthest_with_opening = stop;
                    self.arrive(stop, arrival(), &opening);
                }
                if let Some(kept) = kept.filter(|_| stop > *farthest_with_kept) {
                    *farthest_with_kept = stop;
                    self.arrive(stop, arrival(), kept);
                }
            }
        }
        Ok(())
    }

    fn arrive(&mut self, spot: usize, arrival: Arrival, kept: &Rc<Opening>) {
        self.frontier = self.frontier.max(spot + 1);
        let stop = &mut self.stops[spot];
        let least = stop.cheapest.as_ref().map_or(f64::INFINITY, |cheapest| cheapest.cost);
        if kept.held.end > spot && arrival.cost < least + kept.disk.cost {
            stop.keeping[kept.disk.centre.bank].push((arrival.clone(), Rc::clone(kept)));
            self.waiting += 1;
        }
        if arrival.cost < least {
            stop.cheapest = Some(arrival);
        }
    }

    fn cheapest_cover(mut self) -> Option<Vec<Disk>> {
        let arrival = self.stops.pop()?.cheapest?;
        let last = self.record(&arrival);
        let steps = std::iter::successors(last, |&step| self.steps[step].1);
        Some(steps.map(|step| self.steps[step].0).collect())
    }
}
