//! Every disk that can be drawn: finds those that weights favour, and makes weights a certificate.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{
    goal::{COST, MISSED, RADARS, Standing, Totals, charge},
    table::{Column, Demand, SiteRule, push_run, running_sums},
};
use crate::{
    scene::cost::CostLaw,
    solve::exact::{
        certificate,
        covering::{Covering, Stoppable},
        disk::Disk,
        pricing,
        rows::Rows,
    },
};

/// Pricing needs money to have a price. Where it has none, the dearest disk pays this share of
/// the price of a radar.
const NOMINAL_PRICE: f64 = 1e-11;

/// So many columns are remembered, and one is tried again if it holds this share too much.
const MOST_RECALLED: usize = 20_000;
const CLEAR_EXCESS: f64 = 0.002;

/// Weights on rows, such that no disk holds more than the prices ask for it and its site's excess.
#[derive(Clone, Default)]
pub struct Certificate {
    pub prices: Totals,
    pub weights: Vec<f64>,
    /// By site, where sites bind and it is not 0.
    pub excesses: FxHashMap<u32, f64>,
}

impl Certificate {
    /// What the priced totals of every plan add up to, at least.
    pub fn held(&self, demand: &Demand) -> f64 {
        let rows = self.weights.iter().zip(&demand.weights).zip(&demand.radars);
        let paid =
            rows.map(|((y, weight), &k)| (y * f64::from(k)).min(self.prices[MISSED] * weight));
        paid.sum::<f64>() - self.excesses.values().sum::<f64>()
    }

    /// Gives each column's reduced cost, or a trifle less.
    pub fn reduced_costs(&self) -> impl Fn(&Column) -> f64 + Sync {
        let running = running_sums(&self.weights);
        let rounding = f64::EPSILON * running[self.weights.len()];
        move |column| {
            let excess = self.excesses.get(&column.disk.site).unwrap_or(&0.0);
            let held = column.sum(&running) + rounding * column.len() as f64;
            charge(&self.prices, column.disk.cost) + excess - held
        }
    }

    /// Lowers the weights until none of these columns holds too much.
    fn lower_to(&mut self, columns: &[Column]) {
        for column in columns {
            let held: f64 = column.rows().map(|row| self.weights[row]).sum();
            let factor = charge(&self.prices, column.disk.cost) / held;
            if factor < 1.0 {
                column.rows().for_each(|row| self.weights[row] *= factor);
            }
        }
    }

    /// The columns that hold too much, the worst first.
    fn overfull(&self, columns: &[Column]) -> Vec<(f64, Column)> {
        let reduced = self.reduced_costs();
        let overfull = |column: &Column| {
            let reduced = reduced(column);
            (reduced < 0.0).then(|| (-reduced, column.clone()))
        };
        let mut found: Vec<_> = columns.par_iter().with_min_len(512).filter_map(overfull).collect();
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        found
    }
}

/// Columns by rising reduced cost, each with that cost or less.
pub struct Listing {
    pub columns: Vec<(f64, Column)>,
    /// No other disk has a lower reduced cost.
    pub margin: f64,
}

impl Listing {
    fn new(columns: &[Column], certificate: &Certificate, margin: f64) -> Self {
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

pub type Report<'a> = &'a (dyn Fn(Standing) + Sync);

pub struct Supply<'a> {
    pub covering: Covering<'a>,
    /// By the covering's targets, which are the rows of every column here.
    pub demand: Demand,
    pub site_rule: SiteRule,
    pub report: Report<'a>,
    /// Every disk, where sites offer a few ranges each.
    listed: Option<Vec<Column>>,
    /// Otherwise disks are searched as the exact method searches them, over these rows.
    rows: Option<Rows>,
    /// The latest columns that those searches found.
    past: Vec<Column>,
}

impl<'a> Supply<'a> {
    /// `weights` are by the instance's targets. No two of the covering's may be alike.
    pub fn new(covering: Covering<'a>, weights: &[f64], report: Report<'a>) -> Self {
        let weights = covering.targets.origin.iter().map(|&at| weights[at as usize]).collect();
        let site_rule = match (covering.sites_bind(), covering.one_per_site) {
            (true, _) => SiteRule::Binding,
            (false, true) => SiteRule::One,
            (false, false) => SiteRule::Any,
        };
        let demand = Demand { weights, radars: covering.demands.clone() };
        Self { covering, demand, site_rule, report, listed: None, rows: None, past: Vec::new() }
    }

    pub fn column(&self, disk: Disk) -> Column {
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
        Column { disk, runs: runs.into() }
    }

    /// The columns of those disks that hold a row.
    fn columns(&self, disks: &[Disk]) -> Stoppable<Vec<Column>> {
        let column = |&disk: &Disk| self.covering.check().map(|()| self.column(disk));
        let mut columns: Vec<Column> = disks.par_iter().map(column).collect::<Stoppable<_>>()?;
        columns.retain(|column| !column.runs.is_empty());
        Ok(columns)
    }

    /// The disk at its true cost, with all the range that adds nothing to its charge.
    pub fn widened(&self, disk: Disk, prices: &Totals) -> Disk {
        let (covering, piece) = (&self.covering, self.covering.piece(disk.piece));
        let longest =
            covering.law.longest_range(piece.max_range).unwrap_or(0.0).min(covering.extent);
        let radius = if prices[COST] > 0.0 { disk.radius } else { disk.radius.max(longest) };
        let cost = piece.stand_cost + covering.law.of(radius, piece.max_range);
        covering.widened(Disk { radius, cost, ..disk })
    }

    /// What every radar costs at least.
    pub fn least_cost(&self) -> f64 {
        self.covering.stands.root().map_or(0.0, |all| self.covering.least_cost(&all, 0.0))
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
        let ranges: Vec<f64> = match covering.law {
            CostLaw::Types(types) => types.iter().map(|kind| kind.range).collect(),
            CostLaw::Power { alpha: 0.0, .. } | CostLaw::Included => vec![0.0],
            _ => return None,
        };
        let mut disks = Vec::new();
        for (index, piece) in (0..).zip(covering.stands.pieces()) {
            piece.stand?;
            let disk = |range: &f64| covering.tight_disk(index, piece.start, range * range);
            disks.extend(ranges.iter().filter_map(disk).map(|disk| covering.widened(disk)));
        }
        Some(disks)
    }

    /// Runs a search of the exact method with each disk's charge for its cost, both divided by the
    /// unit that it is given.
    fn at_prices<T>(
        &mut self,
        prices: &Totals,
        stride: usize,
        search: impl FnOnce(&Covering, f64, &Rows) -> Stoppable<T>,
    ) -> Stoppable<T> {
        let unit = self.unit(prices);
        let every = |stride| Rows::new(&self.covering, (0..self.demand.len()).step_by(stride));
        let rows =
            if stride > 1 { &every(stride) } else { &*self.rows.get_or_insert_with(|| every(1)) };
        debug_assert_eq!(rows.len(), self.demand.len().div_ceil(stride));
        self.covering.surcharge = prices[RADARS] / unit;
        let found = search(&self.covering, unit, rows);
        self.covering.surcharge = 0.0;
        found
    }

    fn unit(&self, prices: &Totals) -> f64 {
        if prices[COST] > 0.0 {
            return prices[COST];
        }
        let covering = &self.covering;
        let dearest = covering.stands.pieces().iter().map(|piece| {
            let reach = covering.law.longest_range(piece.max_range).unwrap_or(0.0);
            piece.stand_cost + covering.law.of(reach.min(covering.extent), piece.max_range)
        });
        let dearest = dearest.filter(|cost| cost.is_finite()).fold(0.0, f64::max);
        NOMINAL_PRICE * prices[RADARS] / if dearest > 0.0 { dearest } else { 1.0 }
    }

    /// Finds columns that hold more of the `trial`'s weights than they are charged, to within the
    /// share `tolerance`, and mends the trial. Of the disks, `known` are the likeliest to. With a `stride`
    /// above 1, one row stands for so many, which is much quicker but gives no true certificate.
    pub fn price(
        &mut self,
        mut trial: Certificate,
        known: &[Column],
        (tolerance, stride): (f64, usize),
    ) -> Stoppable<(Vec<Column>, Certificate)> {
        let binds = self.site_rule == SiteRule::Binding;
        let columns_of = |found: Vec<(f64, Column)>| found.into_iter().map(|(_, at)| at).collect();
        if let Some(all) = &self.listed {
            let overfull = trial.overfull(all);
            for (excess, column) in overfull.iter().filter(|_| binds) {
                trial.excesses.entry(column.disk.site).or_insert(*excess);
            }
            let overfull: Vec<Column> = columns_of(overfull);
            for some in overfull.chunks(64).filter(|_| !binds) {
                self.covering.check()?;
                trial.lower_to(some);
            }
            return Ok((overfull, trial));
        }
        if !binds {
            trial.lower_to(&columns_of(trial.overfull(known)));
        }
        let prices = trial.prices;
        let disks = self.at_prices(&prices, stride, |covering, unit, rows| {
            let blocks = trial.weights.chunks(stride);
            let weights: Vec<f64> = blocks.map(|block| block.iter().sum::<f64>() / unit).collect();
            let (disks, mended) = pricing::price(covering, rows, &weights, tolerance)?;
            for ((block, &before), after) in
                trial.weights.chunks_mut(stride).zip(&weights).zip(mended.weights)
            {
                let factor = if before > 0.0 { after / before } else { 0.0 };
                block.iter_mut().for_each(|weight| *weight *= factor);
            }
            trial.excesses = mended.excesses.iter().map(|(&at, by)| (at, by * unit)).collect();
            Ok(disks)
        })?;
        if prices[COST] == 0.0 {
            trial.prices[RADARS] *= 1.0 + NOMINAL_PRICE;
        }
        let found = self.found(disks, &prices)?;
        self.past.extend(found.iter().cloned());
        self.past.drain(..self.past.len().saturating_sub(MOST_RECALLED));
        Ok((found, trial))
    }

    /// Of the columns that pricing once found, those that now hold clearly too much.
    pub fn recall(&self, trial: &Certificate) -> impl Iterator<Item = Column> + use<> {
        let (prices, overfull) = (trial.prices, trial.overfull(&self.past).into_iter());
        let is_clear = move |(by, column): &(f64, Column)| {
            *by > CLEAR_EXCESS * charge(&prices, column.disk.cost)
        };
        overfull.filter(is_clear).map(|(_, column)| column)
    }

    fn found(&self, disks: Vec<Disk>, prices: &Totals) -> Stoppable<Vec<Column>> {
        self.columns(&disks.into_iter().map(|disk| self.widened(disk, prices)).collect::<Vec<_>>())
    }

    /// About `most` columns of the least reduced cost, but none above `room`. The search for their
    /// margin starts from `guess`.
    pub fn list(
        &mut self,
        certificate: &Certificate,
        [guess, room]: [f64; 2],
        most: usize,
    ) -> Stoppable<Listing> {
        if let Some(all) = &self.listed {
            let mut listing = Listing::new(all, certificate, f64::INFINITY);
            listing.truncate(listing.columns.partition_point(|at| at.0 <= room).min(most));
            return Ok(listing);
        }
        let (disks, margin) = self.at_prices(&certificate.prices, 1, |covering, unit, rows| {
            let scaled = certificate::Certificate {
                weights: certificate.weights.iter().map(|weight| weight / unit).collect(),
                excesses: certificate.excesses.iter().map(|(&at, by)| (at, by / unit)).collect(),
                ..Default::default()
            };
            let (mut best, mut margin, mut has_overflowed) = (None, guess.min(room), false);
            for _ in 0..12 {
                match pricing::cheap_disks(covering, rows, &scaled, margin / unit, most)? {
                    Some(disks) => {
                        let is_last = has_overflowed || margin >= room || 3 * disks.len() > most;
                        best = Some((disks, margin));
                        if is_last {
                            break;
                        }
                        margin = (2.0 * margin).min(room);
                    }
                    None if best.is_some() => break,
                    None => (margin, has_overflowed) = (margin / 3.0, true),
                }
            }
            Ok(best.unwrap_or_default())
        })?;
        // The nominal price of money was charged, but the certificate does not ask it.
        let margin = margin - NOMINAL_PRICE * certificate.prices[RADARS];
        Ok(Listing::new(&self.found(disks, &certificate.prices)?, certificate, margin))
    }
}
