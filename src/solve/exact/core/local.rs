//! Local search with row weighting, after Gao, Yao, Weise and Li. A heuristic.
//!
//! It keeps a set of columns that costs less than the best cover, and swaps columns until no row
//! is short. Rows that stay short gain weight, which draws the search out of every local optimum.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::reduce::Matrix;
use crate::solve::exact::{covering::Covering, disk::ROUNDING};

/// A step weighs up this many of a row's holders at most. More make better but slower steps.
const SAMPLE: usize = 48;

/// A column that was removed stays out for so many steps.
const TABU_STEPS: std::ops::Range<u64> = 2..6;

/// The work of looking at one entry of the matrix.
const WORK_OF_AN_ENTRY: usize = 4;

/// One copy of a column in the present set.
#[derive(Clone, Copy)]
struct Member {
    column: u32,
    cost: f64,
    /// The weight of its rows that have no radar to spare.
    loss: f64,
    since: u64,
    /// The part of `loss` that the column being weighed up would take over.
    relief: f64,
}

#[derive(Clone)]
struct Row {
    /// Its members less its demand.
    spare: i32,
    weight: f64,
    members: Vec<u32>,
}

pub struct LocalSearch {
    rows: Vec<Row>,
    /// For each row its holders, likeliest first, and the cost of the cheapest, by which its weight grows.
    holders: Vec<(Vec<u32>, f64)>,
    members: Vec<Member>,
    /// The member on each site, where sites bind.
    tenants: FxHashMap<u32, u32>,
    /// Every row that is short, and some that no longer are.
    short: Vec<u32>,
    /// For each column, the step from which it may be added.
    free_from: Vec<u64>,
    step: u64,
    random: Rng,
    sites_bind: bool,
}

impl LocalSearch {
    pub fn new(covering: &Covering, matrix: &Matrix) -> Self {
        let ranked = |mut holders: Vec<u32>| {
            let waste = |column: u32| matrix.reduced_costs[column as usize];
            holders.sort_by(|&a, &b| waste(a).total_cmp(&waste(b)));
            let costs = holders.iter().map(|&column| matrix.columns[column as usize].disk.cost);
            let least = costs.filter(|&cost| cost > 0.0).reduce(f64::min).unwrap_or(1.0);
            (holders, least)
        };
        let holders: Vec<_> = matrix.holders().into_iter().map(ranked).collect();
        let row = |(&demand, &(_, weight)): (&u32, &(Vec<u32>, f64))| Row {
            spare: -(demand as i32),
            weight,
            members: Vec::new(),
        };
        let mut search = Self {
            rows: matrix.demands.iter().zip(&holders).map(row).collect(),
            members: Vec::new(),
            tenants: FxHashMap::default(),
            short: (0..holders.len() as u32).collect(),
            free_from: vec![0; matrix.columns.len()],
            step: 0,
            random: Rng::with_seed(matrix.columns.len() as u64),
            sites_bind: covering.sites_bind(),
            holders,
        };
        for (column, &copies) in (0..).zip(&matrix.copies) {
            (0..copies).for_each(|_| search.add(matrix, column));
        }
        search
    }

    /// The copies of each column in a cheaper cover than the matrix's own, if it finds one.
    /// It ends early with a cover that costs no more than `enough`, or when told to stop.
    pub fn run(
        &mut self,
        covering: &Covering,
        matrix: &Matrix,
        work: usize,
        enough: f64,
    ) -> Option<Vec<u32>> {
        let (mut best, mut limit) = (None, matrix.cost_of(&matrix.copies) * (1.0 - ROUNDING));
        let mut done = 0;
        while done < work
            && limit > enough
            && covering.check_now_and_then(self.step as usize).is_ok()
        {
            self.step += 1;
            while self.cost() >= limit
                && let Some((member, _)) = self.least_useful()
            {
                self.remove(matrix, member);
            }
            self.short.sort_unstable();
            self.short.dedup();
            self.short.retain(|&row| self.rows[row as usize].spare < 0);
            if self.short.is_empty() {
                let copies = best.insert(vec![0; matrix.columns.len()]);
                self.members.iter().for_each(|member| copies[member.column as usize] += 1);
                limit = self.cost() * (1.0 - ROUNDING);
                continue;
            }
            for &row in &self.short {
                let (growth, row) = (self.holders[row as usize].1, &mut self.rows[row as usize]);
                row.weight += growth;
                row.members.iter().for_each(|&member| self.members[member as usize].loss += growth);
            }
            let row = self.short[self.random.usize(..self.short.len())];
            done += WORK_OF_AN_ENTRY * (self.serve(matrix, row as usize) + self.members.len() + 50);
        }
        best
    }

    fn cost(&self) -> f64 {
        self.members.iter().map(|member| member.cost).sum()
    }

    /// The member that loses least weight for what it saves, and that ratio. The newest comes last.
    fn least_useful(&self) -> Option<(usize, f64)> {
        let costly = self.members.iter().enumerate().filter(|(_, member)| member.cost > 0.0);
        let key = |member: &Member| {
            (member.since + 1 >= self.step, member.loss / member.cost, member.since)
        };
        let keyed = costly.map(|(index, member)| (index, key(member)));
        let least = keyed.reduce(|least, other| if other.1 < least.1 { other } else { least })?;
        Some((least.0, least.1.1))
    }

    /// Adds the best holder of a short row, in place of a member if that pays. Counts the entries seen.
    fn serve(&mut self, matrix: &Matrix, row: usize) -> usize {
        // What a unit of cost is worth in weight.
        let rate = self.least_useful().map_or(0.0, |(_, rate)| rate.max(0.0));
        let count = self.holders[row].0.len();
        let (mut best, mut best_key, mut entries) = (None, (f64::MIN, 0), 0);
        let mut relieved = Vec::new();
        for draw in 0..count.min(SAMPLE) {
            let rank = if count <= SAMPLE {
                draw
            } else {
                (count as f64 * self.random.f64().powi(2)) as usize
            };
            let index = self.holders[row].0[rank];
            let (column, free_from) =
                (&matrix.columns[index as usize], self.free_from[index as usize]);
            let tenant = self.tenants.get(&column.disk.site).map(|&member| member as usize);
            let is_futile = |member: usize| self.rows[row].members.contains(&(member as u32));
            if free_from > self.step || tenant.is_some_and(is_futile) {
                continue;
            }
            entries += column.rows.len() + 10;
            let mut gain = -rate * column.disk.cost;
            for held in column.rows.iter().map(|&row| &self.rows[row as usize]) {
                if held.spare < 0 {
                    gain += held.weight;
                } else if held.spare == 0 {
                    entries += 2 * held.members.len();
                    for &member in &held.members {
                        let relief = &mut self.members[member as usize].relief;
                        if *relief == 0.0 {
                            relieved.push(member as usize);
                        }
                        *relief += held.weight;
                    }
                }
            }
            let saving = |member: usize| {
                let Member { cost, loss, relief, .. } = self.members[member];
                (Some(member), rate * cost - loss + relief)
            };
            let is_settled = |member: &usize| self.members[*member].since + 1 < self.step;
            let (leaving, saved) = tenant.map(saving).unwrap_or_else(|| {
                let savings = relieved.iter().copied().filter(is_settled).map(saving);
                savings.fold((None, 0.0), |best, other| if other.1 > best.1 { other } else { best })
            });
            relieved.drain(..).for_each(|member| self.members[member].relief = 0.0);
            // Ties go to the column that has been out longest.
            let key = (gain + saved, self.step - free_from);
            if key > best_key {
                (best, best_key) = (Some((index, leaving)), key);
            }
        }
        if let Some((column, leaving)) = best {
            leaving.into_iter().for_each(|member| self.remove(matrix, member));
            self.add(matrix, column);
        }
        entries
    }

    fn add(&mut self, matrix: &Matrix, index: u32) {
        let (column, number) = (&matrix.columns[index as usize], self.members.len() as u32);
        let mut loss = 0.0;
        for &row in &column.rows {
            let row = &mut self.rows[row as usize];
            row.spare += 1;
            if row.spare <= 0 {
                loss += row.weight;
            } else if row.spare == 1 {
                row.members
                    .iter()
                    .for_each(|&other| self.members[other as usize].loss -= row.weight);
            }
            row.members.push(number);
        }
        if self.sites_bind {
            let evicted = self.tenants.insert(column.disk.site, number);
            debug_assert!(evicted.is_none());
        }
        self.members.push(Member {
            column: index,
            cost: column.disk.cost,
            loss,
            since: self.step,
            relief: 0.0,
        });
    }

    fn remove(&mut self, matrix: &Matrix, member: usize) {
        let index = self.members[member].column as usize;
        self.free_from[index] = self.step + self.random.u64(TABU_STEPS);
        self.tenants.remove(&matrix.columns[index].disk.site);
        for &number in &matrix.columns[index].rows {
            let row = &mut self.rows[number as usize];
            row.members.retain(|&other| other as usize != member);
            row.spare -= 1;
            if row.spare == 0 {
                row.members
                    .iter()
                    .for_each(|&other| self.members[other as usize].loss += row.weight);
            } else if row.spare == -1 {
                self.short.push(number);
            }
        }
        // The last member takes its number.
        self.members.swap_remove(member);
        if let Some(moved) = self.members.get(member) {
            let (column, last) =
                (&matrix.columns[moved.column as usize], self.members.len() as u32);
            for &row in &column.rows {
                let members = self.rows[row as usize].members.iter_mut();
                members.filter(|other| **other == last).for_each(|other| *other = member as u32);
            }
            self.tenants.entry(column.disk.site).and_modify(|tenant| *tenant = member as u32);
        }
    }
}
