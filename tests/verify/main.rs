//! `verify` passes true plans, and names what is wrong with altered ones and with layouts.

mod claims;
mod fairways;
mod layouts;
mod plans;
mod proofs;
mod sight;
mod sites;

use riparian::{Builder, Check, Input, Place, Plan, Problem, Search, Verdict};
use serde_json::Value;

/// A strip 4 wide with two pairs of targets. Each pair takes one radar of range √2, at (1, 0) and
/// at (11, 4), for a cost of 3 each.
fn two_pairs() -> Builder {
    let targets = [("a", [0.0, 1.0]), ("b", [2.0, 1.0]), ("c", [10.0, 3.0]), ("d", [12.0, 3.0])];
    let targets = Input::points(targets.map(|(id, at)| Place::new(at).id(id)));
    Problem::builder().strip(4.0).site_cost(1.0).targets(targets)
}

/// Solves a problem, edits the plan's file, and checks the result.
fn altered(builder: Builder, edit: impl FnOnce(&mut Value)) -> Verdict {
    let problem = builder.build().unwrap();
    let plan = problem.solve(&Search::default().gap(0.0)).unwrap();
    let untouched = problem.verify(&plan);
    assert!(untouched.passed(), "{untouched}");
    let mut file = serde_json::from_str(&plan.to_json()).unwrap();
    edit(&mut file);
    problem.verify(&Plan::from_json(&file.to_string()).unwrap())
}

fn scale(number: &mut Value, factor: f64) {
    *number = (number.as_f64().unwrap() * factor).into();
}

fn radar(at: [f64; 2], range: f64) -> Place {
    Place::new(at).range(range)
}

fn judge(builder: Builder, radars: impl IntoIterator<Item = Place>) -> Verdict {
    let (problem, layout) = builder.build_with_plan(Some(Input::points(radars))).unwrap();
    problem.verify(&layout)
}

fn missed(verdict: &Verdict) -> Vec<&str> {
    verdict.missed().iter().map(|target| target.id.as_str()).collect()
}

#[track_caller]
fn assert_fault(verdict: &Verdict, check: Check, words: &str) {
    let found =
        verdict.faults().iter().any(|fault| fault.check == check && fault.message.contains(words));
    assert!(found && !verdict.passed(), "no {check:?} fault says {words:?}:\n{verdict}");
}
