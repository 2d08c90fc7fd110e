//! A proof reaches the optimum, and no changed proof reaches past it.

use fastrand::Rng;
use riparian::{Plan, Problem, Search, Status};
use serde_json::Value;

use crate::{
    case::Case,
    for_seeds,
    generate::{case, some_features},
    require,
};

/// Enough targets for a fractional relaxation.
const TARGETS: usize = 60;

fn proven(case: &Case, gap: f64) -> Result<(Problem, Plan), String> {
    let problem =
        case.builder().allow_uncovered(true).build().map_err(|error| error.to_string())?;
    let search = Search::default().gap(gap).prove(true);
    let plan = problem.solve(&search).map_err(|error| error.to_string())?;
    require(plan.status() == Some(Status::Optimal), || {
        format!("cost {}, bound {:?}: {:?}\n{case:?}", plan.cost(), plan.bound(), plan.stopped())
    })?;
    Ok((problem, plan))
}

#[test]
fn the_checker_confirms_the_whole_bound() {
    for_seeds(150, |seed| {
        let case = case(seed, &some_features(seed), 1 + seed as usize % TARGETS);
        let (problem, plan) = proven(&case, [0.0, 1e-4, 0.02][seed as usize % 3])?;
        let saved = Plan::from_json(&plan.to_json()).map_err(|error| error.to_string())?;
        let verdict = problem.verify(&saved);
        require(verdict.proven(), || verdict.to_string())
    });
}

#[test]
fn so_it_does_under_a_budget_a_count_or_a_share() {
    for_seeds(90, |seed| {
        let case = case(seed, &some_features(seed), 1 + seed as usize % 14);
        let full = case.solve(0.1)?;
        let (builder, count) = (case.builder().allow_uncovered(true), full.radars().len() as u32);
        let builder = match seed % 5 {
            0 | 1 => builder.budget(0.5 * full.cost()),
            2 => builder.max_radars(count / 2),
            3 => builder.budget(0.7 * full.cost()).max_radars(count.div_ceil(2)),
            _ => builder.share(0.7),
        };
        let problem = builder.build().map_err(|error| error.to_string())?;
        let plan =
            problem.solve(&Search::default().prove(true)).map_err(|error| error.to_string())?;
        let verdict = problem.verify(&plan);
        require(plan.status() == Some(Status::Optimal) && verdict.proven(), || {
            format!("{:?}\n{verdict}\n{case:?}", plan.stopped())
        })
    });
}

/// Changes one number, or takes one entry from a list.
fn tamper(value: &mut Value, random: &mut Rng) {
    match value {
        Value::Object(members) => {
            let index = random.usize(..members.len());
            members.values_mut().nth(index).into_iter().for_each(|value| tamper(value, random));
        }
        Value::Array(list) if !list.is_empty() => match random.usize(..list.len()) {
            index if random.u8(..6) == 0 => drop(list.remove(index)),
            index => tamper(&mut list[index], random),
        },
        Value::Number(number) => {
            *value = match number.as_u64() {
                Some(whole) => (whole + random.u64(..4)).saturating_sub(1).into(),
                None => (number.as_f64().unwrap()
                    * [-1.0, 0.0, 1.05, 2.0, 1e30][random.usize(..5)])
                .into(),
            }
        }
        Value::Null => *value = [0.0, 0.5, 1e9][random.usize(..3)].into(),
        _ => {}
    }
}

#[test]
fn no_changed_proof_passes_the_optimum() {
    for_seeds(40, |seed| {
        let case = case(seed, &some_features(seed), TARGETS / 2);
        let (problem, plan) = proven(&case, 0.0)?;
        let (file, mut random) = (plan.to_json(), Rng::with_seed(seed));
        let most = plan.cost() + case.slack(plan.cost(), 1e-12);
        for attempt in 0..30 {
            let mut file: Value = serde_json::from_str(&file).unwrap();
            let proof = &mut file["plan"]["proof"];
            if attempt % 2 == 0
                && let Some(bound) = proof.pointer_mut("/stretches/0/bound")
            {
                *bound = (bound.as_f64().unwrap() + 1e-3 * most).into();
            }
            (0..attempt % 5).for_each(|_| tamper(proof, &mut random));
            let Ok(changed) = Plan::from_json(&file.to_string()) else { continue };
            let bound = problem.verify(&changed).certified_bound();
            require(bound <= Some(most), || format!("{bound:?} is above {most}\n{file}"))?;
        }
        Ok(())
    });
}
