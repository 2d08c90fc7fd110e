//! Checks the sites that are required or forbidden, what a failure loses, and the stages.

use rustc_hash::FxHashSet;

use super::{
    Check, Verdict,
    sightings::sightings,
    tolerance::{RELATIVE, agree},
};
use crate::{
    error::{Error, Result},
    plan::{
        Plan, Radar, Status,
        sightings::Sightings,
        stages::{Stage, StageLimits},
    },
    scene::{Scene, Site},
    settings::{Model, SiteStatus},
    text::{count, number, share},
};

/// Gives a new plan's radars their sole weights, where those are limited, unless it breaks a rule.
pub(super) fn confirm(scene: &Scene, plan: &mut Plan) -> Result<()> {
    let mut faults = site_faults(scene, &plan.radars);
    if scene.model.max_loss.is_some() {
        let sightings = sightings(scene, &plan.radars);
        faults.extend(weigh_failures(&scene.model, &sightings, &mut plan.radars));
    }
    faults.into_iter().next().map_or(Ok(()), |fault| Err(Error::internal(fault)))
}

pub(super) fn check(scene: &Scene, plan: &Plan, verdict: &mut Verdict) {
    for fault in site_faults(scene, &verdict.radars) {
        verdict.fault(Check::Positions, fault);
    }
    let limits = StageLimits::of(&scene.model, &verdict.radars);
    let is_staged = limits.is_some() || !plan.stages.is_empty();
    if !is_staged && scene.model.max_loss.is_none() {
        return;
    }
    let sightings = sightings(scene, &verdict.radars);
    let loss = weigh_failures(&scene.model, &sightings, &mut verdict.radars);
    let mut faults = Vec::from_iter(loss);
    if is_staged && plan.status.is_none() {
        verdict.notes.push("A layout has no stages, so none are checked.".into());
    } else if is_staged {
        faults.extend(stage_fault(plan, &verdict.radars, &sightings, limits));
        verdict.notes.push(
            "The stages are weighed; that no order is better is the solver's own claim.".into(),
        );
    }
    faults.into_iter().for_each(|fault| verdict.fault(Check::Coverage, fault));
}

fn site_faults(scene: &Scene, radars: &[Radar]) -> Vec<String> {
    let new = || radars.iter().filter(|radar| !radar.existing);
    let used: FxHashSet<&str> = new().filter_map(|radar| radar.site.as_deref()).collect();
    let fault = |site: &Site| match site.status {
        SiteStatus::Open => None,
        SiteStatus::Forbidden => new()
            .find(|radar| radar.site.as_ref() == Some(&site.id))
            .map(|radar| format!("{} stands on the forbidden site {}", radar.id, site.id)),
        _ if used.contains(&*site.id) => None,
        SiteStatus::Required => Some(format!("the required site {} has no new radar", site.id)),
        SiteStatus::Built => Some(format!("the built site {} has no radar", site.id)),
    };
    scene.sites.iter().filter_map(fault).collect()
}

/// Under a limit on loss, gives each radar its sole weight. The fault is of the largest.
fn weigh_failures(model: &Model, sightings: &Sightings, radars: &mut [Radar]) -> Option<String> {
    let most = model.max_loss?;
    let (sole, total) = (sightings.sole_weights(), sightings.total());
    radars.iter_mut().zip(&sole).for_each(|(radar, &weight)| radar.sole_weight = Some(weight));
    let (radar, &lost) = radars.iter().zip(&sole).rev().max_by(|a, b| a.1.total_cmp(b.1))?;
    (lost > most * total * (1.0 + RELATIVE)).then(|| {
        format!(
            "the failure of {} loses {} of the weight ({} of {}), above the limit of {}%",
            radar.id,
            share(lost / total),
            number(lost),
            number(total),
            number(100.0 * most),
        )
    })
}

fn stage_fault(
    plan: &Plan,
    radars: &[Radar],
    sightings: &Sightings,
    limits: Option<StageLimits>,
) -> Option<String> {
    let stages = plan.stages.len();
    let Some(StageLimits { sizes, limits }) = limits else {
        return Some("the plan has stages, but its model asks for none".into());
    };
    if stages != limits.len() + 1 {
        let (stated, due) = (count(stages, "stage"), limits.len() + 1);
        return Some(format!("the plan has {stated}, but its model asks for {due}"));
    }
    let stage_of =
        |radar: &Radar| if radar.existing { 0 } else { radar.stage.unwrap_or(0) as usize };
    if let Some(radar) =
        radars.iter().find(|it| !it.existing && !(1..=stages).contains(&stage_of(it)))
    {
        return Some(format!("{} is in none of the plan's stages", radar.id));
    }
    for (stated, stage) in plan.stages.iter().zip(1..) {
        let built = || (0..radars.len()).filter(|&at| (1..=stage).contains(&stage_of(&radars[at])));
        let found = Stage {
            radars: built().count(),
            cost: built().fold(0.0, |sum, at| sum + radars[at].cost),
            weight: sightings.watched(|at| stage_of(&radars[at]) <= stage),
        };
        let taken: f64 = built().map(|at| sizes[at]).sum();
        if stated.radars != found.radars
            || !agree(stated.cost, found.cost)
            || !agree(stated.weight, found.weight)
        {
            let (stated, found) = (in_words(stated), in_words(&found));
            return Some(format!("stage {stage} is said to have {stated}, but has {found}"));
        } else if let Some(&limit) =
            limits.get(stage - 1).filter(|&it| taken > it * (1.0 + RELATIVE))
        {
            let (taken, limit) = (number(taken), number(limit));
            return Some(format!(
                "the stages up to {stage} take {taken}, above their limit of {limit}"
            ));
        }
    }
    let Some(order) = plan.stage_order else { return Some("the stages have no bound".into()) };
    let (sum, bound) = (plan.staged_weight(), order.bound);
    if !agree(order.total, sightings.total()) {
        Some(format!(
            "the stages state a total weight of {}, but it is {}",
            order.total,
            sightings.total()
        ))
    } else if bound.is_nan() || bound < sum * (1.0 - RELATIVE) {
        Some(format!("the stages' bound, {bound}, is below their own weights, {sum}"))
    } else if order.status == Status::Optimal && bound - sum > (plan.gap_allowed + RELATIVE) * bound
    {
        Some(format!(
            "the order of the stages is called optimal, but has {sum} of a possible {bound}"
        ))
    } else {
        None
    }
}

fn in_words(stage: &Stage) -> String {
    format!(
        "{}, a cost of {} and a weight of {}",
        count(stage.radars, "radar"),
        stage.cost,
        stage.weight
    )
}
