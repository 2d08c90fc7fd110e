//! Checks the proof of a plan's whole bound, by the rules in docs/proof.md.
//!
//! Each stretch charges a radar for the rows that it holds there. Its steps bound the charges on any
//! plan, and no radar costs less than all its charges, so the stretches' bounds add up.

mod charge;
mod disks;
mod programme;
mod statement;
mod subjects;

use rayon::prelude::*;

use self::{
    disks::{Audit, Bargain, GREATEST_CHARGE},
    statement::Statement,
    subjects::Subjects,
};
use super::{Check, Verdict, demand::Demand, sight::SightLines, wording::length};
use crate::{
    plan::{
        Plan, Status,
        proof::{Proof, Step},
    },
    scene::{Scene, Stands, cost::CostLaw},
    text::position,
};

/// A bound within this share above a multiple of the unit is not rounded up to the next.
const DOUBT: f64 = 1e-9;

pub(super) fn check(plan: &Plan, demand: &Demand, verdict: &mut Verdict) {
    let Some(proof) = &plan.proof else { return };
    match bound(proof, plan, &demand.scene.stands, demand) {
        Ok(bound) => {
            verdict.certified_bound = Some(verdict.certified_bound.unwrap_or(0.0).max(bound));
        }
        Err(cause) => verdict.fault(Check::Certificate, format!("the proof is wrong: {cause}")),
    }
}

/// Takes the proof and the bound from a new plan, unless the one reaches the other. `stands` are the
/// scene's own, or the same at other costs.
pub(crate) fn confirm_proof(scene: &Scene, stands: &Stands, plan: &mut Plan) {
    let Some(proof) = &plan.proof else { return };
    let cause = match bound(proof, plan, stands, &Demand::new(scene, &SightLines::new(scene))) {
        Ok(bound) if plan.bound <= Some(bound * (1.0 + 1e-12)) => return,
        Ok(bound) => format!("it reaches only {bound}"),
        Err(cause) => cause,
    };
    (plan.proof, plan.bound, plan.status) = (None, None, Some(Status::Feasible));
    plan.stopped = Some(format!("the checker did not accept the proof, as {cause}"));
}

fn bound(proof: &Proof, plan: &Plan, stands: &Stands, demand: &Demand) -> Result<f64, String> {
    let scene = demand.scene;
    let subjects = Subjects::new(proof, plan, demand)?;
    if let Some(unit) = proof.unit {
        let listed = proof.stretches.iter().flat_map(|stretch| &stretch.columns);
        let costs = costs_on_offer(&scene.law, stands).ok_or("costs here come in no unit")?;
        check_unit(unit, costs.into_iter().chain(listed.map(|column| column.0)))?;
    }
    let rounded_up = |bound: f64| {
        proof.unit.map_or(bound, |unit| (bound * (1.0 - DOUBT) / unit).ceil() * unit).max(bound)
    };
    let follow = |(number, stretch)| {
        let Statement { programme, account, rows } = Statement::new(number, stretch, &subjects)?;
        let opening = Step::Prices(stretch.prices.clone());
        let steps = [&opening].into_iter().chain(&stretch.steps);
        programme.replay(steps, |bound| rounded_up(bound) >= stretch.bound)?;
        Ok((account, rows))
    };
    let followed: Vec<Result<_, String>> =
        proof.stretches.par_iter().enumerate().map(follow).collect();
    let (mut accounts, mut rows) = (Vec::new(), Vec::new());
    for (followed, number) in followed.into_iter().zip(1..) {
        let (account, more) = followed.map_err(|cause| format!("in stretch {number}, {cause}"))?;
        accounts.push(account);
        rows.extend(more);
    }
    Audit { accounts: &accounts, demand }
        .everywhere(stands, &rows)
        .map_err(|disk| describe(scene, &disk))?;
    let total: f64 = proof.stretches.iter().map(|stretch| stretch.bound).sum();
    Ok(rounded_up(total.max(0.0) / GREATEST_CHARGE))
}

/// Every cost that a radar can have, if they are few.
fn costs_on_offer(law: &CostLaw, stands: &Stands) -> Option<Vec<f64>> {
    let ranges = match law {
        CostLaw::Types(types) => types.iter().map(|kind| kind.cost).collect(),
        CostLaw::Power { alpha: 0.0, .. } => vec![1.0],
        _ => return None,
    };
    let sites = match stands {
        Stands::Banks { site_cost, .. } => vec![*site_cost],
        Stands::Sites { stands, .. } => stands.iter().map(|stand| stand.cost).collect(),
    };
    Some(sites.iter().flat_map(|site| ranges.iter().map(move |range| site + range)).collect())
}

fn check_unit(unit: f64, mut values: impl Iterator<Item = f64>) -> Result<(), String> {
    let divides = |value: &f64| (value - (value / unit).round() * unit).abs() <= 1e-12 * value;
    match values.find(|value| !divides(value)) {
        None if unit > 0.0 => Ok(()),
        None => Err(format!("its unit is {unit}")),
        Some(value) => Err(format!("{value} is no whole multiple of its unit, {unit}")),
    }
}

fn describe(scene: &Scene, &Bargain { centre, range, cost, charge }: &Bargain) -> String {
    format!(
        "it takes a radar at {} with a range of {} to cost {charge} or more, but that costs {cost}",
        position(scene.frame.lower(centre), scene.frame.is_planar()),
        length(&scene.frame, range),
    )
}
