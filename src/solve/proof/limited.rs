//! Proves a bound under a budget, a count, shares or runs. These tie the whole river together, so the
//! proof has one stretch, with every target for a row.

use super::{
    listing::{ROOM, Stated},
    statement::{ALLOWANCE, Aim, Namer, branch, state},
};
use crate::{
    plan::proof::{Proof, Subproof},
    solve::{
        bits::rising,
        cover::{
            certificate::Certificate,
            covering::{Covering, Stoppable},
            pricing,
            rows::Rows,
        },
        incumbent::{Tolerance, Unit, within_rounding},
        instance::{Control, Ending, Solution},
        limits::{COST, Limits, MISSED, RADARS, Weighted, step, with_limits},
        mip::{Constraint, Programme},
    },
};

/// A limit is raised by this share of itself, or of all the weight: twice what the checker allows.
const LIMIT_ROOM: f64 = 2e-12;

/// Prices are raised by this share, lest rounding overfill a disk.
const PRICE_ROOM: f64 = 1e-11;

struct Prover<'a> {
    covering: Covering<'a>,
    namer: Namer<'a>,
    targets: &'a Weighted<'a>,
    limits: Limits,
    prices: Vec<f64>,
    /// Pricing sees weights divided by this: the price of cost or, if that is 0, a trifle.
    scale: f64,
    /// More than that trifle adds to any disk.
    room: f64,
}

pub fn prove<'a>(
    targets: &'a Weighted<'a>,
    solution: &mut Solution,
    weights: &[(usize, f64)],
    namer: Namer<'a>,
    control: Control<'a>,
) -> Proof {
    // The weights alone make a proof in little time, and that much is done even past the limit.
    let covering = Covering::new(targets.instance(), Control { must_stop: &|| None, ..control });
    let (goal, mut limits) = (targets.goal, targets.limits.clone());
    if solution.bound.is_some() && !limits.is_about_cost() {
        limits = limits.as_good_as(&vec![0.0; limits.most.len()]);
    }
    let shared = goal.shares.iter().flat_map(|share| share.targets.clone());
    let units = [step(shared.map(|target| goal.weight(target))), covering.cost_step()];
    for total in limits.clone().limited().filter(|&total| total != RADARS) {
        let limit = &mut limits.most[total];
        *limit += LIMIT_ROOM
            * if total == COST {
                *limit
            } else {
                targets.total * f64::from(total != targets.whole)
            };
        let on_unit = |unit: f64| (*limit / unit).floor() * unit * (1.0 + LIMIT_ROOM);
        *limit = units[usize::from(total == COST)].map_or(*limit, on_unit);
    }
    limits.most[COST] *= ALLOWANCE;

    let is_about_cost = limits.is_about_cost();
    let (unit, allowance) =
        (Unit(units[usize::from(is_about_cost)]), if is_about_cost { ALLOWANCE } else { 1.0 });
    let value =
        if is_about_cost { covering.instance.cost(&solution.radars) } else { solution.missed };
    let weight = (!is_about_cost).then_some(targets.total);
    let tolerance = Tolerance { gap: control.gap, weight, ..Tolerance::default() };
    let needed =
        solution.bound.or(solution.least_missed).unwrap_or(0.0).min(tolerance.needed(value));
    let aim = Aim { goal: unit.enough_for(needed) * allowance, unit, most_nodes: usize::MAX };

    let weights = targets.gathered(&covering, weights);
    let demand = targets.demand(&covering, 0..weights.len());
    let mut prices = demand.prices(&weights, solution.prices.unwrap_or_default());
    for (total, price) in prices.iter_mut().enumerate() {
        let part = limits.objective[total];
        *price = if limits.most[total].is_finite() {
            (*price * (1.0 + PRICE_ROOM)).max(part)
        } else {
            part
        };
    }
    let room = if prices[COST] > 0.0 { 0.0 } else { PRICE_ROOM * targets.total };
    let scale = prices[COST] + room / covering.dearest();
    let mut prover = Prover { covering, namer, targets, limits, prices, scale, room };
    let mut stretches = Vec::new();
    if let Err(ending) = prover.run(weights, aim, control, &mut stretches) {
        solution.ending = ending;
    }
    let bound = stretches.first().map_or(0.0, |stretch| stretch.bound.max(0.0));
    let bound = within_rounding(unit.rounded_up(bound / allowance), value, weight.unwrap_or(value));
    // Beside a plan that watches nothing, a trace of rounding would be a gap of 100%.
    let bound = if weight.is_some_and(|all| value - bound <= ROOM * all) {
        bound.max(value)
    } else {
        bound
    };
    *(if is_about_cost { &mut solution.bound } else { &mut solution.least_missed }) = Some(bound);
    Proof { weight_unit: units[MISSED], cost_unit: units[COST], stretches }
}

impl<'a> Prover<'a> {
    /// Leaves the best stretch so far in `best`, however it ends.
    fn run(
        &mut self,
        weights: Vec<f64>,
        aim: Aim,
        control: Control<'a>,
        best: &mut Vec<Subproof>,
    ) -> Stoppable<()> {
        let rows = Rows::of_each(&self.covering, (0..weights.len()).collect());
        let certificate = self.certificate(&rows, weights)?;
        let bare = self.state(&Stated::bare(&self.covering, &rows, &certificate)).1;
        let margin = aim.goal - bare.bound;
        *best = vec![Subproof { runs: Vec::new(), ..bare }];
        if margin <= 0.0 {
            return Ok(());
        }
        self.covering.control = control;
        let sums = self.limits.limited().map(|total| self.prices[total] * self.limits.most[total]);
        let room = self.room + ROOM * (aim.goal + sums.sum::<f64>());
        let limit = (margin + room - self.prices[RADARS]) / self.scale;
        let listing =
            Stated::new(&self.covering, (&rows, &certificate), limit, self.limits.counts(COST))?;
        let (programme, mut stretch) = self.state(&listing.ok_or(Ending::Exhausted)?);
        let ending = branch(programme, &mut stretch, aim, control).ending;
        let is_short = stretch.bound < aim.goal;
        if !stretch.steps.is_empty() {
            *best = vec![stretch];
        }
        if is_short { Err(ending.unwrap_or(Ending::Exhausted)) } else { Ok(()) }
    }

    /// The weights and the sites' excesses, divided by the scale.
    fn certificate(&self, rows: &Rows, mut weights: Vec<f64>) -> Stoppable<Certificate> {
        weights.iter_mut().for_each(|weight| *weight /= self.scale);
        if !self.covering.one_per_site {
            return Ok(Certificate { weights, ..Certificate::default() });
        }
        let mut certificate = pricing::price(&self.covering, rows, &weights, 0.0)?.1;
        certificate.excesses.retain(|_, excess| {
            *excess = *excess * (1.0 + PRICE_ROOM) + (self.room - self.prices[RADARS]) / self.scale;
            *excess > 0.0
        });
        Ok(certificate)
    }

    /// The programme of a cover, with a variable for missing each row, the limits and the runs.
    fn state(&self, listing: &Stated) -> (Programme, Subproof) {
        let Self { covering, targets, limits, .. } = self;
        let (cover, mut stretch) = state(covering, self.namer, listing);
        let rows = || listing.rows.targets.iter().copied();
        let mut programme = with_limits(cover, &targets.demand(covering, rows()), limits);
        let (first_limit, shares) = (programme.sites.end, &targets.goal.shares);
        // What is in no share may not be missed at all, and needs no limit.
        programme.constraints.truncate(first_limit + self.namer.limits());
        stretch.prices.iter_mut().for_each(|price| price.1 *= self.scale);
        for (total, limit) in programme.constraints[first_limit..].iter_mut().enumerate() {
            // The checker may have moved any other limit off a whole number.
            limit.is_whole &= total == RADARS;
            let price = self.prices[total] - limits.objective[total];
            stretch.prices.extend((price > 0.0).then_some(((first_limit + total) as u32, price)));
        }
        let (numbers, columns) = (targets.numbers(covering, rows()), listing.columns.len() as u32);
        for (run, members) in targets.runs(&numbers) {
            let rows = || members.iter().map(|&row| &programme.constraints[row as usize]);
            let holders = rising(
                rows().flat_map(|row| &row.terms).map(|term| term.0).filter(|&at| at < columns),
            );
            let least = rows().map(|row| row.least).fold(f64::INFINITY, f64::min);
            let missed = members.iter().map(|row| columns + row);
            let both = [
                Constraint::at_least(holders, least),
                Constraint::at_most(missed, members.len() as f64 - 1.0),
            ];
            programme.constraints.extend(both);
            let share = shares.iter().find(|share| share.targets.contains(&run.start));
            let first = run.start - share.map_or(0, |share| share.targets.start);
            stretch.runs.push(((self.namer.names.row)(run.start).1, first));
        }
        programme.compact();
        stretch.bound = programme.bound(&stretch.prices).0;
        (programme, stretch)
    }
}
