//! Every disk that can be drawn: finds those that weights favour, and makes weights a certificate.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{
    rules::{Loss, Rules},
    table::{Demand, Run, RunColumn, push_run, running_sums},
    targets::Weighted,
    totals::{COST, RADARS, Totals, charge},
};
use crate::solve::{
    bits::rising,
    cover::{
        certificate,
        covering::{Covering, Stoppable},
        disk::Disk,
        listing::{self, Wanted},
        pricing,
        rows::Rows,
    },
    instance::{Ending, Prices},
};

/// Pricing needs money to have a price. Where it has none, the dearest disk pays this share of
/// the price of a radar.
const NOMINAL_PRICE: f64 = 1e-11;

/// Weights on rows, such that no disk holds more than the prices ask for it and its site's excess.
#[derive(Clone, Default)]
pub struct Duals {
    pub prices: Totals,
    pub weights: Vec<f64>,
    /// By site, with one radar to a site and it is not 0.
    pub excesses: FxHashMap<u32, f64>,
}

impl Duals {
    /// What the priced totals of every plan add up to, at least.
    pub fn held(&self, demand: &Demand) -> f64 {
        let rows = self.weights.iter().zip(&demand.radars).enumerate();
        let paid =
            rows.map(|(row, (y, &k))| (y * f64::from(k)).min(demand.penalty(&self.prices, row)));
        paid.sum::<f64>() - self.excesses.values().sum::<f64>()
    }

    /// Gives each column's reduced cost, or a trifle less.
    pub fn reduced_costs(&self) -> impl Fn(&RunColumn) -> f64 + Sync {
        let running = running_sums(&self.weights);
        let rounding = f64::EPSILON * running[self.weights.len()];
        move |column| {
            let excess = self.excesses.get(&column.disk.site).unwrap_or(&0.0);
            let held = column.sum(&running) + rounding * column.len() as f64;
            charge(&self.prices, column.disk.cost) + excess - held
        }
    }

    /// Lowers a column's weights until it does not hold too much.
    fn lower_to(&mut self, column: &RunColumn) {
        let held: f64 = column.rows().map(|row| self.weights[row]).sum();
        let factor = charge(&self.prices, column.disk.cost) / held;
        if factor < 1.0 {
            column.rows().for_each(|row| self.weights[row] *= factor);
        }
    }

    /// The columns that hold too much, the worst first.
    fn overfull(&self, columns: &[RunColumn]) -> Vec<(f64, RunColumn)> {
        let reduced = self.reduced_costs();
        let overfull = |column: &RunColumn| {
            let reduced = reduced(column);
            (reduced < 0.0).then(|| (-reduced, column.clone()))
        };
        let mut found: Vec<_> = columns.par_iter().with_min_len(512).filter_map(overfull).collect();
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        found
    }
}

/// Columns by rising reduced cost, each with that cost or less.
pub struct Ranking {
    pub columns: Vec<(f64, RunColumn)>,
    /// No other disk has a lower reduced cost.
    pub margin: f64,
}

impl Ranking {
    fn new(columns: &[RunColumn], certificate: &Duals, margin: f64) -> Self {
        let reduced = certificate.reduced_costs();
        let mut columns: Vec<_> = columns.iter().map(|at| (reduced(at), at.clone())).collect();
        columns.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self { columns, margin }
    }

    /// The margin of the first columns alone.
    pub fn margin_after(&self, count: usize) -> f64 {
        self.columns.get(count).map_or(self.margin, |&(reduced, _)| reduced.min(self.margin))
    }

    pub fn truncate(&mut self, count: usize) {
        self.margin = self.margin_after(count);
        self.columns.truncate(count);
    }
}

pub struct DiskSupply<'a> {
    pub covering: Covering<'a>,
    /// Its rows are the covering's targets, and then one for each run, which any of its members holds.
    pub demand: Demand,
    members: Vec<Vec<u32>>,
    /// For each target, the rows of its runs. Empty if there are none.
    runs_of: Vec<Vec<Run>>,
    /// For each total, whether the goal cares about it.
    counts: Vec<bool>,
    /// Every disk, where sites offer a few ranges each.
    listed: Option<Vec<RunColumn>>,
    /// Otherwise disks are searched as for a cover, over these rows.
    rows: Option<Rows>,
}

impl<'a> DiskSupply<'a> {
    /// The covering is that of the targets' instance.
    pub fn new(targets: &Weighted, mut covering: Covering<'a>) -> Self {
        let (goal, count) = (targets.goal, covering.targets.len());
        let (mut demand, rows) =
            (targets.demand(&covering, 0..count), targets.numbers(&covering, 0..count));
        let members = Vec::from_iter(targets.runs(&rows).into_iter().map(|run| run.1));
        let mut runs_of = vec![Vec::new(); if members.is_empty() { 0 } else { count }];
        let mut rules = Rules { one_per_site: covering.one_per_site, ..Rules::default() };
        for (run, row) in members.iter().zip(count as u32..) {
            run.iter().for_each(|&at| push_run(&mut runs_of[at as usize], [row, row + 1]));
            let needs = || run.iter().map(|&at| covering.demands[at as usize]);
            rules.runs.extend((needs().max() > Some(1)).then(|| run.clone()));
            demand.weights.push(1.0);
            demand.radars.push(needs().min().unwrap_or(1));
            demand.totals.push(targets.whole as u32);
        }
        rules.loss = goal.max_loss.map(|loss| {
            let (mut stakes, mut least) = (vec![0.0; demand.len()], demand.radars.clone());
            for (target, row) in
                rows.iter().enumerate().filter_map(|(at, row)| Some((at, (*row)? as usize)))
            {
                stakes[row] += goal.weight(target);
                least[row] *= u32::from(targets.needs_a_radar(target));
            }
            let existing =
                loss.existing.iter().map(|seen| rising(seen.iter().filter_map(|&at| rows[at])));
            Loss { most: loss.weight, stakes, least, existing: existing.collect() }
        });
        for quota in goal.quotas.iter().filter(|quota| quota.most > 0) {
            let stands = covering.instance.stands.list();
            let holds = |stand: u32| quota.holds(stands[stand as usize].site);
            let pieces =
                covering.stands.pieces().iter().filter(|piece| piece.stand.is_some_and(holds));
            rules.quotas.push((rising(pieces.map(|piece| piece.site)), quota.most));
        }
        covering.has_site_limits = !rules.quotas.is_empty() || rules.loss.is_some();
        demand.rules = rules;
        let counts = (0..demand.total_count).map(|total| targets.limits.counts(total)).collect();
        Self { covering, demand, members, runs_of, counts, listed: None, rows: None }
    }

    /// Whether it makes any difference to miss a row, but for the rules.
    pub fn matters(&self, row: usize) -> bool {
        self.counts[self.demand.totals[row] as usize] && self.demand.weights[row] > 0.0
    }

    /// The targets by which a row can be held.
    pub fn targets(&self, row: usize) -> impl Iterator<Item = usize> {
        let members = row.checked_sub(self.covering.targets.len()).map(|run| &self.members[run]);
        let own = members.is_none().then_some(row);
        members.into_iter().flatten().map(|&target| target as usize).chain(own)
    }

    /// The nearest of those that a disk holds.
    pub fn target(&self, row: usize, disk: &Disk) -> usize {
        if row < self.covering.targets.len() {
            return row;
        }
        let distance =
            |&at: &usize| self.covering.targets.point(at).distance_squared(disk.centre).to_bits();
        self.targets(row)
            .filter(|&at| self.covering.holds(disk, at))
            .min_by_key(distance)
            .unwrap_or(0)
    }

    /// Weights on the targets, and the prices that go with them.
    pub fn certificate(&self, mut weights: Vec<f64>, given: Prices) -> Duals {
        weights.resize(self.demand.len(), 0.0);
        let prices = self.demand.prices(&weights, given);
        Duals { prices, weights, ..Duals::default() }
    }

    /// Weights on the targets alone, where each member of a run carries what `part` makes of the run's
    /// weight and its length.
    fn on_targets(&self, weights: &[f64], part: impl Fn(f64, f64) -> f64) -> Vec<f64> {
        let (own, of_runs) = weights.split_at(self.covering.targets.len());
        let mut own = own.to_vec();
        for (run, &weight) in self.members.iter().zip(of_runs) {
            run.iter().for_each(|&target| own[target as usize] += part(weight, run.len() as f64));
        }
        own
    }

    pub fn column(&self, disk: Disk) -> RunColumn {
        let (covering, mut runs) = (&self.covering, Vec::new());
        covering.targets.in_ring(disk.centre, [-1.0, disk.radius * disk.radius], &mut |run| {
            if covering.has_sight() {
                for row in run.filter(|&row| covering.sees(disk.piece, row)) {
                    push_run(&mut runs, [row as u32, row as u32 + 1]);
                }
            } else {
                push_run(&mut runs, [run.start as u32, run.end as u32]);
            }
        });
        if !self.runs_of.is_empty() {
            let targets =
                runs.iter().flat_map(|&[start, end]| &self.runs_of[start as usize..end as usize]);
            let mut held = Vec::from_iter(targets.flatten().copied());
            held.sort_unstable();
            for [start, end] in held {
                let reached = runs.last().map_or(0, |last| last[1]);
                push_run(&mut runs, [start.max(reached), end.max(reached)]);
            }
        }
        RunColumn { disk, runs: runs.into() }
    }

    /// The columns of those disks that hold a row.
    pub fn columns(&self, disks: &[Disk]) -> Stoppable<Vec<RunColumn>> {
        let column = |&disk: &Disk| self.covering.check().map(|()| self.column(disk));
        let mut columns: Vec<RunColumn> = disks.par_iter().map(column).collect::<Stoppable<_>>()?;
        columns.retain(|column| !column.runs.is_empty());
        Ok(columns)
    }

    /// The disk at its true cost, with all the range that adds nothing to its charge.
    pub fn widened(&self, disk: Disk, prices: &[f64]) -> Disk {
        let (covering, piece) = (&self.covering, self.covering.piece(disk.piece));
        let longest =
            covering.law.longest_range(piece.max_range).unwrap_or(0.0).min(covering.extent);
        let radius = if prices[COST] > 0.0 { disk.radius } else { disk.radius.max(longest) };
        let cost = piece.stand_cost + covering.law.of(radius, piece.max_range);
        covering.widened(Disk { radius, cost, ..disk })
    }

    pub fn is_listed(&self) -> bool {
        self.listed.is_some()
    }

    /// Must come before [`price`](Self::price) and [`list`](Self::list).
    pub fn prepare(&mut self) -> Stoppable<()> {
        if self.listed.is_none() {
            self.listed = self.every_disk().map(|disks| self.columns(&disks)).transpose()?;
        }
        Ok(())
    }

    fn every_disk(&self) -> Option<Vec<Disk>> {
        let covering = &self.covering;
        let (ranges, mut disks) = (covering.fixed_ranges()?, Vec::new());
        for (index, piece) in (0..).zip(covering.stands.pieces()) {
            piece.stand?;
            let disk = |range: &f64| covering.tight_disk(index, piece.start, range * range);
            disks.extend(ranges.iter().filter_map(disk).map(|disk| covering.widened(disk)));
        }
        Some(disks)
    }

    /// Runs a search of `cover` with each disk's charge for its cost, both divided by the
    /// unit that it is given.
    fn at_prices<T>(
        &mut self,
        prices: &[f64],
        stride: usize,
        search: impl FnOnce(&Covering, f64, &Rows) -> Stoppable<T>,
    ) -> Stoppable<T> {
        let unit = self.unit(prices);
        let count = self.covering.targets.len();
        let every = |stride| Rows::of_each(&self.covering, (0..count).step_by(stride).collect());
        let rows =
            if stride > 1 { &every(stride) } else { &*self.rows.get_or_insert_with(|| every(1)) };
        self.covering.surcharge = prices[RADARS] / unit;
        let found = search(&self.covering, unit, rows);
        self.covering.surcharge = 0.0;
        found
    }

    fn unit(&self, prices: &[f64]) -> f64 {
        if prices[COST] > 0.0 {
            return prices[COST];
        }
        NOMINAL_PRICE * prices[RADARS] / self.covering.dearest()
    }

    /// Finds columns that hold more of the `trial`'s weights than they are charged, to within the share
    /// `tolerance`, and makes the trial a certificate. With a `stride` above 1, one row stands for so
    /// many, which is much quicker but gives no true certificate.
    pub fn price(
        &mut self,
        mut trial: Duals,
        tolerance: f64,
        stride: usize,
    ) -> Stoppable<(Vec<RunColumn>, Duals)> {
        if let Some(all) = &self.listed {
            let overfull = trial.overfull(all);
            for (turn, (excess, column)) in overfull.iter().enumerate() {
                self.covering.check_now_and_then(turn)?;
                if self.covering.one_per_site {
                    trial.excesses.entry(column.disk.site).or_insert(*excess);
                } else {
                    trial.lower_to(column);
                }
            }
            return Ok((overfull.into_iter().map(|it| it.1).collect(), trial));
        }
        // Pricing knows only points. A disk that holds a run holds one member's part of it at least.
        let (prices, spread) =
            (trial.prices.clone(), self.on_targets(&trial.weights, |y, length| y / length));
        let mut factors = Vec::with_capacity(spread.len());
        let disks = self.at_prices(&prices, stride, |covering, unit, rows| {
            let weights =
                Vec::from_iter(spread.chunks(stride).map(|block| block.iter().sum::<f64>() / unit));
            let (disks, lowered) = pricing::price(covering, rows, &weights, tolerance)?;
            for (&before, after) in weights.iter().zip(lowered.weights) {
                factors.extend(std::iter::repeat_n(
                    if before > 0.0 { after / before } else { 0.0 },
                    stride,
                ));
            }
            trial.excesses = lowered.excesses.iter().map(|(&at, by)| (at, by * unit)).collect();
            Ok(disks)
        })?;
        for (row, weight) in trial.weights.iter_mut().enumerate() {
            let least = self.targets(row).map(|target| factors[target]).fold(1.0, f64::min);
            *weight *= least / self.targets(row).count().max(1) as f64;
        }
        if prices[COST] == 0.0 {
            trial.prices[RADARS] *= 1.0 + NOMINAL_PRICE;
        }
        Ok((self.found(disks, &prices)?, trial))
    }

    fn found(&self, disks: Vec<Disk>, prices: &[f64]) -> Stoppable<Vec<RunColumn>> {
        self.columns(&disks.into_iter().map(|disk| self.widened(disk, prices)).collect::<Vec<_>>())
    }

    /// About `most` columns of the least reduced cost, or all if they are `most_if_all`, but none
    /// above `room`. The search for their margin starts from `guess`.
    pub fn list(
        &mut self,
        certificate: &Duals,
        [guess, room]: [f64; 2],
        most: usize,
        most_if_all: usize,
    ) -> Stoppable<Ranking> {
        if let Some(all) = &self.listed {
            let mut listing = Ranking::new(all, certificate, f64::INFINITY);
            let useful = listing.columns.partition_point(|at| at.0 <= room);
            listing.truncate(if useful <= most_if_all { useful } else { useful.min(most) });
            return Ok(listing);
        }
        let weights = self.on_targets(&certificate.weights, |weight, _| weight);
        let (disks, margin) = self.at_prices(&certificate.prices, 1, |covering, unit, rows| {
            let scaled = certificate::Certificate {
                weights: weights.iter().map(|weight| weight / unit).collect(),
                excesses: certificate.excesses.iter().map(|(&at, by)| (at, by / unit)).collect(),
                ..Default::default()
            };
            let margins = [guess.min(room) / unit, room / unit];
            let wanted = Wanted { margins, typical_cost: margins[0], counts: [most; 2] };
            match listing::list(covering, rows, &scaled, wanted) {
                Err(Ending::Exhausted) => Ok((Vec::new(), 0.0)),
                listed => listed.map(|listing| (listing.disks, listing.margin * unit)),
            }
        })?;
        // Where money has no price, a nominal one was charged that the certificate does not ask.
        let is_nominal = f64::from(certificate.prices[COST] == 0.0);
        let margin = margin - is_nominal * NOMINAL_PRICE * certificate.prices[RADARS];
        Ok(Ranking::new(&self.found(disks, &certificate.prices)?, certificate, margin))
    }
}
