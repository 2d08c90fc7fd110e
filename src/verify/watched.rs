//! Checks a plan that need not watch everything: its weight, its limits and its claims.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Check, Coverage, Verdict, certificate,
    demand::Demand,
    proof::{self, Goal},
    shapes::key,
    tolerance::{RELATIVE, agree},
    verdict::FairwayShares,
    wording::shortfall,
};
use crate::{
    error::{Cause, Error, Result, Spelling, Uncovered},
    plan::{Plan, Radar, Status, watched::Watched},
    scene::{Scene, weighed::Weighed},
    settings::WEIGHT_COLUMN,
    text::{count, number, share},
};

/// Weighs what the radars watch, and gives each the weight that would be lost without it. The
/// bound is the total.
fn measure(weighed: &Weighed, coverage: &Coverage, radars: &mut [Radar]) -> Watched {
    let targets = &weighed.scene.targets;
    let mut watched = Watched::default();
    for (target, (&seen, &k)) in coverage.seen.iter().zip(&targets.k).enumerate() {
        watched.total += targets.weight(target);
        if seen >= k {
            watched.weight += targets.weight(target);
            watched.targets += usize::from(target < weighed.own_targets);
        }
    }
    let barely =
        (0..targets.k.len()).into_par_iter().filter(|&at| coverage.seen[at] == targets.k[at]);
    let needs: Vec<(usize, usize)> = barely
        .flat_map_iter(|at| {
            coverage.radars_seeing(targets.points[at]).into_iter().map(move |radar| (radar, at))
        })
        .collect();
    let mut sole = vec![0.0; radars.len()];
    needs.into_iter().for_each(|(radar, target)| sole[radar] += targets.weight(target));
    for (radar, weight) in radars.iter_mut().zip(sole) {
        radar.sole_weight = Some(weight);
    }
    Watched { bound: watched.total, ..watched }
}

/// Fills in what a new plan's radars watch, unless that is less than the method says.
pub(super) fn confirm(scene: &Scene, plan: &mut Plan, claimed: Watched) -> Result<()> {
    let weighed = scene.weighed();
    let coverage = super::coverage(&weighed.scene, &plan.radars);
    let found = measure(&weighed, &coverage, &mut plan.radars);
    let budget = plan.model.as_ref().and_then(|model| model.budget).unwrap_or(f64::INFINITY);
    if found.weight < claimed.weight - RELATIVE * found.total
        || plan.cost > budget * (1.0 + RELATIVE)
    {
        let (weight, cost) = (found.weight, plan.cost);
        let cause =
            format!("the plan watches {weight} for {cost}, and should watch {}", claimed.weight);
        return Err(Error::internal(cause));
    }
    match weighed.resolution {
        Some(_) => super::coverage(scene, &plan.radars).fill_in(&mut plan.radars),
        None => coverage.fill_in(&mut plan.radars),
    }
    // The two sums differ by their rounding, which must not show as a gap.
    let bound = found.weight + (claimed.bound - claimed.weight);
    plan.watched =
        Some(Watched { bound: bound.min(found.total), first_cost: claimed.first_cost, ..found });
    Ok(())
}

/// All that a plan leaves unseen: what no plan can serve, and then what this one passes over.
pub(crate) fn unwatched(scene: &Scene, plan: &Plan) -> Vec<Uncovered> {
    let mut all = plan.uncovered.clone();
    if plan.watched.is_some() {
        let scene = &*scene.weighed().scene;
        let listed: FxHashSet<_> = all.iter().map(|left| key(left.position)).collect();
        let coverage = super::coverage(scene, &plan.radars);
        let passed =
            coverage.missed().filter(|&at| !listed.contains(&key(scene.targets.coords[at])));
        all.extend(passed.map(|target| describe(scene, &coverage, target)));
    }
    all
}

fn describe(scene: &Scene, coverage: &Coverage, target: usize) -> Uncovered {
    let targets = &scene.targets;
    let mut reason = shortfall(coverage.seen[target], targets.k[target]);
    if !targets.weights.is_empty() {
        reason += &format!("; it weighs {}", number(targets.weight(target)));
    }
    Uncovered::new(targets.id(target), targets.coords[target], Cause::Missed, reason)
}

/// Takes the place of the checks of coverage, certificate and claims.
pub(super) fn check(scene: &Scene, plan: &Plan, verdict: &mut Verdict) {
    let weighed = scene.weighed();
    let scene = &*weighed.scene;
    let coverage = super::coverage(scene, &verdict.radars);
    let demand = Demand::new(scene, &coverage.sight);
    let mut found = measure(&weighed, &coverage, &mut verdict.radars);

    // A plan's word that something cannot be served is checked, and nothing else is taken to be so.
    let (targets, listed) = (&scene.targets, plan.uncovered.iter().map(|left| key(left.position)));
    let listed: FxHashSet<_> = listed.collect();
    let is_beyond = |&target: &usize| {
        (plan.watched.is_none() || listed.contains(&key(targets.coords[target])))
            && scene.has_stands()
            && !demand.can_be_met(targets.points[target], targets.k[target])
    };
    let (beyond, passed): (Vec<usize>, Vec<usize>) =
        coverage.missed().collect::<Vec<_>>().into_par_iter().partition(is_beyond);
    verdict.left_out = beyond.iter().filter(|&&target| target < weighed.own_targets).count();
    if weighed.resolution.is_some() {
        let of_cells = |list: &[usize]| -> f64 {
            list.iter().filter(|&&at| at >= weighed.own_targets).map(|&at| targets.weight(at)).sum()
        };
        let cells = weighed.own_targets..targets.k.len();
        let whole = cells.map(|at| targets.weight(at)).sum::<f64>().max(f64::MIN_POSITIVE);
        let left_out = of_cells(&beyond) / whole + 0.0;
        let seen = 1.0 - left_out - of_cells(&passed) / whole;
        verdict.fairway = Some(FairwayShares { seen, left_out, is_exact: false });
    }
    verdict.missed = passed.par_iter().map(|&target| describe(scene, &coverage, target)).collect();
    let servable = found.weight + passed.iter().map(|&target| targets.weight(target)).sum::<f64>();
    found.bound = servable;
    let wanted = scene.model.share.map(|share| share * found.total);
    let wanted = wanted
        .map(|wanted| if scene.model.allow_uncovered { wanted.min(servable) } else { wanted });
    check_limits(scene, &found, wanted, verdict);
    if let Some(resolution) = weighed.resolution {
        let resolution = crate::text::length(resolution, scene.frame.is_planar());
        verdict.notes.push(format!("The fairway was weighed to a resolution of {resolution}."));
    }

    if let Some(claimed) = &plan.watched {
        let mut weights: Vec<f64> = (0..targets.k.len()).map(|at| targets.weight(at)).collect();
        beyond.iter().for_each(|&target| weights[target] = 0.0);
        let spare = wanted.map_or(0.0, |wanted| (servable - wanted).max(0.0));
        // Room for less than any target is room for none.
        let spare =
            if weights.iter().any(|&weight| 0.0 < weight && weight <= spare * (1.0 + RELATIVE)) {
                spare
            } else {
                0.0
            };
        let goal = Goal::of(plan, &scene.model, &weights, spare);
        let by_weights = certified(plan, &demand, &weights, &goal).unwrap_or_else(|message| {
            verdict.fault(Check::Certificate, message);
            None
        });
        let by_proof = proof::check(plan, &demand, goal, verdict);
        match by_weights.into_iter().chain(by_proof).reduce(f64::max) {
            least if plan.bound.is_some() => verdict.certified_bound = least,
            least => found.bound = (servable - least.unwrap_or(0.0)).max(0.0),
        }
        if weights.iter().all(|weight| weight.fract() == 0.0) {
            found.bound = (found.bound + RELATIVE * found.total).floor().min(servable);
        }
        check_claims(
            plan,
            claimed,
            &found,
            wanted.is_some() || passed.iter().all(|&at| weights[at] == 0.0),
            scene.warnings.spelling,
            verdict,
        );
        verdict.claimed_weight_bound = plan.bound.is_none().then_some(claimed.bound);
    }
    verdict.watched = Some(found);
}

fn check_limits(scene: &Scene, found: &Watched, wanted: Option<f64>, verdict: &mut Verdict) {
    let (cost, built) = (verdict.cost, verdict.radars.len() - verdict.existing_radars());
    if let Some(budget) = scene.model.budget.filter(|budget| cost > budget * (1.0 + RELATIVE)) {
        verdict.fault(Check::Cost, format!("the radars cost {cost}, above the budget of {budget}"));
    }
    if let Some(most) = scene.model.max_radars.filter(|&most| built > most as usize) {
        verdict.fault(
            Check::Positions,
            format!("{}, above the limit of {most}", count(built, "new radar")),
        );
    }
    if let Some(wanted) = wanted.filter(|wanted| found.weight < wanted * (1.0 - RELATIVE)) {
        let (watched, wanted) = (share(found.share()), number(100.0 * wanted / found.total));
        verdict.fault(
            Check::Coverage,
            format!("{watched} of the weight is watched, below the share of {wanted}%"),
        );
    }
}

fn check_claims(
    plan: &Plan,
    claimed: &Watched,
    found: &Watched,
    is_about_cost: bool,
    spelling: Spelling,
    verdict: &mut Verdict,
) {
    let Watched { weight, total, bound, .. } = *claimed;
    if !agree(total, found.total) {
        let hint = format!("if it was made with {WEIGHT_COLUMN}, give that too");
        let message =
            format!("the plan states a total weight of {total}, but it is {}; {hint}", found.total);
        verdict.fault(Check::Coverage, spelling.apply(&message));
    } else if !agree(weight, found.weight) {
        let message =
            format!("the plan states that it watches {weight}, but it watches {}", found.weight);
        verdict.fault(Check::Coverage, message);
    } else if claimed.targets != found.targets {
        let (stated, found) = (count(claimed.targets, "target"), found.targets);
        verdict.fault(
            Check::Coverage,
            format!("the plan states that it watches {stated}, but it watches {found}"),
        );
    }
    if bound.is_nan() || bound < weight * (1.0 - RELATIVE) {
        verdict.fault(
            Check::Bound,
            format!("the bound, {bound}, is below the plan's own weight, {weight}"),
        );
    } else if plan.bound.is_some() && !is_about_cost {
        verdict.fault(
            Check::Bound,
            "the plan bounds its cost, but leaves out weight that can be served".into(),
        );
    } else if plan.bound.is_some() && !agree(bound, found.bound) {
        let fault = format!(
            "the plan states that {bound} of weight can be served, but {} can",
            found.bound
        );
        verdict.fault(Check::Bound, fault);
    } else if plan.bound.is_some() || asks_for_a_share(plan) {
        super::claims::check(plan, verdict);
    } else if plan.status == Some(Status::Optimal) && claimed.gap() > plan.gap_allowed + RELATIVE {
        let (gap, allowed) = (claimed.gap(), plan.gap_allowed);
        verdict.fault(
            Check::Bound,
            format!("the plan is called optimal, but its gap is {gap:.3e}, above {allowed:e}"),
        );
    }
}

fn asks_for_a_share(plan: &Plan) -> bool {
    plan.model.as_ref().is_some_and(|model| model.share.is_some())
}

/// The least total that the certificate proves. `weights` are 0 for what no plan can serve.
fn certified(
    plan: &Plan,
    demand: &Demand,
    weights: &[f64],
    &Goal { least, limits, .. }: &Goal,
) -> std::result::Result<Option<f64>, String> {
    let scene = demand.scene;
    // A plain certificate is one that lets no weight be missed at any price.
    let prices = plan.prices.map_or([f64::INFINITY, 1.0, 0.0], |at| [at.weight, at.cost, at.radar]);
    if plan.weights.is_empty() {
        return Ok(None);
    } else if plan.prices.is_some()
        && !prices.iter().all(|price| (0.0..f64::INFINITY).contains(price))
    {
        return Err(format!("the prices are {prices:?}"));
    }
    let placed = certificate::by_position(plan, scene)?;
    let numbers: FxHashMap<_, usize> =
        placed.iter().zip(0..).map(|(at, number)| (key(at.0), number)).collect();
    let targets = &scene.targets;
    let claim = |target: usize| {
        let number =
            *numbers.get(&key(targets.coords[target])).filter(|_| weights[target] > 0.0)?;
        let k = demand.remaining(targets.points[target], targets.k[target]);
        (k > 0).then_some((number, std::cmp::Reverse(k), target))
    };
    let mut claims: Vec<_> = (0..weights.len()).into_par_iter().filter_map(claim).collect();
    claims.par_sort_unstable();
    let (load, excess) = certificate::overload(&placed, demand, [prices[1], prices[2]])?;
    // The weight at a position earns most with the targets there that need the most radars.
    let mut left: Vec<f64> = placed.iter().map(|&(_, weight)| weight / load).collect();
    let mut held = -excess;
    for (number, std::cmp::Reverse(k), target) in claims {
        let taken = left[number].min(prices[0] * weights[target] / f64::from(k));
        left[number] -= taken;
        held += taken * f64::from(k);
    }
    for total in
        (0..3).filter(|&total| total != least && prices[total] > 0.0 && limits[total] != 0.0)
    {
        held -= prices[total] * limits[total];
    }
    Ok(Some(held / prices[least]).filter(|bound| bound.is_finite()).map(|bound| bound.max(0.0)))
}

impl Verdict {
    /// What passed of a check, for people, where that differs from a plan that watches everything.
    pub(super) fn confirmed_in_part(&self, check: Check) -> Option<Vec<String>> {
        let watched = self.watched.as_ref()?;
        let with_gap = |bound: f64| {
            let gap = Watched { bound, ..watched.clone() }.gap();
            format!("{} (gap {})", number(bound), crate::text::percent(gap))
        };
        Some(match (check, self.claimed_weight_bound) {
            (Check::Coverage, _) => {
                [vec![watched.in_words(self.targets)], self.fairway_in_words()].concat()
            }
            (Check::Certificate, Some(_)) => {
                vec![format!(
                    "proves that no plan within the limits watches more than {}",
                    with_gap(watched.bound)
                )]
            }
            (Check::Bound, Some(bound)) if self.certifies_weight() => {
                vec![format!("{}, verified", number(bound))]
            }
            (Check::Bound, Some(bound)) => {
                vec![format!("{} is the solver's own claim, not checked here", with_gap(bound))]
            }
            _ => return None,
        })
    }

    /// Whether the weight that the plan says no other exceeds, if it says so, is confirmed.
    pub(super) fn certifies_weight(&self) -> bool {
        let bounds = self.watched.as_ref().zip(self.claimed_weight_bound);
        bounds.is_none_or(|(found, claimed)| found.bound <= claimed + 2e-7 * found.total)
    }
}
