//! Checks the proof of a plan's whole bound, by the rules in docs/proof.md.
//!
//! Each stretch charges a radar for the rows that it holds there. Its steps bound the charges on any
//! plan, and no radar costs less than all its charges, so the stretches' bounds add up.

mod charge;
mod disks;
mod goal;
mod programme;
mod statement;
mod subjects;

use rayon::prelude::*;

use self::{
    disks::{Audit, Bargain, GREATEST_CHARGE},
    goal::Goal,
    statement::Statement,
    subjects::Subjects,
};
use super::{Check, Verdict, demand::Duty, wording::length};
use crate::{
    plan::{
        Plan,
        proof::{Proof, Step},
    },
    scene::Scene,
    text::position,
};

/// The least total that the plan's proof confirms, if it has one and that is right.
pub(super) fn check(
    scene: &Scene,
    plan: &Plan,
    duties: &[Duty],
    verdict: &mut Verdict,
) -> Option<f64> {
    let bound = bound(plan.proof.as_ref()?, scene, plan, duties);
    bound
        .map_err(|cause| verdict.fault(Check::Certificate, format!("the proof is wrong: {cause}")))
        .ok()
}

fn bound(proof: &Proof, scene: &Scene, plan: &Plan, duties: &[Duty]) -> Result<f64, String> {
    let goal = Goal::new(scene, plan, duties, proof)?;
    let subjects = Subjects::new(proof, plan, scene, duties)?;
    let follow = |(number, stretch)| {
        let Statement { programme, account, rows } =
            Statement::new(number, stretch, &subjects, &goal)?;
        let opening = Step::Prices(stretch.prices.clone());
        let steps = [&opening].into_iter().chain(&stretch.steps);
        programme.replay(steps, |bound| goal.rounded_up(bound) >= stretch.bound)?;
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
    Audit { accounts: &accounts, scene, duties }
        .everywhere(&rows)
        .map_err(|disk| describe(scene, &disk))?;
    let total = proof.stretches.iter().map(|stretch| stretch.bound).sum::<f64>().max(0.0);
    Ok(goal.rounded_up(if goal.is_about_cost { total / GREATEST_CHARGE } else { total }))
}

fn describe(scene: &Scene, &Bargain { centre, range, cost, charge }: &Bargain) -> String {
    format!(
        "it takes a radar at {} with a range of {} to cost {charge} or more, but that costs {cost}",
        position(scene.frame.lower(centre), scene.frame.is_planar()),
        length(&scene.frame, range),
    )
}
