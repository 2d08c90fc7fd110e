//! Proofs written by hand, and each way to spoil one.

use riparian::{Builder, Check, Input, Place, Plan, Problem, Search, Verdict};
use serde_json::{Value, json};

/// Three targets round a triangle, and between each two a site that sees just those. Half a radar
/// on each site costs 1.5, but a plan takes two.
fn triangle() -> Builder {
    let targets = [[0.0, 0.0], [8.0, 0.0], [4.0, 7.0]].map(Place::new);
    let sites = [("ab", [4.0, 0.0]), ("bc", [6.0, 3.5]), ("ca", [2.0, 3.5])];
    let sites = sites.map(|(id, at)| Place::new(at).id(id));
    let builder = Problem::builder().planar(true).alpha(0.0).max_range(4.5);
    builder.targets(Input::points(targets)).sites(Input::points(sites))
}

fn stretch(steps: Value) -> Value {
    json!({
        "bound": 1.999_999,
        "rows": [[0.0, 0.0, 1], [8.0, 0.0, 1], [4.0, 7.0, 1]],
        "prices": [[0, 0.5], [1, 0.5], [2, 0.5]],
        "columns": [[1.0, [0, 2]], [1.0, [1, 2]], [1.0, [0, 1, 1, 1]]],
        "steps": steps,
    })
}

/// The three rows add up to twice the radars, which are thus at least 3 / 2 rounded up.
fn by_a_cut() -> Value {
    stretch(
        json!([{"cut": {"add": [[0, 1], [1, 1], [2, 1]], "divide": 2}}, {"prices": [[6, 1.0]]}]),
    )
}

/// Without the first column, two rows need one radar each. With it, the third row needs another.
fn by_branching() -> Value {
    stretch(json!([
        {"branch": {"variables": [0, 1], "most": 0}},
        {"prices": [[0, 1.0], [1, 1.0], [6, 1.0]]},
        {"prices": [[2, 1.0], [6, 1.0]]},
    ]))
}

fn with_proof(builder: Builder, proof: Value) -> Verdict {
    let problem = builder.build().unwrap();
    let plan = problem.solve(&Search::default()).unwrap();
    let mut file: Value = serde_json::from_str(&plan.to_json()).unwrap();
    file["plan"]["proof"] = proof;
    problem.verify(&Plan::from_json(&file.to_string()).unwrap())
}

#[track_caller]
fn assert_refused(verdict: &Verdict, words: &str) {
    let [fault] = verdict.faults() else { panic!("not one fault: {verdict}") };
    assert!(fault.check == Check::Certificate && fault.message.contains(words), "{verdict}");
    assert!(verdict.certified_bound() <= Some(1.5), "{verdict}");
}

#[test]
fn a_cut_a_branching_or_a_unit_proves_what_weights_cannot() {
    for stretch in [by_a_cut(), by_branching()] {
        let verdict = with_proof(triangle(), json!({"stretches": [stretch]}));
        assert!(verdict.passed() && verdict.certified_bound() > Some(1.999_998), "{verdict}");
    }
    let mut weights = stretch(json!([]));
    (weights["bound"], weights["columns"]) = (json!(1.499), json!([]));
    let verdict = with_proof(triangle(), json!({"cost_unit": 1.0, "stretches": [weights]}));
    assert_eq!(verdict.certified_bound(), Some(2.0), "{verdict}");
}

#[test]
fn each_spoilt_proof_fails() {
    let short = "do not reach its bound";
    let bargain = "or more, but that costs 1";
    let spoilers = [
        (by_a_cut(), "/bound", json!(2.1), short),
        (by_a_cut(), "/steps", json!([]), short),
        (by_a_cut(), "/steps/0/cut/divide", json!(3), short),
        (by_a_cut(), "/steps/0/cut/divide", json!(0), "divides by 0"),
        (by_a_cut(), "/steps/0/cut/add/2/0", json!(6), "no constraint 6"),
        (by_a_cut(), "/steps/1/prices/0/1", json!(1.5), short),
        (by_a_cut(), "/steps/1/prices/0/1", json!(-1.0), "negative price"),
        (by_a_cut(), "/steps/1/prices/0/1", json!(1e308), "too large"),
        (by_a_cut(), "/columns/2/0", json!(1.1), bargain),
        (by_a_cut(), "/columns/2/1", json!([0, 1]), bargain),
        (by_a_cut(), "/columns/2/1", json!([0, 9]), "only 3 are on offer"),
        (by_a_cut(), "/columns/2/0", json!(-1.0), "negative cost"),
        (by_a_cut(), "/rows/0/2", json!(2), "has the demand 2"),
        (by_a_cut(), "/rows/0/0", json!(-1.0), "nothing at"),
        (by_branching(), "/steps/0/branch/most", json!(1), short),
        (by_branching(), "/steps/0/branch/variables", json!([1, 1]), short),
        (by_branching(), "/steps/2", by_branching()["steps"][1].clone(), short),
        (by_branching(), "/steps/2/prices/1/0", json!(7), "no constraint 7"),
    ];
    for (mut stretch, place, value, words) in spoilers {
        *stretch.pointer_mut(place).unwrap() = value;
        assert_refused(&with_proof(triangle(), json!({"stretches": [stretch]})), words);
    }
    let mut half = by_branching();
    half["steps"].as_array_mut().unwrap().pop();
    assert_refused(&with_proof(triangle(), json!({"stretches": [half]})), short);
    let twice = json!({"stretches": [by_a_cut(), by_a_cut()]});
    assert_refused(&with_proof(triangle(), twice), bargain);
    let coarse = json!({"cost_unit": 3.0, "stretches": [by_a_cut()]});
    assert_refused(&with_proof(triangle(), coarse), "no whole multiple");
}

#[test]
fn a_site_binds_only_under_one_per_site() {
    let mut stretch = by_a_cut();
    stretch["sites"] = json!(["ab"]);
    stretch["steps"][1]["prices"][0][0] = json!(7);
    stretch["columns"][0][1] = json!([0, 2, 1, 1]);
    let proof = |stretch: &Value| json!({"stretches": [stretch]});
    assert!(with_proof(triangle().one_per_site(true), proof(&stretch)).passed());
    assert_refused(&with_proof(triangle(), proof(&stretch)), "ab is no site that holds one");
    stretch["sites"] = json!(["bc"]);
    assert_refused(&with_proof(triangle().one_per_site(true), proof(&stretch)), "but that costs 1");
}

#[test]
fn a_disk_between_two_targets_on_a_free_bank_needs_its_column() {
    let targets = Input::points([[0.0, 1.0], [2.0, 1.0]].map(Place::new));
    let pair = || Problem::builder().strip(4.0).site_cost(1.0).targets(targets.clone());
    let proof = |cost_of_both: f64| {
        json!({"stretches": [{
            "bound": cost_of_both - 1e-6,
            "rows": [[0.0, 1.0, 1], [2.0, 1.0, 1]],
            "prices": [],
            "columns": [[2.0, [0, 1]], [2.0, [1, 1]], [cost_of_both, [0, 2]]],
            "steps": [{"prices": [[0, cost_of_both / 2.0], [1, cost_of_both / 2.0]]}],
        }]})
    };
    assert!(with_proof(pair(), proof(3.0)).passed());
    let verdict = with_proof(pair(), proof(3.000_01));
    assert!(verdict.to_string().contains("but that costs 3.0000000"), "{verdict}");
}
