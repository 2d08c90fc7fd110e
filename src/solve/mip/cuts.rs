//! Finds Chvátal-Gomory cuts by Gaussian elimination modulo a small prime: the mod-k cuts of
//! Caprara, Fischetti and Letchford.
//!
//! Add up tight constraints so that the coefficient of every variable in use is a multiple of the
//! prime, and the right side is not. Dividing and rounding up then raises the right side alone.

use std::{collections::BTreeMap, hash::BuildHasher};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::programme::{Constraint, Programme, WHOLE};
use crate::solve::trace::Part;

pub const CUTS: Part = Part("Chvátal-Gomory cuts");

/// A row is strengthened if the values miss the result by this much.
const LEAST_BREACH: f64 = 0.02;

const PRIMES: [u8; 4] = [2, 3, 5, 7];

/// A cut that the shares miss by less would barely move the bound.
const LEAST_VIOLATION: f64 = 0.1;

/// Larger coefficients make the simplex method slow and inexact.
const GREATEST_COEFFICIENT: f64 = 300.0;

/// In one round a constraint goes into this many cuts at most, since more would be near twins.
const MOST_USES: u8 = 4;

/// Cutting ends once so many rounds have together closed less than this share of what was left.
pub struct Patience(pub usize, pub f64);

impl Patience {
    /// `bounds` are those after each round.
    pub fn has_run_out(&self, bounds: &[f64], goal: f64) -> bool {
        let Self(rounds, share) = *self;
        let before = bounds.iter().rev().nth(rounds).zip(bounds.last());
        before.is_some_and(|(before, now)| now - before <= share * (goal - before).abs())
    }
}

/// Whole multiples of constraints, and the number that divides their sum.
#[derive(Clone)]
pub struct Recipe {
    pub add: Vec<(u32, u16)>,
    pub divide: u16,
}

/// Entries modulo the prime, by rising index, without zeros.
type Residues = Vec<(u32, u8)>;

/// A sum of constraints, modulo the prime.
#[derive(Clone)]
struct Sum {
    /// By the variable's rank among those in use.
    left: Residues,
    right: u8,
    parts: Residues,
}

/// A constraint, as far as the variables in use go.
struct Tight {
    number: u32,
    slack: f64,
    /// By rank.
    terms: Vec<(u32, i64)>,
    least: i64,
}

/// Cuts that the values violate, to be appended in this order. They are made of the constraints with
/// these numbers, and `seed` varies them.
pub fn separate(
    programme: &Programme,
    numbers: &[u32],
    values: &[f64],
    seed: usize,
) -> Vec<(Recipe, Constraint)> {
    let mut cuts = strengthened_rows(programme, values);
    cuts.extend(modular(&programme.constraints, numbers, values, seed));
    cuts
}

/// Cuts off values by which one site does the work of several: without any n sites, a row that may be
/// missed but is not is still seen k - n times. Each site that is taken out is one cut.
fn strengthened_rows(programme: &Programme, values: &[f64]) -> Vec<(Recipe, Constraint)> {
    let (constraints, mut cuts) = (&programme.constraints, Vec::new());
    let mut site_of = vec![None; values.len()];
    for site in programme.sites.clone() {
        constraints[site]
            .terms
            .iter()
            .for_each(|term| site_of[term.0 as usize] = Some(site as u32));
    }
    for (number, row) in (0..).zip(&constraints[..programme.sites.start]) {
        let Some((&(missed, k), holders)) = row.terms.split_last().filter(|at| at.0.1 > 1.0) else {
            continue;
        };
        let (mut by_site, mut seen) = (BTreeMap::<u32, f64>::new(), 0.0);
        for &(column, _) in holders.iter().filter(|term| values[term.0 as usize] > 0.0) {
            seen += values[column as usize];
            if let Some(site) = site_of[column as usize] {
                *by_site.entry(site).or_default() += values[column as usize];
            }
        }
        let watched = 1.0 - values[missed as usize];
        let busy = by_site.into_iter().filter(|site| site.1 > watched + WHOLE);
        let busy = Vec::from_iter(busy.take(k as usize - 1));
        let elsewhere = seen - busy.iter().map(|site| site.1).sum::<f64>();
        if (k - busy.len() as f64) * watched <= elsewhere + LEAST_BREACH {
            continue;
        }
        let (mut last, mut holders) = (number, holders.to_vec());
        for ((site, _), left) in busy.into_iter().zip((1..k as u16).rev()) {
            holders.retain(|term| site_of[term.0 as usize] != Some(site));
            let cut =
                Constraint::new([&holders[..], &[(missed, left.into())]].concat(), left.into());
            cuts.push((Recipe { add: vec![(last, left), (site, left)], divide: left + 1 }, cut));
            last = (constraints.len() + cuts.len() - 1) as u32;
        }
    }
    cuts
}

fn modular(
    constraints: &[Constraint],
    numbers: &[u32],
    shares: &[f64],
    seed: usize,
) -> Vec<(Recipe, Constraint)> {
    // What is left of a sum after elimination then lies on the smallest shares, and costs least.
    let mut used: Vec<usize> = (0..shares.len()).filter(|&at| shares[at] > WHOLE).collect();
    used.sort_by(|&a, &b| shares[b].total_cmp(&shares[a]));
    let mut ranks = vec![None; shares.len()];
    (0..).zip(&used).for_each(|(rank, &variable)| ranks[variable] = Some(rank));
    let ranked: Vec<f64> = used.iter().map(|&variable| shares[variable]).collect();

    let tighten =
        |&number: &u32| Tight::new(number, &constraints[number as usize], &ranks, &ranked);
    let mut tight: Vec<Tight> = numbers.iter().filter_map(tighten).collect();
    tight.sort_by_key(|row| {
        let shuffled = FxBuildHasher.hash_one((row.number, seed));
        ((row.slack / WHOLE) as u64, row.terms.len(), shuffled)
    });
    let mut found: Vec<_> =
        PRIMES.iter().flat_map(|&prime| eliminate(&tight, &ranked, prime)).collect();
    found.sort_by(|a, b| b.0.total_cmp(&a.0));

    let mut uses = FxHashMap::<u32, u8>::default();
    let mut sums = vec![0.0; shares.len()];
    let choose = |(_, recipe): (f64, Recipe)| {
        let is_worn = |(number, _): &&(u32, u16)| uses.get(number) >= Some(&MOST_USES);
        if 2 * recipe.add.iter().filter(is_worn).count() > recipe.add.len() {
            return None;
        }
        let cut = recipe.follow(constraints, &mut sums)?;
        for (number, _) in &recipe.add {
            uses.entry(*number).and_modify(|uses| *uses = uses.saturating_add(1)).or_insert(1);
        }
        Some((recipe, cut))
    };
    found.into_iter().filter_map(choose).collect()
}

impl Tight {
    /// None if it is too slack to be of use, or not whole.
    fn new(number: u32, from: &Constraint, ranks: &[Option<u32>], shares: &[f64]) -> Option<Self> {
        let in_use =
            |&(variable, value): &(u32, f64)| Some((ranks[variable as usize]?, value as i64));
        let mut terms: Vec<(u32, i64)> = from.terms.iter().filter_map(in_use).collect();
        terms.sort_unstable();
        let sum: f64 =
            terms.iter().map(|&(rank, value)| shares[rank as usize] * value as f64).sum();
        let slack = (sum - from.least).max(0.0);
        (from.is_whole && slack < 0.7).then_some(Self {
            number,
            slack,
            terms,
            least: from.least as i64,
        })
    }
}

/// The violated cuts that elimination comes across, each with a measure of its promise.
fn eliminate(tight: &[Tight], shares: &[f64], prime: u8) -> Vec<(f64, Recipe)> {
    let residue = |value: i64| value.rem_euclid(i64::from(prime)) as u8;
    let mut pivots: Vec<Option<Sum>> = vec![None; shares.len()];
    let mut found = Vec::new();
    for (index, row) in (0..).zip(tight) {
        let left = row.terms.iter().map(|&(rank, value)| (rank, residue(value)));
        let left = left.filter(|&(_, value)| value > 0).collect();
        let mut sum = Sum { left, right: residue(row.least), parts: vec![(index, 1)] };
        while let Some(&(rank, value)) = sum.left.first()
            && let Some(pivot) = &pivots[rank as usize]
        {
            let cancels = |times: &u8| (value + times * pivot.left[0].1).is_multiple_of(prime);
            sum = sum.plus(pivot, (1..prime).find(cancels).unwrap_or(0), prime);
        }
        found.extend(sum.best_cut(tight, shares, prime));
        if let Some(&(rank, _)) = sum.left.first() {
            pivots[rank as usize] = Some(sum);
        }
    }
    found
}

impl Sum {
    fn plus(&self, other: &Self, times: u8, prime: u8) -> Self {
        Self {
            left: merged(&self.left, &other.left, times, prime),
            right: (self.right + times * other.right) % prime,
            parts: merged(&self.parts, &other.parts, times, prime),
        }
    }

    /// The multiple of this sum whose cut is violated most, if any is.
    fn best_cut(&self, tight: &[Tight], shares: &[f64], prime: u8) -> Option<(f64, Recipe)> {
        let violation = |times: u8| {
            let raise = |value: u8| f64::from((prime - times * value % prime) % prime);
            let left = self.left.iter().map(|&(rank, value)| raise(value) * shares[rank as usize]);
            let slack = |&(row, value): &(u32, u8)| {
                f64::from(times * value % prime) * tight[row as usize].slack
            };
            let lost: f64 = left.chain(self.parts.iter().map(slack)).sum();
            ((raise(self.right) - lost) / f64::from(prime), times)
        };
        let multiples = (1..prime).filter(|_| self.right > 0).map(violation);
        let (violation, times) = multiples.max_by(|a, b| a.0.total_cmp(&b.0))?;
        (violation >= LEAST_VIOLATION).then(|| {
            let part = |&(row, value): &(u32, u8)| {
                (tight[row as usize].number, u16::from(times * value % prime))
            };
            let recipe =
                Recipe { add: self.parts.iter().map(part).collect(), divide: prime.into() };
            (violation / self.parts.len() as f64, recipe)
        })
    }
}

/// `first` plus so many times `second`.
fn merged(first: &Residues, second: &Residues, times: u8, prime: u8) -> Residues {
    let mut sum = Vec::with_capacity(first.len() + second.len());
    let mut first = first.iter().copied().peekable();
    for &(index, value) in second {
        sum.extend(std::iter::from_fn(|| first.next_if(|entry| entry.0 < index)));
        let own = first.next_if(|entry| entry.0 == index).map_or(0, |entry| entry.1);
        sum.extend(Some((index, (own + times * value) % prime)).filter(|entry| entry.1 > 0));
    }
    sum.extend(first);
    sum
}

impl Recipe {
    /// The cut, unless its coefficients are too large. `sums` is a scratch 0 for each variable.
    fn follow(&self, constraints: &[Constraint], sums: &mut [f64]) -> Option<Constraint> {
        let (mut least, mut touched) = (0.0, Vec::new());
        for &(number, times) in &self.add {
            let part = &constraints[number as usize];
            least += f64::from(times) * part.least;
            for &(variable, value) in &part.terms {
                if sums[variable as usize] == 0.0 {
                    touched.push(variable);
                }
                sums[variable as usize] += f64::from(times) * value;
            }
        }
        let rounded_up = |sum: f64| (sum / f64::from(self.divide)).ceil();
        let term = |at: u32| (at, rounded_up(std::mem::take(&mut sums[at as usize])));
        let terms: Vec<_> = touched.into_iter().map(term).filter(|term| term.1 != 0.0).collect();
        let is_tame = terms.iter().all(|term| term.1.abs() <= GREATEST_COEFFICIENT);
        is_tame.then(|| Constraint::new(terms, rounded_up(least)))
    }
}
