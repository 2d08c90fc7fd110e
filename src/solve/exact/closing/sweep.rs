//! Sweeps a stretch row by row with a dynamic programme, giving a cover and a bound.
//!
//! A cover costs what the weights prove plus its waste: the reduced cost of its disks, and the
//! weight of rows covered too often. The first unmet row must be held by some disk, so each state
//! branches over that row's columns. States far behind the best are not followed. Each is replaced
//! by a leap: a state that keeps its waste, but is forgiven every row that its disks could have
//! reached. No cover through the dropped state wastes less than the best way on from the leap, so
//! the bound holds however narrow the sweep is, and a wider one closes the gap.

use rustc_hash::FxHashMap;

use super::{
    state::{Ahead, Bucket, START, State},
    stretch::{Stretch, site_spans, span},
};
use crate::solve::exact::{
    covering::{Covering, Stoppable},
    disk::Disk,
    order::transposed,
};

/// States that come from leaps are followed within this many margins of the best at their row.
const LEAP_MARGINS: f64 = 1.5;

/// About the nanoseconds that it takes to look at a holder, to weigh it, and to file or sift a state.
const HOLDER_WORK: usize = 8;
const WEIGHING_WORK: usize = 60;
const STATE_WORK: usize = 300;

/// A state has a layer of bits for each radar that a row needs, so high demands are not swept.
pub const GREATEST_SWEPT_DEMAND: u32 = 12;

/// A state is compared for dominance with this many leaders of later rows.
const LEADERS: usize = 48;

/// With sight, where states differ in ragged fringes and few of them matter, with this many of all.
const AHEAD_WITH_SIGHT: usize = 30_000;

/// With so many states at a row, each of its columns is first compared with so many others.
const WORTH_SIFTING: usize = 8;
const SIFTERS: usize = 128;

/// How much of the search to follow.
#[derive(Clone, Copy)]
pub struct Beam {
    /// States that waste more than this beyond the best are dropped.
    pub margin: f64,
    /// The most states kept for one row.
    pub width: usize,
    /// A cover that wastes more than this is no better than the best so far.
    pub room: f64,
    /// Whether the columns take in every candidate within the margin.
    pub is_complete: bool,
}

pub struct Swept {
    /// The best cover found. Only where sites bind can there be none.
    pub disks: Option<Vec<Disk>>,
    /// No cover wastes less.
    pub waste: f64,
    /// Whether the width, rather than the margin, dropped any state.
    pub crowded: bool,
    pub work: usize,
}

/// A column as bits, from the word of its first row.
struct Mask {
    first_word: usize,
    words: Vec<u64>,
    reduced_cost: f64,
    /// An index into `sites`.
    site: Option<u32>,
    /// Rows without either of which a cheaper disk would do.
    pins: Option<[u32; 2]>,
}

/// A site that can take one radar only. A cover that leaves it empty wastes its excess.
struct SiteSpan {
    span: [u32; 2],
    excess: f64,
}

struct Sweep<'a> {
    stretch: &'a Stretch<'a>,
    beam: Beam,
    /// Words to a key for each 64 rows.
    layers: usize,
    /// The key of all the rows with nothing covered.
    untouched: Vec<u64>,
    masks: Vec<Mask>,
    /// By rising last row.
    sites: Vec<SiteSpan>,
    /// For each row, the first row of any column that holds it or a later one.
    earliest: Vec<u32>,
    /// For each row, the weight of its demand and that of all later ones.
    demand_from: Vec<f64>,
    /// One for each row, and one for finished covers.
    buckets: Vec<Bucket>,
    /// The least waste of a leap to each bucket.
    leaps: Vec<f64>,
    /// The parent and column of each state that was followed.
    trail: Vec<[u32; 2]>,
    key: Vec<u64>,
    crowded: bool,
    work: usize,
}

pub fn sweep(covering: &Covering, stretch: &Stretch, beam: Beam) -> Stoppable<Swept> {
    let rows = stretch.demands.len();
    let (starts, holders) = transposed(rows, stretch.columns.iter().map(|at| &at.rows[..]));
    let mut sweep = Sweep::new(covering, stretch, beam);
    sweep.start_at(0, 0.0, None);
    // The waste of each column on the rows that lie behind the sweep.
    let mut behind: Vec<f64> = sweep.masks.iter().map(|mask| mask.reduced_cost).collect();
    for row in 0..rows {
        let holders = &holders[starts[row]..starts[row + 1]];
        sweep.land(row);
        // A row that needs several radars sends states back to its own bucket.
        while !sweep.buckets[row].states.is_empty() {
            sweep.advance(covering, row, holders, &behind)?;
        }
        holders.iter().for_each(|&column| behind[column as usize] += stretch.weights[row]);
    }
    Ok(sweep.finish())
}

impl<'a> Sweep<'a> {
    fn new(covering: &Covering, stretch: &'a Stretch<'a>, beam: Beam) -> Self {
        let rows = stretch.demands.len();
        let layers = stretch.demands.iter().copied().max().unwrap_or(1) as usize;
        let mut untouched = vec![0; (rows / 64 + 1) * layers];
        for (row, &demand) in stretch.demands.iter().enumerate() {
            untouched[row / 64 * layers..][..demand as usize]
                .iter_mut()
                .for_each(|word| *word |= 1 << (row % 64));
        }
        let (sites, site_of) =
            if covering.sites_bind() { sites_of(stretch) } else { Default::default() };
        let mut earliest: Vec<u32> = (0..=rows as u32).collect();
        for [first, last] in stretch.columns.iter().map(span) {
            earliest[last as usize] = earliest[last as usize].min(first);
        }
        for row in (0..rows).rev() {
            earliest[row] = earliest[row].min(earliest[row + 1]);
        }
        let mut demand_from = vec![0.0; rows + 1];
        for row in (0..rows).rev() {
            demand_from[row] =
                demand_from[row + 1] + stretch.weights[row] * f64::from(stretch.demands[row]);
        }
        let masks = (stretch.columns.iter())
            .map(|column| {
                let [first_word, last_word] = span(column).map(|row| row as usize / 64);
                let mut words = vec![0; last_word - first_word + 1];
                column
                    .rows
                    .iter()
                    .for_each(|&row| words[row as usize / 64 - first_word] |= 1 << (row % 64));
                let site = site_of.get(&column.disk.site).copied();
                let pins = beam.is_complete.then(|| stretch.pins(covering, column)).flatten();
                Mask { pins, first_word, words, reduced_cost: stretch.reduced_cost(column), site }
            })
            .collect();
        Self {
            buckets: (0..=rows).map(|_| Bucket::default()).collect(),
            leaps: vec![f64::INFINITY; rows + 1],
            trail: Vec::new(),
            key: Vec::new(),
            crowded: false,
            work: 0,
            stretch,
            beam,
            layers,
            untouched,
            masks,
            sites,
            earliest,
            demand_from,
        }
    }

    /// The words of `untouched` that a key at this row stands for.
    fn window(&self, row: usize) -> std::ops::Range<usize> {
        let end = self.stretch.horizons[0].ends.get(row).map_or(row, |&end| end as usize);
        row / 64 * self.layers..(end / 64 + 1) * self.layers
    }

    fn start_at(&mut self, row: usize, waste: f64, forgiven: Option<u32>) {
        let mut key = self.untouched[self.window(row)].to_vec();
        key[..self.layers].iter_mut().for_each(|word| *word &= u64::MAX << (row % 64));
        let spent = waste - self.demand_from[row];
        self.file(row, State::new([waste, spent], forgiven, START, START), &key);
    }

    fn file(&mut self, row: usize, mut state: State, key: &[u64]) {
        // Once no column reaches back to the leap, states from different leaps can merge.
        if state.forgiven.is_some_and(|before| before <= self.earliest[row]) {
            state.forgiven = Some(0);
        }
        self.buckets[row].insert(state, key);
    }

    fn leap(&mut self, horizon: usize, row: usize, waste: f64) {
        let end = self.stretch.horizons[horizon].ends[row] as usize;
        self.leaps[end] = self.leaps[end].min(waste);
    }

    /// Starts from the leap to this row, unless one that is forgiven more wastes no more.
    fn land(&mut self, row: usize) {
        let near = self.stretch.horizons[0].ends[row] as usize;
        if self.leaps[row] >= self.beam.room {
            let end = self.leaps.len() - 1;
            self.leaps[end] = self.leaps[end].min(self.leaps[row]);
        } else if self.leaps[row + 1..=near].iter().all(|&later| self.leaps[row] < later) {
            self.start_at(row, self.leaps[row], Some(row as u32));
        }
    }

    fn advance(
        &mut self,
        covering: &Covering,
        row: usize,
        holders: &[u32],
        behind: &[f64],
    ) -> Stoppable<()> {
        let near = self.stretch.horizons[0].ends[row] as usize;
        let leaders = self.buckets[row..=near].iter().filter_map(|bucket| bucket.leader);
        let least_real = leaders.map(|leader| leader.waste).fold(f64::INFINITY, f64::min);
        let bucket = std::mem::take(&mut self.buckets[row]);
        let least_here =
            bucket.states.iter().map(|state| state.waste).fold(f64::INFINITY, f64::min);
        let ceiling =
            if least_real.is_finite() { least_real } else { least_here } + self.beam.margin;
        let ceiling = ceiling.min(self.beam.room);
        // Once real states have fallen far behind, the others must not fill the room in between.
        let ceilings = [ceiling, ceiling.min(least_here + LEAP_MARGINS * self.beam.margin)];
        let row_words = self.window(row).len();
        let cost = |state: &State, key: &[u64]| match self.sites.is_empty() {
            true => state.spent,
            false => state.waste - self.owed(row, key),
        };
        let mut ahead = self.ahead(covering, row, bucket.states.len());
        let (states, dropped) =
            bucket.survivors((ceilings, self.beam.width), row_words, cost, &mut ahead);
        self.work += ahead.len() * (bucket.states.len() + HOLDER_WORK);
        self.crowded |= dropped < ceilings[1];
        self.leap(0, row, dropped.min(ceilings[1]));
        for (level, horizon) in self.stretch.horizons.iter().enumerate().skip(1) {
            self.leap(level, row, least_here + horizon.from_cost);
        }
        // Most states can take only the columns that are pinned from this row on.
        let is_pinned_behind =
            |at: u32| self.masks[at as usize].pins.is_some_and(|[first, _]| (first as usize) < row);
        let all: Vec<(f64, u32)> = holders.iter().map(|&at| (behind[at as usize], at)).collect();
        let mut for_real: Vec<_> =
            all.iter().copied().filter(|&(_, at)| !is_pinned_behind(at)).collect();
        if states.len() >= WORTH_SIFTING && self.sites.is_empty() {
            let unmet = &self.untouched[self.window(row)];
            self.sift(row, unmet, &mut for_real, |&(_, at)| (self.cost(at), at));
        }
        self.work += HOLDER_WORK * all.len() + STATE_WORK * bucket.states.len();
        for_real.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let (mut must_go_on, mut children) = (true, Vec::new());
        for (count, state) in states.iter().enumerate() {
            if count % 32 == 0 {
                covering.check()?;
            }
            let key = bucket.key(state);
            let ceiling = ceilings[usize::from(state.forgiven.is_some())];
            let parent = if state.forgiven.is_none() { self.remember(state) } else { START };
            let is_urgent = state.forgiven.is_none() && must_go_on;
            let forgiven = state.forgiven.unwrap_or(0);
            for &(waste_behind, column) in if forgiven > 0 { &all } else { &for_real } {
                self.work += HOLDER_WORK;
                let mask = &self.masks[column as usize];
                if forgiven == 0 && state.waste + waste_behind > ceiling {
                    break;
                }
                let is_met = |pin: u32| {
                    let pin = pin as usize;
                    pin < row || key[(pin / 64 - row / 64) * self.layers] >> (pin % 64) & 1 == 0
                };
                let is_loose = mask
                    .pins
                    .is_some_and(|pins| pins.iter().any(|&pin| pin >= forgiven && is_met(pin)));
                if is_loose
                    || state.waste + mask.reduced_cost > ceiling
                    || is_taken(mask, &key[row_words..])
                {
                    continue;
                }
                let own_waste = match forgiven {
                    0 => waste_behind,
                    before => mask.reduced_cost + self.weight_between(column, before, row),
                };
                let waste = self.with_waste_ahead(state.waste + own_waste, ceiling, row, key, mask);
                self.work += WEIGHING_WORK;
                if waste <= ceiling {
                    let spent = state.spent + self.cost(column) - (waste_behind - own_waste);
                    children.push(State::new([waste, spent], state.forgiven, parent, column));
                    must_go_on &= !is_urgent;
                }
            }
            if covering.has_sight() && self.sites.is_empty() {
                self.work += WEIGHING_WORK * children.len();
                self.sift(row, key, &mut children, |child| (child.spent, child.column));
            }
            children.drain(..).for_each(|child| self.step(row, key, child));
            if is_urgent && must_go_on {
                // One real state always goes on, so that the sweep ends with a cover.
                let mut best = (f64::INFINITY, START);
                for &(waste_behind, column) in &all {
                    let mask = &self.masks[column as usize];
                    let waste =
                        self.with_waste_ahead(state.waste + waste_behind, best.0, row, key, mask);
                    if waste < best.0 && !is_taken(mask, &key[row_words..]) {
                        best = (waste, column);
                    }
                }
                if best.0.is_finite() {
                    let spent = state.spent + self.cost(best.1);
                    self.step(row, key, State::new([best.0, spent], None, parent, best.1));
                    must_go_on = false;
                }
            }
        }
        Ok(())
    }

    fn cost(&self, column: u32) -> f64 {
        self.stretch.columns[column as usize].disk.cost
    }

    /// The best real states of later rows, to set against so many at this row.
    fn ahead(&self, covering: &Covering, row: usize, states: usize) -> Vec<Ahead<'_>> {
        // Those states have already been charged for sites that are still open here.
        let near =
            if self.sites.is_empty() { self.stretch.horizons[0].ends[row] as usize } else { row };
        let takes_all = covering.has_sight();
        let (window, mut ahead) = (self.window(row), Vec::new());
        for (later, bucket) in (row + 1..=near).zip(&self.buckets[row + 1..]) {
            let offset = (self.window(later).start - window.start).min(window.len());
            let rivals = if takes_all { &bucket.states[..] } else { bucket.leader.as_slice() };
            ahead.extend(rivals.iter().filter(|rival| rival.forgiven.is_none()).map(|rival| {
                Ahead { waste: rival.waste, spent: rival.spent, offset, key: bucket.key(rival) }
            }));
        }
        let most = if takes_all { AHEAD_WITH_SIGHT } else { states.min(LEADERS) };
        if ahead.len() > most {
            ahead.select_nth_unstable_by(most, |a, b| a.waste.total_cmp(&b.waste));
            ahead.truncate(most);
        }
        ahead
    }

    /// Drops the choices whose columns hold nothing that is `unmet` from this row on, beyond what one of
    /// no greater cost does. `terms` gives the cost and the column of a choice.
    fn sift<T: Copy>(
        &self,
        row: usize,
        unmet: &[u64],
        choices: &mut Vec<T>,
        terms: impl Fn(&T) -> (f64, u32),
    ) {
        let (width, mut held) = (self.window(row).len() / self.layers, Vec::new());
        let mut order = Vec::with_capacity(choices.len());
        for choice in choices.drain(..) {
            let ((cost, column), start) = (terms(&choice), held.len());
            let mask = &self.masks[column as usize];
            let words = mask.words[row / 64 - mask.first_word..].iter();
            held.extend(
                words.zip(unmet.iter().step_by(self.layers)).map(|(own, unmet)| own & unmet),
            );
            held[start] &= u64::MAX << (row % 64);
            let size: u32 = held[start..].iter().map(|word| word.count_ones()).sum();
            order.push((cost, size, start..held.len(), choice));
            held.resize(start + width, 0);
        }
        order.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
        let mut kept = Vec::new();
        for (_, _, own, choice) in order {
            let holds_all = |&other: &usize| {
                held[own.clone()].iter().zip(&held[other..]).all(|(own, other)| own & !other == 0)
            };
            if !kept.iter().rev().take(SIFTERS).any(holds_all) {
                kept.push(own.start);
                choices.push(choice);
            }
        }
    }

    fn remember(&mut self, state: &State) -> u32 {
        self.trail.push([state.parent, state.column]);
        self.trail.len() as u32 - 1
    }

    /// The weight of the demand that a key has left, and the excess of the sites that it uses.
    fn owed(&self, row: usize, key: &[u64]) -> f64 {
        let (words, sites) = key.split_at(self.window(row).len());
        let weigh =
            |(index, &word): (usize, &u64)| self.weigh(row / 64 + index / self.layers, word);
        let used: f64 = sites.iter().map(|&site| self.sites[site as usize].excess).sum();
        words.iter().enumerate().map(weigh).sum::<f64>() + used
    }

    #[inline]
    fn weigh(&self, word: usize, mut bits: u64) -> f64 {
        let mut weight = 0.0;
        while bits != 0 {
            weight += self.stretch.weights[word * 64 + bits.trailing_zeros() as usize];
            bits &= bits - 1;
        }
        weight
    }

    fn weight_between(&self, column: u32, from: u32, to: usize) -> f64 {
        let rows = &self.stretch.columns[column as usize].rows;
        let rows = rows[rows.partition_point(|&row| row < from)..].iter();
        rows.take_while(|&&row| (row as usize) < to)
            .map(|&row| self.stretch.weights[row as usize])
            .sum()
    }

    /// Adds the weight of the met rows that a column holds from `row` on, or enough to pass `limit`.
    fn with_waste_ahead(
        &self,
        mut waste: f64,
        limit: f64,
        row: usize,
        key: &[u64],
        mask: &Mask,
    ) -> f64 {
        let mut ahead = u64::MAX << (row % 64);
        for (index, word) in mask.words[row / 64 - mask.first_word..].iter().enumerate() {
            if waste > limit {
                break;
            }
            waste += self.weigh(row / 64 + index, word & ahead & !key[index * self.layers]);
            ahead = u64::MAX;
        }
        waste
    }

    /// Files the state that follows from adding its column to `before`.
    fn step(&mut self, row: usize, before: &[u64], mut state: State) {
        let (layers, window) = (self.layers, self.window(row));
        let (words, used) = before.split_at(window.len());
        let mask = &self.masks[state.column as usize];
        let mut key = std::mem::take(&mut self.key);
        key.clear();
        key.extend(words);
        for (needs, held) in
            key.chunks_exact_mut(layers).zip(&mask.words[row / 64 - mask.first_word..])
        {
            for layer in 0..layers {
                needs[layer] = (needs[layer] & !held) | needs.get(layer + 1).copied().unwrap_or(0);
            }
        }
        let unmet = key.iter().step_by(layers).enumerate().find(|(_, word)| **word != 0);
        let next = unmet
            .map_or(window.end / layers * 64, |(index, word)| {
                (row / 64 + index) * 64 + word.trailing_zeros() as usize
            })
            .min(self.stretch.demands.len());
        let next_window = self.window(next);
        key.extend(&self.untouched[window.end..next_window.end]);
        key.drain(..next_window.start - window.start);
        if !self.sites.is_empty() {
            let mut used: Vec<u64> = used.iter().copied().chain(mask.site.map(u64::from)).collect();
            used.sort_unstable();
            let [from, to] = [row, next]
                .map(|row| self.sites.partition_point(|site| (site.span[1] as usize) < row));
            for (index, site) in (from as u64..).zip(&self.sites[from..to]) {
                if !used.contains(&index) && site.span[0] >= state.forgiven.unwrap_or(0) {
                    state.waste += site.excess;
                }
            }
            key.extend(used.iter().filter(|&&site| site >= to as u64));
        }
        self.work += STATE_WORK;
        self.file(next, state, &key);
        self.key = key;
    }

    fn finish(mut self) -> Swept {
        let rows = self.stretch.demands.len();
        let states = std::mem::take(&mut self.buckets[rows].states);
        let waste = states.iter().map(|state| state.waste).fold(self.leaps[rows], f64::min);
        let disks = states.iter().find(|state| state.forgiven.is_none()).map(|last| {
            let steps = std::iter::successors(Some([last.parent, last.column]), |&[parent, _]| {
                self.trail.get(parent as usize).copied()
            });
            steps
                .filter_map(|[_, column]| Some(self.stretch.columns.get(column as usize)?.disk))
                .collect()
        });
        Swept { disks, waste, crowded: self.crowded, work: self.work }
    }
}

fn is_taken(mask: &Mask, sites_used: &[u64]) -> bool {
    mask.site.is_some_and(|site| sites_used.contains(&u64::from(site)))
}

/// The sites of a stretch's columns, and for each site its index among them.
fn sites_of(stretch: &Stretch) -> (Vec<SiteSpan>, FxHashMap<u32, u32>) {
    let mut spans: Vec<_> = site_spans(&stretch.columns).into_iter().collect();
    spans.sort_unstable_by_key(|&(site, [_, last])| (last, site));
    let sites = spans
        .iter()
        .map(|&(site, span)| SiteSpan { span, excess: stretch.certificate.excess(site) });
    (sites.collect(), spans.iter().map(|&(site, _)| site).zip(0..).collect())
}
