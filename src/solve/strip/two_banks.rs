//! The paper's recurrence over a pair of disks, one on each bank, factored and pruned.
//!
//! Among disks centred on one line, the tallest at each place holds whatever the others hold there,
//! and each is tallest on one stretch. So on each bank the disks of a plan take turns, whatever
//! their radii and ties. A pair of disks runs on until it meets a target that neither holds. There
//! one bank opens a new disk and the other keeps its own, so only the kept disk is state.

use std::ops::Range;

use rayon::prelude::*;

use super::{
    candidates::Candidate,
    ceilings::Ceilings,
    halt::Halt,
    held::HeldSets,
    model::{BankDisk, StripSpot},
    weights::Weights,
};
use crate::solve::{bits::Bits, instance::Control};

/// A thread takes at least so many disks, since fewer would not pay for waking it.
const LEAST_SHARE: usize = 128;

/// Stands for no candidate, and for no step.
const NONE: u32 = u32::MAX;

/// A chosen candidate, and the step before it.
#[derive(Clone, Copy)]
struct Step {
    candidate: u32,
    before: u32,
}

impl Step {
    const START: Self = Self { candidate: NONE, before: NONE };
}

/// A cover of all the spots before `stop`.
#[derive(Clone, Copy)]
struct Arrival {
    cost: f64,
    stop: usize,
    last: Step,
}

/// One of a pair: a cover with the disk that it keeps, or a disk to open.
#[derive(Clone, Copy)]
struct Half {
    cost: f64,
    candidate: u32,
    /// The last step of a cover.
    step: Step,
    /// Its cost less the weight that it holds from the current spot on.
    reduced_cost: f64,
}

impl Half {
    /// Numbers that are not negative sort as their bits do.
    fn order(&self) -> (u64, u32) {
        (self.cost.to_bits(), self.candidate)
    }
}

/// A disk that may open at each spot that it holds, up to the `last`.
struct Open {
    half: Half,
    last: usize,
}

/// Halves by rising cost, of which none holds only what a cheaper one holds.
struct Halves {
    halves: Vec<Half>,
    matrix: HeldSets,
}

/// What a pass may leave out. The spots' weights must be a certificate.
#[derive(Clone, Copy)]
pub(super) struct Cutoff {
    /// Only cheaper covers are sought.
    pub cost: f64,
    /// At each spot and bank, only so many covers and so many disks are followed.
    pub beam: usize,
}

impl Cutoff {
    pub const NONE: Self = Self { cost: f64::INFINITY, beam: usize::MAX };
}

pub(super) struct Pass {
    /// The cheapest cover found.
    pub disks: Option<Vec<BankDisk>>,
    /// No cover costs less.
    pub bound: f64,
}

struct Recurrence<'a> {
    candidates: &'a [Candidate],
    spots: &'a [StripSpot],
    cutoff: Cutoff,
    weights: Weights,
    /// For each candidate, the covers that keep it. Farther ones cost more, and come first.
    fronts: Vec<Vec<Arrival>>,
    /// For each spot, the candidates whose front has or had a cover that stops there.
    keeping: Vec<Vec<u32>>,
    /// For each spot and the end, the cheapest cover that comes at least so far.
    cheapest: Vec<Arrival>,
    steps: Vec<Step>,
    /// No cover that was left out costs less.
    bound: f64,
}

pub(super) fn solve(
    candidates: &[Candidate],
    spots: &[StripSpot],
    ceilings: &Ceilings,
    cutoff: Cutoff,
    control: Control,
) -> Result<Pass, Halt> {
    let mut table = Recurrence::new(candidates, spots, cutoff);
    let fixed_bytes: usize = candidates.iter().map(Candidate::bytes).sum();
    // For each bank, the candidates that have begun and may still open, cheapest first.
    let mut open: [Vec<Open>; 2] = Default::default();
    let mut unbegun = candidates.iter().zip(0..).peekable();
    for (spot, _) in spots.iter().enumerate() {
        Halt::check(control)?;
        while let Some((new, candidate)) = unbegun.next_if(|(next, _)| next.held.contains(spot)) {
            let half = table.half(spot, new.disk.cost, candidate, Step::START);
            open[new.disk.centre.bank].push(Open { half, last: new.pins[0] });
        }
        for (open, covers) in open.iter_mut().zip(table.covers(spot)) {
            open.sort_by_key(|open| open.half.order());
            let mut openings = Vec::new();
            open.retain_mut(|Open { half, last }| {
                let held = &candidates[half.candidate as usize].held;
                if held.contains(spot) {
                    openings.extend((half.cost <= ceilings.of(spot..held.end)).then_some(*half));
                    half.reduced_cost += spots[spot].weight;
                }
                spot < *last && half.reduced_cost + table.weights.from[0] < cutoff.cost
            });
            table.extend(spot, covers, openings);
        }
        Halt::check_memory((fixed_bytes + size_of_val(&table.steps[..])) as f64)?;
    }
    debug_assert!(unbegun.next().is_none(), "candidates come by their first spot");
    Ok(table.finish())
}

impl<'a> Recurrence<'a> {
    fn new(candidates: &'a [Candidate], spots: &'a [StripSpot], cutoff: Cutoff) -> Self {
        let weights = Weights::new(spots);
        let start = Arrival { cost: 0.0, stop: 0, last: Step::START };
        let mut cheapest = vec![Arrival { cost: f64::INFINITY, ..start }; spots.len() + 1];
        cheapest[0] = start;
        let (fronts, keeping) = (vec![Vec::new(); candidates.len()], vec![Vec::new(); spots.len()]);
        let (steps, bound) = (Vec::new(), cutoff.cost);
        Self { candidates, spots, cutoff, weights, fronts, keeping, cheapest, steps, bound }
    }

    fn half(&self, spot: usize, cost: f64, candidate: u32, step: Step) -> Half {
        let kept = self.candidates.get(candidate as usize);
        let weight = kept.map_or(0.0, |kept| self.weights.of(&kept.held, spot));
        Half { cost, candidate, step, reduced_cost: cost - weight }
    }

    /// For each bank, the covers that stop at `spot` and may go on with a disk there.
    ///
    /// A cover is dropped if another has come as far and could buy the kept disk with the difference.
    fn covers(&mut self, spot: usize) -> [Vec<Half>; 2] {
        let least = self.cheapest[spot];
        let bare = (least.stop == spot).then(|| self.half(spot, least.cost, NONE, least.last));
        let mut covers = [Vec::from_iter(bare), Vec::from_iter(bare)];
        for kept in std::mem::take(&mut self.keeping[spot]) {
            let front = &mut self.fronts[kept as usize];
            let Some(arrival) = front.pop_if(|nearest| nearest.stop == spot) else { continue };
            if front.is_empty() {
                front.shrink_to_fit();
            }
            let disk = &self.candidates[kept as usize].disk;
            if arrival.cost < least.cost + disk.cost {
                covers[1 - disk.centre.bank].push(self.half(
                    spot,
                    arrival.cost,
                    kept,
                    arrival.last,
                ));
            }
        }
        covers
    }

    /// Adds each opening to each cover, and records the pairs that get farther than cheaper ones.
    fn extend(&mut self, spot: usize, mut covers: Vec<Half>, mut openings: Vec<Half>) {
        let least = |halves: &[Half]| {
            halves.iter().map(|half| half.reduced_cost).fold(f64::INFINITY, f64::min)
        };
        let rest = [least(&openings), least(&covers)].map(|least| least + self.weights.from[spot]);
        covers.retain(|half| half.reduced_cost + rest[0] < self.cutoff.cost);
        openings.retain(|half| half.reduced_cost + rest[1] < self.cutoff.cost);
        if covers.is_empty() || openings.is_empty() {
            return;
        }
        let ends = covers.iter().chain(&openings).map(|half| self.end(half));
        let window = spot..ends.fold(spot, usize::max);
        let sift = |halves, rest| self.sift(window.clone(), halves, rest);
        let ((covers, first_bound), (openings, second_bound)) = if covers.len() < LEAST_SHARE {
            (sift(covers, rest[0]), sift(openings, rest[1]))
        } else {
            rayon::join(|| sift(covers, rest[0]), || sift(openings, rest[1]))
        };
        self.bound = self.bound.min(first_bound).min(second_bound);

        let first_step = self.steps.len();
        self.steps.extend(covers.halves.iter().map(|cover| cover.step));
        let last = |cover: usize, opening: usize| Step {
            candidate: openings.halves[opening].candidate,
            before: (first_step + cover) as u32,
        };
        self.pair(spot, &openings, &covers, |opening, cover| last(cover, opening));
        self.pair(spot, &covers, &openings, last);
    }

    fn end(&self, half: &Half) -> usize {
        self.candidates.get(half.candidate as usize).map_or(0, |candidate| candidate.held.end)
    }

    /// Drops the halves that the beam has no room for, and those that a cheaper one includes. Gives
    /// a bound on the covers that use the former, whose other parts cost at least `rest`.
    fn sift(&self, window: Range<usize>, mut halves: Vec<Half>, rest: f64) -> (Halves, f64) {
        let mut bound = f64::INFINITY;
        if halves.len() > self.cutoff.beam {
            let order = |a: &Half, b: &Half| a.reduced_cost.total_cmp(&b.reduced_cost);
            bound = halves.select_nth_unstable_by(self.cutoff.beam, order).1.reduced_cost + rest;
            halves.truncate(self.cutoff.beam);
        }
        halves.sort_unstable_by_key(Half::order);
        let mut matrix = HeldSets::new(window.clone(), halves.len());
        let (nothing, mut telling) = (Bits::default(), Vec::new());
        halves.retain(|half| {
            telling.clear();
            let held = self.candidates.get(half.candidate as usize).map_or(&nothing, |candidate| {
                let Candidate { held, pins, .. } = candidate;
                let likely = [held.end - 1, pins[0], pins[1]].into_iter();
                telling.extend(likely.filter(|&spot| spot >= window.start && held.contains(spot)));
                held
            });
            matrix.push_unless_included(held, &mut telling)
        });
        (Halves { halves, matrix }, bound)
    }

    /// Records, for each of `kept`, how far it gets with each of the `partners`.
    fn pair(
        &mut self,
        spot: usize,
        kept: &Halves,
        partners: &Halves,
        last: impl Fn(usize, usize) -> Step + Sync,
    ) {
        let search = |start: usize| {
            let (mut found, mut missed) = (Vec::new(), Vec::new());
            for index in start..kept.halves.len().min(start + LEAST_SHARE) {
                missed.clear();
                self.advance(spot, (kept, index), partners, &mut missed, |partner, cost, stop| {
                    let arrival = Arrival { cost, stop, last: last(index, partner) };
                    found.push((kept.halves[index].candidate, arrival));
                });
            }
            found
        };
        let starts = (0..kept.halves.len()).into_par_iter().step_by(LEAST_SHARE);
        for found in starts.map(search).collect::<Vec<_>>() {
            found.into_iter().for_each(|(kept, arrival)| self.arrive(kept, arrival));
        }
    }

    /// Visits the partners, cheapest first, with which one half gets farther than its disk has come
    /// for that cost. A spot at which one partner stopped rules out every other that lacks it.
    fn advance(
        &self,
        spot: usize,
        (kept, index): (&Halves, usize),
        partners: &Halves,
        missed: &mut Vec<usize>,
        mut visit: impl FnMut(usize, f64, usize),
    ) {
        let (half, row) = (&kept.halves[index], kept.matrix.row(index));
        let Some(front) = self.fronts.get(half.candidate as usize) else { return };
        let end = self.end(half);
        let limit = self.cheapest[end].cost.min(self.cutoff.cost - self.weights.from[end]);
        let mut known = front.iter().rev().peekable();
        let (mut reached, mut from) = (spot, 0);
        while reached < end
            && let Some(partner) = partners.matrix.first_holding(missed, from)
        {
            let cost = half.cost + partners.halves[partner].cost;
            if cost >= limit {
                return;
            }
            let stop = partners.matrix.first_outside(partner, row);
            missed.push(stop);
            while let Some(cheaper) = known.next_if(|arrival| arrival.cost <= cost) {
                reached = reached.max(cheaper.stop);
            }
            if stop > reached {
                reached = stop;
                visit(partner, cost, stop);
            } else if stop < reached {
                missed.push(reached);
            }
            from = partner + 1;
        }
    }

    fn arrive(&mut self, kept: u32, arrival: Arrival) {
        let Arrival { cost, stop, .. } = arrival;
        let Candidate { disk, held, .. } = &self.candidates[kept as usize];
        if stop < held.end && cost < self.cheapest[stop].cost + disk.cost {
            let front = &mut self.fronts[kept as usize];
            let nearer = front.partition_point(|other| other.stop > stop);
            let beaten = front[nearer..].iter().take_while(|other| other.cost >= cost).count();
            debug_assert!(front[..nearer].iter().all(|farther| farther.cost > cost));
            if front.get(nearer).is_none_or(|other| other.stop != stop) {
                self.keeping[stop].push(kept);
            }
            if beaten == 0 {
                front.insert(nearer, arrival);
            } else {
                front[nearer] = arrival;
                front.drain(nearer + 1..nearer + beaten);
            }
        }
        let dearer = self.cheapest[..=stop].iter_mut().rev().take_while(|other| other.cost > cost);
        dearer.for_each(|other| *other = arrival);
    }

    fn finish(self) -> Pass {
        let Arrival { cost, last, .. } = self.cheapest[self.spots.len()];
        let steps = std::iter::successors(Some(&last), |step| self.steps.get(step.before as usize));
        let chosen = steps.filter_map(|step| self.candidates.get(step.candidate as usize));
        let disks = cost.is_finite().then(|| chosen.map(|candidate| candidate.disk).collect());
        Pass { disks, bound: self.bound.min(cost) }
    }
}
