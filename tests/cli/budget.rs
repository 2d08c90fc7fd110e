//! `--budget`, `--max-radars` and `--share`, and their sweeps.

use serde_json::{Value, json};

use crate::support::{Folder, SAMPLE, assert_near, each, geometry, rectangle};

/// On a strip 4 wide they cost 1, 4 and 1 to reach, and are too far apart to share a radar.
const SHIPS: (&str, &str) = ("ships.csv", "id,x,y,trips\ntug,0,1,5\nferry,10,2,12\nyacht,20,3,3\n");
const INPUT: &str = "--targets ships.csv --weight-column trips";
const MODEL: &str = "--strip 4 --site-cost 1 --targets ships.csv --weight-column trips";

fn weight_and_cost(plan: &Value) -> [f64; 2] {
    [&plan["plan"]["watched"]["weight"], &plan["plan"]["cost"]].map(|at| at.as_f64().unwrap())
}

#[test]
fn each_limit_gives_its_best_plan_and_the_checker_agrees() {
    let folder = Folder::with(&[SHIPS]);
    for (limit, expected) in [
        ("--budget 4.9", [8.0, 4.0]),
        ("--budget 6.9", [12.0, 5.0]),
        ("--budget 1000", [20.0, 9.0]),
        ("--budget 4.9 --max-radars 1", [5.0, 2.0]),
        ("--max-radars 1 --max-range 3", [12.0, 5.0]),
        ("--max-radars 1", [20.0, 105.91]),
        ("--max-radars 0", [0.0, 0.0]),
        ("--share 40%", [8.0, 4.0]),
        ("--share 0.41", [12.0, 5.0]),
        ("--share 1", [20.0, 9.0]),
        ("--share 0", [0.0, 0.0]),
        ("--budget 9 -k 2", [8.0, 8.0]),
    ] {
        let plan = folder.plan(&format!("{MODEL} {limit}"));
        let found = weight_and_cost(&plan);
        let is_right = found[0] == expected[0] && (found[1] - expected[1]).abs() <= 1e-2 * found[1];
        assert!(is_right && plan["plan"]["status"] == "optimal", "{limit}: {found:?}");
        let verdict =
            folder.feed(&format!("verify - --json {INPUT}"), plan.to_string()).ends(0).json();
        assert_eq!(verdict["watched"]["weight"], expected[0], "{limit}");
    }
}

#[test]
fn the_outputs_show_what_is_left_and_what_each_radar_adds() {
    let folder = Folder::with(&[SHIPS]);
    let run = folder.run(&format!(
        "plan {MODEL} --budget 7 --save-uncovered left.csv -o plan.csv -o plan.gpkg"
    ));
    run.ends(0).says(&[
        "85% of the weight (17 of 20)",
        "66.66% of the targets (2 of 3)",
        "lost without it",
    ]);
    let package = std::fs::read(folder.path("plan.gpkg")).unwrap();
    let left = folder.read("left.csv");
    assert!(
        left.lines().count() == 2 && left.contains("yacht") && left.contains("weighs 3"),
        "{left}"
    );
    assert!(
        folder.read("plan.csv").contains("sole_weight")
            && package.windows(5).any(|word| word == b"yacht")
    );
    assert_eq!(
        each(&folder.plan(&format!("{MODEL} --budget 7")), "sole_weight"),
        json!([5.0, 12.0])
    );
}

#[test]
fn existing_radars_help_and_count_towards_no_limit() {
    let folder = Folder::with(&[SHIPS, ("old.csv", "x,y,range\n10,0,2\n")]);
    let plan = folder.plan(&format!("{MODEL} --existing old.csv --budget 2 --max-radars 1"));
    assert_eq!(weight_and_cost(&plan), [17.0, 2.0]);
}

#[test]
fn a_budget_too_small_says_what_the_first_radar_costs() {
    let folder = Folder::with(&[SHIPS]);
    folder.run(&format!("plan {MODEL} --budget 1.5")).ends(0).says(&[
        "0 radars",
        "watch more is 2",
        "optimal",
    ]);
}

#[test]
fn a_share_out_of_reach_gives_the_largest_that_is_not() {
    let (folder, short) = (Folder::with(&[SHIPS]), format!("{MODEL} --max-range 1.5"));
    folder.run(&format!("plan {short} --share 0.5")).ends(3).says(&["40%", "out of range"]);
    for limit in ["--share 40%", "--share 0.5 --allow-uncovered", "--budget 100"] {
        let plan = folder.plan(&format!("{short} {limit}"));
        assert_eq!(
            (weight_and_cost(&plan), &plan["plan"]["watched"]["total"]),
            ([8.0, 4.0], &json!(20.0))
        );
        folder.feed(&format!("verify - {INPUT}"), plan.to_string()).ends(0);
    }
}

#[test]
fn the_checker_refutes_false_weights_limits_and_certificates() {
    let folder = Folder::with(&[SHIPS]);
    let plan = folder.plan(&format!("{MODEL} --budget 7"));
    let check = |plan: &Value| folder.feed(&format!("verify - --json {INPUT}"), plan.to_string());
    assert!(check(&plan).ends(0).json()["watched"]["bound"].as_f64().unwrap() < 17.5);
    for (member, value, words) in [
        ("watched/weight", json!(18), "states that it watches"),
        ("watched/total", json!(17), "total weight"),
        ("watched/bound", json!(16), "below the plan's own weight"),
        ("watched/bound", json!(19), "called optimal"),
        ("bound", json!(7), "leaves out weight"),
        ("model/budget", json!(6), "above the budget"),
        ("model/max_radars", json!(1), "above the limit"),
        ("certificate/prices/cost", json!(0.1), "would hold"),
        ("certificate/prices/radar", json!(-1), "the prices are"),
    ] {
        let mut false_plan = plan.clone();
        *false_plan["plan"].pointer_mut(&format!("/{member}")).unwrap() = value;
        check(&false_plan).ends(1).says(&[words]);
    }
    folder.write("layout.csv", "x,y,range\n10,0,2\n");
    folder
        .run(&format!("verify layout.csv {MODEL} --share 60%"))
        .ends(0)
        .says(&["60% of the weight"]);
    folder
        .run(&format!("verify layout.csv {MODEL} --share 61%"))
        .ends(1)
        .says(&["below the share"]);
}

#[test]
fn what_cannot_honour_a_limit_refuses_it() {
    let folder = Folder::with(&[SHIPS, ("bad.csv", "x,y,trips\n0,1,2\n1,1,-2\n")]);
    for (command, words) in [
        ("plan --budget 5 --method strip-dp", "the paper's methods"),
        ("sweep --budgets --method approx", "the paper's methods"),
        ("plan --budget 5 --share 0.5", "cannot go with"),
        ("plan --budget=-1", "0 or more"),
        ("plan --max-radars 1.5", "whole number"),
        ("plan --share 95", "from 0 to 1"),
        ("sweep --budgets --radar-counts", "one thing"),
        ("sweep --budgets --budget 3", "in place of --budget"),
        ("sweep --budgets --share 0.5", "cannot go with"),
        ("plan --budget 5 --targets bad.csv --weight-column trips", "bad.csv, "),
    ] {
        folder.run(&format!("{command} {MODEL}")).ends(2).says(&[words]);
    }
    folder.run("sweep --strip 4 --targets ships.csv --budget 3").ends(2).says(&["--budgets"]);
    folder.run("activate --planar --sites ships.csv --budget 3").ends(2).says(&["--budget"]);
    folder.run(&format!("plan {MODEL}")).ends(0).says(&["weights matter only with"]);
}

#[test]
fn a_fairway_weighs_its_length_or_its_area() {
    let line = geometry("LineString", "[[0, 0.6], [10, 0.6]]");
    let triangle = geometry("Polygon", "[[[0, 0], [9, 1], [2, 4], [0, 0]]]");
    let folder = Folder::with(&[
        ("line.json", &line),
        ("box.json", &rectangle([-2.0, 0.0], [2.0, 2.0])),
        ("triangle.json", &triangle),
        ("sites.csv", "x,y\n0,0\n"),
    ]);
    let half_disk = std::f64::consts::FRAC_PI_2;
    let sector = (2.0_f64.atan() - (1.0_f64 / 9.0).atan()) / 2.0;
    for (file, total, weight) in
        [("line", 10.0, 0.8), ("box", 8.0, half_disk), ("triangle", 17.0, sector)]
    {
        let inputs = format!("--sites sites.csv --cover {file}.json");
        let plan = folder.plan(&format!("--planar {inputs} --radar a:1:1 --budget 1"));
        assert_near(&plan["plan"]["watched"]["total"], total);
        assert!((weight_and_cost(&plan)[0] / weight - 1.0).abs() < 0.01, "{file}");
        assert!(plan["plan"]["resolution"].as_f64().unwrap() < 0.05);
        folder.feed(&format!("verify - {inputs}"), plan.to_string()).ends(0).says(&["resolution"]);
    }
}

#[test]
fn a_sweep_spans_from_nothing_to_the_full_cover() {
    let folder = Folder::with(&[SHIPS]);
    let curve = |options: &str, name: &str| {
        let sweep = folder.run(&format!("sweep {MODEL} --json {options}")).ends(0).json();
        let step = |step: &Value| {
            folder.feed(&format!("verify - {INPUT}"), step["plan"].to_string()).ends(0);
            [&step[name], &step["share"]].map(|at| at.as_f64().unwrap())
        };
        sweep["frontier"].as_array().unwrap().iter().map(step).collect::<Vec<_>>()
    };
    assert_eq!(
        curve("--budgets 2..8:4", "budget"),
        [[2.0, 0.25], [4.0, 0.4], [6.0, 0.6], [8.0, 0.85]]
    );
    let counts = curve("--max-range 3 --radar-counts", "max_radars");
    assert_eq!(counts, [[0.0, 0.0], [1.0, 0.6], [2.0, 0.85], [3.0, 1.0]]);
    let usual = curve("--budgets", "budget");
    assert_eq!((usual[0], usual[usual.len() - 1][1]), ([0.0, 0.0], 1.0));
    folder.run(&format!("sweep {MODEL} --budgets 2,9")).ends(0).says(&[
        "25%",
        "100%",
        "need not contain",
    ]);
}

#[test]
fn the_plan_does_not_depend_on_the_threads() {
    let folder = Folder::with_sample();
    let plan = |threads| {
        folder.plan(&format!("{SAMPLE} --site-cost 1 --budget 8 --gap 0.01 --threads {threads}"))
    };
    assert_eq!(plan(1), plan(3));
}
