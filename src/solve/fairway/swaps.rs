//! Local search with row weighting, for a few radars whose ranges may change. A heuristic.
//!
//! It keeps radars that cost less than the best cover, and swaps, grows and shrinks them until no
//! row is short. Rows that stay short gain weight, which draws the search out of every local optimum.

use fastrand::Rng;

use crate::solve::bits::ones;

/// A row knows its radars as the bits of one word.
pub(super) const MOST_RADARS: usize = 64;

/// A step weighs up this many of a row's viewers. More make better but slower steps.
const SAMPLE: usize = 24;

/// A stand that was given up or cut back may not grow for so many steps.
const TABU_STEPS: std::ops::Range<usize> = 2..6;

/// The share of the past in the running price of weight.
const MEMORY: f64 = 0.9;

/// What a stand can hold: each row that it sees and the cost of reaching it, by rising cost.
pub(super) struct Ladder {
    /// Its site, if that takes one radar only.
    pub site: Option<usize>,
    pub rungs: Vec<(u32, f64)>,
}

/// A radar that holds the rows on so many rungs of a ladder.
#[derive(Clone, Copy, Default)]
pub(super) struct Radar {
    pub ladder: usize,
    pub rungs: usize,
}

#[derive(Clone, Copy)]
struct Row {
    weight: f64,
    /// Its radars less its demand.
    spare: i32,
    radars: u64,
}

#[derive(Clone, Copy, Default)]
struct Slot {
    radar: Radar,
    cost: f64,
    /// The weight of its rows that have no radar to spare.
    loss: f64,
    since: usize,
}

pub(super) struct Swaps<'a> {
    ladders: &'a [Ladder],
    rows: Vec<Row>,
    /// For each row, the least radar on each ladder that holds it.
    viewers: Vec<Vec<Radar>>,
    slots: [Slot; MOST_RADARS],
    used: u64,
    /// For each ladder, the step from which it may grow.
    free_from: Vec<usize>,
    /// The weight lost and the cost saved in recent cuts.
    trade: [f64; 2],
    step: usize,
}

impl<'a> Swaps<'a> {
    pub fn new(
        ladders: &'a [Ladder],
        demands: &[u32],
        weights: impl Iterator<Item = f64>,
        start: &[Radar],
    ) -> Self {
        let mut viewers = vec![Vec::new(); demands.len()];
        for (ladder, Ladder { rungs, .. }) in ladders.iter().enumerate() {
            for (rungs, &(row, _)) in (1..).zip(rungs) {
                viewers[row as usize].push(Radar { ladder, rungs });
            }
        }
        let row =
            |(&demand, weight): (&u32, f64)| Row { weight, spare: -(demand as i32), radars: 0 };
        let mut swaps = Self {
            rows: demands.iter().zip(weights).map(row).collect(),
            slots: [Slot::default(); MOST_RADARS],
            used: 0,
            free_from: vec![0; ladders.len()],
            trade: [0.0; 2],
            step: 0,
            ladders,
            viewers,
        };
        start.iter().for_each(|&radar| swaps.add(radar));
        swaps
    }

    pub fn weights(&self) -> impl Iterator<Item = f64> {
        self.rows.iter().map(|row| row.weight)
    }

    /// The cheapest cover below `limit` that turns up before so many steps pass with none. Each
    /// must save the share `gain` on the one before.
    pub fn run(
        &mut self,
        mut limit: f64,
        gain: f64,
        patience: usize,
        random: &mut Rng,
    ) -> Option<Vec<Radar>> {
        let (mut best, mut end, mut short) = (None, self.step + patience, Vec::new());
        while self.step < end {
            self.step += 1;
            while self.cost() >= limit * (1.0 - gain) {
                if !self.cut_back(random) {
                    return best;
                }
            }
            short.clear();
            short.extend((0..self.rows.len()).filter(|&row| self.rows[row].spare < 0));
            if short.is_empty() {
                best = Some(ones(self.used).map(|slot| self.slots[slot].radar).collect());
                (limit, end) = (self.cost(), self.step + patience);
                continue;
            }
            for &row in &short {
                self.rows[row].weight += 1.0;
                ones(self.rows[row].radars).for_each(|slot| self.slots[slot].loss += 1.0);
            }
            self.serve(short[random.usize(..short.len())], random);
        }
        best
    }

    fn cost(&self) -> f64 {
        ones(self.used).map(|slot| self.slots[slot].cost).sum()
    }

    /// Shrinks or drops the radar that loses least weight for what that saves, and the newest only
    /// if no other can save anything. False if none can.
    fn cut_back(&mut self, random: &mut Rng) -> bool {
        let mut best = None::<(_, usize, usize, [f64; 2])>;
        for slot in ones(self.used) {
            let Slot { radar, cost, since, .. } = self.slots[slot];
            let rungs = &self.ladders[radar.ladder].rungs[..radar.rungs];
            let mut loss = 0.0;
            for (kept, &(row, rung_cost)) in rungs.iter().enumerate().rev() {
                let Row { weight, spare, .. } = self.rows[row as usize];
                loss += if spare <= 0 { weight } else { 0.0 };
                let left = kept.checked_sub(1).map_or(0.0, |last| rungs[last].1);
                if left < rung_cost {
                    let key = (since + 1 >= self.step, loss / (cost - left), since, kept);
                    if best.is_none_or(|best| key < best.0) {
                        best = Some((key, slot, kept, [loss, cost - left]));
                    }
                }
            }
        }
        let Some((_, slot, kept, trade)) = best else { return false };
        self.trade = [0, 1].map(|part| MEMORY * self.trade[part] + trade[part]);
        self.free_from[self.slots[slot].radar.ladder] = self.step + random.usize(TABU_STEPS);
        self.resize(slot, kept);
        true
    }

    /// Adds the best viewer of a short row, in place of a radar if that pays.
    fn serve(&mut self, row: usize, random: &mut Rng) {
        // What a unit of cost is worth in weight.
        let rate = if self.trade[1] > 0.0 { self.trade[0] / self.trade[1] } else { 0.0 };
        let viewers = &self.viewers[row];
        let standing = ones(self.used).filter_map(|slot| {
            let ladder = self.slots[slot].radar.ladder;
            viewers.binary_search_by_key(&ladder, |viewer| viewer.ladder).ok()
        });
        let drawn = (0..viewers.len().min(SAMPLE))
            .map(|draw| if viewers.len() > SAMPLE { random.usize(..viewers.len()) } else { draw });
        let tried = standing.chain(drawn).map(|at| viewers[at]);
        let moves = tried.filter_map(|least| self.best_move(row, least, rate));
        let Some((_, radar, leaving)) = moves.max_by(|a, b| a.0.total_cmp(&b.0)) else { return };
        if let Some(slot) = leaving {
            self.free_from[self.slots[slot].radar.ladder] = self.step + random.usize(TABU_STEPS);
            self.resize(slot, 0);
        }
        self.add(radar);
    }

    /// The gain of the best radar that is at least `least`, that radar, and the slot that it empties.
    fn best_move(
        &self,
        row: usize,
        least: Radar,
        rate: f64,
    ) -> Option<(f64, Radar, Option<usize>)> {
        let Ladder { site, rungs } = &self.ladders[least.ladder];
        let is_tenant = |slot: &usize| {
            let other = self.slots[*slot].radar.ladder;
            site.is_some() && self.ladders[other].site == *site
        };
        let tenant = ones(self.used).find(is_tenant);
        let holds_row = |slot: usize| self.rows[row].radars >> slot & 1 == 1;
        if self.free_from[least.ladder] > self.step || tenant.is_some_and(holds_row) {
            return None;
        }
        let (mut savings, mut may_leave) = ([0.0; MOST_RADARS], 0);
        for slot in ones(self.used) {
            let Slot { cost, loss, since, radar } = self.slots[slot];
            savings[slot] = rate * cost - loss;
            let is_settled = since + 1 < self.step || radar.ladder == least.ladder;
            may_leave |= u64::from(tenant.map_or(is_settled, |only| only == slot)) << slot;
        }
        let mut leaving = (tenant.map_or(0.0, |slot| savings[slot]), tenant);
        let (mut gain, mut best) = (0.0, None::<(f64, Radar, Option<usize>)>);
        for (index, &(held, cost)) in rungs.iter().enumerate() {
            let Row { weight, spare, radars } = self.rows[held as usize];
            if spare < 0 {
                gain += weight;
            } else if spare == 0 {
                for slot in ones(radars & may_leave) {
                    savings[slot] += weight;
                    if savings[slot] > leaving.0 {
                        leaving = (savings[slot], Some(slot));
                    }
                }
            }
            if index + 1 >= least.rungs && rungs.get(index + 1).is_none_or(|next| next.1 > cost) {
                let worth = gain + leaving.0 - rate * cost;
                if best.is_none_or(|best| worth > best.0) {
                    best = Some((worth, Radar { rungs: index + 1, ..least }, leaving.1));
                }
            }
        }
        best
    }

    fn add(&mut self, Radar { ladder, rungs }: Radar) {
        if let Some(slot) = ones(!self.used).next() {
            let radar = Radar { ladder, rungs: 0 };
            self.slots[slot] = Slot { radar, since: self.step, ..Slot::default() };
            self.resize(slot, rungs);
        }
    }

    fn resize(&mut self, slot: usize, rungs: usize) {
        let before = self.slots[slot].radar;
        let (ladder, grows) = (&self.ladders[before.ladder].rungs, rungs > before.rungs);
        let (bit, sign) = (1 << slot, if grows { 1.0 } else { -1.0 });
        for &(row, _) in &ladder[rungs.min(before.rungs)..rungs.max(before.rungs)] {
            let row = &mut self.rows[row as usize];
            // What the row has to spare with this radar.
            let spare = row.spare + i32::from(grows);
            if spare <= 0 {
                self.slots[slot].loss += sign * row.weight;
            } else if spare == 1 {
                ones(row.radars & !bit).for_each(|at| self.slots[at].loss -= sign * row.weight);
            }
            (row.spare, row.radars) = (spare - i32::from(!grows), row.radars ^ bit);
        }
        self.slots[slot].radar.rungs = rungs;
        self.slots[slot].cost = ladder[..rungs].last().map_or(0.0, |last| last.1);
        self.used = self.used & !bit | if rungs > 0 { bit } else { 0 };
    }
}
