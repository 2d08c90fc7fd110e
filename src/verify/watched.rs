//! Checks a plan that need not watch everything: its weight, its shares and its limits.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{
    Check, Coverage, Verdict,
    demand::{Demand, Duty},
    reasons,
    shapes::key,
    tolerance::RELATIVE,
    verdict::FairwayShares,
    wording::shortfall,
};
use crate::{
    error::{Cause, Error, Result, Uncovered},
    plan::{Plan, watched::Watched},
    scene::{Measure, Part, Scene, weighed::Weighed},
    settings::Model,
    text::{count, number, share},
};

/// Weighs what the radars watch, and for each the weight that would be lost without it. The bound
/// is the total.
pub(super) fn measure(weighed: &Weighed, coverage: &Coverage) -> (Watched, Vec<f64>) {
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
    let mut sole = vec![0.0; coverage.sole_targets.len()];
    needs.into_iter().for_each(|(radar, target)| sole[radar] += targets.weight(target));
    (Watched { bound: watched.total, ..watched }, sole)
}

/// Fails if a new plan falls short of a share. One that may is held to what it says can be served.
pub(super) fn confirm_share(weighed: &Weighed, plan: &Plan, found: &Watched) -> Result<()> {
    let Scene { model, targets, .. } = &*weighed.scene;
    let listed: FxHashSet<_> = plan.uncovered.iter().map(|left| key(left.position)).collect();
    let owed = (0..targets.k.len()).filter(|&at| !listed.contains(&key(targets.coords[at])));
    let wanted = wanted(model, found.total, owed.map(|target| targets.weight(target)).sum());
    match wanted.filter(|wanted| found.weight < wanted - RELATIVE * found.total) {
        Some(wanted) => Err(Error::internal(format!(
            "the plan watches {}, and should watch {wanted}",
            found.weight
        ))),
        None => Ok(()),
    }
}

/// Puts what was `found` in place of what a new plan says that it watches, unless that is less.
pub(super) fn confirm(plan: &mut Plan, found: Watched) -> Result<()> {
    let Some(claimed) = plan.watched.take() else { return Ok(()) };
    let budget = plan.model.as_ref().and_then(|model| model.budget).unwrap_or(f64::INFINITY);
    if found.weight < claimed.weight - RELATIVE * found.total
        || plan.cost > budget * (1.0 + RELATIVE)
    {
        let (weight, cost) = (found.weight, plan.cost);
        let cause =
            format!("the plan watches {weight} for {cost}, and should watch {}", claimed.weight);
        return Err(Error::internal(cause));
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
    for part in scene.parts() {
        if !part.scene.model.is_partial() && plan.watched.is_none() {
            continue;
        }
        let (weighed, own) = (part.scene.weighed(), plan.under(part.name));
        let scene = &*weighed.scene;
        let listed: FxHashSet<_> = own.uncovered.iter().map(|left| key(left.position)).collect();
        let coverage = super::coverage(scene, &plan.radars);
        let passed =
            coverage.missed().filter(|&at| !listed.contains(&key(scene.targets.coords[at])));
        let requirement = || part.name.map(str::to_owned);
        all.par_extend(passed.collect::<Vec<_>>().into_par_iter().map(|target| {
            let mut left = describe(part, &weighed, &coverage, target);
            reasons::explain(scene, &coverage, &plan.radars, &mut left);
            Uncovered { requirement: requirement(), ..left }
        }));
    }
    all
}

fn describe(part: Part, weighed: &Weighed, coverage: &Coverage, target: usize) -> Uncovered {
    let (targets, planar) = (&weighed.scene.targets, part.scene.frame.is_planar());
    let mut reason = shortfall(coverage.seen[target], targets.k[target]);
    if !targets.weights.is_empty() {
        let measure = Measure::of_fairway(part.scene).filter(|_| target >= weighed.own_targets);
        let weight = measure.unwrap_or_default().words(targets.weight(target), planar);
        reason += &format!("; it weighs {weight}");
    }
    Uncovered::new(targets.id(target), targets.coords[target], Cause::Missed, reason)
}

/// The weight that a share asks for.
fn wanted(model: &Model, total: f64, servable: f64) -> Option<f64> {
    let wanted = model.share? * total;
    Some(if model.allow_uncovered { wanted.min(servable) } else { wanted })
}

/// Checks the share of one part, and leaves the weight that can be served as the bound of `found`.
pub(super) fn check<'a>(
    plan: &Plan,
    part: Part,
    (weighed, coverage): (&Weighed, &Coverage),
    demand: Demand<'a>,
    found: &mut Watched,
    verdict: &mut Verdict,
) -> Duty<'a> {
    let scene = &*weighed.scene;
    // A plan's word that something cannot be served is checked, and nothing else is taken to be so.
    let (targets, listed) = (&scene.targets, plan.uncovered.iter().map(|left| key(left.position)));
    let listed: FxHashSet<_> = listed.collect();
    let is_beyond = |&target: &usize| {
        part.asks()
            && (plan.watched.is_none() || listed.contains(&key(targets.coords[target])))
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
    verdict.missed =
        passed.par_iter().map(|&target| describe(part, weighed, coverage, target)).collect();
    let servable = found.weight + passed.iter().map(|&target| targets.weight(target)).sum::<f64>();
    found.bound = servable;
    let wanted = wanted(&scene.model, found.total, servable);
    if let Some(wanted) = wanted.filter(|wanted| found.weight < wanted * (1.0 - RELATIVE)) {
        let (watched, wanted) = (share(found.share()), number(100.0 * wanted / found.total));
        verdict.fault(
            Check::Coverage,
            format!("{watched} of the weight is watched, below the share of {wanted}%"),
        );
    }
    if let Some(resolution) = weighed.resolution {
        let resolution = crate::text::length(resolution, scene.frame.is_planar());
        verdict.notes.push(format!("The fairway was weighed to a resolution of {resolution}."));
    }

    let weight = |target| if part.asks() { targets.weight(target) } else { 0.0 };
    let mut weights: Vec<f64> = (0..targets.k.len()).map(weight).collect();
    beyond.iter().for_each(|&target| weights[target] = 0.0);
    let spare = match wanted {
        // Within limits, a bound on cost is for the plans that miss nothing.
        _ if scene.model.is_limited() && plan.bound.is_some() => 0.0,
        Some(wanted) => servable - wanted,
        None => f64::INFINITY,
    };
    // Room for less than any target is room for none.
    let has_room = weights.iter().any(|&weight| 0.0 < weight && weight <= spare * (1.0 + RELATIVE));
    Duty { demand, weights: Some(weights), spare: if has_room { spare } else { 0.0 } }
}

pub(super) fn check_limits(model: &Model, verdict: &mut Verdict) {
    let (cost, built) = (verdict.cost, verdict.radars.len() - verdict.existing_radars());
    if let Some(budget) = model.budget.filter(|budget| cost > budget * (1.0 + RELATIVE)) {
        verdict.fault(Check::Cost, format!("the radars cost {cost}, above the budget of {budget}"));
    }
    if let Some(most) = model.max_radars.filter(|&most| built > most as usize) {
        verdict.fault(
            Check::Positions,
            format!("{}, above the limit of {most}", count(built, "new radar")),
        );
    }
}
