//! Label setting: grows partial covers in order of cost, and keeps those that no cheaper one outdoes.
//!
//! A label's first unmet row must be held by some column, so it is extended by each of that row's.
//! Each arm of the river is searched from its far end, and at a fork the labels of the arms are
//! paired. Sites are not counted, which can only lower the least cost.

use std::{collections::BTreeMap, ops::Range};

use rayon::prelude::*;

use super::{
    dominance::{Index, Label, Origin},
    programme::LabelSpace,
};
use crate::solve::{
    bits::Bits,
    cover::covering::{Covering, Stoppable},
};

/// An arm with fewer rows is searched along with the river that it joins.
const LEAST_ARM: usize = 24;

/// So many labels are extended by one task, which weeds out its own offspring first.
const LABELS_TO_A_TASK: usize = 48;

/// About the nanoseconds that it takes to make a label, to rank it, and to take one step in the index.
const LABEL_WORK: usize = 40;
const RANKING_WORK: usize = 300;
const INDEX_WORK: usize = 8;

/// A search may use this share of its work at once, and earns the rest as it goes.
const ADVANCE: f64 = 0.3;

/// Labels are taken in buckets of cost, about so many to a typical radar. More lose less by merging.
const BUCKETS: u64 = 12;

/// A merged label wastes no less than the worst that was kept. While more than so many widths
/// of them are left, that falls by these shares of the way to the best.
const MOST_MERGED: usize = 4;
const BOLDNESS: [f64; 4] = [0.0, 0.5, 1.0, 3.0];

/// A label is tried with so many others before it stays unmerged.
const MERGES_TRIED: usize = 8;

/// How much of the search to follow.
#[derive(Clone, Copy)]
pub struct LabelLimits {
    /// So many labels of a bucket go on as they are.
    pub width: usize,
    /// It gives up once it is on course to take this much.
    pub limit: usize,
    /// The cost of a typical radar.
    pub typical: u64,
    pub overflow: Overflow,
}

/// What becomes of the labels of one bucket for which there is no room.
#[derive(Clone, Copy, PartialEq)]
pub enum Overflow {
    /// Those with one first bit become a label that has met all that any has. This gives a bound.
    Merged,
    /// This gives a cover.
    Dropped,
}

#[derive(Default)]
pub struct LabelPath {
    pub cost: u64,
    pub columns: Vec<u32>,
    /// If not, the columns are a cover.
    pub is_merged: bool,
    pub work: usize,
}

/// Takes a label and masks to add to it, with the sum's cost and origin, and whether they are merged.
type Offer<'a> = dyn FnMut(&Label, &[Bits], (u64, Origin, bool)) + 'a;

struct LabelSetting<'a> {
    covering: &'a Covering<'a>,
    programme: &'a LabelSpace,
    effort: LabelLimits,
    /// The width of a bucket.
    grain: u64,
    /// The farthest bit that a label has come to.
    front: usize,
    /// The origin of each label that was kept.
    trail: Vec<Origin>,
    work: usize,
}

/// The cheapest way to meet every row, within an effort. None if it gives up, or a row has no column.
pub fn cheapest(
    covering: &Covering,
    programme: &LabelSpace,
    effort: LabelLimits,
) -> Stoppable<Option<LabelPath>> {
    let (trail, grain) = (Vec::new(), effort.typical / BUCKETS + 1);
    let mut search = LabelSetting { covering, programme, effort, grain, front: 0, trail, work: 0 };
    let (mut path, mut pending) = (LabelPath::default(), Vec::new());
    for tree in search.trees(0..programme.sizes.len()) {
        let labels = search.through(tree)?;
        let Some(best) = labels.iter().min_by_key(|label| label.cost) else { return Ok(None) };
        (path.cost, path.is_merged) = (path.cost + best.cost, path.is_merged || best.is_merged);
        pending.push(best.origin);
    }
    while let Some(origin) = pending.pop() {
        match origin {
            Origin::Start => {}
            Origin::Kept(number) => pending.push(search.trail[number as usize]),
            Origin::Pair(numbers) => pending.extend(numbers.map(Origin::Kept)),
            Origin::Step(number, column) => {
                pending.push(Origin::Kept(number));
                path.columns.push(column);
            }
        }
    }
    Ok(Some(LabelPath { work: search.work, ..path }))
}

/// Cuts some items of rising cost into buckets.
fn by_bucket<T>(
    mut items: &[T],
    grain: u64,
    cost: impl Fn(&T) -> u64,
) -> impl Iterator<Item = (u64, &[T])> {
    std::iter::from_fn(move || {
        let bucket = cost(items.first()?) / grain;
        let count = items.partition_point(|item| cost(item) < (bucket + 1) * grain);
        Some((bucket, items.split_off(..count)?))
    })
}

impl LabelSetting<'_> {
    fn has_overrun(&self) -> bool {
        let earned = ADVANCE + self.front as f64 / self.programme.bits() as f64;
        self.work as f64 > earned * self.effort.limit as f64
    }

    /// The subtrees that make up these rows.
    fn trees(&self, mut rows: Range<usize>) -> Vec<Range<usize>> {
        let mut trees = Vec::new();
        while !rows.is_empty() {
            let start = rows.end - self.programme.sizes[rows.end - 1] as usize;
            trees.push(start..std::mem::replace(&mut rows.end, start));
        }
        trees.reverse();
        trees
    }

    /// The labels that meet all the rows of a subtree.
    fn through(&mut self, rows: Range<usize>) -> Stoppable<Vec<Label>> {
        // The longest arm comes first, so this follows it out and notes the others on the way.
        let (mut longest, mut arms) = (rows.clone(), Vec::new());
        while longest.len() > LEAST_ARM {
            let children = self.trees(longest.start..longest.end - 1);
            arms.extend(children[1..].iter().rev().filter(|arm| arm.len() >= LEAST_ARM).cloned());
            longest = children[0].clone();
        }
        let starts = &self.programme.starts;
        let mut labels = vec![Label::up_to(starts[rows.start])];
        for arm in arms.into_iter().rev() {
            let before = self.advanced(labels, starts[arm.start])?;
            let mut own = self.through(arm.clone())?;
            own.sort_by_key(|label| label.cost);
            labels = self.paired(&before, &own, starts[arm.end])?;
        }
        self.advanced(labels, starts[rows.end])
    }

    /// The labels that go on from these until they have met every bit before `end`.
    fn advanced(&mut self, labels: Vec<Label>, end: usize) -> Stoppable<Vec<Label>> {
        let (programme, grain, mut kept) = (self.programme, self.grain, Index::default());
        // For each bucket, its labels, and the choices by which kept ones come to it.
        let mut waiting = BTreeMap::<u64, (Vec<Label>, Vec<(usize, &[u32])>)>::new();
        labels
            .into_iter()
            .for_each(|label| waiting.entry(label.cost / grain).or_default().0.push(label));
        while let Some((_, (mut labels, steps))) = waiting.pop_first() {
            if self.has_overrun() {
                return Ok(Vec::new());
            }
            labels.extend(self.offspring(&kept, &steps, |&(place, choices), offer| {
                let parent = &kept.labels[place];
                for &column in choices {
                    let mask = std::slice::from_ref(&programme.masks[column as usize]);
                    let cost = parent.cost + programme.costs[column as usize];
                    offer(parent, mask, (cost, Origin::Step(parent.number(), column), false));
                }
            })?);
            let known = kept.labels.len();
            self.keep(&mut kept, labels);
            for (place, label) in kept.labels.iter().enumerate().skip(known) {
                let choices = if label.first < end { programme.choices(label.first) } else { &[] };
                let cost = |&column: &u32| label.cost + programme.costs[column as usize];
                for (bucket, run) in by_bucket(choices, grain, cost) {
                    waiting.entry(bucket).or_default().1.push((place, run));
                }
            }
        }
        Ok(kept.labels.into_iter().filter(|label| label.first >= end).collect())
    }

    /// The pairs of a label from before an arm and one of its own, which ends at the bit `end`. Its
    /// own are by rising cost.
    fn paired(&mut self, before: &[Label], own: &[Label], end: usize) -> Stoppable<Vec<Label>> {
        let layers = Vec::from_iter(before.iter().map(|label| self.programme.layers(label, end)));
        let mut waiting = BTreeMap::<u64, Vec<(usize, &[Label])>>::new();
        for (place, label) in before.iter().enumerate() {
            for (bucket, run) in by_bucket(own, self.grain, |it| label.cost + it.cost) {
                waiting.entry(bucket).or_default().push((place, run));
            }
        }
        let mut kept = Index::default();
        for pairs in waiting.into_values() {
            if self.has_overrun() {
                return Ok(Vec::new());
            }
            let labels = self.offspring(&kept, &pairs, |&(place, run), offer| {
                for label in run {
                    let origin = Origin::Pair([before[place].number(), label.number()]);
                    let cost = before[place].cost + label.cost;
                    offer(label, &layers[place], (cost, origin, before[place].is_merged));
                }
            })?;
            self.keep(&mut kept, labels);
        }
        Ok(kept.labels)
    }

    /// Of the labels that `make` offers for each source, those that none so far outdoes.
    fn offspring<T: Sync>(
        &mut self,
        kept: &Index,
        sources: &[T],
        make: impl Fn(&T, &mut Offer) + Sync,
    ) -> Stoppable<Vec<Label>> {
        let of_task = |sources: &[T]| {
            self.covering.check()?;
            let (mut found, mut child) = (Vec::new(), Label::default());
            let (mut lucky, mut steps, mut made) = (0, 0, 0);
            for source in sources {
                make(source, &mut |parent, masks, (cost, origin, is_merged)| {
                    child.words.clone_from(&parent.words);
                    (child.first, child.cost, child.origin) = (parent.first, cost, origin);
                    child.is_merged = is_merged || parent.is_merged;
                    masks.iter().for_each(|mask| self.programme.add(&mut child, mask));
                    if !kept.dominates(&child, &mut lucky, &mut steps) {
                        found.push(child.clone());
                    }
                    made += 1;
                });
            }
            let (mut own, ranked) = (Index::default(), found.len());
            for label in self.ranked(found) {
                if !own.dominates(&label, &mut lucky, &mut steps) {
                    own.push(label);
                }
            }
            Ok((own.labels, LABEL_WORK * made + RANKING_WORK * ranked + INDEX_WORK * steps))
        };
        let parts: Vec<_> =
            sources.par_chunks(LABELS_TO_A_TASK).map(of_task).collect::<Stoppable<_>>()?;
        self.work += parts.iter().map(|part| part.1).sum::<usize>();
        Ok(parts.into_iter().flat_map(|part| part.0).collect())
    }

    /// Those that waste least first, and of equal ones the real.
    fn ranked(&self, labels: Vec<Label>) -> impl Iterator<Item = Label> + use<> {
        let mut ranked =
            Vec::from_iter(labels.into_iter().map(|it| (self.programme.waste(&it), it)));
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.is_merged.cmp(&b.1.is_merged)));
        ranked.into_iter().map(|(_, label)| label)
    }

    /// Fewer labels that outdo these, none of which wastes less than `limit`.
    fn merged(&self, mut labels: Vec<Label>, limit: f64) -> Vec<Label> {
        labels.sort_by(|a, b| {
            (a.first, a.words.len(), &a.words).cmp(&(b.first, b.words.len(), &b.words))
        });
        let (mut merged, mut union) = (Vec::<Label>::new(), Label::default());
        for label in labels {
            let alike = merged.iter_mut().rev().take_while(|other| other.first == label.first);
            let fits = |other: &&mut Label| {
                union.words.clone_from(&other.words);
                (union.first, union.cost) = (other.first, other.cost);
                union.merge(&label);
                self.programme.waste(&union) >= limit
            };
            match alike.take(MERGES_TRIED).find(fits) {
                Some(other) => other.merge(&label),
                None => merged.push(label),
            }
        }
        merged
    }

    /// Adds those of some labels of one bucket that none outdoes.
    fn keep(&mut self, kept: &mut Index, labels: Vec<Label>) {
        self.work += RANKING_WORK * labels.len();
        let (known, mut lucky, mut steps) = (kept.labels.len(), 0, 0);
        let (programme, LabelLimits { width, overflow, .. }) = (self.programme, self.effort);
        self.front = labels.iter().map(|label| label.first).fold(self.front, usize::max);
        let mut left = Vec::new();
        for label in self.ranked(labels) {
            let has_room = kept.labels.len() < known + width;
            if !has_room && overflow == Overflow::Dropped {
                break;
            } else if kept.dominates(&label, &mut lucky, &mut steps) {
            } else if has_room {
                kept.push(label);
            } else {
                left.push(label);
            }
        }
        if let Some((best, worst)) = kept.labels.get(known).zip(kept.labels.last()) {
            let [best, worst] = [best, worst].map(|label| programme.waste(label));
            for boldness in BOLDNESS {
                left = self.merged(left, worst - boldness * (worst - best));
                if left.len() <= MOST_MERGED * width {
                    break;
                }
            }
            for label in self.ranked(left) {
                if !kept.dominates(&label, &mut lucky, &mut steps) {
                    kept.push(label);
                }
            }
        }
        for label in &mut kept.labels[known..] {
            let number = Origin::Kept(self.trail.len() as u32);
            self.trail.push(std::mem::replace(&mut label.origin, number));
        }
        self.work += INDEX_WORK * steps;
    }
}
