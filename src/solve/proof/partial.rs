//! Proves a bound under a budget, a count or a share. A limit ties the whole river together, so the
//! proof has one stretch, with every target for a row.

use super::{
    cover,
    listing::{Listing, ROOM},
    search::{self, Aim, MOST_BRANCHINGS},
    statement::{Names, state},
};
use crate::{
    plan::proof::{Proof, Subproof},
    solve::{
        budget::{COST, Goal, MISSED, RADARS, Standard, Totals, Watch, Weighted},
        exact::{
            certificate::Certificate,
            covering::{Covering, Stoppable},
            integer::programme::{ALLOWANCE, Constraint, Programme, Unit},
            pricing,
            rows::Rows,
        },
        instance::{Control, Ending, Solution},
    },
};

/// A limit is raised by this share of itself, or of all the weight: twice what the checker allows.
const LIMIT_ROOM: f64 = 2e-12;

/// The prices of cost and of a radar are raised by this share, lest rounding overfill a disk.
const PRICE_ROOM: f64 = 1e-11;

struct Prover<'a> {
    covering: Covering<'a>,
    names: Names<'a>,
    targets: &'a Weighted<'a>,
    goal: Goal,
    /// With 1 for the total that is least.
    prices: Totals,
    /// Pricing sees weights divided by this: the price of cost or, if that is 0, a trifle.
    scale: f64,
    /// More than that trifle adds to any disk.
    room: f64,
}

/// Proves the bound of a plan for the `goal` that was asked, as far as the gap calls for, and leaves
/// it the bound so proven.
pub(crate) fn prove<'a>(
    targets: &'a Weighted<'a>,
    (goal, watch): (Goal, &mut Watch),
    names: Names<'a>,
    control: Control<'a>,
) -> Proof {
    let Some(prices) = watch.prices else {
        let (radars, weights) = (watch.radars.clone(), watch.weights.clone());
        let mut solution = Solution {
            radars,
            weights,
            bound: Some(watch.bound),
            ending: watch.ending,
            ..Solution::default()
        };
        let proof = cover::prove(targets.instance(), &mut solution, names, control);
        (watch.bound, watch.ending) = (solution.bound.unwrap_or(0.0), solution.ending);
        return proof;
    };
    // The weights alone make a proof in little time, and that much is done even past the limit.
    let covering = Covering::new(targets.instance(), Control { must_stop: &|| None, ..control });
    let units = [targets.step(), covering.cost_step()];
    let mut goal = if goal.least == watch.goal.least { goal } else { watch.goal };
    goal.limits[MISSED] += LIMIT_ROOM * targets.total;
    goal.limits[COST] *= 1.0 + LIMIT_ROOM;
    for (limit, unit) in goal.limits.iter_mut().zip(units) {
        *limit = unit.map_or(*limit, |unit| (*limit / unit).floor() * unit * (1.0 + LIMIT_ROOM));
    }
    goal.limits[COST] *= ALLOWANCE;

    let unit = Unit(units[goal.least]);
    let allowance = if goal.least == COST { ALLOWANCE } else { 1.0 };
    let standard = Standard { goal, gap: control.gap, weight: targets.total, step: None };
    let needed = watch.bound.min(standard.enough(watch.totals[goal.least]));
    let aim = Aim {
        goal: unit.enough_for(needed) * allowance,
        slack: ROOM * needed,
        branchings: MOST_BRANCHINGS,
        unit,
    };
    let mut prover = Prover::new(covering, names, targets, goal, prices);
    let mut stretches = Vec::new();
    if let Err(ending) = prover.run(&watch.weights, aim, control, &mut stretches) {
        watch.ending = ending;
    }
    let bound = stretches.first().map_or(0.0, |stretch| stretch.bound.max(0.0));
    watch.bound = unit.rounded_up(bound / allowance).min(watch.totals[goal.least]);
    Proof { weight_unit: units[MISSED], cost_unit: units[COST], stretches }
}

impl<'a> Prover<'a> {
    fn new(
        covering: Covering<'a>,
        names: Names<'a>,
        targets: &'a Weighted<'a>,
        goal: Goal,
        mut prices: Totals,
    ) -> Self {
        prices = prices.map(|price| price * (1.0 + PRICE_ROOM));
        prices[goal.least] = 1.0;
        let dearest = covering.stands.pieces().iter().map(|piece| {
            let reach = covering.law.longest_range(piece.max_range).unwrap_or(0.0);
            piece.stand_cost + covering.law.of(reach.min(covering.extent), piece.max_range)
        });
        let dearest = dearest.filter(|cost| cost.is_finite()).fold(0.0, f64::max);
        let room = if prices[COST] > 0.0 { 0.0 } else { PRICE_ROOM * targets.total };
        let scale = prices[COST] + room / if dearest > 0.0 { dearest } else { 1.0 };
        Self { covering, names, targets, goal, prices, scale, room }
    }

    /// Leaves the best stretch so far in `best`, however it ends.
    fn run(
        &mut self,
        weights: &[(usize, f64)],
        aim: Aim,
        control: Control<'a>,
        best: &mut Vec<Subproof>,
    ) -> Stoppable<()> {
        let rows = Rows::new(&self.covering, 0..self.covering.targets.len());
        let certificate = self.certificate(&rows, weights)?;
        let bare = self.state(&Listing::bare(&self.covering, &rows, &certificate)).1;
        let margin = aim.goal - bare.bound;
        *best = vec![bare];
        if margin <= 0.0 {
            return Ok(());
        }
        self.covering.control = control;
        let sums = self.goal.limited().map(|total| self.prices[total] * self.goal.limits[total]);
        let room = self.room + ROOM * (aim.goal + sums.sum::<f64>());
        let limit = (margin + room - self.prices[RADARS]) / self.scale;
        let costs_count = self.goal.least == COST || self.goal.limits[COST].is_finite();
        let listing = Listing::new(&self.covering, (&rows, &certificate), limit, costs_count)?;
        let (programme, stretch) = self.state(&listing.ok_or(Ending::Exhausted)?);
        let searched = search::search(programme, aim, control);
        if searched.bound > stretch.bound {
            *best = vec![Subproof { bound: searched.bound, steps: searched.steps, ..stretch }];
        }
        match searched.ending {
            None if searched.bound >= aim.goal => Ok(()),
            ending => Err(ending.unwrap_or(Ending::Exhausted)),
        }
    }

    /// The weights by row and the sites' excesses, divided by the scale.
    fn certificate(&self, rows: &Rows, weights: &[(usize, f64)]) -> Stoppable<Certificate> {
        let by_first = self.targets.gathered(weights);
        let weight = |&target: &usize| by_first[self.covering.targets.origin[target] as usize];
        let weights: Vec<f64> = rows.targets.iter().map(|at| weight(at) / self.scale).collect();
        if !self.covering.sites_bind() {
            return Ok(Certificate { weights, ..Certificate::default() });
        }
        let mut certificate = pricing::price(&self.covering, rows, &weights, 0.0)?.1;
        certificate.excesses.retain(|_, excess| {
            *excess = *excess * (1.0 + PRICE_ROOM) + (self.room - self.prices[RADARS]) / self.scale;
            *excess > 0.0
        });
        Ok(certificate)
    }

    /// The programme of a full cover, with a variable for missing each row, and with the limits.
    fn state(&self, listing: &Listing) -> (Programme, Subproof) {
        let (mut programme, mut stretch) = state(&self.covering, self.names, listing);
        let Programme { objective, most, constraints, .. } = &mut programme;
        let mut totals: Vec<Totals> = objective.iter().map(|&cost| [0.0, cost, 1.0]).collect();
        for (row, &target) in constraints.iter_mut().zip(&listing.rows.targets) {
            let weight = self.targets.weights[self.covering.targets.origin[target] as usize];
            row.terms.push((totals.len() as u32, row.least));
            totals.push([weight, 0.0, 0.0]);
            most.push(if weight <= self.goal.limits[MISSED] { 1.0 } else { 0.0 });
        }
        *objective = totals.iter().map(|totals| totals[self.goal.least]).collect();
        stretch.prices.iter_mut().for_each(|price| price.1 *= self.scale);
        let first_limit = constraints.len() - 3;
        for total in self.goal.limited() {
            let terms = (0..).zip(&totals).map(|(variable, totals)| (variable, -totals[total]));
            let terms = terms.filter(|term| term.1 != 0.0).collect();
            let mut limit = Constraint::new(terms, -self.goal.limits[total]);
            // The checker may have moved any other limit off a whole number.
            limit.is_whole &= total == RADARS;
            constraints[first_limit + total] = limit;
            stretch.prices.push(((first_limit + total) as u32, self.prices[total]));
        }
        programme.compact();
        stretch.bound = programme.bound(&stretch.prices).0;
        (programme, stretch)
    }
}
