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

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{
    masks::{Choice, Mask, sift},
    state::{Ahead, Bucket, START, State},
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

/// A state has a layer of bits for each radar that a row needs, so high demands are not swept.
pub const GREATEST_BEAM_DEMAND: u32 = 12;

/// A state is compared for dominance with this many leaders of later rows.
const LEADERS: usize = 48;

/// With so many states at a row, its columns are first compared with each other.
const WORTH_SIFTING: usize = 8;

/// Fewer pairs of a state and a column are not worth handing to another thread.
const PAIRS_TO_A_TASK: usize = 20_000;
const COLUMNS_TO_A_TASK: usize = 2000;

/// So many tasks run between two looks at the clock.
const TASKS_AT_ONCE: usize = 16;

/// Wastes are summed to within this share of the ceiling.
const TRACE: f64 = 1e-9;

/// A state's waste and spending, and the column that led to it.
type Child = ([f64; 2], u32);

/// How much of the search to follow.
#[derive(Clone, Copy)]
pub struct Beam {
    /// States that waste more than this beyond the best are dropped.
    pub margin: f64,
    /// Real states are followed within this of the best in any case, for the sake of a good cover.
    pub real_margin: f64,
    /// The most states kept for one row.
    pub width: usize,
    /// A cover that wastes more than this is no better than the best so far.
    pub room: f64,
    /// Whether the columns take in every candidate within the margin.
    pub is_complete: bool,
}

pub struct Searched {
    /// The best cover found. Only where sites bind can there be none.
    pub disks: Option<Vec<Disk>>,
    /// No cover wastes less.
    pub waste: f64,
    /// Whether the width, rather than the margin, dropped any state.
    pub crowded: bool,
    pub work: usize,
}

/// A site that can take one radar only. A cover that leaves it empty wastes its excess.
struct SiteSpan {
    span: [u32; 2],
    excess: f64,
}

/// The states of a row that go on.
struct Followed {
    /// It holds their keys.
    bucket: Bucket,
    states: Vec<State>,
    /// The most that what follows may waste: from a real state, and from a leap.
    ceilings: [f64; 2],
    least_here: f64,
}

struct Frontier<'a> {
    stretch: &'a Stretch<'a>,
    beam: Beam,
    /// Words to a key for each 64 rows.
    layers: usize,
    /// The key of all the rows with nothing covered.
    untouched: Vec<u64>,
    masks: Vec<Mask>,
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
    let mut sweep = Frontier::new(covering, stretch, beam);
    sweep.start_at(0, 0.0, None);
    // The waste of each column on the rows that lie behind the beam search.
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
        let mask = |column: &Column| Mask {
            rows: Bits::of(&column.rows),
            cost: column.disk.cost,
            reduced_cost: stretch.reduced_cost(column),
            site: site_of.get(&column.disk.site).copied(),
            pins: beam.is_complete.then(|| stretch.pins(covering, column)).flatten(),
        };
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
            masks: stretch.columns.par_iter().with_min_len(COLUMNS_TO_A_TASK).map(mask).collect(),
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

    /// Empties a row's bucket, and leaps in place of the states that are not followed.
    fn select(&mut self, row: usize) -> Followed {
        let near = self.stretch.horizons[0].ends[row] as usize;
        let leaders = self.buckets[row..=near].iter().filter_map(|bucket| bucket.leader);
        let least_real = leaders.map(|leader| leader.waste).fold(f64::INFINITY, f64::min);
        let bucket = std::mem::take(&mut self.buckets[row]);
        let least_here =
            bucket.states.iter().map(|state| state.waste).fold(f64::INFINITY, f64::min);
        let best = if least_real.is_finite() { least_real } else { least_here };
        let Beam { margin, real_margin, room, .. } = self.beam;
        let ceiling = (best + margin).min(room);
        // Once real states have fallen far behind, the others must not fill the room in between.
        let ceilings = [
            if real_margin > 0.0 { ceiling.max(best + real_margin) } else { ceiling },
            ceiling.min(least_here + LEAP_MARGINS * margin),
        ];
        let row_words = self.window(row).len();
        let cost = |state: &State, key: &[u64]| match self.sites.is_empty() {
            true => state.spent,
            false => state.waste - self.owed(row, key),
        };
        let mut ahead = self.ahead(row, bucket.states.len());
        let (states, dropped) =
            bucket.survivors((ceilings, self.beam.width), row_words, cost, &mut ahead);
        self.work += ahead.len() * (bucket.states.len() + HOLDER_WORK);
        self.crowded |= dropped < ceilings[1];
        self.leap(0, row, dropped.min(ceilings[1]));
        for (level, horizon) in self.stretch.horizons.iter().enumerate().skip(1) {
            self.leap(level, row, least_here + horizon.from_cost);
        }
        self.work += STATE_WORK * bucket.states.len();
        Followed { bucket, states, ceilings, least_here }
    }

    fn advance(
        &mut self,
        covering: &Covering,
        row: usize,
        holders: &[u32],
        behind: &[f64],
    ) -> Stoppable<()> {
        let Followed { bucket, states, ceilings, least_here } = self.select(row);
        // States from one leap have the same choices.
        let mut choices = FxHashMap::<u32, Vec<Choice>>::default();
        for state in &states {
            let forgiven = state.forgiven.unwrap_or(0);
            choices.entry(forgiven).or_insert_with(|| {
                self.work += HOLDER_WORK * holders.len();
                let limit = ceilings[usize::from(forgiven > 0)] - least_here;
                let mut choices = self.choices(
                    row,
                    (holders, behind),
                    forgiven,
                    limit + TRACE * ceilings[0].abs(),
                );
                if forgiven == 0 && states.len() >= WORTH_SIFTING && self.sites.is_empty() {
                    sift(&self.masks, row, &mut choices);
                }
                choices.sort_unstable_by(|a, b| a.waste.total_cmp(&b.waste));
                choices
            });
        }
        let to_a_task =
            PAIRS_TO_A_TASK / (choices.values().map(Vec::len).max().unwrap_or(0) + 1) + 1;
        let mut must_go_on = true;
        for states in states.chunks(TASKS_AT_ONCE * to_a_task) {
            covering.check()?;
            let children = |state: &State| {
                let choices = &choices[&state.forgiven.unwrap_or(0)];
                let ceiling = ceilings[usize::from(state.forgiven.is_some())];
                self.children(row, (state, bucket.key(state)), choices, ceiling)
            };
            let families: Vec<_> =
                states.par_iter().with_min_len(to_a_task).map(children).collect();
            for (state, (mut children, work)) in states.iter().zip(families) {
                let (key, is_real) = (bucket.key(state), state.forgiven.is_none());
                let parent = if is_real { self.remember(state) } else { START };
                if is_real && must_go_on && children.is_empty() {
                    // One real state always goes on, so that the beam search ends with a cover.
                    children.extend(self.best_child(row, (state, key), (holders, behind)));
                }
                must_go_on &= !is_real || children.is_empty();
                self.work += work;
                for (sums, column) in children {
                    self.step(row, key, State::new(sums, state.forgiven, parent, column));
                }
            }
        }
        Ok(())
    }

    /// The holders that waste no more than `limit` for states that were forgiven the rows before one.
    fn choices(
        &self,
        row: usize,
        (holders, behind): (&[u32], &[f64]),
        forgiven: u32,
        limit: f64,
    ) -> Vec<Choice> {
        let choice = |&column: &u32| {
            let (mask, waste_behind) = (&self.masks[column as usize], behind[column as usize]);
            let counted = |pin: u32| if pin < forgiven { row as u32 } else { pin };
            let pins = mask.pins.map_or([row as u32; 2], |pins| pins.map(counted));
            if mask.reduced_cost > limit || pins.iter().any(|&pin| (pin as usize) < row) {
                return None;
            }
            let waste = match forgiven {
                0 => waste_behind,
                _ => {
                    mask.reduced_cost + self.scales.weigh_within(&mask.rows, forgiven as usize..row)
                }
            };
            let spent = mask.cost - (waste_behind - waste);
            (waste <= limit).then_some(Choice { column, waste, spent, pins })
        };
        holders.iter().filter_map(choice).collect()
    }

    /// The waste, spending and column of each state that follows from one, and the work of finding them.
    fn children(
        &self,
        row: usize,
        (state, key): (&State, &[u64]),
        choices: &[Choice],
        ceiling: f64,
    ) -> (Vec<Child>, usize) {
        let (mut children, sites_used) = (Vec::new(), &key[self.window(row).len()..]);
        let within = choices.partition_point(|choice| state.waste + choice.waste <= ceiling);
        let unmet = |pin: u32| key[(pin as usize / 64 - row / 64) * self.layers] >> (pin % 64);
        let mut work = HOLDER_WORK * within;
        for choice in
            choices[..within].iter().filter(|it| unmet(it.pins[0]) & unmet(it.pins[1]) & 1 == 1)
        {
            let (mask, sums) =
                (&self.masks[choice.column as usize], [state.waste + choice.waste, ceiling]);
            let waste = mask.with_waste_ahead(&self.scales, sums, row, (key, self.layers));
            if waste <= ceiling && !is_taken(mask, sites_used) {
                children.push(([waste, state.spent + choice.spent], choice.column));
            }
            work += WEIGHING_WORK;
        }
        (children, work)
    }

    /// What follows from a real state with the least waste, however much that is.
    fn best_child(
        &self,
        row: usize,
        (state, key): (&State, &[u64]),
        (holders, behind): (&[u32], &[f64]),
    ) -> Option<Child> {
        let (mut best, mut least) = (None, f64::INFINITY);
        for &column in holders {
            let (mask, sums) =
                (&self.masks[column as usize], [state.waste + behind[column as usize], least]);
            let waste = mask.with_waste_ahead(&self.scales, sums, row, (key, self.layers));
            if waste < least && !is_taken(mask, &key[self.window(row).len()..]) {
                (best, least) = (Some(([waste, state.spent + mask.cost], column)), waste);
            }
        }
        best
    }

    /// The best real states of later rows, to set against so many at this row.
    fn ahead(&self, row: usize, states: usize) -> Vec<Ahead<'_>> {
        // Those states have already been charged for sites that are still open here.
        let near =
            if self.sites.is_empty() { self.stretch.horizons[0].ends[row] as usize } else { row };
        let (window, mut ahead) = (self.window(row), Vec::new());
        for (later, bucket) in (row + 1..=near).zip(&self.buckets[row + 1..]) {
            let offset = (self.window(later).start - window.start).min(window.len());
            ahead.extend(bucket.leader.iter().map(|rival| Ahead {
                waste: rival.waste,
                spent: rival.spent,
                offset,
                key: bucket.key(rival),
            }));
        }
        let most = states.min(LEADERS);
        if ahead.len() > most {
            ahead.select_nth_unstable_by(most, |a, b| a.waste.total_cmp(&b.waste));
            ahead.truncate(most);
        }
        ahead
    }

    fn remember(&mut self, state: &State) -> u32 {
        self.trail.push([state.parent, state.column]);
        self.trail.len() as u32 - 1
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
