//! Goes along a stretch row by row with a dynamic programme, giving a cover and a bound.
//!
//! A cover costs what the weights prove plus its waste: the reduced cost of its disks, and the
//! weight of rows covered too often. The first unmet row must be held by some disk, so each state
//! branches over that row's columns. States far behind the best are not followed. Each is replaced
//! by a leap: a state that keeps its waste, but is forgiven every row that its disks could have
//! reached. No cover through the dropped state wastes less than the best way on from the leap, so
//! the bound holds however narrow the beam search is, and a wider one closes the gap.
//!
//! How far a disk of some reduced cost can reach is its row's horizon, which pricing finds. A leap costs
//! a margin and saves only the waste of a few disks' length of river, so once the margin exceeds that,
//! no leap pays and the bound meets the best cover, however long the river is.

use rustc_hash::FxHashMap;

use super::{
    state::{Bucket, START, State},
    stretch::{Stretch, site_spans, span},
};
use crate::solve::{
    bits::{Bits, Scales},
    cover::{
        covering::{Covering, Stoppable},
        disk::Disk,
        order::transposed,
        rows::Column,
    },
};

/// States that come from leaps are followed within this many margins of the best at their row.
const LEAP_MARGINS: f64 = 1.5;

/// About the nanoseconds that it takes to look at a holder, to weigh it, and to file or sift a state.
const HOLDER_WORK: usize = 8;
const WEIGHING_WORK: usize = 60;
const STATE_WORK: usize = 300;

/// A state has a layer of bits for each radar that a row needs, so high demands are left to the core.
pub const GREATEST_BEAM_DEMAND: u32 = 12;

/// Wastes are summed to within this share of the ceiling.
const TRACE: f64 = 1e-9;

/// How much of the search to follow.
#[derive(Clone, Copy)]
pub struct Beam {
    /// States that waste more than this beyond the best are dropped.
    pub margin: f64,
    /// The most states kept for one row.
    pub width: usize,
    /// A cover that wastes more than this is no better than the best so far.
    pub room: f64,
    /// Without leaps it is quicker, and gives only a cover.
    pub leaps: bool,
}

pub struct Searched {
    /// The best cover found. Only with one radar to a site can there be none.
    pub disks: Option<Vec<Disk>>,
    /// No cover wastes less.
    pub waste: f64,
    /// Whether the width, rather than the margin, dropped any state.
    pub crowded: bool,
    pub work: usize,
}

/// A column as bits.
struct Mask {
    rows: Bits,
    cost: f64,
    reduced_cost: f64,
    /// An index into the frontier's sites.
    site: Option<u32>,
}

/// A column that holds the present row.
struct Holder {
    column: u32,
    /// Its reduced cost, and the weight of its rows that lie behind and were not forgiven.
    waste: f64,
    /// What it adds to a state's `spent`.
    spent: f64,
}

/// A site that can take one radar only. A cover that leaves it empty wastes its excess.
struct SiteSpan {
    span: [u32; 2],
    excess: f64,
}

struct Frontier<'a> {
    stretch: &'a Stretch<'a>,
    beam: Beam,
    /// Words to a key for each 64 rows.
    layers: usize,
    /// The key of all the rows with nothing covered.
    untouched: Vec<u64>,
    masks: Vec<Mask>,
    /// The waste of each column on the rows that lie behind.
    behind: Vec<f64>,
    scales: Scales,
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

pub fn search(covering: &Covering, stretch: &Stretch, beam: Beam) -> Stoppable<Searched> {
    let rows = stretch.demands.len();
    let (starts, holders) = transposed(rows, stretch.columns.iter().map(|at| &at.rows[..]));
    let mut frontier = Frontier::new(covering, stretch, beam);
    frontier.start_at(0, 0.0, None);
    for row in 0..rows {
        let holders = &holders[starts[row]..starts[row + 1]];
        frontier.land(row);
        // A row that needs several radars sends states back to its own bucket.
        while !frontier.buckets[row].states.is_empty() {
            frontier.advance(covering, row, holders)?;
        }
        holders.iter().for_each(|&column| frontier.behind[column as usize] += stretch.weights[row]);
    }
    Ok(frontier.finish())
}

impl<'a> Frontier<'a> {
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
            if covering.one_per_site { sites_of(stretch) } else { Default::default() };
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
        let mask = |column: &Column| Mask {
            rows: Bits::of(&column.rows),
            cost: column.disk.cost,
            reduced_cost: stretch.reduced_cost(column),
            site: site_of.get(&column.disk.site).copied(),
        };
        let masks = Vec::from_iter(stretch.columns.iter().map(mask));
        Self {
            behind: masks.iter().map(|mask| mask.reduced_cost).collect(),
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
            scales: Scales::new(stretch.weights),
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
        self.file(
            row,
            State { waste, spent, forgiven, parent: START, column: START, key: [0; 2] },
            &key,
        );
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
        if self.leaps[row] >= self.beam.room || !self.beam.leaps {
            let end = self.leaps.len() - 1;
            self.leaps[end] = self.leaps[end].min(self.leaps[row]);
        } else if self.leaps[row + 1..=near].iter().all(|&later| self.leaps[row] < later) {
            self.start_at(row, self.leaps[row], Some(row as u32));
        }
    }

    /// Empties a row's bucket: follows its best states, and leaps in place of the others.
    fn advance(&mut self, covering: &Covering, row: usize, holders: &[u32]) -> Stoppable<()> {
        let near = self.stretch.horizons[0].ends[row] as usize;
        let reals = self.buckets[row..=near].iter().filter_map(|bucket| bucket.least_real);
        let least_real = reals.reduce(f64::min);
        let bucket = std::mem::take(&mut self.buckets[row]);
        let least = bucket.states.iter().map(|state| state.waste).fold(f64::INFINITY, f64::min);
        let Beam { margin, width, room, .. } = self.beam;
        let ceiling = (least_real.unwrap_or(least) + margin).min(room);
        // Once real states have fallen far behind, those from leaps must not fill the room in between.
        let ceilings = [ceiling, ceiling.min(least + LEAP_MARGINS * margin)];
        let cost = |state: &State, key: &[u64]| match self.sites.is_empty() {
            true => state.spent,
            false => state.waste - self.owed(row, key),
        };
        let (states, dropped) = bucket.survivors((ceilings, width), self.window(row).len(), cost);
        self.crowded |= dropped < ceilings[1];
        self.leap(0, row, dropped.min(ceilings[1]));
        for (level, horizon) in self.stretch.horizons.iter().enumerate().skip(1) {
            self.leap(level, row, least + horizon.from_cost);
        }
        self.work += STATE_WORK * bucket.states.len();

        // States from one leap have the same choices.
        let (mut choices, mut must_go_on) = (FxHashMap::<u32, Vec<Holder>>::default(), true);
        for (turn, state) in states.iter().enumerate() {
            covering.check_now_and_then(turn)?;
            let (key, forgiven) = (bucket.key(state), state.forgiven.unwrap_or(0));
            let own = choices.entry(forgiven).or_insert_with(|| {
                let limit = ceilings[usize::from(forgiven > 0)] - least + TRACE * ceiling.abs();
                self.choices(row, holders, forgiven, limit)
            });
            let is_real = state.forgiven.is_none();
            let mut children =
                self.children(row, (state, key), own, ceilings[usize::from(!is_real)]);
            if is_real && must_go_on && children.is_empty() {
                // One real state always goes on, so that the beam search ends with a cover.
                let all = self.choices(row, holders, 0, f64::INFINITY);
                let all = self.children(row, (state, key), &all, f64::INFINITY);
                children.extend(all.into_iter().min_by(|a, b| a.waste.total_cmp(&b.waste)));
            }
            must_go_on &= !is_real || children.is_empty();
            let parent = if is_real { self.trail.len() as u32 } else { START };
            self.trail.extend(is_real.then_some([state.parent, state.column]));
            children.into_iter().for_each(|child| self.step(row, key, State { parent, ..child }));
        }
        Ok(())
    }

    /// By rising waste, the holders within `limit` for states that were forgiven the rows before one.
    fn choices(&mut self, row: usize, holders: &[u32], forgiven: u32, limit: f64) -> Vec<Holder> {
        self.work += HOLDER_WORK * holders.len();
        let choice = |&column: &u32| {
            let (mask, behind) = (&self.masks[column as usize], self.behind[column as usize]);
            let waste = match forgiven > 0 && mask.reduced_cost <= limit {
                true => {
                    mask.reduced_cost + self.scales.weigh_within(&mask.rows, forgiven as usize..row)
                }
                false => behind,
            };
            (waste <= limit).then_some(Holder {
                column,
                waste,
                spent: mask.cost - (behind - waste),
            })
        };
        let mut choices = Vec::from_iter(holders.iter().filter_map(choice));
        choices.sort_unstable_by(|a, b| a.waste.total_cmp(&b.waste));
        choices
    }

    /// The states that follow from one, and waste no more than a ceiling.
    fn children(
        &mut self,
        row: usize,
        (state, key): (&State, &[u64]),
        choices: &[Holder],
        ceiling: f64,
    ) -> Vec<State> {
        let (mut children, sites_used) = (Vec::new(), &key[self.window(row).len()..]);
        for choice in choices.iter().take_while(|choice| state.waste + choice.waste <= ceiling) {
            let mask = &self.masks[choice.column as usize];
            let (mut waste, mut ahead) = (state.waste + choice.waste, u64::MAX << (row % 64));
            for (index, word) in mask.rows.words_from(row).iter().enumerate() {
                waste +=
                    self.scales.weigh(row / 64 + index, word & ahead & !key[index * self.layers]);
                ahead = u64::MAX;
                if waste > ceiling {
                    break;
                }
            }
            if waste <= ceiling && !mask.site.is_some_and(|site| sites_used.contains(&site.into()))
            {
                children.push(State {
                    waste,
                    spent: state.spent + choice.spent,
                    column: choice.column,
                    ..*state
                });
            }
            self.work += WEIGHING_WORK;
        }
        children
    }

    /// The weight of the demand that a key has left, and the excess of the sites that it uses.
    fn owed(&self, row: usize, key: &[u64]) -> f64 {
        let (words, sites) = key.split_at(self.window(row).len());
        let weigh =
            |(index, &word): (usize, &u64)| self.scales.weigh(row / 64 + index / self.layers, word);
        let used: f64 = sites.iter().map(|&site| self.sites[site as usize].excess).sum();
        words.iter().enumerate().map(weigh).sum::<f64>() + used
    }

    /// Files the state that follows from adding its column to `before`.
    fn step(&mut self, row: usize, before: &[u64], mut state: State) {
        let (layers, window) = (self.layers, self.window(row));
        let (words, used) = before.split_at(window.len());
        let mask = &self.masks[state.column as usize];
        let mut key = std::mem::take(&mut self.key);
        key.clear();
        key.extend(words);
        for (needs, held) in key.chunks_exact_mut(layers).zip(mask.rows.words_from(row)) {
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

    fn finish(mut self) -> Searched {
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
        Searched { disks, waste, crowded: self.crowded, work: self.work }
    }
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
