//! Row weighting local search, after Gao, Yao, Weise and Li. A heuristic.
//!
//! It keeps radars that cost less than the best cover, and swaps, grows and shrinks them until no
//! row is short. Rows that stay short gain weight, which draws it out of every local optimum.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::instance::Control;

/// A step weighs up this many of a row's holders at most. More make better but slower steps.
const SAMPLE: usize = 32;

/// A ladder that was given up or cut back may not be climbed for so many steps.
const TABU_STEPS: std::ops::Range<usize> = 2..6;

/// The share of the past in the running price of weight.
const MEMORY: f64 = 0.9;

/// The work of looking at one entry of the matrix.
const WORK_OF_AN_ENTRY: usize = 4;

/// Columns of which each holds all the rows of the one before: the ranges of a stand, or just one.
pub(crate) struct Ladder {
    /// Its site, if that takes one radar only.
    pub site: Option<usize>,
    pub rows: Vec<u32>,
    /// For each column how many of the rows it holds, and its cost. Both rise.
    pub rungs: Vec<(usize, f64)>,
}

/// A radar so many rungs up a ladder.
#[derive(Clone, Copy, Default)]
pub(crate) struct Choice {
    pub ladder: usize,
    pub rungs: usize,
}

/// When a run ends.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub work: usize,
    /// A cover that costs no more ends it early.
    pub enough: f64,
    /// Each cover must save this share on the one before.
    pub gain: f64,
}

struct Row {
    weight: f64,
    /// Its members less its demand.
    spare: i32,
    members: Vec<u32>,
}

/// A radar of the present set, or with no rungs a vacancy.
#[derive(Clone, Copy, Default)]
struct Member {
    choice: Choice,
    cost: f64,
    /// The weight of its rows that have no radar to spare.
    loss: f64,
    /// The part of `loss` that the column being weighed up would take over.
    relief: f64,
    since: usize,
}

/// A radar to add, and the member that it replaces.
struct Swap {
    worth: f64,
    entering: Choice,
    leaving: Option<usize>,
}

pub(crate) struct RowWeighting {
    pub ladders: Vec<Ladder>,
    rows: Vec<Row>,
    /// For each row the lowest rung of each ladder that holds it, and the least of their costs, by
    /// which its weight grows.
    holders: Vec<(Vec<[u32; 2]>, f64)>,
    members: Vec<Member>,
    /// The member on each site.
    tenants: FxHashMap<usize, usize>,
    /// Every row that is short, and some that no longer are.
    short: Vec<u32>,
    /// For each ladder, the step from which it may be climbed.
    free_from: Vec<usize>,
    /// The weight lost and the cost saved in recent cuts.
    trade: [f64; 2],
    step: usize,
    work: usize,
    random: Rng,
}

impl Ladder {
    /// The rows that a radar so many rungs up holds, and its cost.
    pub fn up_to(&self, rungs: usize) -> (&[u32], f64) {
        let (held, cost) = self.rungs[..rungs].last().copied().unwrap_or_default();
        (&self.rows[..held], cost)
    }
}

impl RowWeighting {
    /// The earlier a ladder is listed, the more often it is tried.
    pub fn new(ladders: Vec<Ladder>, demands: &[u32], start: &[Choice], seed: u64) -> Self {
        let mut holders = vec![(Vec::new(), f64::INFINITY); demands.len()];
        for (number, ladder) in (0..).zip(&ladders) {
            for (below, &(held, cost)) in ladder.rungs.iter().enumerate() {
                for &row in &ladder.rows[ladder.up_to(below).0.len()..held] {
                    let (holders, least) = &mut holders[row as usize];
                    holders.push([number, below as u32 + 1]);
                    *least = if cost > 0.0 { least.min(cost) } else { *least };
                }
            }
        }
        holders.iter_mut().filter(|row| row.1.is_infinite()).for_each(|row| row.1 = 1.0);
        let row = |(&demand, &(_, weight)): (&u32, &(_, f64))| Row {
            weight,
            spare: -(demand as i32),
            members: Vec::new(),
        };
        let mut search = Self {
            rows: demands.iter().zip(&holders).map(row).collect(),
            members: Vec::new(),
            tenants: FxHashMap::default(),
            short: (0..demands.len() as u32).collect(),
            free_from: vec![0; ladders.len()],
            trade: [0.0; 2],
            step: 0,
            work: 0,
            random: Rng::with_seed(seed),
            ladders,
            holders,
        };
        start.iter().for_each(|&choice| search.add(choice));
        search
    }

    /// Takes over what an `earlier` search, whose rows were the first of these, has learnt.
    pub fn inherit(&mut self, earlier: &Self) {
        for (row, Row { weight, .. }) in earlier.rows.iter().enumerate() {
            self.weigh(row, weight - self.rows[row].weight);
        }
        self.trade = earlier.trade;
    }

    /// The cheapest cover that it finds below a limit.
    pub fn run(&mut self, mut limit: f64, effort: Effort, control: Control) -> Option<Vec<Choice>> {
        let (mut best, end) = (None, self.work + effort.work / WORK_OF_AN_ENTRY);
        while self.work < end
            && limit > effort.enough
            && control.check_now_and_then(self.step).is_ok()
        {
            self.step += 1;
            while self.cost() >= limit * (1.0 - effort.gain) {
                if !self.cut_back() {
                    return best;
                }
            }
            self.short.sort_unstable();
            self.short.dedup();
            self.short.retain(|&row| self.rows[row as usize].spare < 0);
            if self.short.is_empty() {
                best = Some(self.present().map(|(_, member)| member.choice).collect());
                limit = self.cost();
                continue;
            }
            for index in 0..self.short.len() {
                let row = self.short[index] as usize;
                self.weigh(row, self.holders[row].1);
            }
            let row = self.short[self.random.usize(..self.short.len())];
            self.serve(row as usize);
            self.work += self.members.len() + self.short.len() + 50;
        }
        best
    }

    fn present(&self) -> impl Iterator<Item = (usize, &Member)> {
        self.members.iter().enumerate().filter(|(_, member)| member.choice.rungs > 0)
    }

    fn cost(&self) -> f64 {
        self.members.iter().map(|member| member.cost).sum()
    }

    fn weigh(&mut self, row: usize, more: f64) {
        let row = &mut self.rows[row];
        row.weight += more;
        if row.spare <= 0 {
            row.members.iter().for_each(|&member| self.members[member as usize].loss += more);
        }
    }

    /// Shrinks or drops the member that loses least weight for what that saves, and the newest only
    /// if no other can save anything. False if none can.
    fn cut_back(&mut self) -> bool {
        let (mut best, mut work) = (None::<(_, usize, [f64; 2])>, 0);
        for (index, member) in self.present() {
            let (ladder, mut loss) = (&self.ladders[member.choice.ladder], 0.0);
            for kept in (0..member.choice.rungs).rev() {
                let (held, cost) = ladder.up_to(kept);
                if kept == 0 {
                    loss = member.loss;
                } else {
                    let lost = &ladder.rows[held.len()..ladder.rungs[kept].0];
                    let rows = lost.iter().map(|&row| &self.rows[row as usize]);
                    loss += rows.filter(|row| row.spare <= 0).map(|row| row.weight).sum::<f64>();
                    work += lost.len();
                }
                let (is_new, saved) = (member.since + 1 >= self.step, member.cost - cost);
                let key = (is_new, loss / saved, member.since, kept);
                if saved > 0.0 && best.is_none_or(|best| key < best.0) {
                    best = Some((key, index, [loss, saved]));
                }
            }
        }
        let Some(((.., kept), member, trade)) = best else { return false };
        self.trade = [0, 1].map(|part| MEMORY * self.trade[part] + trade[part]);
        self.work += work;
        self.resize(member, kept);
        true
    }

    /// Adds the best holder of a short row, in place of a member if that pays.
    fn serve(&mut self, row: usize) {
        let holders = &self.holders[row].0;
        let on_ladder = |ladder| holders.binary_search_by_key(&ladder, |at| at[0] as usize).ok();
        let mut tried = Vec::from_iter(self.present().filter_map(|(_, Member { choice, .. })| {
            let may_grow = choice.rungs < self.ladders[choice.ladder].rungs.len();
            may_grow.then(|| on_ladder(choice.ladder))?
        }));
        let count = holders.len();
        tried.extend((0..count.min(SAMPLE)).map(|draw| match count > SAMPLE {
            true => (count as f64 * self.random.f64().powi(2)) as usize,
            false => draw,
        }));
        let swaps = tried.into_iter().filter_map(|holder| {
            let [ladder, rungs] = self.holders[row].0[holder].map(|number| number as usize);
            // Ties go to the ladder that has been out longest.
            Some((self.best_swap(row, Choice { ladder, rungs })?, self.free_from[ladder]))
        });
        let best = swaps.max_by(|a, b| a.0.worth.total_cmp(&b.0.worth).then(b.1.cmp(&a.1)));
        if let Some((Swap { entering, leaving, .. }, _)) = best {
            leaving.into_iter().for_each(|member| self.resize(member, 0));
            self.add(entering);
        }
    }

    /// The best swap for a radar that is no lower on its ladder than `least`, which holds the row.
    fn best_swap(&mut self, row: usize, least: Choice) -> Option<Swap> {
        let ladder = &self.ladders[least.ladder];
        let tenant = ladder.site.and_then(|site| self.tenants.get(&site).copied());
        let is_futile = |member: usize| self.rows[row].members.contains(&(member as u32));
        if self.free_from[least.ladder] > self.step || tenant.is_some_and(is_futile) {
            return None;
        }
        // What a unit of cost is worth in weight.
        let rate = if self.trade[1] > 0.0 { (self.trade[0] / self.trade[1]).max(0.0) } else { 0.0 };
        let saving = |member: &Member| rate * member.cost - member.loss + member.relief;
        let mut leaving = (tenant.map_or(0.0, |tenant| saving(&self.members[tenant])), tenant);
        let (mut gain, mut best, mut passed) = (0.0, None::<Swap>, 0);
        for (rungs, &(held, cost)) in (1..).zip(&ladder.rungs) {
            for row in ladder.rows[passed..held].iter().map(|&row| &self.rows[row as usize]) {
                if row.spare < 0 {
                    gain += row.weight;
                } else if row.spare == 0 {
                    for index in row.members.iter().map(|&member| member as usize) {
                        let member = &mut self.members[index];
                        member.relief += row.weight;
                        let is_settled =
                            member.since + 1 < self.step || member.choice.ladder == least.ladder;
                        if saving(member) > leaving.0 && tenant.map_or(is_settled, |it| it == index)
                        {
                            leaving = (saving(member), Some(index));
                        }
                    }
                }
            }
            let worth = gain + leaving.0 - rate * cost;
            if rungs >= least.rungs && best.as_ref().is_none_or(|best| worth > best.worth) {
                best =
                    Some(Swap { worth, entering: Choice { rungs, ..least }, leaving: leaving.1 });
            }
            passed = held;
        }
        self.members.iter_mut().for_each(|member| member.relief = 0.0);
        self.work += 2 * passed + self.members.len() / 4 + 10;
        best
    }

    fn add(&mut self, Choice { ladder, rungs }: Choice) {
        let vacancy = self.members.iter().position(|member| member.choice.rungs == 0);
        let index = vacancy.unwrap_or(self.members.len());
        self.members.resize(self.members.len().max(index + 1), Member::default());
        let choice = Choice { ladder, rungs: 0 };
        self.members[index] = Member { choice, since: self.step, ..Member::default() };
        self.resize(index, rungs);
    }

    fn resize(&mut self, index: usize, rungs: usize) {
        let before = self.members[index].choice;
        let (ladder, grows) = (&self.ladders[before.ladder], rungs > before.rungs);
        let [fewer, more] = [rungs.min(before.rungs), rungs.max(before.rungs)];
        let sign = if grows { 1.0 } else { -1.0 };
        for &number in &ladder.up_to(more).0[ladder.up_to(fewer).0.len()..] {
            let row = &mut self.rows[number as usize];
            row.members.retain(|&other| other as usize != index);
            // What the row has to spare with this radar.
            let spare = row.spare + i32::from(grows);
            if spare <= 0 {
                self.members[index].loss += sign * row.weight;
            } else if spare == 1 {
                let others = row.members.iter();
                others.for_each(|&other| self.members[other as usize].loss -= sign * row.weight);
            }
            row.spare = spare - i32::from(!grows);
            row.members.extend(grows.then_some(index as u32));
            self.short.extend((!grows && spare == 0).then_some(number));
        }
        (self.members[index].choice.rungs, self.members[index].cost) =
            (rungs, ladder.up_to(rungs).1);
        if let Some(site) = ladder.site {
            _ = if rungs > 0 {
                self.tenants.insert(site, index)
            } else {
                self.tenants.remove(&site)
            };
        }
        if !grows {
            self.free_from[before.ladder] = self.step + self.random.usize(TABU_STEPS);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cheapest_radars_for_a_row_of_points_are_found() {
        // Each of 30 points has a stand, which costs 4 and the square of its range.
        let ladder = |stand: u32| {
            let mut rows = Vec::from_iter(0..30_u32);
            rows.sort_by_key(|row| row.abs_diff(stand));
            let held = |range| rows.partition_point(|row| row.abs_diff(stand) <= range);
            let rungs = (0..15).map(|range| (held(range), 4.0 + f64::from(range * range)));
            Ladder { site: None, rungs: rungs.collect(), rows }
        };
        let start = Vec::from_iter((0..30).map(|ladder| Choice { ladder, rungs: 1 }));
        let mut search = RowWeighting::new((0..30).map(ladder).collect(), &[1; 30], &start, 0);
        let effort = Effort { work: 100_000_000, enough: 48.0, gain: 1e-6 };
        let found = search.run(120.0, effort, Control::until_gap(0.0)).unwrap();
        let radars = || found.iter().map(|it| search.ladders[it.ladder].up_to(it.rungs));
        assert!((0..30).all(|row| radars().any(|(held, _)| held.contains(&row))));
        // No radar watches a point for less than one of range 2 does, which watches five for 8.
        assert_eq!(radars().map(|(_, cost)| cost).sum::<f64>(), 48.0);
    }
}
