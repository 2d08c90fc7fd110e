//! The limits that have no price: quotas on sites, runs whose rows need several radars, and the most
//! that one failure may lose. The relaxation leaves them out, and drafts and the tree keep them.

use rustc_hash::FxHashSet;

use super::totals::LIMIT_SLACK;
use crate::solve::{bits::rising, mip::Constraint};

/// One round gives so many cuts on loss at most, each broken by this share of the limit at least.
const MOST_CUTS: usize = 12;
const LEAST_BREACH: f64 = 1e-7;

#[derive(Clone, Default)]
pub struct Rules {
    pub one_per_site: bool,
    /// Sites of the search, rising, and the most radars on them.
    pub quotas: Vec<(Vec<u32>, u32)>,
    /// Of each of these sets of rows, one is watched.
    pub runs: Vec<Vec<u32>>,
    pub loss: Option<Loss>,
}

/// A row is *fragile* while the new radars on it are just its `least`.
#[derive(Clone, Default)]
pub struct Loss {
    /// The most that the fragile rows of any one radar may weigh.
    pub most: f64,
    /// By row: its weight, and that number.
    pub stakes: Vec<f64>,
    pub least: Vec<u32>,
    /// The rows of each existing radar.
    pub existing: Vec<Vec<u32>>,
}

/// A broken rule, which one more radar on `enough` of these rows' weights would help to keep.
pub struct Want {
    pub rows: Vec<(usize, f64)>,
    pub enough: f64,
    /// The place in the plan of the radar at fault.
    pub radar: Option<usize>,
}

impl Rules {
    /// Whether there are none but that of one radar to a site, which has a price.
    pub fn is_empty(&self) -> bool {
        self.quotas.is_empty() && !self.need_spare_radars()
    }

    /// Whether a radar may be needed although every row is watched, or missed, without it.
    pub fn need_spare_radars(&self) -> bool {
        !self.runs.is_empty() || self.loss.is_some()
    }

    /// The same rules over `count` merged rows, given the new number of each old one.
    pub fn merged(&self, new_rows: &[u32], count: usize) -> Self {
        let renumbered = |sets: &[Vec<u32>]| {
            let renumber = |set: &Vec<u32>| rising(set.iter().map(|&row| new_rows[row as usize]));
            let mut sets = Vec::from_iter(sets.iter().map(renumber));
            sets.sort_unstable();
            sets.dedup();
            sets
        };
        let loss = self.loss.as_ref().map(|loss| {
            let (mut stakes, mut least) = (vec![0.0; count], vec![0; count]);
            for (old, &new) in new_rows.iter().enumerate() {
                stakes[new as usize] += loss.stakes[old];
                least[new as usize] = loss.least[old];
            }
            Loss { most: loss.most, stakes, least, existing: renumbered(&loss.existing) }
        });
        Self { quotas: self.quotas.clone(), runs: renumbered(&self.runs), loss, ..*self }
    }

    pub fn keep_quotas(&self, sites: impl Iterator<Item = u32> + Clone) -> bool {
        self.quotas.iter().all(|(quota, most)| {
            sites.clone().filter(|site| quota.binary_search(site).is_ok()).count() <= *most as usize
        })
    }

    /// The other rules that a plan breaks, given the rows of each of its radars, and the radars that
    /// each row has and needs.
    pub fn wants<'a, Rows: Iterator<Item = usize>>(
        &'a self,
        plan: impl Iterator<Item = Rows> + 'a,
        [seen, needed]: [&'a [u32]; 2],
    ) -> impl Iterator<Item = Want> + 'a {
        let short = move |&row: &u32| needed[row as usize].saturating_sub(seen[row as usize]);
        let of_run = move |run: &Vec<u32>| {
            let least = run.iter().map(short).min().filter(|&least| least > 0)?;
            let nearest = run.iter().filter(|row| short(row) == least);
            Some(Want {
                rows: nearest.map(|&row| (row as usize, 1.0)).collect(),
                enough: 1.0,
                radar: None,
            })
        };
        let of_losses = self.loss.as_ref().map(|loss| {
            let new =
                plan.enumerate().filter_map(|(place, rows)| loss.want(rows, seen, Some(place)));
            let old = |rows: &Vec<u32>| loss.want(rows.iter().map(|&row| row as usize), seen, None);
            new.chain(loss.existing.iter().filter_map(old))
        });
        of_losses.into_iter().flatten().chain(self.runs.iter().filter_map(of_run))
    }
}

/// Products with a table's matrix: sums over the columns of each row, and over the rows of each column.
pub type Products<'a> = [&'a dyn Fn(&[f64]) -> Vec<f64>; 2];

impl Loss {
    fn want(
        &self,
        rows: impl Iterator<Item = usize>,
        seen: &[u32],
        radar: Option<usize>,
    ) -> Option<Want> {
        let fragile = rows.filter(|&row| seen[row] == self.least[row]);
        let rows = Vec::from_iter(fragile.map(|row| (row, self.stakes[row])));
        let lost: f64 = rows.iter().map(|row| row.1).sum();
        (lost > self.allowed()).then_some(Want { rows, enough: lost - self.most, radar })
    }

    fn allowed(&self) -> f64 {
        self.most * (1.0 + LIMIT_SLACK)
    }

    /// Cuts that these values of the columns, and of missing each row, break.
    ///
    /// A row with the least number d is fragile at least to the extent u = (d + 1)(1 - missed) - seen.
    /// In any set S, each fragile row is lost with d radars, and no radar loses more than the limit or
    /// than it holds. So Σ d w u ≤ Σ min(limit, w(S ∩ column)) x, and for an existing radar Σ w u ≤ limit.
    pub fn cuts(
        &self,
        [by_row, by_column]: Products,
        shares: &[f64],
        missed: &[f64],
    ) -> Vec<Constraint> {
        let (seen, rows) = (by_row(shares), 0..self.stakes.len());
        let least = |row: usize| f64::from(self.least[row]);
        let may_miss = |row: usize| f64::from(self.least[row] > 0);
        let fragile =
            |row: usize| (least(row) + 1.0) * (1.0 - may_miss(row) * missed[row]) - seen[row];
        let mut sets = Vec::new();
        for existing in &self.existing {
            let mut stakes = vec![0.0; rows.len()];
            let held = existing.iter().map(|&row| row as usize).filter(|&row| fragile(row) > 0.0);
            held.for_each(|row| stakes[row] = self.stakes[row]);
            sets.push((stakes, vec![0.0; shares.len()], self.allowed()));
        }
        // The best set for some columns that are taken to reach the limit, and those that then do.
        let used = (0..shares.len()).filter(|&column| shares[column] > 0.01);
        for first in used.map(Some).chain([None]) {
            let is_light = |column: usize| first.is_some_and(|first| first != column);
            let mut light =
                Vec::from_iter((0..shares.len()).map(|at| shares[at] * f64::from(is_light(at))));
            for _ in 0..2 {
                let paid = by_row(&light);
                let gains = |row: usize| least(row) * fragile(row) > paid[row] + 1e-9;
                let stakes = Vec::from_iter(
                    rows.clone().map(|row| self.stakes[row] * f64::from(gains(row))),
                );
                let held = Vec::from_iter(
                    by_column(&stakes).into_iter().map(|held| held.min(self.allowed())),
                );
                light = shares
                    .iter()
                    .zip(&held)
                    .map(|(x, &held)| x * f64::from(held < self.most))
                    .collect();
                sets.push((rows.clone().map(|row| least(row) * stakes[row]).collect(), held, 0.0));
            }
        }
        let breach = |(stakes, held, spare): &(Vec<f64>, Vec<f64>, f64)| {
            let lost: f64 = rows.clone().map(|row| stakes[row] * fragile(row)).sum();
            let breach =
                lost - spare - held.iter().zip(shares).map(|(held, x)| held * x).sum::<f64>();
            if breach > LEAST_BREACH * self.most.max(1e-3 * lost) { breach / lost } else { 0.0 }
        };
        let mut sets = Vec::from_iter(
            sets.into_iter().map(|set| (breach(&set), set)).filter(|set| set.0 > 0.0),
        );
        sets.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut met = FxHashSet::default();
        sets.retain(|(breach, _)| met.insert(breach.to_bits()));
        let cut = |(_, (stakes, held, spare)): (f64, (Vec<f64>, Vec<f64>, f64))| {
            let asked = |row: usize| stakes[row] * (least(row) + 1.0);
            let side = rows.clone().map(asked).sum::<f64>() * (1.0 - LIMIT_SLACK) - spare;
            let columns =
                by_column(&stakes).into_iter().zip(held).map(|(stake, held)| stake + held);
            let factors = columns.chain(rows.clone().map(|row| may_miss(row) * asked(row)));
            let terms = (0..).zip(factors.map(|factor| factor.min(side)));
            let terms = terms.filter(|term| term.1 > LIMIT_SLACK * side).collect();
            Constraint { terms, least: side * (1.0 - 1e-10), is_whole: false }
        };
        sets.into_iter().take(MOST_CUTS).map(cut).collect()
    }
}
